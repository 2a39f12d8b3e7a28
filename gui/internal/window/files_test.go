package window

import (
	"bytes"
	"context"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/storage"

	"beamstudio/assets"
	"beamstudio/core"
	"beamstudio/core/design"
	"beamstudio/core/format/designfile"
	"beamstudio/core/format/elementtable"
	"beamstudio/core/mask"
	"beamstudio/core/study"
	"beamstudio/gui/internal/desk"
	"beamstudio/gui/internal/document"
	"beamstudio/gui/internal/form"
	"beamstudio/gui/internal/modal"
)

func (u *user) write(name, text string) string {
	u.tb.Helper()
	path := filepath.Join(u.folder, name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		u.tb.Fatal(err)
	}
	return path
}

// exported answers the file picker, and returns what is written.
func (u *user) exported(name string) []byte {
	u.tb.Helper()
	u.file(name)
	u.Until(name+" is exported", func() bool { return strings.HasSuffix(u.Status.Text(), name) })
	data, err := os.ReadFile(filepath.Join(u.folder, name))
	if err != nil {
		u.tb.Fatal(err)
	}
	return data
}

func (u *user) checkExport(name string) *core.Result {
	u.tb.Helper()
	table, err := elementtable.ReadWeights(filepath.Join(u.folder, name))
	if err != nil {
		u.tb.Fatal(err)
	}
	weights, err := table.Weights(len(u.Positions()))
	if err != nil {
		u.tb.Fatal(err)
	}
	result, err := core.Check(u.tb.Context(), u.Design(), weights)
	if err != nil {
		u.tb.Fatal(err)
	}
	return result
}

func (u *user) drop(path string) { u.dropped(fyne.Position{}, []fyne.URI{storage.NewFileURI(path)}) }

func TestExportsSolveThePresentDesignFirst(t *testing.T) {
	u := newUser(t, document.Config{})
	u.rest()
	u.tap("Live")
	u.menu("Null sector")
	u.tap("Export…")
	u.exported("weights.csv")
	if !u.checkExport("weights.csv").Status.Met() {
		t.Error("the exported weights miss the present mask")
	}
	u.fill("Elements", "20")
	u.menu("Export this plot…")
	if picture := u.exported("plot.svg"); bytes.Contains(picture, []byte("Draft")) || u.Doc.Outcome().Result == nil {
		t.Error("a draft was exported")
	}
}

func TestEveryExportWritesItsKindOfFile(t *testing.T) {
	u := newUser(t, document.Config{})
	u.menu("Pencil beam")
	u.tap("Hardware")
	u.fill("Phase shifter", "5", "1")
	for _, c := range []struct{ menu, name, holds string }{
		{"Export weights…", "codes.csv", "phase_code"}, {"Export weights…", "book.xlsx", "xl/workbook.xml"},
		{"Export this plot…", "plot.png", "IHDR"}, {"Export this plot…", "plot.pdf", "%PDF"},
		{"Export the pattern as a table…", "pattern.tsv", "\t"}, {"Export the layout…", "layout.csv", "16,3.75,0,0"},
		{"Design-review report…", "review.pdf", "%PDF"},
	} {
		u.menu(c.menu)
		if !bytes.Contains(u.exported(c.name), []byte(c.holds)) {
			t.Errorf("%s does not hold %q", c.name, c.holds)
		}
	}
	u.menu("Copy the table")
	if copied := u.App.Clipboard().Content(); strings.Count(copied, "\n") != 17 || !strings.Contains(copied, "\tamplitude\t") {
		t.Errorf("the clipboard holds %q", copied)
	}
}

func TestStudiesAreShownAndExported(t *testing.T) {
	u := newUser(t, document.Config{})
	u.menu("Pencil beam")
	u.rest()
	u.menu("Tolerance analysis…")
	u.fill("Arrays, seed", "20")
	u.key(fyne.KeyReturn)
	u.await("Export the band")
	if u.shownPattern().Band == nil {
		t.Error("the plot has no band")
	}
	u.tap("Export the band…")
	u.exported("band.csv")
	u.fill("Elements", "8")
	u.rest()
	if u.shownPattern().Band != nil || u.sees("Export the band") {
		t.Error("the analysis outlived its weights")
	}
	u.menu("Beam table…")
	u.fill("Or a list", "-10; 0; 25")
	u.key(fyne.KeyReturn)
	u.await("3 of 3 beams")
	modal.Top(u.Canvas()).Accept()
	if rows := bytes.Count(u.exported("beams.csv"), []byte("optimal")); rows != 3*8 {
		t.Errorf("the beam table has %d rows", rows)
	}
}

func TestADroppedWeightTableIsCheckedAndCanBeUsed(t *testing.T) {
	u := newUser(t, document.Config{})
	u.menu("Null sector")
	u.rest()
	u.drop(u.write("equal.csv", "Amplitude;Phase (deg)\n"+strings.Repeat("1,0;0\n", 16)))
	u.tap("Weights to check")
	u.await("Weights for 16 elements")
	u.key(fyne.KeyReturn)
	u.await("Mask not met by equal.csv")
	u.key(fyne.KeyEscape)
	u.kit.Comparisons.Borrow("equal.csv")
	u.await("These are the weights of equal.csv")
	u.tap("Export…")
	if !u.sees("do not meet the mask") {
		t.Error("the export gives no warning")
	}
	u.exported("again.csv")
	if u.checkExport("again.csv").Status.Met() {
		t.Error("the design's own weights were exported")
	}
}

func TestAWeightTableInAnotherOrderIsPointedOut(t *testing.T) {
	u := newUser(t, document.Config{})
	u.fill("Elements", "3")
	for rows, want := range map[string]bool{"0,1,0\n0.5,1,0\n1,1,0\n": false, "1,1,0\n0.5,1,0\n0,1,0\n": true} {
		u.drop(u.write("w.csv", "x_wavelength,amplitude,phase_deg\n"+rows))
		u.tap("Weights to check")
		u.await("Weights for 3 elements")
		if u.sees("element 2 somewhere else") != want {
			t.Errorf("the rows %q are warned of: %v", rows, !want)
		}
		u.key(fyne.KeyEscape)
	}
}

func TestALinkedLayoutsWarningsAreShown(t *testing.T) {
	u := newUser(t, document.Config{})
	path := u.write("l.csv", "x,y,z,offset\n0,0,0,0\n0.5,0,0,0.1\n1,0,0,0\n")
	u.Edit("Link", func(d *design.Design) { d.Array = design.Array{Kind: design.File, File: path} })
	u.await("is ignored")
	u.Undo()
	u.rest()
	if u.sees("is ignored") {
		t.Error("the warning outlived its layout")
	}
}

func TestAThinnedLayoutIsExportedWithoutItsDroppedElements(t *testing.T) {
	u := newUser(t, document.Config{})
	u.menu("Pencil beam")
	u.fill("Elements", "24")
	u.Edit("Thin", func(d *design.Design) {
		d.Goal, d.Mask.Regions[0].Upper = design.Goal{Kind: design.Elements, Effort: 1}, mask.Flat(-15)
	})
	driven := u.rest().Result.Figures.Driven
	u.menu("Export the layout…")
	u.exported("thin.csv")
	table, err := elementtable.ReadLayout(filepath.Join(u.folder, "thin.csv"))
	if err != nil {
		t.Fatal(err)
	}
	if points, err := table.Positions(); err != nil || len(points) != driven || driven == 24 {
		t.Errorf("%d elements are driven, and %d are read back: %v", driven, len(points), err)
	}
}

func TestAStoppedTaskHandsOverWhatItFinished(t *testing.T) {
	u, kept := newUser(t, unsolved), 0
	desk.Task[int]{
		Doing: "Counting",
		Work: func(ctx context.Context, _ study.Progress) (int, error) {
			<-ctx.Done()
			return 7, ctx.Err()
		},
		Done:    func(int) { t.Error("stopped work is called done") },
		Stopped: func(n int) { kept = n },
	}.Run(u.Desk)
	u.await("Counting")
	u.tap("Stop")
	if u.Until("the finished part arrives", func() bool { return kept == 7 }); u.InDialog() {
		t.Error("a stop is shown as a failure")
	}
}

func TestAShortcutClosesAnOpenList(t *testing.T) {
	u := newUser(t, document.Config{})
	control[*form.Selector](u, "Kind", 0).Tapped(&fyne.PointEvent{})
	if u.Canvas().Overlays().Top() == nil {
		t.Fatal("the list did not open")
	}
	u.menu("Polar")
	if u.Canvas().Overlays().Top() != nil {
		t.Error("the list is still open")
	}
}

func TestInducedEMFBringsItsDipoles(t *testing.T) {
	u := newUser(t, document.Config{})
	u.tap("Element")
	u.choose("Coupling", "Induced EMF (dipoles)")
	if o := u.rest(); o.Result == nil || !o.Result.Status.Met() {
		t.Errorf("the design is not solved: %v", u.Doc.Fault())
	}
}

func TestALayoutIsPreviewedBeforeItIsTaken(t *testing.T) {
	u := newUser(t, unsolved)
	u.App.Clipboard().SetContent("Y [mm]\tX [mm]\n0\t0\n0\t15,5\n12\t0\n")
	u.menu("Paste coordinates…")
	u.await("need a frequency")
	modal.Top(u.Canvas()).Accept()
	if u.Doc.Modified() || !u.InDialog() {
		t.Fatal("lengths were taken without a frequency")
	}
	u.fill("Unit, frequency", "9500 MHz")
	modal.Top(u.Canvas()).Accept()
	u.Until("the layout is taken", u.Doc.Modified)
	if d := u.Design(); d.Array.Unit != design.Millimetre || d.FrequencyHz != 9.5e9 || u.Positions()[1].X != 15.5 || u.Positions()[2].Y != 12 {
		t.Errorf("the design is %+v", d)
	}
}

func TestAnUnreadableFileLeavesTheDesignAlone(t *testing.T) {
	u := newUser(t, unsolved)
	for name, text := range map[string]string{"bad.toml": "format = 1\n[aray]\n", "bad.ffd": "not a pattern\n", "bad.s2p": "1 2 3\n"} {
		u.drop(u.write(name, text))
		u.Until("the fault is told", func() bool { return u.InDialog() && u.sees(name) && !u.sees("Opening") })
		u.key(fyne.KeyEscape)
		if u.InDialog() || u.Doc.Modified() || u.Doc.Path() != "" {
			t.Errorf("%s changed the design", name)
		}
	}
}

func TestChangesAreNeverLostUnasked(t *testing.T) {
	u := newUser(t, unsolved)
	u.fill("Elements", "9")
	for _, command := range []string{"New", "Quit"} {
		u.menu(command)
		if !u.sees("Save your changes?") {
			t.Fatalf("%s does not ask", command)
		}
		u.key(fyne.KeyEscape)
	}
	u.menu("New")
	u.key(fyne.KeyReturn)
	u.file("absent/nine")
	if !u.sees("Nothing is lost") || u.Design().Array.Count != 9 || u.closed {
		t.Fatal("a failed save went on to New")
	}
	u.key(fyne.KeyReturn)
	u.file("nine")
	path := filepath.Join(u.folder, "nine.toml")
	if saved, _, err := designfile.Load(path); err != nil || saved.Array.Count != 9 || u.Design().Array.Count != 16 {
		t.Fatalf("saved %+v: %v", saved, err)
	}
	u.menu(path) // under "Open recent"
	u.Until("it is open again", func() bool { return u.Design().Array.Count == 9 })
}

func TestAFileIsReplacedOnlyOnceThatIsAgreed(t *testing.T) {
	u := newUser(t, unsolved)
	path := u.write("old.toml", "precious")
	u.menu("Save as…")
	u.file("old")
	if text, _ := os.ReadFile(path); !u.sees("Replace the file?") || string(text) != "precious" {
		t.Fatalf("the file holds %q", text)
	}
	u.key(fyne.KeyReturn)
	if u.Doc.Path() != path || u.InDialog() {
		t.Errorf("the design's file is %q", u.Doc.Path())
	}
}

func TestHelpAboutAndRememberedSize(t *testing.T) {
	u := newUser(t, unsolved)
	for entry, text := range map[string]string{"Conventions": "nothing is conjugated", "Shortcuts": "Ctrl+E", "About " + appName: assets.App().Version} {
		u.menu(entry)
		if !u.sees(text) {
			t.Errorf("%s does not say %q", entry, text)
		}
		u.key(fyne.KeyEscape)
	}
	u.Desk.Window.Resize(fyne.NewSize(1300, 700))
	u.menu("Quit")
	next := New(u.App, u.Config)
	defer next.desk.Doc.Close()
	next.Fit(fyne.NewSize(1920, 1080))
	if next.desk.Canvas().Size() != fyne.NewSize(1300, 700) {
		t.Errorf("the next window is %v", next.desk.Canvas().Size())
	}
	next.Fit(fyne.NewSize(1280, 720))
	if next.desk.Canvas().Size().Width > 1280 || next.desk.Canvas().Size().Height > 690 {
		t.Errorf("on a small screen the window is %v", next.desk.Canvas().Size())
	}
}

func TestAnExportThatCannotBeMadeKeepsItsDialogOpen(t *testing.T) {
	u := newUser(t, document.Config{})
	u.rest()
	u.tap("Export…")
	u.fill("Port names", "left; right")
	u.file("weights.csv")
	if !u.sees("16 elements") || !u.sees("Port names") {
		t.Error("two names for 16 ports are not refused in the dialog")
	}
}

func TestImportedNamesLastThroughEditsIntoTheExport(t *testing.T) {
	u := newUser(t, document.Config{})
	u.drop(u.write("ports.csv", "name,x (wavelength),y (wavelength)\nleft,0,0\nmiddle,0.5,0\nright,1,0\n"))
	u.tap("A layout")
	u.await("3 elements")
	u.tap("Stay linked to the file, and follow its changes")
	u.tap("Use it")
	u.await("middle")
	u.drag(0.5, 0, 0.5, 0)
	u.key(fyne.KeyDelete)
	u.menu("Export weights…")
	text := string(u.exported("weights.csv"))
	if !strings.Contains(text, "left") || !strings.Contains(text, "right") || strings.Contains(text, "middle") {
		t.Errorf("the export holds\n%s", text)
	}
}
