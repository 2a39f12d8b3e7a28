package modal

import (
	"path/filepath"
	"slices"

	"fyne.io/fyne/v2"

	"beamstudio/gui/internal/look"
	"beamstudio/gui/internal/native"
)

// Asker shows the desktop's own dialog, and later gives its answer on the window's goroutine.
type Asker = func(request native.Request, answer func(paths []string, err error))

// ShowNative is Show with the desktop's own dialog, after any options. If that fails, the picker itself opens.
// Abandon is called if the user gives up waiting for it.
func (p *Picker) ShowNative(c fyne.Canvas, ask Asker, abandon func()) {
	p.canvas = c
	open := func() { p.askDesktop(ask, abandon) }
	if p.Options == nil {
		open()
		return
	}
	p.problem = newProblem()
	p.problem.Hide()
	ready := func() bool {
		if !p.Options.Valid() {
			return false
		}
		_, err := p.target(filepath.Join(p.Folder, p.Name))
		if err != nil {
			p.problem.Say(err.Error())
		}
		return err == nil
	}
	p.Options.Sync()
	Show(c, p.Title, look.Column(6, p.Options.AtWidth(), p.problem), Cancel,
		Action{Label: "Choose the file…", Ready: ready, Do: open})
}

func (p *Picker) askDesktop(ask Asker, abandon func()) {
	request := native.Request{Title: p.Title, Folder: nearestFolder(p.Folder), Name: p.Name, Saving: p.Saving, Many: p.Many}
	if p.Extensions != nil {
		request.Extensions = p.Extensions()
	}
	// This keeps the design from changing under the export, and gives a way out if the desktop never answers.
	waiting := Message(p.canvas, p.Title, "Choose the file in the desktop's dialog.", Action{Label: "Cancel", Do: abandon})
	ask(request, func(paths []string, err error) {
		waiting.Close()
		switch {
		case err != nil:
			p.Show(p.canvas)
		case len(paths) == 0:
		case p.Saving:
			p.saveUnder(paths[0])
		default:
			slices.SortFunc(paths, NaturalOrder)
			p.Chosen(paths)
		}
	})
}

// saveUnder takes the path that the desktop has given. That has asked before replacing it, but not before
// replacing the file that an added extension leads to.
func (p *Picker) saveUnder(given string) {
	path, err := p.target(given)
	choose := func() { p.Chosen([]string{path}) }
	switch {
	case err != nil:
		Message(p.canvas, "Nothing was written", look.Capitalised(err.Error()))
	case path == given:
		choose()
	default:
		p.confirm(path, choose)
	}
}
