package plotting

import (
	"bytes"
	"encoding/xml"
	"errors"
	"image"
	"image/color"
	"image/png"
	"io"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"os/exec"
	"slices"
	"strings"
	"sync"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core"
	"beamstudio/core/array"
	"beamstudio/core/design"
	"beamstudio/core/mask"
)

func lattice(t testing.TB, columns, rows int) *array.Array {
	t.Helper()
	d := design.Design{Array: design.Array{Kind: design.Planar, Columns: columns, Rows: rows, Spacing: [2]float64{0.5, 0.5}}}
	a, err := d.BuildArray()
	if err != nil {
		t.Fatal(err)
	}
	return a
}

// steered returns the trace of equal weights whose beam, of 0 dB, lies in a direction.
func steered(a *array.Array, toward r3.Vec) Trace {
	trace := Trace{Array: a}
	for _, p := range a.Positions {
		trace.Weights = append(trace.Weights, cmplx.Rect(1/float64(a.Len()), -2*math.Pi*r3.Dot(toward, p)))
	}
	return trace
}

// everyFigure returns each kind of figure, in each domain, with a text wherever a user's can stand.
func everyFigure(trace Trace, text string) []Figure {
	trace.Label = text
	var figures []Figure
	for _, domain := range mask.Domains() {
		shape := mask.Shape{Kind: mask.Span, From: 20, To: 50}
		if domain.IsPlane() {
			shape = mask.Shape{Kind: mask.Circle, Radius: 0.3}
		} else if domain == mask.Sphere {
			shape = mask.Shape{Kind: mask.OffAxis, To: 20}
		}
		p := Pattern{Trace: trace, Compare: []Trace{trace}, Mask: mask.Mask{
			Domain: domain, Beams: []mask.Beam{{}}, Nulls: []mask.Null{{At: mask.Point{X: 0.9}}},
			Regions: []mask.Region{{Shape: shape, Lower: mask.Flat(-3), Upper: mask.Flat(0)}, {Shape: shape, Outside: true, Objective: true}},
		}}
		figures = append(figures, Cut{Pattern: p}, Cut{Pattern: p, AgainstU: true}, Polar{Pattern: p}, Map{Pattern: p, Line: &Line{}})
		if domain == mask.Sphere {
			figures = append(figures, Cuts{p}, AxialRatio{Cut{Pattern: p}})
		}
	}
	value := real(trace.Weights[0])
	return append(figures,
		NewSolid(Pattern{Trace: trace, Mask: mask.Mask{Domain: mask.UV}}), NewSolid(Pattern{}),
		Layout{Positions: trace.Array.Positions, Weights: trace.Weights, Numbers: true, Dimensions: true, TooClose: [][2]int{{0, 1}}},
		Layout{Positions: trace.Array.Positions, Weights: trace.Weights, ByPhase: true}, Layout{},
		Weights{Trace: trace, Compare: []Trace{trace}}, Weights{},
		TradeOff{XTitle: text, LogX: true, Points: []TradePoint{{X: value, Y: value, Met: true}, {X: 2}}}, TradeOff{},
		Steps{YTitle: text, Steps: []core.Step{{Value: value, Feasible: true}, {Value: 3, Low: 3, High: 4}}}, Steps{},
		GratingLobes{Lobes: []mask.Point{{X: 2}}, ScanDeg: 30}, GratingLobes{Lobes: []mask.Point{{X: 2}}, Line: true})
}

func TestDataInvertsPlace(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for i, figure := range everyFigure(steered(lattice(t, 4, 3), r3.Vec{}), "") {
		_, whole := Render(figure, Style{}, 0.25)
		_, zoomed := Render(figure, Style{Window: whole.Zoomed(whole.Area.Center(), xy(2, 2))}, 0.25)
		for _, f := range []Frame{whole, zoomed} {
			for range 50 {
				at := r2.Add(f.Area.Min, xy(random.Float64()*f.Area.Size().X, random.Float64()*f.Area.Size().Y))
				data := f.Data(at)
				if f.warp == polar && data.Y > f.Window.DB.High {
					continue // outside the disc
				}
				if _, inside := f.Point(at); f.warp == charted && !inside {
					continue
				}
				if back := f.Place(data); !(r2.Norm(r2.Sub(back, at)) < 1e-6) {
					t.Fatalf("figure %d, a %T: %v is %v, which is placed at %v", i, figure, at, data, back)
				}
			}
		}
	}
}

func TestZoomHoldsItsCentreAndPanFollowsThePointer(t *testing.T) {
	figure := Cut{Pattern: Pattern{Mask: mask.Mask{Domain: mask.Broadside}}}
	_, f := Render(figure, Style{}, 0.25)
	at, step := xy(300, 200), xy(40, -25)
	_, zoomed := Render(figure, Style{Window: f.Zoomed(at, xy(3, 2))}, 0.25)
	_, panned := Render(figure, Style{Window: f.Panned(step)}, 0.25)
	if r2.Norm(r2.Sub(zoomed.Place(f.Data(at)), at)) > 1e-9 || math.Abs(zoomed.Window.X.span()-60) > 1e-9 {
		t.Errorf("zoomed to %+v", zoomed.Window)
	}
	if r2.Norm(r2.Sub(panned.Place(f.Data(at)), r2.Add(at, step))) > 1e-9 {
		t.Errorf("panned to %+v", panned.Window)
	}
}

func near(picture *image.RGBA, at r2.Vec, want color.NRGBA) bool {
	got := picture.RGBAAt(int(at.X), int(at.Y))
	return math.Abs(float64(got.R)-float64(want.R))+math.Abs(float64(got.G)-float64(want.G))+math.Abs(float64(got.B)-float64(want.B)) < 24
}

func TestTraceLiesOnTheClosedForm(t *testing.T) {
	const count, u0, scale = 8, 0.5, 3
	p := Pattern{Mask: mask.Mask{Domain: mask.Broadside}, Trace: steered(lattice(t, count, 1), r3.Vec{X: u0})}
	for _, figure := range []Figure{Cut{Pattern: p}, Cut{Pattern: p, AgainstU: true}, Polar{Pattern: p}} {
		picture, f := Render(figure, Style{}, scale)
		for _, degrees := range []float64{-62, -40, -8, 5, 22, 31, 40, 65} {
			psi := math.Pi / 2 * (math.Sin(degrees*math.Pi/180) - u0)
			db := mask.DB(math.Abs(math.Sin(count*psi) / (count * math.Sin(psi))))
			if !near(picture, r2.Scale(scale, f.Place(xy(degrees, db))), light.accent) {
				t.Errorf("%T: no trace at %v°, %.1f dB", figure, degrees, db)
			}
		}
		if near(picture, r2.Scale(scale, f.Place(xy(-31, 0))), light.accent) {
			t.Errorf("%T: the beam is on the wrong side", figure)
		}
	}
}

func TestMapHasTheColoursOfTheClosedForm(t *testing.T) {
	const side = 6
	beam := xy(0.3, -0.4)
	picture, f := Render(Map{Pattern: Pattern{Mask: mask.Mask{Domain: mask.UV}, Trace: steered(lattice(t, side, side), r3.Vec{X: beam.X, Y: beam.Y})}}, Style{}, 1)
	factor := func(offset float64) float64 {
		return math.Sin(side*math.Pi/2*offset) / (side * math.Sin(math.Pi/2*offset))
	}
	for _, at := range []r2.Vec{{X: 0.31, Y: -0.41}, {X: -0.2, Y: -0.45}, {X: 0.35, Y: 0.1}, {X: -0.2, Y: 0.45}} {
		db := mask.DB(math.Abs(factor(at.X-beam.X) * factor(at.Y-beam.Y)))
		if !near(picture, f.Place(at), viridis.at((db-f.Window.DB.Low)/f.Window.DB.span())) {
			t.Errorf("at %v the colour is not that of %.1f dB", at, db)
		}
	}
	if !near(picture, f.Place(xy(0.93, 0.93)), light.paper) {
		t.Error("the invisible corner is coloured")
	}
}

func written(t *testing.T, format Format, figure Figure, style Style) []byte {
	t.Helper()
	var file bytes.Buffer
	if err := Write(&file, format, figure, style); err != nil {
		t.Fatalf("a %T as %s: %v", figure, format, err)
	}
	return file.Bytes()
}

// svgText returns all the text of a well-formed SVG file that holds nothing but drawing.
func svgText(t *testing.T, file []byte) (text string) {
	t.Helper()
	for decoder := xml.NewDecoder(bytes.NewReader(file)); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return text
		} else if err != nil {
			t.Fatal(err)
		}
		switch token := token.(type) {
		case xml.CharData:
			text += string(token)
		case xml.StartElement:
			if !slices.Contains([]string{"svg", "g", "path", "text", "image"}, token.Name.Local) {
				t.Fatalf("the file holds a <%s>", token.Name.Local)
			}
			for _, attribute := range token.Attr {
				if attribute.Name.Local != "href" && (strings.Contains(attribute.Value, "NaN") || strings.Contains(attribute.Value, "Inf")) {
					t.Fatalf("%s is %.80q", attribute.Name.Local, attribute.Value)
				}
			}
		}
	}
}

func TestAnyWeightsGiveValidFiles(t *testing.T) {
	a := lattice(t, 3, 2)
	for _, weight := range []complex128{0.2, 0, cmplx.NaN(), cmplx.Inf(), 1e300, 1e-300} {
		for i, figure := range everyFigure(Trace{Array: a, Weights: slices.Repeat([]complex128{weight}, a.Len())}, "") {
			style := Style{Width: 240, Height: 180, Dark: i%2 == 0}
			if picture, err := png.Decode(bytes.NewReader(written(t, PNG, figure, style))); err != nil || picture.Bounds().Dx() != 480 {
				t.Errorf("a %T of %v as PNG: %v", figure, weight, err)
			}
			svgText(t, written(t, SVG, figure, style))
			if file := written(t, PDF, figure, style); !bytes.HasPrefix(file, []byte("%PDF-")) || !bytes.HasSuffix(bytes.TrimSpace(file), []byte("%%EOF")) {
				t.Errorf("a %T of %v is no PDF", figure, weight)
			}
			if picture, _ := Render(figure, Style{Width: 3, Height: 2, Compact: true}, 1); picture.Rect.Dx() != 3 {
				t.Errorf("a tiny %T is %v", figure, picture.Rect)
			}
		}
	}
}

func TestUsersTextStaysText(t *testing.T) {
	const typed = `</text><script>&"θ≤λ") Tj \(`
	pdftotext, missing := exec.LookPath("pdftotext")
	for _, figure := range everyFigure(steered(lattice(t, 3, 2), r3.Vec{}), typed)[24:] {
		style := Style{Title: typed + "\x00\n😀"}
		if text := svgText(t, written(t, SVG, figure, style)); !strings.Contains(text, typed) {
			t.Errorf("the SVG of a %T says %q", figure, text)
		}
		if missing != nil {
			continue
		}
		read := exec.Command(pdftotext, "-", "-")
		read.Stdin = bytes.NewReader(written(t, PDF, figure, style))
		if text, err := read.CombinedOutput(); err != nil || !strings.Contains(string(text), typed) || bytes.Contains(text, []byte("Error")) {
			t.Errorf("the PDF of a %T says %q: %v", figure, text, err)
		}
	}
	if missing != nil {
		t.Skip("pdftotext is missing, so only the SVG files were read; `make test` installs it")
	}
}

func TestADraftSaysSoAndMarksNoVerdict(t *testing.T) {
	d := &design.Design{
		Array: design.Array{Kind: design.Linear, Count: 8, Spacing: [2]float64{0.5}}, Goal: design.Goal{Kind: design.Norm},
		Mask: mask.Mask{Domain: mask.Broadside, Beams: []mask.Beam{{}},
			Regions: []mask.Region{{Shape: mask.Shape{Kind: mask.Span, From: 20, To: 90}, Upper: mask.Flat(-30)}}},
	}
	result, err := core.Check(t.Context(), d, slices.Repeat([]complex128{1.0 / 8}, 8))
	if err != nil {
		t.Fatal(err)
	}
	p := PatternOf(result)
	for _, p.Draft = range []bool{false, true} {
		text := svgText(t, written(t, SVG, Default(p), Style{}))
		if strings.Contains(text, draftLabel) != p.Draft || strings.Contains(text, "Missed") == p.Draft {
			t.Errorf("with Draft %v the plot says %q", p.Draft, strings.Fields(text))
		}
	}
}

func TestAFigureIsDrawnFromManyGoroutines(t *testing.T) {
	figure := Default(Pattern{Mask: mask.Mask{Domain: mask.UV}, Trace: steered(lattice(t, 5, 5), r3.Vec{})})
	pictures := make([]*image.RGBA, 4)
	var drawing sync.WaitGroup
	for i := range pictures {
		drawing.Go(func() { pictures[i], _ = Render(figure, Style{Title: "Shared"}, 1.25) })
	}
	drawing.Wait()
	for _, picture := range pictures[1:] {
		if !bytes.Equal(picture.Pix, pictures[0].Pix) {
			t.Error("the pictures differ")
		}
	}
}

func TestFormatFollowsTheExtension(t *testing.T) {
	if format, err := FormatOf("a.b/Plot.SVG"); format != SVG || err != nil {
		t.Errorf("got %q, %v", format, err)
	}
	if _, err := FormatOf("plot.eps"); err == nil || !strings.Contains(err.Error(), ".pdf") {
		t.Errorf("got %v", err)
	}
}

func TestPolarFollowsALineThatMissesBroadside(t *testing.T) {
	const azimuth, v, scale = 20, 0.5, 3
	u := math.Sqrt(1-v*v) * math.Sin(azimuth*radian)
	p := Pattern{Mask: mask.Mask{Domain: mask.UV}, Trace: steered(lattice(t, 8, 8), r3.Vec{X: u, Y: v})}
	picture, f := Render(Polar{Pattern: p, Along: Line{mask.Point{X: -1, Y: v}, mask.Point{X: 1, Y: v}}}, Style{}, scale)
	if !near(picture, r2.Scale(scale, f.Place(xy(azimuth, 0))), light.accent) {
		t.Error("the beam is not drawn at its azimuth")
	}
}
