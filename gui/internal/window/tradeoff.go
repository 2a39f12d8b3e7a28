package window

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"reflect"
	"regexp"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/theme"
	"gonum.org/v1/gonum/spatial/r2"

	"beamstudio/assets"
	"beamstudio/core/design"
	"beamstudio/core/format/table"
	"beamstudio/core/study"
	"beamstudio/gui/internal/edit"
	"beamstudio/gui/internal/form"
	"beamstudio/gui/internal/look"
	"beamstudio/gui/internal/plotview"
	"beamstudio/plotting"
	"beamstudio/plotting/report"
)

// tradeOffView is the last sweep's curve. A click on a point takes its design.
type tradeOffView struct {
	*view
	s      *Studio
	base   *design.Design
	sweep  study.Sweep
	points []study.Point
	figure plotting.TradeOff
}

func newTradeOffView(s *Studio) *tradeOffView {
	plot := plotview.New(s)
	t := &tradeOffView{view: newView("Trade-off", plot), s: s}
	plot.Editor, plot.ReadOut, t.show = t, t.readOut, t.draw
	t.hint = form.Fixed("Click a point to take its design; Undo comes back.")
	t.bar.Sized(0, form.Button("New curve…", theme.ContentAddIcon(), s.command(s.chooseSweep)))
	t.bar.Sized(0, form.MenuButton("Examples", theme.MenuDropDownIcon(), func() (items []*fyne.MenuItem) {
		for _, example := range study.SweepExamples() {
			items = append(items, fyne.NewMenuItem(example.Title, func() { t.runExample(example) }))
		}
		return items
	}))
	t.bar.Sized(0, form.Button("Export table…", nil, s.command(func() {
		exported := report.SweepTable(t.base, t.sweep, t.points)
		s.pick(s.tableExporter("Export the trade-off curve", "sweep", func() (*table.Table, error) { return exported, nil }))
	})).EnabledWhen(func() bool { return len(t.points) > 0 }))
	t.bar.Object(look.Inset(4, 0, look.Text("Of an earlier design").Inked(theme.ColorNameWarning))).When(t.outdated)
	return t
}

func (t *tradeOffView) clear() { t.points, t.figure = nil, plotting.TradeOff{} }

// present returns the index of the point that is the present design, or −1.
func (t *tradeOffView) present() int {
	return slices.IndexFunc(t.points, func(p study.Point) bool { return reflect.DeepEqual(p.Design, t.s.design()) })
}

// outdated reports whether the design has changed since the curve was solved, other than along the curve.
func (t *tradeOffView) outdated() bool {
	return len(t.points) > 0 && t.present() < 0 && !reflect.DeepEqual(t.base, t.s.design())
}

func (t *tradeOffView) draw() {
	if len(t.points) == 0 {
		t.plots[0].SetEmpty("A trade-off curve solves the design for a range of any one of its numbers. Press “New curve…”, or try an example.")
		return
	}
	t.figure = report.TradeOff(t.base, t.sweep, t.points)
	if taken := t.present(); taken >= 0 {
		t.figure.Chosen = &t.figure.Points[taken]
	}
	t.plots[0].SetFigure(t.figure)
}

func (t *tradeOffView) pointAt(f plotting.Frame, at r2.Vec) (nearest *study.Point) {
	least := 14.0
	for i, point := range t.figure.Points {
		if distance := r2.Norm(r2.Sub(t.figure.Place(f, point), at)); distance < least {
			nearest, least = &t.points[i], distance
		}
	}
	return nearest
}

func (t *tradeOffView) readOut(f plotting.Frame, at r2.Vec) string {
	switch point, data := t.pointAt(f, at), f.Data(at); {
	case point == nil && t.sweep.Log:
		return fmt.Sprintf("%.3g, %.4g", math.Pow(10, data.X), data.Y)
	case point == nil:
		return fmt.Sprintf("%.4g, %.4g", data.X, data.Y)
	case point.Met():
		return fmt.Sprintf("At %.5g: %s", point.X, report.GoalValue(t.base, point.Result.Objective))
	default:
		return fmt.Sprintf("At %.5g: %s", point.X, report.Note(point.Solution))
	}
}

// Press implements plotview.Editor.
func (t *tradeOffView) Press(f plotting.Frame, press plotview.Press) *plotview.Drag {
	point := t.pointAt(f, press.At)
	if point == nil || point.Design == nil {
		return nil
	}
	t.s.doc.Adopt("Take a point of the curve", point.Design, point.Result)
	return &plotview.Drag{}
}

// Cursor implements plotview.Editor.
func (t *tradeOffView) Cursor(f plotting.Frame, at r2.Vec) desktop.Cursor {
	if t.pointAt(f, at) != nil {
		return desktop.PointerCursor
	}
	return desktop.DefaultCursor
}

// Marks implements plotview.Editor.
func (*tradeOffView) Marks(plotting.Frame) []plotview.Mark { return nil }

func (t *tradeOffView) runExample(example study.SweepExample) {
	if file, err := assets.FindExample(example.Design); err != nil {
		t.s.fail("The example was not opened", err)
	} else {
		t.s.openExample(file, func() { t.run(example.Sweep) })
	}
}

func (t *tradeOffView) run(sweep study.Sweep) {
	d := t.s.design()
	show := func(points []study.Point) {
		t.clear()
		t.base, t.sweep, t.points = d, sweep, points
		t.plots[0].ResetZoom()
		t.s.views.open(t.view)
		t.s.views.show()
	}
	task[[]study.Point]{
		doing: "Solving each point of the curve", failed: "There is no curve",
		work: func(ctx context.Context, progress study.Progress) ([]study.Point, error) {
			return sweep.Run(ctx, d, progress)
		},
		done: show,
		stopped: func(points []study.Point) {
			if len(points) > 0 {
				show(points)
				t.s.status.say("Stopped. The curve has only the points that were finished.")
			}
		},
	}.run(t.s)
}

var (
	keyIndex = regexp.MustCompile(`(region|beam|null|override)\[(\d+)\]`)
	keyWords = strings.NewReplacer("mask.", "", "span[1]", "from", "span[2]", "to", "span.", "", "upper_db", "ceiling (dB)",
		"lower_db", "floor (dB)", "_db", " (dB)", "_deg", " (°)", "_hz", " (Hz)", ".at", ": direction", ".", ": ", "_", " ")
)

// numberName puts the key of a design's number into words.
func numberName(key string) string {
	name := keyWords.Replace(keyIndex.ReplaceAllString(key, "$1 $2"))
	return strings.ToUpper(name[:1]) + name[1:]
}

// suggest sets a sweep to a likely range round a number's present value.
func suggest(sweep *study.Sweep, number design.Number) {
	value := number.Value
	sweep.Log = false
	switch {
	case strings.HasPrefix(number.Key, "limits."):
		sweep.From, sweep.To, sweep.Log = cmp.Or(value, 1)/10, cmp.Or(value, 1)*10, true
	case strings.HasSuffix(number.Key, "_db") && !strings.HasPrefix(number.Key, "hardware."):
		sweep.From, sweep.To = value-10, value+10
	case number.Whole && value == 0:
		sweep.From, sweep.To = 2, 8
	case value == 0:
		sweep.From, sweep.To = 0, 1
	default:
		sweep.From, sweep.To = edit.Tidy(value-math.Abs(value)/2), edit.Tidy(value+math.Abs(value)/2)
	}
}

func (s *Studio) chooseSweep() {
	if !s.solvable() {
		return
	}
	numbers := s.design().Numbers()
	var options form.Options[design.Number]
	for _, number := range numbers {
		options = options.With(number, numberName(number.Key))
	}
	chosen := numbers[max(slices.IndexFunc(numbers, func(n design.Number) bool { return strings.HasSuffix(n.Key, "upper_db") }), 0)]
	sweep, others, f := study.Sweep{Points: 21}, []study.Move(nil), form.New(460, 90)
	suggest(&sweep, chosen)
	f.Row("Vary", form.Pick(options, &chosen, func() {
		suggest(&sweep, chosen)
		f.Sync()
	}))
	f.Note(func() string {
		return "Its key is " + chosen.Key + ", and it is now " + form.FormatNumber(chosen.Value) + "."
	})
	f.Row("From, to", form.Bounded(&sweep.From, -1e30, 1e30), form.Bounded(&sweep.To, -1e30, 1e30))
	f.Row("Points", form.Bounded(&sweep.Points, 2, design.MaxSweepPoints), form.Flag("In equal ratios", &sweep.Log, f.Sync))
	get, set := form.Variable(&others)
	f.Row("Also move", form.Parsed(formatMoves, parseMoves, get, set).Hint("optional, such as mask.region[2].span[2]=-x"))
	s.ask("Trade-off curve", "Solve", f, func() {
		sweep.Label, sweep.Moves = numberName(chosen.Key), append([]study.Move{{Key: chosen.Key}}, others...)
		s.views.tradeOff.run(sweep)
	})
}

func formatMoves(moves []study.Move) string {
	var parts []string
	for _, move := range moves {
		parts = append(parts, move.String())
	}
	return strings.Join(parts, "; ")
}

func parseMoves(text string) (moves []study.Move, err error) {
	for part := range strings.SplitSeq(text, ";") {
		if part = strings.TrimSpace(part); part == "" {
			continue
		}
		move, err := study.ParseMove(part)
		if err != nil {
			return nil, err
		}
		moves = append(moves, move)
	}
	return moves, nil
}
