// Package hush silences the log while the toolkit's packages initialise. Under the C locale, which clusters
// and CI use, they complain of it on every run, those of the command line included.
//
// Packages initialise in the order of their import paths, so this one does before the toolkit's.
package hush

import (
	"io"
	"log"
)

var output = log.Writer()

func init() { log.SetOutput(io.Discard) }

// End gives the log its voice back.
func End() { log.SetOutput(output) }
