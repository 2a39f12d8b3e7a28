package beamformer

import (
	"math"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/array"
	"beamstudio/core/pattern"
)

// kind says what is asked of a term's amplitude.
type kind int

const (
	ceiling kind = iota // at most its limit
	floor               // at least its limit
	pushed              // over its limit, as small as can be: the goal
	exact               // zero; its limit is only its scale
)

// demand names one side of one region. The terms that belong to no region have the zero demand.
type demand struct {
	region int
	side   pattern.Side
}

// term is one thing that is asked of the weights. Its squared amplitude is
//
//	Σ |c·Fᵢ − target|² + |c|²·(norm·‖q‖² + peak), over the rows from ≤ i < to,
//
// which covers a level in one direction, a mean over a sector, an output power and the limits on the weights.
type term struct {
	from, to   int
	target     float64
	norm, peak float64
	limit      float64
	kind       kind
	demand     demand
}

// model is a design's demands on a finite set of directions.
type model struct {
	array   *array.Array
	columns [][]complex128 // columns[n][i] is element n's field in row i
	terms   []term
	beam    complex128 // where not 0, the value that the gain gives row 0
	hasGoal bool
}

// addRow appends a direction whose field is multiplied by scale.
func (m *model) addRow(direction r3.Vec, scale float64) {
	steering := make([]complex128, len(m.columns))
	m.array.Steering(steering, direction)
	for n, s := range steering {
		m.columns[n] = append(m.columns[n], s*complex(scale, 0))
	}
}

func (m *model) rows() int { return len(m.columns[0]) }

// add appends a term over some directions, each with its field multiplied by scale.
func (m *model) add(t term, scale float64, directions ...r3.Vec) {
	t.from = m.rows()
	for _, direction := range directions {
		m.addRow(direction, scale)
	}
	t.to = m.rows()
	m.terms = append(m.terms, t)
	m.hasGoal = m.hasGoal || t.kind == pushed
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
	t.from, t.to = first, m.rows()
	m.terms = append(m.terms, t)
}

// reach returns how far an error of unit norm in the weights typically moves a term in one direction:
// the elements' root mean square field there, judged by a few of them. Any other term is always within reach.
func (m *model) reach(t *term) float64 {
	if t.to-t.from != 1 {
		return math.Inf(1)
	}
	sum, count := 0.0, 0.0
	for n := 0; n < len(m.columns); n += 1 + len(m.columns)/8 {
		sum += square(m.columns[n][t.from])
		count++
	}
	return math.Sqrt(sum / count)
}

// isNear reports whether a change in a term's amplitude could make it count in a score.
func (t *term) isNear(amplitude, change float64, rated score) bool {
	switch t.kind {
	case floor:
		return t.ratio(amplitude-change) >= 1
	case pushed:
		return t.ratio(amplitude+change) >= rated.goal
	default:
		return t.ratio(amplitude+change) >= 1
	}
}

// state is a setting with its pattern.
type state struct {
	setting
	q, field []complex128 // before the gain
	power    float64      // ‖q‖²
}

// load computes the pattern of a setting, which it keeps, and sets the gain that a beam asks for.
func (m *model) load(s setting) *state {
	st := &state{setting: s, q: make([]complex128, len(m.columns)), field: make([]complex128, m.rows())}
	for n, column := range m.columns {
		if s.driven(n) {
			st.q[n] = control(s.phase[n], s.loss[n])
			st.power += square(st.q[n])
			cmplxs.AddScaled(st.field, st.q[n], column)
		}
	}
	st.gain = m.gainFor(st.field, 0, s.gain)
	return st
}

// gainFor returns the gain that holds the beam when its field changes by a step, and without a beam the free one.
func (m *model) gainFor(field []complex128, step, free complex128) complex128 {
	if m.beam == 0 || square(field[0]+step) < 1e-24 {
		return free
	}
	f := field[0] + step
	return m.beam * complex(real(f)/square(f), -imag(f)/square(f))
}

func square(z complex128) float64 { return real(z)*real(z) + imag(z)*imag(z) }

// powerOf returns a term's squared amplitude.
func (s *state) powerOf(t *term) float64 {
	power := square(s.gain) * (t.norm*s.power + t.peak)
	for _, f := range s.field[t.from:t.to] {
		power += square(s.gain*f - complex(t.target, 0))
	}
	return power
}

// ratio returns an amplitude as a share of its limit, so that a limit holds up to 1.
func (t *term) ratio(amplitude float64) float64 {
	if t.kind == floor {
		return t.limit / max(amplitude, 1e-30)
	}
	return amplitude / t.limit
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
	if k == pushed {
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
