package main

import (
	"errors"
	"math"
	"slices"

	"github.com/spf13/cobra"

	"beamstudio/core/mask"
	"beamstudio/core/study"
	"beamstudio/plotting"
	"beamstudio/plotting/report"
)

// patternViews are the figures of one set of weights. The first is the default.
var patternViews = []string{"pattern", "cut", "polar", "u", "map", "3d", "weights", "layout", "phases", "grating", "steps"}

// viewFlags choose how a pattern is looked at.
type viewFlags struct {
	along, from string

	// What read makes of them.
	line *plotting.Line
	view plotting.View
}

func (f *viewFlags) register(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringVar(&f.along, "along", "", "in u-v, take cuts along the line `U1,V1,U2,V2` (default: along u, through the peak)")
	flags.StringVar(&f.from, "view", "", "see the 3d plot from `YAW,PITCH`, in degrees (default: -55,28)")
}

func (f *viewFlags) read() error {
	if f.along != "" {
		ends, ok := parseNumbers(f.along, ",")
		if !ok || len(ends) != 4 || slices.Equal(ends[:2], ends[2:]) {
			return usagef("--along %s: give two different points, as U1,V1,U2,V2", f.along)
		}
		f.line = &plotting.Line{From: mask.Point{X: ends[0], Y: ends[1]}, To: mask.Point{X: ends[2], Y: ends[3]}}
	}
	f.view = plotting.DefaultView()
	if f.from != "" {
		angles, ok := parseNumbers(f.from, ",")
		if !ok || len(angles) != 2 || math.Abs(angles[1]) > 90 {
			return usagef("--view %s: give a yaw, and a pitch from -90 to 90, such as 30,20", f.from)
		}
		f.view = plotting.View{Yaw: angles[0], Pitch: angles[1]}
	}
	return nil
}

func (o *outputs) figure(view string, out outcome) (plotting.Figure, error) {
	r := out.result
	shown, line := report.Pattern(r, append(report.HardwareRivals(r), out.rivals...)), report.LineAlongU(r.Figures.Peak)
	if out.spread != nil {
		shown.Band, line = report.Band(out.spread), report.LineAlongU(out.spread.At[0])
	}
	if o.line != nil {
		line = *o.line
	}
	switch view {
	case "pattern":
		if out.spread == nil {
			return plotting.Default(shown), nil
		}
		fallthrough // a band is drawn on a cut
	case "cut", "u":
		return plotting.Cut{Pattern: shown, AgainstU: view == "u", Along: line}, nil
	case "polar":
		return plotting.Polar{Pattern: shown, Along: line}, nil
	case "map":
		return plotting.Map{Pattern: shown, Line: o.line}, nil
	case "3d":
		solid := plotting.NewSolid(shown)
		solid.View = o.view
		return solid, nil
	case "weights":
		return plotting.Weights{Trace: shown.Trace, Compare: shown.Compare}, nil
	case "steps":
		if len(r.Steps) == 0 {
			return nil, errors.New("this result has no steps to draw; the goals beamwidth and elements have them")
		}
		return plotting.Steps{Steps: r.Steps, YTitle: report.GoalTitle(out.design)}, nil
	}
	layout, err := study.ReviewLayout(out.design, r.Weights, o.clearance)
	if err != nil {
		return nil, err
	}
	return layoutFigure(view, layout, r.Weights)
}
