package shaped

import (
	"cmp"
	"context"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/dsp/fourier"
)

// spectralFactor returns weights w with |Σ wₙzⁿ|² = Σ rₖzᵏ on the unit circle, given r₀, r₁, ….
//
// The roots of the right side come in pairs z and 1/z̄, and either of each pair will do.
// The choice is made for a low dynamic range.
func spectralFactor(ctx context.Context, r []complex128) []complex128 {
	n, degree := len(r), len(r)-1
	for degree > 0 && cmplx.Abs(r[degree]) < 1e-15*real(r[0]) {
		degree--
	}
	polynomial := make([]complex128, 2*degree+1)
	for k, v := range r[:degree+1] {
		polynomial[degree+k], polynomial[degree-k] = v, cmplx.Conj(v)
	}
	chosen := pairUp(roots(ctx, polynomial))

	// The product of the factors is taken on the circle, where it does not cancel.
	circle, logs := make([]complex128, n), make([]complex128, n)
	for m := range circle {
		circle[m], logs[m] = cmplx.Rect(1, 2*math.Pi*float64(m)/float64(n)), 0
		product := complex(1, 0)
		for k, root := range chosen {
			product *= circle[m] - root
			if k%16 == 15 || k == len(chosen)-1 {
				logs[m], product = logs[m]+cmplx.Log(product), 1
			}
		}
	}
	top := real(slices.MaxFunc(logs, func(a, b complex128) int { return cmp.Compare(real(a), real(b)) }))
	values := make([]complex128, n)
	for m, l := range logs {
		values[m] = cmplx.Exp(l - complex(top, 0))
	}
	weights := fourier.NewCmplxFFT(n).Coefficients(nil, values)
	cmplxs.ScaleReal(math.Sqrt(real(r[0]))/cmplxs.Norm(weights, 2), weights)
	return flatten(ctx, weights, chosen)
}

func square(z complex128) float64 { return real(z)*real(z) + imag(z)*imag(z) }

func reciprocal(z complex128) complex128 {
	s := 1 / square(z)
	return complex(real(z)*s, -imag(z)*s)
}

// roots returns the roots of a polynomial, lowest power first, by the Aberth-Ehrlich iteration.
func roots(ctx context.Context, c []complex128) []complex128 {
	degree := len(c) - 1
	z, settled := make([]complex128, degree), make([]bool, degree)
	for k := range z { // two rings, since the roots lie on or near the circle in pairs
		z[k] = cmplx.Rect(1+float64(2*(k%2)-1)/float64(degree), 2*math.Pi*(float64(k)+0.4)/float64(degree))
	}
	for sweep := 0; sweep < 200 && slices.Contains(settled, false) && ctx.Err() == nil; sweep++ {
		for k := range z {
			if settled[k] {
				continue
			}
			slope, noise := logDerivative(c, z[k])
			for j, other := range z {
				if j != k {
					slope -= reciprocal(z[k] - other)
				}
			}
			step := reciprocal(slope)
			settled[k] = noise || !(square(step) > 1e-26*square(z[k]))
			if !cmplx.IsNaN(step) && !cmplx.IsInf(step) {
				z[k] -= step
			}
		}
	}
	return z
}

// logDerivative returns p′/p, and whether p is lost in rounding error. Outside the circle it sums in 1/z.
func logDerivative(c []complex128, z complex128) (slope complex128, noise bool) {
	degree, outside, x := len(c)-1, square(z) > 1, z
	if outside {
		x = reciprocal(z)
	}
	var p, dp complex128
	size, radius := 0.0, math.Sqrt(square(x))
	for k := range c {
		coefficient := c[degree-k]
		if outside {
			coefficient = c[k]
		}
		p, dp, size = p*x+coefficient, dp*x+p, size*radius+math.Abs(real(coefficient))+math.Abs(imag(coefficient))
	}
	slope = dp * reciprocal(p)
	if outside {
		slope = x * (complex(float64(degree), 0) - x*slope)
	}
	return slope, square(p) <= 1e-31*size*size
}

// pairUp returns one root, not outside the circle, for each pair. Where the polynomial dips just under
// zero, two roots stand side by side on the circle; they become one at their middle.
func pairUp(all []complex128) (chosen []complex128) {
	type pair struct {
		i, j     int
		distance float64
	}
	inner := make([]complex128, len(all))
	for i, z := range all {
		inner[i] = z
		if square(z) > 1 {
			inner[i] = cmplx.Conj(reciprocal(z))
		}
	}
	for len(inner) > 1 {
		nearest := make([]pair, len(inner))
		for i := range inner {
			nearest[i] = pair{i, i, math.Inf(1)}
			for j := range inner {
				if d := square(inner[i] - inner[j]); j != i && !(d >= nearest[i].distance) {
					nearest[i] = pair{i, j, d}
				}
			}
		}
		slices.SortStableFunc(nearest, func(a, b pair) int { return cmp.Compare(a.distance, b.distance) })
		used, left := make([]bool, len(inner)), []complex128(nil)
		for _, p := range nearest {
			if !used[p.i] && !used[p.j] {
				used[p.i] = true
				used[p.j] = true
				chosen = append(chosen, (inner[p.i]+inner[p.j])/2)
			}
		}
		for i, z := range inner {
			if !used[i] {
				left = append(left, z)
			}
		}
		inner = left
	}
	return chosen
}

// flatten reflects roots in the circle, one or two at a time, while that lowers max|w| / min|w|.
// Each reflection multiplies by an all-pass factor, which leaves the power pattern alone.
func flatten(ctx context.Context, weights, inner []complex128) []complex128 {
	inner = slices.DeleteFunc(slices.Clone(inner), func(z complex128) bool { return square(z) > 1-0.02/float64(len(weights)) })
	outside := make([]bool, len(inner))
	spread := func(w []complex128) float64 {
		least, most := math.Inf(1), 0.0
		for _, v := range w {
			least, most = min(least, square(v)), max(most, square(v))
		}
		return most / least
	}
	one := make([]complex128, len(weights))
	two := make([]complex128, len(weights))
	best := spread(weights)
	for sweep, gained := 0, true; gained && sweep < 8 && ctx.Err() == nil; sweep++ {
		gained = false
		for i := range inner {
			for j := i; j < len(inner) && (j == i || len(inner) <= 32); j++ {
				trial := reflect(one, weights, inner[i], outside[i])
				if j > i {
					trial = reflect(two, one, inner[j], outside[j])
				}
				if now := spread(trial); now < 0.99*best {
					copy(weights, trial)
					best, gained, outside[i], outside[j] = now, true, !outside[i], !outside[j]
				}
			}
		}
	}
	return weights
}

// reflect trades the factor z − a of a polynomial for 1 − āz or, with back set, the other way.
// It divides from the end at which errors shrink, for |a| < 1.
func reflect(dst, w []complex128, a complex128, back bool) []complex128 {
	last, conjugate := len(w)-1, cmplx.Conj(a)
	at := func(k int) int { return last - k }
	if back {
		at, a, conjugate = func(k int) int { return k }, conjugate, a
	}
	var quotient complex128
	for k := range w {
		next := w[at(k)] + a*quotient
		if k == last {
			next = 0
		}
		dst[at(k)], quotient = quotient-conjugate*next, next
	}
	return dst
}
