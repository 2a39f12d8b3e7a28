package peaks

import (
	"context"
	"math"

	"beamstudio/core/mask"
)

// Tuned is a peak at one frequency of a band.
type Tuned struct {
	Peak
	Ratio float64 // of that frequency to the design's
}

// Band follows peaks through frequency, from those that were found at some frequencies to the true maxima.
type Band struct {
	Domain    mask.Domain
	Low, High float64 // the range of the ratio
	Step      float64 // between the frequencies that were searched
	// Height fills dst with the function's values. It is also asked about points outside the region and the band.
	Height func(dst []float64, at []mask.Point, ratios []float64)
}

// place is a frequency and a place on a sheet, all in cells. A curve uses two of them, and a lone point one.
type place [3]float64

// tuner climbs in frequency and direction together, by Newton steps within a trust region and a box.
type tuner struct {
	at, low, high, move place
	size                int // how many coordinates it has
	trust, last         float64
	best                *Tuned
}

// offsets holds the difference stencils of each size: the centre, both ways along each axis, and both ways along each diagonal.
var offsets = func() (all [4][]place) {
	for size := range all {
		all[size] = []place{{}}
		for _, diagonal := range []bool{false, true} {
			for i := range size {
				for j := i; j < size; j++ {
					if (i != j) == diagonal {
						var ahead, behind place
						ahead[i], ahead[j] = fineArm, fineArm
						behind[i], behind[j] = -fineArm, -fineArm
						all[size] = append(all[size], ahead, behind)
					}
				}
			}
		}
	}
	return all
}()

func (b *Band) newTuner(from *Tuned) tuner {
	t := tuner{at: place{(from.Ratio - b.Low) / b.Step, from.x, from.y}, size: 1, trust: firstTrust, last: math.Inf(-1), best: from}
	t.high[0] = (b.High - b.Low) / b.Step
	if c := from.sheet; c != nil {
		t.high[1], t.high[2] = float64(c.columns-1), float64(c.rows-1)
		t.size = min(c.rows, 2) + 1
	}
	return t
}

// Climb moves each peak up to the nearest maximum over both the region and the band.
func (b *Band) Climb(ctx context.Context, r *mask.Region, found []Tuned) {
	active := make([]tuner, len(found))
	for i := range found {
		active[i] = b.newTuner(&found[i])
	}
	var points []mask.Point
	var ratios []float64
	for steps := 0; steps < 2*maxSteps && len(active) > 0 && ctx.Err() == nil; steps++ {
		points, ratios = points[:0], ratios[:0]
		for _, t := range active {
			for _, offset := range offsets[t.size] {
				at := t.best.At
				if t.size > 1 {
					at = t.best.sheet.at(t.at[1]+offset[1], t.at[2]+offset[2])
				}
				points = append(points, at)
				ratios = append(ratios, b.Low+(t.at[0]+offset[0])*b.Step)
			}
		}
		heights := make([]float64, len(points))
		b.Height(heights, points, ratios)
		going, first := active[:0], 0
		for _, t := range active {
			h := heights[first:][:len(offsets[t.size])]
			// A climb that leaves an area ends there: the border's own search has that peak.
			inside := t.size < 3 || r.Contains(b.Domain, points[first])
			if inside && h[0] > t.best.Height {
				t.best.At, t.best.Height = points[first], h[0]
				t.best.Ratio = min(max(ratios[first], b.Low), b.High)
			}
			first += len(h)
			if inside && t.step(h) {
				going = append(going, t)
			}
		}
		active = going
	}
}

// step takes one step from the heights on the stencil, and reports whether it can gain anything.
func (t *tuner) step(h []float64) bool {
	if h[0] < t.last {
		t.trust /= 2
		for i := range t.size {
			t.move[i] /= 2
			t.at[i] -= t.move[i]
		}
		return true
	}
	t.last = h[0]
	slope, bend := t.derivatives(h)
	length := math.Sqrt(slope[0]*slope[0] + slope[1]*slope[1] + slope[2]*slope[2])
	if !(length > 0) {
		return false
	}
	var move place
	for shift, fits := length/t.trust/256, false; !fits; shift *= 4 {
		var definite bool
		move, definite = solveShifted(bend, shift, slope)
		fits = definite && move[0]*move[0]+move[1]*move[1]+move[2]*move[2] <= t.trust*t.trust || math.IsInf(shift, 1)
	}
	// A step that meets a wall is shortened to it, and so keeps to a ridge.
	share, gain := 1.0, 0.0
	for i := range t.size {
		if room := min(max(t.at[i]+move[i], t.low[i]), t.high[i]) - t.at[i]; room != 0 && move[i] != 0 {
			share = min(share, room/move[i])
		}
	}
	for i := range t.size {
		t.move[i] = min(max(t.at[i]+share*move[i], t.low[i]), t.high[i]) - t.at[i]
		t.at[i] += t.move[i]
		gain += slope[i] * move[i]
	}
	return gain > leastGain/4*math.Abs(h[0])
}

// derivatives returns the gradient and minus the Hessian. A coordinate that presses on its wall is left out.
func (t *tuner) derivatives(h []float64) (slope place, bend [3]place) {
	const atWall = 1e-9
	diagonal := h[1+2*t.size:]
	for i := range t.size {
		slope[i] = (h[1+2*i] - h[2+2*i]) / (2 * fineArm)
		bend[i][i] = (2*h[0] - h[1+2*i] - h[2+2*i]) / (fineArm * fineArm)
	}
	for i := range t.size {
		for j := i + 1; j < t.size; j++ {
			bend[i][j] = ((2*h[0]-diagonal[0]-diagonal[1])/(fineArm*fineArm) - bend[i][i] - bend[j][j]) / 2
			bend[j][i] = bend[i][j]
			diagonal = diagonal[2:]
		}
	}
	for i := range t.size {
		if t.at[i] <= t.low[i]+atWall && slope[i] < 0 || t.at[i] >= t.high[i]-atWall && slope[i] > 0 {
			slope[i] = 0
			for j := range t.size {
				bend[i][j], bend[j][i] = 0, 0
			}
		}
	}
	return slope, bend
}

// solveShifted solves (a + shift·I)x = b by elimination, and reports whether that matrix is positive definite.
func solveShifted(a [3]place, shift float64, b place) (x place, definite bool) {
	for i := range a {
		a[i][i] += shift
	}
	for i := range a {
		if !(a[i][i] > 0) {
			return place{}, false
		}
		for j := i + 1; j < len(a); j++ {
			factor := a[j][i] / a[i][i]
			b[j] -= factor * b[i]
			for k := i; k < len(a); k++ {
				a[j][k] -= factor * a[i][k]
			}
		}
	}
	for i := len(a) - 1; i >= 0; i-- {
		for k := i + 1; k < len(a); k++ {
			b[i] -= a[i][k] * x[k]
		}
		x[i] = b[i] / a[i][i]
	}
	return x, true
}
