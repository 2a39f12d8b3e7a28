package problem

import (
	"strconv"

	"beamstudio/core/mask"
)

// BeamShape returns the directions within a half-width of the first beam.
func (p *Problem) BeamShape(halfWidth float64) mask.Shape {
	at := p.Mask.Beams[0].At
	switch d := p.Mask.Domain; {
	case d.IsCut():
		return mask.Shape{Kind: mask.Span, From: at.X - halfWidth, To: at.X + halfWidth}
	case d.IsPlane():
		return mask.Shape{Kind: mask.Circle, Centre: at, Radius: halfWidth}
	default:
		return mask.Shape{Kind: mask.OffAxis, Centre: at, To: halfWidth}
	}
}

// WithHalfWidth returns a copy with the region of the goal Beamwidth added last.
func (p *Problem) WithHalfWidth(halfWidth float64) *Problem {
	m := p.Mask.Clone()
	m.Regions = append(m.Regions, mask.Region{
		Name: "outside the beam", Shape: p.BeamShape(halfWidth), Outside: true, Upper: mask.Flat(p.Goal.SidelobeDB),
	})
	return p.WithMask(m)
}

// HalfWidth returns the half-width of a problem from WithHalfWidth.
func (p *Problem) HalfWidth() float64 {
	s := p.Mask.Regions[len(p.Mask.Regions)-1].Shape
	if s.Kind == mask.OffAxis {
		return s.To
	}
	return Tidy(s.Radius + (s.To-s.From)/2)
}

// Tidy removes the rounding error of a sum or product of short decimals.
func Tidy(x float64) float64 {
	const digits = 11
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'g', digits, 64), 64)
	return rounded
}
