// Package studies holds the dialogs of the Study menu, a file for each, with their last settings.
package studies

import (
	"beamstudio/core/study"
	"beamstudio/gui/internal/compare"
	"beamstudio/gui/internal/desk"
	"beamstudio/gui/internal/export"
	"beamstudio/gui/internal/filing"
)

// Studies is the window's studies. Their settings last as long as the window.
type Studies struct {
	// Curve is the last trade-off curve of the open design.
	Curve Curve
	// Swept is emitted when there is a new Curve.
	Swept desk.Signal

	desk        *desk.Desk
	comparisons *compare.Set
	exporter    *export.Exporter
	filer       *filing.Filer
	taper       study.Taper
	tolerance   toleranceSettings
}

// New returns the studies of a desk's design.
func New(k *desk.Desk, comparisons *compare.Set, exporter *export.Exporter, filer *filing.Filer) *Studies {
	s := &Studies{
		desk:        k,
		comparisons: comparisons,
		exporter:    exporter,
		filer:       filer,
		taper:       study.Taper{Kind: study.Chebyshev, SidelobeDB: -30},
		tolerance:   defaultTolerance(),
	}
	k.Leaving.Listen(func() { s.Curve = Curve{} })
	return s
}
