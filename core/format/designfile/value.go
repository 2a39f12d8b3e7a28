package designfile

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/spatial/r3"

	"beamstudio/core/design"
	"beamstudio/core/internal/spelling"
	"beamstudio/core/mask"
)

// value ties a field of a design to its TOML form.
type value struct {
	// read sets the field from what the TOML decoder found. A fault's Key is only the index within the value.
	read  func(found any) *design.Error
	write func() string
	unset func() bool
}

func expected(what string, found any) *design.Error {
	var got string
	switch v := found.(type) {
	case string:
		got = fmt.Sprintf("the text %.40q", v)
	case []any:
		got = fmt.Sprintf("a list of %d", len(v))
	case map[string]any:
		got = "a table"
	default:
		got = fmt.Sprint(v)
	}
	return &design.Error{Problem: got + " does not fit here", Cure: "write " + what}
}

// scalar is a value that is unset when zero.
func scalar[T comparable](field *T, read func(any) *design.Error, write func(T) string) value {
	var zero T
	return value{read, func() string { return write(*field) }, func() bool { return *field == zero }}
}

// plain is a value that the decoder gives in the field's own type.
func plain[T comparable](field *T, what string, write func(T) string) value {
	return scalar(field, func(found any) *design.Error {
		v, ok := found.(T)
		if !ok {
			return expected(what, found)
		}
		*field = v
		return nil
	}, write)
}

func flag(field *bool) value {
	return plain(field, "true or false, without quotes", strconv.FormatBool)
}

func words(field *string) value { return plain(field, "text in quotes", quote) }

func number(field *float64) value {
	return scalar(field, func(found any) *design.Error {
		switch v := found.(type) {
		case int64:
			*field = float64(v)
		case float64:
			if math.IsNaN(v) || math.IsInf(v, 0) {
				return &design.Error{Problem: fmt.Sprint(v, " is not a finite number"), Cure: "write one that is"}
			}
			*field = v
		default:
			return expected("a number, without quotes or a unit", found)
		}
		return nil
	}, formatNumber)
}

func whole[T int | uint64](field *T) value {
	return scalar(field, func(found any) *design.Error {
		if v, ok := found.(float64); ok && v == math.Trunc(v) && math.Abs(v) <= 1<<53 {
			found = int64(v)
		}
		v, ok := found.(int64)
		if !ok || v < 0 || int64(T(v)) != v {
			return expected("a whole number that is not negative", found)
		}
		*field = T(v)
		return nil
	}, func(v T) string { return fmt.Sprint(v) })
}

// refuseUnset rejects a written value that the design could not tell from a key left out.
func refuseUnset(v value, problem, cure string) value {
	read := v.read
	v.read = func(found any) *design.Error {
		fault := read(found)
		if fault == nil && v.unset() {
			return &design.Error{Problem: problem, Cure: cure}
		}
		return fault
	}
	return v
}

func nonZero(v value) value {
	return refuseUnset(v, "0 is out of range", "give a number above 0, or leave the key out")
}

func filled(v value) value {
	return refuseUnset(v, "the list is empty", "fill it, or leave the key out")
}

func positive(field *float64) value { return nonZero(number(field)) }

func maybe(field **float64) value {
	return scalar(field, func(found any) *design.Error {
		*field = new(float64)
		return number(*field).read(found)
	}, func(v *float64) string { return formatNumber(*v) })
}

// oneOf is a word, in any letter case.
func oneOf[T ~string](field *T, choices ...T) value {
	return scalar(field, func(found any) *design.Error {
		word, isText := found.(string)
		if i := slices.IndexFunc(choices, func(choice T) bool { return strings.EqualFold(string(choice), word) }); i >= 0 {
			*field = choices[i]
			return nil
		}
		names := make([]string, len(choices))
		for i, choice := range choices {
			names[i] = string(choice)
		}
		all := `"` + strings.Join(names, `", "`) + `"`
		if !isText {
			return expected("one of "+all, found)
		}
		return &design.Error{
			Problem: fmt.Sprintf("%.40q is not known", word),
			Cure:    fmt.Sprintf("the nearest is %q, out of %s", spelling.Nearest(word, names), all),
		}
	}, func(v T) string { return quote(string(v)) })
}

// tuple is a list of numbers of fixed length.
func tuple(form string, fields ...*float64) value {
	return value{
		read: func(found any) *design.Error {
			items, ok := found.([]any)
			if !ok || len(items) != len(fields) {
				return expected(form, found)
			}
			for i, item := range items {
				if fault := number(fields[i]).read(item); fault != nil {
					return within(fault, i)
				}
			}
			return nil
		},
		write: func() string {
			items := make([]string, len(fields))
			for i, field := range fields {
				items[i] = formatNumber(*field)
			}
			return "[" + strings.Join(items, ", ") + "]"
		},
	}
}

func within(fault *design.Error, index int) *design.Error {
	fault.Key = fmt.Sprintf("[%d]%s", index+1, fault.Key)
	return fault
}

// each is a list of any length.
func each[T any](field *[]T, item func(*T) value) value {
	return value{
		read: func(found any) *design.Error {
			items, ok := found.([]any)
			if !ok {
				return expected("a list in square brackets", found)
			}
			*field = append([]T(nil), make([]T, len(items))...)
			for i := range items {
				if fault := item(&(*field)[i]).read(items[i]); fault != nil {
					return within(fault, i)
				}
			}
			return nil
		},
		write: func() string {
			items := make([]string, len(*field))
			for i := range items {
				items[i] = item(&(*field)[i]).write()
			}
			return formatList(items)
		},
		unset: func() bool { return len(*field) == 0 },
	}
}

// orSingle lets single read what is not a list.
func orSingle(v value, single func(any) *design.Error) value {
	several := v.read
	v.read = func(found any) *design.Error {
		if _, isList := found.([]any); isList {
			return several(found)
		}
		return single(found)
	}
	return v
}

func oneOrEach[T any](field *[]T, item func(*T) value) value {
	return orSingle(each(field, item), func(found any) *design.Error {
		*field = make([]T, 1)
		return item(&(*field)[0]).read(found)
	})
}

func pitch(field *[2]float64) value {
	return orSingle(tuple("[dx, dy]", &field[0], &field[1]), func(found any) *design.Error {
		fault := number(&field[0]).read(found)
		field[1] = field[0]
		return fault
	})
}

func level(field *mask.Level) value {
	corners := filled(each((*[]mask.Corner)(field), func(c *mask.Corner) value { return tuple("[angle, dB]", &c.Angle, &c.DB) }))
	v := orSingle(corners, func(found any) *design.Error {
		*field = mask.Flat(0)
		return number(&(*field)[0].DB).read(found)
	})
	v.write = func() string {
		if len(*field) == 1 {
			return formatNumber((*field)[0].DB)
		}
		return corners.write()
	}
	return v
}

// then calls after once a value has been read without a fault.
func then(v value, after func()) value {
	read := v.read
	v.read = func(found any) *design.Error {
		fault := read(found)
		if fault == nil {
			after()
		}
		return fault
	}
	return v
}

func weight(w *complex128) value {
	re, im := real(*w), imag(*w)
	parts := tuple("[real, imaginary]", &re, &im)
	return value{write: parts.write, read: func(found any) *design.Error {
		fault := parts.read(found)
		*w = complex(re, im)
		return fault
	}}
}

// shape is the key of one kind of shape, of which a region has one.
func shape(field *mask.ShapeKind, kind mask.ShapeKind, numbers value) value {
	return value{
		read: func(found any) *design.Error {
			if *field != "" {
				return &design.Error{Problem: "the region has a " + string(*field) + " too", Cure: "give each shape a [[mask.region]] of its own"}
			}
			*field = kind
			return numbers.read(found)
		},
		write: numbers.write,
		unset: func() bool { return *field != kind },
	}
}

// positions are written with as few coordinates as they need.
func positions(field *[]r3.Vec) value {
	size := 1
	for _, p := range *field {
		if p.Z != 0 {
			size = 3
		} else if p.Y != 0 {
			size = max(size, 2)
		}
	}
	var sawNumber, sawList bool
	return each(field, func(p *r3.Vec) value {
		form := func(n int) value { return tuple("x, [x, y] or [x, y, z]", []*float64{&p.X, &p.Y, &p.Z}[:n]...) }
		write := form(size).write
		if size == 1 {
			write = number(&p.X).write
		}
		return value{write: write, read: func(found any) *design.Error {
			items, isList := found.([]any)
			sawNumber = sawNumber || !isList
			sawList = sawList || isList
			if sawNumber && sawList {
				return &design.Error{Problem: "bare numbers and lists are mixed", Cure: "write every position in the same form"}
			}
			if !isList {
				return number(&p.X).read(found)
			}
			return form(min(max(len(items), 1), 3)).read(found)
		}}
	})
}

// path is absolute in the design, and relative to the document's folder in the file.
func (doc *document) path(field *string) value {
	return scalar(field, func(found any) *design.Error {
		fault := words(field).read(found)
		if fault == nil && *field != "" {
			*field = filepath.FromSlash(strings.ReplaceAll(*field, `\`, "/"))
			if !filepath.IsAbs(*field) {
				*field = filepath.Join(doc.dir, *field)
			}
		}
		return fault
	}, func(path string) string {
		if doc.dir != "" && path != "" {
			if relative, err := filepath.Rel(doc.dir, filepath.Join(realFolder(filepath.Dir(path)), filepath.Base(path))); err == nil {
				path = relative
			}
		}
		return quote(filepath.ToSlash(path))
	})
}
