package design

import (
	"fmt"
	"math"
	"strings"

	"beamstudio/core/internal/spelling"
	"beamstudio/core/mask"
)

// Number is one number of a design, addressed as the design file spells it, counting from 1:
// "limits.weight_power", "mask.region[2].span[1]", "mask.region[1].upper_db[3][2]".
// A span also has a "span.centre" and a "span.width", which move both of its ends.
type Number struct {
	Key   string
	Value float64 // 0 for an optional key that is not set
	Whole bool
}

// Numbers lists the numbers that have a meaning in this design, in the file's order.
// It leaves out single coordinates ("array.positions[3][1]") and the limits that a region lacks,
// which Number and SetNumber accept all the same.
func (d *Design) Numbers() []Number {
	var numbers []Number
	for _, s := range d.slots(false) {
		numbers = append(numbers, s.Number)
	}
	return numbers
}

// Number returns the number at a key. Its error is an *Error.
func (d *Design) Number(key string) (Number, error) {
	s, err := d.slot(key)
	return s.Number, err
}

// SetNumber changes the number at a key, without validating the design. Its error is an *Error.
func (d *Design) SetNumber(key string, value float64) error {
	s, err := d.slot(key)
	if err != nil {
		return err
	}
	var c checker
	switch {
	case s.Whole && (value != math.Trunc(value) || value < 0 || value > math.MaxInt32):
		c.outOfRange(key, value, "give a whole number that is not negative")
	case s.zeroIsUnset:
		c.positive(key, value)
	case !finite(value):
		c.outOfRange(key, value, "give one that is")
	}
	if c.fault != nil {
		return c.fault
	}
	s.set(value)
	return nil
}

// slot is a Number with the way to change it.
type slot struct {
	Number
	set         func(float64)
	zeroIsUnset bool // 0 would stand for "no limit" or a default, and not for itself
}

func (d *Design) slot(key string) (slot, error) {
	var keys []string
	for _, s := range d.slots(true) {
		if s.Key == key {
			return s, nil
		}
		if !strings.HasPrefix(s.Key, "array.positions") || strings.HasPrefix(key, "array.pos") {
			keys = append(keys, s.Key)
		}
	}
	return slot{}, &Error{key, "this design has no such number", fmt.Sprintf("the nearest that it has is %q", spelling.Nearest(key, keys))}
}

type slotList struct {
	slots []slot
	all   bool // include those that Numbers leaves out
}

func (l *slotList) derived(key string, value float64, set func(float64)) {
	l.slots = append(l.slots, slot{Number: Number{Key: key, Value: value}, set: set})
}

func (l *slotList) number(key string, field *float64) {
	l.derived(key, *field, func(v float64) { *field = v })
}

func (l *slotList) optional(key string, field *float64) {
	l.number(key, field)
	l.slots[len(l.slots)-1].zeroIsUnset = true
}

func (l *slotList) tuple(key string, fields ...*float64) {
	for i, field := range fields {
		l.number(indexed(key, i), field)
	}
}

func whole[T int | uint64](l *slotList, key string, field *T) {
	l.slots = append(l.slots, slot{Number: Number{key, float64(*field), true}, set: func(v float64) { *field = T(v) }})
}

func indexed(key string, index int) string { return fmt.Sprintf("%s[%d]", key, index+1) }

func (d *Design) slots(all bool) []slot {
	l := &slotList{all: all}
	if all || d.FrequencyHz != 0 {
		l.optional("frequency_hz", &d.FrequencyHz)
	}
	if all || d.WaveSpeed != 0 {
		l.optional("wave_speed", &d.WaveSpeed)
	}
	l.array(&d.Array)
	if all || d.Array.SlantDeg != 0 {
		l.number("array.slant_deg", &d.Array.SlantDeg)
	}
	exponent := func(table string, kind ElementKind, field *float64) {
		if kind == Cosine || kind == Sine {
			l.optional(table+".exponent", field)
		}
	}
	exponent("element", d.Element.Kind, &d.Element.Exponent)
	if d.Element.Kind != Files && d.Element.Kind != Panel && (all || d.Element.GainDBi != 0) {
		l.number("element.gain_dbi", &d.Element.GainDBi)
	}
	for i := range d.Element.Overrides {
		o := &d.Element.Overrides[i]
		exponent(indexed("element.override", i), o.Kind, &o.Exponent)
	}
	if d.Coupling.Kind == InducedEMF {
		l.number("coupling.source_ohm", &d.Coupling.SourceOhm)
	}
	l.operation(d)
	l.mask(&d.Mask)
	l.goal(&d.Goal, d.Mask.Domain)
	l.optional("limits.weight_power", &d.Limits.WeightPower)
	l.optional("limits.max_amplitude", &d.Limits.MaxAmplitude)
	l.optional("limits.dynamic_range", &d.Limits.DynamicRange)
	l.number("uncertainty.gain", &d.Uncertainty.Gain)
	l.number("uncertainty.phase_deg", &d.Uncertainty.PhaseDeg)
	l.optional("solver.grid", &d.Solver.Grid)
	whole(l, "hardware.phase_bits", &d.Hardware.PhaseBits)
	l.number("hardware.attenuator_step_db", &d.Hardware.AttenuatorStepDB)
	l.number("hardware.attenuator_range_db", &d.Hardware.AttenuatorRangeDB)
	return l.slots
}

// operation adds the numbers of the feed, the band, the scan and the placement, where the design has them.
func (l *slotList) operation(d *Design) {
	if blocks := &d.Feed.Subarray; blocks[1] > 0 {
		whole(l, "feed.subarray[1]", &blocks[0])
		whole(l, "feed.subarray[2]", &blocks[1])
	} else if blocks[0] > 0 {
		whole(l, "feed.subarray", &blocks[0])
	}
	if b := &d.Band; l.all || *b != (Band{}) {
		l.optional("band.from_hz", &b.FromHz)
		l.optional("band.to_hz", &b.ToHz)
		l.derived("band.width_hz", b.ToHz-b.FromHz, func(v float64) { *b = Band{d.FrequencyHz - v/2, d.FrequencyHz + v/2} })
	}
	for i := range d.Scan {
		l.bearing(indexed("scan.at", i), d.Mask.Domain, &d.Scan[i].At, &d.Scan[i].Given)
	}
	p := &d.Placement
	if l.all || p.Count > 0 {
		whole(l, "placement.count", &p.Count)
	}
	if !p.Move {
		return
	}
	l.number("placement.min_spacing", &p.MinSpacing)
	if p.Radius > 0 {
		l.number("placement.radius", &p.Radius)
	} else {
		l.tuple("placement.size", &p.Size[0], &p.Size[1])
	}
}

func (l *slotList) array(a *Array) {
	switch a.Kind {
	case Cylinder:
		whole(l, "array.columns", &a.Columns)
		whole(l, "array.rows", &a.Rows)
		l.number("array.spacing", &a.Spacing[1])
		l.number("array.radius", &a.Radius)
		l.optional("array.arc_deg", &a.ArcDeg)
	case Linear:
		whole(l, "array.count", &a.Count)
		l.number("array.spacing", &a.Spacing[0])
	case Planar:
		whole(l, "array.columns", &a.Columns)
		whole(l, "array.rows", &a.Rows)
		l.tuple("array.spacing", &a.Spacing[0], &a.Spacing[1])
	case Ring:
		whole(l, "array.count", &a.Count)
		l.number("array.radius", &a.Radius)
	case Random:
		whole(l, "array.count", &a.Count)
		l.tuple("array.size", &a.Size[0], &a.Size[1])
		whole(l, "array.seed", &a.Seed)
		l.number("array.min_spacing", &a.MinSpacing)
	case Positions:
		for i := 0; l.all && i < len(a.Positions); i++ {
			p := &a.Positions[i]
			l.tuple(indexed("array.positions", i), &p.X, &p.Y, &p.Z)
		}
	}
}

func (l *slotList) direction(key string, domain mask.Domain, p *mask.Point) {
	if domain.IsCut() {
		l.number(key, &p.X)
	} else {
		l.tuple(key, &p.X, &p.Y)
	}
}

// bearing adds a direction's angles, if it was given as such, and otherwise its coordinates.
// Both are accepted either way.
func (l *slotList) bearing(key string, domain mask.Domain, p *mask.Point, given *mask.Angles) {
	if l.all || given.Notation == "" || domain.IsCut() {
		l.direction(key, domain, p)
	}
	for _, notation := range []mask.Notation{mask.AzEl, mask.ThetaPhi} {
		if domain.IsCut() || !l.all && given.Notation != notation {
			continue
		}
		now := func() mask.Angles {
			if given.Notation == notation && given.Describes(domain, *p) {
				return *given
			}
			return notation.Angles(domain.Direction(*p))
		}
		set := func(first, second float64) {
			*given = mask.Angles{Notation: notation, First: first, Second: second}
			*p = domain.PointOf(given.Vector())
		}
		first, second, _ := strings.Cut(string(notation), "-")
		l.derived(key+"."+first, now().First, func(v float64) { set(v, now().Second) })
		l.derived(key+"."+second, now().Second, func(v float64) { set(now().First, v) })
	}
}

func (l *slotList) mask(m *mask.Mask) {
	for i := range m.Beams {
		b, table := &m.Beams[i], indexed("mask.beam", i)
		l.bearing(table+".at", m.Domain, &b.At, &b.Given)
		l.number(table+".gain_db", &b.GainDB)
		if l.all || b.Phase == mask.FixedPhase {
			l.derived(table+".phase_deg", b.PhaseDeg, func(v float64) { b.Phase, b.PhaseDeg = mask.FixedPhase, v })
		}
		l.number(table+".tolerance", &b.Tolerance)
		l.number(table+".eta", &b.Eta)
	}
	for i := range m.Nulls {
		n, table := &m.Nulls[i], indexed("mask.null", i)
		l.bearing(table+".at", m.Domain, &n.At, &n.Given)
		l.number(table+".tolerance", &n.Tolerance)
		l.number(table+".eta", &n.Eta)
	}
	for i := range m.Regions {
		r, table := &m.Regions[i], indexed("mask.region", i)
		l.shape(table+"."+string(r.Shape.Kind), &r.Shape)
		l.level(table+".lower_db", &r.Lower)
		l.level(table+".upper_db", &r.Upper)
		if r.MeanDB != nil {
			l.number(table+".mean_db", r.MeanDB)
		} else if l.all {
			l.derived(table+".mean_db", 0, func(db float64) { r.MeanDB = &db })
		}
		l.level(table+".target_db", &r.Target)
		l.level(table+".offset_db", &r.Offset)
		l.number(table+".eta", &r.Eta)
	}
}

func (l *slotList) shape(key string, s *mask.Shape) {
	switch s.Kind {
	case mask.Span:
		l.tuple(key, &s.From, &s.To)
		width := s.To - s.From
		if width < 0 {
			width += 360 // through the azimuth's seam
		}
		centre := s.From + width/2
		l.derived(key+".centre", centre, func(v float64) { s.From, s.To = v-width/2, v+width/2 })
		l.derived(key+".width", width, func(v float64) { s.From, s.To = centre-v/2, centre+v/2 })
	case mask.OffAxis:
		l.tuple(key, &s.From, &s.To)
	case mask.Sector:
		l.tuple(key+".az", &s.Az[0], &s.Az[1])
		l.tuple(key+".el", &s.El[0], &s.El[1])
	case mask.Circle, mask.Diamond:
		l.tuple(key, &s.Centre.X, &s.Centre.Y, &s.Radius)
	case mask.Rectangle, mask.Ellipse:
		l.tuple(key, &s.Centre.X, &s.Centre.Y, &s.Half.X, &s.Half.Y)
	case mask.Polygon:
		for i := range s.Corners {
			l.tuple(indexed(key, i), &s.Corners[i].X, &s.Corners[i].Y)
		}
	}
}

func (l *slotList) level(key string, level *mask.Level) {
	switch corners := *level; len(corners) {
	case 0:
		if l.all {
			l.derived(key, 0, func(db float64) { *level = mask.Flat(db) })
		}
	case 1:
		l.number(key, &corners[0].DB)
	default:
		for i := range corners {
			l.tuple(indexed(key, i), &corners[i].Angle, &corners[i].DB)
		}
	}
}

func (l *slotList) goal(g *Goal, domain mask.Domain) {
	switch g.Kind {
	case Variance:
		for i := range g.Interferers {
			l.direction(indexed("goal.interferers", i), domain, &g.Interferers[i])
		}
		l.number("goal.noise_db", &g.NoiseDB)
	case Beamwidth:
		l.number("goal.sidelobe_db", &g.SidelobeDB)
		l.optional("goal.resolution", &g.Resolution)
		l.optional("goal.max_half_width", &g.MaxHalfWidth)
	}
	if l.all || g.Kind == Elements {
		whole(l, "goal.effort", &g.Effort)
		whole(l, "goal.seed", &g.Seed)
	}
}
