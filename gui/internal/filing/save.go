package filing

import (
	"errors"

	"beamstudio/gui/internal/document"
	"beamstudio/gui/internal/form"
	"beamstudio/gui/internal/look"
	"beamstudio/gui/internal/modal"
)

// Save writes the design to its file, and asks for one if it has none.
func (f *Filer) Save() { f.save(nil) }

// SaveAs asks for a file, and writes the design to it.
func (f *Filer) SaveAs() { f.saveAs(nil) }

// save writes the design, and then calls next, which may be nil.
func (f *Filer) save(next func()) {
	if path := f.desk.Doc.Path(); path != "" {
		f.saveTo(path, next)
	} else {
		f.saveAs(next)
	}
}

func (f *Filer) saveAs(next func()) {
	f.desk.Pick(&modal.Picker{
		Title:      "Save the design",
		Verb:       "Save",
		Saving:     true,
		Name:       f.desk.Stem() + ".toml",
		Extensions: modal.Endings(".toml"),
		Chosen:     func(paths []string) { f.saveTo(paths[0], next) },
	})
}

func (f *Filer) saveTo(path string, next func()) {
	err := f.desk.Doc.Save(path)
	if !errors.Is(err, document.ErrChangedOnDisk) {
		f.finishSave(path, err, next)
		return
	}
	f.desk.Message("The file has changed",
		"Another program has changed “"+f.desk.Name()+"”. Saving over it would lose those changes.",
		modal.Cancel,
		modal.Action{Label: "Load the file", Do: func() { f.read(path, f.reload) }},
		modal.Action{Label: "Overwrite it", Do: func() { f.finishSave(path, f.desk.Doc.Overwrite(path), next) }},
		modal.Action{Label: "Save as…", Do: func() { f.saveAs(next) }})
}

// finishSave tells how a save went, and after one that succeeded calls next, which may be nil.
func (f *Filer) finishSave(path string, err error, next func()) {
	if err != nil {
		const comfort = "Nothing is lost: the design is still open, and the file is as it was."
		f.desk.Message("The design was not saved", look.Capitalised(err.Error())+".\n\n"+comfort,
			modal.Cancel, modal.Action{Label: "Save elsewhere…", Do: func() { f.saveAs(next) }})
		return
	}
	f.noteRecent(path)
	message := "Saved " + path
	if f.desk.Result() == nil {
		message += ", without weights: there are none yet."
	}
	f.desk.Status.Say(message)
	if next != nil {
		next()
	}
}

// fileChanged follows a file that another program has changed, and asks first if there is unsaved work.
// It reports false while the user is busy with a dialog or a field.
func (f *Filer) fileChanged(source document.Source) bool {
	field, focused := f.desk.Canvas().Focused().(*form.Field)
	if f.desk.InDialog() || focused && field.Typing() {
		return false
	}
	if !f.desk.Doc.Modified() {
		f.reload(source)
		return true
	}
	text := "Another program has changed “" + f.desk.Name() + "”, and you have unsaved changes here. " +
		"If you load the file, Undo brings yours back."
	f.desk.Message("The file has changed", text,
		modal.Action{Label: "Keep mine"},
		modal.Action{Label: "Load the file", Do: func() { f.read(source.Path, f.reload) }})
	return true
}

func (f *Filer) reload(source document.Source) {
	f.desk.Doc.Reload(source)
	f.desk.Status.Say("Loaded “" + f.desk.Name() + "” again, since another program has changed it.")
}
