package conic

import (
	"math"

	"beamstudio/core/internal/numeric/dense"
)

// secondOrder is the second-order cones. With J = diag(1, −1, −1, …), each W⁻¹ is a multiple
// of the hyperbolic rotation [v₀ v₁ᵀ; v₁ I + v₁v₁ᵀ/(1 + v₀)], where vᵀJv = 1.
type secondOrder struct {
	starts  []int     // of each cone, and the end of the last
	axis    []float64 // v
	inverse []float64 // the multiple
	bend    []float64 // 1/(1 + v₀)
	size    []float64 // √(λᵀJλ)
	discs   int       // how many of the first cones have three entries; see disc.go
}

func newSecondOrder(sizes []int, room []float64) secondOrder {
	starts := make([]int, len(sizes)+1)
	for k, size := range sizes {
		starts[k+1] = starts[k] + size
	}
	each := func() []float64 { return make([]float64, len(sizes)) }
	discs := 0
	for discs < len(sizes) && sizes[discs] == len(disc{}) {
		discs++
	}
	return secondOrder{starts, room[:starts[len(sizes)]], each(), each(), each(), discs}
}

func (c *secondOrder) degree() int { return len(c.inverse) }

// tailDot returns u₁ᵀv₁.
func tailDot(u, v []float64) float64 {
	return dense.Dot(u[1:], v[1:])
}

func (c *secondOrder) outside(all []float64) float64 {
	t := math.Inf(-1)
	for k := range c.inverse {
		u := all[c.starts[k]:c.starts[k+1]]
		t = max(t, math.Sqrt(tailDot(u, u))-u[0])
	}
	return t
}

func (c *secondOrder) addIdentity(u []float64, t float64) {
	for k := range c.inverse {
		u[c.starts[k]] += t
	}
}

func (c *secondOrder) rescale(lambdas, ss, zs []float64) bool {
	if !c.rescaleDiscs(lambdas, ss, zs) {
		return false
	}
	for k := c.discs; k < len(c.size); k++ {
		from, to := c.starts[k], c.starts[k+1]
		lambda := lambdas[from:to]
		s := ss[from:to]
		z := zs[from:to]
		v := c.axis[from:to]
		sSize := math.Sqrt(s[0]*s[0] - tailDot(s, s))
		zSize := math.Sqrt(z[0]*z[0] - tailDot(z, z))
		if !(s[0] > 0 && z[0] > 0 && sSize > 0 && zSize > 0) {
			return false
		}
		size := math.Sqrt(sSize * zSize)
		perProduct := 1 / (sSize * zSize)
		toS, toZ := zSize*perProduct, sSize*perProduct
		s0, z0 := s[0]*toS, z[0]*toZ
		gamma := math.Sqrt((1 + (s[0]*z[0]+tailDot(s, z))*perProduct) / 2)
		half, blend := 0.5/gamma, size/(s0+z0+2*gamma)
		v[0], lambda[0] = (s0+z0)*half, gamma*size
		for i := 1; i < len(s); i++ {
			si, zi := s[i]*toS, z[i]*toZ
			v[i], lambda[i] = (zi-si)*half, ((gamma+z0)*si+(gamma+s0)*zi)*blend
		}
		c.inverse[k], c.bend[k], c.size[k] = size*toS, 1/(1+v[0]), size
	}
	return true
}

func (c *secondOrder) unscale(dst, u []float64) { c.scale(dst, u) }

func (c *secondOrder) scale(dsts, us []float64) {
	c.scaleDiscs(dsts, us)
	for k := c.discs; k < len(c.size); k++ {
		from, to, inverse := c.starts[k], c.starts[k+1], c.inverse[k]
		dst, u, v := dsts[from:to], us[from:to], c.axis[from:to]
		dot := tailDot(u, v)
		along := u[0] + dot*c.bend[k]
		dst[0] = inverse * (v[0]*u[0] + dot)
		for i := 1; i < len(u); i++ {
			dst[i] = inverse * (u[i] + along*v[i])
		}
	}
}

func (c *secondOrder) aim(dsts, lambdas, dss, dzs []float64, target float64) {
	c.aimDiscs(dsts, lambdas, dss, dzs, target)
	for k := c.discs; k < len(c.size); k++ {
		from, to, size := c.starts[k], c.starts[k+1], c.size[k]
		dst := dsts[from:to]
		lambda := lambdas[from:to]
		ds := dss[from:to]
		dz := dzs[from:to]
		// Divide d = target·e − ds∘dz by λ, and then take λ away.
		d0 := target - ds[0]*dz[0] - tailDot(ds, dz)
		cross := -ds[0]*tailDot(lambda, dz) - dz[0]*tailDot(lambda, ds)
		q0, reciprocal := (lambda[0]*d0-cross)/(size*size), 1/lambda[0]
		for i := 1; i < len(dst); i++ {
			dst[i] = (-ds[0]*dz[i]-dz[0]*ds[i]-q0*lambda[i])*reciprocal - lambda[i]
		}
		dst[0] = q0 - lambda[0]
	}
}

func (c *secondOrder) blocking(lambdas, ds []float64) float64 {
	most := c.blockingDiscs(lambdas, ds)
	for k := c.discs; k < len(c.size); k++ {
		from, to := c.starts[k], c.starts[k+1]
		lambda, d := lambdas[from:to], ds[from:to]
		most = atLeastRoot(most, c.size[k]*c.size[k], lambda[0]*d[0]-tailDot(lambda, d), d[0]*d[0]-tailDot(d, d))
	}
	return most
}

// atLeastRoot returns the greatest of t and the roots of (tλ + d)ᵀJ(tλ + d) = a·t² + 2b·t + c.
func atLeastRoot(t, a, b, c float64) float64 {
	if t*a+b < 0 || (t*a+2*b)*t+c < 0 {
		return max(t, (math.Sqrt(max(0, b*b-a*c))-b)/a)
	}
	return t
}
