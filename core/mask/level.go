package mask

import (
	"math"
	"slices"
)

// Corner is a point of a sloping Level.
type Corner struct{ Angle, DB float64 }

// Level is a limit in dB: none when empty, flat with one corner, and otherwise straight lines
// between corners in rising order of angle (on the azimuth circle, they may wrap through 360).
type Level []Corner

// Flat returns the level that is db everywhere.
func Flat(db float64) Level { return Level{{DB: db}} }

// At returns the level in dB at a point of a span. It stays flat past its ends, and an empty level is 0 dB.
// Region.LevelAt serves every shape.
func (l Level) At(d Domain, p Point) float64 {
	switch {
	case len(l) == 0:
		return 0
	case len(l) == 1:
		return l[0].DB
	case d.IsCircle():
		return l.round(p.X)
	}
	return l.along(p.X)
}

// along interpolates between corners that do not wrap.
func (l Level) along(angle float64) float64 {
	if angle <= l[0].Angle {
		return l[0].DB
	}
	for i, to := range l[1:] {
		if from := l[i]; angle <= to.Angle {
			return from.DB + (to.DB-from.DB)*(angle-from.Angle)/(to.Angle-from.Angle)
		}
	}
	return l[len(l)-1].DB
}

// round interpolates on a circle. In the gap between the last corner and the first, the nearer one holds.
func (l Level) round(angle float64) float64 {
	from := l[0].Angle
	angle -= 360 * math.Floor((angle-from)/360)
	if angle <= from {
		return l[0].DB
	}
	for i := 1; i < len(l); i++ {
		to := l[i].Angle
		if to < from {
			to += 360 * math.Ceil((from-to)/360)
		}
		if angle <= to {
			return l[i-1].DB + (l[i].DB-l[i-1].DB)*(angle-from)/(to-from)
		}
		from = to
	}
	if l[0].Angle+360-angle < angle-from {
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

// Amplitude converts a level in dB to |F|.
func Amplitude(db float64) float64 { return math.Exp(db * (math.Ln10 / 20)) }

// FloorDB is the level reported for an exact zero, so that every level is finite.
const FloorDB = -400

// DB converts |F| to a level, never below FloorDB.
func DB(amplitude float64) float64 { return max(20*math.Log10(amplitude), FloorDB) }
