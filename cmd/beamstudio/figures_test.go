package main

import "testing"

func TestPlotFlagsChooseWhatIsDrawn(t *testing.T) {
	inFolder(t)
	for flags, want := range map[string]string{
		"panel-5g --plot cuts=":                         "Elevation, at an azimuth of 30°",
		"panel-5g --cut 45 --plot cut=":                 "in a cut at 45°",
		"panel-5g --cut phi=20 --plot polar=":           "in the plane φ = 20°",
		"base-station --view 10,5 --plot 3d=":           "Gain (dBi)",
		"radar-scan --plot-beam 2 --plot pattern=":      "Beam 2: −45°",
		"microphones --plot-frequency 3000 --plot cut=": "at 3 kHz",
		"circular-polarisation --plot axial-ratio=":     "Axial ratio (dB)",
		"circular-polarisation --cut el --plot cross=":  "Cross-polar<",
		"conformal-arc --plot plan=":                    "z (mm)",
	} {
		command(t, exitMet, "solve "+flags+"plot.svg")
		contains(t, readFile(t, "plot.svg"), want)
	}
}

func TestPlotFlagsWithoutAMeaningAreRefused(t *testing.T) {
	inFolder(t)
	for flags, cure := range map[string]string{
		"line.toml --cut el":                 "leave the flag out",
		"panel-5g --cut sideways":            "phi=45",
		"line.toml --view 0,100":             "from -90 to 90",
		"line.toml --plot-beam 2":            "scan.at",
		"line.toml --plot-frequency 1e9":     "band.from_hz",
		"microphones --plot-frequency 9000":  "from 1500 to 4000",
		"line.toml --plot axial-ratio=a.png": "mask.polarisation",
		"conformal-arc --along 0,0,1,1":      "use --cut",
	} {
		_, stderr := command(t, exitUsage, "solve "+flags)
		contains(t, stderr, cure)
	}
}
