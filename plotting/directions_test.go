package plotting

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/mask"
)

func azEl(az, el float64) r3.Vec {
	return mask.Angles{Notation: mask.AzEl, First: az, Second: el}.Vector()
}

// panelPattern is a square of equal elements, half a wavelength apart, with a beam of 0 dB at azimuth 30° and elevation 20°.
func panelPattern(t testing.TB, d mask.Domain, notation mask.Notation) Pattern {
	t.Helper()
	m := mask.Mask{Domain: d, Notation: notation, Beams: []mask.Beam{{At: d.PointOf(azEl(30, 20))}}}
	return Pattern{Mask: m, Trace: steered(lattice(t, panelSide, panelSide), azEl(30, 20))}
}

const panelSide = 6

func lineFactor(count, offset float64) float64 {
	if math.Abs(offset) < 1e-12 {
		return 1
	}
	return math.Abs(math.Sin(count*math.Pi/2*offset) / (count * math.Sin(math.Pi/2*offset)))
}

func panelLevel(r r3.Vec) float64 {
	offset := r3.Sub(r, azEl(30, 20))
	return mask.DB(lineFactor(panelSide, offset.X) * lineFactor(panelSide, offset.Y))
}

func TestSlicesLieOnTheClosedForm(t *testing.T) {
	const scale = 2
	for _, d := range []mask.Domain{mask.UV, mask.Sphere} {
		p := panelPattern(t, d, mask.AzEl)
		for slice, direction := range map[Slice]func(x float64) r3.Vec{
			{Kind: AzimuthSlice, Through: p.Centre()}:              func(x float64) r3.Vec { return azEl(x, 20) },
			{Kind: ElevationSlice, Through: p.Centre()}:            func(x float64) r3.Vec { return azEl(30, x) },
			{Kind: TurnedSlice, Through: p.Centre(), AngleDeg: 90}: func(x float64) r3.Vec { return azEl(30, 20+x) },
			{Kind: ThetaSlice, AngleDeg: 40}: func(x float64) r3.Vec {
				return mask.Angles{Notation: mask.ThetaPhi, First: x, Second: 40}.Vector()
			},
		} {
			for _, figure := range []Figure{Cut{Pattern: p, Slice: slice}, Polar{Pattern: p, Slice: slice}} {
				picture, f := Render(figure, Style{}, scale)
				for _, x := range []float64{-8, 12, 25, 42} {
					db := panelLevel(direction(x))
					if db > f.Window.DB.or(f.Window.Y).Low && !near(picture, r2.Scale(scale, f.Place(xy(x, db))), light.accent) {
						t.Errorf("%s, a %T along %+v: no trace at %g°, %.1f dB", d, figure, slice, x, db)
					}
				}
			}
		}
	}
}

func TestPrincipalCutsCrossAtTheBeam(t *testing.T) {
	for _, d := range []mask.Domain{mask.UV, mask.Sphere} {
		for _, notation := range []mask.Notation{"", mask.AzEl, mask.ThetaPhi} {
			p := panelPattern(t, d, notation)
			var headings []r3.Vec
			for _, cut := range PrincipalCuts(p) {
				s := cut.section()
				x, on := s.locate(p.Centre())
				if !on {
					t.Errorf("%s in %q: the cut %q misses the beam", d, notation, s.title)
				}
				ends := s.directions([]float64{x - 1e-4, x + 1e-4})
				headings = append(headings, r3.Unit(r3.Sub(ends[1], ends[0])))
			}
			if cos := r3.Dot(headings[0], headings[1]); notation != "" && math.Abs(cos) > 1e-6 {
				t.Errorf("%s in %q: the cuts cross at a cosine of %g", d, notation, cos)
			}
		}
	}
}

func TestMapsInAnglesHaveTheClosedFormAndTellTheirDirections(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for _, d := range []mask.Domain{mask.UV, mask.Sphere} {
		for notation, beamInChart := range map[mask.Notation]r2.Vec{
			mask.AzEl:     xy(30, 20),
			mask.ThetaPhi: r2.Scale(math.Acos(azEl(30, 20).Z)/radian, r2.Unit(xy(azEl(30, 20).X, azEl(30, 20).Y))),
		} {
			p := panelPattern(t, d, notation)
			picture, f := Render(Map{Pattern: p}, Style{}, 1)
			if r2.Norm(r2.Sub(f.Place(r2.Vec(p.Centre())), f.place(beamInChart))) > 1e-6 {
				t.Errorf("%s in %s: the beam is not placed at %v", d, notation, beamInChart)
			}
			for _, r := range []r3.Vec{azEl(36, 15), azEl(2, 21), azEl(33, -8)} {
				want := viridis.at((panelLevel(r) - f.Window.DB.Low) / f.Window.DB.span())
				if !near(picture, f.Place(r2.Vec(d.PointOf(r))), want) {
					t.Errorf("%s in %s: %v has not the colour of %.1f dB", d, notation, r, panelLevel(r))
				}
			}
			for range 50 {
				at := r2.Add(f.Area.Min, xy(random.Float64()*f.Area.Size().X, random.Float64()*f.Area.Size().Y))
				point, inside := f.Point(at)
				if inside && r2.Norm(r2.Sub(f.Place(r2.Vec(point)), at)) > 1e-4 {
					t.Fatalf("%s in %s: %v is %v, which is placed elsewhere", d, notation, at, point)
				}
			}
		}
	}
}

func TestADowntiltPointsDownOnAPolarPlot(t *testing.T) {
	p := Pattern{Mask: mask.Mask{Domain: mask.Elevation}, Trace: steered(lattice(t, 1, 12), azEl(0, -6))}
	picture, f := Render(Polar{Pattern: p}, Style{}, 2)
	tip := f.Place(xy(-6, 0))
	out := r2.Unit(r2.Sub(tip, f.place(r2.Vec{})))
	if !near(picture, r2.Scale(2, tip), light.accent) || math.Abs(out.Y-math.Sin(6*radian)) > 1e-9 || out.X < 0 {
		t.Errorf("the beam points along %v of the picture", out)
	}
}

func TestAnEnvelopeOffAxisIsDrawnOnBothSidesOfTheBeam(t *testing.T) {
	p := panelPattern(t, mask.UV, mask.AzEl)
	p.Mask.Scale = mask.DBi
	p.Mask.Regions = []mask.Region{{
		Shape: mask.Shape{Kind: mask.OffAxis, From: 20, To: 180}, Upper: mask.Level{{Angle: 20, DB: -2}, {Angle: 60, DB: -10}},
		Except: []mask.Shape{{Kind: mask.Sector, Az: [2]float64{0, 60}, El: [2]float64{-40, -30}}},
	}}
	cut := PrincipalCuts(p)[1]
	picture, f := Render(cut, Style{}, 2)
	for el, want := range map[float64]bool{55: true, -15: true, -35: false, 30: false} {
		db := -2 - 8*min(max(math.Abs(el-20)-20, 0), 40)/40
		if near(picture, r2.Scale(2, f.Place(xy(el, db))), light.ceiling) != want {
			t.Errorf("at an elevation of %g°, a ceiling of %g dBi should be drawn: %v", el, db, want)
		}
	}
	got := Readout(cut, f, f.Place(xy(20, -3)))
	if want := []string{"az 30.0°, el 20.0°", "pointer -3.0 dBi", "pattern 0.00 dBi"}; !slices.Equal(got, want) {
		t.Errorf("the read-out is %q", got)
	}
	if text := svgText(t, written(t, SVG, Cuts{p}, Style{})); !strings.Contains(text, "Gain (dBi)") || !strings.Contains(text, "azimuth of 30°") {
		t.Errorf("the cuts say %q", strings.Fields(text))
	}
}
