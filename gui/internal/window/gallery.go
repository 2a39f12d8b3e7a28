package window

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"

	"beamstudio/assets"
	"beamstudio/gui/internal/document"
	"beamstudio/gui/internal/form"
	"beamstudio/gui/internal/look"
	"beamstudio/gui/internal/modal"
	"beamstudio/gui/internal/plotview"
	"beamstudio/plotting"
)

// showGallery lists the built-in designs, and shows the chosen one's pattern as it is solved.
func (s *Studio) showGallery() {
	const listWidth, pictureWidth = 420, 500
	examples, chosen := assets.Examples(), 0
	picture, about := plotview.New(s), look.Text("").Wrapped(pictureWidth-12)
	preview := document.New(document.Config{Post: s.Post, Synthesize: s.config.Synthesize})
	preview.OnOutcome = func() { picture.SetFigure(plotting.Default(patternOf(preview))) }
	line := func(i int) (string, fyne.Resource) { return examples[i].Title, theme.DocumentIcon() }
	list := form.NewList(func() int { return len(examples) }, line, func(i int) {
		chosen = i
		about.SetText(look.Typeset(examples[i].About))
		picture.ResetZoom()
		if source, err := document.Parse(examples[i].Text, examples[i].ID); err != nil {
			picture.SetEmpty(err.Error())
		} else {
			preview.Replace(source)
		}
	})
	content := look.Row(12, look.Sized(listWidth, 460, container.NewStack(look.NewPatch(look.Paper, 4), list)),
		look.Column(8, look.Sized(pictureWidth, 340, picture), look.Sized(pictureWidth, 112, container.NewVScroll(look.Column(0, about)))))
	modal.Show(s.canvas(), "Examples", content, modal.Action{Label: "Cancel", Do: preview.Close}, modal.Action{Label: "Open", Do: func() {
		preview.Close()
		s.openExample(examples[chosen], nil)
	}})
	list.Select(0)
	s.canvas().Focus(list)
}
