package desk

import (
	"fyne.io/fyne/v2"

	"beamstudio/gui/internal/plotview"
)

// Post implements plotview.Host.
func (k *Desk) Post(do func()) { k.Config.Post(do) }

// Scale implements plotview.Host. The canvas's own Scale leaves out that of a Retina screen.
func (k *Desk) Scale() float64 {
	const far = 10000
	pixels, _ := k.Canvas().PixelCoordinateForPosition(fyne.NewPos(far, 0))
	return float64(pixels) / far
}

// Trouble implements plotview.Host.
func (k *Desk) Trouble(err error) { k.Status.Warn(err.Error()) }

// Pointing implements plotview.Host.
func (k *Desk) Pointing(text string) { k.Status.point(text) }

// Touched implements plotview.Host.
func (k *Desk) Touched(p *plotview.Plot) {
	k.Settle()
	k.Canvas().Unfocus()
	k.touched = p
}

// PlotMenu implements plotview.Host.
func (k *Desk) PlotMenu(p *plotview.Plot) []*fyne.MenuItem {
	return append([]*fyne.MenuItem{fyne.NewMenuItem("Show all", p.ResetZoom)}, k.PlotItems(p)...)
}

// LastTouched returns the plot that was last pressed, or nil.
func (k *Desk) LastTouched() *plotview.Plot { return k.touched }

// CancelDrag abandons the drag under way, and reports whether there was one.
func (k *Desk) CancelDrag() bool { return k.touched != nil && k.touched.CancelDrag() }
