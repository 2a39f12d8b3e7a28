package weightfile

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core"
	"beamstudio/core/array"
	"beamstudio/core/design"
	"beamstudio/core/format/table"
)

// export is what every format is written from.
type export struct {
	Options
	design        *design.Design
	unit          design.Unit
	elements      []element
	total         int          // with those left out
	weights       []complex128 // of all, scaled
	named, turned bool
	viewer        *core.Viewer // nil unless the feed has subarrays or delays
	controls      core.Controls
}

type element struct {
	number   int // from 1
	port     string
	name     string
	turn     array.Rotation
	position r3.Vec // in the design's unit
	weight   complex128
}

func (e element) amplitude() float64 { return cmplx.Abs(e.weight) }

func (e element) degrees() float64 {
	if e.weight == 0 {
		return 0
	}
	return cmplx.Phase(e.weight) * 180 / math.Pi
}

func prepare(d *design.Design, weights []complex128, options Options) (*export, error) {
	positions, err := d.Array.Layout()
	if err != nil {
		return nil, err
	}
	count := len(positions)
	if len(weights) != count {
		return nil, fmt.Errorf("there are %d weights for %d elements; solve the design again", len(weights), count)
	}
	for _, codes := range [][]int{options.PhaseCodes, options.AttenuatorCodes} {
		if len(codes) != 0 && len(codes) != count {
			return nil, fmt.Errorf("there are %d hardware codes for %d elements; give one for each", len(codes), count)
		}
	}
	scale, err := options.Normalise.divisor(weights)
	if err != nil {
		return nil, err
	}
	names, turns := d.Array.ElementNames(), d.Array.Turns()
	if len(names) != count {
		names = nil
	}
	forHFSS := options.Format == HFSSSources || options.Format == HFSSTerminals
	if forHFSS && len(options.Ports) == 0 {
		options.Ports = names
	}
	ports, err := portNames(options.Ports, count)
	if err != nil {
		return nil, err
	}
	e := &export{Options: options, design: d, unit: cmp.Or(d.Array.Unit, design.Wavelength), total: count}
	e.named = names != nil
	e.turned = len(turns) == count && slices.ContainsFunc(turns, func(turn array.Rotation) bool { return turn != array.Rotation{} })
	for i, w := range weights {
		el := element{number: i + 1, port: ports[i], position: positions[i], weight: complex(real(w)/scale, imag(w)/scale)}
		if e.named {
			el.name = oneLine(names[i])
		}
		if e.turned {
			el.turn = turns[i]
		}
		e.weights = append(e.weights, el.weight)
		if w != 0 || !options.OmitDropped || forHFSS {
			e.elements = append(e.elements, el)
		}
	}
	if d.Feed.HasSubarrays() || hasDelays(d) {
		e.viewer, err = core.NewViewer(d)
		if err != nil {
			return nil, err
		}
		e.controls = e.viewer.Controls(e.weights, 0)
	}
	return e, nil
}

func (n Normalisation) divisor(weights []complex128) (float64, error) {
	if slices.ContainsFunc(weights, func(w complex128) bool { return cmplx.IsNaN(w) || cmplx.IsInf(w) }) {
		return 0, errors.New("a weight is not a finite number; solve the design again")
	}
	switch n {
	case "", AsSolved:
		return 1, nil
	case Peak:
		return cmp.Or(cmplxs.Norm(weights, math.Inf(1)), 1), nil
	case UnitPower:
		return cmp.Or(cmplxs.Norm(weights, 2), 1), nil
	default:
		return 0, fmt.Errorf("%q is not a normalisation; choose from %s, %s and %s", n, AsSolved, Peak, UnitPower)
	}
}

func portNames(given []string, count int) ([]string, error) {
	if len(given) == 0 {
		given = []string{"Port{n}:1"}
	}
	names := slices.Clone(given)
	if len(given) == 1 && strings.Contains(given[0], "{n}") {
		names = make([]string, count)
		for i := range names {
			names[i] = strings.ReplaceAll(given[0], "{n}", strconv.Itoa(i+1))
		}
	}
	if len(names) != count {
		return nil, fmt.Errorf("there are %d port names for %d elements; give one for each, or one pattern such as Port{n}:1", len(names), count)
	}
	seen := map[string]bool{"": true}
	for i := range names {
		names[i] = oneLine(names[i])
		if seen[names[i]] {
			return nil, fmt.Errorf("the port name %q of element %d is empty or given twice; give each element a name of its own", names[i], i+1)
		}
		seen[names[i]] = true
	}
	return names, nil
}

// oneLine keeps a user's text from ending the comment or the row that it stands in.
func oneLine(s string) string {
	return strings.TrimSpace(strings.Map(func(r rune) rune {
		if unicode.IsControl(r) || unicode.In(r, unicode.Zl, unicode.Zp) {
			return ' '
		}
		return r
	}, s))
}

func (e *export) warnings() []string {
	if e.MissesMask {
		return []string{missWarning}
	}
	return nil
}

// notes returns the sentences that head a file whose positions are in unit.
func (e *export) notes(unit design.Unit) []string {
	notes := append(e.warnings(), "Unit: "+string(unit))
	if hz := e.design.FrequencyHz; hz > 0 {
		notes = append(notes, "Frequency: "+digits(hz)+" Hz")
	}
	notes = append(notes, Convention, "Elements are in the design's order and numbered from 1. Phases are in degrees.")
	switch e.Normalise {
	case Peak:
		notes = append(notes, "Scaled so that the largest amplitude is 1.")
	case UnitPower:
		notes = append(notes, "Scaled so that the squared amplitudes sum to 1.")
	}
	notes = append(notes, e.codeNotes()...)
	notes = append(notes, e.feedNotes()...)
	if dropped := e.total - len(e.elements); dropped > 0 {
		notes = append(notes, fmt.Sprintf("%d of the %d elements are dropped and left out.", dropped, e.total))
	}
	return append(notes, strings.TrimSuffix("Weights from Beam Studio for "+oneLine(e.design.Name), " for "))
}

// codeNotes say what the hardware's codes mean, in the formats that hold them.
func (e *export) codeNotes() (notes []string) {
	if e.Format == HFSSArray || e.Format == NEC {
		return nil
	}
	hardware := e.design.Hardware
	if len(e.PhaseCodes) > 0 {
		notes = append(notes, "Each step of the phase code adds "+digits(math.Ldexp(360, -hardware.PhaseBits))+" degrees to the phase.")
	}
	if len(e.AttenuatorCodes) > 0 {
		notes = append(notes, "Each step of the attenuator code takes "+digits(hardware.AttenuatorStepDB)+" dB from the level.")
	}
	if slices.Contains(e.PhaseCodes, -1) || slices.Contains(e.AttenuatorCodes, -1) {
		notes = append(notes, "An element with the code -1 is off.")
	}
	return notes
}

// metres returns the length of the design's unit.
func (e *export) metres() (float64, error) {
	if metres := e.unit.Metres(); metres > 0 {
		return metres, nil
	}
	if e.design.FrequencyHz > 0 {
		return e.design.Speed() / e.design.FrequencyHz, nil
	}
	return 0, fmt.Errorf("the format %s holds lengths, but the design is in wavelengths and has no frequency; give it frequency_hz", e.Format)
}

// digits returns the shortest text that reads back as x.
func digits(x float64) string { return table.Number(x).String() }

// tidy removes the rounding error that multiplying leaves in a length, so that 0.3 is not 0.30000000000000004.
func tidy(x float64) float64 {
	x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'g', 15, 64), 64)
	return x
}

// coordinates returns an element's position, scaled.
func (e element) coordinates(scale float64) [3]float64 {
	return [3]float64{tidy(e.position.X * scale), tidy(e.position.Y * scale), tidy(e.position.Z * scale)}
}
