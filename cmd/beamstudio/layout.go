package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"
	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core"
	"beamstudio/core/design"
	"beamstudio/core/format/elementtable"
	"beamstudio/core/mask"
	"beamstudio/core/study"
	"beamstudio/plotting"
	"beamstudio/plotting/report"
)

const clearanceHelp = "mark the pairs of elements closer than a `DISTANCE`, in the array's unit (default: half a wavelength)"

// listedPairs is how many close pairs the summary names.
const listedPairs = 10

type layoutFlags struct {
	plotFlags plotFlags

	unit, columns, weightsPath string
	frequencyHz, clearance     float64
	solve, json                bool
}

func layoutCommand() *cobra.Command {
	var f layoutFlags
	cmd := &cobra.Command{
		Use:   "layout FILE",
		Short: "Review the geometry of a design or a layout table",
		Long:  "Review an array's dimensions, spacings and grating lobes. FILE is a design, the name of an example, or a layout table.",
		Example: `  beamstudio layout planar-flat-top --plot layout.png --plot grating=lobes.png
  beamstudio layout positions.csv --unit mm --frequency 28e9 --clearance 4`,
		Args: needs("FILE"),
		RunE: working(f.run),
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.BoolVar(&f.json, "json", false, "print the positions and the figures as one JSON object")
	flags.Float64Var(&f.clearance, "clearance", 0, clearanceHelp)
	flags.BoolVar(&f.solve, "solve", false, "solve the design, and review only the elements that it drives")
	flags.StringVar(&f.weightsPath, "driven-by", "", "review only the elements that a weight table in a `FILE` drives")
	flags.StringVar(&f.unit, "unit", "", "the `UNIT` of a table that does not say: wavelength, m, cm, mm or in")
	flags.Float64Var(&f.frequencyHz, "frequency", 0, "the frequency, in `HZ`, for positions that are lengths")
	flags.StringVar(&f.columns, "columns", "", columnsHelp)
	f.plotFlags.register(cmd, "layout", "phases", "grating")
	cmd.MarkFlagsMutuallyExclusive("solve", "driven-by")
	return cmd
}

func (f *layoutFlags) run(ctx context.Context, c *console, args []string) error {
	pictures, paths, err := f.plotFlags.pictures()
	if err := cmp.Or(err, checkSize("frequency", f.frequencyHz), checkSize("clearance", f.clearance), checkDestinations(args, paths...)); err != nil {
		return err
	}
	d, err := f.read(c, args[0])
	if err != nil {
		return err
	}
	d.FrequencyHz = cmp.Or(f.frequencyHz, d.FrequencyHz)
	var weights []complex128
	met := true
	if f.solve {
		r, err := core.Synthesize(ctx, d, c.options())
		if err != nil {
			return err
		}
		d = d.Placed(r.Positions)
		weights, met = r.Weights, r.Status.Met()
		if !met {
			c.warnf("the design's mask is not met")
		}
	} else if f.weightsPath != "" {
		weights, err = readWeights(c, d, f.weightsPath, "")
		if err != nil {
			return err
		}
	}
	layout, err := study.ReviewLayout(d, weights, f.clearance)
	if err != nil {
		return err
	}
	c.warn(report.LayoutWarnings(layout, d.Mask))
	if f.json {
		err = c.printJSON(describeLayout(layout, c.warnings))
	} else {
		c.printLayout(d.Name, layout)
	}
	return verdict(met, err, c.draw(pictures, d.Name, func(view string) (plotting.Figure, error) {
		figure, err := layoutFigure(view, layout, weights)
		if plain, ok := figure.(plotting.Layout); ok && d.Validate() == nil {
			return plain.Marked(d), err
		}
		return figure, err
	}))
}

// read returns a design, or for a layout table a design that has only its array.
func (f *layoutFlags) read(c *console, path string) (*design.Design, error) {
	if _, isExample := findExample(path); isExample || strings.EqualFold(filepath.Ext(path), ".toml") {
		if f.unit+f.columns != "" {
			return nil, usagef("--unit and --columns are for a layout table; a design states its own")
		}
		d, err := readDesign(c, path)
		var fault *design.Error
		if d != nil && !f.solve && errors.As(err, &fault) && !strings.HasPrefix(fault.Key, "array") {
			c.warnf("%v", err) // the array can be reviewed before the mask is right
			return d, nil
		}
		return d, err
	}
	unit := design.Unit(strings.ToLower(f.unit))
	switch {
	case f.solve:
		return nil, usagef("--solve needs a design, and %s is a layout table", path)
	case unit != "" && unit != design.Wavelength && unit.Metres() == 0:
		return nil, usagef("--unit %s: choose wavelength, m, cm, mm or in", f.unit)
	}
	t, err := elementtable.ReadLayout(path)
	if err != nil {
		return nil, err
	}
	if f.columns != "" {
		if err := t.SetColumns(f.columns); err != nil {
			return nil, usageError{err}
		}
	}
	if unit != "" && t.Unit != "" && unit != t.Unit {
		return nil, usagef("--unit %s: %s says that it is in %s; leave the flag out", unit, path, t.Unit)
	}
	t.Unit = cmp.Or(t.Unit, unit)
	l, err := t.Layout()
	if err != nil {
		return nil, err
	}
	c.warn(t.Assumptions)
	if t.Unit == "" {
		c.warnf("%s states no unit, so it is read as wavelengths; --unit gives another", path)
	}
	if len(l.Off) > 0 {
		c.warnf("%s switches %d of its elements off, but all are reviewed", path, len(l.Off))
	}
	array := design.Array{Kind: design.Positions, Positions: l.Positions, Unit: t.Unit, Rotations: l.Rotations, Names: l.Names}
	return &design.Design{Name: filepath.Base(path), FrequencyHz: t.FrequencyHz, Array: array}, nil
}

func layoutFigure(view string, l *study.Layout, weights []complex128) (plotting.Figure, error) {
	if view != "grating" {
		figure := report.LayoutFigure(l, weights)
		figure.ByPhase = view == "phases"
		return figure, nil
	}
	if l.Grating == nil {
		return nil, errors.New("there is no grating-lobe diagram: it needs a flat layout, and a frequency for positions that are lengths")
	}
	return report.GratingFigure(l.Grating), nil
}

func (c *console) printLayout(name string, l *study.Layout) {
	c.printText(name)
	c.printRows(report.LayoutRows(l))
	if l.CloseCount == 0 {
		return
	}
	cells := [][]string{{"Closest pairs", "Distance"}}
	for _, p := range l.ClosePairs[:min(len(l.ClosePairs), listedPairs)] {
		cells = append(cells, []string{fmt.Sprintf("%d and %d", p.A, p.B), fmt.Sprintf("%.5g", p.Distance)})
	}
	c.printTable(cells)
}

type layoutJSON struct {
	Count           int          `json:"count"`
	Unit            design.Unit  `json:"unit"`
	Wavelength      number       `json:"wavelength,omitempty"`
	Size            [3]number    `json:"size"`
	Aperture        number       `json:"aperture"`
	Area            number       `json:"area"`
	LeastSpacing    number       `json:"least_spacing"`
	GreatestSpacing number       `json:"greatest_spacing"`
	Clearance       number       `json:"clearance"`
	CloseCount      int          `json:"close_count"`
	ClosePairs      []pairJSON   `json:"close_pairs"`
	FillFactor      number       `json:"fill_factor,omitempty"`
	Grating         *gratingJSON `json:"grating"`
	Driven          []int        `json:"driven"`
	Positions       [][3]number  `json:"positions"`
	Warnings        []string     `json:"warnings"`
}

type pairJSON struct {
	Elements [2]int `json:"elements"`
	Distance number `json:"distance"`
}

type gratingJSON struct {
	Lobes       []direction `json:"lobes"`
	Ridges      bool        `json:"ridges"`
	AtBroadside bool        `json:"at_broadside"`
	ClearDeg    number      `json:"clear_scan_deg"`
	ClearXDeg   number      `json:"clear_scan_x_deg"`
	ClearYDeg   number      `json:"clear_scan_y_deg"`
}

func describeLayout(l *study.Layout, warnings []string) layoutJSON {
	triple := func(p r3.Vec) [3]number { return [3]number{number(p.X), number(p.Y), number(p.Z)} }
	described := layoutJSON{
		Count: len(l.Positions), Unit: l.Unit, Wavelength: number(l.Wavelength), Size: triple(l.Size), Aperture: number(l.Aperture),
		Area: number(l.Area), LeastSpacing: number(l.Nearest.Distance), GreatestSpacing: number(l.Loneliest.Distance),
		Clearance: number(l.Clearance), CloseCount: l.CloseCount, FillFactor: number(l.FillFactor),
		ClosePairs: each(l.ClosePairs, func(p study.Pair) pairJSON { return pairJSON{[2]int{p.A, p.B}, number(p.Distance)} }),
		Driven:     l.Driven, Positions: each(l.Positions, triple), Warnings: append([]string{}, warnings...),
	}
	if g := l.Grating; g != nil {
		lobes := each(g.Lobes, func(at mask.Point) direction { return direction{mask.UV, at} })
		described.Grating = &gratingJSON{lobes, g.Ridges, g.AtBroadside, number(g.ClearDeg), number(g.ClearXDeg), number(g.ClearYDeg)}
	}
	return described
}
