// Package weightfile writes weights for spreadsheets, scripts and other antenna tools.
// Every format that can hold a comment states the convention, the units and the order of the elements.
package weightfile

import (
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"beamstudio/core/design"
	"beamstudio/core/format/atomicfile"
	"beamstudio/core/format/table"
)

// Convention says what the weights mean.
const Convention = "F(r) = sum of w f(r) exp(+j 2 pi r.p / wavelength). The weights w are the physical excitations: nothing is conjugated."

// missWarning heads weights that could otherwise be taken for a solution.
const missWarning = "WARNING: these weights do NOT meet the mask."

// Format is a kind of weight file.
type Format string

// The formats.
const (
	CSV           Format = "csv"
	TSV           Format = "tsv"
	XLSX          Format = "xlsx"
	JSON          Format = "json"
	MATLAB        Format = "matlab"
	HFSSSources   Format = "hfss-sources"   // driven modal: watts
	HFSSTerminals Format = "hfss-terminals" // driven terminal: volts
	HFSSArray     Format = "hfss-array"
	CST           Format = "cst"
	FEKO          Format = "feko"
	NEC           Format = "nec"
)

type formatInfo struct {
	format                 Format
	extension, description string
	write                  func(*export, io.Writer) error
}

// formats has the usual owner of each extension first.
var formats = []formatInfo{
	{CSV, ".csv", "CSV table", tableWriter(table.CSV)},
	{TSV, ".tsv", "Tab-separated table", tableWriter(table.TSV)},
	{XLSX, ".xlsx", "Excel workbook", tableWriter(table.XLSX)},
	{JSON, ".json", "JSON", (*export).writeJSON},
	{MATLAB, ".m", "MATLAB script", (*export).writeMATLAB},
	{HFSSSources, ".csv", "HFSS Edit Sources, modal (watts)", (*export).writeHFSSSources},
	{HFSSTerminals, ".csv", "HFSS Edit Sources, terminal (volts)", (*export).writeHFSSSources},
	{HFSSArray, ".txt", "HFSS custom array", (*export).writeHFSSArray},
	{CST, ".tsv", "CST array", (*export).writeCST},
	{FEKO, ".csv", "FEKO array", (*export).writeFEKO},
	{NEC, ".nec", "NEC-2 deck of dipoles", (*export).writeNEC},
}

// Formats lists every format.
func Formats() []Format {
	all := make([]Format, len(formats))
	for i, info := range formats {
		all[i] = info.format
	}
	return all
}

func (f Format) info() formatInfo {
	for _, info := range formats {
		if info.format == f {
			return info
		}
	}
	return formatInfo{}
}

// Description names the format for a person.
func (f Format) Description() string { return f.info().description }

// Extension returns the format's usual extension, with its dot.
func (f Format) Extension() string { return f.info().extension }

// Normalisation is a common scale for the weights.
type Normalisation string

// The normalisations. The zero value is AsSolved.
const (
	AsSolved  Normalisation = "none"  // the pattern keeps the mask's levels
	Peak      Normalisation = "peak"  // the largest amplitude is 1
	UnitPower Normalisation = "power" // Σ|w|² = 1
)

// Options say how weights are written. The zero value writes them all, as they are.
type Options struct {
	Format    Format // empty is the one that the path's extension implies, or CSV
	Normalise Normalisation
	// OmitDropped leaves out the elements whose weight is 0. HFSS Edit Sources tables keep them,
	// since a port that is not listed would keep its old excitation.
	OmitDropped bool
	// Ports names the elements: one name for each, or one pattern in which {n} stands for the number.
	// Without it, HFSS's sources take the names of the design's elements.
	Ports []string
	// The hardware's integer codes, none or one for each element, go in the tables, JSON and MATLAB.
	PhaseCodes, AttenuatorCodes []int
	// MissesMask heads the file with a warning, in every format that can hold a comment.
	MissesMask bool
}

// Save replaces the file at path with a design's weights. Elements that were moved need design.Design.Placed.
func Save(path string, d *design.Design, weights []complex128, options Options) error {
	var err error
	options.Format, err = formatFor(path, options.Format)
	if err != nil {
		return err
	}
	return atomicfile.Write(path, func(w io.Writer) error { return encode(w, d, weights, options) })
}

// Check returns the fault that Save would find in a name or in the options, before there are any weights.
func Check(path string, d *design.Design, options Options) error {
	positions, err := d.Array.Layout()
	if err != nil {
		return err
	}
	options.Format, err = formatFor(path, options.Format)
	if err != nil {
		return err
	}
	if err := encode(io.Discard, d, slices.Repeat([]complex128{1}, len(positions)), options); err != nil {
		return fmt.Errorf("cannot write %s: %w", path, err)
	}
	return nil
}

// formatFor returns the format that is chosen or, where none is, the one that a path implies.
func formatFor(path string, chosen Format) (Format, error) {
	extension := strings.ToLower(filepath.Ext(path))
	switch {
	case chosen != "" && chosen != XLSX && extension == XLSX.Extension():
		return "", fmt.Errorf("%s: the format %s is text, and no workbook; end the name in %s", path, chosen, chosen.Extension())
	case chosen != "":
		return chosen, nil
	case extension == "":
		return CSV, nil
	case extension == ".txt":
		return TSV, nil
	}
	for _, info := range formats {
		if info.extension == extension {
			return info.format, nil
		}
	}
	return "", fmt.Errorf("%s: no weight format has the extension %s; use .csv, .tsv, .xlsx, .json, .m or .nec, or name the format", path, extension)
}

// encode writes a design's weights, one for each of its elements.
func encode(w io.Writer, d *design.Design, weights []complex128, options Options) error {
	if options.Format == "" {
		options.Format = CSV
	}
	write := options.Format.info().write
	if write == nil {
		return fmt.Errorf("%q is not a weight format; choose from %s", options.Format, strings.Trim(fmt.Sprint(Formats()), "[]"))
	}
	e, err := prepare(d, weights, options)
	if err != nil {
		return err
	}
	return write(e, w)
}

// Table returns the table that the formats CSV, TSV and XLSX hold.
func Table(d *design.Design, weights []complex128, options Options) (*table.Table, error) {
	e, err := prepare(d, weights, options)
	if err != nil {
		return nil, err
	}
	return e.table(), nil
}
