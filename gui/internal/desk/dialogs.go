package desk

import (
	"cmp"
	"context"
	"os"
	"path/filepath"

	"beamstudio/gui/internal/form"
	"beamstudio/gui/internal/modal"
	"beamstudio/gui/internal/native"
	"beamstudio/gui/internal/wording"
)

// FolderKey is the preference that holds the folder of the file last chosen.
const FolderKey = "folder"

// InDialog reports whether a dialog is open.
func (k *Desk) InDialog() bool { return modal.Top(k.Canvas()) != nil }

// Message opens a dialog that holds only text. With no actions it has OK.
func (k *Desk) Message(title, text string, actions ...modal.Action) {
	modal.Message(k.Canvas(), title, text, actions...)
}

// Fail says in a dialog why something could not be done.
func (k *Desk) Fail(what string, err error) { k.Message(what, wording.Explain(err)) }

// Ask shows a form in a dialog, and goes on once all that is typed in it is accepted.
func (k *Desk) Ask(title, verb string, f *form.Form, do func()) {
	modal.Ask(k.Canvas(), title, verb, f, do)
}

// Solvable reports whether the design has no fault, and otherwise says what it is.
func (k *Desk) Solvable() bool {
	fault := k.Doc.Fault()
	if fault != nil {
		k.Fail("The design cannot be solved yet", fault)
	}
	return fault == nil
}

// Pick asks for files, in the design's folder or else in the one last used.
func (k *Desk) Pick(p *modal.Picker) {
	preferences := k.App.Preferences()
	working, _ := os.Getwd() // the picker falls back on the home folder
	p.Folder = cmp.Or(preferences.String(FolderKey), working)
	if k.Doc.Path() != "" {
		p.Folder = filepath.Dir(k.Doc.Path())
	}
	chosen := p.Chosen
	p.Chosen = func(paths []string) {
		preferences.SetString(FolderKey, filepath.Dir(paths[0]))
		chosen(paths)
	}
	if k.FileDialog == nil {
		p.Show(k.Canvas())
		return
	}
	p.ShowNative(k.Canvas(), func(request native.Request, answer func([]string, error)) {
		request.Parent = native.Handle(k.Window)
		ask := func(ctx context.Context) ([]string, error) { return k.FileDialog(ctx, request) }
		Derive(k, &k.picking, ask, answer)
	}, k.picking.Stop)
}
