package main

import (
	"context"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"beamstudio/core"
	"beamstudio/core/format/designfile"
)

func solveCommand() *cobra.Command {
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "solve DESIGN",
		Short: "Find the best weights for a design",
		Args:  needs("DESIGN"),
		RunE: working(func(ctx context.Context, c *console, args []string) error {
			d, _, err := designfile.Load(args[0])
			if err != nil {
				return err
			}
			start := time.Now()
			r, err := core.Synthesize(ctx, d, c.options())
			if err != nil {
				return err
			}
			r.Elapsed = time.Since(start)
			c.warn(r.Warnings)
			if asJSON {
				err = c.printJSON(describe(d.Name, d.Goal.Kind, r))
			} else {
				fmt.Fprintln(c.out, r.Status, r.Objective, r.Explanation)
			}
			if err == nil && !r.Status.Met() {
				return errMissed
			}
			return err
		}),
	}
	cmd.Flags().BoolVar(&asJSON, "json", false, "print the whole result as one JSON object")
	return cmd
}
