package array

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"
)

// twoTables is an element that knows both of its components.
type twoTables struct {
	*Table
	polarisation Polarisation
	cross        *Table
}

func (e *twoTables) Polarisation() Polarisation { return e.polarisation }
func (e *twoTables) Orthogonal() Element        { return e.cross }

func TestStackAgreesWithEachTable(t *testing.T) {
	const count = 11
	random := rand.New(rand.NewPCG(3, 4))
	place := func() r3.Vec {
		return r3.Vec{X: random.NormFloat64(), Y: random.NormFloat64(), Z: random.NormFloat64() / 4}
	}
	table := func(step float64) *Table {
		centre, echo := place(), place()
		return tabulate(t, steps(0, 120, step), steps(0, 360, step), func(r r3.Vec) complex128 {
			return cmplx.Rect(1, 2*math.Pi*r3.Dot(r, centre)) + cmplx.Rect(0.2, 2*math.Pi*r3.Dot(r, echo))
		})
	}
	var positions []r3.Vec
	var weights []complex128
	var plain []Element
	for n := range count {
		positions = append(positions, place())
		weights = append(weights, complex(random.NormFloat64(), float64(n%3)))
		plain = append(plain, &twoTables{table(10), []Polarisation{LudwigX, LudwigY}[n%2], table(10)})
	}
	components := func(wanted Polarisation, turn, further Rotation) (elements []Element) {
		for _, e := range plain[1:] {
			elements = append(elements, Component(e, "", turn, wanted))
		}
		return append(elements, Component(plain[0], "", further, wanted))
	}
	turn := Rotation{Phi: 20, Theta: 30, Psi: 40}
	for name, c := range map[string]struct {
		elements []Element
		stacks   bool
	}{
		"tables":           {plain, true},
		"their own axes":   {components(LudwigY, Rotation{}, Rotation{}), true},
		"turned alike":     {components(RightHand, turn, turn), true},
		"one turned apart": {components(Theta, turn, Rotation{}), false},
		"another grid":     {append(plain[:count-1:count-1], table(12)), false},
		"a formula":        {append(plain[:count-1:count-1], Isotropic{}), false},
	} {
		whole := &Array{Positions: positions, Elements: c.elements}
		if (whole.stack() != nil) != c.stacks {
			t.Errorf("%s: the stack is %v", name, whole.stack())
		}
		for _, a := range []*Array{whole, whole.Orthogonal()} {
			field := a.Field(weights)
			patterns := make([]complex128, count)
			sum := make([]complex128, 1)
			for range 100 {
				r, wave := r3.Unit(place()), place()
				a.Patterns(patterns, r)
				field.AtWaves(sum, []r3.Vec{r}, []r3.Vec{wave})
				covered, off := true, 0.0
				for n, e := range a.Elements {
					covered = covered && e.Covers(r)
					off += cmplx.Abs(patterns[n] - e.Field(r))
					sum[0] -= weights[n] * e.Field(r) * cmplx.Rect(1, 2*math.Pi*r3.Dot(wave, positions[n]))
				}
				if off+cmplx.Abs(sum[0]) > 1e-11 || a.Covers(r) != covered {
					t.Fatalf("%s: toward %v the patterns are off by %g, and their sum by %g", name, r, off, sum[0])
				}
			}
		}
	}
}
