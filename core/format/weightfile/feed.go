package weightfile

import (
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats/scalar"

	"beamstudio/core"
	"beamstudio/core/design"
	"beamstudio/core/format/table"
	"beamstudio/core/mask"
)

// setting is a column with a number for each element.
type setting struct {
	name string
	of   func(element) float64
}

func hasDelays(d *design.Design) bool { return d.Feed.Delays != "" && d.Feed.Delays != design.Nowhere }

// feedColumns returns what the feed's subarrays, phase shifters and delays are set to.
func feedColumns(c core.Controls) (columns []setting) {
	listed := func(name string, values []float64) setting {
		return setting{name, func(el element) float64 { return values[el.number-1] }}
	}
	if c.Subarrays != nil {
		common := func(el element) element { return element{weight: c.Weights[c.Subarrays[el.number-1]]} }
		columns = []setting{
			{"subarray", func(el element) float64 { return float64(c.Numbers[c.Subarrays[el.number-1]]) }},
			{"subarray_amplitude", func(el element) float64 { return common(el).amplitude() }},
			{"subarray_phase_deg", func(el element) float64 { return common(el).degrees() }},
			listed("phase_in_subarray_deg", c.PhaseDeg),
		}
	}
	if c.DelayPs != nil {
		columns = append(columns, listed("delay_ps", c.DelayPs), listed("phase_after_delay_deg", c.ShifterDeg))
	}
	return columns
}

func (e element) angles() [3]float64 { return [3]float64{e.turn.Phi, e.turn.Theta, e.turn.Psi} }

func (e *export) turnColumns() (columns []setting) {
	for i, name := range []string{"phi", "theta", "psi"} {
		if e.turned {
			columns = append(columns, setting{"rotation_" + name + "_deg", func(el element) float64 { return el.angles()[i] }})
		}
	}
	return columns
}

// feedNotes say what the columns of the feed and the rotations mean, or that a format has no room for them.
func (e *export) feedNotes() (notes []string) {
	if e.Format == HFSSArray || e.Format == NEC {
		if e.turned && e.Format == HFSSArray {
			notes = append(notes, "The elements are turned, and this format cannot say how.")
		}
		if hasDelays(e.design) {
			notes = append(notes, "The weights hold at the design's frequency only: the feed's time delays are not in this file.")
		}
		return notes
	}
	if e.controls.Subarrays != nil {
		notes = append(notes, "Each weight is its subarray's amplitude and phase with the element's phase_in_subarray added.")
	}
	if e.controls.DelayPs != nil {
		notes = append(notes, "Delays are in picoseconds. A delay at the carrier frequency turns the phase too: the element's phase shifter then takes phase_after_delay.")
	}
	if e.turned {
		notes = append(notes, "Each element's own axes are the columns of Rz(phi) Ry(theta) Rz(psi).")
	}
	return notes
}

// Subarrays returns a table with a row for each subarray: its weight and, if it has one of its own, its delay.
// It is nil for a design without subarrays.
func Subarrays(d *design.Design, weights []complex128, options Options) (*table.Table, error) {
	e, err := prepare(d, weights, options)
	if err != nil || e.controls.Subarrays == nil {
		return nil, err
	}
	c := e.controls
	t := &table.Table{Notes: e.notes(e.unit), Header: []string{"subarray", "elements", "amplitude", "amplitude_db", "phase_deg"}}
	ownDelays := d.Feed.Delays == design.PerSubarray
	if ownDelays {
		t.Header = append(t.Header, "delay_ps")
	}
	sizes := make([]float64, len(c.Numbers))
	delays := make([]float64, len(c.Numbers))
	for n, g := range c.Subarrays {
		sizes[g]++
		if ownDelays {
			delays[g] = c.DelayPs[n]
		}
	}
	for g, w := range c.Weights {
		row := numbers(float64(c.Numbers[g]), sizes[g], cmplx.Abs(w), decibels(cmplx.Abs(w)), element{weight: w}.degrees(), delays[g])
		t.Rows = append(t.Rows, row[:len(t.Header)])
	}
	return t, nil
}

// Controls returns a table of all that the feed is set to, with a row for each element under each beam of the scan.
// The weights are the first beam's.
func Controls(d *design.Design, weights []complex128, options Options) (*table.Table, error) {
	options.PhaseCodes, options.AttenuatorCodes = nil, nil // they are the first beam's only
	e, err := prepare(d, weights, options)
	if err != nil {
		return nil, err
	}
	if e.viewer == nil {
		e.viewer, err = core.NewViewer(d)
		if err != nil {
			return nil, err
		}
	}
	t := &table.Table{Notes: e.notes(e.unit), Header: []string{"beam", "element", "amplitude", "amplitude_db", "phase_deg"}}
	for _, column := range feedColumns(e.controls) {
		t.Header = append(t.Header, column.name)
	}
	if e.named {
		t.Header = append(t.Header, "name")
	}
	aimed := len(d.Mask.Beams) > 0
	if aimed {
		t.Header = slices.Insert(t.Header, 1, "azimuth_deg", "elevation_deg")
		t.Notes = append(t.Notes, "A beam's azimuth turns from z toward x. Its elevation turns from there toward y.")
	}
	for beam, at := range e.viewer.Beams() {
		c := e.viewer.Controls(e.weights, beam)
		columns := feedColumns(c)
		toward := mask.AzEl.Angles(d.Mask.Domain.Direction(at))
		for _, el := range e.elements {
			el.weight = c.Excitations[el.number-1]
			row := numbers(float64(beam+1), float64(el.number), el.amplitude(), decibels(el.amplitude()), el.degrees())
			if aimed {
				const decimals = 9 // past which a conversion leaves only its rounding
				row = slices.Insert(row, 1, numbers(scalar.Round(toward.First, decimals), scalar.Round(toward.Second, decimals))...)
			}
			for _, column := range columns {
				row = append(row, table.Number(column.of(el)))
			}
			if e.named {
				row = append(row, table.Text(el.name))
			}
			t.Rows = append(t.Rows, row)
		}
	}
	return t, nil
}

func numbers(values ...float64) []table.Cell {
	cells := make([]table.Cell, len(values))
	for i, x := range values {
		cells[i] = table.Number(x)
	}
	return cells
}
