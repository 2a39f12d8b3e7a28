package preset

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/design"
	"beamstudio/core/mask"
	"beamstudio/internal/sizing"
)

// NoCertificate is to be said wherever an Envelope is offered or applied.
const NoCertificate = "A preset is no certificate of compliance: " +
	"check it against the current text of the standard, and measure the antenna."

// IsEnvelope reports whether a region bears the name that an Envelope gave it.
func IsEnvelope(r mask.Region) bool {
	return slices.ContainsFunc(envelopes, func(e envelope) bool { return e.title == r.Name })
}

// envelope is a limit on the gain, in dBi, by the angle off the beam's axis.
type envelope struct {
	id, title, about string
	// start returns the first angle that is limited, for an aperture so many wavelengths across.
	start  func(wavelengths float64) float64
	pieces []piece
}

// piece is an envelope's level from the end of the piece before to an angle of its own.
type piece struct {
	toDeg  float64
	level  func(degrees float64) float64
	curved bool
}

// logarithmic is the piece atOneDeg − 25 log θ.
func logarithmic(atOneDeg, toDeg float64) piece {
	return piece{toDeg, func(degrees float64) float64 { return atOneDeg - 25*math.Log10(degrees) }, true}
}

func straight(from, to mask.Corner) piece {
	line := mask.Level{from, to}
	return piece{toDeg: to.Angle, level: func(degrees float64) float64 { return line.At(mask.Axis, mask.Point{X: degrees}) }}
}

func level(dbi, toDeg float64) piece {
	return piece{toDeg: toDeg, level: func(float64) float64 { return dbi }}
}

func always(degrees float64) func(float64) float64 { return func(float64) float64 { return degrees } }

// largeAperture is the size in wavelengths from which S.580 applies, and at which S.465 changes its first angle.
const largeAperture = 50

func largeStart(wavelengths float64) float64 { return max(1, 100/wavelengths) }

var envelopes = []envelope{
	{
		id: "s465", title: "ITU-R S.465-6",
		about: "An earth station's reference pattern: 32 − 25 log θ dBi to 48°, and then −10 dBi.",
		start: func(wavelengths float64) float64 {
			if wavelengths >= largeAperture {
				return largeStart(wavelengths)
			}
			return max(2, 114*math.Pow(wavelengths, -1.09))
		},
		pieces: []piece{logarithmic(32, 48), level(-10, 180)},
	},
	{
		id: "s580", title: "ITU-R S.580-6",
		about: "An earth station's design objective: 29 − 25 log θ dBi from 100 λ/D to 20°, −3.5 dBi to 26.3°, " +
			"and then as S.465. It is written for apertures of 50 wavelengths or more.",
		start:  largeStart,
		pieces: []piece{logarithmic(29, 20), level(-3.5, 26.3), logarithmic(32, 48), level(-10, 180)},
	},
	{
		id: "fcc-25.209", title: "FCC 25.209, Ku band",
		about: "The limit along the geostationary arc, as of 2024: 29 − 25 log θ dBi from 1.5° to 7°, 8 dBi to 9.2°, " +
			"32 − 25 log θ dBi to 19.1°, and then 0 dBi.",
		start:  always(1.5),
		pieces: []piece{logarithmic(29, 7), level(8, 9.2), logarithmic(32, 19.1), level(0, 180)},
	},
	{
		id: "etsi-class-3", title: "ETSI EN 302 217-4, class 3",
		about: "A fixed link's co-polar envelope from 24 to 30 GHz: 20 dBi at 5°, 5 at 20°, 0 at 55°, " +
			"−23 at 100° and −25 at 180°.",
		start: always(5),
		pieces: []piece{
			straight(mask.Corner{Angle: 5, DB: 20}, mask.Corner{Angle: 20, DB: 5}),
			straight(mask.Corner{Angle: 20, DB: 5}, mask.Corner{Angle: 55, DB: 0}),
			straight(mask.Corner{Angle: 55, DB: 0}, mask.Corner{Angle: 100, DB: -23}),
			straight(mask.Corner{Angle: 100, DB: -23}, mask.Corner{Angle: 180, DB: -25}),
		},
	},
}

func (e envelope) preset() Preset {
	from := &Number{ID: "from", Label: "Starts at", Unit: "°", Low: 0.1, High: 90, IfZero: "as the standard says"}
	apply := func(d *design.Design) error {
		aperture := max(sizing.Extent(d, r3.Vec{X: 1}), sizing.Extent(d, r3.Vec{Y: 1})) + sizing.UsualSpacing
		start := cmp.Or(from.Value, math.Floor(100*e.start(aperture))/100)
		if start > from.High {
			return fmt.Errorf("the array is too small for %s; use more elements, or say where it starts", e.title)
		}
		at := restartWithBeam(d, design.Gain)
		d.Mask.Scale = mask.DBi
		d.Limits.WeightPower = 0 // in dBi it is 1
		d.Mask.Beams[0].GainDB = sizing.LikelyGainDB(d)
		d.Mask.Regions = []mask.Region{{Name: e.title, Shape: sizing.Cone(d.Mask, at, start, 180), Upper: e.corners(start)}}
		return nil
	}
	about := e.about + " Here it holds all round the beam, with no sidelobe let off, and the goal is the most gain."
	return Preset{ID: e.id, Title: e.title, About: about, Numbers: []*Number{from}, Envelope: true, apply: apply}
}

// A curved piece is drawn as chords whose ends are chordRatio apart in angle. A chord of 25 log θ rises
// 25 / ln 10 · (ln ratio)² / 8 above it, so its ends are lowered by that, which is chordSagDB.
const chordRatio, chordSagDB = 1.2, 0.046

// stepDeg is the width in which the level climbs a step of the envelope.
const stepDeg = 0.1

// corners returns straight lines from an angle on, which are nowhere above the envelope.
func (e envelope) corners(from float64) (corners mask.Level) {
	add := func(angle, db float64) {
		db = math.Floor(sizing.Tidy(100*db))/100 + 0
		if last := len(corners) - 1; last >= 0 && corners[last].Angle == angle {
			corners[last].DB = min(corners[last].DB, db)
			return
		}
		corners = append(corners, mask.Corner{Angle: angle, DB: db})
	}
	for _, p := range e.pieces {
		if p.toDeg <= from {
			continue
		}
		chords, sag := 1.0, 0.0
		if p.curved {
			chords = math.Ceil(math.Log(p.toDeg/from) / math.Log(chordRatio))
			sag = chordSagDB
		}
		add(from, p.level(from)-sag)
		if stepsUp := corners[len(corners)-1].DB < p.level(from)-chordSagDB; stepsUp && !p.curved {
			add(sizing.Tidy(from+stepDeg), p.level(from+stepDeg))
		}
		for k := 1.0; k <= chords; k++ {
			angle := math.Round(100*from*math.Pow(p.toDeg/from, k/chords)) / 100
			add(angle, p.level(angle)-sag)
		}
		from = p.toDeg
	}
	return corners
}
