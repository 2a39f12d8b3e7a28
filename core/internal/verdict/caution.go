package verdict

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/internal/lobes"
	"beamstudio/core/internal/problem"
	"beamstudio/core/internal/search"
	"beamstudio/core/internal/symmetry"
	"beamstudio/core/mask"
)

// caution warns where a true verdict could still mislead: where the design may not ask what its author meant.
func (v *Verdict) caution(ctx context.Context, f *search.Finding) {
	p := f.Problem
	remarks := []Remark{
		speck(p), fixedBeams(p), fixedTargets(p), lobesInTheGap(f), peakOffTheBeam(f), superdirective(ctx, f), spentPower(f),
		gainPastDirectivity(f), lobeAtEnd(f),
	}
	for _, remark := range append(remarks, coveredLobes(p)...) {
		if remark.Text != "" {
			v.Warnings = append(v.Warnings, remark)
		}
	}
}

// speck finds an array that is so small that its unit, its frequency or its wave speed must be wrong.
func speck(p *problem.Problem) Remark {
	const least = 0.02 // wavelengths
	low, high := p.Array.Bounds()
	size := r3.Norm(r3.Sub(high, low))
	if size == 0 || size >= least {
		return Remark{}
	}
	return Remark{Text: fmt.Sprintf("The array is only %.2g wavelengths across, so it acts almost as one element. "+
		"Check array.unit, and that frequency_hz is in hertz. For sound, set wave_speed: it is 343 in air, and about 1500 in water.", size)}
}

func fixedBeams(p *problem.Problem) Remark {
	fixed := slices.DeleteFunc(slices.Clone(p.Mask.Beams), func(b mask.Beam) bool { return b.Phase == mask.FreePhase })
	chosen := slices.ContainsFunc(fixed, func(b mask.Beam) bool { return b.Phase == mask.FixedPhase || b.PhaseDeg != 0 })
	if len(fixed) < 2 || chosen {
		return Remark{}
	}
	return Remark{Cure: freeBeamPhases, Text: "The beams are held in phase with one another, as seen from the origin, which can cost several dB. " +
		`Set phase_deg = "free" on each; or phase_deg = 0, to say that this is meant.`}
}

// fixedTargets finds a real target on an array that is not its own mirror image through the origin,
// where a real pattern is a poor fit.
func fixedTargets(p *problem.Problem) Remark {
	const centred = 1e-3 // wavelengths
	unchosen := func(r mask.Region) bool { return r.Objective && len(r.Target) > 0 && r.TargetPhase == "" }
	if p.Goal.Kind != problem.Minimax || !slices.ContainsFunc(p.Mask.Regions, unchosen) {
		return Remark{}
	}
	layout := symmetry.NewLayout(p.Array.Positions, p.Active)
	if _, mirrored := layout.Mirror(); mirrored && r3.Norm(layout.Centre) < centred {
		return Remark{}
	}
	return Remark{
		Text: "The target is held at zero phase as seen from the origin, and the array is not symmetric about that point, which can cost several dB. " +
			`Set target_phase = "free"; or "zero", to say that this is meant.`,
		Cure: &Cure{Label: "Free the target's phase", Edit: func(m *mask.Mask) {
			for i := range m.Regions {
				if unchosen(m.Regions[i]) {
					m.Regions[i].TargetPhase = mask.FreePhase
				}
			}
		}},
	}
}

// heldDownTo returns the level in dB that a region holds the co-polar pattern under at a point, or +∞.
func heldDownTo(f *search.Finding, r *mask.Region, at mask.Point) float64 {
	level, d := math.Inf(1), f.Problem.Mask.Domain
	if r.Component == mask.Cross {
		return level
	}
	if len(r.Upper) > 0 {
		level = r.LevelAt(r.Upper, d, at)
	}
	if r.Objective && len(r.Target) == 0 && f.Problem.Goal.Kind == problem.Minimax {
		level = min(level, f.Objective+r.LevelAt(r.Offset, d, at))
	}
	return level
}

// lobesInTheGap finds a sidelobe that stands between the beam and the ceilings round it, and well above them.
func lobesInTheGap(f *search.Finding) Remark {
	const worthTellingDB = 0.5
	m, at := f.Problem.Mask, f.Figures.SidelobeAt
	if !f.Met() || f.Figures.SidelobeDB == nil || f.Problem.Grid > 0 {
		return Remark{}
	}
	limited := func(r mask.Region) bool { return r.Contains(m.Domain, at) && !math.IsInf(heldDownTo(f, &r, at), 1) }
	if slices.ContainsFunc(m.Regions, limited) {
		return Remark{}
	}
	ceiling, level := math.Inf(-1), f.Figures.PeakDB+*f.Figures.SidelobeDB
	for _, i := range problem.Surrounding(m) {
		if held := heldDownTo(f, &m.Regions[i], at); !math.IsInf(held, 1) && inGapOf(&m.Regions[i], m, at) {
			ceiling = max(ceiling, held)
		}
	}
	if math.IsInf(ceiling, -1) || level < ceiling+worthTellingDB {
		return Remark{}
	}
	unit := "dB"
	if f.Problem.InDBi() {
		unit = "dBi"
	}
	remark := Remark{Text: fmt.Sprintf("A sidelobe of %.2f %s stands at %s, in the gap between the main lobe and the ceiling of %.2f %[2]s, "+
		"where nothing limits it. Move the ceiling nearer to the main lobe", level, unit, m.Format(at), ceiling)}
	if len(m.Beams) == 0 || f.Problem.Goal.Kind == problem.Beamwidth || f.Problem.Placement.Wanted {
		remark.Text += "."
		return remark
	}
	remark.Text += ", or limit the sidelobes wherever they stand, with sidelobes = true."
	remark.Cure = &Cure{Label: "Limit all the sidelobes", Edit: func(m *mask.Mask) {
		m.Regions = append(m.Regions, mask.Region{Shape: mask.Shape{Kind: mask.Sidelobes}, Upper: mask.Flat(math.Ceil(100*ceiling) / 100)})
	}}
	return remark
}

// peakOffTheBeam finds a main lobe that has its top far above all that the mask asks for, with the beam on its flank.
func peakOffTheBeam(f *search.Finding) Remark {
	const worthTellingDB = 3
	m, asked := f.Problem.Mask, math.Inf(-1)
	if !f.Met() || len(m.Beams) == 0 {
		return Remark{}
	}
	for _, beam := range f.Report.Beams {
		asked = max(asked, beam.LevelDB)
	}
	for _, r := range m.Regions {
		for _, corner := range slices.Concat(r.Lower, r.Target) {
			asked = max(asked, corner.DB)
		}
	}
	if f.Figures.PeakDB < asked+worthTellingDB {
		return Remark{}
	}
	return Remark{Text: fmt.Sprintf("The main lobe peaks at %s, %.1f dB above all that the mask asks for, so the beam lies on its flank. "+
		"Leave more room on the beam's other side, or put a ceiling over the peak.", m.Format(f.Figures.Peak), f.Figures.PeakDB-asked)}
}

// inGapOf reports whether a point lies between the main lobe and a region round it, and not beyond that or across from it.
func inGapOf(r *mask.Region, m mask.Mask, at mask.Point) bool {
	d, lobe := m.Domain, problem.MainLobe(m)
	switch {
	case r.Outside:
		return true
	case r.Shape.Kind == mask.OffAxis:
		return mask.AngleBetween(d.Direction(r.Shape.Centre), d.Direction(at)) < r.Shape.From
	}
	return d.IsCircle() || (at.X < lobe.X) == (r.Shape.From < lobe.X)
}

// coveredLobes finds the regions outside one main lobe that hold down another.
func coveredLobes(p *problem.Problem) (remarks []Remark) {
	m := p.Mask
	type lobe struct {
		name string
		at   mask.Point
		db   float64
	}
	var wanted []lobe
	for i, b := range m.Beams {
		wanted = append(wanted, lobe{pointName(p, i), b.At, b.GainDB})
	}
	for i := range m.Regions {
		if r := &m.Regions[i]; lobes.Shaped(r) && !r.Outside {
			at := problem.MainLobe(mask.Mask{Domain: m.Domain, Regions: m.Regions[i : i+1]})
			wanted = append(wanted, lobe{m.RegionName(i), at, r.LevelAt(slices.Concat(r.Lower, r.Target)[:1], m.Domain, at)})
		}
	}
	for i := range m.Regions {
		r := &m.Regions[i]
		pushes := r.Objective && len(r.Target) == 0 && p.Goal.Kind == problem.Minimax
		covered := slices.IndexFunc(wanted, func(l lobe) bool {
			return r.Contains(m.Domain, l.at) && (pushes || len(r.Upper) > 0 && r.LevelAt(r.Upper, m.Domain, l.at) < l.db)
		})
		if !surrounds(r) || r.Component == mask.Cross || covered < 0 || len(wanted) < 2 {
			continue
		}
		remarks = append(remarks, Remark{
			Text: fmt.Sprintf("The outside of %s covers %s, and so holds it down. Leave that out of the region too, with [[mask.region.except]].",
				m.RegionName(i), wanted[covered].name),
			Cure: exceptOtherGaps(m, i, wanted[covered].at),
		})
	}
	return remarks
}

func surrounds(r *mask.Region) bool {
	return r.Outside || r.Shape.Kind == mask.OffAxis && r.Shape.From > 0
}

// exceptOtherGaps returns the cure that has every region outside a shape leave out the others' shapes too,
// if one of those holds the lobe that a region covers.
func exceptOtherGaps(m mask.Mask, region int, lobe mask.Point) *Cure {
	holdsLobe := func(r mask.Region) bool { return r.Outside && !r.Contains(m.Domain, lobe) }
	if !m.Regions[region].Outside || !slices.ContainsFunc(m.Regions, holdsLobe) {
		return nil
	}
	return &Cure{Label: "Leave out the other lobes too", Edit: func(m *mask.Mask) {
		before := m.Clone().Regions
		for i := range m.Regions {
			for k, other := range before {
				if r := &m.Regions[i]; k != i && r.Outside && other.Outside && r.Contains(m.Domain, middleOf(m.Domain, other.Shape)) {
					r.Except = append(r.Except, other.Clone().Shape)
				}
			}
		}
	}}
}

func middleOf(d mask.Domain, s mask.Shape) mask.Point {
	return problem.MainLobe(mask.Mask{Domain: d, Regions: []mask.Region{{Shape: s, Lower: mask.Flat(0)}}})
}

func lobeAtEnd(f *search.Finding) Remark {
	switch {
	case !f.Figures.LobeAtEnd:
		return Remark{}
	case f.Figures.HalfPowerWidth == nil:
		return Remark{Text: "The main lobe runs into an end of the cut before it falls to half power, so it has no width within the cut."}
	}
	return Remark{Text: "The main lobe peaks at an end of the cut, so its widths count the half that lies beyond that end."}
}

// superdirective warns of weights that mostly cancel one another. It names a limit on their power only if the mask
// is known to allow it.
func superdirective(ctx context.Context, f *search.Finding) Remark {
	const room, worthwhile = 1.5, 2 // over the least power; and by how many times the limit must lower it
	excess := f.Superdirectivity(ctx)
	if excess == 0 {
		return Remark{}
	}
	power := f.Figures.Norm * f.Figures.Norm
	remark := Remark{Text: fmt.Sprintf("The weights are superdirective: their power of %.3g is %.0f dB more than the pattern needs, "+
		"so small errors will spoil it.", power, mask.DB(excess)/2)}
	if f.LeastPower == nil || f.Problem.InDBi() {
		return remark
	}
	limit := roundedUp(max(3*power/excess, room**f.LeastPower))
	if worthwhile*limit > power {
		remark.Text += " The mask itself needs about that power: widen the main lobe, raise the ceilings, or enlarge the array."
		return remark
	}
	verb := "Set"
	if f.Problem.Limits.WeightPower > 0 {
		verb = "Lower"
	}
	remark.Text += fmt.Sprintf(" %s limits.weight_power to about %g.", verb, limit)
	remark.Cure = &Cure{Label: "Limit the weights' power", WeightPower: limit}
	return remark
}

// roundedUp keeps one significant digit.
func roundedUp(x float64) float64 {
	unit := math.Pow(10, math.Floor(math.Log10(x)))
	return problem.Tidy(unit * math.Ceil(x/unit))
}

func spentPower(f *search.Finding) Remark {
	const worthTellingDB = 0.05
	if !f.Met() || f.SpentDB < worthTellingDB {
		return Remark{}
	}
	return Remark{Text: fmt.Sprintf("The mask keeps the array %.2f dB short of the gain that these weights' pattern could have, so that much power "+
		"is spent on nothing. Raise its levels by that much.", f.SpentDB)}
}

// gainPastDirectivity finds an element that claims more gain than it can have among its neighbours.
func gainPastDirectivity(f *search.Finding) Remark {
	const worthTellingDB = 0.5 // a formula is no closer than that to a real element
	directivity := f.Figures.DirectivityDBi
	if !f.Problem.InDBi() || directivity == nil || f.Figures.GainDBi < *directivity+worthTellingDB {
		return Remark{}
	}
	return Remark{Text: fmt.Sprintf("The gain is %.2f dB more than the directivity, which no real array can give, so every level in dBi is too high. "+
		"An element has less gain among close neighbours than alone: lower its gain, or use embedded patterns.", f.Figures.GainDBi-*directivity)}
}
