package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime/debug"
	"strings"

	"github.com/spf13/cobra"

	"beamstudio/assets"
)

// The exit statuses.
const (
	exitMet     = 0
	exitFailure = 1
	exitUsage   = 2
	exitMissed  = 3
)

// errMissed ends a command whose output has already said that the mask does not hold.
var errMissed = errors.New("the mask does not hold")

// usageError is a fault in the command line itself.
type usageError struct{ error }

func usagef(format string, values ...any) error { return usageError{fmt.Errorf(format, values...)} }

// run carries out a command line, and returns its exit status.
func run(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	root := rootCommand()
	root.SetArgs(append([]string{}, args...)) // never nil, for which cobra would read os.Args
	root.SetOut(stdout)
	root.SetErr(stderr)
	started := false // whatever fails before a command starts is wrong usage
	root.PersistentPreRunE = func(cmd *cobra.Command, _ []string) error {
		err := errors.Join(cmd.ValidateRequiredFlags(), cmd.ValidateFlagGroups())
		started = err == nil
		return err
	}
	cmd, err := root.ExecuteContextC(ctx)
	switch {
	case err == nil:
		return exitMet
	case errors.Is(err, errMissed):
		return exitMissed
	case errors.Is(err, context.Canceled):
		fmt.Fprintln(stderr, "beamstudio: stopped before there was a result; no file was changed")
		return exitFailure
	case !started || errors.As(err, &usageError{}):
		fmt.Fprintf(stderr, "beamstudio: %v\nSee `%s --help`.\n", err, cmd.CommandPath())
		return exitUsage
	}
	fmt.Fprintln(stderr, "beamstudio:", err)
	return exitFailure
}

func rootCommand() *cobra.Command {
	cobra.MousetrapHelpText = "" // on Windows, a double click opens the window
	root := &cobra.Command{
		Use:   "beamstudio [DESIGN]",
		Short: "Design the weights of an antenna array",
		Long: `Beam Studio finds the best weights for an antenna array whose pattern must meet a mask.
With no command it opens the window, on a design file or on an example by its name.

Exit status: 0 the mask holds, 3 it does not, 2 wrong usage, 1 any other failure.`,
		Example: `  beamstudio examples interference-zones -o zones.toml
  beamstudio solve zones.toml --weights weights.csv --plot pattern.png
  beamstudio zones.toml`,
		Version:                    assets.App().Version,
		Args:                       designOrNothing,
		SuggestionsMinimumDistance: 2,
		SilenceErrors:              true,
		SilenceUsage:               true,
		RunE:                       func(_ *cobra.Command, args []string) error { return openWindow(strings.Join(args, "")) },
	}
	root.SetVersionTemplate("beamstudio {{.Version}}\n")
	root.AddCommand(solveCommand(), checkCommand(), examplesCommand(), sweepCommand(), layoutCommand(), taperCommand(), toleranceCommand(), beamsCommand(),
		presetCommand())
	return root
}

// designOrNothing tells a design to open from a mistyped command: a bare word that is no file and no example.
func designOrNothing(cmd *cobra.Command, args []string) error {
	if len(args) == 0 {
		return nil
	}
	if _, err := os.Stat(args[0]); err == nil || filepath.Ext(args[0]) != "" || filepath.Base(args[0]) != args[0] {
		return cobra.MaximumNArgs(1)(cmd, args)
	}
	if _, ok := findExample(args[0]); ok {
		return cobra.MaximumNArgs(1)(cmd, args)
	}
	if near := cmd.SuggestionsFor(args[0]); len(near) > 0 {
		return fmt.Errorf("there is no command %q; did you mean %q?", args[0], near[0])
	}
	return fmt.Errorf("%q is neither a command nor a design file", args[0])
}

// needs accepts exactly the named arguments.
func needs(names ...string) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		if len(args) != len(names) {
			return fmt.Errorf("%s takes %s, but was given %d arguments", cmd.Name(), strings.Join(names, " and "), len(args))
		}
		return nil
	}
}

// working makes a command's work stop cleanly at Ctrl-C, and turns a panic into a message.
func working(work func(ctx context.Context, c *console, args []string) error) func(*cobra.Command, []string) error {
	return func(cmd *cobra.Command, args []string) (err error) {
		ctx, stop := interruptible(cmd.Context())
		defer stop()
		c := newConsole(cmd.OutOrStdout(), cmd.ErrOrStderr())
		defer func() {
			c.clearProgress()
			if cause := recover(); cause != nil {
				err = fmt.Errorf("internal error: %v; please report it with the design file\n%s", cause, debug.Stack())
			}
		}()
		return work(ctx, c, args)
	}
}
