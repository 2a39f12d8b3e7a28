package main

import (
	"cmp"
	"context"
	"errors"

	"github.com/spf13/cobra"

	"beamstudio/core"
	"beamstudio/core/design"
)

type solveFlags struct {
	outputs
	cures     []int
	adoptPath string
}

func solveCommand() *cobra.Command {
	var f solveFlags
	cmd := &cobra.Command{
		Use:   "solve DESIGN",
		Short: "Find the best weights for a design",
		Long: `Find the best weights for a design, and measure them against its mask.
DESIGN is a file, or the name of an example. Ctrl-C stops a search, and keeps its best weights so far.`,
		Example: `  beamstudio solve interference-zones --weights weights.csv --plot pattern.png
  beamstudio solve design.toml --compare chebyshev:-30 --plot polar=polar.svg --report review.pdf`,
		Args:   needs("DESIGN"),
		PreRun: func(*cobra.Command, []string) { askForHugePages() },
		RunE:   working(f.run),
	}
	f.register(cmd)
	flags := cmd.Flags()
	flags.IntSliceVar(&f.cures, "cure", nil, "apply the cure of this `NUMBER` that the result offers, and solve again; may be repeated")
	flags.StringVar(&f.adoptPath, "adopt", "", "write the design, with the layout that was found as its fixed array, to a `FILE`.toml")
	return cmd
}

func (f *solveFlags) run(ctx context.Context, c *console, args []string) error {
	if err := checkExtension("adopt", f.adoptPath, ".toml"); err != nil {
		return err
	}
	d, err := f.prepare(c, args, f.adoptPath)
	if err != nil {
		return err
	}
	if f.adoptPath != "" && !d.DesignsLayout() && d.Goal.Kind != design.Elements {
		return usagef("--adopt %s: this design does not search for a layout; use --save", f.adoptPath)
	}
	r, err := f.solve(ctx, c, d)
	if err != nil {
		return err
	}
	delivered := f.deliver(ctx, c, outcome{design: d, result: r})
	if errors.Is(delivered, context.Canceled) {
		return delivered
	}
	for i, cure := range r.Cures {
		c.note("cure: %s; add --cure %d", cure.Label, i+1)
	}
	return cmp.Or(f.adopt(context.WithoutCancel(ctx), c, d, r), delivered)
}

// solve applies each cure to the design in turn, as the result before it numbers them.
func (f *solveFlags) solve(ctx context.Context, c *console, d *design.Design) (*core.Result, error) {
	r, err := core.Synthesize(ctx, d, c.options())
	for _, number := range f.cures {
		if err != nil || r.Stopped {
			break
		}
		if number < 1 || number > len(r.Cures) {
			c.warnf("--cure %d changes nothing: the result has no cure of that number", number)
			break
		}
		cure := r.Cures[number-1]
		cure.Apply(d)
		c.note("note: solving again after the cure %q", cure.Label)
		r, err = core.Synthesize(ctx, d, c.options())
	}
	return r, err
}

// adopt writes the design that has a result's layout, if that is asked for.
func (f *solveFlags) adopt(ctx context.Context, c *console, d *design.Design, r *core.Result) error {
	if f.adoptPath == "" {
		return nil
	}
	adopted := d.Adopted(r.Positions, r.Weights)
	measured, err := core.Check(ctx, adopted, r.Weights)
	if err == nil {
		err = saveDesign(f.adoptPath, adopted, measured)
	}
	return c.wrote(f.adoptPath, err)
}
