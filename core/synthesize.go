// Package core finds the weights of an antenna array whose pattern meets a mask, and measures them.
//
// Synthesize solves a design; Check measures anyone's weights against one. No verdict rests on the solver's
// word: a mask is met only if the pattern of the weights, measured afresh, meets it.
package core

import (
	"context"
	"errors"
	"math/cmplx"
	"slices"
	"time"

	"gonum.org/v1/gonum/cmplxs"

	"beamstudio/core/array"
	"beamstudio/core/design"
	"beamstudio/core/internal/convex"
	"beamstudio/core/internal/gauge"
	"beamstudio/core/mask"
)

// Synthesize finds the best weights for a design, and measures them.
//
// A mask that cannot be met is a Result, not an error. When ctx is cancelled the error is ctx's own,
// except that a search that already has weights that meet the mask returns them, marked Stopped.
func Synthesize(ctx context.Context, d *design.Design, options Options) (*Result, error) {
	start := time.Now()
	if err := d.Validate(); err != nil {
		return nil, err
	}
	if needsHardware(d) {
		return synthesizeHardware(ctx, d, options)
	}
	s, err := newSynthesis(d, options)
	if err != nil {
		return nil, err
	}
	s.tell(0, s.firstDraft())
	var r *Result
	switch d.Goal.Kind {
	case design.Beamwidth:
		r, err = s.narrowest(ctx)
	case design.Elements:
		r, err = s.fewest(ctx)
	default:
		r, err = s.optimise(ctx)
	}
	if err == nil && d.Coupling.Ignore && d.Coupling.Kind != "" {
		r, err = withCoupling(ctx, d, r)
	}
	if errors.Is(err, convex.ErrNoSphere) {
		err = errNoSphere
	}
	if err != nil {
		return nil, err
	}
	r.Elapsed = time.Since(start)
	return r, nil
}

// synthesis is one run of Synthesize.
type synthesis struct {
	design   *design.Design
	problem  convex.Problem
	progress func(Progress)
	// stage names the work under way, which takes the share from…to of the progress.
	stage    string
	from, to float64
	reached  float64
}

// maxLMIElements bounds the order of the matrix inequalities, whose cost grows with its fourth power.
const maxLMIElements = 128

func newSynthesis(d *design.Design, options Options) (*synthesis, error) {
	a, err := d.BuildArray()
	if err != nil {
		return nil, err
	}
	if d.Coupling.Ignore {
		a = &array.Array{Positions: a.Positions, Elements: a.Elements}
	}
	if d.Solver.Formulation == design.SDP && a.Len() > maxLMIElements {
		return nil, &design.Error{
			Key: "solver.formulation", Problem: "linear matrix inequalities are solved for at most 128 elements", Cure: `use "auto", which gives the same answer`,
		}
	}
	u := d.Uncertainty
	p := convex.Problem{
		Array: a, Active: slices.Repeat([]bool{true}, a.Len()), Mask: d.Mask.Clone(), Grid: d.Solver.Grid,
		Errors:      gauge.NewErrors(u.Elements, a.Len(), u.Gain, u.PhaseDeg),
		WeightPower: d.Limits.WeightPower, MaxAmplitude: d.Limits.MaxAmplitude, OverSphere: d.Goal.Kind == design.Directivity,
		Boxes: d.Solver.Formulation == design.QP, LMIs: d.Solver.Formulation == design.SDP,
	}
	for _, number := range d.Array.Off {
		p.Active[number-1] = false
	}
	if d.Goal.Kind == design.Variance {
		p.Interferers, p.NoiseDB = d.Goal.Interferers, d.Goal.NoiseDB
	}
	if goalOf(d) != convex.Minimax {
		for i := range p.Mask.Regions {
			r := &p.Mask.Regions[i]
			r.Objective, r.Target, r.Offset = false, nil, nil
		}
	}
	return &synthesis{design: d, problem: p, progress: options.Progress, stage: "solving", to: 0.95}, nil
}

// goalOf returns the convex goal that a design's weights are chosen by, once any search has settled the rest.
func goalOf(d *design.Design) convex.Goal {
	switch d.Goal.Kind {
	case design.Sidelobe, design.Match:
		return convex.Minimax
	case design.Variance:
		return convex.Variance
	case design.Directivity:
		return convex.Directivity
	default:
		return convex.Norm
	}
}

// firstDraft returns equal weights, steered to the first beam, for an array whose first round takes long; or nil.
func (s *synthesis) firstDraft() []complex128 {
	const slowFrom = 2000
	p := &s.problem
	if p.Array.Len() < slowFrom || len(p.Mask.Beams) == 0 {
		return nil
	}
	weights, power := make([]complex128, p.Array.Len()), 0.0
	p.Array.Steering(weights, p.Mask.Domain.Direction(p.Mask.Beams[0].At))
	for n, v := range weights {
		if weights[n] = 0; p.Active[n] {
			weights[n], power = cmplx.Conj(v), power+real(v*cmplx.Conj(v))
		}
	}
	if power == 0 {
		return nil
	}
	return cmplxs.ScaleRealTo(weights, mask.Amplitude(p.Mask.Beams[0].GainDB)/power, weights)
}

// begin starts a stage that ends at a share of the whole.
func (s *synthesis) begin(stage string, until float64) {
	s.stage, s.from, s.to = stage, s.reached, max(until, s.reached)
	s.tell(0, nil)
}

// tell reports the share of the present stage that is done. The progress never falls.
func (s *synthesis) tell(fraction float64, draft []complex128) {
	if s.reached = max(s.reached, s.from+fraction*(s.to-s.from)); s.progress != nil {
		s.progress(Progress{Stage: s.stage, Fraction: s.reached, Draft: slices.Clone(draft)})
	}
}

// withCoupling measures, with the coupling, weights that were designed without it. Nothing proven carries over.
func withCoupling(ctx context.Context, d *design.Design, uncoupled *Result) (*Result, error) {
	if uncoupled.Stopped {
		ctx = context.WithoutCancel(ctx)
	}
	r, err := checkRescaled(ctx, d, uncoupled.Weights)
	if err != nil {
		return nil, err
	}
	r.Steps, r.Stopped = uncoupled.Steps, uncoupled.Stopped
	switch {
	case r.Status.Met():
	case uncoupled.Status.Met():
		r.Explanation = "These weights meet the mask without the coupling, but with it they miss " + missed(r) + ". Design with the coupling to make up for it."
	default:
		r.Conflicts, r.Explanation = uncoupled.Conflicts, "The mask is missed even without the coupling. "+uncoupled.Explanation
	}
	return r, nil
}
