package window

import (
	"context"
	"errors"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"beamstudio/assets"
	"beamstudio/gui/internal/document"
	"beamstudio/gui/internal/native"
)

const commented = `# Agreed with the customer.
format = 1

[array]
kind = "linear"
count = 12 # as many as fit
spacing = 0.5

[mask]
domain = "broadside"

[[mask.beam]]
at = 0

[goal]
kind = "norm"
`

// opened opens a design file that holds some text, and returns its path.
func (u *user) opened(text string) string {
	u.tb.Helper()
	path := u.write("line.toml", text)
	u.drop(path)
	u.Until("the file is open", func() bool { return u.Doc.Path() == path })
	return path
}

func (u *user) read(name string) string {
	u.tb.Helper()
	text, err := os.ReadFile(filepath.Join(u.folder, name))
	if err != nil {
		u.tb.Fatal(err)
	}
	return string(text)
}

func TestSavingKeepsTheComments(t *testing.T) {
	u := newUser(t, unsolved)
	u.opened(commented)
	u.fill("Elements", "14")
	u.menu("Save")
	u.menu("Save as…")
	u.file("copy")
	for _, name := range []string{"line.toml", "copy.toml"} {
		if got := u.read(name); got != strings.Replace(commented, "12", "14", 1) {
			t.Errorf("%s holds\n%s", name, got)
		}
	}
}

func TestTheWindowFollowsItsFileWhileNothingIsUnsaved(t *testing.T) {
	u := newUser(t, unsolved)
	u.opened(commented)
	u.write("line.toml", "[array")
	u.await("cannot be read")
	u.write("line.toml", strings.Replace(commented, "12", "120", 1))
	u.Until("the change is followed", func() bool { return u.Design().Array.Count == 120 })
	if u.InDialog() || u.Doc.Modified() {
		t.Error("following the file asked, or left the design unsaved")
	}
}

func TestChangesOnBothSidesAreBothKept(t *testing.T) {
	u := newUser(t, unsolved)
	u.opened(commented)
	u.fill("Elements", "14")
	theirs := strings.Replace(commented, "12", "120", 1)
	u.write("line.toml", theirs)
	u.await("you have unsaved changes")
	u.tap("Keep mine")
	u.menu("Save")
	if !u.sees("would lose those changes") || u.read("line.toml") != theirs {
		t.Fatal("the other program's change was overwritten unasked")
	}
	u.tap("Load the file")
	u.Until("the file is loaded", func() bool { return u.Design().Array.Count == 120 })
	u.tap("Undo")
	u.menu("Save")
	if u.InDialog() || !strings.Contains(u.read("line.toml"), "count = 14") {
		t.Errorf("after Undo and Save the file holds\n%s", u.read("line.toml"))
	}
}

func TestRecoveredWorkKeepsItsCommentsAndSparesANewerFile(t *testing.T) {
	config := unsolved
	config.RecoveryDir = t.TempDir()
	killed := newUser(t, config)
	path := killed.opened(commented)
	killed.fill("Elements", "14")
	if err := killed.Suspend(); err != nil {
		t.Fatal(err)
	}
	killed.write("line.toml", strings.Replace(commented, "12", "120", 1))

	u := newUser(t, config)
	u.Start("")
	u.await("Recover unsaved work?")
	u.tap("Recover")
	u.menu("Save")
	u.tap("Overwrite it")
	if got := killed.read("line.toml"); u.Doc.Path() != path || got != strings.Replace(commented, "12", "14", 1) {
		t.Errorf("the file holds\n%s", got)
	}
}

func TestAnExampleOpensByItsName(t *testing.T) {
	u := newUser(t, unsolved)
	example := assets.Examples()[2]
	u.Start(example.ID)
	if u.Design().Name != example.Title || u.InDialog() {
		t.Errorf("%s opened %q", example.ID, u.Design().Name)
	}
}

func TestAReopenedHardwareDesignStillHasItsComparisons(t *testing.T) {
	u := newUser(t, document.Config{})
	path := u.opened(commented + "[hardware]\nphase_bits = 4\n")
	u.fill("Beam 1", "17")
	solved := u.rest().Result
	u.menu("Save")
	u.menu("New")
	u.drop(path)
	u.Until("the comparisons are back", func() bool { return len(u.kit.Comparisons.Rivals()) == 2 })
	rounded := u.kit.Comparisons.Rivals()[0].Result
	if !slices.Equal(u.Result().Weights, solved.Weights) || math.Abs(rounded.Objective-solved.Rounded.Objective) > 1e-9 {
		t.Errorf("plain rounding gives %v, and gave %v", rounded.Objective, solved.Rounded.Objective)
	}
}

func TestTheDesktopsDialogIsUsedAndOursIsTheFallback(t *testing.T) {
	u := newUser(t, document.Config{})
	u.rest()
	answers := make(chan string, 1)
	u.UseFileDialog(func(_ context.Context, r native.Request) ([]string, error) {
		if name := <-answers; name != "" {
			return []string{filepath.Join(r.Folder, name)}, nil
		}
		return nil, errors.New("no portal")
	})
	u.write("old.tsv", "precious")
	u.menu("Export the layout…")
	u.choose("Format", "Tab-separated")
	answers <- "old" // the desktop has not asked about old.tsv
	u.tap("Choose the file…")
	u.await("Replace the file?")
	u.tap("Replace")
	u.await("Exported")
	if !strings.Contains(u.read("old.tsv"), "16\t3.75") {
		t.Errorf("the export holds %q", u.read("old.tsv"))
	}
	answers <- ""
	u.menu("Save as…")
	u.file("fallback")
	if filepath.Base(u.Doc.Path()) != "fallback.toml" {
		t.Errorf("the design's file is %q", u.Doc.Path())
	}
}
