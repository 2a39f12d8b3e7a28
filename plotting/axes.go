package plotting

import (
	"image"
	"image/color"
	"math"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/spatial/r2"
)

// axis is the title and the ticks of one side of a plot.
type axis struct {
	title   string
	degrees bool // ticks fall on 15°, 30° and 45°
	whole   bool // ticks fall on integers
	log     bool // the window holds log₁₀ of the values
	silent  bool // a grid without numbers
}

// ticks returns round values that are at least gap apart when the range is drawn over length.
func (a axis) ticks(r Range, length, gap float64) []float64 {
	least := r.span() * gap / max(length, gap)
	if !finite(least) || least <= 0 {
		return nil
	}
	if a.whole || a.log && r.span() >= 2 {
		least = max(least, 1)
	}
	decade := math.Pow(10, math.Floor(math.Log10(least)))
	steps := []float64{decade, 2 * decade, 5 * decade, 10 * decade}
	if a.degrees && least > 10 && least <= 180 {
		steps = []float64{15, 30, 45, 90, 180}
	}
	step := steps[len(steps)-1]
	for _, s := range steps {
		if s >= least {
			step = min(step, s)
		}
	}
	var ticks []float64
	first := math.Ceil(r.Low/step - 1e-9)
	for k := range int(math.Floor(r.High/step+1e-9)-first) + 1 {
		ticks = append(ticks, (first+float64(k))*step)
	}
	return ticks
}

func (a axis) label(tick float64) string {
	switch {
	case a.log:
		return number(math.Pow(10, tick), 3)
	case a.degrees:
		return number(tick, 7) + "°"
	default:
		return number(tick, 7)
	}
}

// number writes a value to some significant digits, with a true minus sign.
func number(value float64, digits int) string {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(value+0, 'g', digits, 64), 64)
	return numberSpelling.Replace(strconv.FormatFloat(rounded, 'g', -1, 64))
}

var numberSpelling = strings.NewReplacer("e+0", "e", "e+", "e", "e-0", "e−", "-", "−")

// degrees writes an angle to a tenth of a degree.
func degrees(angle float64) string { return number(math.Round(10*angle)/10, 5) + "°" }

// typeset gives a phrase of numbers true minus signs.
func typeset(phrase string) string { return strings.ReplaceAll(phrase, "-", "−") }

// key is an entry of the legend.
type key struct {
	label string
	mark  func(p *painter, at r2.Vec)
}

func lineKey(label string, pen pen) key {
	return key{label, func(p *painter, at r2.Vec) { p.line(pen, xy(at.X-8, at.Y), xy(at.X+8, at.Y)) }}
}

func patchKey(label string, colour color.NRGBA) key {
	return key{label, func(p *painter, at r2.Vec) { p.fill(colour, r2.NewBox(at.X-7, at.Y-5, at.X+7, at.Y+5).Vertices()...) }}
}

func dotKey(label string, colour color.NRGBA) key {
	return key{label, func(p *painter, at r2.Vec) { p.dot(colour, at, 4) }}
}

func ringKey(label string, colour color.NRGBA) key {
	return key{label, func(p *painter, at r2.Vec) { p.ring(solid(colour, 1.6), at, 4.5) }}
}

func crossKey(label string, colour color.NRGBA) key {
	return key{label, func(p *painter, at r2.Vec) { p.cross(solid(colour, 1.6), at, 3.5) }}
}

// bareHeading is the room over the axes of a panel, which has no title and no legend.
const bareHeading = 6

// heading draws the title and the legend, and returns the box that is left for the axes.
func (p *painter) heading(keys []key) r2.Box {
	const left, right, bottom, row = 58, 20, 44, 17
	if p.isPanel && !p.style.Compact {
		return p.rest(left, bareHeading, right, bottom)
	}
	if p.style.Compact {
		p.text(p.small(starting), xy(40, 10), p.small(starting).fitted(p.style.Title, p.size.X-50))
		return p.rest(40, 20, 12, 20)
	}
	y := 15.0
	if p.style.Title != "" {
		title := lettering{colour: p.ink, size: 14, bold: true}
		p.text(title, xy(left, y+2), title.fitted(p.style.Title, p.size.X-left-right))
		y += 23
	}
	x, style := float64(left), p.small(starting)
	for _, k := range keys {
		if k.label == "" {
			continue
		}
		label := style.fitted(k.label, min(340, p.size.X-left-right-22))
		width := 21 + style.width(label)
		if x > left && x+width > p.size.X-right {
			x, y = left, y+row
		}
		k.mark(p, xy(x+8, y))
		p.text(style, xy(x+21, y), label)
		x += width + 14
	}
	return p.rest(left, y+14, right, bottom)
}

// rest returns the figure without its margins, and never an empty box.
func (p *painter) rest(left, top, right, bottom float64) r2.Box {
	return r2.Box{Min: xy(left, top), Max: xy(max(p.size.X-right, left+8), max(p.size.Y-bottom, top+8))}
}

// grid rules the frame's area and numbers its sides.
func (p *painter) grid(f Frame, x, y axis) {
	area, rule := f.Area, solid(p.rule, 1)
	for _, tick := range x.ticks(f.Window.X, area.Size().X, 48) {
		at := f.place(xy(tick, 0)).X
		p.line(rule, xy(at, area.Min.Y), xy(at, area.Max.Y))
		if !x.silent {
			p.text(p.small(centred), xy(at, area.Max.Y+11), x.label(tick))
		}
	}
	gap := 30.0
	if p.style.Compact {
		gap = 12
	}
	for _, tick := range y.ticks(f.Window.Y, area.Size().Y, gap) {
		at := f.place(xy(0, tick)).Y
		p.line(rule, xy(area.Min.X, at), xy(area.Max.X, at))
		p.text(p.small(ending), xy(area.Min.X-6, at), y.label(tick))
	}
	p.outline(solid(faded(p.faint, 0.5), 1), area)
	if p.style.Compact {
		return
	}
	title := lettering{colour: p.ink, size: 12, align: centred}
	p.text(title, xy(area.Center().X, area.Max.Y+30), title.fitted(x.title, min(p.size.X-40, area.Size().X+36)))
	title.upright = true
	p.text(title, xy(area.Min.X-45, area.Center().Y), title.fitted(y.title, area.Size().Y+40))
}

// barRoom is the width that a colour bar needs beside the axes.
func (p *painter) barRoom() float64 {
	if p.style.Compact {
		return 44
	}
	return 58
}

func (p *painter) colourBar(beside r2.Box, colours ramp, values Range, scale axis) {
	bar := r2.Box{Min: xy(beside.Max.X+10, beside.Min.Y), Max: xy(beside.Max.X+20, beside.Max.Y)}
	const steps = 256
	picture := image.NewNRGBA(image.Rect(0, 0, 10, steps))
	for i := range 10 * steps {
		picture.SetNRGBA(i%10, i/10, colours.at(1-float64(i/10)/(steps-1)))
	}
	p.image(bar, picture)
	f := Frame{Area: bar, Window: Window{X: Range{0, 1}, Y: values}}
	for _, tick := range scale.ticks(values, bar.Size().Y, 30) {
		p.text(p.small(starting), xy(bar.Max.X+4, f.place(xy(0, tick)).Y), scale.label(tick))
	}
	if !p.style.Compact {
		p.text(lettering{colour: p.ink, size: 12, align: centred, upright: true}, xy(bar.Max.X+45, bar.Center().Y), scale.title)
	}
}

// fitted returns the largest box in the middle of another whose width is so many times its height.
func fitted(box r2.Box, aspect float64) r2.Box {
	half := r2.Scale(min(box.Size().X/aspect, box.Size().Y)/2, xy(aspect, 1))
	return r2.Box{Min: r2.Sub(box.Center(), half), Max: r2.Add(box.Center(), half)}
}

// caption writes a line under a plot that has no axes to carry it.
func (p *painter) caption(at r2.Vec, text string) {
	style := lettering{colour: p.ink, size: 12, align: centred}
	p.text(style, at, style.fitted(text, p.size.X-8))
}

// label writes a number on a patch of its own, over whatever lies there.
func (p *painter) label(at r2.Vec, text string) {
	half := p.small(centred).width(text)/2 + 1
	p.fill(faded(p.paper, 0.85), r2.NewBox(at.X-half, at.Y-6, at.X+half, at.Y+6).Vertices()...)
	p.text(p.small(centred), at, text)
}
