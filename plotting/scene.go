package plotting

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/cmplxs"

	"beamstudio/core"
	"beamstudio/core/mask"
	"beamstudio/core/pattern"
)

// scene is a Pattern under its Condition: its Trace and its Mask are those of the chosen beam and frequency.
type scene struct {
	Pattern
	first        []complex128 // the first beam's weights, from which the Viewer works
	cross, total Trace        // present where the mask has a polarisation, and a region on the total field
}

func (p Pattern) scene() scene {
	s := scene{Pattern: p, first: p.Trace.Weights}
	s.Mask = p.Mask.Aimed()
	s.Trace.Label = cmp.Or(p.Trace.Label, "Pattern")
	if !p.Trace.present() || p.Viewer != nil && p.Viewer.View(nil, core.Condition{}).Array.Len() != len(s.first) {
		s.Viewer = nil
	}
	if s.Viewer == nil {
		s.Condition = core.Condition{Cross: p.Condition.Cross}
	}
	if s.Condition.Beam > 0 || s.Condition.FrequencyHz > 0 {
		s.choose()
	}
	if s.Mask.Polarisation != "" && s.Trace.present() {
		s.cross = Trace{Label: "Cross-polar", Array: s.Trace.Array.Orthogonal(), Weights: s.Trace.Weights}
		if s.Trace.Label == "Pattern" {
			s.Trace.Label = "Co-polar"
		}
	}
	if s.cross.present() && slices.ContainsFunc(s.Mask.Regions, func(r mask.Region) bool { return r.Component == mask.Total }) {
		s.total = Trace{Label: "Total", Array: s.Trace.Array, Weights: s.Trace.Weights, across: s.cross.Array}
	}
	return s
}

// choose turns to another beam or frequency. What was measured only on the first beam, at the design's, is left out.
func (s *scene) choose() {
	beams := s.Viewer.Beams()
	s.Condition.Beam = min(max(s.Condition.Beam, 0), len(beams)-1)
	s.Condition.FrequencyHz = s.nearestFrequency()
	beam, hertz := s.Condition.Beam, s.Condition.FrequencyHz
	if beam == 0 && hertz == 0 {
		return
	}
	view := s.Viewer.View(s.first, core.Condition{Beam: beam, FrequencyHz: hertz})
	s.Trace = Trace{Label: "Pattern", Array: view.Array, Weights: view.Weights}
	s.Compare, s.Band = nil, nil
	if beam > 0 {
		s.Mask = view.Mask
		s.Report.Beams, s.Report.Nulls = nil, nil
		s.Trace.Label = fmt.Sprintf("Beam %d: %s", beam+1, typeset(s.Mask.Format(beams[beam])))
	}
	if hertz > 0 {
		s.Trace.Label += ", at " + Frequency(hertz)
	}
	const unseen = 0.05 // dB
	raised := mask.DB(cmplxs.Norm(view.Weights, 2) / cmplxs.Norm(s.first, 2))
	if math.Abs(raised) >= unseen {
		s.Trace.Label += ", scaled by " + number(math.Round(10*raised)/10, 4) + " dB"
	}
}

// nearestFrequency returns the frequency that the Viewer takes for the one asked for, or 0 where there is no choice.
func (s *scene) nearestFrequency() float64 {
	asked, known := s.Condition.FrequencyHz, s.Viewer.Frequencies(2)
	switch {
	case len(known) == 0 || !(asked > 0):
		return 0
	case s.bandIsSwept():
		return min(max(asked, known[0]), known[1])
	}
	return slices.MinFunc(known, func(a, b float64) int { return cmp.Compare(math.Abs(a-asked), math.Abs(b-asked)) })
}

func (s *scene) hasBand() bool { return s.Viewer != nil && len(s.Viewer.Frequencies(2)) > 1 }

// bandIsSwept is false for a band that is known only at its files' frequencies.
func (s *scene) bandIsSwept() bool {
	return len(s.Viewer.Frequencies(3)) != len(s.Viewer.Frequencies(2))
}

// bandTraces returns the chosen beam across the band, in steps over which a lobe moves by a small part of its width.
func (s *scene) bandTraces() (traces []Trace) {
	const perLobe, fewest, most = 12, 5, 48
	edges := rangeOf(s.Viewer.Frequencies(2))
	lobes := s.Trace.aperture() * edges.span() / edges.High
	for _, hertz := range s.Viewer.Frequencies(int(min(max(perLobe*lobes, fewest), most))) {
		view := s.Viewer.View(s.first, core.Condition{Beam: s.Condition.Beam, FrequencyHz: hertz})
		traces = append(traces, Trace{Array: view.Array, Weights: view.Weights})
	}
	return traces
}

// Frequency writes a frequency in the unit that suits it.
func Frequency(hertz float64) string {
	units := []string{"Hz", "kHz", "MHz", "GHz", "THz"}
	for len(units) > 1 && hertz >= 1000 {
		hertz /= 1000
		units = units[1:]
	}
	return number(hertz, 6) + " " + units[0]
}

// component returns the trace that a region limits.
func (s *scene) component(c mask.Component) Trace {
	switch c {
	case mask.Cross:
		return s.cross
	case mask.Total:
		return s.total
	default:
		return s.Trace
	}
}

// coloured returns the one trace that a map or a solid shows.
func (s *scene) coloured() Trace {
	if s.Condition.Cross {
		return s.cross
	}
	return s.Trace
}

// colouredKeys says which pattern the colours are, if there is a choice.
func (s *scene) colouredKeys() []key {
	shade := faded(viridis.at(0.5), draftOpacity)
	switch label := s.Trace.Label; {
	case !s.coloured().present():
		return nil
	case s.Draft:
		return []key{patchKey(draftLabel, shade)}
	case s.Condition.Cross && label != "Co-polar":
		return []key{patchKey(label+", cross-polar", shade)}
	case s.Condition != core.Condition{} || s.cross.present():
		return []key{patchKey(s.coloured().Label, shade)}
	}
	return nil
}

// misses returns the worst point of each limit, beam and null that does not hold, where that is in this scene.
func (s *scene) misses() []pattern.Spot {
	const sameFrequency = 1e-3 // of itself
	var spots []pattern.Spot
	for _, m := range s.Report.Margins {
		hertz := s.Condition.FrequencyHz
		isShown := m.Beam == s.Condition.Beam && (hertz == 0 || math.Abs(m.FrequencyHz-hertz) < sameFrequency*hertz)
		if isShown && !m.Met() && m.Side != pattern.Mean {
			spots = append(spots, pattern.Spot{At: m.At, LevelDB: m.LevelDB})
		}
	}
	spots = slices.Concat(spots, s.Report.Beams, s.Report.Nulls)
	return slices.DeleteFunc(spots, func(spot pattern.Spot) bool { return spot.Met || s.Draft })
}

func (s *scene) traceKeys(colours *palette) []key {
	var keys []key
	switch {
	case s.Trace.present() && s.Draft:
		keys = append(keys, lineKey(draftLabel, s.tracePen(colours)))
	case s.Trace.present():
		keys = append(keys, lineKey(s.Trace.Label, s.tracePen(colours)))
	}
	if s.hasBand() {
		edges := rangeOf(s.Viewer.Frequencies(2))
		keys = append(keys, patchKey(Frequency(edges.Low)+" to "+Frequency(edges.High), colours.envelope()))
	}
	if s.cross.present() {
		keys = append(keys, lineKey(s.cross.Label, colours.crossPen()))
	}
	if s.total.present() {
		keys = append(keys, lineKey(s.total.Label, colours.totalPen()))
	}
	for i, t := range s.Compare {
		keys = append(keys, lineKey(t.Label, solid(colours.series(i+1), 1.2)))
	}
	if s.Band != nil {
		keys = append(keys, patchKey(s.Band.Label, faded(colours.accent, 0.25)))
	}
	return keys
}

func (s *scene) maskKeys(colours *palette) []key {
	var keys []key
	add := func(k key, has func(mask.Region) bool) {
		if slices.ContainsFunc(s.Mask.Regions, has) {
			keys = append(keys, k)
		}
	}
	isCross := func(r mask.Region) bool { return r.Component == mask.Cross }
	add(lineKey("Ceiling", solid(colours.ceiling, 2)), func(r mask.Region) bool { return len(r.Upper) > 0 && !isCross(r) })
	add(lineKey("Cross-polar limit", solid(colours.crossPolar, 2.4)), func(r mask.Region) bool { return len(r.Upper) > 0 && isCross(r) })
	add(lineKey("Floor", solid(colours.floor, 2)), func(r mask.Region) bool { return len(r.Lower) > 0 })
	add(lineKey("Mean limit", dashed(colours.ceiling, 1.6)), func(r mask.Region) bool { return r.MeanDB != nil })
	add(lineKey("Minimised", dashed(colours.objective, 1.6)), func(r mask.Region) bool { return r.Objective })
	if len(s.misses()) > 0 {
		keys = append(keys, ringKey("Missed", colours.alarm))
	}
	if len(s.Conflicts) > 0 {
		keys = append(keys, patchKey("In conflict", faded(colours.alarm, 0.4)))
	}
	return keys
}
