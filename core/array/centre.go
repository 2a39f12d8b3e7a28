package array

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/spatial/r3"
)

// Direction returns the unit vector at θ from z and φ from x toward y, both in degrees.
func Direction(theta, phi float64) r3.Vec {
	sinTheta, cosTheta := math.Sincos(theta * math.Pi / 180)
	sinPhi, cosPhi := math.Sincos(phi * math.Pi / 180)
	return r3.Vec{X: sinTheta * cosPhi, Y: sinTheta * sinPhi, Z: cosTheta}
}

// grid is a table's samples with their directions, φ fastest.
type grid struct {
	values     []complex128
	directions []r3.Vec
	columns    int
}

// neighbours calls visit with the indices of each pair of samples that lie side by side.
func (g grid) neighbours(visit func(a, b int)) {
	for k := range g.values {
		if k%g.columns > 0 {
			visit(k-1, k)
		}
		if k >= g.columns {
			visit(k-g.columns, k)
		}
	}
}

func (g grid) roughness() (sum float64) {
	g.neighbours(func(a, b int) { sum += abs2(g.values[b] - g.values[a]) })
	return sum
}

// unwind finds the pattern's phase centre c, and returns the samples without the factor exp(j 2π r·c).
// A solver's origin may lie wavelengths from its antenna; the phase then winds too fast to interpolate.
func (g grid) unwind() (values []complex128, centre r3.Vec) {
	rough := g.roughness()
	for range 4 { // steps that wrapped past half a turn bias the first fits
		trial, shift := g, g.fitCentre()
		trial.values = g.without(shift)
		if now := trial.roughness(); now < 0.8*rough {
			g, rough, centre = trial, now, r3.Add(centre, shift)
		} else {
			break
		}
	}
	return g.values, centre
}

// without returns the samples divided by exp(j 2π r·centre).
func (g grid) without(centre r3.Vec) []complex128 {
	values := make([]complex128, len(g.values))
	for k, v := range g.values {
		values[k] = v * cmplx.Rect(1, -2*math.Pi*r3.Dot(g.directions[k], centre))
	}
	return values
}

// fitCentre fits 2π c·Δr to the steps of phase between neighbours, by least squares weighted with their power.
func (g grid) fitCentre() r3.Vec {
	normal, moment := make([]float64, 9), make([]float64, 3)
	g.neighbours(func(a, b int) {
		turn := g.values[b] * cmplx.Conj(g.values[a])
		d := r3.Sub(g.directions[b], g.directions[a])
		weight := cmplx.Abs(turn)
		cycles := cmplx.Phase(turn) / (2 * math.Pi)
		step := [3]float64{d.X, d.Y, d.Z}
		for i := range step {
			moment[i] += weight * cycles * step[i]
			for j := range step {
				normal[3*i+j] += weight * step[i] * step[j]
			}
		}
	})
	ridge := 1e-6 * (normal[0] + normal[4] + normal[8]) // a cut says nothing of the direction across it
	if ridge == 0 {
		return r3.Vec{}
	}
	for i := range 3 {
		normal[4*i] += ridge
	}
	var c mat.VecDense
	if c.SolveVec(mat.NewDense(3, 3, normal), mat.NewVecDense(3, moment)) != nil {
		return r3.Vec{}
	}
	return r3.Vec{X: c.AtVec(0), Y: c.AtVec(1), Z: c.AtVec(2)}
}
