package gauge

import (
	"math"
	"math/cmplx"

	"beamstudio/core/internal/problem"
	"beamstudio/core/mask"
)

// ToleranceDB is the most by which a limit that counts as met may be passed.
const ToleranceDB = 0.01

// pointTolerance is how far F may lie from an exact beam's or null's value, as a share of the strongest beam.
const pointTolerance = 1e-6

// Margin is how one side of one region fares at its worst point. Its fields are those of pattern.Margin.
type Margin struct {
	Region            int
	Side              string
	At                mask.Point
	LevelDB, MarginDB float64
	Beam              int
	FrequencyHz       float64
}

// Point is how a beam or a null fares. Its fields are those of pattern.Spot.
type Point struct {
	At      mask.Point
	LevelDB float64
	Miss    float64
	Met     bool
}

// Margins returns the worst point of every demand of every region.
func (g *Gauge) Margins() (margins []Margin) {
	for index := range g.problem.Mask.Regions {
		r := &g.problem.Mask.Regions[index]
		for _, side := range SidesOf(r) {
			m := g.margin(Demand{index, side})
			if last := len(margins) - 1; side != Deficit {
				margins = append(margins, m)
			} else if m.LevelDB > margins[last].LevelDB { // the two halves of one error
				margins[last] = m
			}
		}
		if r.MeanDB != nil {
			worst := Highest(g.Means(index))
			m := g.marginAt(index, "mean", worst)
			m.MarginDB = *r.MeanDB - m.LevelDB
			margins = append(margins, m)
		}
	}
	return margins
}

func (g *Gauge) marginAt(region int, side string, worst Peak) Margin {
	p := g.problem
	m := Margin{Region: region, Side: side, At: p.Mask.Domain.Wrap(worst.At), LevelDB: mask.DB(max(worst.Height, 0))}
	m.Beam = p.Conditions[worst.Condition].Beam
	if p.HasBand() {
		m.FrequencyHz = worst.Ratio * p.FrequencyHz
	}
	return m
}

func (g *Gauge) margin(demand Demand) Margin {
	const highest = 1e20 // keeps the margin of an empty region finite
	worst := g.Worst(demand)
	d := g.Scale.Domain
	r := &g.problem.Conditions[worst.Condition].Regions[demand.Region]
	switch demand.Side {
	case Upper:
		m := g.marginAt(demand.Region, "upper", worst)
		m.MarginDB = -m.LevelDB
		m.LevelDB += r.LevelAt(r.Upper, d, worst.At)
		return m
	case Lower:
		m := g.marginAt(demand.Region, "lower", worst)
		m.MarginDB = mask.DB(min(max(2-worst.Height, 0), highest))
		m.LevelDB = m.MarginDB + r.LevelAt(r.Lower, d, worst.At)
		return m
	default:
		return g.marginAt(demand.Region, "objective", worst)
	}
}

// Points returns how the beams and the nulls fare.
func (g *Gauge) Points() (beams, nulls []Point) {
	m, raised := &g.problem.Mask, g.problem.Goal.Kind == problem.Gain
	reference := 1.0
	for _, b := range m.Beams {
		reference = max(reference, mask.Amplitude(b.GainDB))
	}
	if raised {
		reference = max(reference, cmplx.Abs(g.Field(m.Beams[0].At)[0]))
	}
	judge := func(at mask.Point, f, value complex128, tolerance, eta float64) Point {
		miss := max(0, cmplx.Abs(f-value)+eta*g.Norm-tolerance)
		allowed := max(pointTolerance*reference, tolerance*(mask.Amplitude(ToleranceDB)-1))
		return Point{At: at, LevelDB: mask.DB(cmplx.Abs(f)), Miss: miss, Met: miss <= allowed}
	}
	for i, b := range m.Beams {
		f, value := g.Field(b.At)[0], b.Value()
		if b.Phase == mask.FreePhase {
			value *= problem.Unit(f)
		}
		beam := judge(b.At, f, value, b.Tolerance, b.Eta)
		if raised && i == 0 { // it has no value to miss, but it must be there
			beam.Miss = 0
			beam.Met = cmplx.Abs(f) > pointTolerance*math.Min(1, g.Norm)
		}
		beams = append(beams, beam)
	}
	for _, n := range m.Nulls {
		nulls = append(nulls, judge(n.At, g.Field(n.At)[0], 0, n.Tolerance, n.Eta))
	}
	return beams, nulls
}

// slopeStep, in lobes, leaves a central difference an error of 2·10⁻⁸, and its rounding error far less.
const slopeStep = 1e-4

// SlopeProbes returns the problem's SlopeProbes, for a step that suits its lobes.
func SlopeProbes(p *problem.Problem, lobe float64) (behind, ahead problem.Probe, factor float64) {
	return p.SlopeProbes(slopeStep * lobe)
}

// Slope returns |∂F| at the first null.
func (g *Gauge) Slope() float64 {
	behind, ahead, factor := SlopeProbes(g.problem, g.Scale.Finest())
	f := g.Toward(behind.Direction, ahead.Direction)
	return factor * cmplx.Abs(f[1]-f[0])
}
