package wording

import (
	"math"
	"slices"
	"strings"

	"beamstudio/core/design"
	"beamstudio/core/mask"
	"beamstudio/gui/internal/edit"
)

// SideEffects says what an edit has done to the goal and to the pointing, which a user may not have asked for.
// It is empty if both are as they were.
func SideEffects(before, after *design.Design) string {
	var sentences []string
	if before.Goal.Kind != after.Goal.Kind {
		sentences = append(sentences, "The goal is now “"+Goals.Label(after.Goal.Kind)+"”.")
	}
	was, is := before.Mask, after.Mask
	aim := is.Domain.Format(edit.Pivot(is))
	switch {
	case !was.Domain.IsCut() && is.Domain.IsCut() && usesV(was):
		sentences = append(sentences, "A cut has no v, so the mask's steering in v is dropped. The main lobe is at "+aim+".")
	case was.Domain == is.Domain && !samePointing(was, is):
		sentences = append(sentences, "The main lobe has moved from "+was.Domain.Format(edit.Pivot(was))+" to "+aim+".")
	}
	return strings.Join(sentences, " ")
}

// usesV reports whether any part of a mask in u-v lies off the u axis.
func usesV(m mask.Mask) bool {
	return slices.ContainsFunc(edit.Items(m), func(item edit.Item) bool {
		if item.Kind == edit.Region {
			shape := m.Regions[item.Index].Shape
			return edit.Draggable(shape) && edit.Centre(shape).Y != 0
		}
		return item.Spot(&m).Y != 0
	})
}

func samePointing(a, b mask.Mask) bool {
	const rounding = 1e-6 // of a region's middle, which is found from its ends
	return math.Abs(a.Domain.Distance(edit.Pivot(a), edit.Pivot(b))) < rounding
}
