package look

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/widget"
)

// Scroller is a panel that scrolls up and down. Unlike the toolkit's, it keeps the wheel over a field.
type Scroller struct {
	*fyne.Container
	scroll *container.Scroll
}

// NewScroller returns a panel round its content.
func NewScroller(content fyne.CanvasObject) *Scroller {
	scroll := container.NewVScroll(content)
	catcher := &wheelCatcher{scroll: scroll}
	catcher.ExtendBaseWidget(catcher)
	return &Scroller{container.NewStack(scroll, catcher), scroll}
}

// Expose scrolls as little as it must to show an object of the content, or else its top.
func (s *Scroller) Expose(object fyne.CanvasObject) {
	const margin = 8
	s.scroll.Refresh() // rows that have just appeared are not laid out yet
	if top, found := depthOf(object, s.scroll.Content); found {
		bottom := top + object.Size().Height + margin
		s.scroll.ScrollToOffset(fyne.NewPos(0, max(min(max(s.scroll.Offset.Y, bottom-s.scroll.Size().Height), top-margin), 0)))
	}
}

// depthOf returns how far an object lies below the top of a container. The toolkit knows that only of what it has painted.
func depthOf(object, within fyne.CanvasObject) (depth float32, found bool) {
	if c, ok := within.(*fyne.Container); ok && object != within {
		for _, child := range c.Objects {
			depth, found = depthOf(object, child)
			if found {
				return depth + child.Position().Y, true
			}
		}
	}
	return 0, object == within
}

// wheelCatcher lies over the content, and takes nothing but the wheel.
type wheelCatcher struct {
	widget.BaseWidget
	scroll *container.Scroll
}

func (w *wheelCatcher) Scrolled(e *fyne.ScrollEvent) { w.scroll.Scrolled(e) }

func (w *wheelCatcher) CreateRenderer() fyne.WidgetRenderer {
	return widget.NewSimpleRenderer(layout.NewSpacer())
}
