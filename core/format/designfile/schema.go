package designfile

import (
	"cmp"
	"fmt"
	"slices"

	"beamstudio/core/array"
	"beamstudio/core/design"
	"beamstudio/core/mask"
)

// table is a TOML table that is being read or written. The keys are described once, below,
// for both directions, so that whatever is written is read back.
type table interface {
	// required is a key that is always there.
	required(name string, v value)
	// optional is a key that is left out at its default.
	optional(name string, v value)
	// only returns the table for keys that have a meaning only if applies, under the setting named.
	only(applies bool, setting string) table
	child(name string, keys func(table))
	// children is an array of tables. Given the number found, resize makes room for them.
	children(name string, count int, resize func(int), keys func(int, table))
}

func list[T any](t table, name string, items *[]T, keys func(table, *T)) {
	t.children(name, len(*items), func(n int) { *items = make([]T, n) }, func(i int, t table) { keys(t, &(*items)[i]) })
}

// under narrows a table to the keys of some kinds.
func under[K ~string](t table, kind K, kinds ...K) table {
	if kind == "" {
		return t.only(false, "the default kind")
	}
	return t.only(slices.Contains(kinds, kind), fmt.Sprintf("kind = %q", kind))
}

// document is all that a design file holds.
type document struct {
	format      int
	design      *design.Design
	result      Result
	fingerprint string
	dir         string // what paths are relative to
}

func (doc *document) keys(t table) {
	d := doc.design
	t.required("format", whole(&doc.format))
	t.optional("name", words(&d.Name))
	t.optional("frequency_hz", positive(&d.FrequencyHz))
	t.optional("wave_speed", positive(&d.WaveSpeed))
	t.child("array", doc.arrayKeys)
	t.child("element", doc.elementKeys)
	t.child("coupling", doc.couplingKeys)
	t.child("feed", doc.feedKeys)
	t.child("band", doc.bandKeys)
	t.child("placement", doc.placementKeys)
	t.child("mask", doc.maskKeys)
	t.child("scan", func(t table) { t.optional("at", each(&d.Scan, doc.bearing)) })
	t.child("goal", doc.goalKeys)
	t.child("limits", func(t table) {
		t.optional("weight_power", positive(&d.Limits.WeightPower))
		t.optional("max_amplitude", positive(&d.Limits.MaxAmplitude))
		t.optional("phase_only", flag(&d.Limits.PhaseOnly))
		t.optional("dynamic_range", positive(&d.Limits.DynamicRange))
	})
	t.child("uncertainty", func(t table) {
		t.optional("elements", filled(each(&d.Uncertainty.Elements, whole)))
		t.optional("gain", number(&d.Uncertainty.Gain))
		t.optional("phase_deg", number(&d.Uncertainty.PhaseDeg))
	})
	t.child("solver", func(t table) {
		t.optional("formulation", oneOf(&d.Solver.Formulation, design.Auto, design.QP, design.SOCP, design.SDP))
		t.optional("phase", oneOf(&d.Solver.Phase, design.FreePhase, design.SymmetricPhase))
		t.optional("grid", positive(&d.Solver.Grid))
	})
	t.child("hardware", func(t table) {
		t.optional("phase_bits", whole(&d.Hardware.PhaseBits))
		t.optional("attenuator_step_db", number(&d.Hardware.AttenuatorStepDB))
		t.optional("attenuator_range_db", number(&d.Hardware.AttenuatorRangeDB))
	})
	t.child("result", func(t table) {
		t.optional("fingerprint", words(&doc.fingerprint))
		t.optional("status", oneOf(&doc.result.Status, "optimal", "feasible", "infeasible", "unmet"))
		t.optional("objective", number(&doc.result.Objective))
		t.optional("bound", maybe(&doc.result.Bound))
		t.optional("relax_db", maybe(&doc.result.RelaxDB))
		t.optional("weights", each(&doc.result.Weights, weight))
		t.optional("positions", positions(&doc.result.Positions))
	})
}

func (doc *document) arrayKeys(t table) {
	a := &doc.design.Array
	t.required("kind", oneOf(&a.Kind,
		design.Linear, design.Planar, design.Ring, design.Cylinder, design.Random, design.Positions, design.File))
	t.optional("unit", oneOf(&a.Unit, design.Wavelength, design.Metre, design.Centimetre, design.Millimetre, design.Inch))
	under(t, a.Kind, design.Linear, design.Ring, design.Random).required("count", whole(&a.Count))
	planar := under(t, a.Kind, design.Planar)
	random := under(t, a.Kind, design.Random)
	file := under(t, a.Kind, design.File)
	under(t, a.Kind, design.Planar, design.Cylinder).required("columns", whole(&a.Columns))
	under(t, a.Kind, design.Planar, design.Cylinder).required("rows", whole(&a.Rows))
	switch a.Kind {
	case design.Planar:
		t.required("spacing", pitch(&a.Spacing))
	case design.Cylinder:
		t.required("spacing", number(&a.Spacing[1]))
	default:
		under(t, a.Kind, design.Linear).required("spacing", number(&a.Spacing[0]))
	}
	under(t, a.Kind, design.Linear).optional("along", oneOf(&a.Along, design.X, design.Y))
	planar.optional("triangular", flag(&a.Triangular))
	planar.optional("circular", flag(&a.Circular))
	under(t, a.Kind, design.Ring, design.Cylinder).required("radius", number(&a.Radius))
	under(t, a.Kind, design.Ring).optional("outward", flag(&a.Outward))
	under(t, a.Kind, design.Cylinder).optional("arc_deg", positive(&a.ArcDeg))
	random.required("size", tuple("[width, height]", &a.Size[0], &a.Size[1]))
	random.optional("seed", whole(&a.Seed))
	random.optional("min_spacing", number(&a.MinSpacing))
	under(t, a.Kind, design.Positions).required("positions", positions(&a.Positions))
	file.required("file", doc.path(&a.File))
	file.optional("file_columns", each(&a.FileColumns, whole))
	t.optional("off", each(&a.Off, whole))
	t.optional("rotations", each(&a.Rotations, rotation))
	t.optional("slant_deg", number(&a.SlantDeg))
	t.optional("dual", flag(&a.Dual))
	t.optional("names", each(&a.Names, words))
}

func (doc *document) elementKeys(t table) {
	e := &doc.design.Element
	t.optional("kind", oneOf(&e.Kind, design.Isotropic, design.Cosine, design.Sine, design.Dipole, design.Panel, design.Files))
	formulaKeys(t, e.Kind, &e.Axis, &e.Exponent)
	files := under(t, e.Kind, design.Files)
	files.required("files", oneOrEach(&e.Files, doc.path))
	files.optional("phase_reference", oneOf(&e.PhaseReference, design.AtElement, design.AtOrigin))
	kind := cmp.Or(e.Kind, design.Isotropic)
	under(t, kind, design.Isotropic, design.Cosine, design.Sine, design.Dipole).optional("gain_dbi", number(&e.GainDBi))
	t.optional("power_dbm", maybe(&e.PowerDBm))
	under(t, kind, design.Isotropic, design.Cosine, design.Panel, design.Files).optional("polarisation", oneOf(&e.Polarisation,
		design.Theta, design.Phi, design.LudwigX, design.LudwigY, design.RightHand, design.LeftHand))
	list(t, "override", &e.Overrides, func(t table, o *design.Override) {
		t.required("elements", each(&o.Elements, whole))
		t.optional("kind", oneOf(&o.Kind, design.Isotropic, design.Cosine, design.Sine, design.Dipole, design.Panel))
		formulaKeys(t, o.Kind, &o.Axis, &o.Exponent)
	})
}

func formulaKeys(t table, kind design.ElementKind, axis *design.Axis, exponent *float64) {
	under(t, kind, design.Cosine, design.Sine, design.Dipole).optional("axis", oneOf(axis, design.X, design.Y, design.Z))
	under(t, kind, design.Cosine, design.Sine).optional("exponent", positive(exponent))
}

func (doc *document) couplingKeys(t table) {
	c := &doc.design.Coupling
	t.optional("kind", oneOf(&c.Kind, design.Touchstone, design.InducedEMF))
	under(t, c.Kind, design.Touchstone).required("file", doc.path(&c.File))
	under(t, c.Kind, design.Touchstone).optional("by_voltage", flag(&c.ByVoltage))
	under(t, c.Kind, design.InducedEMF).optional("source_ohm", number(&c.SourceOhm))
	under(t, c.Kind, design.Touchstone, design.InducedEMF).optional("ignore", flag(&c.Ignore))
}

func (doc *document) maskKeys(t table) {
	m := &doc.design.Mask
	t.required("domain", oneOf(&m.Domain, mask.Domains()...))
	t.optional("scale", oneOf(&m.Scale, mask.DBi))
	t.optional("polarisation", oneOf(&m.Polarisation, array.Polarisations()...))
	t.optional("notation", oneOf(&m.Notation, mask.AzEl, mask.ThetaPhi))
	list(t, "beam", &m.Beams, func(t table, b *mask.Beam) {
		t.required("at", doc.direction(&b.At, &b.Given))
		t.optional("gain_db", number(&b.GainDB))
		t.optional("phase_deg", beamPhase(b))
		t.optional("tolerance", number(&b.Tolerance))
		t.optional("eta", number(&b.Eta))
	})
	list(t, "null", &m.Nulls, func(t table, n *mask.Null) {
		t.required("at", doc.direction(&n.At, &n.Given))
		t.optional("tolerance", number(&n.Tolerance))
		t.optional("eta", number(&n.Eta))
	})
	list(t, "region", &m.Regions, doc.regionKeys)
}

func (doc *document) regionKeys(t table, r *mask.Region) {
	t.optional("name", words(&r.Name))
	s := &r.Shape
	doc.shapeKeys(t, s)
	shapeKey(t, s, mask.Sidelobes, alwaysTrue())
	t.optional("outside", flag(&r.Outside))
	t.optional("component", oneOf(&r.Component, mask.Co, mask.Cross, mask.Total))
	t.optional("lower_db", level(&r.Lower))
	t.optional("upper_db", level(&r.Upper))
	t.optional("mean_db", maybe(&r.MeanDB))
	t.optional("objective", flag(&r.Objective))
	t.optional("target_db", level(&r.Target))
	t.optional("target_phase", targetPhase(r))
	t.optional("offset_db", level(&r.Offset))
	t.optional("eta", number(&r.Eta))
	list(t, "except", &r.Except, doc.shapeKeys)
}

func (doc *document) goalKeys(t table) {
	g := &doc.design.Goal
	t.required("kind", oneOf(&g.Kind, design.Goals()...))
	variance := under(t, g.Kind, design.Variance)
	beamwidth := under(t, g.Kind, design.Beamwidth)
	variance.optional("interferers", doc.interferers(g))
	variance.required("noise_db", number(&g.NoiseDB))
	beamwidth.required("sidelobe_db", number(&g.SidelobeDB))
	beamwidth.optional("resolution", positive(&g.Resolution))
	beamwidth.optional("max_half_width", positive(&g.MaxHalfWidth))
	t.optional("effort", nonZero(whole(&g.Effort)))
	t.optional("seed", whole(&g.Seed))
	under(t, g.Kind, design.Elements).optional("keep", each(&g.Keep, whole))
	under(t, g.Kind, design.Slope).optional("along", oneOf(&g.Along, design.U, design.V))
}
