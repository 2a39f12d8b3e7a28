package weightfile

import (
	"encoding/json"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"beamstudio/core/design"
	"beamstudio/core/format/table"
	"beamstudio/core/mask"
)

// codeColumn is one kind of hardware code, for the elements that are written.
type codeColumn struct {
	name  string
	codes []int
}

func (e *export) codes() []codeColumn {
	var columns []codeColumn
	for _, all := range []codeColumn{{"phase_code", e.PhaseCodes}, {"attenuator_code", e.AttenuatorCodes}} {
		if len(all.codes) > 0 {
			column := codeColumn{name: all.name}
			for _, el := range e.elements {
				column.codes = append(column.codes, all.codes[el.number-1])
			}
			columns = append(columns, column)
		}
	}
	return columns
}

func tableWriter(format table.Format) func(*export, io.Writer) error {
	return func(e *export, w io.Writer) error { return e.table().Write(w, format) }
}

func (e *export) table() *table.Table {
	unit := "_" + string(e.unit)
	t := &table.Table{
		Notes:  e.notes(e.unit),
		Header: []string{"element", "x" + unit, "y" + unit, "z" + unit, "amplitude", "amplitude_db", "phase_deg", "real", "imaginary"},
	}
	codes := e.codes()
	settings := slices.Concat(feedColumns(e.controls), e.turnColumns())
	for _, column := range codes {
		t.Header = append(t.Header, column.name)
	}
	for _, column := range settings {
		t.Header = append(t.Header, column.name)
	}
	if e.named {
		t.Header = append(t.Header, "name")
	}
	if len(e.Ports) > 0 {
		t.Header = append(t.Header, "port")
	}
	for i, el := range e.elements {
		p := el.coordinates(1)
		row := numbers(float64(el.number), p[0], p[1], p[2], el.amplitude(), decibels(el.amplitude()), el.degrees(), real(el.weight), imag(el.weight))
		for _, column := range codes {
			row = append(row, table.Number(float64(column.codes[i])))
		}
		for _, column := range settings {
			row = append(row, table.Number(column.of(el)))
		}
		if e.named {
			row = append(row, table.Text(el.name))
		}
		if len(e.Ports) > 0 {
			row = append(row, table.Text(el.port))
		}
		t.Rows = append(t.Rows, row)
	}
	return t
}

func (e *export) writeJSON(w io.Writer) error {
	out := struct {
		Name        string               `json:"name,omitempty"`
		Notes       []string             `json:"notes"`
		Unit        design.Unit          `json:"unit"`
		FrequencyHz float64              `json:"frequency_hz,omitempty"`
		Elements    []int                `json:"elements"`
		Ports       []string             `json:"ports,omitempty"`
		Positions   [][3]float64         `json:"positions"`
		Weights     [][2]float64         `json:"weights"`
		Phase       []int                `json:"phase_codes,omitempty"`
		Attenuator  []int                `json:"attenuator_codes,omitempty"`
		Names       []string             `json:"names,omitempty"`
		Rotations   [][3]float64         `json:"rotations,omitempty"`
		Feed        map[string][]float64 `json:"feed,omitempty"` // the tables' columns, under their headings
	}{
		Name: e.design.Name, Unit: e.unit, FrequencyHz: e.design.FrequencyHz,
		Notes: append(e.warnings(), Convention, "Each position is [x, y, z] and each weight [real, imaginary]. Elements are numbered from 1."),
	}
	out.Notes = append(out.Notes, e.codeNotes()...)
	out.Notes = append(out.Notes, e.feedNotes()...)
	out.Feed = map[string][]float64{}
	feed := feedColumns(e.controls)
	for _, el := range e.elements {
		for _, column := range feed {
			out.Feed[column.name] = append(out.Feed[column.name], column.of(el))
		}
		if e.named {
			out.Names = append(out.Names, el.name)
		}
		if e.turned {
			out.Rotations = append(out.Rotations, el.angles())
		}
		out.Elements = append(out.Elements, el.number)
		out.Positions = append(out.Positions, el.coordinates(1))
		out.Weights = append(out.Weights, [2]float64{real(el.weight), imag(el.weight)})
		if len(e.Ports) > 0 {
			out.Ports = append(out.Ports, el.port)
		}
		if len(e.PhaseCodes) > 0 {
			out.Phase = append(out.Phase, e.PhaseCodes[el.number-1])
		}
		if len(e.AttenuatorCodes) > 0 {
			out.Attenuator = append(out.Attenuator, e.AttenuatorCodes[el.number-1])
		}
	}
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(out)
}

func (e *export) writeMATLAB(w io.Writer) error {
	var out strings.Builder
	for _, note := range e.notes(e.unit) {
		out.WriteString("% " + note + "\n")
	}
	text := func(s string) string { return "'" + strings.ReplaceAll(oneLine(s), "'", "''") + "'" }
	column := func(name, opening, closing string, row func(int, element) string) {
		out.WriteString(name + " = " + opening + "\n")
		for i, el := range e.elements {
			out.WriteString("  " + row(i, el) + "\n")
		}
		out.WriteString(closing + ";\n")
	}
	fmt.Fprintf(&out, "\ndesign_name = %s;\nposition_unit = '%s';\n", text(e.design.Name), e.unit)
	if hz := e.design.FrequencyHz; hz > 0 {
		fmt.Fprintf(&out, "frequency_hz = %s;\n", digits(hz))
	}
	column("elements", "[", "]", func(_ int, el element) string { return fmt.Sprint(el.number) })
	out.WriteString("% One row of x, y and z for each element.\n")
	column("positions", "[", "]", func(_ int, el element) string { return joinDigits(" ", el.coordinates(1)) })
	column("weights", "[", "]", func(_ int, el element) string {
		return "complex(" + digits(real(el.weight)) + ", " + digits(imag(el.weight)) + ")"
	})
	for _, c := range e.codes() {
		column(c.name+"s", "[", "]", func(i int, _ element) string { return fmt.Sprint(c.codes[i]) })
	}
	for _, c := range slices.Concat(feedColumns(e.controls), e.turnColumns()) {
		column(c.name, "[", "]", func(_ int, el element) string { return digits(c.of(el)) })
	}
	if e.named {
		column("names", "{", "}", func(_ int, el element) string { return text(el.name) })
	}
	if len(e.Ports) > 0 {
		column("ports", "{", "}", func(_ int, el element) string { return text(el.port) })
	}
	out.WriteString(`
% The Phased Array System Toolbox forms w' * v, so its Weights are the conjugates of these.
% Its arrays lie in the y-z plane and face +x: our x, y and z are its y, z and x.
phased_weights = conj(weights);
phased_positions = positions(:, [3 1 2]).';
`)
	if metres, err := e.metres(); err == nil {
		fmt.Fprintf(&out, "phased_positions_m = phased_positions * %s;\n", digits(metres))
	}
	_, err := io.WriteString(w, out.String())
	return err
}

func joinDigits(separator string, p [3]float64) string {
	return digits(p[0]) + separator + digits(p[1]) + separator + digits(p[2])
}

// decibels is floored only for 0, so that the column agrees with the others however small the weights are.
func decibels(amplitude float64) float64 {
	if amplitude == 0 {
		return mask.FloorDB
	}
	return 20 * math.Log10(amplitude)
}
