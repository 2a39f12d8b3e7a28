package main

import (
	"errors"
	"math"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"beamstudio/core"
	"beamstudio/core/design"
	"beamstudio/core/mask"
	"beamstudio/core/study"
	"beamstudio/plotting"
	"beamstudio/plotting/report"
)

// patternViews are the figures of one set of weights. The first is the default.
var patternViews = []string{
	"pattern", "cut", "cuts", "polar", "u", "map", "cross", "axial-ratio", "3d",
	"weights", "layout", "plan", "phases", "grating", "steps",
}

// viewFlags choose how a pattern is looked at.
type viewFlags struct {
	along, cut, from string
	beam             int
	frequencyHz      float64

	// What read makes of them.
	line  *plotting.Line
	slice plotting.Slice
	view  plotting.View
}

func (f *viewFlags) register(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringVar(&f.along, "along", "", "in u-v, take cuts along the line `U1,V1,U2,V2` (default: through the beam)")
	flags.StringVar(&f.cut, "cut", "",
		"take cuts through the beam in az, in el, or at an `ANGLE` from az toward el; or as phi=ANGLE, through z")
	flags.StringVar(&f.from, "view", "", "see the 3d plot from `YAW,PITCH`, in degrees (default: -55,28)")
	flags.IntVar(&f.beam, "plot-beam", 1, "plot this `NUMBER` of the scan's beams; the mask's own is 1")
	flags.Float64Var(&f.frequencyHz, "plot-frequency", 0, "plot the pattern at this frequency of the band, in `HZ`")
}

func parseCut(text string) (slice plotting.Slice, ok bool) {
	named := map[string]plotting.SliceKind{"": "", "az": plotting.AzimuthSlice, "el": plotting.ElevationSlice}
	if kind, isNamed := named[text]; isNamed {
		return plotting.Slice{Kind: kind}, true
	}
	text, isPlane := strings.CutPrefix(text, "phi=")
	angle, ok := parseNumbers(text, ",")
	if !ok || len(angle) != 1 {
		return slice, false
	}
	if isPlane {
		return plotting.Slice{Kind: plotting.ThetaSlice, AngleDeg: angle[0]}, true
	}
	return plotting.Slice{Kind: plotting.TurnedSlice, AngleDeg: angle[0]}, true
}

// suit returns why the flags have no meaning for a design, or nil.
func (f *viewFlags) suit(d *design.Design, pictures []picture) error {
	needsPolarisation := slices.ContainsFunc(pictures, func(p picture) bool { return p.view == "cross" || p.view == "axial-ratio" })
	switch {
	case f.cut != "" && d.Mask.Domain.IsCut():
		return usagef("--cut %s: this design's domain is one cut already; leave the flag out", f.cut)
	case f.line != nil && d.Mask.Domain == mask.Sphere:
		return usagef("--along %s: the sphere has no lines of u-v; use --cut", f.along)
	case f.beam < 1 || f.beam > len(d.Scan)+1:
		return usagef("--plot-beam %d: the design's beams are numbered from 1 to %d; scan.at adds more", f.beam, len(d.Scan)+1)
	case f.frequencyHz != 0 && d.Band == design.Band{}:
		return usagef("--plot-frequency %g: the design has no band; give it one with band.from_hz and band.to_hz", f.frequencyHz)
	case f.frequencyHz != 0 && !d.Band.Holds(f.frequencyHz):
		return usagef("--plot-frequency %g: choose one in the band, from %g to %g", f.frequencyHz, d.Band.FromHz, d.Band.ToHz)
	case needsPolarisation && d.Mask.Polarisation == "":
		return usagef("the plots cross and axial-ratio need a co-polar field; name it with mask.polarisation")
	}
	return nil
}

func (f *viewFlags) read() error {
	if f.along != "" {
		ends, ok := parseNumbers(f.along, ",")
		if !ok || len(ends) != 4 || slices.Equal(ends[:2], ends[2:]) {
			return usagef("--along %s: give two different points, as U1,V1,U2,V2", f.along)
		}
		f.line = &plotting.Line{From: mask.Point{X: ends[0], Y: ends[1]}, To: mask.Point{X: ends[2], Y: ends[3]}}
	}
	slice, ok := parseCut(f.cut)
	if !ok || f.cut != "" && f.along != "" {
		return usagef("--cut %s: give az, el, an angle such as 45, or a plane such as phi=45, and no --along", f.cut)
	}
	f.slice = slice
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

// cutOf returns the cut that the flags ask for or else, where there is one, that of a tolerance analysis.
func (f *viewFlags) cutOf(shown plotting.Pattern, spread *study.Spread) plotting.Cut {
	cut := plotting.PrincipalCuts(shown)[0]
	if spread != nil {
		cut = report.SpreadCut(shown, spread)
	}
	switch {
	case f.line != nil:
		cut.Along, cut.Slice = *f.line, plotting.Slice{}
	case f.slice.Kind != "":
		cut.Slice = f.slice
		cut.Slice.Through = shown.Centre()
		cut.Band = nil
	}
	return cut
}

func (o *outputs) figure(view string, out outcome) (plotting.Figure, error) {
	r := out.result
	shown := report.Pattern(r, append(report.HardwareRivals(r), out.rivals...))
	shown.Condition = core.Condition{Beam: o.beam - 1, FrequencyHz: o.frequencyHz, Cross: view == "cross"}
	cut := o.cutOf(shown, out.spread)
	switch view {
	case "pattern":
		if out.spread == nil {
			return plotting.Default(shown), nil
		}
		return cut, nil
	case "cut", "u":
		cut.AgainstU = view == "u"
		return cut, nil
	case "cuts":
		return plotting.Cuts{Pattern: shown}, nil
	case "polar":
		return plotting.Polar{Pattern: cut.Pattern, Along: cut.Along, Slice: cut.Slice}, nil
	case "map", "cross":
		figure := plotting.Map{Pattern: shown, Line: o.line}
		if o.slice.Kind != "" {
			figure.Slice = cut.Slice
		}
		return figure, nil
	case "axial-ratio":
		return plotting.AxialRatio{Cut: cut}, nil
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
	layout, err := study.ReviewLayout(out.design.Placed(r.Positions), r.Weights, o.clearance)
	if err != nil {
		return nil, err
	}
	figure, err := layoutFigure(view, layout, r.Weights)
	if elements, ok := figure.(plotting.Layout); ok {
		elements.Plan = view == "plan"
		return elements.Marked(out.design), nil
	}
	return figure, err
}
