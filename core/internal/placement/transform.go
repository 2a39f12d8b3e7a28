package placement

import (
	"context"
	"math"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/internal/numeric/dense"
)

// transform computes the array factor on a sampling, and the gradient of a function of it.
//
// On the raster it is separable. With a = 2π·column·p and b = 2π·row·p, the four sums of x·cos a·cos b,
// x·cos a·sin b, x·sin a·cos b and x·sin a·sin b are one product of matrices, and give A at row ± column.
// Complex weights x′ + jx″ are two real layers, with |A(±k)| = |A′(k) ± jA″(k)|.
type transform struct {
	*sampling
	reference reference

	columnWaves, rowWaves, looseWaves dense.Sites
	// For each element, the cosines and then the sines of its phases.
	byColumn, byRow, byLoose  dense.Matrix
	weighted, sums, backwards dense.Matrix
	looseSums                 []float64

	layers    [][]float64 // the weights
	field     []complex128
	powers    []float64 // |A|², divided by the reference's
	unit      float64   // the reference's power
	projected []float64
}

// newTransform prepares for a number of elements.
func newTransform(s *sampling, r reference, count int) *transform {
	sites := func(waves []r2.Vec) dense.Sites {
		vectors := make([]r3.Vec, max(1, len(waves)))
		for i, k := range waves {
			vectors[i] = r3.Vec{X: k.X, Y: k.Y}
		}
		return dense.NewSites(vectors)
	}
	t := &transform{
		sampling: s, reference: r,
		columnWaves: sites(s.columns), rowWaves: sites(s.rows), looseWaves: sites(s.loose),
		field: make([]complex128, s.len()), powers: make([]float64, s.len()), projected: make([]float64, count),
	}
	t.byColumn.Reset(count, 2*t.columnWaves.Width())
	t.byRow.Reset(count, 2*t.rowWaves.Width())
	t.byLoose.Reset(count, 2*t.looseWaves.Width())
	t.weighted.Reset(t.byColumn.Cols, count)
	t.sums.Reset(t.byColumn.Cols, t.byRow.Cols)
	t.backwards.Reset(count, t.byRow.Cols)
	t.looseSums = make([]float64, t.byLoose.Cols)
	return t
}

// passWork returns the work of one pass through the transform, either way.
func (s *sampling) passWork(count int) work {
	const perProduct, perPhasor, perSample, perCall = 0.11, 0.55, 4, 600
	columns := float64(dense.Pad(len(s.columns)))
	rows := float64(dense.Pad(len(s.rows)))
	each := perProduct*columns*rows + perPhasor*(columns+rows+float64(len(s.loose)))
	return work(float64(count)*each + perSample*float64(s.len()) + perCall)
}

// evaluate sets the field and the powers, for elements in the frame's coordinates.
func (t *transform) evaluate(at []r3.Vec, layers [][]float64) {
	t.layers = layers
	t.columnWaves.Phasors(&t.byColumn, at)
	t.rowWaves.Phasors(&t.byRow, at)
	t.looseWaves.Phasors(&t.byLoose, at)
	clear(t.field)
	var power float64
	for layer, weights := range layers {
		t.addLayer(weights, layer == 1)
		power += dense.Dot(weights, weights)
	}
	t.field[normSample] = complex(math.Sqrt(power), 0)
	t.unit = 1
	if t.reference != absolute {
		t.unit = max(square(t.field[t.referenceSample()]), silent*silent)
	}
	scale := 1 / t.unit
	for i, a := range t.field {
		t.powers[i] = square(a) * scale
	}
}

func (t *transform) referenceSample() int32 {
	if t.reference == toNorm {
		return normSample
	}
	return beamSample
}

func square(z complex128) float64 { return real(z)*real(z) + imag(z)*imag(z) }

// addLayer adds the array factor of real weights to the field, or that of imaginary ones.
func (t *transform) addLayer(weights []float64, imaginary bool) {
	turn := complex(1, 0)
	if imaginary {
		turn = 1i
	}
	clear(t.looseSums)
	for n, weight := range weights {
		for i, phasor := range t.byColumn.Row(n) {
			t.weighted.Data[i*t.weighted.Stride+n] = weight * phasor
		}
		dense.AddScaled(t.looseSums, weight, t.byLoose.Row(n))
		t.field[beamSample] += turn * complex(weight, 0)
	}
	dense.Mul(context.Background(), &t.sums, &t.weighted, &t.byRow)

	sums, field := t.sums.Data, t.field[firstNode:]
	down, right := t.columnWaves.Width()*t.sums.Stride, t.rowWaves.Width()
	for i, n := range t.nodes {
		at, sign := int(n.column)*t.sums.Stride+int(n.row), float64(n.sign)
		a := complex(sums[at]-sign*sums[at+down+right], sums[at+right]+sign*sums[at+down])
		if imaginary {
			a *= complex(0, float64(n.side))
		}
		field[i] += a
	}
	field = field[len(t.nodes):]
	for i := range field {
		field[i] += turn * complex(t.looseSums[i], t.looseSums[t.looseWaves.Width()+i])
	}
}

// pull is a function's derivative by the logarithm of one sample's normalised amplitude.
type pull struct {
	sample int32
	slope  float64
}

// quantity is what a derivative is taken by.
type quantity int

const (
	byWeight quantity = iota
	byX
	byY
)

// project returns, for each element, the derivative of Σ slope·log|A| by its weight in one layer; or the
// derivative through that layer by a coordinate, for a unit weight. The result lasts until the next call.
func (t *transform) project(pulls []pull, layer int, by quantity) []float64 {
	sums := t.sums.Data
	clear(sums)
	clear(t.looseSums)
	down, right := t.columnWaves.Width()*t.sums.Stride, t.rowWaves.Width()
	var toAll, toOwn float64 // the parts through the beam and through the norm
	for _, p := range pulls {
		// d log|A| = Re(h*·dA), with h = A/|A|²; and element n adds Re(h*·exp(jθₙ)) = Re h·cos θₙ + Im h·sin θₙ.
		a := t.field[p.sample]
		size := p.slope / max(square(a), silent*silent)
		h := complex(size*real(a), size*imag(a))
		i := int(p.sample) - firstNode
		isNode := i >= 0 && i < len(t.nodes)
		if p.sample == normSample {
			toOwn += size
			continue
		}
		if layer == 1 {
			h *= -1i
			if isNode {
				h *= complex(float64(t.nodes[i].side), 0)
			}
		}
		if by != byWeight {
			k := t.waveVector(int(p.sample))
			rate := 2 * math.Pi * k.X
			if by == byY {
				rate = 2 * math.Pi * k.Y
			}
			h = complex(rate*imag(h), -rate*real(h))
		}
		switch {
		case isNode:
			n := t.nodes[i]
			at, sign := int(n.column)*t.sums.Stride+int(n.row), float64(n.sign)
			sums[at] += real(h)
			sums[at+right] += imag(h)
			sums[at+down] += sign * imag(h)
			sums[at+down+right] -= sign * real(h)
		case p.sample == beamSample:
			toAll += real(h)
		default:
			t.looseSums[i-len(t.nodes)] += real(h)
			t.looseSums[i-len(t.nodes)+t.looseWaves.Width()] += imag(h)
		}
	}
	dense.Mul(context.Background(), &t.backwards, &t.byColumn, &t.sums)
	dense.RowDots(t.projected, &t.backwards, &t.byRow)
	fromLoose := t.weighted.Data[:len(t.projected)] // which is free until the next evaluation
	t.byLoose.MulVec(fromLoose, t.looseSums)
	dense.AddScaled(t.projected, 1, fromLoose)
	if by == byWeight {
		for n, weight := range t.layers[layer] {
			t.projected[n] += toAll + toOwn*weight
		}
	}
	return t.projected
}
