// Package compare holds what stands beside the design's own result: other weights, and a tolerance analysis.
package compare

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"beamstudio/core"
	"beamstudio/core/design"
	"beamstudio/core/study"
	"beamstudio/gui/internal/desk"
	"beamstudio/gui/internal/look"
	"beamstudio/gui/internal/wording"
	"beamstudio/plotting/report"
)

// Measurer gives some weights' result against a design.
type Measurer = func(context.Context, *design.Design) (*core.Result, error)

// Comparison is other weights, beside the design's own.
type Comparison struct {
	Label    string
	Result   *core.Result // nil where there is a problem
	Implicit bool         // comes with the design, and cannot be removed

	measure Measurer // called again for each new result; a pinned result has none, and stays as it was
	problem error
	of      *core.Result // the design's own result, when this one was measured
}

// current reports whether the comparison's figures may be shown beside a result.
func (c Comparison) current(own *core.Result) bool {
	return c.measure == nil || own != nil && c.of == own
}

func (c Comparison) pinned() bool { return c.measure == nil && !c.Implicit }

// Describe sums the comparison up in a few words, beside the design's own result.
func (c Comparison) Describe(own *core.Result) string {
	switch {
	case !c.current(own):
		return "…"
	case c.problem != nil:
		return wording.Explain(c.problem)
	}
	text := "meets the mask"
	worst, measured := c.Result.Report.Worst()
	switch {
	case c.pinned():
		text = "as it was pinned"
	case measured && !worst.Met():
		text = fmt.Sprintf("misses by %.2f dB", -worst.MarginDB)
	case !c.Result.Status.Met(): // no margin shows it: a limit on the weights, a beam or a null
		text = wording.Reword(c.Result.Explanation)
	}
	if level := c.Result.Figures.SidelobeDB; level != nil {
		text += fmt.Sprintf("\nsidelobes %.1f dB", *level)
	}
	return look.Typeset(text)
}

// Set is the comparisons of the open design.
type Set struct {
	Added    desk.Signal // a comparison has been added
	Analysed desk.Signal // there is a new tolerance analysis

	desk        *desk.Desk
	chosen      []Comparison
	remeasuring desk.Latest
	measuredFor *core.Result
	spread      *study.Spread
	spreadOf    *core.Result
}

// New returns an empty set, which follows the desk's results.
func New(k *desk.Desk) *Set {
	s := &Set{desk: k}
	k.Redrawn.Listen(s.remeasure)
	k.Leaving.Listen(s.clear)
	return s
}

func (s *Set) clear() {
	s.remeasuring.Stop()
	s.chosen = nil
	s.measuredFor = nil
	s.spread = nil
}

// All returns the comparisons that come with a hardware design, and then those that were chosen.
func (s *Set) All() []Comparison {
	var all []Comparison
	if result := s.desk.Result(); result != nil {
		for _, rival := range report.HardwareRivals(result) {
			all = append(all, Comparison{Label: rival.Label, Result: rival.Result, Implicit: true})
		}
	}
	return append(all, s.chosen...)
}

// Rivals returns all the comparisons whose figures hold for the present design.
func (s *Set) Rivals() []report.Rival { return s.rivals(s.All()) }

// ChosenRivals is Rivals, less those that a hardware design's result holds itself.
func (s *Set) ChosenRivals() []report.Rival { return s.rivals(s.chosen) }

func (s *Set) rivals(among []Comparison) []report.Rival {
	var rivals []report.Rival
	for _, c := range among {
		if c.Result != nil && c.current(s.desk.Result()) {
			rivals = append(rivals, report.Rival{Label: c.Label, Result: c.Result})
		}
	}
	return rivals
}

// Spread returns the tolerance analysis if it is of the present result, and otherwise nil.
func (s *Set) Spread() *study.Spread {
	if s.spreadOf != s.desk.Result() {
		return nil
	}
	return s.spread
}

// SetSpread shows the tolerance analysis of a result, or with nil none.
func (s *Set) SetSpread(spread *study.Spread, of *core.Result) {
	s.spread = spread
	s.spreadOf = of
	s.desk.Redraw()
	if spread != nil {
		s.Analysed.Emit()
	}
}

// remeasure brings the comparisons that follow the design into step with a new result.
func (s *Set) remeasure() {
	d, own := s.desk.Design(), s.desk.Result()
	if own == nil || own == s.measuredFor {
		return
	}
	s.measuredFor = own
	s.remeasuring.Stop()
	s.chosen = slices.DeleteFunc(s.chosen, func(c Comparison) bool { return c.Implicit })
	s.chosen = append(s.implied(d, own), s.chosen...)
	due := slices.DeleteFunc(slices.Clone(s.chosen), func(c Comparison) bool { return c.current(own) })
	if len(due) == 0 {
		return
	}
	measure := func(ctx context.Context) ([]Comparison, error) {
		for i := range due {
			due[i].Result, due[i].problem = due[i].measure(ctx, d)
			due[i].of = own
		}
		return due, nil
	}
	desk.Derive(s.desk, &s.remeasuring, measure, func(measured []Comparison, err error) {
		if err != nil {
			s.desk.Trouble(err)
		}
		for _, c := range measured {
			if i := s.index(c.Label); i >= 0 && !s.chosen[i].current(own) {
				s.chosen[i] = c
			}
		}
		s.desk.Redraw()
	})
}

// implied returns the comparisons that a design calls for, and that its result does not hold.
func (s *Set) implied(d *design.Design, own *core.Result) []Comparison {
	var all []Comparison
	onHardware := d.Hardware != design.Hardware{} || d.Limits.PhaseOnly
	if onHardware && own.Ideal == nil && s.desk.Doc.Outcome().Lender == "" {
		all = s.hardwareRivals()
	}
	if d.Coupling.Kind != "" && d.Coupling.Ignore {
		uncoupled := func(ctx context.Context, d *design.Design) (*core.Result, error) {
			rival, err := report.Uncoupled(ctx, d, own)
			return rival.Result, err
		}
		all = append(all, Comparison{Label: "Without coupling", Implicit: true, measure: uncoupled})
	}
	return all
}

// hardwareRivals returns plain rounding and the ideal weights for a result that was read from a file, which holds
// neither. One solve in the background finds both again; the saved weights stay as they are.
func (s *Set) hardwareRivals() []Comparison {
	solve := s.desk.Config.Synthesize
	var found []report.Rival
	var all []Comparison
	for i, rival := range report.HardwareRivals(&core.Result{Ideal: &core.Result{}, Rounded: &core.Result{}}) {
		measure := func(ctx context.Context, d *design.Design) (*core.Result, error) {
			if found == nil {
				solved, err := solve(ctx, d, core.Options{})
				if err != nil {
					return nil, err
				}
				found = report.HardwareRivals(solved)
			}
			if found == nil {
				return nil, errors.New("there are no weights to round")
			}
			return found[i].Result, nil
		}
		all = append(all, Comparison{Label: rival.Label, Implicit: true, measure: measure})
	}
	return all
}

func (s *Set) index(label string) int {
	return slices.IndexFunc(s.chosen, func(c Comparison) bool { return c.Label == label })
}

func (s *Set) drop(label string) {
	s.chosen = slices.DeleteFunc(s.chosen, func(c Comparison) bool { return c.Label == label })
}

// Remove takes a comparison away.
func (s *Set) Remove(label string) {
	s.drop(label)
	s.desk.Redraw()
}

// add adds a comparison, in place of any of the same name.
func (s *Set) add(c Comparison) {
	s.drop(c.Label)
	s.chosen = append(s.chosen, c)
	s.measuredFor = nil
	s.desk.Redraw()
	s.Added.Emit()
}

// measure measures weights against the present design, while the user waits.
func (s *Set) measure(label string, measure Measurer, done func(*core.Result)) {
	d := s.desk.Design()
	desk.Task[*core.Result]{
		Doing:  "Measuring " + label,
		Failed: "These weights do not suit the design",
		Work:   func(ctx context.Context, _ study.Progress) (*core.Result, error) { return measure(ctx, d) },
		Done:   done,
	}.Run(s.desk)
}

// Follow measures weights against the design, now and whenever it changes. Then it calls next, which may be nil.
func (s *Set) Follow(label string, measure Measurer, next func(*core.Result)) {
	own := s.desk.Result()
	s.measure(label, measure, func(r *core.Result) {
		s.add(Comparison{Label: label, Result: r, measure: measure, of: own})
		if next != nil {
			next(r)
		}
	})
}

// Pin keeps the present result, as it is, beside those that follow.
func (s *Set) Pin() {
	s.desk.WithResult(func(r *core.Result) {
		number := 1
		for s.index(fmt.Sprint("Pinned ", number)) >= 0 {
			number++
		}
		s.add(Comparison{Label: fmt.Sprint("Pinned ", number), Result: r})
		s.desk.Status.Say("Pinned. Change the design, and this pattern stays beside the new one.")
	})
}

// Borrow puts a comparison's weights in the place of the design's own, measured afresh against it.
func (s *Set) Borrow(label string) {
	c := s.chosen[s.index(label)]
	measure := c.measure
	if c.pinned() {
		measure = func(ctx context.Context, d *design.Design) (*core.Result, error) {
			return core.Check(ctx, d, c.Result.Weights)
		}
	}
	d := s.desk.Design()
	s.measure(label, measure, func(r *core.Result) { s.desk.Doc.Borrow(label, d, r) })
}
