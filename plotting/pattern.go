package plotting

import (
	"math"
	"slices"

	"beamstudio/core"
	"beamstudio/core/mask"
	"beamstudio/core/pattern"
)

// Band is the spread of a pattern, at points in order along the cut or the line that it is drawn on.
type Band struct {
	Label         string
	At            []mask.Point
	LowDB, HighDB []float64
}

// Pattern is what the plots of a pattern show. All but the mask's domain is optional.
type Pattern struct {
	Mask      mask.Mask
	Trace     Trace
	Draft     bool           // the trace is not verified against this mask, and is drawn faintly
	Report    pattern.Report // of the trace: marks the limits that it misses, and the objective's level
	Conflicts []core.Conflict
	Compare   []Trace
	Band      *Band

	// Viewer gives a band its envelope, and lets Condition choose a beam and a frequency. The Trace and the Mask
	// stay those of the first beam at the design's frequency. Condition.Cross is for a Map or a Solid;
	// a cut shows both components wherever the mask has a polarisation.
	Viewer    *core.Viewer
	Condition core.Condition
	Peak      *mask.Point // the top of the main lobe
}

// PatternOf returns a result's pattern against its mask.
func PatternOf(r *core.Result) Pattern {
	return Pattern{
		Mask: r.Mask, Trace: Trace{Array: r.Array, Weights: r.Weights}, Report: r.Report, Conflicts: r.Conflicts,
		Viewer: r.Viewer, Peak: new(r.Figures.Peak),
	}
}

// Default returns the figure that shows the whole of a pattern's domain: a Cut or a Map.
func Default(p Pattern) Figure {
	if p.Mask.Domain.IsCut() {
		return Cut{Pattern: p}
	}
	return Map{Pattern: p}
}

// Centre returns the point to take cuts through: the chosen beam or, where the mask has none, the peak.
func (p Pattern) Centre() mask.Point {
	if beams := p.scanned(); p.Condition.Beam > 0 && len(beams) > 0 {
		return beams[min(p.Condition.Beam, len(beams)-1)]
	}
	if len(p.Mask.Beams) == 0 && p.Peak != nil {
		return *p.Peak
	}
	return p.Mask.Aim()
}

// scanned returns every beam of a scan, and none where there is no scan.
func (p Pattern) scanned() []mask.Point {
	if p.Viewer == nil || len(p.Viewer.Beams()) < 2 {
		return nil
	}
	return p.Viewer.Beams()
}

// Notation returns the angles that directions are shown in, as mask.Mask.Format chooses them; none is the domain's own.
func (p Pattern) Notation() mask.Notation {
	return p.Mask.ShownIn()
}

// ObjectiveLevel returns the line by which a cut shows an objective region: its target if it has one,
// and otherwise the level that the goal reached there, or a typical one while there is no report.
func (p Pattern) ObjectiveLevel(r *mask.Region) mask.Level {
	if len(r.Target) > 0 {
		return r.Target
	}
	reached := p.Report.ObjectiveDB()
	if reached <= mask.FloorDB {
		reached = -30
	}
	reached = max(reached, lowestDB+20)
	if len(r.Offset) > 0 {
		return r.Offset.Raised(reached)
	}
	return mask.Flat(reached)
}

const draftLabel = "Draft, not verified"

// lowestDB is the lowest that the axis of levels goes unasked.
const lowestDB = -160

// levelRange returns levels, in steps of 5 or 10 dB, that hold the mask and the peak with room to draw below.
func (p Pattern) levelRange(peak float64) Range {
	held := rangeOf(append(p.maskLevels(), peak))
	top := 5 * math.Ceil((held.High+2)/5)
	return Range{10 * math.Floor(min(top-60, max(held.Low-12, lowestDB))/10), top}
}

func (p Pattern) levelUnit() string {
	if p.Mask.Scale == mask.DBi {
		return "dBi"
	}
	return "dB"
}

func (p Pattern) levelTitle() string {
	if p.Mask.Scale == mask.DBi {
		return "Gain (dBi)"
	}
	return "Level (dB)"
}

// upright reports whether y is the vertical in three dimensions, as it is for a mast's line and round a sphere in az-el.
func (p Pattern) upright() bool {
	return p.Mask.Domain == mask.Elevation || p.Mask.Domain == mask.Sphere && p.Notation() == mask.AzEl
}

// maskLevels returns every level that the mask names.
func (p Pattern) maskLevels() []float64 {
	var levels []float64
	for _, b := range p.Mask.Beams {
		levels = append(levels, b.GainDB)
	}
	for i := range p.Mask.Regions {
		r := &p.Mask.Regions[i]
		corners := slices.Concat(r.Upper, r.Lower)
		if r.Objective {
			corners = append(corners, p.ObjectiveLevel(r)...)
		}
		for _, c := range corners {
			levels = append(levels, c.DB)
		}
		if r.MeanDB != nil {
			levels = append(levels, *r.MeanDB)
		}
	}
	return levels
}

func (p Pattern) inConflict(region int) bool {
	return slices.ContainsFunc(p.Conflicts, func(c core.Conflict) bool { return c.Region == region })
}

func (p Pattern) tracePen(colours *palette) pen {
	if p.Draft {
		return solid(faded(colours.accent, 0.55), 1.6)
	}
	return solid(colours.accent, 1.8)
}
