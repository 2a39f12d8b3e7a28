package core_test

import (
	"context"
	"fmt"
	"log"
	"slices"

	"beamstudio/core"
	"beamstudio/core/design"
	"beamstudio/core/mask"
)

// The lowest sidelobes of a 32-element line, outside 5° of broadside.
func ExampleSynthesize() {
	d := &design.Design{
		Array: design.Array{Kind: design.Linear, Count: 32, Spacing: [2]float64{0.5}},
		Mask: mask.Mask{
			Domain:  mask.Broadside,
			Beams:   []mask.Beam{{At: mask.Point{X: 0}}},
			Regions: []mask.Region{{Shape: mask.Shape{Kind: mask.Span, From: -5, To: 5}, Outside: true, Objective: true}},
		},
		Goal: design.Goal{Kind: design.Sidelobe},
	}
	r, err := core.Synthesize(context.Background(), d, core.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s: %.2f dB from %d weights; none can beat %.2f dB\n", r.Status, r.Objective, len(r.Weights), *r.Bound)
	// Output: optimal: -30.96 dB from 32 weights; none can beat -30.96 dB
}

func lineUnder(ceilingDB float64) *design.Design {
	return &design.Design{
		Array: design.Array{Kind: design.Linear, Count: 16, Spacing: [2]float64{0.5}},
		Mask: mask.Mask{
			Domain:  mask.Broadside,
			Beams:   []mask.Beam{{}},
			Regions: []mask.Region{{Shape: mask.Shape{Kind: mask.Span, From: -8, To: 8}, Outside: true, Upper: mask.Flat(ceilingDB)}},
		},
		Goal: design.Goal{Kind: design.Norm},
	}
}

// A mask that cannot be met is a result, not an error.
func ExampleSynthesize_infeasible() {
	r, err := core.Synthesize(context.Background(), lineUnder(-35), core.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s by %.1f dB\n", r.Status, *r.RelaxDB)
	// Output: infeasible by 12.3 dB
}

// Uniform weights against a −20 dB ceiling.
func ExampleCheck() {
	r, err := core.Check(context.Background(), lineUnder(-20), slices.Repeat([]complex128{1.0 / 16}, 16))
	if err != nil {
		log.Fatal(err)
	}
	worst, _ := r.Report.Worst()
	fmt.Printf("%s: the level reaches %.2f dB\n", r.Status, worst.LevelDB)
	// Output: unmet: the level reaches -13.15 dB
}
