package study

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"beamstudio/assets"
	"beamstudio/core"
	"beamstudio/core/format/designfile"
	"beamstudio/core/mask"
)

func TestMovesReadAsTheyAreWritten(t *testing.T) {
	for text, want := range map[string]Move{
		"k": {"k", 0, 1}, "k=x": {"k", 0, 1}, "k=-x": {"k", 0, -1}, "k=25x": {"k", 0, 25}, "k=-25x": {"k", 0, -25},
		"k = 90 - x": {"k", 90, -1}, "k=-5+0.5*x": {"k", -5, 0.5}, "k=1e-3+2e+06x": {"k", 1e-3, 2e6}, "k=1e9x": {"k", 0, 1e9},
		"k=x+10": {"k", 10, 1}, "k=-2x-1.5": {"k", -1.5, -2},
	} {
		if got, err := ParseMove(text); got != want || err != nil {
			t.Errorf("%q reads as %+v, %v", text, got, err)
		}
		if again, err := ParseMove(want.String()); again != want {
			t.Errorf("%q reads back as %+v, %v", want, again, err)
		}
	}
	for _, text := range []string{"", "=x", "k=", "k=5", "k=0x", "k=1.2.3x", "k=xx", "k=y", "k=1+x+2"} {
		if got, err := ParseMove(text); err == nil {
			t.Errorf("%q reads as %+v", text, got)
		}
	}
}

func FuzzParseMove(f *testing.F) {
	f.Add("mask.region[1].span[2]=90-0.5x")
	f.Fuzz(func(t *testing.T, text string) {
		if move, err := ParseMove(text); err == nil {
			if again, err := ParseMove(move.String()); again != move {
				t.Errorf("%+v reads back as %+v, %v", move, again, err)
			}
		}
	})
}

func TestSweepOfTheHalfWidthFollowsDolph(t *testing.T) {
	d := line(16, 10)
	s := Sweep{Moves: []Move{{Key: "mask.region[1].span[1]", Scale: -1}, {Key: "mask.region[1].span[2]"}}, From: 6, To: 18, Points: 5}
	points := must(s.Run(t.Context(), d, nil))
	for i, p := range points {
		near(t, "x", p.X, 6+3*float64(i), 0)
		near(t, "the design's own end", p.Design.Mask.Regions[0].Shape.From, -p.X, 0)
		near(t, "the level", p.Result.Objective, dolphDB(16, sine(p.X)), 0.02)
	}
	near(t, "the original's end", d.Mask.Regions[0].Shape.To, 10, 0)
}

func TestSweepMarksThePointsThatFail(t *testing.T) {
	d := line(8, 15)
	d.Mask.Regions[0].Upper = mask.Flat(-15)
	points := must(Sweep{Moves: []Move{{Key: "array.count"}}, From: 0, To: 8, Points: 30}.Run(t.Context(), d, nil))
	if len(points) != 9 || points[0].Status() != "invalid" {
		t.Fatalf("%d points, of which the first is %s", len(points), points[0].Status())
	}
	for _, p := range points[2:] {
		if possible := dolphDB(int(p.X), sine(15)) < -15; p.Met() != possible || !possible && p.Result.Status != core.Infeasible {
			t.Errorf("%g elements are %s", p.X, p.Status())
		}
	}
}

func TestSweepRefusesAndStops(t *testing.T) {
	count := []Move{{Key: "array.count"}}
	for want, s := range map[string]Sweep{
		"varies nothing": {To: 1, Points: 3},
		"array.spacing":  {Moves: []Move{{Key: "array.spaceing"}}, To: 1, Points: 3},
		"points":         {Moves: count, To: 1, Points: 1e9},
		"finite":         {Moves: count, To: math.NaN(), Points: 3},
		"above 0":        {Moves: count, To: 1, Points: 3, Log: true},
	} {
		if _, err := s.Run(t.Context(), line(8, 15), nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error about %q", err, want)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	points, err := Sweep{Moves: count, From: 4, To: 24, Points: 21}.Run(ctx, line(8, 15), func(int, int) { cancel() })
	if !errors.Is(err, context.Canceled) || len(points) == 0 {
		t.Fatalf("a stopped sweep gives %d points, and %v", len(points), err)
	}
	for _, p := range points {
		near(t, "a kept point", p.Result.Objective, dolphDB(int(p.X), sine(15)), 0.02)
	}
}

// Each curve loosens or tightens its design as x grows, so its two ends must differ the right way.
func TestBuiltInSweepsShowATradeOff(t *testing.T) {
	for _, e := range SweepExamples() {
		d, _, err := designfile.Parse(must(assets.FindExample(e.Design)).Text, e.Design, "")
		if err != nil {
			t.Fatal(err)
		}
		e.Sweep.Points = 3
		met := slices.DeleteFunc(must(e.Sweep.Run(t.Context(), d, nil)), func(p Point) bool { return !p.Met() })
		if len(met) < 2 {
			t.Fatalf("%s meets its mask at %d points", e.ID, len(met))
		}
		if rise := met[len(met)-1].Result.Objective - met[0].Result.Objective; math.Abs(rise) < 1 || rise > 0 != (e.ID == "sidelobes-against-width") {
			t.Errorf("%s rises by %g", e.ID, rise)
		}
	}
}

// At a fixed pitch, a wider band can only cost sidelobe level.
func TestSweepOfABandsWidth(t *testing.T) {
	d := line(12, 0)
	d.FrequencyHz = 10e9
	d.Mask.Regions[0].Shape = mask.Shape{Kind: mask.OffAxis, To: 15}
	points := must(Sweep{Moves: []Move{{Key: "band.width_hz"}}, From: 1e9, To: 3e9, Points: 3}.Run(t.Context(), d, nil))
	for _, p := range points {
		near(t, "the level", p.Result.Objective, dolphDB(12, sine(15)*(1-p.X/20e9)), 0.02)
	}
}
