package plotview

import (
	"image"
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/test"
	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/gui/internal/look"
	"beamstudio/gui/internal/looptest"
	"beamstudio/plotting"
)

// screen is a Host whose scale can change.
type screen struct {
	Host
	loop  *looptest.Loop
	scale float64
}

func (s *screen) Post(do func()) { s.loop.Post(do) }
func (s *screen) Scale() float64 { return s.scale }

func TestAPictureBegunBeforeTheScaleIsKnownIsDrawnAgain(t *testing.T) {
	test.NewTempApp(t).Settings().SetTheme(look.Theme(look.Light))
	for _, early := range []float64{0, 1} {
		host := &screen{loop: looptest.New(t), scale: early}
		p := New(host)
		p.Resize(fyne.NewSize(200, 90))
		p.SetFigure(plotting.Layout{Positions: []r3.Vec{{}, {X: 1}}})
		host.scale = 2
		host.loop.Until("the plot is drawn", func() bool { return !p.Drawing() })
		if pixels := p.picture.Image.Bounds().Size(); pixels != image.Pt(400, 180) || p.picture.Size() != p.Size() {
			t.Errorf("begun at a scale of %v, it has %v pixels over %v", early, pixels, p.picture.Size())
		}
	}
}
