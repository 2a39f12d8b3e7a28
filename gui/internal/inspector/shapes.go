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
)

// shapeOf points at a shape of a design's mask.
type shapeOf = func(*design.Design) *mask.Shape

// shapeFields returns a shape's row of numbers: from and to, or u, v and its size. A shape that has none leaves gaps.
func (in *Inspector) shapeFields(table string, shape shapeOf) []*form.Field {
	onCut := in.design().Mask.Domain.IsCut()
	switch sized := edit.Draggable(*shape(in.design())); {
	case !sized && onCut:
		return make([]*form.Field, 2)
	case !sized:
		return make([]*form.Field, 3)
	case onCut:
		return []*form.Field{
			form.Number(typed(in, "span", table, func(d *design.Design) *float64 { return &shape(d).From })),
			form.Number(typed(in, "span", table, func(d *design.Design) *float64 { return &shape(d).To })),
		}
	default:
		return []*form.Field{in.centre(table, shape, 0), in.centre(table, shape, 1), in.size(table, shape)}
	}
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

// shapeRows holds what the selected region's shape in u-v has beyond its row of numbers.
func (in *Inspector) shapeRows(f *form.Form) {
	kind := func() mask.ShapeKind { return in.selectedRegion(in.design()).Shape.Kind }
	f.Row("Shape", form.Choice(wording.Shapes, kind, func(to mask.ShapeKind) {
		in.host.Edit("Change shape", func(d *design.Design) { edit.Reshape(&in.selectedRegion(d).Shape, to) })
	}))
	half := func(axis int) *form.Field {
		return form.Number(ofRegion(in, "size", func(r *mask.Region) *float64 { return coordinate(&r.Shape.Half, axis) }))
	}
	f.Row("Half-widths u, v", half(0), half(1)).
		When(func() bool { return kind() == mask.Ellipse || kind() == mask.Rectangle })
	get, set := ofRegion(in, "corners", func(r *mask.Region) *[]mask.Point { return &r.Shape.Corners })
	f.Row("Corners u v", Directions(func() bool { return false }, get, set)).
		When(func() bool { return kind() == mask.Polygon })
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
}
