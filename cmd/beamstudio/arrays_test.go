package main

import (
	"encoding/json"
	"math"
	"testing"
)

const panelDesign = `format = 1
frequency_hz = 28e9
array = { kind = "planar", columns = 4, rows = 4, spacing = [0.5, 0.5] }
element = { kind = "isotropic", power_dbm = 10 }
band = { from_hz = 27e9, to_hz = 29e9 }
scan.at = [{ az = 0, el = 0 }]
goal.kind = "gain"
[mask]
domain = "uv"
scale = "dBi"
beam = [{ at = { az = 30, el = 10 } }]
region = [{ off_axis = [45, 180], upper_db = 12 }]
`

type azEl struct{ Az, El float64 }

func decode(t *testing.T, line string, into any) (stderr string) {
	t.Helper()
	stdout, stderr := command(t, exitMet, line+" --json")
	if err := json.Unmarshal([]byte(stdout), into); err != nil {
		t.Fatal(err)
	}
	return stderr
}

func TestJSONHasGainBandAndScan(t *testing.T) {
	inFolder(t)
	writeFile(t, "panel.toml", panelDesign)
	var got struct {
		Figures struct {
			Gain  float64           `json:"gain_dbi"`
			EIRP  float64           `json:"eirp_dbm"`
			Edges []json.RawMessage `json:"band_edges"`
			Scan  []struct {
				At azEl `json:"at_angles"`
			}
		}
		Margins []struct {
			Beam  int
			Hertz float64 `json:"frequency_hz"`
		}
	}
	decode(t, "solve panel.toml", &got)
	f, sixteen := got.Figures, 10*math.Log10(16)
	if math.Abs(f.Gain-sixteen) > 0.01 || math.Abs(f.EIRP-10-2*sixteen) > 0.05 || len(f.Edges) != 2 || f.Scan[0].At != (azEl{30, 10}) {
		t.Errorf("the figures are %+v", f)
	}
	// Equal amplitudes give both beams the same first sidelobe.
	if m := got.Margins[0]; m.Beam != 1 && m.Beam != 2 || m.Hertz < 27e9 || m.Hertz > 29.001e9 {
		t.Errorf("the margin is %+v", m)
	}
}

func TestBeamsTakeAGridInDegrees(t *testing.T) {
	inFolder(t)
	writeFile(t, "panel.toml", panelDesign)
	var got struct {
		Beams []struct {
			At       azEl    `json:"at_angles"`
			Pointing float64 `json:"pointing_error_deg"`
		}
	}
	contains(t, decode(t, "beams panel.toml --at el=0:10:10,az=-20:20:20 --summary figures.csv", &got), "scan is left out")
	if len(got.Beams) != 6 || got.Beams[3].At != (azEl{-20, 10}) || got.Beams[3].Pointing > 0.1 {
		t.Errorf("the beams are %+v", got.Beams)
	}
	contains(t, readFile(t, "figures.csv"), "az_deg", "gain_dbi")
	for _, at := range []string{"az=120,el=0", "az=1,phi=2", "30,10"} {
		command(t, exitUsage, "beams panel.toml --at "+at)
	}
}

func TestCureIsAppliedAndSaved(t *testing.T) {
	inFolder(t)
	writeFile(t, "tight.toml", `format = 1
array = { kind = "linear", count = 10, spacing = 0.15 }
goal.kind = "directivity"
mask = { domain = "broadside", beam = [{ at = 0 }] }
`)
	_, stderr := command(t, exitMet, "solve tight.toml")
	contains(t, stderr, "--cure 1")
	command(t, exitMet, "solve tight.toml --cure 1 --save cured.toml")
	contains(t, readFile(t, "cured.toml"), "weight_power")
}

func TestLayoutIsAdopted(t *testing.T) {
	inFolder(t)
	writeFile(t, "moved.toml", `format = 1
array = { kind = "linear", count = 6, spacing = 0.5 }
placement = { move = true, min_spacing = 0.5, size = [4] }
goal = { kind = "sidelobe", effort = 1 }
mask = { domain = "broadside", beam = [{ at = 0 }], region = [{ span = [-15, 15], outside = true, objective = true }] }
`)
	moved := ask(t, exitMet, "solve moved.toml --adopt fixed.toml")
	fixed := ask(t, exitMet, "solve fixed.toml")
	if len(moved.Positions) != 6 || fixed.Positions != nil || math.Abs(fixed.Objective-moved.Objective) > 0.02 {
		t.Errorf("the moved layout %v reaches %.2f dB, and the adopted one %.2f dB", moved.Positions, moved.Objective, fixed.Objective)
	}
	command(t, exitUsage, "solve line.toml --adopt other.toml")
}
