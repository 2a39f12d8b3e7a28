package filing

import (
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

func (f *Filer) saveTo(path string, next func()) { f.finishSave(path, f.desk.Doc.Save(path), next) }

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
