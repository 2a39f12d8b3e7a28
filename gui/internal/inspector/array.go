package inspector

import (
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"fyne.io/fyne/v2/theme"

	"beamstudio/core/design"
	"beamstudio/gui/internal/edit"
	"beamstudio/gui/internal/form"
	"beamstudio/gui/internal/wording"
)

// uprightLine is offered as a kind of its own, though a design has it as a line along y.
const uprightLine design.ArrayKind = "upright"

var arrayKinds = form.Offer(design.Linear, "Line").With(uprightLine, "Upright line").With(design.Planar, "Plane").
	With(design.Ring, "Ring").With(design.Cylinder, "Cylinder or arc").
	With(design.Random, "Random, in a plane").With(design.Positions, "List of positions").With(design.File, "Linked to a file")

const switchedOff = "elements switched off"

func (in *Inspector) arrayKind() design.ArrayKind {
	if a := &in.design().Array; a.Kind != design.Linear || a.Along != design.Y {
		return a.Kind
	}
	return uprightLine
}

func (in *Inspector) setArrayKind(kind design.ArrayKind) {
	switch kind {
	case design.File:
		in.host.ImportLayout()
	case uprightLine:
		in.host.Rework("Change array", edit.StandLine)
	default:
		in.host.Rework("Change array", func(d *design.Design) { edit.SetArrayKind(d, kind) })
	}
}

func (in *Inspector) arraySummary() string {
	points, _ := in.design().Array.Layout()
	return fmt.Sprintf("%s, %d elements", arrayKinds.Label(in.arrayKind()), len(points))
}

func (in *Inspector) arrayForm(f *form.Form) {
	is := func(kinds ...design.ArrayKind) func() bool {
		return func() bool { return slices.Contains(kinds, in.design().Array.Kind) }
	}
	length := func(what string, at func(*design.Array) *float64) *form.Field {
		return form.Number(typed(in, what, "array", func(d *design.Design) *float64 { return at(&d.Array) })).
			UnitOf(func() string { return wording.Symbol(in.design().Array.Unit) })
	}
	count := func(what string, at func(*design.Array) *int) *form.Field {
		return form.Whole(typed(in, what, "array", func(d *design.Design) *int { return at(&d.Array) }))
	}
	spacing := func(axis int) *form.Field {
		return length("spacing", func(a *design.Array) *float64 { return &a.Spacing[axis] })
	}
	size := func(axis int) *form.Field {
		return length("size", func(a *design.Array) *float64 { return &a.Size[axis] })
	}

	f.Row("Kind", form.Choice(arrayKinds, in.arrayKind, in.setArrayKind))
	f.Row("Elements", count("element count", func(a *design.Array) *int { return &a.Count })).
		When(is(design.Linear, design.Ring, design.Random))
	f.Row("Spacing", spacing(0)).When(is(design.Linear))
	f.Row("Columns, rows", count("columns", func(a *design.Array) *int { return &a.Columns }),
		count("rows", func(a *design.Array) *int { return &a.Rows })).When(is(design.Planar, design.Cylinder))
	f.Nested(func(f *form.Form) {
		f.Row("Spacing x, y", spacing(0), spacing(1))
		f.Wide(in.check("Triangular lattice", func(d *design.Design) *bool { return &d.Array.Triangular }),
			in.check("Circular outline", func(d *design.Design) *bool { return &d.Array.Circular }))
	}).When(is(design.Planar))
	f.Row("Radius", length("radius", func(a *design.Array) *float64 { return &a.Radius })).
		When(is(design.Ring, design.Cylinder))
	f.Wide(form.Check("The elements face outward", func() bool { return in.design().Array.Outward }, func(outward bool) {
		in.host.Edit("Turn the elements", func(d *design.Design) { edit.SetOutward(d, outward) })
	})).When(is(design.Ring))
	f.Nested(func(f *form.Form) {
		f.Row("Row spacing", spacing(1))
		arc := form.Optional(typed(in, "arc", "array", func(d *design.Design) *float64 { return &d.Array.ArcDeg }))
		f.Row("Arc", arc.Unit("°").Hint("all the way round"))
	}).When(is(design.Cylinder))
	f.Nested(func(f *form.Form) {
		f.Row("Width, height", size(0), size(1))
		f.Row("Least spacing", length("least spacing", func(a *design.Array) *float64 { return &a.MinSpacing }))
		f.Row("Seed", in.seed("array", func(d *design.Design) *uint64 { return &d.Array.Seed }),
			form.Button("Another", nil, func() {
				in.host.Edit("Change seed", func(d *design.Design) { d.Array.Seed++ })
			}))
	}).When(is(design.Random))
	f.Nested(func(f *form.Form) {
		f.Note(in.positionsNote)
		f.Wide(form.Button("Import a layout…", theme.FolderOpenIcon(), in.host.ImportLayout))
	}).When(is(design.Positions, design.File))

	f.Row("Unit", form.Choice(wording.Units, func() design.Unit { return in.design().Array.Unit }, func(unit design.Unit) {
		in.host.Edit("Change unit", func(d *design.Design) { edit.SetUnit(d, unit) })
	}))
	f.Row("Frequency", in.frequency())
	speed := form.Optional(typed(in, "wave speed", "wave_speed", func(d *design.Design) *float64 { return &d.WaveSpeed }))
	f.Row("Wave speed", speed.Unit("m/s").Hint("that of light")).When(func() bool {
		return in.design().FrequencyHz != 0 || in.design().WaveSpeed != 0
	})
	f.Row("Switched off", in.elements(switchedOff, "array", func(d *design.Design) *[]int { return &d.Array.Off })).
		When(func() bool { return len(in.design().Array.Off) > 0 })
}

func (in *Inspector) positionsNote() string {
	a := &in.design().Array
	if a.Kind == design.File {
		return fmt.Sprintf("%d elements, from %s.", len(a.Positions), filepath.Base(a.File))
	}
	return fmt.Sprintf("%d elements. Drag, type or paste them in the Layout view.", len(a.Positions))
}

// readsFiles reports whether a design takes data from files that may hold several frequencies.
func readsFiles(d *design.Design) bool {
	return d.Element.Kind == design.Files || d.Coupling.Kind == design.Touchstone
}

func (in *Inspector) frequency() *form.Field {
	return Frequency(func() float64 { return in.design().FrequencyHz }, func(hertz float64) error {
		change := func(d *design.Design) { d.FrequencyHz = hertz }
		if readsFiles(in.design()) {
			in.host.Load("Change frequency", change)
			return nil
		}
		return in.try("frequency", "frequency_hz", change)
	})
}

// Frequency returns a field for a frequency in hertz. It shows gigahertz, and takes any unit that is typed.
func Frequency(get func() float64, set func(float64) error) *form.Field {
	format := func(hertz float64) string { return when(hertz != 0, form.FormatNumber(hertz/1e9)) }
	return form.Parsed(format, parseFrequency, get, set).Numeric().Unit("GHz").Hint("not given")
}

func parseFrequency(text string) (float64, error) {
	text, scale := strings.ToLower(strings.TrimSpace(text)), 1e9
	if text == "" {
		return 0, nil
	}
	for i, unit := range []string{"ghz", "mhz", "khz", "hz"} {
		if bare, found := strings.CutSuffix(text, unit); found {
			text, scale = bare, []float64{1e9, 1e6, 1e3, 1}[i]
			break
		}
	}
	value, err := form.ParseNumber(text)
	if err == nil && value <= 0 {
		err = errors.New("give a frequency above 0")
	}
	return math.Round(value*scale*1000) / 1000, err
}

func (in *Inspector) seed(table string, at func(*design.Design) *uint64) *form.Field {
	get, set := typed(in, "seed", table, at)
	return form.Parsed(func(seed uint64) string { return strconv.FormatUint(seed, 10) }, func(text string) (uint64, error) {
		seed, err := strconv.ParseUint(strings.TrimSpace(text), 10, 63)
		if err != nil {
			return 0, errors.New("type a whole number, in digits only")
		}
		return seed, nil
	}, get, set)
}
