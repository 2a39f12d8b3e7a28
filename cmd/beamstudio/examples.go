package main

import (
	"bytes"
	"context"
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"beamstudio/assets"
	"beamstudio/core/format/atomicfile"
	"beamstudio/core/study"
)

func examplesCommand() *cobra.Command {
	var path string
	var force bool
	cmd := &cobra.Command{
		Use:     "examples [NAME]",
		Short:   "List the built-in designs, or write one out",
		Example: "  beamstudio examples interference-zones -o zones.toml",
		Args:    cobra.MaximumNArgs(1),
		RunE: working(func(_ context.Context, c *console, args []string) error {
			if len(args) == 0 && path != "" {
				return usagef("name the example to write to %s", path)
			} else if len(args) == 0 {
				listExamples(c)
				return nil
			}
			example, err := assets.FindExample(args[0])
			if err != nil {
				return usageError{err}
			}
			if path == "" {
				_, err := c.out.Write(example.Text)
				return err
			}
			if existing, err := os.ReadFile(path); err == nil && !force && !bytes.Equal(existing, example.Text) {
				return fmt.Errorf("%s exists already; choose another name, or add --force to replace it", path)
			}
			return c.wrote(path, atomicfile.WriteBytes(path, example.Text))
		}),
	}
	cmd.Flags().StringVarP(&path, "output", "o", "", "write the design to a `FILE`, and not to standard output")
	cmd.Flags().BoolVar(&force, "force", false, "replace that file if it exists")
	return cmd
}

func listExamples(c *console) {
	c.printText("Designs. Solve one with `beamstudio solve NAME`, or copy it with `beamstudio examples NAME -o FILE`.")
	var cells [][]string
	for _, group := range assets.Groups() {
		heading := group.Name
		for _, e := range group.Examples {
			cells = append(cells, []string{heading, e.ID, e.Title})
			heading = ""
		}
	}
	c.printTable(cells)
	fmt.Fprintln(c.out)
	c.printText("Trade-off curves. Run one with `beamstudio sweep --example NAME`.")
	c.printTable(each(study.SweepExamples(), func(e study.SweepExample) []string { return []string{e.ID, e.Title} }))
}
