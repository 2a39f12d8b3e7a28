package mask

import (
	"fmt"
	"math"
	"slices"
)

// Mask is everything that is asked of a pattern.
type Mask struct {
	Domain  Domain
	Beams   []Beam
	Nulls   []Null
	Regions []Region
}

// Beam fixes the pattern at a real value: |F − 10^(GainDB/20)| + Eta·‖w‖ ≤ Tolerance.
type Beam struct {
	At        Point
	GainDB    float64
	Tolerance float64 // an amplitude; 0 is exact
	Eta       float64 // needs a Tolerance
}

// Null fixes the pattern at zero: |F| + Eta·‖w‖ ≤ Tolerance.
type Null struct {
	At        Point
	Tolerance float64 // an amplitude; 0 is exact
	Eta       float64 // needs a Tolerance
}

// Region is a shape, or the rest of the domain, with the limits that hold on it. Its border belongs to it.
type Region struct {
	Name         string
	Shape        Shape
	Outside      bool
	Upper, Lower Level
	// Objective makes the goal push down max |F − Target| / Offset here.
	Objective      bool
	Target, Offset Level
	MeanDB         *float64 // a limit on the mean of |F|²
	Eta            float64  // the limits hold for every steering-vector error of this norm
}

// Corner is a point of a sloping Level.
type Corner struct{ Angle, DB float64 }

// Level is a limit in dB: none when empty, flat with one corner, and otherwise straight lines
// between corners in rising order of angle (on the azimuth circle, they may wrap through 360).
type Level []Corner

// Flat returns the level that is db everywhere.
func Flat(db float64) Level { return Level{{DB: db}} }

// At returns the level in dB at a point. It stays flat past its ends, and an empty level is 0 dB.
func (l Level) At(d Domain, p Point) float64 {
	if len(l) == 0 {
		return 0
	}
	if len(l) == 1 {
		return l[0].DB
	}
	unwrap := func(angle, from float64) float64 {
		if d == Azimuth && angle < from {
			return angle + 360*math.Ceil((from-angle)/360)
		}
		return angle
	}
	angle, from := p.X, l[0].Angle
	if d == Azimuth {
		angle -= 360 * math.Floor((angle-from)/360)
	}
	if angle <= from {
		return l[0].DB
	}
	for i := 1; i < len(l); i++ {
		to := unwrap(l[i].Angle, from)
		if angle <= to {
			return l[i-1].DB + (l[i].DB-l[i-1].DB)*(angle-from)/(to-from)
		}
		from = to
	}
	if d == Azimuth && l[0].Angle+360-angle < angle-from {
		return l[0].DB
	}
	return l[len(l)-1].DB
}

// Raised returns the level moved up by db.
func (l Level) Raised(db float64) Level {
	raised := slices.Clone(l)
	for i := range raised {
		raised[i].DB += db
	}
	return raised
}

// Contains reports whether a point lies in both the domain and the region.
func (r *Region) Contains(d Domain, p Point) bool {
	if !d.Contains(p) {
		return false
	}
	if r.Outside {
		return r.Shape.beyond(d, p) >= -edge
	}
	return r.Shape.beyond(d, p) <= edge
}

func (r *Region) sloped() bool {
	return max(len(r.Upper), len(r.Lower), len(r.Target), len(r.Offset)) > 1
}

// RegionName returns what messages call the region at an index: its number from 1, and its name if any.
func (m Mask) RegionName(index int) string {
	if name := m.Regions[index].Name; name != "" {
		return fmt.Sprintf("region %d (%s)", index+1, name)
	}
	return fmt.Sprintf("region %d", index+1)
}

// Clone returns a copy that shares no memory with m.
func (m Mask) Clone() Mask {
	m.Beams, m.Nulls, m.Regions = slices.Clone(m.Beams), slices.Clone(m.Nulls), slices.Clone(m.Regions)
	for i := range m.Regions {
		r := &m.Regions[i]
		r.Shape.Corners = slices.Clone(r.Shape.Corners)
		r.Upper, r.Lower = slices.Clone(r.Upper), slices.Clone(r.Lower)
		r.Target, r.Offset = slices.Clone(r.Target), slices.Clone(r.Offset)
		if r.MeanDB != nil {
			r.MeanDB = new(*r.MeanDB)
		}
	}
	return m
}

// Amplitude converts a level in dB to |F|.
func Amplitude(db float64) float64 { return math.Exp(db * (math.Ln10 / 20)) }

// FloorDB is the level reported for an exact zero, so that every level is finite.
const FloorDB = -400

// DB converts |F| to a level, never below FloorDB.
func DB(amplitude float64) float64 { return max(20*math.Log10(amplitude), FloorDB) }
