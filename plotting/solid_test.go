package plotting

import (
	"fmt"
	"image"
	"math"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/mask"
)

func steeredSolid(t testing.TB, side int, toward mask.Point) Solid {
	t.Helper()
	m := mask.Mask{Domain: mask.UV, Beams: []mask.Beam{{At: toward}}}
	return NewSolid(Pattern{Mask: m, Trace: steered(lattice(t, side, side), m.Domain.Direction(toward))})
}

// isYellow holds for the top of the scale in any light.
func isYellow(picture *image.RGBA, at r2.Vec) bool {
	c := picture.RGBAAt(int(at.X), int(at.Y))
	return float64(c.R) > 0.8*float64(c.G) && int(c.G) > int(c.B)+50
}

func TestTheSolidsBeamPointsWhereItIsSteered(t *testing.T) {
	beam := mask.Point{X: 0.5, Y: -0.3}
	s, r := steeredSolid(t, 10, beam), mask.UV.Direction(beam)
	// From above, from −y and from +x, the picture's axes are two of the array's.
	for view, tip := range map[View]r2.Vec{{-90, 90}: xy(r.X, r.Y), {-90, 0}: xy(r.X, r.Z), {0, 0}: xy(r.Y, r.Z)} {
		s.View = view
		picture, f := Render(s, Style{}, 1)
		if !isYellow(picture, f.Place(r2.Scale(0.96, tip))) {
			t.Errorf("from %v the beam's tip is not at %v", view, tip)
		}
		if isYellow(picture, f.Place(xy(-0.96*tip.X, 0.96*tip.Y))) || isYellow(picture, f.Place(r2.Scale(1.15, tip))) {
			t.Errorf("from %v the beam is mirrored, or too long", view)
		}
	}
}

func TestNearerLobesHideFartherOnes(t *testing.T) {
	s := steeredSolid(t, 10, mask.Point{X: 0.5})
	for view, inFront := range map[View]bool{{0, 60}: true, {180, -60}: false} {
		s.View = view // along the beam, which covers the origin or is covered by the lobes round its foot
		picture, f := Render(s, Style{}, 1)
		if isYellow(picture, f.Place(xy(0.02, 0.02))) != inFront {
			t.Errorf("from %v the beam's tip should show: %v", view, inFront)
		}
	}
}

func TestANarrowBeamKeepsItsHeight(t *testing.T) {
	s := steeredSolid(t, 64, mask.Point{X: 0.4337, Y: 0.2113})
	if peak := rangeOf(s.mesh.levels).High; math.Abs(peak) > 1e-9 {
		t.Errorf("the surface reaches %g dB", peak)
	}
}

func TestTheSurfaceFollowsADrag(t *testing.T) {
	before := DefaultView().camera(false)
	after := DefaultView().Turned(xy(10, 10)).camera(false)
	nearest := before.toward
	if r3.Dot(nearest, after.right) <= 0 || r3.Dot(nearest, after.up) >= 0 {
		t.Error("a drag down and to the right does not take the nearest point with it")
	}
}

// BenchmarkTurnSolid is one frame of a drag, in a view of 900 by 600 points.
func BenchmarkTurnSolid(b *testing.B) {
	for _, side := range []int{8, 64} {
		s := steeredSolid(b, side, mask.Point{X: 0.4, Y: 0.2})
		for _, scale := range []float64{1, 2} {
			b.Run(fmt.Sprintf("%dx%[1]d/scale%g", side, scale), func(b *testing.B) {
				for b.Loop() {
					s.View = s.View.Turned(xy(7, 0))
					Render(s, Style{Width: 900, Height: 600}, scale)
				}
				b.ReportMetric(float64(b.N)/b.Elapsed().Seconds(), "frames/s")
			})
		}
	}
}

// BenchmarkSampleSolid is what an edit of the weights costs before the next frame.
func BenchmarkSampleSolid(b *testing.B) {
	for _, side := range []int{8, 64} {
		p := steeredSolid(b, side, mask.Point{X: 0.4, Y: 0.2}).pattern.Pattern
		b.Run(fmt.Sprintf("%dx%[1]d", side), func(b *testing.B) {
			for b.Loop() {
				NewSolid(p)
			}
		})
	}
}
