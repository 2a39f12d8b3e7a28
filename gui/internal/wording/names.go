package wording

import (
	"regexp"
	"strings"

	"beamstudio/core/design"
	"beamstudio/core/mask"
	"beamstudio/gui/internal/form"
	"beamstudio/gui/internal/look"
)

// Goals are the goals.
var Goals = form.Offer(design.Norm, "Highest gain (least weight power)").
	With(design.Sidelobe, "Lowest sidelobes").
	With(design.Match, "Closest match to a target").
	With(design.Directivity, "Highest directivity").
	With(design.Beamwidth, "Narrowest beam").
	With(design.Elements, "Fewest elements").
	With(design.Variance, "Least interference (MVDR, LCMV)")

// Domains are the sets of directions that a mask can lie on.
var Domains = form.Offer(mask.Broadside, "θ, from broadside").
	With(mask.Axis, "φ, from the axis").
	With(mask.Azimuth, "φ, full circle").
	With(mask.UV, "u-v, visible disc").
	With(mask.UVSquare, "u-v, whole square")

// Shapes are the shapes of the u-v plane.
var Shapes = form.Offer(mask.Circle, "Circle").
	With(mask.Ellipse, "Ellipse").
	With(mask.Rectangle, "Rectangle").
	With(mask.Diamond, "Diamond").
	With(mask.Polygon, "Polygon")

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
