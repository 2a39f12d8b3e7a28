package preset

import (
	"errors"
	"math"

	"beamstudio/core/design"
	"beamstudio/core/mask"
	"beamstudio/internal/sizing"
)

// This file has the presets that hold the pattern up over a range of angles.

func downtilt() Preset {
	tilt := &Number{ID: "tilt", Label: "Downtilt", Unit: "°", Value: 6, Low: -30, High: 45}
	fill := &Number{ID: "fill", Label: "Null fill", Unit: "dB", Value: -20, Low: -60, High: -3}
	reach := &Number{ID: "fill-to", Label: "Fill down to", Unit: "°", Value: -30, Low: -90, High: 0}
	upper := &Number{ID: "sidelobes", Label: "Upper sidelobes", Unit: "dB", Value: -18, Low: -80, High: -6}
	apply := func(d *design.Design) error {
		const clearLobes = 1.15 // from the beam to the ceiling: filling the nulls widens it a little
		beam := -tilt.Value + 0
		if reach.Value >= beam {
			return errors.New("the fill must reach below the beam; give it a lower elevation")
		}
		if d.Array.Kind == design.Linear {
			d.Array.Along = design.Y
		}
		restartWithoutBeam(d, design.Norm)
		d.Mask = mask.Mask{Domain: mask.Elevation, Polarisation: d.Mask.Polarisation}
		d.Solver.Grid = 0
		d.Mask.Beams = []mask.Beam{sizing.Beam(d.Mask, mask.Point{X: beam})}
		// A Chebyshev pattern falls to its sidelobes in acosh(ratio)/π of the half-width of equal weights.
		lobes := clearLobes * max(math.Acosh(mask.Amplitude(-upper.Value))/math.Pi, 1)
		edge := min(sizing.Tidy(beam+sizing.TwoFigures(lobes*sizing.Lobe(d))), 89)
		d.Mask.Regions = []mask.Region{
			{Name: "Null fill", Shape: mask.Shape{Kind: mask.Span, From: reach.Value, To: beam}, Lower: mask.Flat(fill.Value)},
			{Name: "Upper sidelobes", Shape: mask.Shape{Kind: mask.Span, From: edge, To: 90}, Upper: mask.Flat(upper.Value)},
		}
		return nil
	}
	return Preset{
		ID: "downtilt", Title: "Downtilt with null fill", Numbers: []*Number{tilt, fill, reach, upper}, apply: apply,
		About: "A base station's pattern in elevation, with the highest gain: a beam below the horizon, " +
			"no deep null under it, and low sidelobes above it. A line of elements is stood upright.",
	}
}

// floorRound gives a design, for its whole mask, a floor that goes by the angle from where its main lobe was.
func floorRound(d *design.Design, name string, floor mask.Level) {
	axis := restartWithoutBeam(d, design.Norm)
	cone := sizing.Cone(d.Mask, axis, floor[0].Angle, floor[len(floor)-1].Angle)
	d.Mask.Regions = []mask.Region{{Name: name, Shape: cone, Lower: floor}}
}

// traced returns corners on a curve, so close together that the straight lines between them follow it.
// A convex curve lies under those lines, so a floor that is traced errs on the safe side.
func traced(curve func(degrees float64) float64, from, to float64) mask.Level {
	const sagDB, finestDeg = 0.1, 0.05
	corner := func(angle float64) mask.Corner {
		return mask.Corner{Angle: angle, DB: math.Ceil(sizing.Tidy(100*curve(angle)))/100 + 0}
	}
	middle := math.Round(50*(from+to)) / 100
	if to-from < finestDeg || math.Abs((curve(from)+curve(to))/2-curve(middle)) < sagDB {
		return mask.Level{corner(from), corner(to)}
	}
	return append(traced(curve, from, middle), traced(curve, middle, to)[1:]...)
}

func isoflux() Preset {
	altitude := &Number{ID: "altitude", Label: "Altitude", Unit: "km", Value: 8000, Low: 100, High: 400_000}
	lowest := &Number{ID: "elevation", Label: "Least elevation", Unit: "°", Value: 10, Low: 1, High: 80}
	apply := func(d *design.Design) error {
		const earthKm = 6371
		orbit := earthKm + altitude.Value
		slantRange := func(offNadirDeg float64) float64 {
			sin, cos := math.Sincos(offNadirDeg * math.Pi / 180)
			return orbit*cos - math.Sqrt(max(earthKm*earthKm-orbit*orbit*sin*sin, 0))
		}
		edge := math.Asin(earthKm/orbit*math.Cos(lowest.Value*math.Pi/180)) * 180 / math.Pi
		edge = math.Floor(100*edge) / 100
		level := func(angle float64) float64 { return mask.DB(slantRange(angle) / slantRange(edge)) }
		floorRound(d, "Isoflux", traced(level, 0, edge))
		return nil
	}
	return Preset{
		ID: "isoflux", Title: "Isoflux floor", Numbers: []*Number{altitude, lowest}, apply: apply,
		About: "A satellite's floor round the nadir, which is where the beam is now. It makes up for the slant range, " +
			"out to the ground that sees the satellite at the least elevation, where it is 0 dB.",
	}
}

func cosecantFloor() Preset {
	from := &Number{ID: "from", Label: "From", Unit: "°", Value: 10, Low: 0.5, High: 89}
	to := &Number{ID: "to", Label: "To", Unit: "°", Value: 40, Low: 1, High: 90}
	apply := func(d *design.Design) error {
		if to.Value <= from.Value {
			return errors.New("the floor has no width; give the lower angle first")
		}
		falling := traced(func(angle float64) float64 { return cosecantDB(from.Value, angle) }, from.Value, to.Value)
		floorRound(d, "Cosecant", append(mask.Level{{}}, falling...))
		return nil
	}
	return Preset{
		ID: "cosecant-floor", Title: "Cosecant floor round the beam", Numbers: []*Number{from, to}, apply: apply,
		About: "A floor round where the beam is now. It is 0 dB out to the first angle, " +
			"and from there to the second its power falls as the square of the cosecant.",
	}
}
