package wording

import (
	"regexp"
	"slices"
	"strings"

	"beamstudio/core/design"
	"beamstudio/core/mask"
	"beamstudio/gui/internal/form"
	"beamstudio/gui/internal/look"
)

// Goals are the goals.
var Goals = form.Offer(design.Norm, "Highest gain").
	With(design.Sidelobe, "Lowest sidelobes").
	With(design.Match, "Closest match to a target").
	With(design.Directivity, "Highest directivity").
	With(design.Beamwidth, "Narrowest beam").
	With(design.Elements, "Fewest elements").
	With(design.Gain, "Most gain or EIRP under the limits").
	With(design.Slope, "Steepest monopulse slope").
	With(design.Variance, "Least interference (MVDR, LCMV)")

// Domains are the sets of directions that a mask can lie on.
var Domains = form.Offer(mask.Broadside, "θ, from broadside").
	With(mask.Elevation, "Elevation").
	With(mask.Axis, "φ, from the axis").
	With(mask.Azimuth, "φ, full circle").
	With(mask.UV, "All in front").
	With(mask.Sphere, "Whole sphere").
	With(mask.UVSquare, "u-v, whole square")

// PlaneShapes are the shapes of a plane.
var PlaneShapes = form.Offer(mask.Circle, "Circle").
	With(mask.Ellipse, "Ellipse").
	With(mask.Rectangle, "Rectangle").
	With(mask.Diamond, "Diamond").
	With(mask.Polygon, "Polygon")

// AngularShapes are the shapes of a map that are in degrees.
var AngularShapes = form.Offer(mask.OffAxis, "Off axis").With(mask.Sector, "Sector")

// Shapes are all the shapes of a map.
var Shapes = slices.Concat(PlaneShapes, AngularShapes)

// Units are the units of length.
var Units = form.Offer(design.Wavelength, "wavelengths").
	With(design.Metre, "m").
	With(design.Centimetre, "cm").
	With(design.Millimetre, "mm").
	With(design.Inch, "in")

// Symbol returns the short name of a unit.
func Symbol(unit design.Unit) string {
	if unit.Metres() == 0 {
		return "λ"
	}
	return string(unit)
}

var (
	partIndex  = regexp.MustCompile(`(region|beam|null|override)\[(\d+)\]`)
	otherIndex = regexp.MustCompile(`\[(\d+)\]`)
	keyWords   = strings.NewReplacer(
		"mask.", "", "override", "exception", "span[1]", "from", "span[2]", "to", "span.", "",
		".at.az", ": azimuth", ".at.el", ": elevation", ".at.theta", ": θ", ".at.phi", ": φ",
		"off_axis[1]", "from", "off_axis[2]", "to", "_dbi", " (dBi)", "_dbm", " (dBm)",
		".at[1]", ": u", ".at[2]", ": v", ".at", ": direction",
		"spacing[1]", "spacing x", "spacing[2]", "spacing y", "size[1]", "width", "size[2]", "height",
		"circle[1]", "centre u", "circle[2]", "centre v", "circle[3]", "radius",
		"diamond[1]", "centre u", "diamond[2]", "centre v", "diamond[3]", "radius",
		"ellipse[1]", "centre u", "ellipse[2]", "centre v", "ellipse[3]", "half-width u", "ellipse[4]", "half-width v",
		"upper_db", "ceiling (dB)", "lower_db", "floor (dB)", "offset_db", "allowance (dB)",
		"_db", " (dB)", "_deg", " (°)", "_hz", " (Hz)", ".", ": ", "_", " ")
)

// NumberName puts the key of a design's number into words.
func NumberName(key string) string {
	name := keyWords.Replace(partIndex.ReplaceAllString(key, "$1 $2"))
	return look.Capitalised(otherIndex.ReplaceAllString(name, " $1"))
}
