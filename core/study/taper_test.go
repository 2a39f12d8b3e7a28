package study

import (
	"math"
	"math/cmplx"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/design"
	"beamstudio/core/mask"
)

func TestChebyshevWeightsOfFourElementsHaveTheirClosedForm(t *testing.T) {
	// T₃(x₀ cos ψ/2) = x₀³ cos(3ψ/2) + 3(x₀³ − x₀) cos(ψ/2).
	x0 := math.Cosh(math.Acosh(10) / 3)
	w := chebyshevWeights(4, -20)
	near(t, "inner over outer", w[1]/w[0], 3*(1-1/(x0*x0)), 1e-12)
	near(t, "the asymmetry", w[3]/w[0], 1, 1e-12)
}

func TestChebyshevSidelobesStandAtTheirLevel(t *testing.T) {
	for _, count := range []int{7, 32, 101} {
		d := line(count, 20)
		d.Mask.Beams[0] = mask.Beam{At: mask.Point{X: 10}, GainDB: 3}
		r := must(Taper{Kind: Chebyshev, SidelobeDB: -35}.Measure(t.Context(), d))
		near(t, "the sidelobe level", *r.Figures.SidelobeDB, -35, 0.01)
		near(t, "the peak's angle", r.Figures.Peak.X, 10, 0.01)
		near(t, "the peak's level", r.Figures.PeakDB, 3, 1e-4)
	}
}

func TestUniformTaperHasTheSincSidelobe(t *testing.T) {
	r := must(Taper{Kind: Uniform}.Measure(t.Context(), line(200, 5)))
	near(t, "the sidelobe level", *r.Figures.SidelobeDB, -13.26, 0.01)
	near(t, "the efficiency", r.Figures.TaperEfficiency, 1, 1e-9)
}

func TestTaylorPatternVanishesAtItsZeros(t *testing.T) {
	const count, nBar, level = 64, 5, -30
	r := must(Taper{Taylor, level, nBar}.Measure(t.Context(), line(count, 5)))
	a := math.Acosh(mask.Amplitude(-level)) / math.Pi
	for n := 1.0; n < 10; n++ {
		zero := n
		if n < nBar {
			zero = nBar * math.Hypot(a, n-0.5) / math.Hypot(a, nBar-0.5)
		}
		var f [1]complex128
		r.Array.Field(r.Weights).At(f[:], []r3.Vec{{X: zero / (count * 0.5)}})
		near(t, "the field at a zero", cmplx.Abs(f[0]), 0, 1e-4)
	}
	near(t, "the first sidelobe", *r.Figures.SidelobeDB, level-0.25, 0.25)
}

func TestTaperIsSeparableOnALattice(t *testing.T) {
	d := plane(8, 5, 0.5, 0.6)
	d.Array.Off = []int{40}
	r := must(Taper{Kind: Chebyshev, SidelobeDB: -25}.Measure(t.Context(), d))
	across, up := chebyshevWeights(8, -25), chebyshevWeights(5, -25)
	for n, w := range r.Weights[:39] {
		near(t, "a weight over the corner's", real(w/r.Weights[0]), across[n%8]*up[n/8]/(across[0]*up[0]), 1e-9)
	}
	if r.Weights[39] != 0 {
		t.Error("an element that is switched off is driven")
	}
}

func TestTaperRefusesWhatItCannotDo(t *testing.T) {
	uneven := line(0, 20)
	uneven.Array = design.Array{Kind: design.Positions, Positions: []r3.Vec{{}, {X: 0.5}, {X: 1.2}, {X: 2.5}}}
	for want, taper := range map[string]Taper{
		"evenly spaced": {Kind: Chebyshev, SidelobeDB: -30}, "sidelobe level": {Kind: Taylor}, "no taper": {Kind: "hann"}, "n-bar": {Taylor, -30, -1},
	} {
		if _, err := taper.Measure(t.Context(), uneven); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v gives %v, want an error about %q", taper, err, want)
		}
	}
}

func TestTaperGoesThroughTheFeed(t *testing.T) {
	d := line(12, 40)
	d.Mask.Beams[0].At.X = 10
	d.Feed = design.Feed{Subarray: [2]int{2}, PhaseShifters: design.PerSubarray}
	r := must(Taper{Kind: Chebyshev, SidelobeDB: -25}.Measure(t.Context(), d))
	own := chebyshevWeights(12, -25)
	if !r.Status.Met() {
		t.Fatal(r.Explanation)
	}
	near(t, "the difference within a subarray", cmplx.Abs(r.Weights[2]-r.Weights[3]), 0, 1e-12)
	near(t, "the step to the next", cmplx.Phase(r.Weights[2]/r.Weights[0]), -2*math.Pi*sine(10), 1e-9)
	near(t, "their ratio", cmplx.Abs(r.Weights[2]/r.Weights[0]), (own[2]+own[3])/(own[0]+own[1]), 1e-9)
}

func TestTaperDrivesBothPortsOfASlantedElementInPhase(t *testing.T) {
	d := line(4, 40)
	d.Array.Dual, d.Array.SlantDeg = true, 45
	d.Element.Polarisation, d.Mask.Polarisation = "x", "x"
	near(t, "the gain", must(Taper{Kind: Uniform}.Measure(t.Context(), d)).Figures.GainDBi, 10*math.Log10(4), 1e-6)
}
