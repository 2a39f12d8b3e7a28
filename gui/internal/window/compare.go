package window

import (
	"context"
	"fmt"
	"slices"

	"beamstudio/core"
	"beamstudio/core/study"
	"beamstudio/gui/internal/form"
	"beamstudio/gui/internal/modal"
	"beamstudio/plotting/report"
)

// comparisons is what stands beside the design's own result.
type comparisons struct {
	pinned []report.Rival // as they were measured when they were pinned
	tapers []study.Taper  // measured again for each result

	derived     latest
	derivedFrom *core.Result
	measured    []report.Rival // the tapers, and the pattern without a coupling that is ignored

	spread   *study.Spread
	spreadOf *core.Result
}

// chosenRivals returns the comparisons but for those that come with a hardware design.
func (s *Studio) chosenRivals() []report.Rival { return slices.Concat(s.measured, s.pinned) }

func (s *Studio) rivals() []report.Rival {
	if result := s.doc.Outcome().Result; result != nil {
		return slices.Concat(report.HardwareRivals(result), s.chosenRivals())
	}
	return s.chosenRivals()
}

// currentSpread returns the tolerance analysis, if it is of the present result.
func (s *Studio) currentSpread() *study.Spread {
	if s.spreadOf != s.doc.Outcome().Result {
		return nil
	}
	return s.spread
}

// deriveRivals measures, for a new result, the comparisons that follow the design.
func (s *Studio) deriveRivals() {
	d, result, tapers := s.design(), s.doc.Outcome().Result, slices.Clone(s.tapers)
	if result == nil || result == s.derivedFrom {
		return
	}
	s.derivedFrom = result
	uncoupled := d.Coupling.Kind != "" && d.Coupling.Ignore
	if len(tapers) == 0 && !uncoupled {
		s.derived.stop()
		s.measured = nil
		return
	}
	derive(s, &s.derived, func(ctx context.Context) (rivals []report.Rival, problem error) {
		keep := func(rival report.Rival, err error) {
			if err != nil {
				problem = fmt.Errorf("%s: %w", rival.Label, err)
			} else {
				rivals = append(rivals, rival)
			}
		}
		if uncoupled {
			keep(report.Uncoupled(ctx, d, result))
		}
		for _, taper := range tapers {
			measured, err := taper.Measure(ctx, d)
			keep(report.Rival{Label: taper.String(), Result: measured}, err)
		}
		return rivals, problem
	}, func(rivals []report.Rival, err error) {
		if s.measured = rivals; err != nil {
			s.Trouble(err)
		}
		s.showOutcome()
	})
}

func (s *Studio) removable(label string) bool {
	return slices.ContainsFunc(s.pinned, func(r report.Rival) bool { return r.Label == label }) ||
		slices.ContainsFunc(s.tapers, func(t study.Taper) bool { return t.String() == label })
}

func (s *Studio) removeRival(label string) {
	named := func(r report.Rival) bool { return r.Label == label }
	s.pinned, s.measured = slices.DeleteFunc(s.pinned, named), slices.DeleteFunc(s.measured, named)
	s.tapers = slices.DeleteFunc(s.tapers, func(t study.Taper) bool { return t.String() == label })
	s.derivedFrom = nil
	s.outcomeChanged()
}

// pin keeps a result to compare with, in place of any of the same name.
func (s *Studio) pin(label string, r *core.Result) {
	s.pinned = append(slices.DeleteFunc(s.pinned, func(r report.Rival) bool { return r.Label == label }), report.Rival{Label: label, Result: r})
	s.showOutcome()
}

func (s *Studio) pinResult() {
	s.withResult(func(r *core.Result) {
		number := 1
		for s.removable(fmt.Sprint("Pinned ", number)) {
			number++
		}
		s.pin(fmt.Sprint("Pinned ", number), r)
		s.status.say("Pinned. Change the design, and this pattern stays beside the new one.")
	})
}

func (s *Studio) chooseTaper() {
	taper, f := &s.studies.taper, form.New(340, 110)
	f.Row("Taper", form.Pick(form.Offer(study.Chebyshev, "Dolph-Chebyshev").With(study.Taylor, "Taylor").With(study.Uniform, "Uniform"), &taper.Kind, f.Sync))
	f.Row("Sidelobes", form.Bounded(&taper.SidelobeDB, -150, -1).Unit("dB")).When(func() bool { return taper.Kind != study.Uniform })
	f.Row("n-bar", form.OptionalWhole(func() int { return taper.NBar }, func(n int) error {
		taper.NBar = n
		return nil
	}).Hint("the least that serves")).When(func() bool { return taper.Kind == study.Taylor })
	s.ask("Compare with a classical taper", "Compare", f, func() {
		chosen, d := *taper, s.design()
		task[*core.Result]{
			doing: "Measuring the taper", failed: "The taper does not suit this design",
			work: func(ctx context.Context, _ study.Progress) (*core.Result, error) { return chosen.Measure(ctx, d) },
			done: func(r *core.Result) {
				s.removeRival(chosen.String())
				s.tapers, s.measured = append(s.tapers, chosen), append(s.measured, report.Rival{Label: chosen.String(), Result: r})
				s.derivedFrom = nil
				s.outcomeChanged()
			},
		}.run(s)
	})
}

// ask shows a form in a dialog, and goes on once all that is typed in it is accepted.
func (s *Studio) ask(title, verb string, f *form.Form, do func()) {
	f.Sync()
	modal.Show(s.canvas(), title, f.AtWidth(), modal.Cancel, modal.Action{Label: verb, Ready: f.Valid, Do: do})
}
