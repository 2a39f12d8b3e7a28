package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"beamstudio/assets"
	"beamstudio/core"
	"beamstudio/core/design"
	"beamstudio/core/format/atomicfile"
	"beamstudio/core/format/designfile"
	"beamstudio/core/format/patternfile"
	"beamstudio/core/format/table"
	"beamstudio/core/format/weightfile"
	"beamstudio/core/study"
	"beamstudio/plotting"
	"beamstudio/plotting/report"
)

// outputs are what every command that ends in one set of weights can do with them.
type outputs struct {
	designFlags
	weightFlags weightFlags
	plotFlags   plotFlags
	viewFlags

	json                                bool
	weightPaths, rivals                 []string
	format                              string
	patternPath, reportPath, designPath string
	controlsPath                        string
	patternStep, clearance              float64

	// What prepare makes of the flags.
	designName    string
	weightOptions weightfile.Options
	pictures      []picture
}

// outcome is a command's weights, with whatever is shown beside them.
type outcome struct {
	design *design.Design
	result *core.Result
	rivals []report.Rival
	spread *study.Spread
}

func formatNames() []string {
	return each(weightfile.Formats(), func(f weightfile.Format) string { return string(f) })
}

func (o *outputs) register(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.BoolVar(&o.json, "json", false, "print the whole result as one JSON object")
	flags.StringArrayVar(&o.weightPaths, "weights", nil, "write the weights to a `FILE`, in the format of its extension; may be repeated")
	flags.StringVar(&o.format, "format", "", "the weights' `FORMAT`: "+strings.Join(formatNames(), ", "))
	o.weightFlags.register(cmd)
	flags.StringVar(&o.controlsPath, "controls", "", "write the feed's settings for every beam of the scan to a `FILE`.csv, .tsv or .xlsx")
	o.plotFlags.register(cmd, patternViews...)
	o.viewFlags.register(cmd)
	flags.StringArrayVar(&o.rivals, "compare", nil, "set a `RIVAL` beside the result: uniform, chebyshev:DB, taylor:DB[:NBAR], bayliss:DB or a weight table; may be repeated")
	flags.StringVar(&o.patternPath, "pattern", "", "write the sampled pattern to a `FILE`.csv, .tsv or .xlsx, or its two cuts to a FILE.msi")
	flags.Float64Var(&o.patternStep, "pattern-step", 0, "the `STEP` of that table, in degrees or in u and v (default: fine enough for the lobes)")
	flags.StringVar(&o.reportPath, "report", "", "write a design review to a `FILE`.pdf")
	flags.Float64Var(&o.clearance, "clearance", 0, clearanceHelp)
	flags.StringVar(&o.designPath, "save", "", "write the design with its weights to a `FILE`.toml, which the window opens at once")
	o.designFlags.register(cmd)
}

// prepare checks the flags, and loads the design that is the first of the inputs.
func (o *outputs) prepare(c *console, inputs []string, otherOutputs ...string) (d *design.Design, err error) {
	o.weightOptions, err = o.weightFlags.options()
	if err != nil {
		return nil, err
	}
	o.weightOptions.Format = weightfile.Format(o.format)
	if o.format != "" && !slices.Contains(formatNames(), o.format) {
		return nil, usagef("--format %s: choose one of %s", o.format, strings.Join(formatNames(), ", "))
	}
	var paths []string
	o.pictures, paths, err = o.plotFlags.pictures()
	if err != nil {
		return nil, err
	}
	if err := o.viewFlags.read(); err != nil {
		return nil, err
	}
	for _, rival := range o.rivals {
		if _, isTaper, err := parseTaper(rival); err != nil {
			return nil, err
		} else if _, err := os.Stat(rival); err != nil && !isTaper {
			return nil, usagef("--compare %s: that is neither a taper (uniform, chebyshev:DB, taylor:DB, bayliss:DB) nor a file", rival)
		}
	}
	err = cmp.Or(checkSize("pattern-step", o.patternStep), checkSize("clearance", o.clearance),
		checkTableName("pattern", o.patternPath, patternfile.MSIExtension), checkTableName("controls", o.controlsPath),
		checkExtension("report", o.reportPath, ".pdf"), checkExtension("save", o.designPath, ".toml"))
	if err != nil {
		return nil, err
	}
	o.designName = inputs[0]
	d, err = o.load(c, o.designName)
	if err != nil {
		return nil, err
	}
	if err := o.suit(d, o.pictures); err != nil {
		return nil, err
	}
	for _, path := range o.weightPaths {
		if err := weightfile.Check(path, d, o.weightOptions); err != nil {
			return nil, usageError{err}
		}
	}
	if strings.EqualFold(filepath.Ext(o.patternPath), patternfile.MSIExtension) {
		if err := patternfile.CheckMSI(d); err != nil {
			return nil, usagef("--pattern %s: %w", o.patternPath, err)
		}
	}
	paths = slices.Concat(paths, o.weightPaths, otherOutputs, []string{o.patternPath, o.controlsPath, o.reportPath})
	return d, cmp.Or(checkDestinations(slices.Concat(inputs, o.rivals, filesOf(d)), paths...), checkDestinations(filesOf(d), o.designPath))
}

// filesOf returns the files that a design names.
func filesOf(d *design.Design) []string {
	return append([]string{d.Array.File, d.Coupling.File}, d.Element.Files...)
}

// deliver prints an outcome and writes its files. A file that fails does not keep the others from being written.
func (o *outputs) deliver(ctx context.Context, c *console, out outcome) (err error) {
	d, r := out.design, out.result
	if r.Stopped {
		ctx = context.WithoutCancel(ctx) // the stop was for the search, whose best is now to be kept
	}
	var rivalErr error
	out.rivals, rivalErr = o.measureRivals(ctx, c, d, r)
	if errors.Is(rivalErr, context.Canceled) {
		return rivalErr
	}
	c.warn(r.Warnings)
	if o.json {
		told, result := out, *r
		result.Warnings = c.warnings // with those about the files that were read
		told.result = &result
		err = c.printJSON(describeOutcome(told))
	} else {
		c.printOutcome(out)
	}
	failures := []error{err, rivalErr}
	placed := d.Placed(r.Positions)
	o.weightOptions.MissesMask = !r.Status.Met()
	for _, path := range o.weightPaths {
		err := weightfile.Save(path, placed, r.Weights, report.WithCodes(o.weightOptions, r))
		failures = append(failures, c.wrote(path, err))
		if err == nil && !r.Status.Met() {
			c.note("warning: the weights in %s do not meet the mask", path)
		}
	}
	if o.designPath != "" {
		// A long solve leaves time to edit the file, so its comments are taken now.
		err := designfile.SaveFrom(o.designPath, sourceOf(o.designName), d, savedResult(r))
		failures = append(failures, c.wrote(o.designPath, err))
	}
	failures = append(failures, o.savePattern(c, d, r),
		c.saveTable(o.controlsPath, func() (*table.Table, error) { return weightfile.Controls(placed, r.Weights, o.weightOptions) }),
		c.draw(o.pictures, d.Name, func(view string) (plotting.Figure, error) { return o.figure(view, out) }))
	if o.reportPath != "" {
		app := assets.App()
		review := report.Review{
			Design: d, Result: r, Program: app.Name + " " + app.Version, Rivals: out.rivals, Spread: out.spread,
			Clearance: o.clearance, Normalise: o.weightOptions.Normalise,
		}
		failures = append(failures, c.wrote(o.reportPath, atomicfile.Write(o.reportPath, review.Write)))
	}
	return verdict(r.Status.Met(), failures...)
}

func (o *outputs) savePattern(c *console, d *design.Design, r *core.Result) error {
	if strings.EqualFold(filepath.Ext(o.patternPath), patternfile.MSIExtension) {
		return c.wrote(o.patternPath, patternfile.SaveMSI(o.patternPath, d, r))
	}
	return c.saveTable(o.patternPath, func() (*table.Table, error) { return patternfile.SampleResult(r, o.patternStep) })
}

// verdict returns a command's failures or, where it has none, whether the mask holds.
func verdict(met bool, failures ...error) error {
	if err := errors.Join(failures...); err != nil || met {
		return err
	}
	return errMissed
}

// measureRivals returns the rivals that could be measured, and the errors of those that could not.
func (o *outputs) measureRivals(ctx context.Context, c *console, d *design.Design, r *core.Result) (rivals []report.Rival, err error) {
	keep := func(rival report.Rival, failure error) {
		if failure != nil {
			err = errors.Join(err, fmt.Errorf("comparing with %s: %w", rival.Label, failure))
		} else {
			rivals = append(rivals, rival)
		}
	}
	if d.Coupling.Kind != "" && d.Coupling.Ignore {
		keep(report.Uncoupled(ctx, d, r))
	}
	for _, name := range o.rivals {
		if taper, isTaper, _ := parseTaper(name); isTaper {
			measured, failure := taper.Measure(ctx, d)
			keep(report.Rival{Label: taper.String(), Result: measured}, failure)
			continue
		}
		rival := report.Rival{Label: filepath.Base(name)}
		weights, failure := readWeights(c, d, name, "")
		if failure == nil {
			rival.Result, failure = checkFitted(ctx, c, d, weights)
		}
		keep(rival, failure)
	}
	return rivals, err
}
