package main

import (
	"encoding/json"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core"
	"beamstudio/core/design"
	"beamstudio/core/mask"
	"beamstudio/core/pattern"
	"beamstudio/plotting/report"
)

// number is a float64 that is null where it is not finite, since JSON has no NaN.
type number float64

func (n number) MarshalJSON() ([]byte, error) {
	if math.IsNaN(float64(n)) || math.IsInf(float64(n), 0) {
		return []byte("null"), nil
	}
	return json.Marshal(float64(n))
}

// direction is an angle on a cut and [u, v] otherwise, as in a design file.
type direction struct {
	domain mask.Domain
	at     mask.Point
}

func (d direction) MarshalJSON() ([]byte, error) {
	if d.domain.IsCut() {
		return json.Marshal(number(d.at.X))
	}
	return json.Marshal([2]number{number(d.at.X), number(d.at.Y)})
}

// anglesJSON is a direction in a notation, as in a design file.
type anglesJSON struct {
	Az    *number `json:"az,omitempty"`
	El    *number `json:"el,omitempty"`
	Theta *number `json:"theta,omitempty"`
	Phi   *number `json:"phi,omitempty"`
}

// anglesOf returns a point in its mask's notation. It is nil where there is none, or the point is no real direction.
func anglesOf(m mask.Mask, at mask.Point) *anglesJSON {
	const rounding = 1e-9
	notation, r := m.ShownIn(), m.Domain.Direction(at)
	if notation == "" || m.Domain.IsCut() || r3.Norm(r) > 1+rounding {
		return nil
	}
	tidy := func(degrees float64) *number { return new(number(math.Round(degrees*1e9)/1e9 + 0)) }
	a := notation.Angles(r)
	if notation == mask.AzEl {
		return &anglesJSON{Az: tidy(a.First), El: tidy(a.Second)}
	}
	return &anglesJSON{Theta: tidy(a.First), Phi: tidy(a.Second)}
}

// each converts a list. The result is never nil, so that an empty list is [] and not null.
func each[From, To any](list []From, convert func(From) To) []To {
	converted := make([]To, len(list))
	for i, item := range list {
		converted[i] = convert(item)
	}
	return converted
}

func numbers(list []float64) []number { return each(list, func(x float64) number { return number(x) }) }

type resultJSON struct {
	Name            string          `json:"name"`
	Goal            design.GoalKind `json:"goal"`
	Status          core.Status     `json:"status"`
	Objective       number          `json:"objective"`
	Bound           *number         `json:"bound"`
	RelaxDB         *number         `json:"relax_db"`
	SolveSeconds    number          `json:"solve_seconds"`
	Stopped         bool            `json:"stopped"`
	Explanation     string          `json:"explanation"`
	Warnings        []string        `json:"warnings"`
	Cures           []cureJSON      `json:"cures"`
	OffGridExcessDB *number         `json:"off_grid_excess_db"`
	Figures         figuresJSON     `json:"figures"`
	Margins         []marginJSON    `json:"margins"`
	Beams           []spotJSON      `json:"beams"`
	Nulls           []spotJSON      `json:"nulls"`
	Steps           []stepJSON      `json:"steps"`
	Conflicts       []conflictJSON  `json:"conflicts"`
	Weights         [][2]number     `json:"weights"`
	Positions       [][3]number     `json:"positions,omitempty"`
	PhaseCodes      []int           `json:"phase_codes,omitempty"`
	AttenuatorCodes []int           `json:"attenuator_codes,omitempty"`
	Ideal           *resultJSON     `json:"ideal,omitempty"`
	Rounded         *resultJSON     `json:"rounded,omitempty"`
	Compared        []*resultJSON   `json:"compared,omitempty"`
	Tolerance       *spreadJSON     `json:"tolerance,omitempty"`
}

type cureJSON struct {
	Label string `json:"label"`
	For   string `json:"for"`
}

type marginJSON struct {
	Region   int          `json:"region"`
	Name     string       `json:"name,omitempty"`
	Side     pattern.Side `json:"side"`
	At       *direction   `json:"at"`
	LevelDB  number       `json:"level_db"`
	MarginDB *number      `json:"margin_db"`
	Met      bool         `json:"met"`

	AtAngles    *anglesJSON `json:"at_angles,omitempty"`
	Beam        int         `json:"beam,omitempty"`
	FrequencyHz number      `json:"frequency_hz,omitempty"`
}

type spotJSON struct {
	At       direction   `json:"at"`
	LevelDB  number      `json:"level_db"`
	Miss     number      `json:"miss"`
	Met      bool        `json:"met"`
	AtAngles *anglesJSON `json:"at_angles,omitempty"`
}

type stepJSON struct {
	Value    number `json:"value"`
	Feasible bool   `json:"feasible"`
	Low      number `json:"low,omitempty"`
	High     number `json:"high,omitempty"`
}

type conflictJSON struct {
	Region   int           `json:"region"`
	Side     pattern.Side  `json:"side"`
	At       []direction   `json:"at"`
	Share    number        `json:"share"`
	AtAngles []*anglesJSON `json:"at_angles,omitempty"`
}

// describe returns a result as the JSON output has it. Regions are numbered from 1.
func describe(name string, goal design.GoalKind, r *core.Result) *resultJSON {
	if r == nil {
		return nil
	}
	toward := func(at mask.Point) direction { return direction{r.Mask.Domain, at} }
	spot := func(s pattern.Spot) spotJSON {
		return spotJSON{toward(s.At), number(s.LevelDB), number(s.Miss), s.Met, anglesOf(r.Mask, s.At)}
	}
	return &resultJSON{
		Name: name, Goal: goal, Status: r.Status, Objective: number(r.Objective), Bound: (*number)(r.Bound),
		RelaxDB: (*number)(r.RelaxDB), SolveSeconds: number(r.Elapsed.Seconds()), Stopped: r.Stopped,
		Explanation: r.Explanation, Warnings: append([]string{}, r.Warnings...), OffGridExcessDB: (*number)(r.OffGridExcessDB),
		Cures:   each(r.Cures, func(c core.Cure) cureJSON { return cureJSON{c.Label, c.For} }),
		Figures: describeFigures(r.Mask, &r.Figures),
		Margins: each(r.Report.Margins, func(m pattern.Margin) marginJSON { return describeMargin(r, m) }),
		Beams:   each(r.Report.Beams, spot),
		Nulls:   each(r.Report.Nulls, spot),
		Steps: each(r.Steps, func(s core.Step) stepJSON {
			return stepJSON{number(s.Value), s.Feasible, number(s.Low), number(s.High)}
		}),
		Conflicts: each(r.Conflicts, func(c core.Conflict) conflictJSON {
			angles := each(c.At, func(at mask.Point) *anglesJSON { return anglesOf(r.Mask, at) })
			if !slices.ContainsFunc(angles, func(a *anglesJSON) bool { return a != nil }) {
				angles = nil
			}
			return conflictJSON{c.Region + 1, c.Side, each(c.At, toward), number(c.Share), angles}
		}),
		Weights:    each(r.Weights, func(w complex128) [2]number { return [2]number{number(real(w)), number(imag(w))} }),
		Positions:  each(r.Positions, func(p r3.Vec) [3]number { return [3]number{number(p.X), number(p.Y), number(p.Z)} }),
		PhaseCodes: r.PhaseCodes, AttenuatorCodes: r.AttenuatorCodes,
		Ideal: describe("ideal", goal, r.Ideal), Rounded: describe("rounded", goal, r.Rounded),
	}
}

// describeMargin numbers a scan's beams from 1, the mask's own being the first.
func describeMargin(r *core.Result, m pattern.Margin) marginJSON {
	margin := marginJSON{
		Region: m.Region + 1, Name: r.Mask.Regions[m.Region].Name, Side: m.Side,
		LevelDB: number(m.LevelDB), Met: m.Met(), FrequencyHz: number(m.FrequencyHz),
	}
	if m.Side != pattern.Mean {
		margin.At = &direction{r.Mask.Domain, m.At}
		margin.AtAngles = anglesOf(r.Mask, m.At)
	}
	if m.Side != pattern.Objective {
		margin.MarginDB = new(number(m.MarginDB))
	}
	if len(r.Figures.Scan) > 0 {
		margin.Beam = m.Beam + 1
	}
	return margin
}

func describeOutcome(out outcome) *resultJSON {
	goal := out.design.Goal.Kind
	described := describe(out.design.Name, goal, out.result)
	described.Compared = each(out.rivals, func(rival report.Rival) *resultJSON { return describe(rival.Label, goal, rival.Result) })
	described.Tolerance = describeSpread(out.result, out.spread)
	return described
}
