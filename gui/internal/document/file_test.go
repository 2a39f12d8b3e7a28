package document

import (
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"

	"beamstudio/core"
	"beamstudio/core/design"
	"beamstudio/core/format/designfile"
)

func read(t *testing.T, path string) Source {
	t.Helper()
	source, err := Read(path)
	if err != nil {
		t.Fatal(err)
	}
	return source
}

func TestSavedDesignReopensWithItsWeightsUnsolved(t *testing.T) {
	path := filepath.Join(t.TempDir(), "line.toml")
	f := open(t, Config{}, Source{Design: line()})
	f.Edit("edit", ceilingAt(-24))
	saved := f.solved().Result
	if err := f.Save(path); err != nil || f.Modified() || f.Path() != path {
		t.Fatalf("Save gives %v, and leaves Modified %v", err, f.Modified())
	}
	again := open(t, Config{Synthesize: never}, read(t, path))
	restored := again.solved().Result
	if restored == nil || !slices.Equal(restored.Weights, saved.Weights) || restored.Status != core.Optimal {
		t.Errorf("reopened with %+v", restored)
	}
}

func TestSavedWeightsAreNotTakenOnTrust(t *testing.T) {
	path := filepath.Join(t.TempDir(), "line.toml")
	uniform := slices.Repeat([]complex128{1.0 / 16}, 16) // whose sidelobes are at −13 dB
	if err := designfile.Save(path, line(), &designfile.Result{Status: "optimal", Weights: uniform}); err != nil {
		t.Fatal(err)
	}
	result := open(t, Config{}, read(t, path)).solved().Result
	if result == nil || slices.Equal(result.Weights, uniform) || !result.Status.Met() {
		t.Errorf("reopened with %+v", result)
	}
}

func TestFailedSaveLosesNothing(t *testing.T) {
	places := map[string]string{filepath.Join(t.TempDir(), "absent", "line.toml"): "does not exist"}
	if _, err := os.Stat("/dev/full"); err == nil {
		places["/dev/full"] = "disk is full"
	}
	for path, cause := range places {
		f := idle(t)
		f.Edit("edit", ceilingAt(-24))
		if err := f.Save(path); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("saving to %s gives %v", path, err)
		}
		if !f.Modified() || f.Path() != "" || f.ceiling() != -24 {
			t.Errorf("a failed save to %s changed the document", path)
		}
	}
}

func TestMissingPatternFileLeavesADesignToMend(t *testing.T) {
	path, d := filepath.Join(t.TempDir(), "line.toml"), line()
	d.Element = design.Element{Kind: design.Files, Files: []string{filepath.Join(filepath.Dir(path), "patch.ffd")}}
	if err := designfile.Save(path, d, nil); err != nil {
		t.Fatal(err)
	}
	f := open(t, Config{}, read(t, path))
	if f.Fault() == nil || !strings.Contains(f.Fault().Error(), "patch.ffd") || f.Outcome().Solving || f.ceiling() != -20 {
		t.Fatalf("the fault is %v", f.Fault())
	}
	if f.Edit("mend", func(d *design.Design) { d.Element = design.Element{} }); f.solved().Result == nil {
		t.Errorf("the mended design is not solved: %v", f.Fault())
	}
}

func TestUnsavedWorkIsRecovered(t *testing.T) {
	dir, path := t.TempDir(), filepath.Join(t.TempDir(), "a \"name\"\n.toml")
	killed := open(t, Config{RecoveryDir: dir, Synthesize: never}, Source{Design: line(), Path: path})
	killed.Edit("edit", ceilingAt(-27))
	killed.Until("the autosave is written", func() bool { return len(Orphans(dir)) == 1 })

	orphan := Orphans(dir)[0]
	next := open(t, Config{RecoveryDir: dir, Synthesize: never}, Source{Design: line()})
	if err := next.Recover(orphan); err != nil {
		t.Fatal(err)
	}
	if !reflect.DeepEqual(next.Design().Mask, killed.Design().Mask) || next.Path() != path || !next.Modified() {
		t.Errorf("recovered %+v for %q", next.Design(), next.Path())
	}
	if left := Orphans(dir); len(left) != 1 || left[0].file == orphan.file {
		t.Errorf("after recovery the copies are %+v", left)
	}
	next.Close()
	if len(Orphans(dir)) != 0 {
		t.Error("closing left a copy behind")
	}
}

func TestAReusedProcessNumberHidesNoWork(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("only Linux tells which program a process runs")
	}
	dir := t.TempDir()
	if err := designfile.Save(filepath.Join(dir, fmt.Sprintf("%d-1.toml", os.Getppid())), line(), nil); err != nil {
		t.Fatal(err)
	}
	if len(Orphans(dir)) != 1 || !running(os.Getpid()) {
		t.Errorf("offered %+v", Orphans(dir))
	}
}

func TestFailingAutosaveSaysSo(t *testing.T) {
	blocked := filepath.Join(t.TempDir(), "a file")
	if err := os.WriteFile(blocked, nil, 0o600); err != nil {
		t.Fatal(err)
	}
	f := open(t, Config{RecoveryDir: blocked, Synthesize: never}, Source{Design: line()})
	var told error
	f.OnTrouble = func(err error) { told = err }
	f.Edit("edit", ceilingAt(-27))
	f.Until("the failure is told", func() bool { return told != nil })
	if !strings.Contains(told.Error(), "save your work yourself") {
		t.Errorf("told %v", told)
	}
}
