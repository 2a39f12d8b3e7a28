package imports

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/array"
	"beamstudio/core/design"
	"beamstudio/core/format/elementtable"
	"beamstudio/core/mask"
	"beamstudio/gui/internal/edit"
	"beamstudio/gui/internal/form"
	"beamstudio/gui/internal/inspector"
	"beamstudio/gui/internal/modal"
	"beamstudio/gui/internal/wording"
)

var axes = []elementtable.Column{elementtable.X, elementtable.Y, elementtable.Z}

// layoutPreview is a table on its way to becoming the array.
type layoutPreview struct {
	table   *elementtable.Table
	path    string      // empty for a table that has no file
	stated  design.Unit // the table's own unit, if it gives one
	hertz   float64
	linked  bool
	headed  []elementtable.Column // what its headings were taken to mean
	grouped bool                  // its subarrays are to be fed as such

	array  design.Array // as last read
	groups []int
}

// linkable reports whether the design could read the file again and find the same elements.
// A design can name the columns of the positions, but takes the others by their headings.
func (p *layoutPreview) linkable() bool {
	free := func(c elementtable.Column) bool { return c == elementtable.Ignored || slices.Contains(axes, c) }
	for i, column := range p.table.Columns {
		if column != p.headed[i] && !(free(column) && free(p.headed[i])) {
			return false
		}
	}
	return p.path != "" && (p.stated == "" || p.stated == p.table.Unit)
}

func (p *layoutPreview) read() (string, error) {
	t := p.table
	elements, err := t.Layout()
	if err != nil {
		return "", err
	}
	if p.hertz == 0 && t.Unit.Metres() > 0 {
		return "", errors.New("positions in " + string(t.Unit) + " need a frequency: type it above")
	}
	p.array = design.Array{Kind: design.Positions, Unit: t.Unit, Positions: elements.Positions, Off: elements.Off}
	p.groups = elements.Groups
	if p.linked && p.linkable() {
		p.array.Kind = design.File
		p.array.File = p.path
		for _, axis := range axes {
			p.array.FileColumns = append(p.array.FileColumns, slices.Index(t.Columns, axis)+1)
		}
	} else {
		p.array.Names = elements.Names
		p.array.Rotations = elements.Rotations
	}
	scale := (&design.Design{Array: p.array, FrequencyHz: p.hertz}).WavelengthsPerUnit()
	size := r3.Scale(scale, p.extent())
	return fmt.Sprintf("%d elements, over %.4g × %.4g wavelengths.", len(elements.Positions), size.X, size.Y), nil
}

func (p *layoutPreview) extent() r3.Vec {
	low, high := (&array.Array{Positions: p.array.Positions}).Bounds()
	return r3.Sub(high, low)
}

// apply makes the table a design's array. A plane moves a mask on which nothing is drawn yet to u-v.
func (p *layoutPreview) apply(d *design.Design) {
	d.Array = (&design.Design{Array: p.array}).Clone().Array
	d.Feed.Groups = nil // those of the old array's elements
	d.Feed.GroupsFromFile = false
	if p.grouped && p.groups != nil {
		d.Feed.Subarray = [2]int{}
		d.Feed.GroupsFromFile = d.Array.Kind == design.File
		if !d.Feed.GroupsFromFile {
			d.Feed.Groups = slices.Clone(p.groups)
		}
	}
	d.FrequencyHz = p.hertz
	edit.Prune(d)
	undrawn := len(d.Mask.Regions)+len(d.Mask.Nulls) == 0 && d.Mask.Domain == mask.Broadside
	if undrawn && p.extent().Y > 0 {
		edit.SetDomain(d, mask.UV)
	}
}

// previewLayout shows a table before it becomes the array.
func (im *Importer) previewLayout(t *elementtable.Table, path string) {
	d := im.desk.Design()
	p := &layoutPreview{table: t, path: path, stated: t.Unit, hertz: cmp.Or(t.FrequencyHz, d.FrequencyHz)}
	p.headed = slices.Clone(t.Columns)
	p.grouped = true
	t.Unit = cmp.Or(t.Unit, d.Array.Unit, design.Wavelength)
	f := im.previewForm(t, func(c elementtable.Column) bool { return c == elementtable.Ignored || c.OfLayout() })
	frequency := inspector.Frequency(func() float64 { return p.hertz }, func(hertz float64) error {
		p.hertz = hertz
		f.Sync()
		return nil
	})
	f.Row("Unit, frequency", form.Pick(wording.Units, &t.Unit, f.Sync), frequency)
	if p.stated == "" {
		f.Note(form.Fixed("The table does not say its unit, so check it here."))
	}
	f.Wide(form.Flag("Give the elements of each subarray one weight", &p.grouped, f.Sync)).
		When(func() bool { return slices.Contains(t.Columns, elementtable.Subarray) })
	f.Wide(form.Flag("Stay linked to the file, and follow its changes", &p.linked, f.Sync)).When(p.linkable)
	im.showPreview("Preview of the layout", t, f, p.read, modal.Action{Label: "Use it", Do: func() {
		im.desk.Load("Import layout", p.apply)
		im.LayoutTaken.Emit()
	}})
}
