package inspector

import (
	"fmt"
	"path/filepath"
	"slices"

	"fyne.io/fyne/v2/theme"

	"beamstudio/core/design"
	"beamstudio/core/mask"
	"beamstudio/gui/internal/edit"
	"beamstudio/gui/internal/form"
)

var (
	formulas = form.Offer(design.Isotropic, "Isotropic").With(design.Cosine, "Cosine, as a patch").
			With(design.Sine, "Sine, as a short dipole").With(design.Dipole, "Half-wave dipole").
			With(design.Panel, "3GPP panel, 8 dBi")
	elementKinds = slices.Clone(formulas).With(design.Files, "From pattern files")
	axes         = form.Offer(design.Z, "z").With(design.X, "x").With(design.Y, "y")
	references   = form.Offer(design.PhaseReference(""), "As the format implies").
			With(design.AtElement, "At each element").With(design.AtOrigin, "At the origin")
	polarisations = form.Offer(design.Polarisation(""), "The stronger").With(design.Theta, "θ").With(design.Phi, "φ").
			With(design.LudwigX, "x (Ludwig 3)").With(design.LudwigY, "y (Ludwig 3)").
			With(design.RightHand, "Right-hand circular").With(design.LeftHand, "Left-hand circular")
	couplings = form.Offer(design.CouplingKind(""), "None").With(design.Touchstone, "Touchstone file").
			With(design.InducedEMF, "Induced EMF (dipoles)")
)

func (in *Inspector) elementSummary() string {
	d := in.design()
	return summary("", elementKinds.Label(d.Element.Kind), when(d.Element.GainDBi != 0, form.FormatNumber(d.Element.GainDBi)+" dBi"),
		when(in.polarised(), "polarised"), when(len(d.Element.Overrides) > 0, "exceptions"),
		when(d.Coupling.Kind != "", "coupled"))
}

// formula points at the fields that describe a built-in pattern.
type formula func(*design.Design) (*design.ElementKind, *design.Axis, *float64)

func (in *Inspector) formulaRows(f *form.Form, fields formula) {
	is := func(kinds ...design.ElementKind) func() bool {
		return func() bool {
			kind, _, _ := fields(in.design())
			return slices.Contains(kinds, *kind)
		}
	}
	f.Row("Axis", choice(in, "axis", axes, func(d *design.Design) *design.Axis {
		_, axis, _ := fields(d)
		return axis
	})).When(is(design.Cosine, design.Sine, design.Dipole))
	f.Row("Exponent", form.Optional(typed(in, "exponent", "element", func(d *design.Design) *float64 {
		_, _, exponent := fields(d)
		return exponent
	})).Hint("1")).When(is(design.Cosine, design.Sine))
}

// setElement gives the elements a built-in pattern.
func setElement(d *design.Design, kind design.ElementKind) {
	was := d.Element
	d.Element = design.Element{Kind: kind, Axis: was.Axis, Exponent: was.Exponent, Overrides: was.Overrides, PowerDBm: was.PowerDBm}
	isWire := kind == design.Sine || kind == design.Dipole
	if kind != design.Panel {
		d.Element.GainDBi = was.GainDBi
	}
	if was.Kind != design.Files && !isWire {
		d.Element.Polarisation = was.Polarisation
	}
	if wasWire := was.Kind == design.Sine || was.Kind == design.Dipole; wasWire != isWire {
		d.Element.Axis = ""
	}
	// The mask may lie in the plane of elements that all face z. Along z, they would have a null toward broadside.
	inPlane := (d.Mask.Domain == mask.Axis || d.Mask.Domain == mask.Azimuth) && !d.Array.Outward
	if d.Element.Axis == "" && (isWire && !inPlane || kind == design.Cosine && inPlane) {
		d.Element.Axis = design.Y
	}
	if d.Array.Dual {
		edit.SetDual(d, true)
	}
}

func (in *Inspector) elementForm(f *form.Form) {
	f.Row("Pattern", form.Choice(elementKinds, func() design.ElementKind { return in.design().Element.Kind },
		func(kind design.ElementKind) {
			if kind == design.Files {
				in.host.ChoosePatterns()
				return
			}
			in.host.Edit("Change element", func(d *design.Design) { setElement(d, kind) })
		}))
	in.formulaRows(f, func(d *design.Design) (*design.ElementKind, *design.Axis, *float64) {
		return &d.Element.Kind, &d.Element.Axis, &d.Element.Exponent
	})
	f.Nested(in.fileRows).When(func() bool { return in.design().Element.Kind == design.Files })
	in.gainRows(f)
	in.polarisationRows(f)

	exceptions, built := f.Inner(0), 0
	f.Object(exceptions.Container, func() {
		if count := len(in.design().Element.Overrides); count != built {
			exceptions.Clear()
			for i := range count {
				in.exceptionRows(exceptions, i)
			}
			built = count
		}
		exceptions.Sync()
	}).When(func() bool { return len(in.design().Element.Overrides) > 0 })
	f.Wide(form.Button("Another pattern for chosen elements", theme.ContentAddIcon(), func() {
		in.host.Edit("Add exception", func(d *design.Design) {
			free := 1
			for slices.ContainsFunc(d.Element.Overrides,
				func(o design.Override) bool { return slices.Contains(o.Elements, free) }) {
				free++
			}
			d.Element.Overrides = append(d.Element.Overrides, design.Override{Elements: []int{free}, Kind: design.Isotropic})
		})
	}))
	in.couplingRows(f)
}

func (in *Inspector) fileRows(f *form.Form) {
	f.Note(func() string {
		switch files := in.design().Element.Files; len(files) {
		case 0:
			return "No file is chosen."
		case 1:
			return filepath.Base(files[0])
		default:
			return fmt.Sprintf("%d files, from %s to %s", len(files), filepath.Base(files[0]),
				filepath.Base(files[len(files)-1]))
		}
	})
	f.Wide(form.Button("Choose pattern files…", theme.FolderOpenIcon(), in.host.ChoosePatterns))
	f.Row("Component read", form.Choice(polarisations, func() design.Polarisation { return in.design().Element.Polarisation },
		func(p design.Polarisation) {
			in.host.Load("Change polarisation", func(d *design.Design) { d.Element.Polarisation = p })
		})).When(func() bool { return !in.polarised() || in.design().Element.Polarisation != "" })
	f.Row("Phase taken", form.Choice(references, func() design.PhaseReference { return in.design().Element.PhaseReference },
		func(r design.PhaseReference) {
			in.host.Load("Change phase reference", func(d *design.Design) { d.Element.PhaseReference = r })
		}))
}

// item returns the address of a list's entry or, for a field that has outlived its entry, of one that nothing reads.
func item[T any](list []T, index int) *T {
	if index >= len(list) {
		return new(T)
	}
	return &list[index]
}

func (in *Inspector) exceptionRows(f *form.Form, index int) {
	at := func(d *design.Design) *design.Override { return item(d.Element.Overrides, index) }
	f.Row("But elements", in.elements("exception", "element", func(d *design.Design) *[]int { return &at(d).Elements }),
		form.Button("Remove", nil, func() {
			in.host.Edit("Remove exception",
				func(d *design.Design) { d.Element.Overrides = slices.Delete(d.Element.Overrides, index, index+1) })
		}))
	f.Row("have", choice(in, "exception", formulas, func(d *design.Design) *design.ElementKind { return &at(d).Kind }))
	in.formulaRows(f, func(d *design.Design) (*design.ElementKind, *design.Axis, *float64) {
		return &at(d).Kind, &at(d).Axis, &at(d).Exponent
	})
}

func (in *Inspector) couplingRows(f *form.Form) {
	is := func(kind design.CouplingKind) func() bool {
		return func() bool { return in.design().Coupling.Kind == kind }
	}
	f.Row("Coupling", form.Choice(couplings, func() design.CouplingKind { return in.design().Coupling.Kind },
		func(kind design.CouplingKind) {
			if kind == design.Touchstone {
				in.host.ChooseTouchstone()
				return
			}
			in.host.Edit("Change coupling", func(d *design.Design) {
				d.Coupling = design.Coupling{Kind: kind}
				if kind == design.InducedEMF {
					d.Coupling.SourceOhm = 50
					if d.Element.Kind == "" || d.Element.Kind == design.Isotropic {
						setElement(d, design.Dipole)
					}
				}
			})
		}))
	f.Nested(func(f *form.Form) {
		f.Note(func() string { return filepath.Base(in.design().Coupling.File) })
		f.Wide(form.Button("Choose a Touchstone file…", theme.FolderOpenIcon(), in.host.ChooseTouchstone))
		f.Row("Elements are", choice(in, "coupling", form.Offer(false, "Current-driven (dipoles)").
			With(true, "Voltage-driven (patches)"),
			func(d *design.Design) *bool { return &d.Coupling.ByVoltage }))
	}).When(is(design.Touchstone))
	f.Row("Sources", form.Number(typed(in, "source resistance", "coupling", func(d *design.Design) *float64 { return &d.Coupling.SourceOhm })).Unit("Ω")).
		When(is(design.InducedEMF))
	f.Wide(in.check("Design without it, and show what it does", func(d *design.Design) *bool { return &d.Coupling.Ignore })).
		When(func() bool { return in.design().Coupling.Kind != "" })
}
