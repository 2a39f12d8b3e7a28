// Package report puts results into words, tables and figures, the same for the window, the terminal
// and the design-review PDF.
package report

import (
	"context"
	"fmt"
	"math"
	"strconv"

	"beamstudio/core"
	"beamstudio/core/design"
	"beamstudio/core/mask"
	"beamstudio/core/pattern"
	"beamstudio/plotting"
)

// Row is one named figure, with its unit.
type Row struct{ Label, Value string }

type rows []Row

func (r *rows) add(label, format string, values ...any) {
	*r = append(*r, Row{label, fmt.Sprintf(format, values...)})
}

// fixed writes a number to some decimals, and never as -0.
func fixed(x float64, decimals int) string {
	scale := math.Pow10(decimals)
	return strconv.FormatFloat(math.Round(x*scale)/scale+0, 'f', decimals, 64)
}

// short writes a number to five figures, with an exponent only where it is huge or tiny.
func short(x float64) string {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'g', 5, 64), 64) // cannot fail
	return fmt.Sprint(rounded + 0)
}

func decibels(db float64) string { return fixed(db, 2) + " dB" }

// gain writes one of the gains among some figures.
func gain(f *pattern.Figures, db float64) string {
	_, unit := gainWords(!f.GainUnknown)
	return levelWords(db, unit)
}

// noiseDB is the level under which a pattern is only rounding error.
const noiseDB = -150

func levelWords(db float64, unit string) string {
	if db < noiseDB {
		return fmt.Sprint("below ", noiseDB, " ", unit)
	}
	return fixed(db, 2) + " " + unit
}

func levelUnit(m mask.Mask) string {
	if m.Scale == mask.DBi {
		return "dBi"
	}
	return "dB"
}

// width writes an angle, or a distance in u-v.
func width(domain mask.Domain, x float64) string {
	if domain.IsPlane() {
		return fixed(x, 4)
	}
	return fixed(x, 2) + "°"
}

// Rival is a result to set beside another.
type Rival struct {
	Label  string
	Result *core.Result
}

// HardwareRivals returns a hardware design's ideal and plainly rounded weights, and for any other design nothing.
func HardwareRivals(r *core.Result) []Rival {
	if r.Ideal == nil || r.Rounded == nil {
		return nil
	}
	return []Rival{{"Plain rounding", r.Rounded}, {"Ideal weights", r.Ideal}}
}

// Pattern returns a result's pattern against its mask, with its rivals' patterns.
func Pattern(r *core.Result, rivals []Rival) plotting.Pattern {
	p := plotting.PatternOf(r)
	for _, rival := range rivals {
		p.Compare = append(p.Compare, plotting.Trace{Label: rival.Label, Array: rival.Result.Array, Weights: rival.Result.Weights})
	}
	return p
}

// Uncoupled returns what a result's weights would do without the design's coupling, at the gain that fits the mask.
func Uncoupled(ctx context.Context, d *design.Design, r *core.Result) (Rival, error) {
	bare := d.Placed(r.Positions).Clone()
	bare.Coupling = design.Coupling{}
	weights, err := core.Rescale(ctx, bare, r.Weights)
	if err != nil {
		return Rival{Label: "Without coupling"}, err
	}
	without, err := core.Check(ctx, bare, weights)
	return Rival{"Without coupling", without}, err
}
