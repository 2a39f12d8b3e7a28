package placement

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/internal/problem"
	"beamstudio/core/mask"
)

// checkPins returns how the pinned elements, which no search can move, break the rules themselves.
func checkPins(p *problem.Problem) error {
	var pins []r3.Vec
	for n, at := range p.Array.Positions {
		if !isSet(p.Placement.Pinned, n) || !p.Active[n] {
			continue
		}
		crowds := func(pin r3.Vec) bool { return r3.Norm(r3.Sub(pin, at)) < p.Placement.MinSpacing-lawfulWithin }
		fault := ""
		switch {
		case keptOut(p.Placement.KeepOut, mask.Point{X: at.X, Y: at.Y}):
			fault = "stands in a keep-out area"
		case !p.Placement.Move:
		case !withinOutline(&p.Placement, at):
			fault = "stands outside the outline"
		case slices.ContainsFunc(pins, crowds):
			fault = "is too close to another that is pinned"
		}
		if fault != "" {
			return &RuleError{"pinned", fmt.Sprintf("element %d %s", n+1, fault), "move it, or do not pin it"}
		}
		pins = append(pins, at)
	}
	return nil
}

func withinOutline(p *problem.Placement, at r3.Vec) bool {
	beyond := max(math.Abs(at.X)-p.Size[0]/2, math.Abs(at.Y)-p.Size[1]/2)
	if p.Radius > 0 {
		beyond = math.Hypot(at.X, at.Y) - p.Radius
	}
	return max(beyond, math.Abs(at.Z)) <= lawfulWithin
}

// withPinnedImages returns a problem of moving elements in which the images of the pinned ones under its symmetry
// are pinned too. Each image takes the nearest element that is free.
func withPinnedImages(p *problem.Problem) (*problem.Problem, error) {
	positions := slices.Clone(p.Array.Positions)
	pinned := make([]bool, p.Array.Len())
	copy(pinned, p.Placement.Pinned)
	for n, pin := range p.Array.Positions {
		if !isSet(p.Placement.Pinned, n) || !p.Active[n] {
			continue
		}
		for _, flip := range groupOf(p.Placement.Symmetry, false) {
			image := r3.Vec{X: flip.x * pin.X, Y: flip.y * pin.Y}
			nearest, least := -1, math.Inf(1)
			for k, at := range positions {
				distance := r3.Norm(r3.Sub(at, image))
				if pinned[k] && distance < samePlace {
					distance = -1 // the image is there already
				}
				if p.Active[k] && (!pinned[k] || distance < 0) && distance < least {
					nearest, least = k, distance
				}
			}
			if nearest < 0 {
				return nil, errNoImages
			}
			if !pinned[nearest] {
				positions[nearest], pinned[nearest] = image, true
			}
		}
	}
	p = p.WithPositions(positions)
	p.Placement.Pinned = pinned
	if checkPins(p) != nil {
		return nil, errNoImages
	}
	return p, nil
}

var errNoImages = &RuleError{
	"symmetry", "the pinned elements' images have no room, or no elements to take them", `use "none", or pin others`,
}
