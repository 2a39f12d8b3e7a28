package inspector

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"beamstudio/core/design"
	"beamstudio/core/mask"
	"beamstudio/gui/internal/edit"
	"beamstudio/gui/internal/form"
	"beamstudio/gui/internal/wording"
)

var (
	efforts = form.Offer(1, "1: plain reweighting").With(2, "2: quick").With(3, "3: usual").With(4, "4: thorough").
		With(design.MaxEffort, "5: longest")
	formulations = form.Offer(design.Auto, "Automatic").With(design.SOCP, "Cones (SOCP)").With(design.QP, "Boxes (QP)").
			With(design.SDP, "Matrices (SDP)")
	phases = form.Offer(design.FreePhase, "Free phase").With(design.SymmetricPhase, "Symmetric weights")
)

// angleUnit is that of a width in the mask's domain.
func (in *Inspector) angleUnit() string { return when(in.design().Mask.Domain.IsCut(), "°") }

func (in *Inspector) goalForm(f *form.Form) {
	is := func(kind design.GoalKind) func() bool { return func() bool { return in.design().Goal.Kind == kind } }
	number := func(what string, at func(*design.Goal) *float64) (func() float64, func(float64) error) {
		return typed(in, what, "goal", func(d *design.Design) *float64 { return at(&d.Goal) })
	}
	f.Wide(form.Choice(wording.Goals, func() design.GoalKind { return in.design().Goal.Kind }, func(kind design.GoalKind) {
		in.host.Rework("Change goal", func(d *design.Design) {
			edit.HoldGain(d, in.doc.Outcome().Result)
			edit.SetGoal(d, kind)
		})
	}))
	f.Note(func() string {
		d := in.design()
		ignored := !edit.Minimises(d.Goal.Kind) &&
			slices.ContainsFunc(d.Mask.Regions, func(r mask.Region) bool { return r.Objective })
		return when(ignored, "This goal ignores “Minimise”: give those regions a ceiling.")
	})
	f.Nested(func(f *form.Form) {
		f.Row("Sidelobes under", form.Number(number("sidelobe level", func(g *design.Goal) *float64 { return &g.SidelobeDB })).Unit("dB"))
		f.Row("Half-width up to", form.Optional(number("greatest half-width", func(g *design.Goal) *float64 { return &g.MaxHalfWidth })).
			UnitOf(in.angleUnit).Hint("any"))
		f.Row("Resolution", form.Optional(number("resolution", func(g *design.Goal) *float64 { return &g.Resolution })).
			UnitOf(in.angleUnit).Hint("automatic"))
	}).When(is(design.Beamwidth))
	f.Nested(func(f *form.Form) {
		f.Row("Interferers at", in.interferers())
		f.Row("Noise", form.Number(number("noise", func(g *design.Goal) *float64 { return &g.NoiseDB })).Unit("dB"))
		f.Note(form.Fixed("Each interferer has a power of 0 dB. Put a semicolon between them."))
	}).When(is(design.Variance))
	f.Nested(func(f *form.Form) {
		f.Row("Effort", in.effort())
		f.Row("Always keep", in.elements("pinned elements", "goal",
			func(d *design.Design) *[]int { return &d.Goal.Keep }).Hint("such as 1, 8-9"))
	}).When(is(design.Elements))
	in.slopeRows(f)
	f.Row("Floors by", in.phase()).When(func() bool {
		return slices.ContainsFunc(in.design().Mask.Regions, func(r mask.Region) bool { return len(r.Lower) > 0 })
	})
}

func (in *Inspector) phase() *form.Selector {
	return choice(in, "phase", phases, func(d *design.Design) *design.Phase { return &d.Solver.Phase })
}

func (in *Inspector) effort() *form.Selector {
	return form.Choice(efforts, func() int { return cmp.Or(in.design().Goal.Effort, design.DefaultEffort) }, func(effort int) {
		in.host.Edit("Change effort", func(d *design.Design) { d.Goal.Effort = effort })
	})
}

func (in *Inspector) limitsSummary() string {
	l := in.design().Limits
	return summary("none", when(l.WeightPower > 0, "power ≤ "+form.FormatNumber(l.WeightPower)),
		when(l.MaxAmplitude > 0, "|w| ≤ "+form.FormatNumber(l.MaxAmplitude)), when(l.PhaseOnly, "phase only"))
}

func (in *Inspector) limitsForm(f *form.Form) {
	f.Row("Weight power", form.Optional(typed(in, "weight power", "limits", func(d *design.Design) *float64 { return &d.Limits.WeightPower })).
		Hint("no limit on Σ|w|²"))
	f.Row("Amplitude", form.Optional(typed(in, "greatest amplitude", "limits", func(d *design.Design) *float64 { return &d.Limits.MaxAmplitude })).
		Hint("no limit on |w|"))
	f.Wide(in.check("Phase only: equal amplitudes", func(d *design.Design) *bool { return &d.Limits.PhaseOnly }))
}

func (in *Inspector) robustnessSummary() string {
	u := in.design().Uncertainty
	return summary("no errors", when(u.Gain > 0, "±"+form.FormatNumber(100*u.Gain)+" %"),
		when(u.PhaseDeg > 0, "±"+form.FormatNumber(u.PhaseDeg)+"°"))
}

func (in *Inspector) robustnessForm(f *form.Form) {
	gain, setGain := typed(in, "gain error", "uncertainty", func(d *design.Design) *float64 { return &d.Uncertainty.Gain })
	f.Row("Gain error ±", form.Optional(func() float64 { return 100 * gain() }, func(percent float64) error {
		if percent < 0 || percent > 100 {
			return errors.New("give a share from 0 to 100 %")
		}
		return setGain(edit.Tidy(percent / 100))
	}).Unit("%").Hint("none"))
	f.Row("Phase error ±", form.Optional(typed(in, "phase error", "uncertainty", func(d *design.Design) *float64 { return &d.Uncertainty.PhaseDeg })).
		Unit("°").Hint("none"))
	f.Row("On elements", in.elements("uncertain elements", "uncertainty",
		func(d *design.Design) *[]int { return &d.Uncertainty.Elements }).Hint("all"))
	f.Note(form.Fixed("The regions then hold for every error in this range."))
}

func (in *Inspector) hardwareSummary() string {
	h := in.design().Hardware
	return summary("continuous", when(h.PhaseBits > 0, fmt.Sprintf("%d-bit phase", h.PhaseBits)),
		when(h.AttenuatorStepDB > 0, form.FormatNumber(h.AttenuatorStepDB)+" dB steps"),
		when(h.AttenuatorRangeDB > 0, form.FormatNumber(h.AttenuatorRangeDB)+" dB range"))
}

func (in *Inspector) hardwareForm(f *form.Form) {
	level := func(what string, at func(*design.Hardware) *float64) *form.Field {
		return form.Optional(typed(in, what, "hardware", func(d *design.Design) *float64 { return at(&d.Hardware) })).Unit("dB")
	}
	f.Row("Phase shifter", form.OptionalWhole(typed(in, "phase bits", "hardware", func(d *design.Design) *int { return &d.Hardware.PhaseBits })).
		Unit("bit").Hint("continuous"))
	f.Row("Attenuator step", level("attenuator step",
		func(h *design.Hardware) *float64 { return &h.AttenuatorStepDB }).Hint("continuous"))
	f.Row("Attenuator range", level("attenuator range",
		func(h *design.Hardware) *float64 { return &h.AttenuatorRangeDB }).Hint("unlimited"))
	f.Note(form.Fixed("The codes are searched for, and shown beside plain rounding."))
}

func (in *Inspector) solverSummary() string {
	s := in.design().Solver
	return summary("automatic", when(s.Formulation != "" && s.Formulation != design.Auto, formulations.Label(s.Formulation)),
		when(s.Phase == design.SymmetricPhase, "symmetric"), when(s.Grid != 0, "on a grid"))
}

func (in *Inspector) solverForm(f *form.Form) {
	f.Row("Formulation", choice(in, "formulation", formulations,
		func(d *design.Design) *design.Formulation { return &d.Solver.Formulation }))
	f.Row("Floors by", in.phase())
	f.Row("Grid step", form.Optional(typed(in, "grid", "solver", func(d *design.Design) *float64 { return &d.Solver.Grid })).
		UnitOf(in.angleUnit).Hint("none: holds everywhere"))
	f.Row("Search effort", in.effort())
	f.Row("Search seed", in.seed("goal", func(d *design.Design) *uint64 { return &d.Goal.Seed }))
}
