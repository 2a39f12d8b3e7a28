package elementtable

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"
)

// jsonAsText turns the JSON that Beam Studio writes, as an export or from a command, into a text table.
func jsonAsText(source string) ([]byte, error) {
	var found struct {
		Unit        string                       `json:"unit"`
		FrequencyHz float64                      `json:"frequency_hz"`
		Names       []string                     `json:"names"`
		Ports       []string                     `json:"ports"`
		Rotations   [][]float64                  `json:"rotations"`
		Feed        struct{ Subarray []float64 } `json:"feed"`
		Elements    []float64                    `json:"elements"`
		Positions   [][]float64                  `json:"positions"`
		Weights     [][]float64                  `json:"weights"`
	}
	const form = `give "weights" as [[re, im], …] or "positions" as [[x, y, z], …]`
	if err := json.Unmarshal([]byte(source), &found); err != nil {
		return nil, fmt.Errorf("the JSON cannot be read (%w); %s", err, form)
	}
	count := max(len(found.Positions), len(found.Weights))
	if count == 0 {
		return nil, errors.New("the JSON has no elements; " + form)
	}
	lines := make([]string, count+1)
	for _, part := range []struct {
		headings []string
		rows     [][]float64
	}{
		{[]string{"element"}, slices.Collect(slices.Chunk(found.Elements, 1))},
		{[]string{"subarray"}, slices.Collect(slices.Chunk(found.Feed.Subarray, 1))},
		{[]string{"phi", "theta", "psi"}, found.Rotations},
		{[]string{"x", "y", "z"}, found.Positions},
		{[]string{"real", "imaginary"}, found.Weights},
	} {
		if len(part.rows) == 0 {
			continue
		}
		width := len(part.rows[0])
		for i, row := range part.rows {
			if len(part.rows) != count || len(row) != width || width == 0 || width > len(part.headings) {
				return nil, errors.New("the JSON's lists differ in length; " + form)
			}
			for _, x := range row {
				lines[i+1] += fmt.Sprint(x, ";")
			}
		}
		lines[0] += strings.Join(part.headings[:width], ";") + ";"
	}
	if found.Names == nil {
		found.Names = found.Ports
	}
	if len(found.Names) == count {
		lines[0] += "name"
		for i, name := range found.Names {
			lines[i+1] += `"` + strings.NewReplacer(`"`, `""`, "\n", " ").Replace(name) + `"`
		}
	}
	return fmt.Appendf(nil, "# unit: %q\n# frequency: %g Hz\n%s", found.Unit, found.FrequencyHz, strings.Join(lines, "\n")), nil
}
