package inspector

import (
	"errors"
	"fmt"
	"slices"

	"fyne.io/fyne/v2/theme"

	"beamstudio/core/design"
	"beamstudio/core/mask"
	"beamstudio/gui/internal/edit"
	"beamstudio/gui/internal/form"
	"beamstudio/gui/internal/look"
	"beamstudio/gui/internal/wording"
	"beamstudio/internal/sizing"
)

// shapeOf points at a shape of a design's mask.
type shapeOf = func(*design.Design) *mask.Shape

// shapeFields returns a shape's row of numbers: from and to, or u, v and its size. The sidelobes have none.
func (in *Inspector) shapeFields(table string, shape shapeOf) []*form.Field {
	switch shape(in.design()).Kind {
	case mask.Sidelobes:
		return nil
	case mask.Span, mask.OffAxis:
		return []*form.Field{
			form.Number(typed(in, "span", table, func(d *design.Design) *float64 { return &shape(d).From })),
			form.Number(typed(in, "span", table, func(d *design.Design) *float64 { return &shape(d).To })),
		}
	case mask.Sector:
		return in.rangeFields("azimuth", table, func(d *design.Design) *[2]float64 { return &shape(d).Az })
	default:
		return []*form.Field{in.centre(table, shape, 0), in.centre(table, shape, 1), in.size(table, shape)}
	}
}

// elevationFields returns a sector's second row of numbers.
func (in *Inspector) elevationFields(table string, shape shapeOf) []*form.Field {
	return in.rangeFields("elevation", table, func(d *design.Design) *[2]float64 { return &shape(d).El })
}

// rangeFields returns the fields for the ends of a range. One that is typed past the other takes it along.
func (in *Inspector) rangeFields(what, table string, at func(*design.Design) *[2]float64) (fields []*form.Field) {
	for end := range 2 {
		fields = append(fields, form.Number(func() float64 { return at(in.design())[end] }, func(value float64) error {
			return in.try(what, table, func(d *design.Design) {
				ends := at(d)
				ends[end] = value
				if ends[1] < ends[0] {
					ends[1-end] = value
				}
			})
		}))
	}
	return fields
}

// axisRows say what the selected off-axis range goes round.
func (in *Inspector) axisRows(f *form.Form) {
	shape := func(d *design.Design) *mask.Shape { return &in.selectedRegion(d).Shape }
	anchored := func() bool { return shape(in.design()).Anchored }
	f.Wide(form.Check("Goes round the beam", func() bool { return !anchored() }, func(follows bool) {
		in.host.Edit("Change axis", func(d *design.Design) { shape(d).Anchored = !follows })
	}))
	get := func() mask.Bearing {
		return mask.Bearing{At: shape(in.design()).Centre, Given: shape(in.design()).Given}
	}
	set := func(to mask.Bearing) error {
		return in.try("axis", "mask", func(d *design.Design) {
			shape(d).Centre = to.At
			shape(d).Given = to.Given
		})
	}
	onCut := func() bool { return in.design().Mask.Domain.IsCut() }
	coordinate := func(axis int) *form.Field {
		return in.coordinateField(axis, get, set).UnitOf(func() string {
			return coordinateTitles[sizing.Notation(in.design().Mask)][axis]
		})
	}
	f.Row("Its axis", in.coordinateField(0, get, set).Unit("°")).When(func() bool { return anchored() && onCut() })
	f.Row("Its axis", coordinate(0), coordinate(1)).When(func() bool { return anchored() && !onCut() })
}

func (in *Inspector) centre(table string, shape shapeOf, axis int) *form.Field {
	centre := func() *mask.Point { return new(edit.Centre(*shape(in.design()))) }
	return form.Number(func() float64 { return *coordinate(centre(), axis) }, func(value float64) error {
		to := centre()
		*coordinate(to, axis) = value
		return in.try("centre", table, func(d *design.Design) { edit.MoveShape(shape(d), *to) })
	})
}

// size is a shape's radius, or its half-width in u. Changing it scales the shape.
func (in *Inspector) size(table string, shape shapeOf) *form.Field {
	return form.Number(func() float64 { return edit.Size(*shape(in.design())) }, func(size float64) error {
		if size <= 0 {
			return errors.New("give a size above 0, in direction cosines")
		}
		return in.try("size", table, func(d *design.Design) { edit.ScaleShape(shape(d), size) })
	})
}

// shapeRows holds what the selected region's shape on a map has beyond its row of numbers.
func (in *Inspector) shapeRows(f *form.Form) {
	kind := func() mask.ShapeKind { return in.selectedRegion(in.design()).Shape.Kind }
	reshape := func(to mask.ShapeKind) {
		in.host.Edit("Change shape", func(d *design.Design) { edit.ReshapeRegion(&d.Mask, in.host.Selected().Index, to) })
	}
	inPlane := func() bool { return in.design().Mask.Domain.IsPlane() }
	f.Row("Shape", form.Choice(wording.Shapes, kind, reshape)).When(inPlane)
	f.Row("Shape", form.Choice(wording.AngularShapes, kind, reshape)).When(func() bool { return !inPlane() })
	half := func(axis int) *form.Field {
		return form.Number(ofRegion(in, "size", func(r *mask.Region) *float64 { return coordinate(&r.Shape.Half, axis) }))
	}
	f.Row("Half-widths u, v", half(0), half(1)).
		When(func() bool { return kind() == mask.Ellipse || kind() == mask.Rectangle })
	get, set := ofRegion(in, "corners", func(r *mask.Region) *[]mask.Point { return &r.Shape.Corners })
	f.Row("Corners u v", corners(get, set)).
		When(func() bool { return kind() == mask.Polygon })
}

// corners returns a field for the corners of a polygon.
func corners(get func() []mask.Point, set func([]mask.Point) error) *form.Field {
	format := func(points []mask.Point) string {
		groups := make([][]float64, len(points))
		for i, p := range points {
			groups[i] = []float64{p.X, p.Y}
		}
		return form.FormatGroups(groups)
	}
	parse := func(text string) (points []mask.Point, err error) {
		groups, err := form.ParseGroups(text, 2, "0.3 0; -0.2 0.5; 0 -0.4")
		for _, g := range groups {
			points = append(points, mask.Point{X: g[0], Y: g[1]})
		}
		return points, err
	}
	return form.Parsed(format, parse, get, set)
}

// edgeRows lets the engine find the edge of the selected region's main lobe.
func (in *Inspector) edgeRows(f *form.Form) {
	found := func() bool { return in.selectedRegion(in.design()).Shape.Kind == mask.Sidelobes }
	f.Wide(form.Check("Find the main lobe's edge for me", found, func(find bool) {
		var solved mask.Mask
		if result := in.doc.Outcome().Result; result != nil {
			solved = result.Mask
		}
		in.host.Edit("Change the main lobe's edge", func(d *design.Design) {
			if find {
				edit.FindEdge(in.selectedRegion(d))
			} else {
				edit.FixEdge(d, in.host.Selected().Index, solved)
			}
		})
	}))
}

// gapRows has a row of numbers for each shape that the selected region leaves out.
func (in *Inspector) gapRows(f *form.Form) {
	rows := f.Inner(0)
	var built []mask.ShapeKind
	f.Object(rows.Container, func() {
		var kinds []mask.ShapeKind
		for _, gap := range in.selectedRegion(in.design()).Except {
			kinds = append(kinds, gap.Kind)
		}
		if !slices.Equal(kinds, built) {
			built = kinds
			rows.Clear()
			for i := range kinds {
				in.gapRow(rows, i)
			}
			rows.Refresh()
		}
		rows.Sync()
	}).When(func() bool { return len(in.selectedRegion(in.design()).Except) > 0 })
	f.Wide(form.Button("Leave out another part", theme.ContentAddIcon(), func() {
		in.host.Edit("Leave out a part", func(d *design.Design) { edit.AddGap(d, in.host.Selected().Index) })
	}))
}

func (in *Inspector) gapRow(f *form.Form, index int) {
	gap := func(d *design.Design) *mask.Shape { return item(in.selectedRegion(d).Except, index) }
	remove := look.Flat("", theme.DeleteIcon(), func() {
		in.host.Edit("Remove a gap", func(d *design.Design) {
			r := in.selectedRegion(d)
			r.Except = slices.Delete(r.Except, index, index+1)
		})
	})
	line := look.Cells([]float32{nameWidth - 6}, look.Cells([]float32{0, 28}, look.Muted(fmt.Sprint("Gap ", index+1)), remove))
	var controls []form.Control
	for _, field := range in.shapeFields("mask", gap) {
		if field != nil {
			line.Add(field)
			controls = append(controls, field)
		}
	}
	f.Line(line, controls...)
	if gap(in.design()).Kind == mask.Sector {
		ends := in.elevationFields("mask", gap)
		f.Line(look.Cells([]float32{nameWidth - 6}, look.Muted("elevation"), ends[0], ends[1]), ends[0], ends[1])
	}
}
