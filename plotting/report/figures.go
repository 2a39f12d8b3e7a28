package report

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"beamstudio/core"
	"beamstudio/core/design"
	"beamstudio/core/mask"
	"beamstudio/core/pattern"
	"beamstudio/plotting"
)

// Figures returns a result's objective, and then the figures of merit that its pattern has.
func Figures(d *design.Design, r *core.Result) []Row {
	var list rows
	f, name := r.Figures, goalOf(d).name
	reached := GoalValue(d, r.Objective)
	gainName, _ := gainWords(!f.GainUnknown)
	if isGainGoal(d) {
		reached = gain(&f, f.GainDBi) // as measured: weights that miss their beam lack the gain that their power implies
	}
	if isGainGoal(d) && r.Status == core.Infeasible && !r.Report.Beams[0].Met {
		reached = "none: the beam is missed"
	}
	list.add("Goal: "+strings.ToLower(name), "%s", reached)
	if worst, ok := r.Report.Worst(); r.RelaxDB != nil {
		list.add("Ceilings must rise by", "%s", decibels(math.Ceil(*r.RelaxDB*100)/100)) // upward, so that this rise is enough
	} else if ok {
		list.add("Least margin", "%s", strings.Join(append([]string{decibels(worst.MarginDB)}, conditionWords(r, worst)...), ", "))
	}
	list.addDecibels("Miss between grid points", r.OffGridExcessDB)
	list.addLobes(r)
	if name != gainName {
		list.add(gainName, "%s", gain(&f, f.GainDBi))
	}
	if f.DirectivityDBi != nil && name != "Directivity" {
		list.add("Directivity", "%s", levelWords(*f.DirectivityDBi, "dBi"))
	}
	if f.ScanLossDB != nil && len(r.Mask.Beams) > 0 && decibels(*f.ScanLossDB) != decibels(0) {
		list.addDecibels("Scan loss", f.ScanLossDB)
	}
	if f.EIRPdBm != nil {
		list.add("EIRP", "%s dBm", fixed(*f.EIRPdBm, 2))
	}
	if f.SlopeDB != nil && name != "Slope" {
		list.add("Slope", "%s", slope(d, *f.SlopeDB))
	}
	list.addPolarisation(&f)
	list.addBandAndScan(r)
	list.add("Taper efficiency", "%s %%", fixed(100*f.TaperEfficiency, 1))
	list.add("Dynamic range ratio", "%.4g (%s dB)", f.DynamicRangeRatio, fixed(mask.DB(f.DynamicRangeRatio), 1))
	if r.Mask.Scale != mask.DBi {
		list.add("Weight power", "%.4g", f.Norm*f.Norm)
	}
	list.add("Driven elements", "%d of %d", f.Driven, len(r.Weights))
	return list
}

func (r *rows) addDecibels(label string, db *float64) {
	if db != nil {
		r.add(label, "%s", decibels(*db))
	}
}

func (r *rows) addLobes(result *core.Result) {
	f, m := &result.Figures, result.Mask
	r.add("Peak", "%s at %s", levelWords(f.PeakDB, levelUnit(m)), m.Format(f.Peak))
	r.addDecibels("Peak sidelobe", f.SidelobeDB)
	widths := func(label string, own, degrees []float64) {
		switch {
		case len(degrees) == 2:
			r.add(label, "%s° in az, %s° in el", fixed(degrees[0], 2), fixed(degrees[1], 2))
		case len(own) == 2:
			r.add(label, "%s in u, %s in v", width(m.Domain, own[0]), width(m.Domain, own[1]))
		case len(own) == 1:
			r.add(label, "%s", width(m.Domain, own[0]))
		case f.LobeAtEnd:
			r.add(label, "none: the lobe reaches the end of the cut")
		}
	}
	widths("Half-power width", f.HalfPowerWidth, f.HalfPowerWidthDeg)
	widths("Null-to-null width", f.NullToNullWidth, f.NullToNullWidthDeg)
	r.addDecibels("Ripple", f.RippleDB)
}

func (r *rows) addPolarisation(f *pattern.Figures) {
	// Past this axial ratio the cross-polar level says the same thing better.
	const nearlyLinearDB = 20
	if f.CrossPolarDB != nil {
		r.add("Cross-polar at the beam", "%s", levelWords(*f.CrossPolarDB, "dB"))
	}
	if f.AxialRatioDB == nil || *f.AxialRatioDB > nearlyLinearDB {
		return
	}
	hand := "left-hand"
	if f.RightHand {
		hand = "right-hand"
	}
	r.add("Axial ratio", "%s, %s", decibels(*f.AxialRatioDB), hand)
}

func (r *rows) addBandAndScan(result *core.Result) {
	f := &result.Figures
	var squints []string
	for _, edge := range f.BandEdges {
		r.add("Gain at "+plotting.Frequency(edge.FrequencyHz), "%s", gain(f, edge.GainDBi))
		squints = append(squints, fixed(math.Abs(edge.SquintDeg), 2)+"°")
	}
	if len(squints) > 0 {
		r.add("Squint at the band's edges", "%s", strings.Join(squints, " and "))
	}
	if len(f.Scan) == 0 {
		return
	}
	least := 0
	for i, beam := range f.Scan {
		if beam.GainDBi < f.Scan[least].GainDBi {
			least = i
		}
	}
	r.add("Least gain in the scan", "%s at %s", gain(f, f.Scan[least].GainDBi), result.Mask.Format(f.Scan[least].At))
}

// conditionWords names the frequency and the beam at which a margin is least, where there are several.
func conditionWords(r *core.Result, m pattern.Margin) (words []string) {
	if m.FrequencyHz > 0 {
		words = append(words, "at "+plotting.Frequency(m.FrequencyHz))
	}
	if r.Viewer != nil && len(r.Viewer.Beams()) > 1 {
		words = append(words, fmt.Sprintf("scanned to %s", r.Mask.Format(r.Viewer.Beams()[m.Beam])))
	}
	return words
}

// Comparison returns a table, headings first, of a result's figures beside its rivals'.
func Comparison(d *design.Design, r *core.Result, rivals []Rival) [][]string {
	all := append([]Rival{{"This design", r}}, rivals...)
	cells := [][]string{make([]string, len(all)+1)}
	for column, rival := range all {
		cells[0][column+1] = rival.Label
		headline, _ := Verdict(d, rival.Result)
		for _, row := range append([]Row{{"Verdict", headline}}, Figures(d, rival.Result)...) {
			at := slices.IndexFunc(cells, func(line []string) bool { return line[0] == row.Label })
			if at < 0 {
				at = len(cells)
				cells = append(cells, make([]string, len(all)+1))
			}
			cells[at][0] = row.Label
			cells[at][column+1] = row.Value
		}
	}
	return cells
}
