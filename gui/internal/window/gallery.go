package window

import (
	"context"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"

	"beamstudio/assets"
	"beamstudio/core"
	"beamstudio/gui/internal/document"
	"beamstudio/gui/internal/form"
	"beamstudio/gui/internal/look"
	"beamstudio/gui/internal/modal"
	"beamstudio/gui/internal/plotview"
	"beamstudio/plotting"
)

// showGallery lists the built-in designs, and shows the chosen one's mask, and then its pattern once it is solved.
func (s *Studio) showGallery() {
	const listWidth, pictureWidth = 420, 480
	examples, chosen := assets.Examples(), 0
	picture, about := plotview.New(s), look.Text("").Wrapped(pictureWidth)
	var solving latest
	line := func(i int) (string, fyne.Resource) { return examples[i].Title, theme.DocumentIcon() }
	list := form.NewList(func() int { return len(examples) }, line, func(i int) {
		chosen = i
		about.SetText(examples[i].About)
		source, err := document.Parse(examples[i].Text, examples[i].ID)
		if err != nil {
			picture.SetEmpty(err.Error())
			return
		}
		picture.ResetZoom()
		picture.SetFigure(plotting.Default(plotting.Pattern{Mask: source.Design.Mask}))
		derive(s, &solving, func(ctx context.Context) (*core.Result, error) {
			return core.Synthesize(ctx, source.Design, core.Options{})
		}, func(r *core.Result, err error) {
			if err == nil {
				picture.SetFigure(plotting.Default(plotting.PatternOf(r)))
			}
		})
	})
	content := look.Row(12, look.Sized(listWidth, 460, container.NewStack(look.NewPatch(look.Paper, 4), list)),
		look.Column(8, look.Sized(pictureWidth, 330, picture), about))
	modal.Show(s.canvas(), "Examples", content, modal.Action{Label: "Cancel", Do: solving.stop}, modal.Action{Label: "Open", Do: func() {
		solving.stop()
		s.openExample(examples[chosen], nil)
	}})
	list.Select(0)
	s.canvas().Focus(list)
}
