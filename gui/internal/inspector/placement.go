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
	"beamstudio/gui/internal/wording"
)

var (
	placings = form.Offer(edit.AsGiven, "Stay as they are").
			With(edit.Thinning, "Are thinned out").
			With(edit.Moving, "May move")
	outlines = form.Offer(edit.OnLine, "A line along x").
			With(edit.InRectangle, "A rectangle").
			With(edit.InDisc, "A disc")
	layoutSymmetries = form.Offer(design.Symmetry(""), "None").
				With(design.HalfTurn, "Through the centre").
				With(design.Mirrored, "In both axes")
)

func (in *Inspector) placementSummary() string {
	p := &in.design().Placement
	return summary("as given", when(p.Move, "elements move"), when(p.Count > 0, fmt.Sprint("thinned to ", p.Count)))
}

// ofPlacement is typed, for a value of the placement.
func ofPlacement[T any](in *Inspector, what string, at func(*design.Placement) *T) (get func() T, set func(T) error) {
	return typed(in, what, "placement", func(d *design.Design) *T { return at(&d.Placement) })
}

func (in *Inspector) lengthSymbol() string { return wording.Symbol(in.design().Array.Unit) }

func (in *Inspector) placementForm(f *form.Form) {
	placing := func() edit.Placing { return edit.PlacingOf(&in.design().Placement) }
	getCount, setCount := ofPlacement(in, "driven count", func(p *design.Placement) *int { return &p.Count })
	count := form.Whole(getCount, func(count int) error {
		if count == 0 {
			return errors.New("give at least 1")
		}
		return setCount(count)
	})
	symmetry := choice(in, "symmetry", layoutSymmetries, func(d *design.Design) *design.Symmetry {
		return &d.Placement.Symmetry
	})
	pinned := in.elements("pinned elements", "placement", func(d *design.Design) *[]int { return &d.Placement.Pinned })

	f.Row("The elements", form.Choice(placings, placing, func(to edit.Placing) {
		in.host.Rework("Change placement", func(d *design.Design) { edit.SetPlacing(d, to) })
	}))
	f.Row("Driven", count).When(func() bool { return placing() == edit.Thinning })
	f.Nested(in.outlineRows).When(func() bool { return placing() == edit.Moving })
	f.Nested(func(f *form.Form) {
		f.Row("Their weights", in.weightKind())
		f.Row("Symmetry", symmetry)
		f.Row("Pinned", pinned.Hint("none; or such as 1, 8-9"))
		in.keepOutRows(f)
		f.Row("Effort", in.effort())
		f.Row("Seed", in.seed("goal", func(d *design.Design) *uint64 { return &d.Goal.Seed }))
	}).When(func() bool {
		p := &in.design().Placement // rules that are left over must stay in reach
		return in.design().DesignsLayout() || len(p.KeepOut)+len(p.Pinned) > 0 || p.Symmetry != ""
	})
}

func (in *Inspector) outlineRows(f *form.Form) {
	outline := func() edit.Outline { return edit.OutlineOf(&in.design().Placement) }
	is := func(o edit.Outline) func() bool { return func() bool { return outline() == o } }
	length := func(what string, at func(*design.Placement) *float64) *form.Field {
		return form.Number(ofPlacement(in, what, at)).UnitOf(in.lengthSymbol)
	}
	size := func(axis int) *form.Field {
		return length("outline", func(p *design.Placement) *float64 { return &p.Size[axis] })
	}
	f.Row("Least spacing", length("least spacing", func(p *design.Placement) *float64 { return &p.MinSpacing }))
	f.Row("Within", form.Choice(outlines, outline, func(to edit.Outline) {
		in.host.Edit("Change outline", func(d *design.Design) { edit.SetOutline(d, to) })
	}))
	f.Row("Its length", size(0)).When(is(edit.OnLine))
	f.Row("Its width, height", size(0), size(1)).When(is(edit.InRectangle))
	f.Row("Its radius", length("outline", func(p *design.Placement) *float64 { return &p.Radius })).When(is(edit.InDisc))
}

// keepOutRows has the rows of each area that no driven element may stand in.
func (in *Inspector) keepOutRows(f *form.Form) {
	count := func() int { return len(in.design().Placement.KeepOut) }
	rows := f.Inner(0)
	built := 0
	f.Object(rows.Container, func() {
		if built != count() {
			built = count()
			rows.Clear()
			for i := range built {
				in.keepOutRow(rows, i)
			}
		}
		rows.Sync()
	}).When(func() bool { return count() > 0 })
	f.Wide(form.Button("An area to keep out of", theme.ContentAddIcon(), func() {
		in.host.Edit("Add keep-out area", edit.AddKeepOut)
	}))
}

func (in *Inspector) keepOutRow(f *form.Form, index int) {
	area := func(d *design.Design) *mask.Shape { return item(d.Placement.KeepOut, index) }
	kind := func() mask.ShapeKind { return area(in.design()).Kind }
	is := func(kinds ...mask.ShapeKind) func() bool {
		return func() bool { return slices.Contains(kinds, kind()) }
	}
	length := func(at func(*mask.Shape) *float64) *form.Field {
		get, set := typed(in, "keep-out area", "placement", func(d *design.Design) *float64 { return at(area(d)) })
		return form.Number(get, set).UnitOf(in.lengthSymbol)
	}
	centre := func(axis int) *form.Field {
		return length(func(s *mask.Shape) *float64 { return coordinate(&s.Centre, axis) })
	}
	half := func(axis int) *form.Field {
		return length(func(s *mask.Shape) *float64 { return coordinate(&s.Half, axis) })
	}
	shape := form.Choice(wording.PlaneShapes, kind, func(to mask.ShapeKind) {
		in.host.Edit("Change keep-out area", func(d *design.Design) { edit.Reshape(area(d), to) })
	})
	remove := form.Button("Remove", nil, func() {
		in.host.Edit("Remove keep-out area", func(d *design.Design) {
			d.Placement.KeepOut = slices.Delete(d.Placement.KeepOut, index, index+1)
		})
	})
	get, set := typed(in, "keep-out area", "placement", func(d *design.Design) *[]mask.Point { return &area(d).Corners })

	f.Row(fmt.Sprint("Keep-out ", index+1), shape, remove)
	f.Row("Centre x, y", centre(0), centre(1)).When(func() bool { return kind() != mask.Polygon })
	f.Row("Radius", length(func(s *mask.Shape) *float64 { return &s.Radius })).When(is(mask.Circle, mask.Diamond))
	f.Row("Half-widths x, y", half(0), half(1)).When(is(mask.Rectangle, mask.Ellipse))
	f.Row("Corners x y", corners(get, set)).When(is(mask.Polygon))
}
