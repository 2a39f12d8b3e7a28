// Package plan chooses the searches that a problem calls for, and nests them.
package plan

import (
	"context"

	"beamstudio/core/internal/beamwidth"
	"beamstudio/core/internal/hardware"
	"beamstudio/core/internal/mainlobe"
	"beamstudio/core/internal/measure"
	"beamstudio/core/internal/optimum"
	"beamstudio/core/internal/placement"
	"beamstudio/core/internal/problem"
	"beamstudio/core/internal/search"
	"beamstudio/core/internal/selection"
	"beamstudio/core/internal/unitpower"
)

// Solve is the search.Search of any problem.
func Solve(ctx context.Context, p *problem.Problem, meter *search.Meter) (*search.Finding, error) {
	found, err := searchFor(p)(ctx, p, meter)
	if err == nil && !found.Stopped && !found.Met() {
		found, err = withOwnEdge(ctx, p, found)
	}
	if err != nil || found.Stopped || !found.Met() || found.Superdirectivity(ctx) == 0 {
		return found, err
	}
	// The verdict may advise a limit on the weights' power, and must know what the mask allows.
	settled := found.Problem
	if p.Goal.Kind == problem.Beamwidth {
		settled = settled.WithMask(p.Mask).WithHalfWidth(beamwidth.Widest(p))
	}
	if !p.Hardware.Restricts() && !p.Placement.Wanted {
		found.LeastPower, err = optimum.LeastPower(ctx, settled, found.Weights)
	}
	return found, err
}

// withOwnEdge judges weights that miss the main lobe's edge which a search ended on by the edge of their own pattern.
// They may meet the mask after all, though nothing is then proven of them.
func withOwnEdge(ctx context.Context, p *problem.Problem, missed *search.Finding) (*search.Finding, error) {
	searchesEdge := p.Goal.Kind == problem.Beamwidth || mainlobe.Wanted(p)
	if !searchesEdge || p.Placement.Wanted || p.Hardware.Restricts() || p.Boxes || missed.Figures.Driven == 0 {
		return missed, nil
	}
	m, err := Judge(ctx, p, missed.Weights)
	if err != nil || !m.Met() {
		return missed, err
	}
	return &search.Finding{Measurement: m, Steps: missed.Steps}, nil
}

// searchFor nests the searches from the inside out: each one's problem has less left open than the next one's.
func searchFor(p *problem.Problem) search.Search {
	if p.Hardware.Restricts() {
		return hardware.Around(searchFor, Judge)
	}
	if p.Placement.Wanted {
		return placement.Engine{Plan: searchFor, Rescale: Rescale, Judge: Judge}.Find
	}
	var find search.Search
	switch p.Goal.Kind {
	case problem.Beamwidth:
		find = beamwidth.Find
	case problem.Elements:
		find = selection.Find
	default:
		find = optimum.Find
	}
	if p.InDBi() {
		find = unitpower.Around(find)
	}
	if mainlobe.Wanted(p) {
		find = mainlobe.Around(find)
	}
	return find
}

// Judge measures weights against a problem, with whatever a search would settle taken from their own pattern.
func Judge(ctx context.Context, p *problem.Problem, weights []complex128) (*measure.Measurement, error) {
	weights = measure.Normalised(p, weights)
	return measure.Weights(ctx, reached(ctx, p, weights), weights)
}

// Rescale is measure.Rescale for a problem as it was compiled. Until their gain is set, weights have no edge
// to their main lobe, so they are first scaled without it.
func Rescale(ctx context.Context, p *problem.Problem, weights []complex128) []complex128 {
	weights = measure.Rescale(ctx, p, weights)
	if mainlobe.Wanted(p) && p.Goal.Kind == problem.Gain {
		return measure.Rescale(ctx, mainlobe.Reached(ctx, p, weights), weights)
	}
	return weights
}

func reached(ctx context.Context, p *problem.Problem, weights []complex128) *problem.Problem {
	switch {
	case p.Goal.Kind == problem.Beamwidth:
		return beamwidth.Reached(ctx, p, weights)
	case mainlobe.Wanted(p):
		return mainlobe.Reached(ctx, p, weights)
	}
	return p
}
