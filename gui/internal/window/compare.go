package window

import (
	"context"
	"fmt"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"

	"beamstudio/core"
	"beamstudio/core/design"
	"beamstudio/core/study"
	"beamstudio/gui/internal/form"
	"beamstudio/gui/internal/inspector"
	"beamstudio/gui/internal/look"
	"beamstudio/plotting/report"
)

// measurer gives some weights' result against a design.
type measurer = func(context.Context, *design.Design) (*core.Result, error)

// comparison is other weights, beside the design's own.
type comparison struct {
	label string
	// measure is called again for each new result. A pinned result has none, and stays as it was.
	measure  measurer
	result   *core.Result // nil where there is a problem
	problem  error
	of       *core.Result // the design's own result, when this one was measured
	implicit bool         // comes with the design, and cannot be removed
}

// comparisons is what stands beside the design's own result.
type comparisons struct {
	chosen      []comparison
	remeasuring latest
	measuredFor *core.Result

	spread   *study.Spread
	spreadOf *core.Result
}

// current reports whether the comparison's figures may be shown beside a result.
func (c comparison) current(own *core.Result) bool {
	return c.measure == nil || own != nil && c.of == own
}

// allComparisons returns those that come with a hardware design, and then those that were chosen.
func (s *Studio) allComparisons() (all []comparison) {
	if result := s.doc.Outcome().Result; result != nil {
		for _, rival := range report.HardwareRivals(result) {
			all = append(all, comparison{label: rival.Label, result: rival.Result, implicit: true})
		}
	}
	return append(all, s.chosen...)
}

// rivals returns the comparisons whose figures hold for the present design.
func (s *Studio) rivals(among []comparison) (rivals []report.Rival) {
	for _, c := range among {
		if c.result != nil && c.current(s.doc.Outcome().Result) {
			rivals = append(rivals, report.Rival{Label: c.label, Result: c.result})
		}
	}
	return rivals
}

// currentSpread returns the tolerance analysis, if it is of the present result.
func (s *Studio) currentSpread() *study.Spread {
	if s.spreadOf != s.doc.Outcome().Result {
		return nil
	}
	return s.spread
}

// remeasure brings the comparisons that follow the design into step with a new result.
func (s *Studio) remeasure() {
	d, own := s.design(), s.doc.Outcome().Result
	if own == nil || own == s.measuredFor {
		return
	}
	s.measuredFor = own
	s.remeasuring.stop()
	s.chosen = slices.DeleteFunc(s.chosen, func(c comparison) bool { return c.implicit })
	if d.Coupling.Kind != "" && d.Coupling.Ignore {
		s.chosen = slices.Insert(s.chosen, 0, comparison{label: "Without coupling", implicit: true,
			measure: func(ctx context.Context, d *design.Design) (*core.Result, error) {
				rival, err := report.Uncoupled(ctx, d, own)
				return rival.Result, err
			}})
	}
	due := slices.DeleteFunc(slices.Clone(s.chosen), func(c comparison) bool { return c.current(own) })
	if len(due) == 0 {
		return
	}
	derive(s, &s.remeasuring, func(ctx context.Context) ([]comparison, error) {
		for i := range due {
			due[i].result, due[i].problem = due[i].measure(ctx, d)
			due[i].of = own
		}
		return due, nil
	}, func(measured []comparison, err error) {
		if err != nil {
			s.Trouble(err)
		}
		for _, c := range measured {
			if i := s.comparisonNamed(c.label); i >= 0 && !s.chosen[i].current(own) {
				s.chosen[i] = c
			}
		}
		s.showOutcome()
	})
}

func (s *Studio) comparisonNamed(label string) int {
	return slices.IndexFunc(s.chosen, func(c comparison) bool { return c.label == label })
}

func (s *Studio) removeComparison(label string) {
	s.chosen = slices.DeleteFunc(s.chosen, func(c comparison) bool { return c.label == label })
	s.showOutcome()
}

// compare adds a comparison, in place of any of the same name.
func (s *Studio) compare(c comparison) {
	s.chosen = append(slices.DeleteFunc(s.chosen, func(old comparison) bool { return old.label == c.label }), c)
	s.measuredFor = nil
	s.remeasure()
	s.showOutcome()
	s.verdict.scroller.Expose(s.verdict.comparisons)
}

// compareWith measures weights against the design, now and whenever it changes. Then it calls next, which may be nil.
func (s *Studio) compareWith(label string, measure measurer, next func(*core.Result)) {
	d, own := s.design(), s.doc.Outcome().Result
	task[*core.Result]{
		doing: "Measuring " + label, failed: "These weights do not suit the design",
		work: func(ctx context.Context, _ study.Progress) (*core.Result, error) { return measure(ctx, d) },
		done: func(r *core.Result) {
			if s.compare(comparison{label: label, measure: measure, result: r, of: own}); next != nil {
				next(r)
			}
		},
	}.run(s)
}

func (s *Studio) pinResult() {
	s.withResult(func(r *core.Result) {
		number := 1
		for s.comparisonNamed(fmt.Sprint("Pinned ", number)) >= 0 {
			number++
		}
		s.compare(comparison{label: fmt.Sprint("Pinned ", number), result: r})
		s.status.say("Pinned. Change the design, and this pattern stays beside the new one.")
	})
}

func (s *Studio) chooseTaper() {
	taper, f := &s.studies.taper, form.New(340, 110)
	f.Row("Taper", form.Pick(form.Offer(study.Chebyshev, "Dolph-Chebyshev").With(study.Taylor, "Taylor").With(study.Uniform, "Uniform"), &taper.Kind, f.Sync))
	f.Row("Sidelobes", form.Bounded(&taper.SidelobeDB, -150, -1).Unit("dB")).When(func() bool { return taper.Kind != study.Uniform })
	f.Row("n-bar", form.OptionalWhole(form.Variable(&taper.NBar)).Hint("the least that serves")).When(func() bool { return taper.Kind == study.Taylor })
	s.ask("Compare with a classical taper", "Compare", f, func() {
		chosen := *taper
		s.compareWith(chosen.String(), chosen.Measure, nil)
	})
}

// borrow puts a comparison's weights in the place of the design's own, measured afresh against it.
func (s *Studio) borrow(c comparison) {
	d, measure := s.design(), c.measure
	if measure == nil {
		measure = func(ctx context.Context, d *design.Design) (*core.Result, error) {
			return core.Check(ctx, d, c.result.Weights)
		}
	}
	task[*core.Result]{
		doing: "Measuring " + c.label, failed: "These weights do not suit the design",
		work: func(ctx context.Context, _ study.Progress) (*core.Result, error) { return measure(ctx, d) },
		done: func(r *core.Result) { s.doc.Borrow(c.label, d, r) },
	}.run(s)
}

// describe sums a comparison up in a few words.
func (c comparison) describe(own *core.Result) string {
	switch {
	case !c.current(own):
		return "…"
	case c.problem != nil:
		return c.problem.Error()
	}
	text := "meets the mask"
	if worst, ok := c.result.Report.Worst(); c.measure == nil && !c.implicit {
		text = "as it was pinned"
	} else if ok && !worst.Met() {
		text = fmt.Sprintf("misses by %.2f dB", -worst.MarginDB)
	} else if !c.result.Status.Met() {
		text = inspector.Reword(c.result.Explanation) // no margin shows it: a limit on the weights, a beam or a null
	}
	if level := c.result.Figures.SidelobeDB; level != nil {
		text += fmt.Sprintf("\nsidelobes %.1f dB", *level)
	}
	return look.Typeset(text)
}

// comparisonRow returns a line of the list of comparisons, and the label that sums it up.
func (s *Studio) comparisonRow(c comparison) (row fyne.CanvasObject, summary *look.Label) {
	name, summary := look.Text(look.Typeset(c.label)), look.Note("", verdictWidth-32)
	name.Elastic = true
	line := look.Cells([]float32{0, 28}, look.Column(0, name, summary))
	if !c.implicit {
		more := form.MenuButton("", theme.MoreVerticalIcon(), func() []*fyne.MenuItem {
			return []*fyne.MenuItem{
				s.item("Use these weights", nil, func() { s.borrow(s.chosen[s.comparisonNamed(c.label)]) }),
				s.item("Remove", nil, func() { s.removeComparison(c.label) }),
			}
		})
		line.Add(more.Flat())
	}
	return line, summary
}
