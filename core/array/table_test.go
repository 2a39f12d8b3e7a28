package array

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"
)

func steps(from, to, step float64) (angles []float64) {
	for a := from; a <= to; a += step {
		angles = append(angles, a)
	}
	return angles
}

func tabulate(t *testing.T, theta, phi []float64, f func(r3.Vec) complex128) *Table {
	t.Helper()
	var values []complex128
	for _, a := range theta {
		for _, b := range phi {
			values = append(values, f(Direction(a, b)))
		}
	}
	table, err := NewTable(theta, phi, values)
	if err != nil {
		t.Fatal(err)
	}
	return table
}

// rippled is an element with a scatterer a wavelength away.
func rippled(r r3.Vec) complex128 { return complex(1+r.Z/2, 0) + cmplx.Rect(0.2, 2*math.Pi*r.X) }

func TestTableFollowsItsFormula(t *testing.T) {
	displaced := func(r r3.Vec) complex128 { return rippled(r) * cmplx.Rect(1, 2*math.Pi*(3.3*r.X-0.8*r.Y)) }
	for _, c := range []struct {
		name       string
		theta, phi []float64
		f          func(r3.Vec) complex128
		within     float64
	}{
		{"5° steps", steps(0, 180, 5), steps(0, 360, 5), rippled, 1e-3},
		{"1° steps, open at the seam", steps(0, 180, 1), steps(-180, 179, 1), rippled, 1e-6},
		{"uneven steps", append(steps(0, 60, 1), steps(64, 180, 4)...), steps(0, 356, 4), rippled, 1e-3},
		{"a phase that turns 120° a step", steps(0, 180, 6), steps(0, 360, 6), displaced, 1e-3},
	} {
		table := tabulate(t, c.theta, c.phi, c.f)
		random := rand.New(rand.NewPCG(1, 2))
		worst := 0.0
		for range 5000 {
			r := Direction(180*random.Float64(), 360*random.Float64())
			worst = max(worst, cmplx.Abs(table.Field(r)-c.f(r)))
		}
		if worst > c.within || table.Extent() < 0.9 || table.Extent() > 9 {
			t.Errorf("%s: the worst error is %.2g, and the extent %.2g", c.name, worst, table.Extent())
		}
	}
}

func TestTableCoverage(t *testing.T) {
	for _, c := range []struct {
		theta, phi      []float64
		inside, outside [][2]float64
	}{
		{steps(0, 90, 5), steps(0, 360, 5), [][2]float64{{90, 357}, {0, 0}}, [][2]float64{{90.01, 0}}},
		{steps(-60, 80, 5), []float64{0}, [][2]float64{{59, 180}, {79, 0}, {0, 33}}, [][2]float64{{61, 180}, {30, 1}}},
		{[]float64{90}, steps(0, 180, 2), [][2]float64{{90, 0}, {90, 180}, {90, 71}}, [][2]float64{{90, -1}, {89, 70}}},
		{[]float64{90}, steps(0, 358, 2), [][2]float64{{90, 359}}, [][2]float64{{0, 0}}},
		{steps(-180, 180, 5), []float64{0, 90}, [][2]float64{{33, 270}, {178, 180}}, [][2]float64{{30, 45}}},
	} {
		table := tabulate(t, c.theta, c.phi, rippled)
		for _, at := range c.inside {
			if r := Direction(at[0], at[1]); !table.Covers(r) || cmplx.Abs(table.Field(r)-rippled(r)) > 1e-3 {
				t.Errorf("%s: %v gives %v, want %v", table.Coverage(), at, table.Field(r), rippled(r))
			}
		}
		for _, at := range c.outside {
			if r := Direction(at[0], at[1]); table.Covers(r) || table.Field(r) != 0 {
				t.Errorf("%s reaches %v", table.Coverage(), at)
			}
		}
	}
}

func TestTableRefusesBadGrids(t *testing.T) {
	for _, theta := range [][]float64{{0}, {5, 5}, {9, 5}, {0, 400}, {0, math.NaN()}} {
		if _, err := NewTable(theta, []float64{0}, []complex128{1, 1}); err == nil {
			t.Errorf("%v was accepted", theta)
		}
	}
}
