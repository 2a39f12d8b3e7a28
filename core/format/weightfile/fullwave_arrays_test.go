package weightfile_test

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"beamstudio/core"
	"beamstudio/core/array"
	"beamstudio/core/design"
	"beamstudio/core/format/designfile"
	"beamstudio/core/format/weightfile"
	"beamstudio/core/mask"
)

// model is a design of dipoles, with the wires that its export gives them.
type model struct {
	dir     string
	dipoles *design.Design
}

func parseDesign(t *testing.T, dir, source string) *design.Design {
	t.Helper()
	d, _, err := designfile.Parse([]byte(source), "design.toml", dir)
	check(t, err)
	return d
}

func solve(t *testing.T, d *design.Design) []complex128 {
	t.Helper()
	result, err := core.Synthesize(t.Context(), d, core.Options{})
	check(t, err)
	if !result.Status.Met() {
		t.Fatalf("the design is %s: %s", result.Status, result.Explanation)
	}
	return result.Weights
}

// cards returns the exported deck's geometry, and its sources.
func (m model) cards(t *testing.T, weights []complex128) (geometry string, sources []string) {
	t.Helper()
	path := filepath.Join(m.dir, "exported.nec")
	check(t, weightfile.Save(path, m.dipoles, weights, weightfile.Options{}))
	deck, err := os.ReadFile(path)
	check(t, err)
	geometry, rest, _ := strings.Cut(string(deck), "\nFR ")
	return geometry + "\n", slices.DeleteFunc(slices.Collect(strings.Lines(rest)), func(card string) bool { return !strings.HasPrefix(card, "EX") })
}

func (m model) run(t *testing.T, name, deck string) string {
	t.Helper()
	check(t, os.WriteFile(filepath.Join(m.dir, name+".nec"), []byte(deck+"EN\n"), 0o600))
	return runNEC(t, m.dir, name)
}

// embed writes embedded.out, in which each of count elements is driven in turn at each frequency.
func (m model) embed(t *testing.T, count int, request string, megahertz ...float64) {
	t.Helper()
	deck, sources := m.cards(t, slices.Repeat([]complex128{1}, count))
	for _, f := range megahertz {
		deck += fmt.Sprintf("FR 0 1 0 0 %g 0\n", f) + strings.Join(sources, request) + request
	}
	m.run(t, "embedded", deck)
}

// ray is a row of NEC's pattern, read without our own reader.
type ray struct {
	theta, phi float64
	levelDB    float64 // of the whole field
	axialRatio float64 // minor over major
	sense      string
}

func (m model) radiate(t *testing.T, weights []complex128, request string, megahertz float64) (rays []ray) {
	t.Helper()
	geometry, sources := m.cards(t, weights)
	out := m.run(t, "driven", geometry+fmt.Sprintf("FR 0 1 0 0 %g 0\n", megahertz)+strings.Join(sources, "")+request)
	_, rows, _ := strings.Cut(out, "RADIATION PATTERNS")
	for row := range strings.Lines(rows) {
		fields := strings.Fields(row)
		if len(fields) != 12 || !slices.Contains([]string{"LINEAR", "RIGHT", "LEFT"}, fields[7]) {
			continue
		}
		number := func(column int) float64 {
			x, err := strconv.ParseFloat(fields[column], 64)
			check(t, err)
			return x
		}
		rays = append(rays, ray{number(0), number(1), mask.DB(math.Hypot(number(8), number(10))), number(5), fields[7]})
	}
	if len(rays) == 0 {
		t.Fatal("NEC gave no pattern")
	}
	return rays
}

// circularParts returns the levels of the right and the left hand, from the ellipse that NEC itself reports.
func (r ray) circularParts() (rightDB, leftDB float64) {
	whole := math.Sqrt(2 * (1 + r.axialRatio*r.axialRatio))
	stronger := r.levelDB + mask.DB((1+r.axialRatio)/whole)
	weaker := r.levelDB + mask.DB((1-r.axialRatio)/whole)
	if r.sense == "RIGHT" {
		return stronger, weaker
	}
	return weaker, stronger
}

func TestFullWaveCrossedDipoles(t *testing.T) {
	const head = `format = 1
frequency_hz = 299.8e6
goal.kind = "norm"
`
	const circularMask = `[mask]
domain = "uv"
polarisation = "rhcp"
beam = [{ at = { theta = 35, phi = 40 } }]
region = [{ off_axis = [0, 10], component = "cross", upper_db = -30 }]
`
	m := model{dir: t.TempDir()}
	m.dipoles = parseDesign(t, m.dir, head+`array = { kind = "planar", columns = 3, rows = 3, spacing = 0.55, dual = true }
element = { kind = "dipole", axis = "x" }
`+circularMask)
	sites, err := m.dipoles.Array.Layout()
	check(t, err)
	m.embed(t, len(sites), "RP 0 19 72 1000 0 0 5 5\n", 299.8)
	var positions string
	for _, p := range sites {
		positions += fmt.Sprintf("[%g, %g], ", p.X, p.Y)
	}
	embedded := parseDesign(t, m.dir, head+`array = { kind = "positions", positions = [`+positions+`] }
element = { kind = "files", files = ["embedded.out"] }
`+circularMask)

	beam := array.Direction(35, 40)
	crossPolar := func(name string, d *design.Design) (beamDB, worstDB float64) {
		worstDB = math.Inf(-1)
		var centre ray
		for _, r := range m.radiate(t, solve(t, d), "RP 0 21 37 1000 25 22 1 1\n", 299.8) {
			toward := array.Direction(r.theta, r.phi)
			if _, left := r.circularParts(); toward.X*beam.X+toward.Y*beam.Y+toward.Z*beam.Z >= math.Cos(10.001*math.Pi/180) {
				worstDB = max(worstDB, left)
			}
			if r.theta == 35 && r.phi == 40 {
				centre = r
			}
		}
		if centre.sense != "RIGHT" {
			t.Errorf("%s: NEC finds %+v at the beam", name, centre)
		}
		beamDB, _ = centre.circularParts()
		t.Logf("%s: %s, axial ratio %.2f dB, cross-polar %.2f dB", name, centre.sense, -mask.DB(centre.axialRatio), worstDB-beamDB)
		return beamDB, worstDB - beamDB
	}
	if beamDB, worst := crossPolar("embedded patterns", embedded); math.Abs(beamDB) > 0.01 || worst > -30+0.1 {
		t.Errorf("with embedded patterns NEC finds a beam of %.2f dB, and a cross-polar level of %.2f dB", beamDB, worst)
	}
	if _, worst := crossPolar("ideal dipoles", m.dipoles); worst < -30+10 {
		t.Errorf("the coupling should spoil the uncompensated design, but NEC finds a cross-polar level of %.2f dB", worst)
	}
}

// The two dipoles of one cross do not couple, so NEC must agree with the ideal ones, however they are turned.
func TestFullWaveTurnedCross(t *testing.T) {
	for hand, sense := range map[string]string{"rhcp": "RIGHT", "lhcp": "LEFT"} {
		m := model{dir: t.TempDir()}
		m.dipoles = parseDesign(t, m.dir, `format = 1
goal.kind = "norm"
array = { kind = "positions", positions = [0], rotations = [[200, 25, 10]], dual = true }
element = { kind = "dipole", axis = "x" }
mask.domain = "uv"
mask.polarisation = "`+hand+`"
mask.beam = [{ at = { theta = 35, phi = 40 } }]
mask.region = [{ off_axis = [0, 0.1], component = "cross", upper_db = -50 }]
`)
		beam := m.radiate(t, solve(t, m.dipoles), "RP 0 1 1 1000 35 40 0 0\n", 299.8)[0]
		t.Logf("%s: %+v", hand, beam)
		if beam.sense != sense || beam.axialRatio < mask.Amplitude(-0.3) {
			t.Errorf("for %s NEC finds %+v", hand, beam)
		}
	}
}

func TestFullWaveBand(t *testing.T) {
	const line = `format = 1
frequency_hz = 299.8e6
goal.kind = "norm"
array = { kind = "linear", count = 10, spacing = 0.5 }
mask.domain = "axis"
mask.beam = [{ at = 70 }]
mask.region = [{ span = [45, 92], outside = true, upper_db = -25 }, { span = [115, 135], upper_db = -45 }]
`
	const files = `element = { kind = "files", files = ["embedded.out"] }` + "\n"
	megahertz := []float64{284.8, 299.8, 314.8}
	m := model{dir: t.TempDir()}
	m.dipoles = parseDesign(t, m.dir, line+`element.kind = "dipole"`)
	m.embed(t, 10, "RP 0 1 181 1000 90 0 0 1\n", megahertz...)

	excess := func(name, source string) float64 {
		weights, worst := solve(t, parseDesign(t, m.dir, source)), math.Inf(-1)
		for _, f := range megahertz {
			sidelobe, sector := math.Inf(-1), math.Inf(-1)
			for _, r := range m.radiate(t, weights, "RP 0 1 361 1000 90 0 0 0.5\n", f) {
				if r.phi <= 45 || r.phi >= 92 {
					sidelobe = max(sidelobe, r.levelDB)
				}
				if r.phi >= 115 && r.phi <= 135 {
					sector = max(sector, r.levelDB)
				}
				if r.phi == 70 && f == 299.8 && math.Abs(r.levelDB) > 0.01 {
					t.Errorf("%s: the beam has %.2f dB", name, r.levelDB)
				}
			}
			t.Logf("%s, at %g MHz: sidelobes %.2f dB, sector %.2f dB", name, f, sidelobe, sector)
			worst = max(worst, sidelobe+25, sector+45)
		}
		return worst
	}
	if over := excess("three frequencies", line+files+"band = { from_hz = 284.8e6, to_hz = 314.8e6 }"); over > 0.1 {
		t.Errorf("NEC finds the mask missed by %.2f dB", over)
	}
	if over := excess("the centre alone", line+files); over < 3 {
		t.Errorf("weights for one frequency should miss the mask at the others, but are only %.2f dB over", over)
	}
}
