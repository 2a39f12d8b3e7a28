package weightfile_test

import (
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"beamstudio/core"
	"beamstudio/core/design"
	"beamstudio/core/format/designfile"
	"beamstudio/core/format/weightfile"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// runNEC runs nec2c on name.nec in dir, and returns its output.
func runNEC(t *testing.T, dir, name string) string {
	t.Helper()
	if _, err := exec.LookPath("nec2c"); err != nil && os.Getenv("CI")+os.Getenv("MAKELEVEL") == "" {
		t.Skip("nec2c is not installed; make test installs it")
	}
	command := exec.CommandContext(t.Context(), "nec2c", "-i", name+".nec", "-o", name+".out")
	command.Dir = dir
	if out, err := command.CombinedOutput(); err != nil {
		t.Fatalf("nec2c: %v\n%s", err, out)
	}
	out, err := os.ReadFile(filepath.Join(dir, name+".out"))
	check(t, err)
	return string(out)
}

// levels are what NEC finds, in dB: the beam's own, and the others relative to it.
type levels struct{ peakAt, beam, sidelobe, sector float64 }

// drive solves a design, runs NEC on the exported deck, and reads |Eθ| from its output without our own reader.
func drive(t *testing.T, dir string, d *design.Design) levels {
	t.Helper()
	result, err := core.Synthesize(t.Context(), d, core.Options{})
	check(t, err)
	if !result.Status.Met() {
		t.Fatalf("the design is %s", result.Status)
	}
	check(t, weightfile.Save(filepath.Join(dir, "driven.nec"), d, result.Weights, weightfile.Options{}))
	_, rows, _ := strings.Cut(runNEC(t, dir, "driven"), "RADIATION PATTERNS")
	found := levels{sidelobe: math.Inf(-1), sector: math.Inf(-1)}
	peak := math.Inf(-1)
	count := 0
	for row := range strings.Lines(rows) {
		fields := strings.Fields(row)
		if len(fields) < 11 || fields[0] != "90.00" {
			continue
		}
		phi, _ := strconv.ParseFloat(fields[1], 64)
		volts, err := strconv.ParseFloat(fields[len(fields)-4], 64)
		check(t, err)
		level := 20 * math.Log10(volts)
		count++
		if level > peak {
			peak, found.peakAt = level, phi
		}
		if phi == 70 {
			found.beam = level
		}
		if phi <= 45 || phi >= 92 {
			found.sidelobe = max(found.sidelobe, level)
		}
		if phi >= 115 && phi <= 135 {
			found.sector = max(found.sector, level)
		}
	}
	if count != 361 {
		t.Fatalf("NEC gave %d directions", count)
	}
	found.sidelobe -= found.beam
	found.sector -= found.beam
	return found
}

// TestFullWave runs the worked example of the manual.
func TestFullWave(t *testing.T) {
	page, err := os.ReadFile("../../../docs/import-export.md")
	check(t, err)
	manual, dir := strings.ReplaceAll(string(page), "\r", ""), t.TempDir()
	for _, name := range []string{"embedded.nec", "coupled.toml", "ideal.toml"} {
		_, block, _ := strings.Cut(manual, " "+name+"\n")
		block, _, _ = strings.Cut(block, "```")
		check(t, os.WriteFile(filepath.Join(dir, name), []byte(block), 0o600))
	}
	runNEC(t, dir, "embedded")
	d, _, err := designfile.Load(filepath.Join(dir, "coupled.toml"))
	check(t, err)

	embedded := drive(t, dir, d)
	if math.Abs(embedded.peakAt-70) > 0.5 || math.Abs(embedded.beam) > 0.01 || embedded.sidelobe > -25+0.1 || embedded.sector > -45+0.1 {
		t.Errorf("with embedded patterns NEC finds %+v", embedded)
	}
	d, _, err = designfile.Load(filepath.Join(dir, "ideal.toml"))
	check(t, err)
	ideal := drive(t, dir, d)
	if ideal.sector < -45+10 {
		t.Errorf("the coupling should spoil the uncompensated design, but NEC finds %+v", ideal)
	}
	d.Coupling = design.Coupling{Kind: design.InducedEMF, SourceOhm: 50}
	modelled := drive(t, dir, d)
	if modelled.sidelobe > -25+0.2 || modelled.sector > -45+0.5 {
		t.Errorf("with induced EMF NEC finds %+v", modelled)
	}
	for name, found := range map[string]levels{"embedded patterns": embedded, "ideal dipoles": ideal, "induced EMF": modelled} {
		t.Logf("%s: peak at %g°, sidelobes %.2f dB, sector %.2f dB", name, found.peakAt, found.sidelobe, found.sector)
	}
}
