package study

import (
	"math"
	"math/cmplx"
	"strings"
	"testing"

	"beamstudio/core/design"
	"beamstudio/core/mask"
)

// difference turns a design into one for the steepest slope through a null.
func difference(d *design.Design, at mask.Point, gap float64) *design.Design {
	d.Goal.Kind = design.Slope
	d.Mask.Beams = nil
	d.Mask.Nulls = []mask.Null{{At: at}}
	lobes := mask.Shape{Kind: mask.OffAxis, To: gap}
	d.Mask.Regions = []mask.Region{{Shape: lobes, Upper: mask.Flat(0)}, {Shape: lobes, Outside: true, Upper: mask.Flat(-25)}}
	return d
}

// The published figures come from Bayliss's polynomials, which fit his own iteration to about two decimals.
func TestBaylissModelHasThePublishedZeros(t *testing.T) {
	model := fitBayliss(-30)
	for i, want := range []float64{1.6413, 2.0708, 2.6275, 3.4314, 4.3276} {
		near(t, "A, or a zero", model[i], want, 0.005)
	}
}

func TestBaylissSidelobesStandAtTheirLevel(t *testing.T) {
	const count, aim = 200, 0.2
	for _, level := range []float64{-15, -20, -30, -45, -70} {
		r := must(Taper{Kind: Bayliss, SidelobeDB: level}.Measure(t.Context(), difference(line(count, 0), mask.Point{X: arcsine(aim)}, 6)))
		size := func(u float64) float64 {
			var sum complex128
			for n, w := range r.Weights {
				sum += w * cmplx.Rect(1, math.Pi*float64(n)*u)
			}
			return cmplx.Abs(sum)
		}
		var tops []float64
		for u, step := aim, 1e-4; u < aim+0.3; u += step {
			if f := size(u); f > size(u-step) && f > size(u+step) {
				tops = append(tops, f)
			}
		}
		near(t, "the null", size(aim)/tops[0], 0, 1e-9)
		for _, top := range tops[1:] {
			if db := mask.DB(top / tops[0]); db > level+0.1 {
				t.Errorf("a sidelobe of the taper for %g dB stands at %.2f dB", level, db)
			}
		}
		near(t, "the first sidelobe", mask.DB(tops[1]/tops[0]), level-0.5, 0.6)
	}
}

func TestBaylissLiesAlongTheGoalsCoordinate(t *testing.T) {
	d := difference(plane(8, 6, 0.5, 0.5), mask.Point{}, 40)
	d.Goal.Along = design.V
	w := must(Taper{Kind: Bayliss, SidelobeDB: -25}.Measure(t.Context(), d)).Weights
	near(t, "a weight over its image in x", real(w[1]/w[6]), 1, 1e-9)
	near(t, "a weight over its image in y", real(w[1]/w[41]), -1, 1e-9)
	if _, err := (Taper{Kind: Bayliss, SidelobeDB: -25}).Measure(t.Context(), line(8, 20)); err == nil || !strings.Contains(err.Error(), "null") {
		t.Errorf("without a null the error is %v", err)
	}
}
