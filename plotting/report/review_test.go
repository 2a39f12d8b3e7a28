package report

import (
	"bytes"
	"os/exec"
	"strings"
	"testing"
	"time"

	"beamstudio/core"
	"beamstudio/core/design"
	"beamstudio/core/mask"
	"beamstudio/core/study"
)

// textOf returns what poppler reads in a review, with single spaces, and a form feed after each page.
func textOf(t *testing.T, v Review) string {
	t.Helper()
	if _, err := exec.LookPath("pdftotext"); err != nil {
		t.Skip("pdftotext, from poppler-utils, is not installed")
	}
	var pdf, complaints bytes.Buffer
	if err := v.Write(&pdf); err != nil {
		t.Fatal(err)
	}
	reader := exec.CommandContext(t.Context(), "pdftotext", "-layout", "-", "-")
	reader.Stdin, reader.Stderr = &pdf, &complaints
	text, err := reader.Output()
	if err != nil || complaints.Len() > 0 {
		t.Fatalf("poppler cannot read the PDF: %v %s", err, &complaints)
	}
	return strings.Join(strings.FieldsFunc(string(text), func(r rune) bool { return r == ' ' || r == '\n' }), " ")
}

func chebyshevReview(t *testing.T, array design.Array, domain mask.Domain, regions ...mask.Region) Review {
	t.Helper()
	d := &design.Design{
		Name: `Проба (θ) 5% \ λ/2`, Array: array, Goal: design.Goal{Kind: design.Norm},
		Mask: mask.Mask{Domain: domain, Beams: []mask.Beam{{}}, Regions: regions},
	}
	r, err := study.Taper{Kind: study.Chebyshev, SidelobeDB: -30}.Measure(t.Context(), d)
	if err != nil {
		t.Fatal(err)
	}
	return Review{Design: d, Result: r}
}

func wantAll(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("the report lacks %q", part)
		}
	}
}

var sixteen = design.Array{Kind: design.Linear, Count: 16, Spacing: [2]float64{0.5}}

func ceiling(name string, from, to, db float64) mask.Region {
	return mask.Region{Name: name, Shape: mask.Shape{Kind: mask.Span, From: from, To: to}, Upper: mask.Flat(db)}
}

func TestReviewGivesEachRegionItsVerdict(t *testing.T) {
	v := chebyshevReview(t, sixteen, mask.Broadside, ceiling("Süd", -90, -15, -28), ceiling("", 15, 90, -33))
	wantAll(t, textOf(t, v), v.Design.Name, "Mask not met", "miss region 2", "region 1 (Süd) at most -28 dB",
		"-30.00 dB 2.00 dB met", "-30.00 dB -3.00 dB MISSED", "Aperture 7.5 λ", "nothing is conjugated", " 16 3.75000 ")
}

func TestPlanarReviewListsEveryElementOverItsPages(t *testing.T) {
	v := chebyshevReview(t, design.Array{Kind: design.Planar, Columns: 12, Rows: 12, Spacing: [2]float64{0.6, 0.5}}, mask.UV,
		mask.Region{Shape: mask.Shape{Kind: mask.Circle, Radius: 0.35}, Outside: true, Upper: mask.Flat(-25)})
	text := textOf(t, v)
	wantAll(t, text, "Mask met", "outside the circle at (0, 0), of radius 0.35", "±41.8° any way", " 1 -3.30000 -2.75000 ", " 144 3.30000 2.75000 ")
	if headers, pages := strings.Count(text, "imaginary"), strings.Count(text, "\f"); headers < 3 || pages > 7 {
		t.Errorf("%d pages, %d of them with the table's header", pages, headers)
	}
}

func TestLongAndOddNamesStayText(t *testing.T) {
	name := strings.Repeat("wide", 200) + " 天线 📡 \x00\xff end)"
	v := chebyshevReview(t, sixteen, mask.Broadside, ceiling(name, 15, 90, -20))
	v.Design.Name = name
	wantAll(t, textOf(t, v), "end)", "at most -20 dB", "Weight table")
}

func TestReviewIsDatedAndWarnsOfItsLayout(t *testing.T) {
	v := chebyshevReview(t, sixteen, mask.Broadside)
	v.Date = time.Date(2031, time.March, 4, 9, 30, 0, 0, time.UTC)
	if text := textOf(t, v); !strings.Contains(text, "4 March 2031, 09:30 UTC") || strings.Contains(text, "Warning") {
		t.Errorf("a half-wave line's report begins %.300q", text)
	}
	v.Clearance = 0.6
	wantAll(t, textOf(t, v), "Warning: 15 pairs of elements are closer than 0.6 λ")
}

func TestGratingLobeWarningFollowsTheBeam(t *testing.T) {
	// At a spacing of 2/3 λ a lobe comes into view where sin θ = 3/2 − 1, at 30°.
	d := &design.Design{Array: design.Array{Kind: design.Linear, Count: 8, Spacing: [2]float64{2.0 / 3}}}
	layout, err := study.ReviewLayout(d, nil, 0)
	if err != nil {
		t.Fatal(err)
	}
	for angle, want := range map[float64]int{0: 0, 29: 0, 31: 1, -31: 1} {
		m := mask.Mask{Domain: mask.Broadside, Beams: []mask.Beam{{At: mask.Point{X: angle}}}}
		if got := LayoutWarnings(layout, m); len(got) != want {
			t.Errorf("at %g° the warnings are %q", angle, got)
		}
	}
}

func TestDroppedElementsAreOff(t *testing.T) {
	d := &design.Design{Array: sixteen, Goal: design.Goal{Kind: design.Norm}}
	d.Array.Off = []int{3}
	d.Mask = mask.Mask{Domain: mask.Broadside, Beams: []mask.Beam{{}}}
	r, err := core.Synthesize(t.Context(), d, core.Options{})
	if err != nil {
		t.Fatal(err)
	}
	_, weights, _ := strings.Cut(textOf(t, Review{Design: d, Result: r}), "imaginary")
	if strings.Contains(weights, "-400") || strings.Count(weights, " off ") != 1 {
		t.Errorf("the table says %q", weights)
	}
}

func TestALetterWithoutAFontIsExplained(t *testing.T) {
	v := chebyshevReview(t, sixteen, mask.Broadside)
	v.Design.Name = "Panel \U0003FFF0"
	wantAll(t, textOf(t, v), "such as [U+3FFF0]", "no font for them")
}
