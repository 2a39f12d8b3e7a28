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
		look.Reveal(mirror, is(edit.Region)() && edit.Draggable(in.selectedRegion(in.design()).Shape))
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
	f.Row("Phase", in.beamPhase()).When(is(edit.Beam))
	f.Nested(func(f *form.Form) {
		f.Row("Tolerance", spot("tolerance", func(tolerance, _ *float64) *float64 { return tolerance }).
			Hint("exact; or an amplitude"))
		f.Row("Steering error η", spot("η", func(_, eta *float64) *float64 { return eta }).Hint(etaHint))
	}).When(func() bool { return !is(edit.Region)() })
}

// beamPhase is the selected beam's phase: a number of degrees, or empty for a free one.
func (in *Inspector) beamPhase() *form.Field {
	selected := func(d *design.Design) *mask.Beam { return item(d.Mask.Beams, in.host.Selected().Index) }
	get := func() string {
		beam := selected(in.design())
		return when(beam.Phase != mask.FreePhase, form.FormatNumber(beam.PhaseDeg))
	}
	set := func(text string) (err error) {
		phase, degrees := mask.FreePhase, 0.0
		if word := strings.TrimSpace(text); word != "" && !strings.EqualFold(word, "free") {
			phase = mask.FixedPhase
			degrees, err = form.ParseNumber(word)
		}
		if err != nil {
			return fmt.Errorf("%w; give degrees, or leave it empty for a free phase", err)
		}
		return in.try("phase", "mask", func(d *design.Design) {
			selected(d).Phase = phase
			selected(d).PhaseDeg = degrees
		})
	}
	return form.Text(get, set).Numeric().Unit("°").Hint("free")
}

func (in *Inspector) selectedRegion(d *design.Design) *mask.Region {
	return item(d.Mask.Regions, in.host.Selected().Index)
}

// ofRegion is typed, for a value of the selected region.
func ofRegion[T any](in *Inspector, what string, at func(*mask.Region) *T) (get func() T, set func(T) error) {
	return typed(in, what, "mask", func(d *design.Design) *T { return at(in.selectedRegion(d)) })
}

var targetPhases = form.Offer(mask.FixedPhase, "Zero").With(mask.FreePhase, "Free: match the level only")

func (in *Inspector) regionRows(f *form.Form) {
	region := func() *mask.Region { return in.selectedRegion(in.design()) }
	drawn := func() bool { return region().Shape.Kind != mask.Sidelobes }
	more := false
	minimise := form.Check("Minimise", func() bool { return region().Objective }, func(ticked bool) {
		in.host.Rework("Change “Minimise”", func(d *design.Design) { edit.SetObjective(d, in.host.Selected().Index, ticked) })
	})
	outside := in.check("Outside", func(d *design.Design) *bool { return &in.selectedRegion(d).Outside })

	f.Nested(in.shapeRows).When(func() bool { return !in.design().Mask.Domain.IsCut() && edit.Draggable(region().Shape) })
	f.Nested(in.axisRows).When(func() bool { return region().Shape.Kind == mask.OffAxis })
	component := choice(in, "component", components, func(d *design.Design) *mask.Component { return &in.selectedRegion(d).Component })
	f.Row("Limits the", component).When(in.polarised)
	f.Row("Ceiling", in.level("ceiling", func(r *mask.Region) *mask.Level { return &r.Upper }).Hint("none"))
	f.Row("Floor", in.level("floor", func(r *mask.Region) *mask.Level { return &r.Lower }).Hint("none")).When(drawn)
	f.Wide(outside, minimise, form.Flag("More", &more, in.Sync)).When(drawn)
	f.Nested(in.edgeRows).When(func() bool { return !drawn() || edit.CouldBeSidelobes(in.design().Mask, region()) })
	f.Nested(in.targetRows).When(func() bool {
		return region().Objective && (more || len(region().Target)+len(region().Offset) > 0)
	})
	getMean, setMean := ofRegion(in, "mean limit", func(r *mask.Region) **float64 { return &r.MeanDB })
	f.Row("Mean power", form.Parsed(formatLevelOrNone, parseLevelOrNone, getMean, setMean).Numeric().UnitOf(in.levelUnit).Hint("no limit")).
		When(func() bool { return more && drawn() || region().MeanDB != nil })
	eta := form.Optional(ofRegion(in, "η", func(r *mask.Region) *float64 { return &r.Eta }))
	f.Row("Steering error η", eta.Hint(etaHint)).When(func() bool { return more || region().Eta != 0 })
	f.Row("Name", form.Text(ofRegion(in, "name", func(r *mask.Region) *string { return &r.Name }))).
		When(func() bool { return more || !drawn() })
	f.Nested(in.gapRows).When(func() bool { return more || region().Outside || len(region().Except) > 0 })
	f.Note(func() string {
		slopes := region().Shape.Kind == mask.Span || region().Shape.Kind == mask.OffAxis
		return when(more && slopes, "For a slope, type pairs of angle and level: 10 -20; 40 -35.")
	})
}

func (in *Inspector) levelField(get func() mask.Level, set func(mask.Level) error) *form.Field {
	return form.Parsed(formatLevel, parseLevel, get, set).Numeric().UnitOf(in.levelUnit)
}

// level returns the field for one of the selected region's levels.
func (in *Inspector) level(what string, at func(*mask.Region) *mask.Level) *form.Field {
	return in.levelField(ofRegion(in, what, at))
}

func (in *Inspector) targetRows(f *form.Form) {
	target := func() mask.Level { return in.selectedRegion(in.design()).Target }
	setTarget := func(level mask.Level) error {
		return in.try("target", "mask", func(d *design.Design) { edit.SetTarget(in.selectedRegion(d), level) })
	}
	phase := choice(in, "target's phase", targetPhases, func(d *design.Design) *mask.Phase {
		return &in.selectedRegion(d).TargetPhase
	})
	get, set := ofRegion(in, "allowance", func(r *mask.Region) *mask.Level { return &r.Offset })
	allowance := form.Parsed(formatLevel, parseLevel, get, set).Numeric().Unit("dB")
	f.Row("Target", in.levelField(target, setTarget).Hint("none: toward zero"))
	f.Row("Its phase", phase).When(func() bool { return len(target()) > 0 })
	f.Row("Allowance", allowance.Hint("0: as the other regions"))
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

func formatLevelOrNone(db *float64) string {
	if db == nil {
		return ""
	}
	return form.FormatNumber(*db)
}

func parseLevelOrNone(text string) (db *float64, err error) {
	if strings.TrimSpace(text) != "" {
		db = new(float64)
		*db, err = form.ParseNumber(text)
	}
	return db, err
}
