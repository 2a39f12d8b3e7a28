package array

import (
	"slices"
	"sync"

	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/internal/numeric/dense"
)

// leastStacked is the fewest tables that are worth interpolating together: the width of the kernels.
const leastStacked = 8

// stack evaluates all the elements of an array at once, where each is a table on one grid, or the same component
// of such a table's field. A direction is then located once, and each weight of its stencil scales a whole row.
type stack struct {
	elements []Element // which it was made for
	grid     *Table
	// banks holds each element's table and, for components, the table of its orthogonal polarisation.
	banks []func() *bank
	// For components: the polarisation of the first bank, the one that is wanted, and the axes of all.
	held, wanted Polarisation
	axes         Axes
}

// bank is tables on one grid, with a row for each sample: their real parts, and then their imaginary parts.
type bank struct {
	tables  []*Table
	samples *dense.Matrix
	centres dense.Sites
	centred bool // whether any table has a phase centre of its own
}

// stackCache is kept by the first table of an array, so that the arrays that are built from it share their banks.
type stackCache struct {
	mutex  sync.Mutex
	stacks [4]*stack // the latest first; one that has no banks says that its elements do not stack
	bank   *bank
}

func tableOf(e Element) *Table {
	if c, ok := e.(component); ok {
		e = c.Element
	}
	if table, ok := e.(interface{ table() *Table }); ok {
		return table.table()
	}
	return nil
}

// stack returns the array's stack, or nil if its elements make none.
func (a *Array) stack() *stack {
	if len(a.Elements) < leastStacked || len(a.Elements) != a.Len() {
		return nil
	}
	first := tableOf(a.Elements[0])
	if first == nil {
		return nil
	}
	cache := first.stacked
	cache.mutex.Lock()
	defer cache.mutex.Unlock()
	i := slices.IndexFunc(cache.stacks[:], func(s *stack) bool {
		return s != nil && &s.elements[0] == &a.Elements[0] && len(s.elements) == len(a.Elements)
	})
	if i < 0 {
		copy(cache.stacks[1:], cache.stacks[:])
		cache.stacks[0], i = newStack(a.Elements), 0
	}
	if cache.stacks[i].banks == nil {
		return nil
	}
	return cache.stacks[i]
}

func newStack(elements []Element) *stack {
	s := &stack{elements: elements, grid: tableOf(elements[0])}
	if first, ok := elements[0].(component); ok {
		polarised, ok := first.Element.(Polarised)
		if !ok {
			return s
		}
		s.held = polarised.Polarisation()
		s.wanted = first.wanted
		s.axes = first.Axes
	}
	if slices.ContainsFunc(elements, func(e Element) bool { return !s.fits(e) }) {
		return s
	}
	s.banks = []func() *bank{sync.OnceValue(func() *bank { return s.bankOf(s.held) })}
	if s.held != "" {
		s.banks = append(s.banks, sync.OnceValue(func() *bank { return s.bankOf(s.held.Orthogonal()) }))
	}
	return s
}

func (s *stack) fits(e Element) bool {
	c, isComponent := e.(component)
	if table := tableOf(e); table == nil || table.grid != s.grid.grid || isComponent != (s.held != "") {
		return false
	}
	if !isComponent {
		return true
	}
	polarised, ok := c.Element.(Polarised)
	if !ok || c.wanted != s.wanted || c.Axes != s.axes {
		return false
	}
	other := tableOf(polarised.Orthogonal())
	inPair := polarised.Polarisation() == s.held || polarised.Polarisation() == s.held.Orthogonal()
	return inPair && other != nil && other.grid == s.grid.grid
}

// bankOf returns the bank of the elements' tables in one polarisation.
func (s *stack) bankOf(p Polarisation) *bank {
	tables := make([]*Table, len(s.elements))
	for n, e := range s.elements {
		if c, ok := e.(component); ok {
			e = c.Element
			if polarised, ok := e.(Polarised); ok && polarised.Polarisation() != p {
				e = polarised.Orthogonal()
			}
		}
		tables[n] = tableOf(e)
	}
	cache := tables[0].stacked
	cache.mutex.Lock()
	defer cache.mutex.Unlock()
	if cache.bank == nil || !slices.Equal(cache.bank.tables, tables) {
		cache.bank = newBank(tables)
	}
	return cache.bank
}

func newBank(tables []*Table) *bank {
	width := dense.Pad(len(tables))
	b := &bank{tables: tables, samples: dense.NewMatrix(len(tables[0].values), 2*width)}
	for k := range tables[0].values {
		row := b.samples.Row(k)
		for n, t := range tables {
			row[n], row[width+n] = real(t.values[k]), imag(t.values[k])
		}
	}
	centres := make([]r3.Vec, len(tables))
	for n, t := range tables {
		centres[n] = t.centre
		b.centred = b.centred || t.centre != r3.Vec{}
	}
	b.centres = dense.NewSites(centres)
	return b
}

// scratch returns the room that patterns needs, to be released: a row of values, and one of phasors.
func (s *stack) scratch() (values, phasors *dense.Matrix) {
	columns := 2 * dense.Pad(len(s.elements))
	return dense.Borrow(1, columns), dense.Borrow(1, columns)
}

// patterns fills dst with each element's pattern in direction r.
func (s *stack) patterns(dst []complex128, r r3.Vec, values, phasors *dense.Matrix) {
	dst = dst[:len(s.elements)]
	clear(dst)
	shares := [2]complex128{1}
	if s.held != "" {
		wanted := s.wanted.unit(r)
		r = s.axes.inward(r)
		for i, p := range []Polarisation{s.held, s.held.Orthogonal()} {
			unit := p.unit(r)
			shares[i] = vector{s.axes.outward(unit.re), s.axes.outward(unit.im)}.along(wanted)
		}
	}
	var at lookup
	if !at.find(s.grid, r) {
		return
	}
	for i, bank := range s.banks {
		const silent = 1e-15 // the rounding error of a right angle
		if abs2(shares[i]) > silent*silent {
			bank().add(dst, shares[i], &at, values, phasors)
		}
	}
}

// add adds a share of each table's value, in the direction of a lookup, to dst.
func (b *bank) add(dst []complex128, share complex128, at *lookup, values, phasors *dense.Matrix) {
	sum := values.Row(0)
	clear(sum)
	for i, row := range at.rows.sample[:at.rows.size] {
		for j, column := range at.columns.sample[:at.columns.size] {
			dense.AddScaled(sum, at.rows.weight[i]*at.columns.weight[j], b.samples.Row(row*b.tables[0].phi.given+column))
		}
	}
	re, im := sum[:len(dst)], sum[len(sum)/2:][:len(dst)]
	if !b.centred {
		for n := range dst {
			dst[n] += share * complex(re[n], im[n])
		}
		return
	}
	b.centres.Phasors(phasors, []r3.Vec{at.unit})
	turns := phasors.Row(0)
	cos, sin := turns[:len(dst)], turns[len(turns)/2:][:len(dst)]
	for n := range dst {
		dst[n] += share * complex(re[n], im[n]) * complex(cos[n], sin[n])
	}
}

// stackedSum is the pattern of one set of weights on a stack.
type stackedSum struct {
	*stack
	sites   dense.Sites
	weights []complex128
}

// at fills dst with Σ wₙ fₙ(r) exp(+j 2π k·pₙ), for each direction r and its wave vector k.
func (s *stackedSum) at(dst []complex128, directions, waves []r3.Vec) {
	values, phasors := s.scratch()
	defer values.Release()
	defer phasors.Release()
	patterns := make([]complex128, len(s.weights))
	for i, r := range directions {
		s.patterns(patterns, r, values, phasors)
		s.sites.Phasors(phasors, waves[i:i+1])
		turns := phasors.Row(0)
		cos, sin := turns[:len(patterns)], turns[len(turns)/2:][:len(patterns)]
		var sum complex128
		for n, w := range s.weights {
			sum += w * patterns[n] * complex(cos[n], sin[n])
		}
		dst[i] = sum
	}
}
