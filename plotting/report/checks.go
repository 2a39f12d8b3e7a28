package report

import (
	"fmt"
	"math"
	"strings"

	"beamstudio/core"
	"beamstudio/core/mask"
	"beamstudio/core/pattern"
)

// Check is the verdict on one beam, one null or one side of a region.
type Check struct {
	Name, Demand  string
	At            string // the worst direction, with its frequency and its beam where there are several
	Level, Margin string
	Met           bool
}

// Checks returns the verdict on each part of a result's mask.
func Checks(r *core.Result) []Check {
	var checks []Check
	m, unit := r.Mask, levelUnit(r.Mask)
	spot := func(name string, index int, demand string, tolerance float64, s pattern.Spot) {
		check := Check{fmt.Sprint(name, " ", index+1), demand, m.Format(s.At), levelWords(s.LevelDB, unit), "", s.Met}
		if tolerance > 0 {
			check.Demand += fmt.Sprintf(", within %.3g", tolerance)
		}
		if !s.Met {
			check.Margin = fmt.Sprintf("off by %.2g", s.Miss)
		}
		checks = append(checks, check)
	}
	for i, s := range r.Report.Beams {
		spot("beam", i, beamDemand(m.Beams[i], unit), m.Beams[i].Tolerance, s)
	}
	for i, s := range r.Report.Nulls {
		spot("null", i, "zero", m.Nulls[i].Tolerance, s)
	}
	for _, margin := range r.Report.Margins {
		where := conditionWords(r, margin)
		if margin.Side != pattern.Mean {
			where = append([]string{m.Format(margin.At)}, where...)
		}
		check := Check{
			m.RegionName(margin.Region), demand(&m.Regions[margin.Region], margin.Side, unit), strings.Join(where, ", "),
			levelWords(margin.LevelDB, unit), decibels(margin.MarginDB), margin.Met(),
		}
		if margin.Side == pattern.Objective {
			check.Margin = ""
		}
		checks = append(checks, check)
	}
	return checks
}

// Cells returns the check under the headings CheckHeader.
func (c Check) Cells() []string {
	verdict := "met"
	if !c.Met {
		verdict = "MISSED"
	}
	return []string{c.Name, c.Demand, c.At, c.Level, c.Margin, verdict}
}

// CheckHeader returns the headings of a table of checks.
func CheckHeader() []string {
	return []string{"Part", "Demand", "Worst at", "Level", "Margin", "Verdict"}
}

func beamDemand(b mask.Beam, unit string) string {
	words := short(b.GainDB) + " " + unit
	if b.Phase != mask.FreePhase && b.PhaseDeg != 0 {
		words += " at a phase of " + short(b.PhaseDeg) + "°"
	}
	return words
}

var componentWords = map[mask.Component]string{mask.Cross: "cross-polar ", mask.Total: "total field "}

func demand(r *mask.Region, side pattern.Side, unit string) string {
	words := "as low as possible"
	switch {
	case side == pattern.Upper:
		words = "at most " + level(r.Upper, unit)
	case side == pattern.Lower:
		words = "at least " + level(r.Lower, unit)
	case side == pattern.Mean:
		words = "mean at most " + short(*r.MeanDB) + " " + unit
	case len(r.Target) > 0:
		words = "least error from " + level(r.Target, unit)
	}
	return componentWords[r.Component] + words
}

func level(l mask.Level, unit string) string {
	low, high := math.Inf(1), math.Inf(-1)
	for _, corner := range l {
		low, high = min(low, corner.DB), max(high, corner.DB)
	}
	if low == high {
		return short(low) + " " + unit
	}
	return short(low) + " to " + short(high) + " " + unit
}
