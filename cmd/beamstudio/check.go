package main

import (
	"context"

	"github.com/spf13/cobra"

	"beamstudio/core"
	"beamstudio/core/design"
)

// tableFlags say how a weight table is read and measured.
type tableFlags struct {
	columns string
	asIs    bool
}

func (f *tableFlags) register(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.columns, "columns", "", columnsHelp)
	cmd.Flags().BoolVar(&f.asIs, "as-is", false, "do not scale the weights to fit the mask")
}

func (f *tableFlags) measure(ctx context.Context, c *console, d *design.Design, path string) (*core.Result, error) {
	if !d.Placement.Move {
		weights, err := readWeights(c, d, path, f.columns)
		if err != nil {
			return nil, err
		}
		return f.check(ctx, c, d, weights)
	}
	weights, positions, err := readMoved(c, d, path, f.columns)
	if err != nil {
		return nil, err
	}
	r, err := f.check(ctx, c, d.Placed(positions), weights)
	if err == nil {
		r.Positions = positions
	}
	return r, err
}

func (f *tableFlags) check(ctx context.Context, c *console, d *design.Design, weights []complex128) (*core.Result, error) {
	if f.asIs {
		return core.Check(ctx, d, weights)
	}
	return checkFitted(ctx, c, d, weights)
}

func checkCommand() *cobra.Command {
	var o outputs
	var reading tableFlags
	cmd := &cobra.Command{
		Use:   "check DESIGN WEIGHTS",
		Short: "Measure anyone's weight table against a design's mask",
		Long: `Measure a weight table against a design's mask, with the exit statuses of solve.
A table is usually normalised, so its weights are all multiplied by the one factor that fits them to the mask.`,
		Example: "  beamstudio check design.toml weights.xlsx --plot pattern.png",
		Args:    needs("DESIGN", "WEIGHTS"),
		RunE: working(func(ctx context.Context, c *console, args []string) error {
			d, err := o.prepare(c, args)
			if err != nil {
				return err
			}
			r, err := reading.measure(ctx, c, d, args[1])
			if err != nil {
				return err
			}
			return o.deliver(ctx, c, outcome{design: d, result: r})
		}),
	}
	reading.register(cmd)
	o.register(cmd)
	return cmd
}
