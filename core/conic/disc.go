package conic

import "math"

// disc is a second-order cone of three entries. It bounds one complex number, and is by far the commonest cone,
// so this file has the methods of secondOrder written out for it.
type disc [3]float64

func discAt(v []float64, k int) *disc { return (*disc)(v[3*k : 3*k+3]) }

func (u *disc) tailDot(v *disc) float64 { return u[1]*v[1] + u[2]*v[2] }

func (c *secondOrder) rescaleDiscs(lambdas, ss, zs []float64) bool {
	// Each pass is short, so that the roots and quotients of several discs are under way at once.
	sSizes, zSizes := c.inverse[:c.discs], c.bend[:c.discs]
	for k := range sSizes {
		s, z := discAt(ss, k), discAt(zs, k)
		sSquare, zSquare := s[0]*s[0]-s.tailDot(s), z[0]*z[0]-z.tailDot(z)
		if !(s[0] > 0 && z[0] > 0 && sSquare > 0 && zSquare > 0) {
			return false
		}
		sSizes[k], zSizes[k] = math.Sqrt(sSquare), math.Sqrt(zSquare)
	}
	for k, sSize := range sSizes {
		s, z, zSize := discAt(ss, k), discAt(zs, k), zSizes[k]
		size, perProduct := math.Sqrt(sSize*zSize), 1/(sSize*zSize)
		toS, toZ := zSize*perProduct, sSize*perProduct
		s0, s1, s2 := s[0]*toS, s[1]*toS, s[2]*toS
		z0, z1, z2 := z[0]*toZ, z[1]*toZ, z[2]*toZ
		gamma := math.Sqrt((1 + s0*z0 + s1*z1 + s2*z2) / 2)
		half, blend := 0.5/gamma, size/(s0+z0+2*gamma)
		v, lambda := discAt(c.axis, k), discAt(lambdas, k)
		v[0], v[1], v[2] = (s0+z0)*half, (z1-s1)*half, (z2-s2)*half
		lambda[0] = gamma * size
		lambda[1] = ((gamma+z0)*s1 + (gamma+s0)*z1) * blend
		lambda[2] = ((gamma+z0)*s2 + (gamma+s0)*z2) * blend
		c.inverse[k], c.bend[k], c.size[k] = size*toS, 2*gamma*blend/size, size
	}
	return true
}

func (c *secondOrder) scaleDiscs(dsts, us []float64) {
	bends := c.bend[:c.discs]
	for k, inverse := range c.inverse[:c.discs] {
		dst, u, v := discAt(dsts, k), discAt(us, k), discAt(c.axis, k)
		dot := u.tailDot(v)
		along := u[0] + dot*bends[k]
		dst[0], dst[1], dst[2] = inverse*(v[0]*u[0]+dot), inverse*(u[1]+along*v[1]), inverse*(u[2]+along*v[2])
	}
}

func (c *secondOrder) aimDiscs(dsts, lambdas, dss, dzs []float64, target float64) {
	for k, size := range c.size[:c.discs] {
		dst, lambda := discAt(dsts, k), discAt(lambdas, k)
		ds, dz := discAt(dss, k), discAt(dzs, k)
		d0 := target - ds[0]*dz[0] - ds.tailDot(dz)
		d1, d2 := -ds[0]*dz[1]-dz[0]*ds[1], -ds[0]*dz[2]-dz[0]*ds[2]
		q0, reciprocal := (lambda[0]*d0-lambda[1]*d1-lambda[2]*d2)/(size*size), 1/lambda[0]
		dst[0] = q0 - lambda[0]
		dst[1] = (d1-q0*lambda[1])*reciprocal - lambda[1]
		dst[2] = (d2-q0*lambda[2])*reciprocal - lambda[2]
	}
}

func (c *secondOrder) blockingDiscs(lambdas, ds []float64) (most float64) {
	for k, size := range c.size[:c.discs] {
		lambda, d := discAt(lambdas, k), discAt(ds, k)
		most = atLeastRoot(most, size*size, lambda[0]*d[0]-lambda.tailDot(d), d[0]*d[0]-d.tailDot(d))
	}
	return most
}
