package array

import (
	"fmt"
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/internal/numeric/cmatrix"
)

// DipoleCoupling returns the Coupling of thin half-wave dipoles along the unit vector axis, by the induced-EMF method.
// Each is driven through sourceOhm, and the weights are the generators' voltages, scaled so that a dipole
// on its own would carry its weight as its current: C = (Z₁₁ + R)(Z + R·I)⁻¹.
func DipoleCoupling(positions []r3.Vec, axis r3.Vec, sourceOhm float64) ([]complex128, error) {
	const thickness = 1e-3 // wavelengths
	n := len(positions)
	self := mutualImpedance(0, 0) + complex(sourceOhm, 0)
	z := cmatrix.Identity(n)
	for i, p := range positions {
		for j, q := range positions[:i] {
			offset := r3.Sub(p, q)
			along := math.Abs(r3.Dot(offset, axis))
			across := r3.Norm(r3.Cross(offset, axis))
			if across < thickness && along < 0.5-1e-9 {
				return nil, fmt.Errorf("dipoles %d and %d overlap", j+1, i+1)
			}
			z[i*n+j] = mutualImpedance(across, along) / self
			z[j*n+i] = z[i*n+j]
		}
	}
	return cmatrix.Inverse(z, n)
}

// mutualImpedance returns Z₂₁, in ohms, of parallel half-wave dipoles whose centres are so many wavelengths apart.
//
// One dipole's axial field is −j30 Σ exp(−jkR)/R over its two tips, and Z₂₁ is minus its integral against the
// other's current cos kz. With s measured along the axis from a tip, ∫ exp(−jk(R ± s))/R ds = ∓E₁(jk(R ± s)).
func mutualImpedance(across, along float64) complex128 {
	const k = 2 * math.Pi
	across = max(across, 1e-9) // the terms diverge on the axis, but their sum does not
	integral := func(s float64) complex128 {
		path := math.Hypot(across, s) + math.Abs(s)
		if s < 0 {
			path = across * across / path // R + s, without the cancellation
		}
		return expIntegral(k * path)
	}
	var sum complex128
	for _, tip := range []float64{-0.25, 0.25} {
		from, to := along-0.25-tip, along+0.25-tip
		turn := cmplx.Rect(1, k*(tip-along))
		sum += turn*(integral(-to)-integral(-from)) - cmplx.Conj(turn)*(integral(to)-integral(from))
	}
	return 15i * sum
}

// expIntegral returns E₁(jx) = −Ci x + j(Si x − π/2), for x > 0.
func expIntegral(x float64) complex128 {
	const euler = 0.5772156649015329
	z := complex(0, x)
	if x < 6 {
		sum, power := complex(-euler-math.Log(x), -math.Pi/2), complex(1, 0)
		for n := 1.0; n < 45; n++ {
			power *= complex(0, -x/n)
			sum -= power * complex(1/n, 0)
		}
		return sum
	}
	var tail complex128 // of the continued fraction 1/(z + 1 − 1²/(z + 3 − 2²/(z + 5 − …)))
	for n := math.Ceil(4 + 180/x); n > 0; n-- {
		tail = complex(n*n, 0) / (z + complex(2*n+1, 0) - tail)
	}
	return cmplx.Exp(-z) / (z + 1 - tail)
}

// ScatteringCoupling returns the Coupling of n ports with the row-major scattering matrix s, for weights that are
// the incident waves. Elements that radiate by their ports' currents, as dipoles do, have C = I − S;
// those that radiate by their voltages, as slots and patches do, have C = I + S.
func ScatteringCoupling(s []complex128, n int, byVoltage bool) []complex128 {
	c := cmatrix.Identity(n)
	for i, reflected := range s {
		if byVoltage {
			c[i] += reflected
		} else {
			c[i] -= reflected
		}
	}
	return c
}
