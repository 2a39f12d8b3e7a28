package beamformer

import (
	"math"

	"gonum.org/v1/gonum/cmplxs"

	"beamstudio/core/internal/problem"
	"beamstudio/core/pattern"
)

// kind says what is asked of a term's amplitude.
type kind int

const (
	ceiling kind = iota // at most its limit
	floor               // at least its limit
	pushed              // over its limit, as small as can be: the goal
	exact               // zero; its limit is only its scale
	raised              // as large as can be: the goal
)

func (k kind) isGoal() bool { return k == pushed || k == raised }

func (k kind) holdsUp() bool { return k == floor || k == raised }

// demand names one side of one region. The terms that belong to no region have the zero demand.
type demand struct {
	region int
	side   pattern.Side
}

// term is one thing that is asked of the weights. Its amplitude is |√P − size|, where
//
//	P = Σ |c·Fᵢ − target|² + |c|²·(norm·‖q‖² + peak), over the rows from ≤ i < to,
//
// which covers a level in one direction, with a phase or without, the length of a vector field, a mean over a sector,
// an output power and the limits on the weights.
type term struct {
	from, to   int
	target     complex128
	size       float64
	norm, peak float64
	limit      float64
	kind       kind
	demand     demand
}

// levelRule says what sets the size of the common gain c.
type levelRule int

const (
	bySearch levelRule = iota
	byBeam             // the first beam is exact
	byPower            // the weights have unit power
)

// model is a design's demands on a finite set of directions, frequencies and beams.
type model struct {
	*wiring
	columns [][]complex128 // columns[n][i] is channel n's field in row i
	terms   []term
	beam    complex128 // where not 0, row 0 is the first beam, and the gain gives it this value's phase
	level   levelRule
	hasGoal bool
}

func (m *model) rows() int { return len(m.columns[0]) }

// addTerm appends a term over the rows from one to the last.
func (m *model) addTerm(t term, from int) {
	t.from, t.to = from, m.rows()
	m.terms = append(m.terms, t)
	m.hasGoal = m.hasGoal || t.kind.isGoal()
}

// copyRows appends some rows of another model.
func (m *model) copyRows(source *model, from, to int) {
	for n, column := range source.columns {
		m.columns[n] = append(m.columns[n], column[from:to]...)
	}
}

// copyTerm appends a term of another model, with its rows.
func (m *model) copyTerm(source *model, t term) {
	first := m.rows()
	m.copyRows(source, t.from, t.to)
	m.addTerm(t, first)
}

// reach returns how far an error of unit norm in the weights typically moves a term in one direction:
// the channels' root mean square field there, judged by a few of them. Any other term is always within reach.
func (m *model) reach(t *term) float64 {
	const components = 2
	if t.to == t.from || t.to-t.from > components || t.norm > 0 {
		return math.Inf(1)
	}
	sum, count := 0.0, 0.0
	for n := 0; n < len(m.columns); n += 1 + len(m.columns)/8 {
		for _, f := range m.columns[n][t.from:t.to] {
			sum += square(f) / m.members[n]
		}
		count++
	}
	return math.Sqrt(sum / count)
}

// isNear reports whether a change in a term's amplitude could make it count in a score.
func (t *term) isNear(amplitude, change float64, rated score) bool {
	if t.kind.holdsUp() {
		change = -change
	}
	if t.kind.isGoal() {
		return t.ratio(amplitude+change) >= rated.goal
	}
	return t.ratio(amplitude+change) >= 1
}

// state is a setting with its pattern.
type state struct {
	setting
	q, field []complex128 // before the gain
	power    float64      // ‖q‖², summed over the elements
}

// load computes the pattern of a setting, which it keeps, and sets the gain as far as the model's rules do.
func (m *model) load(s setting) *state {
	st := &state{setting: s, q: make([]complex128, len(m.columns)), field: make([]complex128, m.rows())}
	for n, column := range m.columns {
		st.q[n] = control(s.phase[n], s.loss[n])
		st.power += m.members[n] * square(st.q[n])
		cmplxs.AddScaled(st.field, st.q[n], column)
	}
	st.gain = m.gainFor(st, 0, 0, s.gain)
	return st
}

// vanished is an amplitude that stands for 0, where one is divided by.
const vanished = 1e-30

// gainFor returns the gain when the first beam's field and the power change by steps. It is the free one where no rule holds.
func (m *model) gainFor(s *state, beamStep complex128, powerStep float64, free complex128) complex128 {
	const inNull = 1e-24
	gain := free
	if m.beam != 0 {
		if f := s.field[0] + beamStep; square(f) > inNull {
			gain = m.beam * complex(real(f)/square(f), -imag(f)/square(f))
		}
	}
	switch {
	case m.level == byPower:
		return problem.Unit(gain) * complex(1/math.Sqrt(s.power+powerStep), 0)
	case m.level == bySearch && m.beam != 0:
		return problem.Unit(gain) * complex(problem.Abs(free), 0)
	}
	return gain
}

func square(z complex128) float64 { return real(z)*real(z) + imag(z)*imag(z) }

// sumOf returns a term's P.
func (s *state) sumOf(t *term) float64 {
	sum := square(s.gain) * (t.norm*s.power + t.peak)
	for _, f := range s.field[t.from:t.to] {
		sum += square(s.gain*f - t.target)
	}
	return sum
}

// powerOf returns a term's squared amplitude.
func (s *state) powerOf(t *term) float64 { return t.power(s.sumOf(t)) }

// power returns the squared amplitude that a P gives.
func (t *term) power(sum float64) float64 {
	if t.size == 0 {
		return sum
	}
	miss := math.Sqrt(sum) - t.size
	return miss * miss
}

// ratio returns an amplitude as a share of its limit, so that a limit holds up to 1.
func (t *term) ratio(amplitude float64) float64 {
	if t.kind.holdsUp() {
		return t.limit / max(amplitude, vanished)
	}
	return amplitude / t.limit
}

func (t *term) tighten(factor float64) {
	if t.kind.holdsUp() {
		factor = 1 / factor
	}
	t.limit /= factor
}

// score ranks weights: first by whether they hold the limits, and then by the goal. Both figures are amplitude ratios.
type score struct{ worst, goal float64 }

func (s score) beats(other score) bool {
	if max(s.worst, other.worst) > 1 || s.goal == other.goal {
		return s.worst < other.worst
	}
	return s.goal < other.goal
}

// note takes a term's ratio into the score.
func (s *score) note(k kind, ratio float64) {
	if k.isGoal() {
		s.goal = max(s.goal, ratio)
	} else {
		s.worst = max(s.worst, ratio)
	}
}

func (m *model) score(s *state) score {
	var total score
	for i := range m.terms {
		t := &m.terms[i]
		total.note(t.kind, t.ratio(math.Sqrt(s.powerOf(t))))
	}
	return total
}
