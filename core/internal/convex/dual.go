package convex

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/cmplxs"

	"beamstudio/core/internal/numeric/dense"
	"beamstudio/core/internal/problem"
	"beamstudio/core/internal/program"
)

// Where the weights appear only through the pattern and through ‖w‖, any part of them that is orthogonal to the
// samples' steering vectors only adds to the norm. The optimum is then a combination of those vectors, with the
// multipliers as its coefficients, and the problem has as many unknowns as samples. Under a goal that holds ‖w‖ down,
// few limits bind: some hundreds on an array of any size. So the rounds start from no samples at all.

// dualCoordinates are an orthonormal basis of that span. For the rows R and their Gram matrix RRᵀ = UᵀU,
// T = RᵀU⁻¹, and the rows become Uᵀ. Forming it costs M²·n once, and each step M³.
type dualCoordinates struct {
	transposed     *dense.Matrix // Rᵀ
	lower, inverse *dense.Matrix // Uᵀ and U⁻¹
	parts          int
}

// dualLift is added to the Gram matrix's diagonal, as a share of it, so that samples may repeat. It gives each row
// a faint unknown of its own, which only relaxes the problem, and so keeps its bound true.
const dualLift = 1e-12

// newDualCoordinates takes the probes that rows will be asked for, followed by any others that the program uses.
func newDualCoordinates(ctx context.Context, s *space, probes []*problem.Probe) *dualCoordinates {
	rows := s.plainRows(ctx, probes)
	c := &dualCoordinates{transposed: rows.Transposed(), parts: s.parts()}
	gram := dense.Borrow(rows.Rows, rows.Rows)
	rows.Release()
	defer gram.Release()
	dense.AddGram(ctx, gram, c.transposed, nil, nil)
	var factor dense.Cholesky
	defer factor.Release()
	factor.Factor(ctx, gram, dualLift)
	upper := factor.Upper()
	defer upper.Release()
	c.lower = upper.Transposed()
	c.inverse = factor.InverseUpper(ctx)
	return c
}

func (c *dualCoordinates) release() {
	c.transposed.Release()
	c.lower.Release()
	c.inverse.Release()
}

func (c *dualCoordinates) count() int { return c.lower.Rows }
func (c *dualCoordinates) norm() form { return form{rows: program.Identity(c.count())} }

func (c *dualCoordinates) rows(_ context.Context, probes []*problem.Probe) (program.Rows, func()) {
	first := *c.lower
	first.Rows = c.parts * len(probes)
	return program.Dense{Matrix: &first}, func() {}
}

func (c *dualCoordinates) fromPlain(_ context.Context, m *dense.Matrix) *dense.Matrix {
	defer m.Release()
	product := dense.Borrow(m.Rows, c.count())
	for i := range m.Rows {
		copy(product.Row(i), c.project(m.Row(i)))
	}
	return product
}

// project returns Tᵀ·x.
func (c *dualCoordinates) project(x []float64) []float64 {
	products, y := make([]float64, c.count()), make([]float64, c.count())
	c.transposed.AddTransVec(products, x)
	c.inverse.AddTransVec(y, products)
	return y
}

func (c *dualCoordinates) plain(y []float64) []float64 {
	coefficients := make([]float64, c.count())
	x := make([]float64, c.transposed.Rows)
	c.inverse.MulVec(coefficients, y[:c.count()])
	c.transposed.MulVec(x, coefficients)
	return x
}

const (
	// dualFrom is the fewest coordinates for which the dual can be the quicker.
	dualFrom = 200
	// dualShare is the most rows, as a share of the coordinates, for which it still is.
	dualShare = 0.75
	// dualNorm is the ‖w‖, over that of equal weights, beyond which the weights may rest on dualLift.
	dualNorm = 1e3
)

var errManyBind = errors.New("too many limits bind")

// suitsDual reports whether a subproblem holds ‖w‖ down, and sees the weights through nothing else but the pattern.
func (s *Solver) suitsDual(sub *Subproblem) bool {
	p := s.problem
	holdsNorm := sub.Goal == Norm && sub.Level == 0 || sub.Goal == Variance || sub.Goal == Strength && p.Limits.WeightPower > 0
	seesEachWeight := p.Limits.MaxAmplitude > 0 || p.Limits.Support != nil || p.Feed.Real || p.Errors.Several()
	return holdsNorm && !seesEachWeight && !p.LMIs && len(s.means) == 0 && sub.Rounds == 0 && s.space.basis.Coordinates >= dualFrom
}

// solveDual returns nil where many limits turn out to bind, or the answer is in doubt; the primal path then takes over.
func (s *Solver) solveDual(ctx context.Context, sub Subproblem) (*Solution, error) {
	if s.dual == nil {
		s.dual = s.Restricted(s.problem.Active)
		s.dual.isDual = true
		for _, t := range s.dual.terms {
			t.samples = nil
		}
	}
	s.dual.Phases = s.Phases
	s.dual.Progress = s.Progress
	s.dual.Thorough = s.Thorough
	found, err := s.dual.solveInRounds(ctx, sub)
	s.Work += s.dual.Work
	s.dual.Work = 0
	if errors.Is(err, errManyBind) || err == nil && !s.trustsDual(found) {
		return nil, nil //nolint:nilnil // the method does not apply
	}
	return found, err
}

func (s *Solver) trustsDual(found *Solution) bool {
	equal := s.space.size / math.Sqrt(float64(s.space.basis.Elements))
	return found.Holds() && found.Value <= found.Bound*(1+provenGap) && cmplxs.Norm(found.Weights, 2) < dualNorm*equal
}

// spanProbes makes the coordinates the span of a program's probes, and moves the warm start into them.
func (b *builder) spanProbes(ctx context.Context) error {
	probes := slices.Clone(b.probes)
	for i := range b.points {
		probes = append(probes, &b.points[i].Probe)
	}
	probes = append(probes, b.goalProbes()...)
	rows := len(probes) * b.space.parts()
	if rows == 0 { // floors alone: any one direction serves as a start
		probes = append(probes, new(b.problem.Nominal(problem.MainLobe(b.problem.Mask))))
	}
	if float64(rows) > dualShare*float64(b.space.basis.Coordinates) || !fits(dualBytes(rows, b.space.basis.Coordinates)) {
		return errManyBind
	}
	next := newDualCoordinates(ctx, b.space, probes)
	if last, ok := b.coordinates.(*dualCoordinates); ok && ctx.Err() == nil {
		b.start.rebase(last.count(), func(y []float64) []float64 { return next.project(last.plain(y)) })
		last.release()
	}
	b.setCoordinates(next)
	return ctx.Err()
}
