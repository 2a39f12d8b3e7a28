package main

import (
	"cmp"
	"context"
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

	directions        []string
	tablePath, folder string
	json              bool
}

func beamsCommand() *cobra.Command {
	var f beamsFlags
	cmd := &cobra.Command{
		Use:   "beams DESIGN --at DIRECTIONS",
		Short: "Solve a design for a list of steering directions",
		Long: `Solve a design once for each steering direction, and write all the weights as one table.
The first beam moves, with the regions that are drawn round it; nulls and other regions stay.
The exit status is 3 if any beam misses its mask.`,
		Example: `  beamstudio beams lowest-sidelobes --at -45:45:15 --weights beams.csv
  beamstudio beams planar-flat-top --at 0,0 --at 0.1:0.3:0.1,0.2`,
		Args: needs("DESIGN"),
		RunE: working(f.run),
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringArrayVar(&f.directions, "at", nil, "the `DIRECTIONS`: angles between commas, or one pair U,V; any number may be a range FROM:TO:STEP; may be repeated")
	flags.BoolVar(&f.json, "json", false, "print every beam's result as one JSON object")
	flags.StringVar(&f.tablePath, "weights", "", "write the beam table to a `FILE`.csv, .tsv or .xlsx")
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
	if err := cmp.Or(optionsErr, err, checkTableName("weights", f.tablePath)); err != nil {
		return err
	}
	d, err := f.load(c, args[0])
	if err != nil {
		return err
	}
	domain := d.Mask.Domain
	directions, err := parseDirections(domain, f.directions)
	if err := cmp.Or(err, checkDestinations(append(filesOf(d), args...), append(paths, f.tablePath)...)); err != nil {
		return err
	}
	beams, ended := study.BeamTable(ctx, d, directions, c.counter("beams"))
	if len(beams) == 0 {
		return ended
	}
	if f.json {
		err = c.printJSON(beamsJSON{each(beams, func(b study.Beam) beamJSON {
			return beamJSON{direction{domain, b.At}, describeSolution(d, b.Solution)}
		})})
	} else {
		c.printSolutions(d, "Beam", each(beams, func(b study.Beam) labelled { return labelled{domain.Format(b.At), b.Solution} }))
	}
	return verdict(!slices.ContainsFunc(beams, func(b study.Beam) bool { return !b.Met() }), err, cutShort(ended, len(beams), "beams"),
		c.saveTable(f.tablePath, func() (*table.Table, error) { return report.BeamTable(d, beams, options) }),
		c.draw(pictures, d.Name, func(string) (plotting.Figure, error) { return report.BeamsFigure(domain, beams), nil }),
		c.saveDesigns(f.folder, "beam", each(beams, func(b study.Beam) study.Solution { return b.Solution })))
}

type beamsJSON struct {
	Beams []beamJSON `json:"beams"`
}

type beamJSON struct {
	At direction `json:"at"`
	solutionJSON
}

// parseDirections reads the values of --at. In u-v, two ranges make a grid, with u running fastest.
func parseDirections(domain mask.Domain, texts []string) (directions []mask.Point, err error) {
	tooMany := usagef("--at names more than %d directions; take a longer step", design.MaxSweepPoints)
	for _, text := range texts {
		var lists [][]float64
		for field := range strings.SplitSeq(text, ",") {
			values, ok := parseNumbers(field, ":")
			if ok && len(values) == 3 && values[2] != 0 {
				from, to, step := values[0], values[1], math.Copysign(values[2], values[1]-values[0])
				if (to-from)/step > design.MaxSweepPoints {
					return nil, tooMany
				}
				values = nil
				for k := 0.0; k <= (to-from)/step+1e-9; k++ {
					values = append(values, math.Round((from+k*step)*1e9)/1e9+0)
				}
			} else if len(values) != 1 {
				return nil, usagef("--at %s: cannot read %q; write a number, or a range FROM:TO:STEP", text, field)
			}
			lists = append(lists, values)
		}
		if domain.IsCut() {
			lists = [][]float64{slices.Concat(lists...), {0}}
		} else if len(lists) != 2 {
			return nil, usagef("--at %s: in u-v a direction is U,V; repeat --at for each", text)
		}
		if len(directions)+len(lists[0])*len(lists[1]) > design.MaxSweepPoints {
			return nil, tooMany
		}
		for _, v := range lists[1] {
			for _, u := range lists[0] {
				at := mask.Point{X: u, Y: v}
				if !domain.Contains(at) {
					return nil, usagef("--at %s: %s lies outside the domain %q; take it off the list", text, domain.Format(at), domain)
				}
				directions = append(directions, at)
			}
		}
	}
	return directions, nil
}
