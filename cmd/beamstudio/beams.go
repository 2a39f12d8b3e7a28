package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"beamstudio/core/design"
	"beamstudio/core/format/table"
	"beamstudio/core/mask"
	"beamstudio/core/study"
	"beamstudio/plotting"
	"beamstudio/plotting/report"
)

type beamsFlags struct {
	designFlags
	weightFlags weightFlags
	plotFlags   plotFlags

	directions                     []string
	tablePath, summaryPath, folder string
	json                           bool
}

func beamsCommand() *cobra.Command {
	var f beamsFlags
	cmd := &cobra.Command{
		Use:   "beams DESIGN --at DIRECTIONS",
		Short: "Solve a design for a list of steering directions",
		Long: `Solve a design once for each steering direction, and write all the weights as one table.
The first beam moves, with the regions that are drawn round it; nulls and other regions stay.
Under the goal slope the first null moves. A [scan] is left out, since each beam has weights of its own.
The exit status is 3 if any beam misses its mask.`,
		Example: `  beamstudio beams lowest-sidelobes --at -45:45:15 --weights beams.csv
  beamstudio beams planar-flat-top --at 0,0 --at 0.1:0.3:0.1,0.2
  beamstudio beams panel.toml --at az=-40:40:20,el=-10:10:10 --summary figures.csv`,
		Args: needs("DESIGN"),
		RunE: working(f.run),
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringArrayVar(&f.directions, "at", nil, "the `DIRECTIONS`: angles between commas, or one pair az=A,el=E or theta=T,phi=P or U,V; "+
		"any number may be a range FROM:TO:STEP; may be repeated")
	flags.BoolVar(&f.json, "json", false, "print every beam's result as one JSON object")
	flags.StringVar(&f.tablePath, "weights", "", "write the beam table to a `FILE`.csv, .tsv or .xlsx")
	flags.StringVar(&f.summaryPath, "summary", "", "write each beam's gain, pointing error, widths and sidelobes to a `FILE`.csv, .tsv or .xlsx")
	f.weightFlags.register(cmd)
	f.plotFlags.register(cmd, "beams")
	flags.StringVar(&f.folder, "designs", "", "write each beam's design, with its weights, into a `FOLDER`")
	f.designFlags.register(cmd)
	cmd.MarkFlagsOneRequired("at")
	return cmd
}

func (f *beamsFlags) run(ctx context.Context, c *console, args []string) error {
	options, optionsErr := f.weightFlags.options()
	pictures, paths, err := f.plotFlags.pictures()
	if err := cmp.Or(optionsErr, err, checkTableName("weights", f.tablePath), checkTableName("summary", f.summaryPath)); err != nil {
		return err
	}
	d, err := f.load(c, args[0])
	if err != nil {
		return err
	}
	domain := d.Mask.Domain
	directions, err := parseDirections(domain, f.directions)
	if err := cmp.Or(err, checkDestinations(append(filesOf(d), args...), append(paths, f.tablePath, f.summaryPath)...)); err != nil {
		return err
	}
	if notation, _ := cutNotation(f.directions[0]); notation != "" {
		d.Mask.Notation = notation
	}
	for _, note := range study.BeamTableNotes(d) {
		c.note("note: %s", note)
	}
	beams, ended := study.BeamTable(ctx, d, directions, c.counter("beams"))
	if len(beams) == 0 {
		return ended
	}
	solutions := each(beams, func(b study.Beam) study.Solution { return b.Solution })
	if f.json {
		err = c.printJSON(beamsJSON{each(beams, func(b study.Beam) beamJSON {
			return beamJSON{direction{domain, b.At}, anglesOf(d.Mask, b.At), pointingError(b), describeSolution(d, b.Solution)}
		})})
	} else {
		c.printSolutions(d, report.BeamCells(d, beams), solutions)
	}
	options.MissesMask = slices.ContainsFunc(beams, func(b study.Beam) bool { return !b.Met() })
	return verdict(!options.MissesMask, err, cutShort(ended, len(beams), "beams"),
		c.saveTable(f.tablePath, func() (*table.Table, error) { return report.BeamTable(d, beams, options) }),
		c.saveTable(f.summaryPath, func() (*table.Table, error) { return report.BeamSummary(d, beams), nil }),
		c.draw(pictures, d.Name, func(string) (plotting.Figure, error) { return report.BeamsFigure(domain, beams), nil }),
		c.saveDesigns(f.folder, "beam", solutions))
}

func pointingError(b study.Beam) *number {
	if b.Result == nil {
		return nil
	}
	return new(number(b.PointingErrorDeg()))
}

type beamsJSON struct {
	Beams []beamJSON `json:"beams"`
}

type beamJSON struct {
	At               direction   `json:"at"`
	AtAngles         *anglesJSON `json:"at_angles,omitempty"`
	PointingErrorDeg *number     `json:"pointing_error_deg"`
	solutionJSON
}

var errTooManyDirections = fmt.Errorf("that is more than %d directions; take a longer step", design.MaxSweepPoints)

// parseDirections reads the values of --at.
func parseDirections(domain mask.Domain, texts []string) (directions []mask.Point, err error) {
	for _, text := range texts {
		grid, err := parseGrid(domain, text)
		if err == nil && len(directions)+len(grid) > design.MaxSweepPoints {
			err = errTooManyDirections
		}
		if err != nil {
			return nil, usagef("--at %s: %w", text, err)
		}
		directions = append(directions, grid...)
	}
	return directions, nil
}

// cutNotation takes the names off "az=A,el=E" or "theta=T,phi=P", in either order. Any other text has no notation.
func cutNotation(text string) (notation mask.Notation, bare string) {
	one, other, _ := strings.Cut(strings.ReplaceAll(text, " ", ""), ",")
	name, value, _ := strings.Cut(one, "=")
	otherName, otherValue, _ := strings.Cut(other, "=")
	for _, notation := range []mask.Notation{mask.AzEl, mask.ThetaPhi} {
		switch string(notation) {
		case name + "-" + otherName:
			return notation, value + "," + otherValue
		case otherName + "-" + name:
			return notation, otherValue + "," + value
		}
	}
	return "", text
}

// parseGrid reads the angles of a cut, or else one pair. Two ranges make a grid, with the first coordinate running fastest.
func parseGrid(domain mask.Domain, text string) (grid []mask.Point, err error) {
	notation, text := cutNotation(text)
	var lists [][]float64
	for field := range strings.SplitSeq(text, ",") {
		values, err := parseRange(field)
		if err != nil {
			return nil, err
		}
		lists = append(lists, values)
	}
	switch {
	case domain.IsCut() && notation != "":
		return nil, fmt.Errorf("the domain %q is one cut; give its angles alone", domain)
	case domain.IsCut():
		lists = [][]float64{slices.Concat(lists...), {0}}
	case len(lists) != 2:
		return nil, errors.New("a direction is az=A,el=E or theta=T,phi=P or, in u-v, U,V; repeat --at for each")
	}
	if len(lists[0])*len(lists[1]) > design.MaxSweepPoints {
		return nil, errTooManyDirections
	}
	for _, second := range lists[1] {
		for _, first := range lists[0] {
			at, err := pointIn(domain, mask.Angles{Notation: notation, First: first, Second: second})
			if err != nil {
				return nil, err
			}
			grid = append(grid, at)
		}
	}
	return grid, nil
}

// pointIn returns the point of a pair of angles or, where they have no notation, of the domain's own coordinates.
func pointIn(domain mask.Domain, pair mask.Angles) (mask.Point, error) {
	const outside = "%s lies outside the domain %q; take it off the list"
	at := mask.Point{X: pair.First, Y: pair.Second}
	switch {
	case pair.Notation != "" && !domain.Holds(pair.Vector()):
		return at, fmt.Errorf(outside, pair, domain)
	case pair.Notation != "":
		return domain.Bearing(pair).At, nil
	case domain.Contains(at):
		return at, nil
	case domain.IsCut():
		return at, fmt.Errorf(outside, domain.Format(at), domain)
	}
	return at, fmt.Errorf(outside+", or write degrees as az=A,el=E", domain.Format(at), domain)
}

// parseRange reads a number, or FROM:TO:STEP.
func parseRange(text string) ([]float64, error) {
	values, ok := parseNumbers(text, ":")
	if len(values) == 1 {
		return values, nil
	}
	if !ok || len(values) != 3 || values[2] == 0 {
		return nil, fmt.Errorf("cannot read %q; write a number, or a range FROM:TO:STEP", text)
	}
	from, step := values[0], math.Copysign(values[2], values[1]-values[0])
	steps := (values[1] - from) / step
	if steps > design.MaxSweepPoints {
		return nil, errTooManyDirections
	}
	values = nil
	for k := 0.0; k <= steps+1e-9; k++ {
		values = append(values, math.Round((from+k*step)*1e9)/1e9+0)
	}
	return values, nil
}
