package main

import (
	"context"

	"github.com/spf13/cobra"

	"beamstudio/core"
)

func solveCommand() *cobra.Command {
	var o outputs
	cmd := &cobra.Command{
		Use:   "solve DESIGN",
		Short: "Find the best weights for a design",
		Long: `Find the best weights for a design, and measure them against its mask.
DESIGN is a file, or the name of an example. Ctrl-C stops a search, and keeps its best weights so far.`,
		Example: `  beamstudio solve interference-zones --weights weights.csv --plot pattern.png
  beamstudio solve design.toml --compare chebyshev:-30 --plot polar=polar.svg --report review.pdf`,
		Args: needs("DESIGN"),
		RunE: working(func(ctx context.Context, c *console, args []string) error {
			d, err := o.prepare(c, args)
			if err != nil {
				return err
			}
			r, err := core.Synthesize(ctx, d, c.options())
			if err != nil {
				return err
			}
			return o.deliver(ctx, c, outcome{design: d, result: r})
		}),
	}
	o.register(cmd)
	return cmd
}
