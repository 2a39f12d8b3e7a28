package report

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"beamstudio/core"
	"beamstudio/core/design"
	"beamstudio/core/format/table"
	"beamstudio/core/format/weightfile"
	"beamstudio/core/mask"
	"beamstudio/core/study"
	"beamstudio/plotting"
)

// unitName returns a unit as it follows a number. A table that names no unit has none.
func unitName(unit design.Unit) string {
	if unit == design.Wavelength {
		return "λ"
	}
	return string(unit)
}

// LayoutRows returns the figures of a layout review.
func LayoutRows(l *study.Layout) []Row {
	var list rows
	unit := unitName(l.Unit)
	length := func(x float64) string {
		if l.Unit != design.Wavelength && l.Wavelength > 0 {
			return fmt.Sprintf("%s %s (%s λ)", short(x), unit, short(x/l.Wavelength))
		}
		return short(x) + " " + unit
	}
	pair := func(label string, p study.Pair) {
		list.add(label, "%s, elements %d and %d", length(p.Distance), min(p.A, p.B), max(p.A, p.B))
	}
	list.add("Driven elements", "%d of %d", len(l.Driven), len(l.Positions))
	size := short(l.Size.X) + " × " + short(l.Size.Y)
	if l.Size.Z > 0 {
		size += " × " + short(l.Size.Z)
	}
	list.add("Dimensions", "%s %s", size, unit)
	list.add("Aperture", "%s", length(l.Aperture))
	if l.Area > 1e-9*l.Aperture*l.Aperture {
		list.add("Area", "%s %s²", short(l.Area), unit)
	}
	if len(l.Driven) > 1 {
		pair("Least spacing", l.Nearest)
		pair("Greatest spacing", l.Loneliest)
	}
	if l.Clearance > 0 {
		list.add("Pairs too close", "%d under %s", l.CloseCount, length(l.Clearance))
	}
	if l.FillFactor > 0 {
		list.add("Fill factor", "%s %% of a half-wave grid", fixed(100*l.FillFactor, 1))
	}
	switch g := l.Grating; {
	case l.Wavelength == 0:
		list.add("Grating lobes", "unknown without a unit and a frequency")
	case g == nil:
		list.add("Grating lobes", "not worked out: the layout is not flat, or is too sparse")
	case len(g.Lobes) == 0:
		list.add("Grating lobes", "none at any scan")
	default:
		list.add("Nearest grating lobe", "%s from the beam in u-v", fixed(math.Hypot(g.Lobes[0].X, g.Lobes[0].Y), 3))
		if g.AtBroadside {
			list.add("Clear scan", "none: a grating lobe is visible at broadside")
		} else {
			list.add("Clear scan", "±%s° any way; ±%s° toward x, ±%s° toward y", fixed(g.ClearDeg, 1), fixed(g.ClearXDeg, 1), fixed(g.ClearYDeg, 1))
		}
	}
	return list
}

// LayoutFigure returns the numbered layout with its dimensions and its close pairs. The weights may be nil.
func LayoutFigure(l *study.Layout, weights []complex128) plotting.Layout {
	if weights == nil && len(l.Driven) < len(l.Positions) {
		weights = make([]complex128, len(l.Positions))
		for _, n := range l.Driven {
			weights[n-1] = 1
		}
	}
	figure := plotting.Layout{Positions: l.Positions, Unit: unitName(l.Unit), Weights: weights, Numbers: true, Dimensions: true}
	for _, p := range l.ClosePairs {
		figure.TooClose = append(figure.TooClose, [2]int{p.A - 1, p.B - 1})
	}
	return figure
}

// GratingFigure returns a grating-lobe diagram.
func GratingFigure(g *study.Grating) plotting.GratingLobes {
	return plotting.GratingLobes{Lobes: g.Lobes, Line: g.Ridges, ScanDeg: g.ClearDeg}
}

// SpreadRows returns the figures of a tolerance analysis.
func SpreadRows(s *study.Spread) []Row {
	var list rows
	spread := func(label string, p *study.Percentiles) {
		if p != nil {
			list.add(label, "median %s, from %s to %s", decibels(p.Median), fixed(p.Low, 2), decibels(p.High))
		}
	}
	if s.MarginDB == nil {
		list.add("Arrays tried", "%d; the mask has no limit to miss", s.Trials)
	} else {
		list.add("Arrays that meet the mask", "%s %% (%d of %d)", fixed(100*s.Yield(), 1), s.Passed, s.Trials)
	}
	list.add("Errors", "%s", errorsOf(s.Settings))
	list.add("Ranges", "%s", bandName(s))
	spread("Least margin", s.MarginDB)
	spread("Objective regions", s.ObjectiveDB)
	spread("Beam", s.BeamDB)
	for i := range s.NullsDB {
		spread(fmt.Sprint("Null ", i+1), &s.NullsDB[i])
	}
	return list
}

// WorstTrialRows returns where a result's tolerance analysis fared worst, and the frequencies that it tried.
func WorstTrialRows(r *core.Result, s *study.Spread) []Row {
	var list rows
	if m := s.Worst; m != nil {
		words := append([]string{decibels(m.MarginDB), "in " + r.Mask.RegionName(m.Region)}, conditionWords(r, *m)...)
		list.add("Worst margin of any", "%s", strings.Join(words, ", "))
	}
	var tried []string
	for _, hertz := range s.FrequenciesHz {
		tried = append(tried, plotting.Frequency(hertz))
	}
	list.addIf(len(tried) > 0, "Frequencies tried", "%s", strings.Join(tried, ", "))
	return list
}

func errorsOf(t study.Tolerance) string {
	var parts []string
	for _, part := range []struct {
		format string
		value  float64
	}{
		{"gain %s dB rms", t.GainDB}, {"phase %s° rms", t.PhaseDeg}, {"position %s λ rms", t.Position},
		{"%s %% of the elements dead", 100 * t.Failure}, {"a miss of %s dB allowed", t.AllowanceDB},
	} {
		if part.value > 0 {
			parts = append(parts, fmt.Sprintf(part.format, short(part.value)))
		}
	}
	return strings.Join(parts, ", ")
}

func bandName(s *study.Spread) string {
	return fmt.Sprintf("percentiles %s to %s", short(100-s.Percentile), short(s.Percentile))
}

// Band returns a tolerance analysis as the band on a plot.
func Band(s *study.Spread) *plotting.Band {
	band := &plotting.Band{Label: "With errors, " + bandName(s), At: s.At}
	for _, p := range s.LevelDB {
		band.LowDB, band.HighDB = append(band.LowDB, p.Low), append(band.HighDB, p.High)
	}
	return band
}

// SpreadCut returns the cut on which a tolerance analysis has its band, where study.Tolerance puts that by default.
func SpreadCut(p plotting.Pattern, s *study.Spread) plotting.Cut {
	p.Band = Band(s)
	cut, middle := plotting.Cut{Pattern: p}, s.At[len(s.At)/2]
	if p.Mask.Domain.IsPlane() && p.Notation() == "" {
		cut.Along = LineAlongU(middle)
	} else {
		cut.Slice = plotting.Slice{Kind: plotting.AzimuthSlice, Through: middle}
	}
	return cut
}

// BandTable returns a tolerance analysis's band, a row for each direction.
func BandTable(domain mask.Domain, s *study.Spread) *table.Table {
	columns := directionColumns{domain: domain}
	t := &table.Table{Header: append(columns.header(), "low_db", "median_db", "high_db")}
	for _, row := range SpreadRows(s) {
		t.Notes = append(t.Notes, row.Label+": "+row.Value)
	}
	for i, p := range s.LevelDB {
		t.Rows = append(t.Rows, append(columns.cells(s.At[i]), table.Number(p.Low), table.Number(p.Median), table.Number(p.High)))
	}
	return t
}

// TradeOff returns a sweep's curve, with one point for each of the sweep's.
func TradeOff(d *design.Design, s study.Sweep, points []study.Point) plotting.TradeOff {
	figure := plotting.TradeOff{XTitle: s.Title(), YTitle: GoalTitle(d), LogX: s.Log}
	for _, p := range points {
		point := plotting.TradePoint{X: p.X, Met: p.Met()}
		if point.Met {
			point.Y = GoalFigure(cmp.Or(p.Design, d), p.Result.Objective)
		}
		figure.Points = append(figure.Points, point)
	}
	return figure
}

// SweepTable returns a row for each point of a sweep. A point that misses its mask has no objective, and says why.
func SweepTable(d *design.Design, s study.Sweep, points []study.Point) *table.Table {
	objective := GoalTitle(d)
	if isGainGoal(d) {
		objective = "Weight power (dB)"
	}
	t := &table.Table{
		Notes: []string{"x is " + s.Title() + ", and the objective is " + objective + "."},
		Header: []string{
			"x", "status", "objective", "bound", "relax_db", "sidelobe_db", "directivity_dbi", "taper_efficiency", "weight_power", "driven",
			"gain_dbi", "note",
		},
	}
	for _, p := range points {
		row := make([]table.Cell, len(t.Header))
		row[0], row[1], row[len(row)-1] = table.Number(p.X), table.Text(p.Status()), table.Text(Note(p.Solution))
		if r := p.Result; p.Met() {
			f := r.Figures
			copy(row[2:], []table.Cell{
				table.Number(r.Objective), optional(r.Bound), {}, optional(f.SidelobeDB), optional(f.DirectivityDBi),
				table.Number(f.TaperEfficiency), table.Number(f.Norm * f.Norm), table.Number(float64(f.Driven)),
				table.Number(f.GainDBi),
			})
		} else if r != nil {
			row[4] = optional(r.RelaxDB)
		}
		t.Rows = append(t.Rows, row)
	}
	return t
}

func optional(x *float64) table.Cell {
	if x == nil {
		return table.Cell{}
	}
	return table.Number(*x)
}

// Note says why a variant of a design does not meet its mask, and is empty for one that does.
func Note(s study.Solution) string {
	switch {
	case s.Result == nil:
		return s.Err.Error()
	case s.Met():
		return ""
	}
	return s.Result.Explanation
}

// WithCodes returns the options for writing a result's weights together with its hardware's codes,
// and with a warning if they miss the mask.
func WithCodes(options weightfile.Options, r *core.Result) weightfile.Options {
	options.PhaseCodes = r.PhaseCodes
	options.AttenuatorCodes = r.AttenuatorCodes
	options.MissesMask = !r.Status.Met()
	return options
}
