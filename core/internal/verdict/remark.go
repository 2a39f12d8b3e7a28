package verdict

import (
	"fmt"
	"slices"
	"strings"

	"beamstudio/core/internal/measure"
	"beamstudio/core/internal/problem"
	"beamstudio/core/mask"
)

// Remark is something that is said to the user, with a change that would answer it, if one is known.
type Remark struct {
	Text string
	Cure *Cure
}

// Cure is a change to a design's mask, or to its limit on the weights' power.
type Cure struct {
	Label       string             // a few words, for a button
	Edit        func(m *mask.Mask) // may be nil
	WeightPower float64            // 0 leaves the limit as it is
}

// fault says what a measurement misses.
func fault(m *measure.Measurement) string {
	if m.Fault != "" {
		return m.Fault
	}
	return "The weights miss " + missed(m) + "."
}

// missed names what a measurement misses by the most.
func missed(m *measure.Measurement) string {
	p := m.Problem
	if worst, ok := m.Report.Worst(); ok && !worst.Met() {
		return fmt.Sprintf("%s by %.2f dB%s", p.Mask.RegionName(worst.Region), -worst.MarginDB, when(p, worst.Beam, worst.FrequencyHz))
	}
	if points := missedPoints(m); len(points) > 0 {
		return points[0]
	}
	return "a limit on the weights"
}

func missedPoints(m *measure.Measurement) (names []string) {
	for i, spot := range slices.Concat(m.Report.Beams, m.Report.Nulls) {
		if !spot.Met {
			names = append(names, pointName(m.Problem, i))
		}
	}
	return names
}

// pointName names one of a problem's Points.
func pointName(p *problem.Problem, index int) string {
	if index < len(p.Mask.Beams) {
		return "the beam at " + p.Mask.Format(p.Mask.Beams[index].At)
	}
	return "the null at " + p.Mask.Format(p.Mask.Nulls[index-len(p.Mask.Beams)].At)
}

// when names a scanned beam and a frequency, after a space; or nothing, for the first beam without a band.
func when(p *problem.Problem, beam int, hertz float64) (words string) {
	if hertz > 0 {
		words = " at " + frequency(hertz)
	}
	if beam > 0 {
		words += " with the beam scanned to " + p.Mask.Format(p.Conditions[beam*len(p.Conditions)/p.Beams()].At)
	}
	return words
}

func frequency(hertz float64) string {
	for i, prefix := range []string{"G", "M", "k"} {
		if unit := []float64{1e9, 1e6, 1e3}[i]; hertz >= unit {
			return fmt.Sprintf("%.4g %sHz", hertz/unit, prefix)
		}
	}
	return fmt.Sprintf("%.4g Hz", hertz)
}

// list joins names as a sentence does, and cuts a long list short.
func list(names []string, conjunction string) string {
	const most = 4
	if len(names) > most {
		names = append(names[:most-1:most-1], fmt.Sprintf("%d more", len(names)-most+1))
	}
	if len(names) < 2 {
		return strings.Join(names, "")
	}
	return strings.Join(names[:len(names)-1], ", ") + " " + conjunction + " " + names[len(names)-1]
}

// sentences joins those that are not empty.
func sentences(all ...string) string {
	var kept []string
	for _, sentence := range all {
		if sentence != "" {
			kept = append(kept, sentence)
		}
	}
	return strings.Join(kept, " ")
}

var freeBeamPhases = &Cure{Label: "Free the beams' phases", Edit: func(m *mask.Mask) {
	for i := range m.Beams {
		m.Beams[i].Phase, m.Beams[i].PhaseDeg = mask.FreePhase, 0
	}
}}
