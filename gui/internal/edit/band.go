package edit

import (
	"math"

	"gonum.org/v1/gonum/spatial/r2"

	"beamstudio/core/design"
	"beamstudio/core/mask"
)

// SetBandEdge moves the lower or the upper edge of the band. A new band reaches as far on the other side of the
// design's frequency, and an edge of 0 takes the band away.
func SetBandEdge(d *design.Design, upper bool, hertz float64) {
	switch {
	case hertz == 0:
		d.Band = design.Band{}
	case d.Band == design.Band{}:
		image := max(2*d.FrequencyHz-hertz, d.FrequencyHz/2)
		d.Band = design.Band{FromHz: min(hertz, image), ToHz: max(hertz, image)}
	case upper:
		d.Band.ToHz = hertz
	default:
		d.Band.FromHz = hertz
	}
}

// scanAngles returns the angles in which a scan is laid out: the cut's own, or azimuth and elevation.
func scanAngles(domain mask.Domain, p mask.Point) r2.Vec {
	if domain.IsCut() {
		return r2.Vec{X: p.X}
	}
	angles := mask.AzEl.Angles(domain.Direction(p))
	return r2.Vec{X: angles.First, Y: angles.Second}
}

// ScanReach returns how far the scan goes from the first beam, in degrees of the cut or of azimuth and elevation.
func ScanReach(d *design.Design) (reach r2.Vec) {
	centre := scanAngles(d.Mask.Domain, d.Mask.Aim())
	for _, to := range d.Scan {
		offset := r2.Sub(scanAngles(d.Mask.Domain, to.At), centre)
		reach.X = max(reach.X, hundredths(math.Abs(math.Remainder(offset.X, 360))))
		reach.Y = max(reach.Y, hundredths(math.Abs(offset.Y)))
	}
	return reach
}

func hundredths(degrees float64) float64 { return math.Round(100*degrees)/100 + 0 }

// SetScanReach replaces the scan by directions round the first beam: three on each side where it goes one way,
// and otherwise eight round the ellipse of that reach, whose rim is the hardest part of it to serve.
func SetScanReach(d *design.Design, reach r2.Vec) {
	var shares []r2.Vec
	switch {
	case reach == r2.Vec{}:
	case reach.X == 0 || reach.Y == 0:
		for _, third := range []float64{-3, -2, -1, 1, 2, 3} {
			shares = append(shares, r2.Vec{X: third / 3, Y: third / 3})
		}
	default:
		for eighth := range 8 {
			sin, cos := math.Sincos(float64(eighth) * math.Pi / 4)
			shares = append(shares, r2.Vec{X: cos, Y: sin})
		}
	}
	domain := d.Mask.Domain
	centre := scanAngles(domain, d.Mask.Aim())
	d.Scan = nil
	for _, share := range shares {
		first := hundredths(centre.X + share.X*reach.X)
		second := hundredths(centre.Y + share.Y*reach.Y)
		to := mask.Bearing{At: domain.Wrap(mask.Point{X: first})}
		if !domain.IsCut() {
			to = domain.Bearing(mask.Angles{Notation: mask.AzEl, First: first, Second: second})
		}
		d.Scan = append(d.Scan, to)
	}
}
