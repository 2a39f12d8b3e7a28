package weightfile

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/floats/scalar"
	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/array"
	"beamstudio/core/design"
	"beamstudio/core/mask"
)

// Each element is a wire, fed at its middle segment.
const (
	segments    = 21
	feedSegment = segments/2 + 1
)

// Crossed wires must not touch: the second stands so many radii beside the first.
const (
	crossingGap = 3
	leastSine   = 0.1 // of the angle between them
)

// cardColumns is the width of a card, past which a reader would drop digits or begin another card.
const cardColumns = 80

// shortestInMetres is the wavelength below which leading zeros would crowd a card. Wires are then in wavelengths.
const shortestInMetres = 5e-3

// wire returns a dipole's length and radius in wavelengths: near resonance,
// or the very thin half wave that induced EMF assumes.
func (e *export) wire() (length, radius float64) {
	if e.design.Coupling.Kind == design.InducedEMF {
		return 0.5, 1e-5
	}
	return 0.47, 1e-3
}

// writeNEC writes a deck with a dipole and a voltage source for each element, which asks for the mask's domain.
// A design without a frequency gets a wavelength of one metre.
func (e *export) writeNEC(w io.Writer) error {
	if !slices.ContainsFunc(e.elements, func(el element) bool { return el.weight != 0 }) {
		return errors.New("every weight is 0, so a NEC deck would have no source; solve the design again")
	}
	// NEC-2 takes the speed of light as 299.8 m/µs.
	const lightInNEC = 299.8e6
	hz := cmp.Or(e.design.FrequencyHz, lightInNEC)
	wavelength := lightInNEC / hz
	var out strings.Builder
	notes := e.notes(design.Metre)
	if e.sharesPositions() {
		notes = append(notes, fmt.Sprintf("Where two wires cross, the second is moved %d radii aside.", crossingGap))
	}
	for _, note := range notes {
		writeCommentCards(&out, note)
	}
	out.WriteString("CE\n")
	length, radius := e.wire()
	scale := wavelength
	if wavelength < shortestInMetres {
		scale = 1
	}
	firstAt := map[r3.Vec]r3.Vec{} // half of the first wire at each position
	for _, el := range e.elements {
		centre := r3.Scale(e.design.WavelengthsPerUnit(), el.position)
		half := r3.Scale(length/2, e.wireAxis(el))
		if first, shared := firstAt[el.position]; shared {
			across := r3.Cross(first, half)
			if r3.Norm(across) < leastSine*r3.Norm2(half) {
				return fmt.Errorf("the wire of element %d would lie along another; give them polarisations that differ", el.number)
			}
			centre = r3.Add(centre, r3.Scale(crossingGap*radius, r3.Unit(across)))
		} else {
			firstAt[el.position] = half
		}
		out.WriteString(wireCard(el.number, r3.Sub(centre, half), r3.Add(centre, half), radius, scale))
	}
	if scale != wavelength {
		fmt.Fprintf(&out, "GS 0 0 %.10g\n", wavelength)
	}
	out.WriteString("GE 0\n")
	if c := e.design.Coupling; c.Kind == design.InducedEMF && c.SourceOhm > 0 {
		for _, el := range e.elements {
			fmt.Fprintf(&out, "LD 4 %d %d %[2]d %.8g 0\n", el.number, feedSegment, c.SourceOhm)
		}
	}
	fmt.Fprintf(&out, "FR 0 1 0 0 %.10g 0\n", hz/1e6)
	for _, el := range e.elements {
		if el.weight != 0 { // NEC would take a source of 0 V for one of 1 V
			fmt.Fprintf(&out, "EX 0 %d %d 0 %.10g %.10g\n", el.number, feedSegment, real(el.weight), imag(el.weight))
		}
	}
	out.WriteString(patternCard(e.design.Mask.Domain) + "\nEN\n")
	_, err := io.WriteString(w, out.String())
	return err
}

// wireCard returns the card of a wire, given in wavelengths and written at a scale, with as many decimals as fit.
func wireCard(tag int, from, to r3.Vec, radius, scale float64) string {
	const finest = 1e-8 // wavelengths
	var card string
	for decimals := math.Ceil(-math.Log10(finest * scale)); ; decimals-- {
		card = fmt.Sprintf("GW %d %d", tag, segments)
		for _, x := range []float64{from.X, from.Y, from.Z, to.X, to.Y, to.Z} {
			card += " " + strconv.FormatFloat(scalar.Round(x*scale, int(decimals)), 'f', -1, 64)
		}
		card += fmt.Sprintf(" %.4g", radius*scale)
		if len(card) <= cardColumns || decimals <= 0 {
			return card + "\n"
		}
	}
}

func (e *export) sharesPositions() bool {
	taken := map[r3.Vec]bool{}
	for _, el := range e.elements {
		taken[el.position] = true
	}
	return len(taken) < len(e.elements)
}

// wireAxis returns the direction of an element's wire, turned with it.
func (e *export) wireAxis(el element) r3.Vec {
	axes := el.turn.Axes()
	switch e.ownWireAxis(el.number) {
	case design.X:
		return axes[0]
	case design.Y:
		return axes[1]
	default:
		return axes[2]
	}
}

// ownWireAxis returns the axis of the design's own dipoles or, for other elements, one that gives their polarisation
// or lies across the mask's domain.
func (e *export) ownWireAxis(number int) design.Axis {
	kind, axis := e.design.Element.Kind, e.design.Element.Axis
	for _, o := range e.design.Element.Overrides {
		if slices.Contains(o.Elements, number) {
			kind, axis = o.Kind, o.Axis
		}
	}
	m := &e.design.Mask
	switch own := cmp.Or(array.Polarisation(e.design.Element.Polarisation), m.Polarisation); {
	case kind == design.Dipole || kind == design.Sine:
		return axis
	case own == array.LudwigX && m.Polarisation != "":
		return design.X
	case own == array.LudwigY && m.Polarisation != "", e.turned:
		return design.Y
	case m.Domain == mask.Axis || m.Domain == mask.Azimuth:
		return design.Z
	case m.Domain == mask.Elevation:
		return design.X
	default:
		return design.Y
	}
}

func patternCard(domain mask.Domain) string {
	switch domain {
	case mask.Broadside:
		return "RP 0 361 1 1000 -90 0 0.5 0"
	case mask.Axis:
		return "RP 0 1 361 1000 90 0 0 0.5"
	case mask.Azimuth:
		return "RP 0 1 721 1000 90 0 0 0.5"
	case mask.Elevation:
		return "RP 0 361 1 1000 -90 90 0.5 0"
	case mask.Sphere:
		return "RP 0 91 181 1000 0 0 2 2"
	default:
		return "RP 0 46 181 1000 0 0 2 2"
	}
}

// writeCommentCards wraps a note into ASCII cards.
func writeCommentCards(out *strings.Builder, note string) {
	const room = cardColumns - len("CM ") - 1
	note = strings.Map(func(r rune) rune {
		if r < ' ' || r > '~' {
			return '?'
		}
		return r
	}, note)
	for note != "" {
		end := len(note)
		if end > room {
			end = strings.LastIndexByte(note[:room], ' ')
			if end <= 0 {
				end = room
			}
		}
		out.WriteString("CM " + note[:end] + "\n")
		note = strings.TrimSpace(note[end:])
	}
}
