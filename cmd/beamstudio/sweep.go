package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"beamstudio/assets"
	"beamstudio/core/design"
	"beamstudio/core/format/table"
	"beamstudio/core/study"
	"beamstudio/plotting"
	"beamstudio/plotting/report"
)

type sweepFlags struct {
	designFlags
	plotFlags plotFlags

	sweep                      study.Sweep
	moves                      []string
	example, tablePath, folder string
	list, json                 bool
}

func sweepCommand() *cobra.Command {
	var f sweepFlags
	cmd := &cobra.Command{
		Use:   "sweep DESIGN --vary KEY --from X --to X",
		Short: "Solve a design over a range of one of its numbers",
		Long: `Solve a design for a range of values x, on all cores, and give the trade-off curve.
Points that are infeasible, or are no lawful design, are marked. The exit status is 3 only if no point meets its mask.`,
		Example: `  beamstudio sweep interference-zones --list
  beamstudio sweep interference-zones --vary array.count --from 20 --to 40 --plot count.png
  beamstudio sweep interference-zones --vary 'mask.region[1].span[1]=90-x' --vary 'mask.region[1].span[2]=90+x' --from 3 --to 8
  beamstudio sweep --example error-against-power --table curve.csv`,
		Args: cobra.MaximumNArgs(1),
		RunE: working(f.run),
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringArrayVar(&f.moves, "vary", nil, "set a `KEY` to x, or to a line in x such as KEY=90-0.5x; repeat it to move several together")
	flags.Float64Var(&f.sweep.From, "from", 0, "the first `X`")
	flags.Float64Var(&f.sweep.To, "to", 0, "the last `X`")
	flags.IntVar(&f.sweep.Points, "points", 11, "the `NUMBER` of values")
	flags.BoolVar(&f.sweep.Log, "log", false, "space the values in a constant ratio")
	flags.StringVar(&f.sweep.Label, "label", "", "the `TEXT` that names x")
	flags.BoolVar(&f.list, "list", false, "list the design's keys and their values")
	flags.StringVar(&f.example, "example", "", "run the built-in curve of this `NAME`, from the list of examples")
	flags.BoolVar(&f.json, "json", false, "print every point's result as one JSON object")
	flags.StringVar(&f.tablePath, "table", "", "write the curve to a `FILE`.csv, .tsv or .xlsx")
	f.plotFlags.register(cmd, "curve")
	flags.StringVar(&f.folder, "designs", "", "write each point's design, with its weights, into a `FOLDER`")
	f.designFlags.register(cmd)
	cmd.MarkFlagsOneRequired("vary", "example", "list")
	cmd.MarkFlagsRequiredTogether("vary", "from", "to")
	for _, flag := range []string{"vary", "points", "log", "label", "list"} {
		cmd.MarkFlagsMutuallyExclusive("example", flag)
	}
	return cmd
}

// read returns the design, and completes the sweep.
func (f *sweepFlags) read(c *console, args []string) (*design.Design, error) {
	if (len(args) == 0) == (f.example == "") {
		return nil, usagef("sweep takes either a DESIGN or --example")
	}
	for _, text := range f.moves {
		move, err := study.ParseMove(text)
		if err != nil {
			return nil, usageError{err}
		}
		f.sweep.Moves = append(f.sweep.Moves, move)
	}
	if f.example == "" {
		return f.load(c, args[0])
	}
	curves := study.SweepExamples()
	at := slices.IndexFunc(curves, func(e study.SweepExample) bool { return e.ID == f.example })
	if at < 0 {
		return nil, usagef("there is no trade-off curve %q; `beamstudio examples` lists them", f.example)
	}
	example, err := assets.FindExample(curves[at].Design)
	if err != nil {
		return nil, err
	}
	d, err := parseExample(example)
	if err != nil {
		return nil, err
	}
	f.sweep, d.Name = curves[at].Sweep, curves[at].Title
	return f.change(d)
}

func (f *sweepFlags) run(ctx context.Context, c *console, args []string) error {
	pictures, paths, err := f.plotFlags.pictures()
	if err := cmp.Or(err, checkTableName("table", f.tablePath)); err != nil {
		return err
	}
	d, err := f.read(c, args)
	if err != nil {
		return err
	}
	if f.list {
		c.printTable(each(d.Numbers(), func(n design.Number) []string { return []string{n.Key, fmt.Sprint(n.Value)} }))
		return nil
	}
	if err := f.sweep.Validate(d); err != nil {
		return usageError{err}
	}
	if err := checkDestinations(append(filesOf(d), args...), append(paths, f.tablePath)...); err != nil {
		return err
	}
	points, ended := f.sweep.Run(ctx, d, c.counter("points"))
	if len(points) == 0 {
		return ended
	}
	solutions := each(points, func(p study.Point) study.Solution { return p.Solution })
	if f.json {
		err = c.printJSON(describeSweep(d, f.sweep, points))
	} else {
		cells := each(points, func(p study.Point) []string { return []string{fmt.Sprintf("%.6g", p.X), p.Status()} })
		c.printSolutions(d, slices.Insert(cells, 0, []string{f.sweep.Title(), "Status"}), solutions)
	}
	return verdict(slices.ContainsFunc(points, study.Point.Met), err, cutShort(ended, len(points), "points"),
		c.saveTable(f.tablePath, func() (*table.Table, error) { return report.SweepTable(d, f.sweep, points), nil }),
		c.draw(pictures, d.Name, func(string) (plotting.Figure, error) { return report.TradeOff(d, f.sweep, points), nil }),
		c.saveDesigns(f.folder, "point", solutions))
}

// cutShort returns the failure of a study that ended early, but whose finished parts are given; nil if it ran to its end.
func cutShort(ended error, kept int, parts string) error {
	if errors.Is(ended, context.Canceled) {
		return fmt.Errorf("stopped; the results and the files hold only the finished %s, %d in all", parts, kept)
	}
	return ended
}

// saveDesigns writes the variants that were solved into a folder, if one is named, numbered from 1.
func (c *console) saveDesigns(folder, stem string, solutions []study.Solution) error {
	if folder == "" {
		return nil
	}
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return fmt.Errorf("cannot make the folder for the designs: %w", err)
	}
	for i, s := range solutions {
		if s.Result == nil {
			continue
		}
		name := fmt.Sprintf("%s-%0*d.toml", stem, len(fmt.Sprint(len(solutions))), i+1)
		if err := saveDesign(filepath.Join(folder, name), s.Design, s.Result); err != nil {
			return err
		}
	}
	return c.wrote(filepath.Join(folder, stem+"-*.toml"), nil)
}

// solutionJSON is a result, or the reason that there is none.
type solutionJSON struct {
	*resultJSON
	Status string `json:"status"`
	Error  string `json:"error,omitempty"`
}

func describeSolution(d *design.Design, s study.Solution) solutionJSON {
	described := solutionJSON{resultJSON: describe(d.Name, d.Goal.Kind, s.Result), Status: s.Status()}
	if s.Err != nil {
		described.Error = s.Err.Error()
	}
	return described
}

type sweepJSON struct {
	X      string      `json:"x"`
	Y      string      `json:"y"`
	Points []pointJSON `json:"points"`
}

type pointJSON struct {
	X number `json:"x"`
	solutionJSON
}

func describeSweep(d *design.Design, s study.Sweep, points []study.Point) sweepJSON {
	return sweepJSON{s.Title(), report.GoalTitle(d), each(points, func(p study.Point) pointJSON {
		return pointJSON{number(p.X), describeSolution(d, p.Solution)}
	})}
}
