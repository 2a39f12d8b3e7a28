package weightfile

import (
	"encoding/csv"
	"fmt"
	"io"
	"strings"

	"beamstudio/core/design"
)

// writeHFSSSources writes a table for Edit Sources, which has no room for comments.
func (e *export) writeHFSSSources(w io.Writer) error {
	records := [][]string{{"Source", "Magnitude", "Phase"}}
	for _, el := range e.elements {
		// HFSS needs the name exactly, so one that a spreadsheet would run cannot be defused.
		for part := range strings.SplitSeq(el.port, ";") {
			if strings.IndexAny(strings.TrimLeft(part, ` "`), "=+-@") == 0 {
				return fmt.Errorf("a spreadsheet would take the port name %q for a formula; begin it with a letter or a digit", el.port)
			}
		}
		magnitude := digits(el.amplitude()) + "V"
		if e.Format == HFSSSources {
			magnitude = digits(el.amplitude()*el.amplitude()) + "W"
		}
		records = append(records, []string{el.port, magnitude, digits(el.degrees()) + "deg"})
	}
	return csv.NewWriter(w).WriteAll(records)
}

// writeHFSSArray gives every length and phase its unit, since bare ones mean model units and radians.
func (e *export) writeHFSSArray(w io.Writer) error {
	metres, err := e.metres()
	if err != nil {
		return err
	}
	var out strings.Builder
	for _, note := range e.notes(design.Millimetre) {
		out.WriteString("! " + note + "\n")
	}
	fmt.Fprintln(&out, len(e.elements))
	for _, el := range e.elements {
		fmt.Fprintf(&out, "%smm %s %sdeg\n", joinDigits("mm ", el.coordinates(metres*1000)), digits(el.amplitude()), digits(el.degrees()))
	}
	_, err = io.WriteString(w, out.String())
	return err
}

func (e *export) writeCST(w io.Writer) error {
	metres, err := e.metres()
	if err != nil {
		return err
	}
	var out strings.Builder
	for _, warning := range e.warnings() {
		out.WriteString("# " + warning + "\n")
	}
	out.WriteString("# Created by Beam Studio. " + Convention + " Phases are in degrees, and elements in the design's order.\n")
	fmt.Fprintf(&out, "# unit: meters\n# design frequency: %s Hz\n", digits(e.design.FrequencyHz))
	out.WriteString("# Element\tX\tY\tZ\tMagnitude\tPhase\tPhi\tTheta\tGamma\n")
	for _, el := range e.elements {
		fmt.Fprintf(&out, "%d\t%s\t%s\t%s\t%s\n",
			el.number, joinDigits("\t", el.coordinates(metres)), digits(el.amplitude()), digits(el.degrees()), joinDigits("\t", el.angles()))
	}
	_, err = io.WriteString(w, out.String())
	return err
}

// writeFEKO writes rows for the array macro, which takes no header. Lengths are metres.
func (e *export) writeFEKO(w io.Writer) error {
	metres, err := e.metres()
	if err != nil {
		return err
	}
	var out strings.Builder
	for _, el := range e.elements {
		fmt.Fprintf(&out, "%s,%s,%s\n", joinDigits(",", el.coordinates(metres)), digits(el.amplitude()), digits(el.degrees()))
	}
	_, err = io.WriteString(w, out.String())
	return err
}
