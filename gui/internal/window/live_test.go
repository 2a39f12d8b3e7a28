package window

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"beamstudio/core/design"
	"beamstudio/core/mask"
	"beamstudio/gui/internal/document"
	"beamstudio/gui/internal/edit"
	"beamstudio/internal/preset"
	"beamstudio/plotting"
)

// These benchmarks time all that the window does, from the pointer's event to the finished pictures of the view's
// three plots, at the default 1440 × 880. They leave out only the graphics card's copying of those to the screen.

// steered opens a window on a steered beam with the lowest sidelobes and a quiet region, whose ceiling is region 2.
func steered(b *testing.B, array design.Array) *user {
	d := edit.Blank()
	d.Array, d.Mask.Beams[0].At.X = array, 15
	if array.Kind == design.Planar {
		edit.SetDomain(d, mask.UV)
		edit.SetNotation(&d.Mask, "")
	}
	for _, p := range preset.All() {
		if p.ID != "pencil" && p.ID != "null-sector" {
			continue
		}
		if err := p.Apply(d); err != nil {
			b.Fatal(err)
		}
	}
	u := newUser(b, document.Config{})
	u.Desk.Window.Resize(u.preferredSize())
	u.Replace(func() { u.Doc.Replace(document.Source{Design: d}) })
	return u
}

func square(side int) design.Array {
	return design.Array{Kind: design.Planar, Columns: side, Rows: side, Spacing: [2]float64{0.5, 0.5}}
}

// timings reports the median and the worst of some durations, in milliseconds.
type timings []time.Duration

func (t timings) report(b *testing.B, name string) {
	slices.Sort(t)
	b.ReportMetric(t[len(t)/2].Seconds()*1000, name+"-median-ms")
	b.ReportMetric(t[len(t)-1].Seconds()*1000, name+"-worst-ms")
}

func BenchmarkLineEditRedrawn(b *testing.B) {
	u := steered(b, design.Array{Kind: design.Linear, Count: 64, Spacing: [2]float64{0.5}})
	u.rest()
	quiet := u.Design().Mask.Regions[1]
	angle := (quiet.Shape.From + quiet.Shape.To) / 2
	moveTo := u.press(angle, -43)
	var took timings
	for b.Loop() {
		before, began := u.Design(), time.Now()
		moveTo(angle-float64(1+len(took)%20), -43)
		if result := u.rest().Result; result == nil || !result.Status.Met() || u.Design() == before {
			b.Fatal("the drag gave no new result that meets the mask")
		}
		took = append(took, time.Since(began))
	}
	took.report(b, "redrawn")
}

func BenchmarkPlanarEditFirstPattern(b *testing.B) {
	u := steered(b, square(16))
	u.rest()
	plot := u.views.Current().Plots[0]
	var first, verified timings
	for b.Loop() {
		old, began := u.Doc.Outcome().Result.Weights, time.Now()
		u.Edit("Move region", func(d *design.Design) { d.Mask.Regions[1].Shape.Centre.Y = 0.01 * float64(1+len(first)%20) })
		u.Until("a pattern of the edited design is on show", func() bool {
			shown := plot.Shown().(plotting.Map)
			if fresh := !slices.Equal(shown.Trace.Weights, old); !fresh || shown.Draft || u.Doc.Outcome().Result != nil {
				return fresh
			}
			b.Fatal("weights that are not verified are not marked as a draft")
			return false
		})
		first = append(first, time.Since(began))
		u.rest()
		verified = append(verified, time.Since(began))
	}
	first.report(b, "first")
	verified.report(b, "verified")
}

// BenchmarkStop times the window's answer to Stop, from the moment of the click, at ever later stages of a solve.
func BenchmarkStop(b *testing.B) {
	for _, side := range []int{32, 64} {
		b.Run(fmt.Sprintf("%dx%d", side, side), func(b *testing.B) {
			u := steered(b, square(side))
			var answered timings
			for b.Loop() {
				u.Doc.Solve()
				due := time.Now().Add(time.Duration(30+70*(len(answered)%8)) * time.Millisecond)
				stopped := false
				time.AfterFunc(time.Until(due), func() {
					u.Loop.Post(func() {
						u.toolbar.stop.OnTapped()
						stopped = true
					})
				})
				u.Until("Stop is answered", func() bool { return stopped && !u.Doc.Outcome().Solving })
				answered = append(answered, time.Since(due))
				u.rest()
			}
			answered.report(b, "answered")
		})
	}
}

// BenchmarkLayoutEdit times a step of a drag on the largest array: until the window is free again, and until it is drawn.
func BenchmarkLayoutEdit(b *testing.B) {
	for name, all := range map[string]bool{"one": false, "all": true} {
		b.Run(name, func(b *testing.B) {
			u := steered(b, square(128))
			u.Doc.Stop()
			u.menu("Layout")
			if all {
				u.menu("Select all elements")
			}
			moveTo := u.press(31.75, 31.75)
			var answered, drawn timings
			for b.Loop() {
				before, began := u.Design(), time.Now()
				moveTo(33+float64(len(drawn)%4), 33)
				answered = append(answered, time.Since(began))
				u.rest()
				drawn = append(drawn, time.Since(began))
				if u.Design() == before {
					b.Fatal("the drag moved nothing")
				}
			}
			answered.report(b, "answered")
			drawn.report(b, "redrawn")
		})
	}
}
