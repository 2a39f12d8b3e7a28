package study

import (
	"context"
	"errors"
	"runtime"
	"testing"

	"beamstudio/core/design"
	"beamstudio/core/mask"
)

// A half-wave line's pattern only shifts in u when it is steered, so every beam has the broadside level.
func TestSteeredBeamsKeepTheirSidelobes(t *testing.T) {
	twoSided := line(16, 10)
	twoSided.Mask.Regions = []mask.Region{{Shape: span(-90, -10), Objective: true}, {Shape: span(10, 90), Objective: true}}
	for _, d := range []*design.Design{line(16, 10), twoSided} {
		for _, beam := range must(BeamTable(t.Context(), d, []mask.Point{{X: -50}, {}, {X: 30}}, nil)) {
			near(t, "the level", beam.Result.Objective, dolphDB(16, sine(10)), 0.02)
			near(t, "the peak", beam.Result.Figures.Peak.X, beam.At.X, 0.1)
		}
	}
}

func TestZonesAndNullsStayWhereTheyAre(t *testing.T) {
	d := line(16, 10)
	d.Mask.Nulls = []mask.Null{{At: mask.Point{X: -40}}}
	d.Mask.Regions = append(d.Mask.Regions, mask.Region{Shape: span(50, 90), Upper: mask.Flat(-40)})
	beams := must(BeamTable(t.Context(), d, []mask.Point{{X: 10}, {X: 60}}, nil))
	if m := beams[0].Design.Mask; !beams[0].Met() || m.Regions[1].Shape.From != 50 || m.Nulls[0].At.X != -40 {
		t.Errorf("the beam at 10° is %s, with the mask %+v", beams[0].Status(), m)
	}
	if beams[1].Met() {
		t.Error("a beam inside the zone is met")
	}
	if _, err := BeamTable(t.Context(), d, []mask.Point{{X: 120}}, nil); err == nil {
		t.Error("a direction outside the cut is accepted")
	}
}

func TestSteeringMovesEveryKindOfLobe(t *testing.T) {
	endfire := line(16, 10).Mask
	steer(&endfire, mask.Point{X: 80})
	if r := endfire.Regions[0]; r.Contains(mask.Broadside, mask.Point{X: 90}) || !r.Contains(mask.Broadside, mask.Point{X: 50}) {
		t.Errorf("near endfire the sidelobes are %+v", r)
	}

	round := mask.Mask{Domain: mask.Azimuth, Beams: []mask.Beam{{At: mask.Point{X: 60}}}, Regions: []mask.Region{{Shape: span(70, 50)}, {Shape: span(200, 220)}}}
	steer(&round, mask.Point{X: 355})
	if s := round.Regions[0].Shape; s.From != 5 || s.To != 345 || round.Regions[1].Shape.From != 200 {
		t.Errorf("on the circle the regions are %+v", round.Regions)
	}

	flat := mask.Mask{Domain: mask.UV, Regions: []mask.Region{
		{Shape: mask.Shape{Kind: mask.Circle, Radius: 0.2}, Lower: mask.Flat(-1)},
		{Shape: mask.Shape{Kind: mask.Circle, Radius: 0.4}, Outside: true},
	}}
	to := mask.Point{X: 0.25, Y: -0.5}
	steer(&flat, to)
	if flat.Regions[0].Shape.Centre != to || flat.Regions[1].Shape.Centre != to {
		t.Errorf("a flat top's regions are %+v", flat.Regions)
	}
}

func TestAStoppedTableKeepsItsFirstBeams(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	beams, err := BeamTable(ctx, line(16, 10), []mask.Point{{X: -20}, {}, {X: 20}, {X: 40}}, func(done, _ int) {
		if done == 2 {
			cancel()
		}
	})
	if !errors.Is(err, context.Canceled) || len(beams) != 2 || beams[0].At.X != -20 || !beams[0].Met() || !beams[1].Met() {
		t.Errorf("got %d beams, and %v", len(beams), err)
	}
}

func TestSlopeTableSteersItsNull(t *testing.T) {
	d := difference(line(16, 0), mask.Point{}, 17)
	for _, beam := range must(BeamTable(t.Context(), d, []mask.Point{{X: -20}, {X: 10}}, nil)) {
		r := beam.Result
		near(t, "the pointing error", beam.PointingErrorDeg(), 0, 1e-4)
		if !beam.Met() || r.Report.Nulls[0].At != beam.At || r.Mask.Regions[0].Shape.Centre != beam.At || len(r.Mask.Beams) > 0 {
			t.Errorf("at %v it is %s, with the mask %+v", beam.At, beam.Status(), r.Mask)
		}
	}
}

func TestTableKeepsTheNotationAndLeavesOutTheScan(t *testing.T) {
	d := plane(4, 4, 0.5, 0.5)
	d.Mask.Beams[0].Given.Notation = mask.AzEl
	d.Mask.Regions[0].Shape = mask.Shape{Kind: mask.OffAxis, To: 40}
	d.Scan = []mask.Bearing{{At: mask.Point{X: 0.5}}}
	want := mask.Angles{Notation: mask.AzEl, First: 30, Second: -10}
	beam := must(BeamTable(t.Context(), d, []mask.Point{mask.UV.Bearing(want).At}, nil))[0]
	if got := beam.Design.Mask.Beams[0].Given; got != want || !beam.Met() || len(beam.Result.Figures.Scan) > 0 || len(BeamTableNotes(d)) != 1 {
		t.Errorf("the beam at %v is %s", got, beam.Status())
	}
}

func TestRangesRoundAShapedLobeMoveWithIt(t *testing.T) {
	m := mask.Mask{Domain: mask.Sphere, Regions: []mask.Region{{Shape: mask.Shape{Kind: mask.OffAxis, To: 20}, Lower: mask.Flat(0)}}}
	for _, to := range []mask.Point{{X: 30, Y: 45}, {X: 10}} {
		steer(&m, to)
		if m.Aimed().Regions[0].Shape.Centre != to {
			t.Errorf("steered to %v, the floor is %+v", to, m.Aimed().Regions[0].Shape)
		}
	}
}
