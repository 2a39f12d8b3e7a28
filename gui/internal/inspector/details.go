package inspector

import (
	"fmt"
	"strings"

	"fyne.io/fyne/v2/theme"

	"beamstudio/core/design"
	"beamstudio/core/mask"
	"beamstudio/gui/internal/edit"
	"beamstudio/gui/internal/form"
	"beamstudio/gui/internal/look"
	"beamstudio/gui/internal/wording"
)

const etaHint = "none; or its greatest norm"

// detailsForm holds all that the selected part of the mask can say.
func (in *Inspector) detailsForm(f *form.Form) {
	is := func(kind edit.Kind) func() bool { return func() bool { return in.host.Selected().Kind == kind } }
	title := look.Strong("")
	title.Elastic = true
	mirror := look.Flat("Mirror", nil, func() {
		in.host.Edit("Mirror region", func(d *design.Design) { edit.MirrorRegion(&d.Mask, in.host.Selected().Index) })
	})
	remove := look.Flat("Delete", theme.DeleteIcon(), func() {
		in.host.Rework("Delete", func(d *design.Design) { edit.Delete(d, in.host.Selected()) })
		in.host.Select(edit.Item{})
	})
	f.Object(look.Cells([]float32{0, 56, 78}, title, mirror, remove), func() {
		name, _, _ := describe(in.design().Mask, in.host.Selected())
		if is(edit.Region)() {
			name = fmt.Sprint("Region ", in.host.Selected().Index+1)
		}
		title.SetText(name)
		look.Reveal(mirror, is(edit.Region)())
	})
	f.Nested(in.regionRows).When(is(edit.Region))

	spot := func(what string, at func(tolerance, eta *float64) *float64) *form.Field {
		return form.Optional(typed(in, what, "mask", func(d *design.Design) *float64 {
			if it := in.host.Selected(); it.Kind == edit.Beam {
				beam := item(d.Mask.Beams, it.Index)
				return at(&beam.Tolerance, &beam.Eta)
			}
			null := item(d.Mask.Nulls, in.host.Selected().Index)
			return at(&null.Tolerance, &null.Eta)
		}))
	}
	f.Nested(func(f *form.Form) {
		f.Row("Tolerance", spot("tolerance", func(tolerance, _ *float64) *float64 { return tolerance }).Hint("exact; or an amplitude"))
		f.Row("Steering error η", spot("η", func(_, eta *float64) *float64 { return eta }).Hint(etaHint))
	}).When(func() bool { return !is(edit.Region)() })
}

func (in *Inspector) selectedRegion(d *design.Design) *mask.Region {
	return item(d.Mask.Regions, in.host.Selected().Index)
}

// ofRegion is typed, for a value of the selected region.
func ofRegion[T any](in *Inspector, what string, at func(*mask.Region) *T) (get func() T, set func(T) error) {
	return typed(in, what, "mask", func(d *design.Design) *T { return at(in.selectedRegion(d)) })
}

func (in *Inspector) regionRows(f *form.Form) {
	region := func() *mask.Region { return in.selectedRegion(in.design()) }
	level := func(what, hint string, at func(*mask.Region) *mask.Level) *form.Field {
		get, set := ofRegion(in, what, at)
		return form.Parsed(formatLevel, parseLevel, get, set).Unit("dB").Hint(hint)
	}
	f.Nested(in.shapeRows).When(func() bool { return !in.design().Mask.Domain.IsCut() })
	f.Row("Ceiling", level("ceiling", "none", func(r *mask.Region) *mask.Level { return &r.Upper }))
	f.Row("Floor", level("floor", "none", func(r *mask.Region) *mask.Level { return &r.Lower }))
	more := false
	f.Wide(
		in.check("Outside", func(d *design.Design) *bool { return &in.selectedRegion(d).Outside }),
		form.Check("Minimise", func() bool { return region().Objective }, func(ticked bool) {
			in.host.Rework("Change “Minimise”", func(d *design.Design) { edit.SetObjective(d, in.host.Selected().Index, ticked) })
		}),
		form.Flag("More", &more, in.Sync))
	f.Nested(func(f *form.Form) {
		f.Row("Target", level("target", "none: toward zero", func(r *mask.Region) *mask.Level { return &r.Target }))
		f.Row("Allowance", level("allowance", "0: as the other regions", func(r *mask.Region) *mask.Level { return &r.Offset }))
	}).When(func() bool { return region().Objective && (more || len(region().Target)+len(region().Offset) > 0) })
	getMean, setMean := ofRegion(in, "mean limit", func(r *mask.Region) **float64 { return &r.MeanDB })
	f.Row("Mean power", form.Parsed(formatMean, parseMean, getMean, setMean).Unit("dB").Hint("no limit")).
		When(func() bool { return more || region().MeanDB != nil })
	f.Row("Steering error η", form.Optional(ofRegion(in, "η", func(r *mask.Region) *float64 { return &r.Eta })).Hint(etaHint)).
		When(func() bool { return more || region().Eta != 0 })
	f.Row("Name", form.Text(ofRegion(in, "name", func(r *mask.Region) *string { return &r.Name }))).When(func() bool { return more })
	f.Note(func() string {
		return when(more && in.design().Mask.Domain.IsCut(), "For a slope, type pairs of angle and level: 10 -20; 40 -35.")
	})
}

func (in *Inspector) shapeRows(f *form.Form) {
	kind := func() mask.ShapeKind { return in.selectedRegion(in.design()).Shape.Kind }
	f.Row("Shape", form.Choice(wording.Shapes, kind, func(to mask.ShapeKind) {
		in.host.Edit("Change shape", func(d *design.Design) { edit.Reshape(&in.selectedRegion(d).Shape, to) })
	}))
	half := func(axis int) *form.Field {
		return form.Number(ofRegion(in, "size", func(r *mask.Region) *float64 { return coordinate(&r.Shape.Half, axis) }))
	}
	f.Row("Half-widths u, v", half(0), half(1)).When(func() bool { return kind() == mask.Ellipse || kind() == mask.Rectangle })
	get, set := ofRegion(in, "corners", func(r *mask.Region) *[]mask.Point { return &r.Shape.Corners })
	f.Row("Corners u v", Directions(func() bool { return false }, get, set)).When(func() bool { return kind() == mask.Polygon })
}

func formatLevel(level mask.Level) string {
	if len(level) == 1 {
		return form.FormatNumber(level[0].DB)
	}
	groups := make([][]float64, len(level))
	for i, corner := range level {
		groups[i] = []float64{corner.Angle, corner.DB}
	}
	return form.FormatGroups(groups)
}

func parseLevel(text string) (level mask.Level, err error) {
	if db, err := form.ParseNumber(text); err == nil {
		return mask.Flat(db), nil
	}
	groups, err := form.ParseGroups(text, 2, "-25, or for a slope 10 -20; 40 -35")
	for _, g := range groups {
		level = append(level, mask.Corner{Angle: g[0], DB: g[1]})
	}
	return level, err
}

func formatMean(db *float64) string {
	if db == nil {
		return ""
	}
	return form.FormatNumber(*db)
}

func parseMean(text string) (db *float64, err error) {
	if strings.TrimSpace(text) != "" {
		db = new(float64)
		*db, err = form.ParseNumber(text)
	}
	return db, err
}
