package main

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"beamstudio/core/format/atomicfile"
	"beamstudio/core/format/designfile"
	"beamstudio/internal/preset"
)

func presetCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "preset NAME DESIGN",
		Short: "Give a design a ready-made mask and goal",
		Long: `Give a design a ready-made mask and goal, scaled to its array and aimed where its beam is, and write it out.
With no name, list the presets.`,
		Example: `  beamstudio preset downtilt lowest-sidelobes --tilt 8 -o mast.toml
  beamstudio preset s580 --help`,
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) > 0 {
				return fmt.Errorf("there is no preset %q; `beamstudio preset` lists them", args[0])
			}
			return nil
		},
		RunE: working(func(_ context.Context, c *console, _ []string) error {
			c.printTable(each(preset.All(), func(p preset.Preset) []string { return []string{p.ID, p.Title} }))
			return nil
		}),
	}
	for _, p := range preset.All() {
		cmd.AddCommand(onePresetCommand(p))
	}
	return cmd
}

type presetFlags struct {
	designFlags
	preset preset.Preset
	path   string
	force  bool
}

func onePresetCommand(p preset.Preset) *cobra.Command {
	f := presetFlags{preset: p}
	cmd := &cobra.Command{
		Use:   p.ID + " DESIGN",
		Short: p.Title,
		Long:  strings.ReplaceAll(p.About, ". ", ".\n"),
		Args:  needs("DESIGN"),
		RunE:  working(f.run),
	}
	if p.Envelope {
		cmd.Long += "\n" + preset.NoCertificate
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	for _, n := range p.Numbers {
		help := fmt.Sprintf("%s, in `%s`", strings.ToLower(n.Label), strings.ReplaceAll(n.Unit, "°", "degrees"))
		if n.IfZero != "" {
			help += " (default " + n.IfZero + ")"
		}
		flags.Float64Var(&n.Value, n.ID, n.Value, help)
	}
	flags.StringVarP(&f.path, "output", "o", "", "write the design to a `FILE`, and not to standard output")
	flags.BoolVar(&f.force, "force", false, "replace that file if it exists")
	flags.StringArrayVar(&f.settings, "set", nil, "first change a number of the design, as `KEY=VALUE`")
	return cmd
}

func (f *presetFlags) run(_ context.Context, c *console, args []string) error {
	if err := checkExtension("output", f.path, ".toml"); err != nil {
		return err
	}
	if _, err := os.Stat(f.path); err == nil && !f.force {
		return fmt.Errorf("%s exists already; choose another name, or add --force to replace it", f.path)
	}
	d, err := f.load(c, args[0])
	if err != nil {
		return err
	}
	scanned := len(d.Scan) > 0
	if err := f.preset.Apply(d); err != nil {
		return usageError{err}
	}
	if err := cmp.Or(designfile.Resolve(d), d.Validate()); err != nil {
		return fmt.Errorf("the preset %s does not suit %s: %w", f.preset.ID, args[0], err)
	}
	if scanned && len(d.Scan) == 0 {
		c.note("note: the scan is dropped, since it belonged to the beam that the preset replaces")
	}
	if f.preset.Envelope {
		c.note("note: %s", preset.NoCertificate)
	}
	text := designfile.Rewrite(sourceOf(args[0]), d, nil, filepath.Dir(f.path))
	if f.path == "" {
		_, err := c.out.Write(text)
		return err
	}
	if err := checkDestinations(filesOf(d), f.path); err != nil {
		return err
	}
	return c.wrote(f.path, atomicfile.WriteBytes(f.path, text))
}
