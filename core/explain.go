package core

import (
	"cmp"
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"strings"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats/scalar"
	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/design"
	"beamstudio/core/internal/convex"
	"beamstudio/core/internal/gauge"
	"beamstudio/core/internal/peaks"
	"beamstudio/core/mask"
	"beamstudio/core/pattern"
)

// conflictsOf gathers the dual's forces by region and side, the largest share first.
func conflictsOf(r *Result, forces []convex.Force) (conflicts []Conflict) {
	const leastShare, mostPoints = 0.02, 4
	slices.SortStableFunc(forces, func(a, b convex.Force) int { return cmp.Compare(b.Size, a.Size) })
	total, scale, hardest := 0.0, peaks.ScaleOf(r.Array, r.Mask.Domain), map[int]float64{}
	for _, f := range forces {
		side := pattern.Upper
		if f.Mean {
			side = pattern.Mean
		} else if f.Side == gauge.Lower {
			side = pattern.Lower
		}
		i := slices.IndexFunc(conflicts, func(c Conflict) bool { return c.Region == f.Region && c.Side == side })
		if i < 0 {
			i, conflicts = len(conflicts), append(conflicts, Conflict{Region: f.Region, Side: side})
			hardest[i] = f.Size
		}
		c := &conflicts[i]
		c.Share, total = c.Share+f.Size, total+f.Size
		near := func(p mask.Point) bool { return r.Mask.Domain.Distance(p, f.At) < scale.LobeAt(p)/2 }
		if !f.Mean && len(c.At) < mostPoints && f.Size > 0.2*hardest[i] && !slices.ContainsFunc(c.At, near) {
			c.At = append(c.At, r.Mask.Domain.Wrap(rounded(f.At, scale.Finest())))
		}
	}
	for i := range conflicts {
		conflicts[i].Share /= total
	}
	slices.SortStableFunc(conflicts, func(a, b Conflict) int { return cmp.Compare(b.Share, a.Share) })
	return slices.DeleteFunc(conflicts, func(c Conflict) bool { return !(c.Share >= leastShare) })
}

// rounded keeps the digits of a point that matter beside a lobe's width.
func rounded(p mask.Point, lobe float64) mask.Point {
	digits := int(math.Ceil(math.Log10(20 / lobe)))
	return mask.Point{X: scalar.Round(p.X, digits), Y: scalar.Round(p.Y, digits)}
}

// explain says what conflicts with what, why, and what to change.
func (s *synthesis) explain(r *Result, riseWithoutLimitsDB float64) string {
	d := r.Mask.Domain
	var ceilings, wanted []string
	var lobes []mask.Point // where a main lobe is asked for
	for _, b := range r.Mask.Beams {
		wanted, lobes = append(wanted, "the beam at "+d.Format(b.At)), append(lobes, b.At)
	}
	var pressed []mask.Point
	for _, c := range r.Conflicts {
		var places []string
		for _, p := range c.At[:min(len(c.At), 2)] {
			places = append(places, d.Format(p))
		}
		switch name := r.Mask.RegionName(c.Region); c.Side {
		case pattern.Lower:
			wanted, lobes = append(wanted, fmt.Sprintf("the floor of %s at %s", name, list(places))), append(lobes, c.At...)
		case pattern.Mean:
			ceilings = append(ceilings, "the mean limit of "+name)
		default:
			ceilings, pressed = append(ceilings, fmt.Sprintf("the ceiling of %s at %s", name, list(places))), append(pressed, c.At...)
		}
	}
	opening := "No weights were found that meet the mask"
	if r.Status == Infeasible {
		opening = "No weights meet the mask"
	}
	if s.problem.Boxes {
		opening += " as QP boxes"
	} else if s.problem.HasFloors() && s.design.Solver.Phase == design.SymmetricPhase {
		opening += " with symmetric phase"
	}
	if len(ceilings) > 0 && len(wanted) > 0 {
		opening += fmt.Sprintf(": %s cannot hold together with %s", list(ceilings), list(wanted))
	}
	sentences := []string{opening + "."}
	if riseWithoutLimitsDB <= 0 {
		sentences = append(sentences, "The cause is the power limit: without the limits on the weights, the mask can be met.")
	} else {
		if sentences = append(sentences, s.cause(r, lobes, pressed)); riseWithoutLimitsDB < *r.RelaxDB-0.1 {
			sentences = append(sentences, fmt.Sprintf("The power limit costs %.1f dB of the miss.", *r.RelaxDB-riseWithoutLimitsDB))
		}
	}
	sentences = append(sentences, fmt.Sprintf("Raising every upper limit by %.2f dB makes it feasible.", math.Ceil(*r.RelaxDB*100)/100), s.safeBoundCaveat())
	return strings.Join(slices.DeleteFunc(sentences, func(text string) bool { return text == "" }), " ")
}

// cause names the usual reason why a ceiling, pressed at some points, conflicts with a main lobe, if one applies.
func (s *synthesis) cause(r *Result, lobes, pressed []mask.Point) string {
	d, scale := r.Mask.Domain, peaks.ScaleOf(r.Array, r.Mask.Domain)
	narrow := ""
	for _, at := range pressed {
		for _, lobe := range lobes {
			between := mask.Point{X: (lobe.X + at.X) / 2, Y: (lobe.Y + at.Y) / 2}
			if d == mask.Azimuth {
				between.X = lobe.X + math.Remainder(at.X-lobe.X, 360)/2
			}
			alike, apart := s.likeness(lobe, at), d.Distance(lobe, at)
			switch repeats := alike > 0.6 && s.likeness(lobe, between) < alike-0.2; {
			case repeats && s.pathDifference(lobe, at) < 0.5:
				return fmt.Sprintf("The cause is the mirror beam: a line or a plane of elements cannot tell %s from %s. "+
					"Leave that direction out of the ceiling, or use directional elements.", d.Format(lobe), d.Format(at))
			case repeats:
				return fmt.Sprintf("The cause is a grating lobe: at this spacing, whatever is sent toward %s is repeated near %s. "+
					"Move the elements closer, steer less, or leave that direction out of the ceiling.", d.Format(lobe), d.Format(at))
			case narrow != "":
			case apart < 1e-3*scale.LobeAt(lobe):
				narrow = "The ceiling covers the main lobe itself; leave room for it."
			case apart < 4*scale.LobeAt(lobe):
				low, high := r.Array.Bounds()
				narrow = fmt.Sprintf("The beam is too narrow, or its edge too steep, for an aperture of %.3g wavelengths: "+
					"move the ceiling further from the main lobe, or enlarge the array.", r3.Norm(r3.Sub(high, low)))
			}
		}
	}
	return narrow
}

// likeness returns the cosine of the angle between the steering vectors of two points.
func (s *synthesis) likeness(p, q mask.Point) float64 {
	a, d := s.problem.Array, s.problem.Mask.Domain
	u, v := make([]complex128, a.Len()), make([]complex128, a.Len())
	a.Steering(u, d.Direction(p))
	a.Steering(v, d.Direction(q))
	return cmplx.Abs(cmplxs.Dot(u, v)) / (cmplxs.Norm(u, 2) * cmplxs.Norm(v, 2))
}

// pathDifference returns, in wavelengths, how differently two directions see the array's extent.
func (s *synthesis) pathDifference(p, q mask.Point) float64 {
	d := s.problem.Mask.Domain
	change, least, most := r3.Sub(d.Direction(p), d.Direction(q)), math.Inf(1), math.Inf(-1)
	for _, position := range s.problem.Array.Positions {
		least, most = min(least, r3.Dot(change, position)), max(most, r3.Dot(change, position))
	}
	return most - least
}
