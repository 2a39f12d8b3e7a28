package gauge

import (
	"math"
	"math/rand/v2"
	"testing"

	"beamstudio/core/format/designfile"
	"beamstudio/core/internal/compile"
	"beamstudio/core/internal/peaks"
	"beamstudio/core/mask"
)

func TestAGridHasTheHeightsOfItsPoints(t *testing.T) {
	const (
		lattice = `array = { kind = "planar", columns = 12, rows = 9, spacing = [0.5, 0.6] }`
		random  = `array = { kind = "random", count = 30, size = [4, 3] }`
		band    = "\nfrequency_hz = 1e9\nband = { from_hz = 0.9e9, to_hz = 1.2e9 }\nscan.at = [[-0.3, 0.2]]\n"
		regions = `
			goal.kind = "norm"
			[mask]
			domain = "uv"
			beam = [{ at = [0.3, 0.1] }]
			region = [{ circle = [0.3, 0.1, 0.3], outside = true, upper_db = -20, eta = 0.01 }]`
	)
	rng := rand.New(rand.NewPCG(1, 1))
	for name, text := range map[string]string{
		"lattice":        lattice + "\nelement = { kind = \"cosine\", exponent = 1.5 }" + regions,
		"random":         random + regions,
		"phase shifters": random + band + regions,
		"delays":         lattice + band + `feed.delays = "element"` + regions,
		"subarrays":      lattice + band + "feed.subarray = [3, 3]\nfeed.delays = \"subarray\"" + regions,
		"one uncertain":  lattice + "\nuncertainty = { elements = [5], phase_deg = 10 }" + regions,
		"total field": lattice + `
			element = { kind = "dipole", axis = "y" }
			goal.kind = "norm"
			[mask]
			domain = "uv"
			polarisation = "x"
			beam = [{ at = [0, 0] }]
			region = [{ circle = [0, 0, 0.3], outside = true, upper_db = -20, component = "total" }]`,
	} {
		d, _, err := designfile.Parse([]byte("format = 1\n"+text), name, "")
		if err != nil {
			t.Fatal(name, err)
		}
		p, err := compile.Problem(d)
		if err != nil {
			t.Fatal(name, err)
		}
		weights := make([]complex128, p.Array.Len())
		for n := range weights {
			weights[n] = complex(rng.NormFloat64(), rng.NormFloat64())
		}
		for _, view := range New(t.Context(), p, weights).views {
			v := view()
			if miss := gridMiss(v.search(&v.condition.Regions[0], Upper, Look{Expected: 1}, v.condition.High)); !(miss < 1e-10) {
				t.Errorf("%s, condition %d: the grid is off by %g", name, v.index, miss)
			}
		}
	}
}

// gridMiss returns the largest relative difference between a search's grid and its plain heights.
func gridMiss(search *peaks.Search) (miss float64) {
	us, vs := []float64{-0.9, -0.31, 0, 0.2, 0.77}, []float64{-0.4, 0.05, 0.6}
	var points []mask.Point
	var cells []peaks.Cell
	for row := range int32(3) {
		for column := range int32(5) {
			points = append(points, mask.Point{X: us[column], Y: vs[row]})
			cells = append(cells, peaks.Cell{Column: column, Row: row})
		}
	}
	got, want := make([]float64, len(points)), make([]float64, len(points))
	height, release := search.Grid(us).Rows(vs)
	defer release()
	height(got, points, cells)
	search.Height(want, points)
	for i := range got {
		miss = max(miss, math.Abs(got[i]/want[i]-1))
	}
	return miss
}
