package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"beamstudio/core"
	"beamstudio/core/design"
	"beamstudio/core/format/atomicfile"
	"beamstudio/core/format/designfile"
	"beamstudio/core/format/table"
	"beamstudio/core/format/weightfile"
	"beamstudio/plotting"
)

// checkDestinations refuses, before any long work, files that could not be written or that would destroy an input.
func checkDestinations(inputs []string, paths ...string) error {
	paths = slices.DeleteFunc(slices.Clone(paths), func(path string) bool { return path == "" })
	for i, path := range paths {
		if folder, err := os.Stat(filepath.Dir(path)); err != nil || !folder.IsDir() {
			return fmt.Errorf("cannot write %s: there is no folder %s; create it first", path, filepath.Dir(path))
		}
		if slices.ContainsFunc(paths[:i], func(other string) bool { return filepath.Clean(other) == filepath.Clean(path) }) {
			return usagef("%s is named for two outputs; give each its own file", path)
		}
		existing, err := os.Stat(path)
		for _, input := range inputs {
			if source, sourceErr := os.Stat(input); err == nil && sourceErr == nil && os.SameFile(existing, source) {
				return usagef("writing %s would destroy an input of this command; choose another name", path)
			}
		}
		if err != nil || existing.Mode().IsRegular() || existing.IsDir() { // a pipe must be opened only once
			if err := atomicfile.Write(path, func(io.Writer) error { return errOnlyTrying }); !errors.Is(err, errOnlyTrying) {
				return err
			}
		}
	}
	return nil
}

// errOnlyTrying abandons a file that was begun to see whether it can be written.
var errOnlyTrying = errors.New("only trying")

// checkExtension refuses a flag's file unless it ends in one of some extensions.
func checkExtension(flag, path string, extensions ...string) error {
	if path != "" && !slices.Contains(extensions, strings.ToLower(filepath.Ext(path))) {
		return usagef("--%s %s: the name must end in %s", flag, path, strings.Join(extensions, " or "))
	}
	return nil
}

// checkTableName refuses a flag's file unless it is a table's, or has one of some other extensions.
func checkTableName(flag, path string, others ...string) error {
	return checkExtension(flag, path, append([]string{".csv", ".tsv", ".txt", ".xlsx"}, others...)...)
}

// wrote tells of a file that was written without error.
func (c *console) wrote(path string, err error) error {
	if err == nil {
		c.note("wrote %s", path)
	}
	return err
}

// saveTable writes a table, if it is asked for.
func (c *console) saveTable(path string, build func() (*table.Table, error)) error {
	if path == "" {
		return nil
	}
	t, err := build()
	if err != nil {
		return err
	}
	return c.wrote(path, t.Save(path))
}

// weightFlags say how weights are written.
type weightFlags struct {
	normalise   string
	omitDropped bool
	ports       []string
}

func (f *weightFlags) register(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.normalise, "normalise", "none", "the `SCALE` of written weights: none, peak or power")
	cmd.Flags().BoolVar(&f.omitDropped, "omit-dropped", false, "leave out the elements whose weight is 0")
	cmd.Flags().StringArrayVar(&f.ports, "port", nil, "the ports' `NAME`, with {n} for the number; or repeat it, once for each element")
}

func (f *weightFlags) options() (weightfile.Options, error) {
	options := weightfile.Options{Normalise: weightfile.Normalisation(f.normalise), OmitDropped: f.omitDropped, Ports: f.ports}
	if !slices.Contains([]weightfile.Normalisation{weightfile.AsSolved, weightfile.Peak, weightfile.UnitPower}, options.Normalise) {
		return options, usagef("--normalise %s: choose none, peak or power", f.normalise)
	}
	return options, nil
}

// plotFlags are the pictures that a command is asked for.
type plotFlags struct {
	views    []string // that the command has; the first is the default
	requests []string
	size     string
	dark     bool
}

// picture is one view, to be written to a file.
type picture struct {
	view, path string
	format     plotting.Format
	style      plotting.Style
}

func (f *plotFlags) register(cmd *cobra.Command, views ...string) {
	f.views = views
	help := "draw the " + views[0] + " to a `FILE`.png, .svg or .pdf"
	if len(views) > 1 {
		help += ", or as VIEW=FILE one of " + strings.Join(views[1:], ", ") + "; may be repeated"
	}
	cmd.Flags().StringArrayVar(&f.requests, "plot", nil, help)
	cmd.Flags().StringVar(&f.size, "size", "800x500", "the plots' `WIDTHxHEIGHT`, in points")
	cmd.Flags().BoolVar(&f.dark, "dark", false, "draw the plots on a dark ground")
}

// pictures reads the flags, and also returns the files that they name.
func (f *plotFlags) pictures() (list []picture, paths []string, err error) {
	size, ok := parseNumbers(strings.ToLower(f.size), "x")
	if !ok || len(size) != 2 || slices.Min(size) < 200 || slices.Max(size) > 4000 {
		return nil, nil, usagef("--size %s: give a width and a height from 200 to 4000, such as 800x500", f.size)
	}
	for _, request := range f.requests {
		view, path, named := strings.Cut(request, "=")
		if !named || strings.ContainsAny(view, `./\`) {
			view, path = f.views[0], request
		} else if !slices.Contains(f.views, view) {
			return nil, nil, usagef("--plot %s: choose a view from %s, or begin a file's name with ./", request, strings.Join(f.views, ", "))
		}
		format, err := plotting.FormatOf(path)
		if err != nil {
			return nil, nil, usageError{err}
		}
		list = append(list, picture{view, path, format, plotting.Style{Dark: f.dark, Width: size[0], Height: size[1]}})
		paths = append(paths, path)
	}
	return list, paths, nil
}

// draw writes each picture, with the figure that its view stands for.
func (c *console) draw(pictures []picture, title string, figureOf func(view string) (plotting.Figure, error)) error {
	var failures []error
	for _, p := range pictures {
		p.style.Title = title
		figure, err := figureOf(p.view)
		if err == nil {
			err = atomicfile.Write(p.path, func(w io.Writer) error { return plotting.Write(w, p.format, figure, p.style) })
		}
		failures = append(failures, c.wrote(p.path, err))
	}
	return errors.Join(failures...)
}

// saveDesign writes a design together with its result.
func saveDesign(path string, d *design.Design, r *core.Result) error {
	return designfile.Save(path, d, savedResult(r))
}

func savedResult(r *core.Result) *designfile.Result {
	return &designfile.Result{
		Status: string(r.Status), Weights: r.Weights, Objective: r.Objective, Bound: r.Bound, RelaxDB: r.RelaxDB,
		Positions: r.Positions,
	}
}
