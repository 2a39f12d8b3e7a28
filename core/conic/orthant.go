package conic

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// orthant is the linear rows. W is the diagonal √(s/z).
type orthant struct {
	inverse    []float64 // W⁻¹
	reciprocal []float64 // 1/λ
}

func (c *orthant) degree() int                        { return len(c.inverse) }
func (c *orthant) outside(u []float64) float64        { return -floats.Min(u) }
func (c *orthant) addIdentity(u []float64, t float64) { floats.AddConst(t, u) }
func (c *orthant) unscale(dst, u []float64)           { c.scale(dst, u) }

func (c *orthant) rescale(lambda, s, z []float64) bool {
	lambda, z = lambda[:len(s)], z[:len(s)]
	inverse, reciprocal := c.inverse[:len(s)], c.reciprocal[:len(s)]
	for i, si := range s {
		if !(si > 0 && z[i] > 0) {
			return false
		}
		root := math.Sqrt(si * z[i])
		r := 1 / root
		lambda[i], reciprocal[i], inverse[i] = root, r, z[i]*r
	}
	return true
}

func (c *orthant) scale(dst, u []float64) {
	dst, u = dst[:len(c.inverse)], u[:len(c.inverse)]
	for i, w := range c.inverse {
		dst[i] = w * u[i]
	}
}

func (c *orthant) aim(dst, lambda, ds, dz []float64, target float64) {
	n := len(c.reciprocal)
	dst = dst[:n]
	lambda = lambda[:n]
	ds = ds[:n]
	dz = dz[:n]
	for i, r := range c.reciprocal {
		dst[i] = (target-ds[i]*dz[i])*r - lambda[i]
	}
}

func (c *orthant) blocking(_, d []float64) float64 {
	d = d[:len(c.reciprocal)]
	least := 0.0
	for i, r := range c.reciprocal {
		if v := d[i] * r; v < least {
			least = v
		}
	}
	return math.Abs(least) // not −0, which would make the step −∞
}
