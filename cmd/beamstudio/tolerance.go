package main

import (
	"cmp"
	"context"
	"errors"

	"github.com/spf13/cobra"

	"beamstudio/core"
	"beamstudio/core/format/table"
	"beamstudio/core/mask"
	"beamstudio/core/study"
	"beamstudio/plotting"
	"beamstudio/plotting/report"
)

func toleranceCommand() *cobra.Command {
	var (
		o        outputs
		reading  tableFlags
		trial    study.Tolerance
		bandPath string
	)
	cmd := &cobra.Command{
		Use:   "tolerance DESIGN [WEIGHTS]",
		Short: "Find the share of imperfect arrays that still meet the mask",
		Long: `Drive many imperfect copies of the array with the design's best weights, or with a weight table.
The errors are normal, and are given as standard deviations. Each array is measured for every beam of a scan, and over a band.
The exit status is that of the perfect array.`,
		Example: "  beamstudio tolerance design.toml --gain 0.2 --phase 2 --plot band.png",
		Args:    cobra.RangeArgs(1, 2),
		RunE: working(func(ctx context.Context, c *console, args []string) error {
			if err := checkTableName("band", bandPath); err != nil {
				return err
			}
			if err := trial.Validate(); err != nil {
				return usageError{err}
			}
			d, err := o.prepare(c, args, bandPath)
			if err != nil {
				return err
			}
			var r *core.Result
			if len(args) == 2 {
				r, err = reading.measure(ctx, c, d, args[1])
			} else {
				r, err = core.Synthesize(ctx, d, c.options())
			}
			if err != nil {
				return err
			}
			if o.line != nil && !d.Mask.Domain.IsCut() {
				trial.Along = pointsAlong(*o.line, d.Mask.Domain)
			}
			spread, err := trial.Run(ctx, r, c.counter("arrays"))
			if err != nil {
				return err
			}
			delivered := o.deliver(ctx, c, outcome{design: d, result: r, spread: spread})
			if errors.Is(delivered, context.Canceled) {
				return delivered
			}
			return cmp.Or(c.saveTable(bandPath, func() (*table.Table, error) { return report.BandTable(d.Mask.Domain, spread), nil }), delivered)
		}),
	}
	flags := cmd.Flags()
	flags.Float64Var(&trial.GainDB, "gain", 0, "each attenuator's gain error, in `DB`")
	flags.Float64Var(&trial.PhaseDeg, "phase", 0, "each phase shifter's error, in `DEGREES`")
	flags.Float64Var(&trial.Position, "position", 0, "the position error along each axis, in `WAVELENGTHS`")
	flags.Float64Var(&trial.Failure, "failure", 0, "the `CHANCE`, from 0 to 1, that an element is dead")
	flags.IntVar(&trial.Trials, "trials", 500, "the `NUMBER` of arrays")
	flags.Uint64Var(&trial.Seed, "seed", 0, "the `SEED` of the errors")
	flags.Float64Var(&trial.AllowanceDB, "allowance", 0, "pass an array that misses no limit by more than `DB`")
	flags.Float64Var(&trial.Percentile, "percentile", 95, "the `PERCENTILE` at the top of the band; 100 less it is the bottom")
	flags.StringVar(&bandPath, "band", "", "write the band to a `FILE`.csv, .tsv or .xlsx")
	reading.register(cmd)
	o.register(cmd)
	return cmd
}

// pointsAlong returns the points of a u-v domain on a line.
func pointsAlong(line plotting.Line, domain mask.Domain) (points []mask.Point) {
	for i := -750; i <= 750; i++ {
		if p := line.At(float64(i) / 500); domain.Contains(p) {
			points = append(points, p)
		}
	}
	return points
}

type percentilesJSON struct {
	Low    number `json:"low"`
	Median number `json:"median"`
	High   number `json:"high"`
}

type spreadJSON struct {
	Trials        int                `json:"trials"`
	Passed        int                `json:"passed"`
	Yield         number             `json:"yield"`
	Percentile    number             `json:"percentile"`
	MarginDB      *percentilesJSON   `json:"margin_db"`
	ObjectiveDB   *percentilesJSON   `json:"objective_db"`
	BeamDB        *percentilesJSON   `json:"beam_db"`
	NullsDB       []*percentilesJSON `json:"nulls_db"`
	Worst         *marginJSON        `json:"worst"`
	FrequenciesHz []number           `json:"frequencies_hz,omitempty"`
}

func describeSpread(r *core.Result, s *study.Spread) *spreadJSON {
	if s == nil {
		return nil
	}
	convert := func(p *study.Percentiles) *percentilesJSON {
		if p == nil {
			return nil
		}
		return &percentilesJSON{number(p.Low), number(p.Median), number(p.High)}
	}
	described := &spreadJSON{
		Trials: s.Trials, Passed: s.Passed, Yield: number(s.Yield()), Percentile: number(s.Percentile),
		MarginDB: convert(s.MarginDB), ObjectiveDB: convert(s.ObjectiveDB), BeamDB: convert(s.BeamDB),
		NullsDB:       each(s.NullsDB, func(p study.Percentiles) *percentilesJSON { return convert(&p) }),
		FrequenciesHz: numbers(s.FrequenciesHz),
	}
	if s.Worst != nil {
		described.Worst = new(describeMargin(r, *s.Worst))
	}
	return described
}
