// Package report puts results into words, tables and figures, the same for the window, the terminal
// and the design-review PDF.
package report

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"beamstudio/core"
	"beamstudio/core/design"
	"beamstudio/core/mask"
	"beamstudio/core/pattern"
	"beamstudio/plotting"
)

// Row is one named figure, with its unit.
type Row struct{ Label, Value string }

type rows []Row

func (r *rows) add(label, format string, values ...any) {
	*r = append(*r, Row{label, fmt.Sprintf(format, values...)})
}

// fixed writes a number to some decimals, and never as -0.
func fixed(x float64, decimals int) string {
	scale := math.Pow10(decimals)
	return strconv.FormatFloat(math.Round(x*scale)/scale+0, 'f', decimals, 64)
}

// short writes a number to five figures, with an exponent only where it is huge or tiny.
func short(x float64) string {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'g', 5, 64), 64) // cannot fail
	return fmt.Sprint(rounded + 0)
}

func decibels(db float64) string { return fixed(db, 2) + " dB" }

// width writes an angle on a cut, or a distance in u-v.
func width(domain mask.Domain, x float64) string {
	if domain.IsCut() {
		return fixed(x, 2) + "°"
	}
	return fixed(x, 4)
}

// goalName returns what a design's objective is called, and its unit.
func goalName(d *design.Design) (name, unit string) {
	switch d.Goal.Kind {
	case design.Match:
		return "Greatest error", "dB"
	case design.Norm:
		return "Weight norm", "dB"
	case design.Variance:
		return "Output power", "dB"
	case design.Directivity:
		return "Directivity", "dBi"
	case design.Elements:
		return "Elements", ""
	case design.Beamwidth:
		if d.Mask.Domain.IsCut() {
			return "Half-width", "°"
		}
		return "Half-width in u-v", ""
	default:
		return "Sidelobe level", "dB"
	}
}

// GoalTitle names a design's objective, with its unit, for an axis or a column.
func GoalTitle(d *design.Design) string {
	name, unit := goalName(d)
	if unit == "" {
		return name
	}
	return name + " (" + unit + ")"
}

// GoalValue writes a value of a design's objective, with its unit.
func GoalValue(d *design.Design, value float64) string {
	switch _, unit := goalName(d); d.Goal.Kind {
	case design.Elements:
		return fixed(value, 0)
	case design.Beamwidth:
		return width(d.Mask.Domain, value)
	default:
		return fixed(value, 2) + " " + unit
	}
}

// Verdict returns a few words on whether the mask holds, and a sentence on what is proven.
func Verdict(d *design.Design, r *core.Result) (headline, detail string) {
	switch {
	case r.Status == core.Infeasible:
		return "Mask impossible", strings.TrimSpace(r.Explanation + " These are the closest weights.")
	case r.Status == core.Unmet:
		return "Mask not met", r.Explanation
	case r.Stopped:
		return "Mask met", "The search was stopped, and these are its best weights so far."
	case r.Bound == nil:
		return "Mask met", "Nothing proves these weights the best."
	}
	rival := "weights"
	if d.Solver.Phase == design.SymmetricPhase {
		rival = "symmetric weights"
	}
	if r.Status == core.Optimal {
		return "Mask met", fmt.Sprintf("Proven optimal: no %s can beat %s.", rival, GoalValue(d, *r.Bound))
	}
	return "Mask met", fmt.Sprintf("These are the best weights found; no %s can beat %s.", rival, GoalValue(d, *r.Bound))
}

// Figures returns a result's objective, and then the figures of merit that its pattern has.
func Figures(d *design.Design, r *core.Result) []Row {
	var list rows
	f, domain := r.Figures, r.Mask.Domain
	name, _ := goalName(d)
	list.add("Goal: "+strings.ToLower(name), "%s", GoalValue(d, r.Objective))
	if worst, ok := r.Report.Worst(); ok {
		list.add("Least margin", "%s", decibels(worst.MarginDB))
	}
	if r.RelaxDB != nil {
		list.add("Ceilings must rise by", "%s", decibels(*r.RelaxDB))
	}
	if r.OffGridExcessDB != nil {
		list.add("Miss between grid points", "%s", decibels(*r.OffGridExcessDB))
	}
	list.add("Peak", "%s at %s", decibels(f.PeakDB), domain.Format(f.Peak))
	if f.SidelobeDB != nil {
		list.add("Peak sidelobe", "%s", decibels(*f.SidelobeDB))
	}
	widths := func(label string, values []float64) {
		switch len(values) {
		case 1:
			list.add(label, "%s", width(domain, values[0]))
		case 2:
			list.add(label, "%s in u, %s in v", width(domain, values[0]), width(domain, values[1]))
		}
	}
	widths("Half-power width", f.HalfPowerWidth)
	widths("Null-to-null width", f.NullToNullWidth)
	if f.RippleDB != nil {
		list.add("Ripple", "%s", decibels(*f.RippleDB))
	}
	if f.DirectivityDBi != nil {
		list.add("Directivity", "%si", decibels(*f.DirectivityDBi))
	}
	list.add("White-noise gain", "%s", decibels(f.WhiteNoiseGainDB))
	list.add("Taper efficiency", "%s %%", fixed(100*f.TaperEfficiency, 1))
	list.add("Dynamic range ratio", "%.4g (%s dB)", f.DynamicRangeRatio, fixed(mask.DB(f.DynamicRangeRatio), 1))
	list.add("Weight power", "%.4g", f.Norm*f.Norm)
	list.add("Driven elements", "%d of %d", f.Driven, len(r.Weights))
	return list
}

// Check is the verdict on one beam, one null or one side of a region.
type Check struct {
	Name, Demand  string
	At            string // the worst direction
	Level, Margin string
	Met           bool
}

// Checks returns the verdict on each part of a result's mask.
func Checks(r *core.Result) []Check {
	var checks []Check
	m := r.Mask
	within := func(demand string, tolerance float64) string {
		if tolerance == 0 {
			return demand
		}
		return fmt.Sprintf("%s, within %.3g", demand, tolerance)
	}
	spot := func(name string, index int, demand string, s pattern.Spot) {
		check := Check{fmt.Sprint(name, " ", index+1), demand, m.Domain.Format(s.At), decibels(s.LevelDB), "", s.Met}
		if s.LevelDB < -150 {
			check.Level = "below -150 dB"
		}
		if !s.Met {
			check.Margin = fmt.Sprintf("off by %.2g", s.Miss)
		}
		checks = append(checks, check)
	}
	for i, s := range r.Report.Beams {
		spot("beam", i, within(short(m.Beams[i].GainDB)+" dB", m.Beams[i].Tolerance), s)
	}
	for i, s := range r.Report.Nulls {
		spot("null", i, within("zero", m.Nulls[i].Tolerance), s)
	}
	for _, margin := range r.Report.Margins {
		check := Check{
			m.RegionName(margin.Region), demand(&m.Regions[margin.Region], margin.Side), m.Domain.Format(margin.At),
			decibels(margin.LevelDB), decibels(margin.MarginDB), margin.Met(),
		}
		switch margin.Side {
		case pattern.Objective:
			check.Margin = ""
		case pattern.Mean:
			check.At = ""
		}
		checks = append(checks, check)
	}
	return checks
}

// Cells returns the check under the headings CheckHeader.
func (c Check) Cells() []string {
	verdict := "met"
	if !c.Met {
		verdict = "MISSED"
	}
	return []string{c.Name, c.Demand, c.At, c.Level, c.Margin, verdict}
}

// CheckHeader returns the headings of a table of checks.
func CheckHeader() []string {
	return []string{"Part", "Demand", "Worst at", "Level", "Margin", "Verdict"}
}

func demand(r *mask.Region, side pattern.Side) string {
	switch {
	case side == pattern.Upper:
		return "at most " + level(r.Upper)
	case side == pattern.Lower:
		return "at least " + level(r.Lower)
	case side == pattern.Mean:
		return "mean at most " + short(*r.MeanDB) + " dB"
	case len(r.Target) > 0:
		return "least error from " + level(r.Target)
	default:
		return "as low as possible"
	}
}

func level(l mask.Level) string {
	low, high := math.Inf(1), math.Inf(-1)
	for _, corner := range l {
		low, high = min(low, corner.DB), max(high, corner.DB)
	}
	if low == high {
		return short(low) + " dB"
	}
	return short(low) + " to " + short(high) + " dB"
}

// Rival is a result to set beside another.
type Rival struct {
	Label  string
	Result *core.Result
}

// HardwareRivals returns a hardware design's ideal and plainly rounded weights, and for any other design nothing.
func HardwareRivals(r *core.Result) []Rival {
	if r.Ideal == nil || r.Rounded == nil {
		return nil
	}
	return []Rival{{"Plain rounding", r.Rounded}, {"Ideal weights", r.Ideal}}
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
				at, cells = len(cells), append(cells, make([]string, len(all)+1))
			}
			cells[at][0], cells[at][column+1] = row.Label, row.Value
		}
	}
	return cells
}

// Pattern returns a result's pattern against its mask, with its rivals' patterns.
func Pattern(r *core.Result, rivals []Rival) plotting.Pattern {
	p := plotting.PatternOf(r)
	for _, rival := range rivals {
		p.Compare = append(p.Compare, plotting.Trace{Label: rival.Label, Array: rival.Result.Array, Weights: rival.Result.Weights})
	}
	return p
}

// Uncoupled returns what a result's weights would do without the design's coupling, at the gain that fits the mask.
func Uncoupled(ctx context.Context, d *design.Design, r *core.Result) (Rival, error) {
	bare := d.Clone()
	bare.Coupling = design.Coupling{}
	weights, err := core.Rescale(ctx, bare, r.Weights)
	if err != nil {
		return Rival{Label: "Without coupling"}, err
	}
	without, err := core.Check(ctx, bare, weights)
	return Rival{"Without coupling", without}, err
}
