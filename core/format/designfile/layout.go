package designfile

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/design"
	"beamstudio/core/format/elementtable"
	"beamstudio/core/format/internal/text"
)

// layout is what a layout file gives.
type layout struct {
	*elementtable.Layout
	unit  design.Unit
	hertz float64
	notes text.Notes
}

var layouts memo[layout]

func loadLayout(a *design.Array) (layout, error) {
	return layouts.get(fmt.Sprintf("%q %v %q", a.File, a.FileColumns, a.Unit), func() (layout, []string, error) {
		found, err := readLayout(a)
		return found, []string{a.File}, err
	})
}

func readLayout(a *design.Array) (layout, error) {
	t, err := elementtable.ReadLayout(a.File)
	if err != nil {
		return layout{}, err
	}
	if len(a.FileColumns) > 0 {
		if err := t.SetAxes(a.FileColumns); err != nil {
			return layout{}, atKey("array.file_columns", err)
		}
	}
	t.Unit = cmp.Or(t.Unit, a.Unit)
	found, err := t.Layout()
	return layout{found, t.Unit, t.FrequencyHz, t.Assumptions}, err
}

func resolveLayout(d *design.Design) error {
	a := &d.Array
	a.Positions = nil
	a.FileRotations = nil
	a.FileNames = nil
	a.FileGroups = nil
	if a.File == "" {
		return errNoFile
	}
	found, err := loadLayout(a)
	if err != nil {
		return err
	}
	a.Unit = cmp.Or(a.Unit, found.unit)
	d.FrequencyHz = cmp.Or(d.FrequencyHz, found.hertz)
	scale := 1.0
	if found.unit != a.Unit {
		if d.FrequencyHz == 0 && (found.unit == design.Wavelength || a.Unit == design.Wavelength) {
			return fmt.Errorf("%s is in %s, but array.unit is %s; remove array.unit, or give frequency_hz", a.File, found.unit, a.Unit)
		}
		metres := func(unit design.Unit) float64 { return cmp.Or(unit.Metres(), d.Speed()/d.FrequencyHz) }
		scale = metres(found.unit) / metres(a.Unit)
	}
	a.Positions = scaled(found.Positions, scale)
	a.FileRotations = found.Rotations
	a.FileNames = found.Names
	a.FileGroups = found.Groups
	return nil
}

func scaled(points []r3.Vec, scale float64) []r3.Vec {
	points = slices.Clone(points)
	for i, p := range points {
		points[i] = r3.Scale(scale, p)
	}
	return points
}

// layoutWarnings returns the reader's notes, and what the file says that the design does not follow.
func layoutWarnings(d *design.Design) []string {
	const frequencySlack = 1e-3
	found, err := loadLayout(&d.Array)
	if err != nil {
		return nil // Resolve reports it
	}
	notes := found.notes
	if found.Rotations != nil && len(d.Array.Rotations) > 0 && !slices.Equal(found.Rotations, d.Array.Rotations) {
		notes.Add("array.rotations takes the place of its rotations")
	}
	if found.Groups != nil && !d.Feed.HasSubarrays() {
		notes.Add(`its subarrays are not used; to feed the elements by them, write groups = "file" under [feed]`)
	}
	if i := slices.IndexFunc(found.Off, func(n int) bool { return !slices.Contains(d.Array.Off, n) }); i >= 0 {
		notes.Add("it switches off element %d, but the design may drive it; to follow the file, write off = %s under [array]",
			found.Off[i], each(&found.Off, whole).write())
	}
	if found.hertz > 0 && math.Abs(found.hertz-d.FrequencyHz) > frequencySlack*found.hertz {
		notes.Add("it names the frequency %s, but the design's %s is used", text.Frequency(found.hertz), text.Frequency(d.FrequencyHz))
	}
	return notes
}
