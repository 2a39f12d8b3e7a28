package beamformer

import (
	"context"
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"beamstudio/core/internal/numeric/lbfgs"
	"beamstudio/core/internal/problem"
)

// limitPrice is how many dB of the goal one dB of a missed limit costs. A penalty of this form is exact
// once the price passes the limit's multiplier.
const limitPrice = 30

const (
	rememberedSteps = 30   // by L-BFGS; they cost little beside a pattern
	stalled         = 1e-6 // nepers: a gain of a hundred-thousandth of a dB ends a descent
)

// descent lowers a smooth stand-in for the score over continuous controls, by L-BFGS. With ρ the logarithm of
// a term's ratio, and smax(ρ) = log Σ exp(pρ) / p, which passes max ρ by little when the sharpness p is large, it is
//
//	smax(ρ of the goal) + price·smax(0, ρ of the limits) + stiffness·Σ |exact terms|².
//
// The variables are the channels' phases, the attenuators' losses as angles (loss = range·sin²), and the gain's logarithm.
type descent struct {
	model     *model
	controls  controls
	start     setting
	sharpness float64
	rows      []complex128 // the cost's derivative by each row's c·F
	logs      []float64
	sums      []float64 // each term's P
}

func newDescent(m *model, c controls, start setting) *descent {
	return &descent{
		model: m, controls: c, start: start,
		rows: make([]complex128, m.rows()), logs: make([]float64, len(m.terms)), sums: make([]float64, len(m.terms)),
	}
}

// descend returns a local optimum near a setting, taking some iterations at each of a rising list of sharpnesses.
func (m *model) descend(ctx context.Context, c controls, start setting, sharpnesses []float64, iterations int) setting {
	d := newDescent(m, c, start)
	count := len(start.phase)
	x := make([]float64, count+len(c.sharers)+2)
	copy(x, start.phase)
	for a := 0; a < len(c.sharers) && c.lossRange > 0; a++ {
		share := start.loss[c.sharers[a][0]] / c.lossRange
		x[count+a] = math.Asin(math.Sqrt(min(max(share, 1e-3), 1-1e-3))) // at an end it could not move
	}
	minimiser := lbfgs.New(len(x), rememberedSteps)
	for _, d.sharpness = range sharpnesses {
		minimiser.Minimise(ctx, d.evaluate, x, lbfgs.Settings{Evaluations: iterations, FirstStep: 0.1, Tolerance: stalled})
	}
	if !c.turns() {
		return m.load(d.setting(x)).setting
	}
	return m.settle(d.setting(x))
}

func (d *descent) setting(x []float64) setting {
	s, count := d.start.clone(), len(d.start.phase)
	copy(s.phase, x)
	for n, a := range d.controls.attenuator {
		sin := math.Sin(x[count+a])
		s.loss[n] = d.controls.lossRange * sin * sin
	}
	s.gain *= cmplx.Exp(complex(x[len(x)-2], x[len(x)-1]))
	return s
}

// evaluate returns the cost at x, and fills its gradient.
func (d *descent) evaluate(x, gradient []float64) float64 {
	m, s := d.model, d.model.load(d.setting(x))
	price, goalTop, limitTop := 1.0, math.Inf(-1), math.Inf(-1)
	if m.hasGoal {
		price, limitTop = min(limitPrice, d.sharpness/4), 0
	}
	for i := range m.terms {
		t := &m.terms[i]
		d.sums[i] = s.sumOf(t)
		d.logs[i] = math.Log(t.ratio(math.Sqrt(t.power(d.sums[i]) + vanished*vanished)))
		if t.kind.isGoal() {
			goalTop = max(goalTop, d.logs[i])
		} else if t.kind != exact {
			limitTop = max(limitTop, d.logs[i])
		}
	}
	goalCost, goalSum := d.smoothMax(goalTop, false, kind.isGoal)
	limitCost, limitSum := d.smoothMax(limitTop, m.hasGoal, func(k kind) bool { return k == ceiling || k == floor })
	cost := goalCost + price*limitCost

	var byNorm, byPeak float64 // the cost's derivatives by |c|²‖q‖² and by |c|²
	clear(d.rows)
	for i := range m.terms {
		t := &m.terms[i]
		sum := d.sums[i]
		power := t.power(sum) + vanished*vanished
		var slope float64 // by the term's power, and then by its P
		switch t.kind {
		case pushed, raised:
			slope = d.logs[i] / goalSum / (2 * power)
		case ceiling, floor:
			slope = price * d.logs[i] / limitSum / (2 * power)
		case exact:
			slope = 50 * d.sharpness / max(1, square(m.beam))
			cost += slope * power
		}
		if t.kind.holdsUp() {
			slope = -slope
		}
		if t.size != 0 {
			slope *= 1 - t.size/(math.Sqrt(sum)+vanished)
		}
		byNorm += slope * t.norm
		byPeak += slope * t.peak
		for row := t.from; row < t.to; row++ {
			d.rows[row] = complex(2*slope, 0) * (s.gain*s.field[row] - t.target)
		}
	}
	d.chain(gradient, x, s, byNorm, byPeak)
	return cost
}

// chain fills the gradient from the cost's derivatives by the rows, by |c|²‖q‖² and by |c|².
//
// d cost = Re(Σ hₙ·dqₙ + byGain·dc/c). A beam gives dc/c its part of −dF₀/F₀, and unit power its real part, −d‖q‖/‖q‖.
func (d *descent) chain(gradient, x []float64, s *state, byNorm, byPeak float64) {
	m, count := d.model, len(s.q)
	byGain := s.gain*dot(d.rows, s.field) + complex(2*square(s.gain)*(byNorm*s.power+byPeak), 0)
	byPowers := 2 * square(s.gain) * byNorm
	if m.level == byPower {
		byPowers -= real(byGain) / s.power
	}
	clear(gradient)
	for n, q := range s.q {
		h := s.gain*dot(d.rows, m.columns[n]) + complex(byPowers*m.members[n], 0)*cmplx.Conj(q)
		if m.beam != 0 {
			h -= m.heldPart(byGain) * m.columns[n][0] / s.field[0]
		}
		if d.controls.turns() {
			gradient[n] = -imag(h * q)
		}
		loss := count + m.attenuator[n]
		gradient[loss] -= real(h*q) * nepersPerDB * d.controls.lossRange * math.Sin(2*x[loss])
	}
	if m.level == bySearch {
		gradient[len(x)-2] = real(byGain)
	}
	if m.beam == 0 {
		gradient[len(x)-1] = -imag(byGain)
	}
}

// dot is cmplxs.Dot, Σ conj(aᵢ)·bᵢ. Its four sums do not wait for one another, which makes it the faster.
func dot(a, b []complex128) complex128 {
	var reRe, imIm, reIm, imRe float64
	b = b[:len(a)]
	for i, x := range a {
		reRe += real(x) * real(b[i])
		imIm += imag(x) * imag(b[i])
		reIm += real(x) * imag(b[i])
		imRe += imag(x) * real(b[i])
	}
	return complex(reRe+imIm, reIm-imRe)
}

// heldPart returns the part of a relative change that the beam's hold on the gain answers: its phase, or all of it.
func (m *model) heldPart(z complex128) complex128 {
	if m.level == byBeam {
		return z
	}
	return complex(0, imag(z))
}

// smoothMax returns smax of the chosen terms' logs, the greatest of which is top, and if asked of 0 too.
// It leaves each exponential in place of its log, and returns their sum.
func (d *descent) smoothMax(top float64, withZero bool, chosen func(kind) bool) (value, sum float64) {
	if math.IsInf(top, -1) {
		return 0, 1
	}
	if withZero {
		sum = math.Exp(-d.sharpness * top)
	}
	for i := range d.model.terms {
		if chosen(d.model.terms[i].kind) {
			d.logs[i] = math.Exp(max(d.sharpness*(d.logs[i]-top), -200))
			sum += d.logs[i]
		}
	}
	return top + math.Log(sum)/d.sharpness, sum
}

// settle makes the exact beams and nulls hold, by Gauss-Newton steps of least length in the phases.
// It returns the setting as it was where they do not converge.
func (m *model) settle(start setting) setting {
	var spots []term
	for _, t := range m.terms {
		if t.kind == exact {
			spots = append(spots, t)
		}
	}
	s := m.load(start.clone())
	for step := 0; step < 12 && len(spots) > 0; step++ {
		jacobian := mat.NewDense(2*len(spots), len(s.q), nil)
		residual := mat.NewVecDense(2*len(spots), nil)
		for i, t := range spots {
			miss, slopes := m.linearise(s, &t)
			residual.SetVec(2*i, -real(miss))
			residual.SetVec(2*i+1, -imag(miss))
			for n, slope := range slopes {
				jacobian.Set(2*i, n, real(slope))
				jacobian.Set(2*i+1, n, imag(slope))
			}
		}
		if mat.Norm(residual, 2) < exactScale/100 {
			return s.setting
		}
		var svd mat.SVD
		if !svd.Factorize(jacobian, mat.SVDThin) || svd.Rank(1e-10) == 0 {
			break
		}
		var change mat.VecDense
		svd.SolveVecTo(&change, residual, svd.Rank(1e-10))
		floats.Add(s.phase, change.RawVector().Data)
		s = m.load(s.setting)
	}
	return m.load(start).setting
}

// linearise returns by how much a beam or a null is missed, and the derivatives of that by the phases.
func (m *model) linearise(s *state, t *term) (miss complex128, slopes []complex128) {
	f := s.gain * s.field[t.from]
	for n, q := range s.q {
		slope := 1i * q * s.gain * m.columns[n][t.from]
		if m.beam != 0 {
			slope -= f * m.heldPart(1i*q*m.columns[n][0]/s.field[0])
		}
		if t.size != 0 {
			slope = complex(real(slope/problem.Unit(f)), 0)
		}
		slopes = append(slopes, slope)
	}
	if t.size != 0 {
		return complex(cmplx.Abs(f)-t.size, 0), slopes
	}
	return f - t.target, slopes
}
