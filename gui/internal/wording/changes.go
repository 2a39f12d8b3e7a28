package wording

import (
	"math"
	"slices"
	"strings"

	"beamstudio/core/design"
	"beamstudio/core/mask"
	"beamstudio/gui/internal/edit"
	"beamstudio/internal/sizing"
)

// SideEffects says what an edit has done to the goal and to the pointing, which a user may not have asked for.
// It is empty if both are as they were.
func SideEffects(before, after *design.Design) string {
	var sentences []string
	if before.Goal.Kind != after.Goal.Kind {
		sentences = append(sentences, "The goal is now “"+Goals.Label(after.Goal.Kind)+"”.")
	}
	was, is := before.Mask, after.Mask
	if was.Scale != is.Scale {
		sentences = append(sentences, map[mask.Scale]string{mask.DBi: "Levels are now in dBi.", "": "Levels are now relative."}[is.Scale])
	}
	if len(before.Scan) > 0 && len(after.Scan) == 0 {
		sentences = append(sentences, "The scan is dropped.")
	}
	aim := is.Format(edit.Pivot(is))
	switch {
	case !was.Domain.IsCut() && is.Domain.IsCut() && leavesCut(was, is.Domain):
		sentences = append(sentences, "A cut has one angle, so the mask's steering across it is dropped. The main lobe is at "+aim+".")
	case was.Domain == mask.Sphere && is.Domain.IsPlane() && was.Domain.Direction(edit.Pivot(was)).Z < 0:
		sentences = append(sentences, "The main lobe was behind the array, and is now at "+aim+".")
	case was.Domain == is.Domain && !samePointing(was, is):
		sentences = append(sentences, "The main lobe has moved from "+was.Format(edit.Pivot(was))+" to "+aim+".")
	}
	return strings.Join(sentences, " ")
}

// leavesCut reports whether any part of a mask with two angles lies off the axis that a cut keeps.
func leavesCut(m mask.Mask, cut mask.Domain) bool {
	const rounding = 1e-9
	return slices.ContainsFunc(edit.Items(m), func(item edit.Item) bool {
		var at mask.Point
		if item.Kind == edit.Region {
			at = sizing.Centre(m.Domain, m.Regions[item.Index].Shape)
		} else {
			at = *item.Spot(&m)
		}
		r := m.Domain.Direction(at)
		if cut == mask.Elevation {
			return math.Abs(r.X) > rounding
		}
		return math.Abs(r.Y) > rounding
	})
}

func samePointing(a, b mask.Mask) bool {
	const rounding = 1e-6 // of a region's middle, which is found from its ends
	return math.Abs(a.Domain.Distance(edit.Pivot(a), edit.Pivot(b))) < rounding
}
