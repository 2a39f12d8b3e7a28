package main

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"math/cmplx"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/assets"
	"beamstudio/core"
	"beamstudio/core/design"
	"beamstudio/core/format/designfile"
	"beamstudio/core/format/elementtable"
	"beamstudio/core/mask"
	"beamstudio/core/pattern"
)

// designFlags change a design as it is read.
type designFlags struct {
	settings []string
	relaxDB  float64
}

func (f *designFlags) register(cmd *cobra.Command) {
	cmd.Flags().StringArrayVar(&f.settings, "set", nil, "change a number of the design, as `KEY=VALUE`; sweep --list gives the keys")
	cmd.Flags().Float64Var(&f.relaxDB, "relax", 0, "raise every ceiling by `DB`")
}

// load reads a design, and makes the flags' changes.
func (f *designFlags) load(c *console, name string) (*design.Design, error) {
	d, err := readDesign(c, name)
	if err != nil {
		return nil, err
	}
	return f.change(d)
}

func (f *designFlags) change(d *design.Design) (*design.Design, error) {
	if len(f.settings) == 0 && f.relaxDB == 0 {
		return d, nil
	}
	for _, setting := range f.settings {
		key, text, _ := strings.Cut(setting, "=")
		value, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
		if err != nil {
			return nil, usagef("--set %s: write a key and a number, such as array.count=24", setting)
		}
		if err := d.SetNumber(strings.TrimSpace(key), value); err != nil {
			return nil, usagef("--set %w", err)
		}
	}
	d = d.Relaxed(f.relaxDB)
	if err := designfile.Resolve(d); err != nil {
		return nil, err
	}
	return d, d.Validate()
}

// findExample returns the built-in design that a name stands for, where no file has that name.
func findExample(name string) (assets.Example, bool) {
	if _, err := os.Stat(name); !errors.Is(err, fs.ErrNotExist) || filepath.Ext(name) != "" {
		return assets.Example{}, false
	}
	example, err := assets.FindExample(name)
	return example, err == nil
}

// readDesign reads a design file or a built-in design.
func readDesign(c *console, name string) (*design.Design, error) {
	if example, ok := findExample(name); ok {
		return parseExample(example)
	}
	d, _, err := designfile.Load(name)
	if errors.Is(err, fs.ErrNotExist) && filepath.Ext(name) == "" {
		return nil, fmt.Errorf("%s is neither a file nor an example; `beamstudio examples` lists those", name)
	}
	if d != nil {
		c.warn(designfile.Warnings(d))
	}
	return d, err
}

// sourceOf returns the text of a design file or a built-in design, or nil if it cannot be read a second time.
func sourceOf(name string) []byte {
	if example, ok := findExample(name); ok {
		return example.Text
	}
	if info, err := os.Stat(name); err != nil || !info.Mode().IsRegular() {
		return nil
	}
	source, _ := os.ReadFile(name) // it only lends its comments
	return source
}

func parseExample(example assets.Example) (*design.Design, error) {
	d, _, err := designfile.Parse(example.Text, example.ID, "")
	return d, err
}

const columnsHelp = "what the table's columns hold, as a `LIST` of element, x, y, z, amplitude, db, attenuation, power, degrees, radians, real, imaginary, " +
	"name, phi, theta, psi, subarray, enabled, disabled and -"

// readWeights reads a weight table for a design's array.
func readWeights(c *console, d *design.Design, path, columns string) ([]complex128, error) {
	t, weights, err := readWeightTable(c, d, path, columns)
	if err != nil {
		return nil, err
	}
	if n := t.Misplaced(d); n > 0 {
		c.warnf("%s puts element %d somewhere else than the design does; check the order of its rows", path, n)
	}
	return weights, nil
}

// readMoved is readWeights for a design whose elements may move. It also returns where the table puts them.
func readMoved(c *console, d *design.Design, path, columns string) (weights []complex128, positions []r3.Vec, err error) {
	t, weights, err := readWeightTable(c, d, path, columns)
	if err != nil {
		return nil, nil, err
	}
	if !slices.Contains(t.Columns, elementtable.X) {
		c.warnf("%s has no positions, so the elements are measured where the design starts them", path)
		return weights, nil, nil
	}
	positions, err = t.PositionsFor(d)
	if err == nil && len(positions) != len(weights) {
		err = fmt.Errorf("%s places %d of the %d elements; write it with the dropped ones", path, len(positions), len(weights))
	}
	return weights, positions, err
}

func readWeightTable(c *console, d *design.Design, path, columns string) (*elementtable.Table, []complex128, error) {
	positions, err := d.Array.Layout()
	if err != nil {
		return nil, nil, err
	}
	t, err := elementtable.ReadWeights(path)
	if err != nil {
		return nil, nil, err
	}
	if columns != "" {
		if err := t.SetColumns(columns); err != nil {
			return nil, nil, usageError{err}
		}
	}
	weights, err := t.Weights(len(positions))
	if err == nil {
		c.warn(t.Assumptions)
	}
	return t, weights, err
}

// checkFitted measures weights as they are or, where that does better, scaled to the mask.
func checkFitted(ctx context.Context, c *console, d *design.Design, weights []complex128) (*core.Result, error) {
	scaled, err := core.Rescale(ctx, d, weights)
	if err != nil {
		return nil, err
	}
	plain, err := core.Check(ctx, d, weights)
	if err != nil {
		return nil, err
	}
	fitted, err := core.Check(ctx, d, scaled)
	if err != nil {
		return nil, err
	}
	if plain.Status.Met() && (!fitted.Status.Met() || plain.Objective <= fitted.Objective+pattern.ToleranceDB) {
		return plain, nil
	}
	n := slices.IndexFunc(weights, func(w complex128) bool { return w != 0 })
	if factor := scaled[n] / weights[n]; cmplx.Abs(factor-1) > 1e-4 {
		c.note("note: the weights were all scaled by %.2f dB and turned by %.1f° to fit the mask", mask.DB(cmplx.Abs(factor)), cmplx.Phase(factor)*180/math.Pi)
	}
	return fitted, nil
}

// parseNumbers reads finite numbers between separators.
func parseNumbers(text, separator string) (values []float64, ok bool) {
	for field := range strings.SplitSeq(text, separator) {
		x, err := strconv.ParseFloat(strings.TrimSpace(field), 64)
		if err != nil || math.IsNaN(x) || math.IsInf(x, 0) {
			return nil, false
		}
		values = append(values, x)
	}
	return values, true
}

// checkSize refuses a flag's number unless it is above 0, or 0 for its default.
func checkSize(flag string, x float64) error {
	if !(x >= 0) || math.IsInf(x, 0) {
		return usagef("--%s %g: give a number above 0", flag, x)
	}
	return nil
}
