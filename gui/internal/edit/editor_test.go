package edit

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"

	"beamstudio/core/design"
	"beamstudio/core/mask"
	"beamstudio/internal/sizing"
	"beamstudio/plotting"
)

// hand makes gestures on a picture of a design, at places that are given as data.
type hand struct {
	Settings
	t      *testing.T
	design *design.Design
	polar  bool
	free   bool
}

func newHand(t *testing.T, domain mask.Domain) *hand {
	d := Blank()
	SetDomain(d, domain)
	SetNotation(&d.Mask, "")
	return &hand{Settings: DefaultSettings(), t: t, design: d}
}

func xy(x, y float64) r2.Vec { return r2.Vec{X: x, Y: y} }

func (h *hand) editor() Editor {
	pattern := plotting.Pattern{Mask: h.design.Mask}
	figure := plotting.Default(pattern)
	if h.polar {
		figure = plotting.Polar{Pattern: pattern}
	}
	_, frame := plotting.Render(figure, plotting.Style{}, 0.1)
	return Editor{Settings: h.Settings, Pattern: pattern, Frame: frame, Polar: h.polar}
}

func (h *hand) play(e Editor, g Gesture, path []r2.Vec) {
	before := h.design
	for _, at := range path {
		h.design = before.Clone()
		g.Apply(h.design, Pointer{At: e.Frame.Place(at), Free: h.free})
	}
}

func (h *hand) drag(tool Tool, path ...r2.Vec) {
	h.t.Helper()
	h.Tool = tool
	e := h.editor()
	g, ok := e.Press(Pointer{At: e.Frame.Place(path[0]), Free: h.free})
	if !ok {
		h.t.Fatalf("nothing to drag at %v", path[0])
	}
	h.play(e, g, path)
}

func (h *hand) doubleClick(at r2.Vec) {
	h.t.Helper()
	e := h.editor()
	g, ok := e.ToggleCorner(Pointer{At: e.Frame.Place(at)})
	if !ok {
		h.t.Fatalf("no line at %v", at)
	}
	h.play(e, g, []r2.Vec{at})
}

func (h *hand) region(index int) mask.Region { return h.design.Mask.Regions[index] }

func (h *hand) wantSpan(index int, from, to float64, upper mask.Level) {
	h.t.Helper()
	if r := h.region(index); r.Shape.From != from || r.Shape.To != to || !slices.Equal(r.Upper, upper) {
		h.t.Errorf("region %d is %v…%v under %v, want %v…%v under %v", index+1, r.Shape.From, r.Shape.To, r.Upper, from, to, upper)
	}
}

func corners(pairs ...float64) (level mask.Level) {
	for pair := range slices.Chunk(pairs, 2) {
		level = append(level, mask.Corner{Angle: pair[0], DB: pair[1]})
	}
	return level
}

func TestCeilingIsDrawnAndDragged(t *testing.T) {
	for _, polar := range []bool{false, true} {
		h := newHand(t, mask.Broadside)
		h.polar = polar
		h.drag(Ceiling, xy(60.2, -24.8), xy(40, -30), xy(20.3, -28))
		h.wantSpan(0, 20, 60, mask.Flat(-25))
		h.drag(Select, xy(40, -25), xy(44, -30.2))
		h.wantSpan(0, 20, 60, mask.Flat(-30))
		h.drag(Select, xy(60, -30), xy(70.1, -20))
		h.wantSpan(0, 20, 70, mask.Flat(-30))
		h.drag(Select, xy(40, -15), xy(35, -12))
		h.wantSpan(0, 15, 65, mask.Flat(-27))
	}
}

func TestShiftTurnsSnappingOff(t *testing.T) {
	h := newHand(t, mask.Broadside)
	h.free = true
	h.drag(Ceiling, xy(20.37, -24.81), xy(60.22, -20))
	h.wantSpan(0, 20.37, 60.22, mask.Flat(-24.81))
}

func TestCornersMakeASlopeAndGoAgain(t *testing.T) {
	h := newHand(t, mask.Broadside)
	h.drag(Ceiling, xy(20, -25), xy(60, -25))
	h.doubleClick(xy(40, -25))
	h.drag(Select, xy(40, -25), xy(45, -35))
	h.wantSpan(0, 20, 60, corners(20, -25, 45, -35, 60, -25))
	h.drag(Select, xy(60, -25), xy(70, -40))
	h.doubleClick(xy(45, -35))
	h.wantSpan(0, 20, 70, corners(20, -25, 70, -40))
}

func TestAShakySketchBecomesAFewCorners(t *testing.T) {
	h := newHand(t, mask.Broadside)
	h.Freehand = true
	var path []r2.Vec
	for angle := 10.0; angle <= 70; angle += 0.5 {
		path = append(path, xy(angle, -20-min(angle-10, 30)/2+0.2*math.Sin(7*(angle-10))))
	}
	h.drag(Ceiling, path...)
	h.wantSpan(0, 10, 70, corners(10, -20, 40, -35, 70, -35))
}

func TestSpanCrossesTheSeamOfThePolarPlot(t *testing.T) {
	h := newHand(t, mask.Azimuth)
	h.polar = true
	h.drag(Ceiling, xy(330, -20), xy(350, -20), xy(20, -20))
	h.wantSpan(0, 330, 20, mask.Flat(-20))
	h.drag(Select, xy(330, -20), xy(355, -20), xy(5, -20))
	h.wantSpan(0, 5, 20, mask.Flat(-20))
}

func TestMirrorKeepsATwinInStep(t *testing.T) {
	h := newHand(t, mask.Broadside)
	h.design.Mask.Beams[0].At.X, h.Mirror = 10, true
	h.drag(Ceiling, xy(20, -25), xy(90, -25))
	h.wantSpan(1, -90, 0, mask.Flat(-25))
	h.drag(Select, xy(20, -25), xy(25, -25))
	h.wantSpan(1, -90, -5, mask.Flat(-25))
}

func TestABeamTakesItsOwnRegionAlong(t *testing.T) {
	h := newHand(t, mask.Broadside)
	h.Outside = true
	h.drag(Ceiling, xy(-10, -25), xy(10, -25))
	h.Outside = false
	h.drag(Ceiling, xy(-60, -45), xy(-50, -45))
	h.drag(PlaceNull, xy(70.3, -30))
	h.drag(Select, xy(0, 0), xy(20, -3))
	h.wantSpan(0, 10, 30, mask.Flat(-25))
	h.wantSpan(1, -60, -50, mask.Flat(-45))
	if m := h.design.Mask; m.Beams[0].At.X != 20 || m.Nulls[0].At.X != 70 {
		t.Errorf("the beam is at %v, and the null at %v", m.Beams[0].At, m.Nulls[0].At)
	}
}

func TestShapesAreDrawnAndMoved(t *testing.T) {
	for kind, size := range map[mask.ShapeKind]float64{mask.Circle: 0.25, mask.Diamond: 0.35, mask.Ellipse: 0.2, mask.Rectangle: 0.2} {
		h := newHand(t, mask.UV)
		h.Shape = kind
		h.drag(Ceiling, xy(0.4, 0.3), xy(0.6, 0.45))
		h.drag(Select, xy(0.42, 0.3), xy(0.32, -0.2))
		if s := h.region(0).Shape; s.Kind != kind || Centre(s) != (mask.Point{X: 0.3, Y: -0.2}) || Size(s) != size {
			t.Errorf("the %s is %+v", kind, s)
		}
	}
}

func TestAPolygonIsTracedAndItsCornersDragged(t *testing.T) {
	h := newHand(t, mask.UV)
	h.Shape = mask.Polygon
	h.drag(Ceiling, xy(0.2, 0.2), xy(0.4, 0.2), xy(0.6, 0.2), xy(0.5, 0.4), xy(0.4, 0.6), xy(0.3, 0.4), xy(0.2, 0.21))
	h.drag(Select, xy(0.4, 0.6), xy(0.4, 0.7))
	if got := h.region(0).Shape.Corners; !slices.Equal(got, []mask.Point{{X: 0.2, Y: 0.2}, {X: 0.6, Y: 0.2}, {X: 0.4, Y: 0.7}}) {
		t.Errorf("the corners are %v", got)
	}
}

// Gestures may make a mask impossible, but never malformed.
func TestRandomGesturesLeaveAMaskThatCanBeDrawn(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for trial := range 63 {
		h := newHand(t, mask.Domains()[trial%len(mask.Domains())])
		SetNotation(&h.design.Mask, []mask.Notation{"", mask.AzEl, mask.ThetaPhi}[trial%3])
		if trial%4 == 0 {
			envelope := mask.Level{{Angle: 20, DB: -20}, {Angle: 50, DB: -40}}
			h.design.Mask.Regions = []mask.Region{{Shape: sizing.Cone(h.design.Mask, h.design.Mask.Aim(), 20, 180), Upper: envelope}}
		}
		h.polar = trial%2 == 0 && h.design.Mask.Domain.IsCut()
		for range 25 {
			h.Tool, h.Shape = Tool(max(random.IntN(12)-5, 0)), shapes[random.IntN(len(shapes))]
			h.Outside, h.Mirror, h.Freehand = random.IntN(4) == 0, random.IntN(3) == 0, random.IntN(3) == 0
			e := h.editor()
			press := Pointer{At: xy(800*random.Float64(), 500*random.Float64())}
			if handles := e.Handles(); len(handles) > 0 && random.IntN(2) == 0 {
				press.At = handles[random.IntN(len(handles))].At
			}
			g, ok := e.Press(press)
			if random.IntN(5) == 0 {
				g, ok = e.ToggleCorner(press)
			}
			for before, i := h.design, 0; ok && i < 4; i++ {
				h.design = before.Clone()
				g.Apply(h.design, Pointer{At: xy(1000*random.Float64()-100, 700*random.Float64()-100)})
			}
			if !Drawable(h.design.Mask) {
				t.Fatalf("trial %d: %q leaves %+v", trial, g.Label, h.design.Mask)
			}
			for _, r := range h.design.Mask.Regions {
				s := r.Shape
				lawful := s.From >= 0 && s.From <= s.To && s.To <= 180 && s.Az[0] <= s.Az[1] && s.El[0] >= -90 && s.El[1] <= 90
				if Angular(s.Kind) && !lawful {
					t.Fatalf("trial %d: %q leaves angles out of range in %+v", trial, g.Label, s)
				}
				if !slices.IsSortedFunc(r.Upper, byAngle) || !slices.IsSortedFunc(r.Lower, byAngle) {
					t.Fatalf("trial %d: %q leaves corners out of order in %+v", trial, g.Label, r)
				}
			}
		}
	}
}

var (
	domains = []mask.Domain{mask.Broadside, mask.Axis, mask.Azimuth, mask.UV, mask.UVSquare}
	shapes  = []mask.ShapeKind{mask.Circle, mask.Ellipse, mask.Rectangle, mask.Diamond, mask.Polygon, mask.OffAxis, mask.Sector}
)
