// Package measure holds weights against a problem: its mask under every condition, its limits, its feed and its
// hardware. It knows nothing of how they were found, and uses none of a solver's rows, symmetry or samples.
package measure

import (
	"context"
	"math"

	"gonum.org/v1/gonum/cmplxs"

	"beamstudio/core/internal/convex"
	"beamstudio/core/internal/gauge"
	"beamstudio/core/internal/numeric/parallel"
	"beamstudio/core/internal/problem"
	"beamstudio/core/mask"
	"beamstudio/core/pattern"
)

// Measurement is all that is measured on some weights.
type Measurement struct {
	Problem *problem.Problem
	Weights []complex128 // in dBi, of unit power

	Report  pattern.Report
	Figures pattern.Figures
	// Objective is the goal's figure: dB, dBi, a half-width or a count.
	Objective float64
	// OffGridExcessDB is, for a problem on a grid, how far the mask is missed between its points.
	OffGridExcessDB *float64
	// Fault is a sentence on the first rule for the weights themselves, or for the layout, that is broken; or empty.
	Fault string

	PhaseCodes, AttenuatorCodes []int
}

// Met reports whether everything holds.
func (m *Measurement) Met() bool { return m.Fault == "" && m.Report.Met() }

// UnitPowerSlack is how far ‖w‖ may be from 1 in dBi, where the weights are taken as they are: 0.0005 dB.
const UnitPowerSlack = 6e-5

// Normalised returns weights as a problem's levels take them: in dBi at unit power, and otherwise as they are.
func Normalised(p *problem.Problem, weights []complex128) []complex128 {
	if norm := cmplxs.Norm(weights, 2); p.InDBi() && norm > 0 && math.Abs(norm-1) > UnitPowerSlack {
		return cmplxs.ScaleRealTo(make([]complex128, len(weights)), 1/norm, weights)
	}
	return weights
}

// Weights measures some. It fails when ctx ends, or with convex.ErrNoSphere.
func Weights(ctx context.Context, p *problem.Problem, weights []complex128) (*Measurement, error) {
	weights = Normalised(p, weights)
	m := &Measurement{Problem: p, Weights: weights}
	g := gauge.New(ctx, p, weights)
	var offGrid pattern.Report
	tasks := []func(){
		func() { m.Report = reportOf(g) },
		func() { m.Figures = figuresOf(ctx, p, g, weights) },
	}
	if p.Grid > 0 {
		everywhere := *p
		everywhere.Grid = 0
		tasks = append(tasks, func() { offGrid = Margins(ctx, &everywhere, weights) })
	}
	parallel.For(len(tasks), func(i int) { tasks[i]() })
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	if p.Goal.Kind == problem.Directivity && m.Figures.DirectivityDBi == nil && m.Figures.Driven > 0 {
		return nil, convex.ErrNoSphere
	}
	m.Objective = m.objective(g)
	if p.Grid > 0 {
		worst, _ := offGrid.Worst()
		excess := max(0, -worst.MarginDB)
		if p.Goal.Kind == problem.Minimax {
			excess = max(excess, offGrid.ObjectiveDB()-m.Objective)
		}
		m.OffGridExcessDB = &excess
	}
	m.checkRules()
	return m, ctx.Err()
}

// Margins measures the mask alone. The report is incomplete once ctx has ended.
func Margins(ctx context.Context, p *problem.Problem, weights []complex128) pattern.Report {
	return reportOf(gauge.New(ctx, p, weights))
}

func reportOf(g *gauge.Gauge) (report pattern.Report) {
	for _, m := range g.Margins() {
		report.Margins = append(report.Margins, pattern.Margin{
			Region: m.Region, Side: pattern.Side(m.Side), At: m.At, LevelDB: m.LevelDB, MarginDB: m.MarginDB,
			Beam: m.Beam, FrequencyHz: m.FrequencyHz,
		})
	}
	beams, nulls := g.Points()
	report.Beams, report.Nulls = spots(beams), spots(nulls)
	return report
}

func spots(points []gauge.Point) (spots []pattern.Spot) {
	for _, point := range points {
		spots = append(spots, pattern.Spot(point))
	}
	return spots
}

func (m *Measurement) objective(g *gauge.Gauge) float64 {
	p := m.Problem
	switch p.Goal.Kind {
	case problem.Norm:
		return mask.DB(m.Figures.Norm)
	case problem.Variance:
		received := cmplxs.Norm(g.Field(p.Goal.Interferers...), 2)
		return mask.DB(math.Hypot(received, mask.Amplitude(p.Goal.NoiseDB)*m.Figures.Norm))
	case problem.Directivity:
		if m.Figures.DirectivityDBi == nil {
			return mask.FloorDB
		}
		return *m.Figures.DirectivityDBi
	case problem.Gain:
		return m.Report.Beams[0].LevelDB
	case problem.Slope:
		return *m.Figures.SlopeDB
	case problem.Beamwidth:
		return p.HalfWidth()
	case problem.Elements:
		return float64(m.Figures.Driven)
	default:
		return m.Report.ObjectiveDB()
	}
}

// Excess returns the largest share by which the weights pass any limit, or 0.
func (m *Measurement) Excess() float64 {
	worst, _ := m.Report.Worst()
	limits := m.Problem.Limits
	db := max(0, -worst.MarginDB, -limits.HeadroomDB(m.Weights))
	if limits.DynamicRange > 0 {
		db = max(db, mask.DB(m.Figures.DynamicRangeRatio/limits.DynamicRange))
	}
	return mask.Amplitude(db) - 1
}

// RiseDB returns how far the ceilings and mean limits must rise for the weights to meet them,
// and whether the mask would then be met.
func (m *Measurement) RiseDB() (db float64, suffices bool) {
	rest := m.Report
	rest.Margins = nil
	for _, margin := range m.Report.Margins {
		if margin.Side == pattern.Upper || margin.Side == pattern.Mean {
			db = max(db, -margin.MarginDB)
		} else {
			rest.Margins = append(rest.Margins, margin)
		}
	}
	return db, m.Fault == "" && rest.Met()
}

// Beats prefers a mask that is met, and then the goal's figure; of two that are missed, the lesser miss.
func (m *Measurement) Beats(other *Measurement) bool {
	if m.Met() != other.Met() {
		return m.Met()
	}
	return m.merit() < other.merit()
}

func (m *Measurement) merit() float64 {
	const leastTolerance, marginsPerElement = 1e-6, 1000
	worst, _ := m.Report.Worst()
	switch kind := m.Problem.Goal.Kind; {
	case !m.Met():
		miss := -worst.MarginDB
		for _, null := range m.Report.Nulls {
			miss = max(miss, mask.DB(1+null.Miss/max(mask.Amplitude(null.LevelDB)-null.Miss, leastTolerance)))
		}
		return miss
	case kind.Maximises():
		return -m.Objective
	case kind == problem.Elements:
		return m.Objective - worst.MarginDB/marginsPerElement
	}
	return m.Objective
}
