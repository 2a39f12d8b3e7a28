package edit

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"

	"beamstudio/core"
	"beamstudio/core/design"
	"beamstudio/core/mask"
	"beamstudio/internal/preset"
	"beamstudio/internal/sizing"
)

func newMapHand(t *testing.T, domain mask.Domain) *hand {
	h := newHand(t, domain)
	SetNotation(&h.design.Mask, mask.AzEl)
	return h
}

// at returns the data of an azimuth and an elevation.
func (h *hand) at(az, el float64) r2.Vec { return r2.Vec(sizing.AzEl(h.design.Mask.Domain, az, el)) }

func TestASectorIsDrawnSizedAndMovedInDegrees(t *testing.T) {
	for _, domain := range []mask.Domain{mask.UV, mask.Sphere} {
		h := newMapHand(t, domain)
		h.Shape = mask.Sector
		expect := func(az, el [2]float64) {
			t.Helper()
			if s := h.design.Mask.Regions[0].Shape; s.Az != az || s.El != el || h.design.Validate() != nil {
				t.Fatalf("on %s the sector is az %v, el %v: %v", domain, s.Az, s.El, h.design.Validate())
			}
		}
		h.drag(Ceiling, h.at(70, 10), h.at(30.2, -30))
		expect([2]float64{30, 70}, [2]float64{-30, 10})
		h.drag(Select, h.at(70, 10), h.at(60, 20))
		expect([2]float64{30, 60}, [2]float64{-30, 20})
		h.drag(Select, h.at(45, -10), h.at(-40, 0))
		expect([2]float64{-55, -25}, [2]float64{-20, 30})
	}
}

func TestAConeRoundTheBeamGoesWithItAndAnotherStays(t *testing.T) {
	h := newMapHand(t, mask.UV)
	h.drag(Ceiling, h.at(0, 0), h.at(0, 20))
	h.drag(Ceiling, h.at(-50, 0), h.at(-35, 0))
	h.drag(Select, h.at(0, 0), h.at(30.2, 9.9))
	h.drag(Select, h.at(30, 30), h.at(30, 35))
	m := h.design.Mask
	if got := m.Beams[0].Given; got != (mask.Angles{Notation: mask.AzEl, First: 30, Second: 10}) {
		t.Errorf("the beam is at %v", got)
	}
	if r := m.Regions[0]; !r.Outside || r.Shape.To != 25 || r.Shape.Centre != m.Beams[0].At {
		t.Errorf("the ceiling round the beam is %+v", r)
	}
	if s := m.Regions[1].Shape; s.To != 15 || m.Format(s.Centre) != "az -50°, el 0°" {
		t.Errorf("the other is %+v", s)
	}
}

func TestAnOffAxisRangeOnACutIsEditedFromEitherSide(t *testing.T) {
	h := newHand(t, mask.Broadside)
	h.design.Mask.Beams[0].At.X = 20
	slope := mask.Level{{Angle: 10, DB: -20}, {Angle: 40, DB: -35}}
	h.design.Mask.Regions = []mask.Region{{Shape: sizing.Cone(h.design.Mask, mask.Point{X: 20}, 10, 180), Upper: slope}}
	h.drag(Select, xy(10, -20), xy(5, -22))
	h.drag(Select, xy(60, -35), xy(70, -40))
	r := h.design.Mask.Regions[0]
	if r.Shape.From != 15 || !slices.Equal(r.Upper, mask.Level{{Angle: 15, DB: -22}, {Angle: 50, DB: -40}}) {
		t.Errorf("it starts at %g, with the corners %v", r.Shape.From, r.Upper)
	}
}

func TestEveryPresetMovesToEveryDomainAndBack(t *testing.T) {
	for _, p := range preset.All() {
		for _, from := range mask.Domains() {
			for _, to := range mask.Domains() {
				d := Blank()
				SetArrayKind(d, design.Planar)
				SetDomain(d, from)
				if p.Apply(d) != nil {
					continue
				}
				for _, domain := range []mask.Domain{to, from} {
					SetDomain(d, domain)
					// Spans that become circles may overlap, which is the user's to mend.
					if err := d.Validate(); !Drawable(d.Mask) || err != nil && !strings.Contains(err.Error(), "floor") {
						t.Errorf("%s, from %s to %s: %v", p.ID, from, to, err)
					}
				}
			}
		}
	}
}

func TestDBiAsksWhatTheRelativeMaskDid(t *testing.T) {
	d := Blank()
	d.Element.GainDBi = 5
	Add(d, Ceiling)
	solve := func() *core.Result {
		result, err := core.Synthesize(t.Context(), d, core.Options{})
		if err != nil || !result.Status.Met() {
			t.Fatalf("on the scale %q the mask is not met: %v", d.Mask.Scale, err)
		}
		return result
	}
	for _, scale := range []mask.Scale{mask.DBi, ""} {
		before := solve()
		SetScale(d, scale, before)
		was, is := before.Figures, solve().Figures
		if math.Abs(is.GainDBi-was.GainDBi) > 0.05 || math.Abs(*is.SidelobeDB-*was.SidelobeDB) > 0.15 {
			t.Errorf("%g dBi with sidelobes of %g dB became %g and %g", was.GainDBi, *was.SidelobeDB, is.GainDBi, *is.SidelobeDB)
		}
	}
}
