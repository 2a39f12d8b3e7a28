package window

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"beamstudio/gui/internal/desk"
	"beamstudio/gui/internal/look"
	"beamstudio/gui/internal/verdict"
)

// panels lays the views between two side panels, each of which folds to a rail. Where the window is too narrow for
// both, opening one folds the other.
type panels struct {
	*fyne.Container
	desk        *desk.Desk
	left, right *side
	middle      fyne.CanvasObject
	favoured    *side // the one that stays open in a narrow window
}

// side is a side panel.
type side struct {
	key        string // of the preference that says whether the user has folded it
	body, rail fyne.CanvasObject
	icon       *widget.Icon
	icons      map[bool]fyne.Resource // by whether it is open
}

const (
	railWidth = 14
	// leastPlotWidth is the room that the views must keep for both panels to be open.
	leastPlotWidth = 420
)

// leastWindow is the smallest that the window can be made, less its menu, toolbar and status line.
var leastWindow = fyne.NewSize(760, 380)

func newPanels(k *desk.Desk, left, middle, right fyne.CanvasObject) *panels {
	p := &panels{desk: k, middle: middle}
	p.left = p.newSide("fold-left", left, theme.NavigateBackIcon(), theme.NavigateNextIcon())
	p.right = p.newSide("fold-right", right, theme.NavigateNextIcon(), theme.NavigateBackIcon())
	p.favoured = p.left
	// The Tab key follows this order, so that it comes to the design's fields first.
	p.Container = container.New(panelLayout{p}, left, middle, right, p.left.rail, p.right.rail)
	k.Reported.Listen(p.showVerdict)
	return p
}

func (p *panels) newSide(key string, body fyne.CanvasObject, fold, unfold fyne.Resource) *side {
	s := &side{key: key, body: body, icons: map[bool]fyne.Resource{true: fold, false: unfold}}
	button := look.Flat("", nil, p.desk.Command(func() { p.toggle(s) }))
	s.icon = widget.NewIcon(fold)
	s.rail = container.NewStack(button, container.NewCenter(look.Sized(railWidth, railWidth, s.icon)))
	return s
}

func (p *panels) wanted(s *side) bool { return !p.desk.App.Preferences().Bool(s.key) }

func (p *panels) toggle(s *side) {
	if s.body.Visible() {
		p.desk.App.Preferences().SetBool(s.key, true)
		p.arrange(p.Size())
	} else {
		p.unfold(s)
	}
}

func (p *panels) unfold(s *side) {
	p.desk.App.Preferences().SetBool(s.key, false)
	p.favoured = s
	p.arrange(p.Size())
}

// showVerdict keeps the verdict in sight, on the status line, while its panel is folded.
func (p *panels) showVerdict() {
	var summary verdict.Summary
	if !p.right.body.Visible() {
		summary = verdict.Summarise(p.desk.Doc)
	}
	p.desk.Status.Headline(summary.Headline, summary.Colour)
}

func (p *panels) arrange(size fyne.Size) {
	both := p.left.body.MinSize().Width + p.right.body.MinSize().Width + 2*railWidth
	crowded := p.wanted(p.left) && p.wanted(p.right) && size.Width-both < leastPlotWidth
	width := func(s *side) float32 {
		open := p.wanted(s) && (!crowded || s == p.favoured)
		if open != s.body.Visible() {
			look.Reveal(s.body, open)
			s.icon.SetResource(s.icons[open])
		}
		if !open {
			return 0
		}
		return s.body.MinSize().Width
	}
	left, right := width(p.left), width(p.right)
	x := float32(0)
	place := func(object fyne.CanvasObject, width float32) {
		if object.Visible() {
			object.Move(fyne.NewPos(x, 0))
			object.Resize(fyne.NewSize(width, size.Height))
		}
		x += width
	}
	place(p.left.body, left)
	place(p.left.rail, railWidth)
	place(p.middle, size.Width-left-right-2*railWidth)
	place(p.right.rail, railWidth)
	place(p.right.body, right)
	p.showVerdict()
}

type panelLayout struct{ panels *panels }

func (panelLayout) MinSize([]fyne.CanvasObject) fyne.Size { return leastWindow }

func (l panelLayout) Layout(_ []fyne.CanvasObject, size fyne.Size) { l.panels.arrange(size) }
