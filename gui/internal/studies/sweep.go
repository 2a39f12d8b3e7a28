package studies

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"
	"strings"

	"fyne.io/fyne/v2"

	"beamstudio/core/design"
	"beamstudio/core/study"
	"beamstudio/gui/internal/desk"
	"beamstudio/gui/internal/edit"
	"beamstudio/gui/internal/form"
	"beamstudio/gui/internal/look"
	"beamstudio/gui/internal/wording"
)

// Curve is a design, solved for a range of one of its numbers.
type Curve struct {
	Base   *design.Design
	Sweep  study.Sweep
	Points []study.Point
}

// follower is a second number that moves with the one that is varied, as x × scale + offset.
type follower struct {
	number        design.Number // the zero Number is none
	scale, offset float64
}

// ChooseSweep asks for a number of the design and a range, and solves the curve.
func (s *Studies) ChooseSweep() {
	if !s.desk.Solvable() {
		return
	}
	numbers := s.desk.Design().Numbers()
	var names form.Options[design.Number]
	for _, number := range numbers {
		names = names.With(number, wording.NumberName(number.Key))
	}
	isCeiling := func(n design.Number) bool { return strings.HasSuffix(n.Key, "upper_db") }
	varied := numbers[max(slices.IndexFunc(numbers, isCeiling), 0)]
	sweep := study.Sweep{Points: 21}
	suggest(&sweep, varied)

	f := form.New(460, 90)
	f.Row("Vary", form.Pick(names, &varied, func() {
		suggest(&sweep, varied)
		f.Sync()
	}))
	f.Note(func() string { return look.Typeset("It is now " + form.FormatNumber(varied.Value) + ".") })
	f.Row("From, to", anyNumber(&sweep.From), anyNumber(&sweep.To))
	f.Row("Points", form.Bounded(&sweep.Points, 2, design.MaxSweepPoints), form.Flag("In equal ratios", &sweep.Log, f.Sync))
	followers := addFollowers(f, names)
	s.desk.Ask("Trade-off curve", "Solve", f, func() {
		sweep.Label = wording.NumberName(varied.Key)
		sweep.Moves = []study.Move{{Key: varied.Key}}
		for _, other := range followers {
			if other.number.Key == "" {
				break
			}
			sweep.Moves = append(sweep.Moves, study.Move{Key: other.number.Key, Scale: other.scale, Offset: other.offset})
		}
		s.runSweep(sweep)
	})
}

func anyNumber(variable *float64) *form.Field { return form.Bounded(variable, -1e30, 1e30) }

// addFollowers adds the rows for other numbers to move. Each appears once the one before it is chosen.
func addFollowers(f *form.Form, names form.Options[design.Number]) []follower {
	const most = 4
	choices := append(form.Offer(design.Number{}, "Nothing else"), names...)
	followers := slices.Repeat([]follower{{scale: 1}}, most)
	chosen := func(count int) bool {
		return !slices.ContainsFunc(followers[:count], func(other follower) bool { return other.number.Key == "" })
	}
	for i := range followers {
		other := &followers[i]
		scale := form.Number(func() float64 { return other.scale }, func(scale float64) error {
			if scale == 0 {
				return errors.New("give a factor other than 0, such as -1 for the opposite edge")
			}
			other.scale = scale
			return nil
		})
		f.Row("Also move", form.Pick(choices, &other.number, f.Sync)).When(func() bool { return chosen(i) })
		f.Row("Times, plus", scale, anyNumber(&other.offset)).When(func() bool { return chosen(i + 1) })
	}
	return followers
}

// suggest sets a sweep to a likely range round a number's present value.
func suggest(sweep *study.Sweep, number design.Number) {
	value := number.Value
	isLevel := strings.HasSuffix(number.Key, "_db") && !strings.HasPrefix(number.Key, "hardware.")
	sweep.Log = strings.HasPrefix(number.Key, "limits.")
	switch {
	case sweep.Log:
		sweep.From, sweep.To = cmp.Or(value, 1)/10, cmp.Or(value, 1)*10
	case isLevel:
		sweep.From, sweep.To = value-10, value+10
	case number.Whole && value == 0:
		sweep.From, sweep.To = 2, 8
	case value == 0:
		sweep.From, sweep.To = 0, 1
	default:
		sweep.From, sweep.To = edit.Tidy(value-math.Abs(value)/2), edit.Tidy(value+math.Abs(value)/2)
	}
}

// SweepExamples returns the menu of the built-in curves.
func (s *Studies) SweepExamples() []*fyne.MenuItem {
	var items []*fyne.MenuItem
	for _, example := range study.SweepExamples() {
		items = append(items, fyne.NewMenuItem(example.Title, func() {
			s.filer.OpenExample(example.Design, func() { s.runSweep(example.Sweep) })
		}))
	}
	return items
}

func (s *Studies) runSweep(sweep study.Sweep) {
	d := s.desk.Design()
	show := func(points []study.Point) {
		s.Curve = Curve{d, sweep, points}
		s.Swept.Emit()
	}
	desk.Task[[]study.Point]{
		Doing:  "Solving each point of the curve",
		Failed: "There is no curve",
		Work: func(ctx context.Context, progress study.Progress) ([]study.Point, error) {
			return sweep.Run(ctx, d, progress)
		},
		Done: show,
		Stopped: func(points []study.Point) {
			if len(points) > 0 {
				show(points)
				s.desk.Status.Say("Stopped. The curve has only the points that were finished.")
			}
		},
	}.Run(s.desk)
}
