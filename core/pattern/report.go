// Package pattern measures weights: the peaks of their pattern, its margin to a mask and its figures of merit.
// It knows nothing of how the weights were found.
package pattern

import (
	"beamstudio/core/internal/gauge"
	"beamstudio/core/mask"
)

// ToleranceDB is the most by which a limit that counts as met may be passed.
const ToleranceDB = gauge.ToleranceDB

// Side names one of a region's demands.
type Side string

// The sides of a region.
const (
	Upper     Side = "upper"
	Lower     Side = "lower"
	Mean      Side = "mean"
	Objective Side = "objective"
)

// Margin is how one side of one region fares at its worst point, under the worst errors in range.
type Margin struct {
	Region   int // an index into the mask's regions
	Side     Side
	At       mask.Point // unused for Mean
	LevelDB  float64    // the pattern there; for Objective, the weighted error
	MarginDB float64    // negative where the limit is missed; 0 for Objective

	Beam        int     // where there is a scan, the worst beam: 0 is the first
	FrequencyHz float64 // where there is a band, the worst frequency; otherwise 0
}

// Met reports whether the limit holds.
func (m Margin) Met() bool { return m.MarginDB >= -ToleranceDB }

// Spot is how a beam or a null fares.
type Spot struct {
	At      mask.Point
	LevelDB float64
	Miss    float64 // the amplitude by which F lies outside its tolerance
	Met     bool
}

// Report is the verdict on a pattern against a mask.
type Report struct {
	Margins      []Margin
	Beams, Nulls []Spot
}

// Met reports whether every region, beam and null holds.
func (r *Report) Met() bool {
	for _, spots := range [][]Spot{r.Beams, r.Nulls} {
		for _, s := range spots {
			if !s.Met {
				return false
			}
		}
	}
	margin, _ := r.Worst()
	return margin.Met()
}

// Worst returns the limit with the least margin; ok is false where the mask has no limits.
func (r *Report) Worst() (worst Margin, ok bool) {
	for _, m := range r.Margins {
		if m.Side != Objective && (!ok || m.MarginDB < worst.MarginDB) {
			worst, ok = m, true
		}
	}
	return worst, ok
}

// ObjectiveDB returns the largest weighted error over the objective regions.
func (r *Report) ObjectiveDB() float64 {
	level := float64(mask.FloorDB)
	for _, m := range r.Margins {
		if m.Side == Objective {
			level = max(level, m.LevelDB)
		}
	}
	return level
}

// Figures are a pattern's figures of merit. A nil figure does not exist for this pattern.
type Figures struct {
	Peak   mask.Point // the top of the main lobe
	PeakDB float64
	// SidelobeDB is the highest level outside the main lobe, relative to its peak.
	SidelobeDB *float64
	// The widths are degrees on a cut. In u-v they are direction cosines, along u and then along v.
	HalfPowerWidth, NullToNullWidth []float64
	RippleDB                        *float64 // peak to peak, about the shape of a floor or a target
	DirectivityDBi                  *float64
	WhiteNoiseGainDB                float64 // |F|² / ‖w‖² toward the beam
	TaperEfficiency                 float64 // that gain as a share of the most that the driven elements allow
	DynamicRangeRatio               float64 // max |w| / min |w| over the driven elements
	Norm                            float64 // ‖w‖
	Driven                          int     // elements whose weight is not 0

	// The same widths in degrees. In a domain that is no cut they are along azimuth and then along elevation.
	HalfPowerWidthDeg, NullToNullWidthDeg []float64
	// LobeAtEnd is set where the main lobe runs into an end of its cut. It then has no widths, unless it peaks
	// there, as an end-fire beam does: those widths count the half that lies beyond the end.
	LobeAtEnd  bool
	SidelobeAt mask.Point // where SidelobeDB stands

	// GainDBi is |F|² / Σ|w|² toward the beam: the array's gain, where the elements' patterns are gains.
	GainDBi float64
	// GainUnknown is set where pattern files do not say what power they are for. Gains are then only relative.
	GainUnknown bool
	// ScanLossDB is what the elements' patterns cost toward the beam, against the same amplitudes aimed along z.
	ScanLossDB *float64
	EIRPdBm    *float64 // where the power of the strongest element is given
	// SlopeDB is 20 log₁₀|∂F| at the first null, under the goal of that name: per radian, or per unit of u or v.
	SlopeDB *float64

	// Toward the beam, where the mask has a polarisation.
	CrossPolarDB *float64 // relative to the co-polar field
	AxialRatioDB *float64 // nil for a field that is linear, to rounding error
	RightHand    bool     // the sense of rotation, where there is an axial ratio

	BandEdges []BandEdge    // the lowest frequency and the highest, where there is a band
	Scan      []ScannedBeam // every beam, the first included, where there is a scan
}

// BandEdge is the first beam at one end of the band.
type BandEdge struct {
	FrequencyHz float64
	GainDBi     float64 // toward where the beam is aimed
	SquintDeg   float64 // the angle between its peak there and its peak at the design's frequency
}

// ScannedBeam is one beam of a scan, at the design's frequency.
type ScannedBeam struct {
	At      mask.Point
	GainDBi float64
}
