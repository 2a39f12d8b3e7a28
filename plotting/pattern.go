package plotting

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core"
	"beamstudio/core/array"
	"beamstudio/core/mask"
	"beamstudio/core/pattern"
)

// Trace is the pattern of one set of weights.
type Trace struct {
	Label   string
	Array   *array.Array
	Weights []complex128
}

// Band is the spread of a pattern, at points in order along the cut or the line that it is drawn on.
type Band struct {
	Label         string
	At            []mask.Point
	LowDB, HighDB []float64
}

// Pattern is what the plots of a pattern show. All but the mask's domain is optional.
type Pattern struct {
	Mask      mask.Mask
	Trace     Trace
	Draft     bool           // the trace is not verified against this mask, and is drawn faintly
	Report    pattern.Report // of the trace: marks the limits that it misses, and the objective's level
	Conflicts []core.Conflict
	Compare   []Trace
	Band      *Band
}

// PatternOf returns a result's pattern against its mask.
func PatternOf(r *core.Result) Pattern {
	return Pattern{Mask: r.Mask, Trace: Trace{Array: r.Array, Weights: r.Weights}, Report: r.Report, Conflicts: r.Conflicts}
}

// Default returns the figure that shows the whole of a pattern's domain: a Cut or a Map.
func Default(p Pattern) Figure {
	if p.Mask.Domain.IsCut() {
		return Cut{Pattern: p}
	}
	return Map{Pattern: p}
}

func (t Trace) present() bool {
	return t.Array != nil && t.Array.Len() > 0 && len(t.Weights) == t.Array.Len()
}

// aperture is the diagonal of the array in wavelengths, which sets how fast its pattern varies.
func (t Trace) aperture() float64 {
	low, high := t.Array.Bounds()
	return r3.Norm(r3.Sub(high, low)) + 1
}

// ObjectiveLevel returns the line by which a cut shows an objective region: its target if it has one,
// and otherwise the level that the goal reached there, or a typical one while there is no report.
func (p Pattern) ObjectiveLevel(r *mask.Region) mask.Level {
	if len(r.Target) > 0 {
		return r.Target
	}
	reached := p.Report.ObjectiveDB()
	if reached <= mask.FloorDB {
		reached = -30
	}
	reached = max(reached, lowestDB+20)
	if len(r.Offset) > 0 {
		return r.Offset.Raised(reached)
	}
	return mask.Flat(reached)
}

const draftLabel = "Draft, not verified"

// lowestDB is the lowest that the axis of levels goes unasked.
const lowestDB = -160

// levelRange returns levels, in steps of 5 or 10 dB, that hold the mask and the peak with room to draw below.
func (p Pattern) levelRange(peak float64) Range {
	held := rangeOf(append(p.maskLevels(), peak))
	top := 5 * math.Ceil((held.High+2)/5)
	return Range{10 * math.Floor(min(top-60, max(held.Low-12, lowestDB))/10), top}
}

func (p Pattern) levelTitle() string { return "Level (dB)" }

func (p Pattern) upright() bool { return false }

// maskLevels returns every level that the mask names.
func (p Pattern) maskLevels() []float64 {
	var levels []float64
	for _, b := range p.Mask.Beams {
		levels = append(levels, b.GainDB)
	}
	for i := range p.Mask.Regions {
		r := &p.Mask.Regions[i]
		corners := slices.Concat(r.Upper, r.Lower)
		if r.Objective {
			corners = append(corners, p.ObjectiveLevel(r)...)
		}
		for _, c := range corners {
			levels = append(levels, c.DB)
		}
		if r.MeanDB != nil {
			levels = append(levels, *r.MeanDB)
		}
	}
	return levels
}

func (p Pattern) inConflict(region int) bool {
	return slices.ContainsFunc(p.Conflicts, func(c core.Conflict) bool { return c.Region == region })
}

// misses returns the worst point of each limit, beam and null that does not hold.
func (p Pattern) misses() []pattern.Spot {
	var spots []pattern.Spot
	for _, m := range p.Report.Margins {
		if !m.Met() && m.Side != pattern.Mean {
			spots = append(spots, pattern.Spot{At: m.At, LevelDB: m.LevelDB})
		}
	}
	spots = slices.Concat(spots, p.Report.Beams, p.Report.Nulls)
	return slices.DeleteFunc(spots, func(s pattern.Spot) bool { return s.Met || p.Draft })
}

func (p Pattern) tracePen(colours *palette) pen {
	if p.Draft {
		return solid(faded(colours.accent, 0.55), 1.6)
	}
	return solid(colours.accent, 1.8)
}

func (p Pattern) traceKeys(colours *palette) []key {
	var keys []key
	if p.Trace.present() {
		label := p.Trace.Label
		if label == "" {
			label = "Pattern"
		}
		if p.Draft {
			label = draftLabel
		}
		keys = append(keys, lineKey(label, p.tracePen(colours)))
	}
	for i, t := range p.Compare {
		keys = append(keys, lineKey(t.Label, solid(colours.series(i+1), 1.2)))
	}
	if p.Band != nil {
		keys = append(keys, patchKey(p.Band.Label, faded(colours.accent, 0.25)))
	}
	return keys
}

func (p Pattern) maskKeys(colours *palette) []key {
	var keys []key
	add := func(k key, has func(mask.Region) bool) {
		if slices.ContainsFunc(p.Mask.Regions, has) {
			keys = append(keys, k)
		}
	}
	add(lineKey("Ceiling", solid(colours.ceiling, 2)), func(r mask.Region) bool { return len(r.Upper) > 0 })
	add(lineKey("Floor", solid(colours.floor, 2)), func(r mask.Region) bool { return len(r.Lower) > 0 })
	add(lineKey("Mean limit", dashed(colours.ceiling, 1.6)), func(r mask.Region) bool { return r.MeanDB != nil })
	add(lineKey("Minimised", dashed(colours.objective, 1.6)), func(r mask.Region) bool { return r.Objective })
	if len(p.misses()) > 0 {
		keys = append(keys, ringKey("Missed", colours.alarm))
	}
	if len(p.Conflicts) > 0 {
		keys = append(keys, patchKey("In conflict", faded(colours.alarm, 0.4)))
	}
	return keys
}
