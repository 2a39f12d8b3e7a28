package core_test

import (
	"context"
	"math"
	"runtime"
	"slices"
	"testing"
	"time"

	"beamstudio/core"
	"beamstudio/core/design"
	"beamstudio/core/mask"
)

func reportMilliseconds(b *testing.B, times []time.Duration) {
	b.Helper()
	slices.Sort(times)
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(times[len(times)/2].Seconds()*1e3, "median-ms")
	b.ReportMetric(times[len(times)-1].Seconds()*1e3, "worst-ms")
}

// A 64-element line, solved and verified while a −50 dB notch is dragged along it.
func BenchmarkLineEdit(b *testing.B) {
	defer runtime.KeepAlive(make([]byte, 24<<20)) // the program's ballast, without which each solve has a collection
	ceiling, flatTop := pencil(64, 10, 3), pencil(64, 0, 14)
	ceiling.Goal.Kind, ceiling.Mask.Regions[0].Objective, ceiling.Mask.Regions[0].Upper = design.Norm, false, mask.Flat(-28)
	flatTop.Mask.Beams = nil
	flatTop.Mask.Regions = append(flatTop.Mask.Regions, mask.Region{Shape: span(-11.5, 11.5), Lower: mask.Flat(-0.5), Upper: mask.Flat(0.5)})
	symmetric := flatTop.Clone()
	symmetric.Solver.Phase = design.SymmetricPhase
	band, scan := pencil(64, 10, 4), pencil(64, 0, 4)
	band.FrequencyHz = 10e9
	band.Band = design.Band{FromHz: 9.5e9, ToHz: 10.5e9}
	for _, angle := range []float64{-30, -20, -10, 10, 20, 30} {
		scan.Scan = append(scan.Scan, mask.Bearing{At: mask.Point{X: angle}})
	}
	for name, base := range map[string]*design.Design{
		"sidelobes": pencil(64, 10, 3), "ceiling": ceiling, "impossible": ceiling.Relaxed(-30),
		"flat-top-symmetric": symmetric, "flat-top-free": flatTop, "band": band, "seven-beams": scan,
	} {
		b.Run(name, func(b *testing.B) {
			var times []time.Duration
			for b.Loop() {
				d, from := base.Clone(), 20+float64(len(times)%100)*0.4
				d.Mask.Regions = append(d.Mask.Regions, mask.Region{Shape: span(from, from+10), Upper: mask.Flat(-50)})
				r, err := core.Synthesize(b.Context(), d, core.Options{})
				if err != nil || r.Status != core.Optimal && r.Status != core.Infeasible {
					b.Fatal(from, r, err)
				}
				times = append(times, r.Elapsed)
			}
			reportMilliseconds(b, times)
		})
	}
}

// A steered panel of 32 × 32 patches at the highest gain, solved and verified while its ceiling is dragged.
func BenchmarkPanelEdit(b *testing.B) {
	beam := mask.Point{X: 0.4, Y: 0.2}
	d := &design.Design{
		Array:   design.Array{Kind: design.Planar, Columns: 32, Rows: 32, Spacing: [2]float64{0.5, 0.5}},
		Element: design.Element{Kind: design.Cosine, Exponent: 1},
		Mask:    mask.Mask{Domain: mask.UV, Beams: []mask.Beam{{At: beam}}},
		Goal:    design.Goal{Kind: design.Norm},
	}
	var times []time.Duration
	for b.Loop() {
		ceiling := mask.Flat(-25 - float64(len(times)%50)*0.2)
		d.Mask.Regions = []mask.Region{{Shape: mask.Shape{Kind: mask.Circle, Centre: beam, Radius: 0.11}, Outside: true, Upper: ceiling}}
		r, err := core.Synthesize(b.Context(), d, core.Options{})
		if err != nil || r.Status != core.Optimal {
			b.Fatal(ceiling, r, err)
		}
		times = append(times, r.Elapsed)
	}
	reportMilliseconds(b, times)
}

// steeredSquare returns a square array, steered, with a circle held under −60 dB.
func steeredSquare(b *testing.B, side int) *design.Design {
	b.Helper()
	d := example(b, "planar-steered")
	d.Array.Columns, d.Array.Rows, d.Mask.Regions[0].Shape.Radius = side, side, 3.2/float64(side)
	return d
}

// The time to the first draft of a 16 × 16 array.
func BenchmarkFirstDraft(b *testing.B) {
	var times []time.Duration
	for b.Loop() {
		d, start := steeredSquare(b, 16), time.Now()
		ctx, cancel := context.WithCancel(b.Context())
		_, _ = core.Synthesize(ctx, d, core.Options{Progress: func(p core.Progress) { // it ends as cancelled
			if p.Draft != nil && ctx.Err() == nil {
				times = append(times, time.Since(start))
				cancel()
			}
		}})
		cancel()
	}
	reportMilliseconds(b, times)
}

// The time from a cancel to the return, at moments spread over the first two seconds of a solve.
func BenchmarkStop(b *testing.B) {
	random, visible := steeredSquare(b, 32), steeredSquare(b, 32)
	random.Array = design.Array{Kind: design.Random, Count: 1024, Size: [2]float64{16, 16}}
	visible.Mask.Domain = mask.UV
	for name, d := range map[string]*design.Design{
		"64x64": steeredSquare(b, 64), "32x32-visible": visible, "random-1024": random, "line-4096": pencil(4096, 20, 0.05),
		"fewest": example(b, "fewest-elements-wide"), "fewest-free-phase": example(b, "fewest-elements-free-phase"),
	} {
		b.Run(name, func(b *testing.B) {
			var times []time.Duration
			for b.Loop() {
				delay := time.Duration(2e9 * math.Pow(math.Mod(0.618*float64(len(times)+1), 1), 2))
				deadline := time.Now().Add(delay)
				ctx, cancel := context.WithDeadline(b.Context(), deadline)
				_, _ = core.Synthesize(ctx, d, core.Options{}) // it ends as cancelled, or with its best so far
				times = append(times, max(0, time.Since(deadline)))
				cancel()
			}
			reportMilliseconds(b, times)
		})
	}
}
