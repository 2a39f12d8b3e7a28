// Package beamstudio embeds FyneApp.toml, which only a package in the same folder can do.
// Package assets reads it.
package beamstudio

import _ "embed" // for the directive below

// Metadata is the text of FyneApp.toml.
//
//go:embed FyneApp.toml
var Metadata string
