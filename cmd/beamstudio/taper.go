package main

import (
	"context"
	"math"
	"strings"

	"github.com/spf13/cobra"

	"beamstudio/core/study"
)

// parseTaper reads uniform, chebyshev:DB, taylor:DB[:NBAR] or bayliss:DB[:NBAR]. Text that names no taper is no error.
func parseTaper(text string) (taper study.Taper, isTaper bool, err error) {
	kind, rest, detailed := strings.Cut(strings.ToLower(text), ":")
	taper.Kind = study.TaperKind(kind)
	most, isTaper := map[study.TaperKind]int{study.Uniform: 0, study.Chebyshev: 1, study.Taylor: 2, study.Bayliss: 2}[taper.Kind]
	if !isTaper || most == 0 && !detailed {
		return taper, isTaper, nil
	}
	values, ok := parseNumbers(rest, ":")
	if !ok || len(values) > most || len(values) == 2 && values[1] != math.Trunc(values[1]) {
		return taper, true, usagef("cannot read the taper %q; write uniform, chebyshev:-30, taylor:-30, taylor:-30:5 or bayliss:-30", text)
	}
	// Handbooks give the level with either sign.
	taper.SidelobeDB = 0 - math.Abs(values[0])
	if len(values) == 2 {
		taper.NBar = int(values[1])
	}
	if err := taper.Validate(); err != nil {
		return taper, true, usageError{err}
	}
	return taper, true, nil
}

func taperCommand() *cobra.Command {
	var o outputs
	cmd := &cobra.Command{
		Use:   "taper DESIGN TAPER",
		Short: "Measure a classical taper against a design's mask",
		Long: `Put a classical taper on a design's array, steer it to the beam and measure it against the mask.
TAPER is uniform, chebyshev:DB, taylor:DB[:NBAR] or bayliss:DB[:NBAR], where DB is the sidelobe level.
Bayliss's is a difference pattern, aimed at the first null. A taper goes through the design's feed.`,
		Example: "  beamstudio taper design.toml taylor:-30:5 --weights taylor.csv",
		Args:    needs("DESIGN", "TAPER"),
		RunE: working(func(ctx context.Context, c *console, args []string) error {
			taper, isTaper, err := parseTaper(args[1])
			if err != nil {
				return err
			} else if !isTaper {
				return usagef("there is no taper %q; choose uniform, chebyshev:DB, taylor:DB or bayliss:DB", args[1])
			}
			d, err := o.prepare(c, args[:1])
			if err != nil {
				return err
			}
			r, err := taper.Measure(ctx, d)
			if err != nil {
				return err
			}
			return o.deliver(ctx, c, outcome{design: d, result: r})
		}),
	}
	o.register(cmd)
	return cmd
}
