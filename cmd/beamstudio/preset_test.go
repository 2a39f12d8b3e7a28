package main

import "testing"

func TestAPresetIsWrittenAndSolves(t *testing.T) {
	inFolder(t)
	listed, _ := command(t, exitMet, "preset")
	contains(t, listed, "downtilt", "s580", "difference")

	command(t, exitMet, "preset downtilt lowest-sidelobes --tilt 8 -o mast.toml")
	contains(t, readFile(t, "mast.toml"), `domain = "elevation"`, "at = -8")
	command(t, exitMet, "solve mast.toml")
	command(t, exitFailure, "preset difference mast.toml -o mast.toml")
	command(t, exitMet, "preset difference mast.toml -o mast.toml --force")
	contains(t, readFile(t, "mast.toml"), `kind = "slope"`)

	written, notes := command(t, exitMet, "preset s580 lowest-sidelobes")
	contains(t, written, `scale = "dBi"`, "off_axis")
	contains(t, notes, "no certificate of compliance")

	command(t, exitUsage, "preset difference lowest-sidelobes --sidelobes 30")
	command(t, exitUsage, "preset unheard-of lowest-sidelobes")
}
