package dense

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"
)

// This file defines the kernels, in pure Go. Widths are multiples of 8.

// tileGo adds alpha·A·B to the 8 × width block c, where A(i, k) = a[i·aRow + k·aStep] and B(k, j) = b[k·bStep + j].
func tileGo(width, depth int, alpha float64, a []float64, aRow, aStep int, b []float64, bStep int, c []float64, cRow int) {
	for i := 0; i < tileRows; i += 2 {
		for j := 0; j < width; j += 4 {
			var s0, s1, s2, s3, t0, t1, t2, t3 float64
			for k, ia, ib := 0, i*aRow, j; k < depth; k, ia, ib = k+1, ia+aStep, ib+bStep {
				p, q, row := a[ia], a[ia+aRow], b[ib:ib+4:ib+4]
				s0 += p * row[0]
				s1 += p * row[1]
				s2 += p * row[2]
				s3 += p * row[3]
				t0 += q * row[0]
				t1 += q * row[1]
				t2 += q * row[2]
				t3 += q * row[3]
			}
			s, t := c[i*cRow+j:][:4], c[(i+1)*cRow+j:][:4]
			s[0], s[1], s[2], s[3] = s[0]+alpha*s0, s[1]+alpha*s1, s[2]+alpha*s2, s[3]+alpha*s3
			t[0], t[1], t[2], t[3] = t[0]+alpha*t0, t[1]+alpha*t1, t[2]+alpha*t2, t[3]+alpha*t3
		}
	}
}

// substituteGo overwrites eight rows c of a panel with U⁻ᵀ·c, for the 8 × 8 upper triangle u of a panel
// and the reciprocals of its diagonal.
func substituteGo(u, inverse, c []float64) {
	for i := range tileRows {
		row := c[i*panel:][:panel]
		for k := range i {
			for j, solved := range c[k*panel:][:panel] {
				row[j] -= u[k*panel+i] * solved
			}
		}
		for j := range row {
			row[j] *= inverse[i]
		}
	}
}

// dotsGo adds alpha times the product of row i of a and row i of b to y[i].
func dotsGo(width int, alpha float64, a []float64, aRow int, b []float64, bRow int, y []float64) {
	for i := range y {
		y[i] += alpha * dotGo(a[i*aRow:][:width], b[i*bRow:][:width])
	}
}

// combineGo adds Σ z[i] · (row i of a) to y.
func combineGo(a []float64, aRow int, z, y []float64) {
	for i, factor := range z {
		for j, v := range a[i*aRow:][:len(y)] {
			y[j] += factor * v
		}
	}
}

// mixGo sets row i of dst to own[i] · (row i of a) + next[i] · (row i+1 of a).
func mixGo(width int, a []float64, aRow int, own, next, dst []float64, dstRow int) {
	for i, p := range own {
		q := next[i]
		row := a[i*aRow:][:width]
		below := a[(i+1)*aRow:][:width]
		out := dst[i*dstRow:][:width]
		for j := range out {
			out[j] = p*row[j] + q*below[j]
		}
	}
}

// phasorsGo sets entry (i, j) of cos and sin to those of 2π·directions[i]·(x[j], y[j], z[j]).
func phasorsGo(directions []r3.Vec, x, y, z, cos, sin []float64, dstRow int) {
	for i, r := range directions {
		for j := range x {
			t := r.X*x[j] + r.Y*y[j] + r.Z*z[j]
			sin[i*dstRow+j], cos[i*dstRow+j] = math.Sincos(2 * math.Pi * (t - math.RoundToEven(t)))
		}
	}
}

func dotGo(a, b []float64) float64 {
	var s0, s1, s2, s3 float64
	b = b[:len(a)]
	for len(a) >= 4 && len(b) >= 4 {
		s0 += a[0] * b[0]
		s1 += a[1] * b[1]
		s2 += a[2] * b[2]
		s3 += a[3] * b[3]
		a, b = a[4:], b[4:]
	}
	for i, v := range a {
		s0 += v * b[i]
	}
	return (s0 + s1) + (s2 + s3)
}
