package report

import (
	"fmt"
	"math"
	"strings"

	"beamstudio/core"
	"beamstudio/core/design"
	"beamstudio/core/mask"
)

// goal is how a design's objective is spoken of.
type goal struct {
	name, unit string
	figure     func(objective float64) float64 // in that unit
}

// isGainGoal reports whether the least weight power is the most gain: it is when the first beam's level is fixed.
func isGainGoal(d *design.Design) bool {
	return d.Goal.Kind == design.Norm && len(d.Mask.Beams) > 0 && d.Mask.Beams[0].Tolerance == 0
}

// toGainDB returns what turns the elements' patterns into gains, and whether their files say so.
func toGainDB(e *design.Element) (db float64, known bool) {
	if e.Kind != design.Files || len(e.Loaded) == 0 {
		return 0, true
	}
	file, ok := e.Loaded[0].(interface{ ToGain() float64 })
	if !ok || file.ToGain() == 0 {
		return 0, !ok
	}
	return mask.DB(file.ToGain()), true
}

// gainWords returns what a gain is called, and its unit. Without the elements' own gain it is only relative.
func gainWords(known bool) (name, unit string) {
	if known {
		return "Gain", "dBi"
	}
	return "Relative gain", "dB"
}

func goalOf(d *design.Design) goal {
	named := func(name, unit string) goal { return goal{name, unit, func(x float64) float64 { return x }} }
	switch kind := d.Goal.Kind; {
	case isGainGoal(d):
		offset, known := toGainDB(&d.Element)
		name, unit := gainWords(known)
		return goal{name, unit, func(normDB float64) float64 { return d.Mask.Beams[0].GainDB + offset - normDB }}
	case kind == design.Norm:
		return named("Weight power", "dB")
	case kind == design.Gain && d.Mask.Scale == mask.DBi:
		return named("Gain", "dBi")
	case kind == design.Gain:
		return named("Beam level", "dB")
	case kind == design.Slope:
		return named("Slope", "dB")
	case kind == design.Match:
		return named("Greatest error", "dB")
	case kind == design.Variance:
		return named("Output power", "dB")
	case kind == design.Directivity:
		return named("Directivity", "dBi")
	case kind == design.Elements:
		return named("Elements", "")
	case kind == design.Beamwidth && d.Mask.Domain.IsPlane():
		return named("Half-width in u-v", "")
	case kind == design.Beamwidth:
		return named("Half-width", "°")
	default:
		return named("Sidelobe level", levelUnit(d.Mask))
	}
}

// GoalTitle names a design's GoalFigure, with its unit, for an axis or a column.
func GoalTitle(d *design.Design) string {
	g := goalOf(d)
	if g.unit == "" {
		return g.name
	}
	return g.name + " (" + g.unit + ")"
}

// GoalFigure turns an objective, or its bound, into the figure that a person is told. They differ only where
// the least weight power is sought under a fixed beam, which is told as the gain that it gives.
func GoalFigure(d *design.Design, objective float64) float64 { return goalOf(d).figure(objective) }

// GoalValue writes a design's objective, or its bound, as its GoalFigure with its unit.
func GoalValue(d *design.Design, value float64) string {
	switch g := goalOf(d); d.Goal.Kind {
	case design.Elements:
		return fixed(value, 0)
	case design.Beamwidth:
		return width(d.Mask.Domain, value)
	case design.Slope:
		return slope(d, value)
	default:
		return fixed(g.figure(value), 2) + " " + g.unit
	}
}

func slope(d *design.Design, db float64) string {
	per := "radian"
	if d.Mask.Domain.IsPlane() && d.Goal.Along == design.V {
		per = "unit of v"
	} else if d.Mask.Domain.IsPlane() {
		per = "unit of u"
	}
	return fmt.Sprintf("%s (%.4g per %s)", decibels(db), math.Pow(10, db/20), per)
}

// Verdict returns a few words on whether the mask holds, and a sentence on what is proven.
func Verdict(d *design.Design, r *core.Result) (headline, detail string) {
	switch {
	case r.Status == core.Infeasible:
		return "Mask impossible", strings.TrimSpace(r.Explanation + " These are the closest weights.")
	case r.Status == core.Unmet:
		return "Mask not met", r.Explanation
	case r.Stopped && d.DesignsLayout():
		return "Mask met", "The search was stopped, and this is its best layout so far."
	case r.Stopped:
		return "Mask met", "The search was stopped, and these are its best weights so far."
	case r.Bound == nil && d.DesignsLayout():
		return "Mask met", "Nothing proves this layout the best."
	case r.Bound == nil:
		return "Mask met", "Nothing proves these weights the best."
	case r.Status == core.Optimal:
		return "Mask met", "Proven optimal: " + boundWords(d, *r.Bound) + "."
	}
	return "Mask met", "These are the best weights found; " + boundWords(d, *r.Bound) + "."
}

func boundWords(d *design.Design, bound float64) string {
	rivals := "weights"
	if d.Solver.Phase == design.SymmetricPhase {
		rivals = "symmetric weights"
	}
	if d.Feed.HasSubarrays() || d.Feed.RealWeights() {
		rivals += " from this feed"
	}
	name, article := strings.ToLower(goalOf(d).name), "a"
	switch d.Goal.Kind {
	case design.Elements:
		return fmt.Sprintf("no %s can do it with fewer than %s elements", rivals, GoalValue(d, bound))
	case design.Variance:
		article = "an"
	}
	return fmt.Sprintf("no %s can beat %s %s of %s", rivals, article, name, GoalValue(d, bound))
}
