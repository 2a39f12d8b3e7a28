package placement

import (
	"context"
	"fmt"

	"beamstudio/core/internal/measure"
	"beamstudio/core/internal/problem"
	"beamstudio/core/internal/search"
)

// Engine is what a search for layouts needs of the other searches.
type Engine struct {
	// Plan returns the search for a problem whose layout is given.
	Plan func(p *problem.Problem) search.Search
	// Rescale fits weights to a mask by one factor, and Judge measures them as a check would.
	Rescale func(ctx context.Context, p *problem.Problem, weights []complex128) []complex128
	Judge   func(ctx context.Context, p *problem.Problem, weights []complex128) (*measure.Measurement, error)
}

// layoutShare is the part of the progress that the layout takes. The rest finds its weights.
const layoutShare = 0.9

// Find is the search.Search of a problem that has a placement. What is proven of one layout's weights says nothing
// of other layouts, so its finding has no evidence. After a stop it is the best layout so far, met or not.
func (e Engine) Find(ctx context.Context, p *problem.Problem, meter *search.Meter) (*search.Finding, error) {
	stage := "choosing the sites"
	if p.Placement.Move {
		stage = "moving the elements"
	}
	meter.Begin(stage, layoutShare)
	layouts, err := Search(ctx, p, func(done float64, best Layout) {
		if p.Goal.Kind == problem.Elements {
			meter.Rename(fmt.Sprintf("%s: %d so far", stage, problem.Count(best.Weights)))
		}
		meter.Show(done, search.Draft{Weights: best.Weights, Positions: best.Positions})
	})
	if err != nil {
		return nil, err
	}
	stopped := func() bool { return ctx.Err() != nil }
	var best *measure.Measurement
	for _, layout := range layouts {
		m, err := e.weigh(ctx, layout.Apply(p), layout, meter)
		if err != nil {
			return nil, err
		}
		if best == nil || m.Beats(best) {
			best = m
		}
		if best.Met() || stopped() {
			break
		}
	}
	return &search.Finding{Measurement: best, Stopped: stopped(), Placed: true}, nil
}

// weigh returns the better of a layout's own weights and, where they are free, those that the solver finds for it.
func (e Engine) weigh(
	ctx context.Context, placed *problem.Problem, layout Layout, meter *search.Meter,
) (*measure.Measurement, error) {
	measured := func(weights []complex128) (*measure.Measurement, error) {
		return e.Judge(context.WithoutCancel(ctx), placed, weights)
	}
	own, err := measured(e.Rescale(context.WithoutCancel(ctx), placed, layout.Weights))
	if err != nil || placed.Feed.Equal || ctx.Err() != nil {
		return own, err
	}
	given := *placed
	given.Placement = problem.Placement{}
	if given.Goal.Kind == problem.Elements {
		given.Goal.Kind = problem.Norm
		if given.InDBi() {
			given.Goal.Kind = problem.Gain
		}
	}
	// The solver's drafts do not say where the elements stand, so they are not shown.
	meter.Rename("solving for the layout's weights")
	meter.Show(1, search.Draft{Weights: layout.Weights, Positions: layout.Positions})
	found, err := e.Plan(&given)(ctx, &given, nil)
	if ctx.Err() != nil {
		return own, nil //nolint:nilerr // a stop keeps the best so far
	}
	if err != nil {
		return nil, err
	}
	solved, err := measured(found.Weights)
	if err == nil && own.Beats(solved) {
		return own, nil
	}
	return solved, err
}
