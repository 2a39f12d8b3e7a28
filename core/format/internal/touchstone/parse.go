package touchstone

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"beamstudio/core/design"
	"beamstudio/core/format/internal/text"
)

type parser struct {
	Network
	line       int
	hertz      float64
	optionLine string   // the first, which is the one that counts
	portNames  []string // from HFSS's comments
	version2   bool
	order      string // of a two-port's data, in version 2
	promised   int    // frequencies, in version 2
	section    string // the last keyword
	rows       []dataRow
	numbers    []float64
}

// dataRow is a line of numbers, which begin at an index into all of them.
type dataRow struct{ line, start int }

var (
	extension     = regexp.MustCompile(`(?i)\.[syz](\d{1,6})p$`)
	minusInfinity = regexp.MustCompile(`(?i)[-−](inf(inity)?|1\.#inf\d*|∞)`)
	ownImpedances = regexp.MustCompile(`(?i)not renormali[sz]ed`)
	portName      = regexp.MustCompile(`^\s*Port\[\d+\]\s*=\s*(.*\S)`)
)

func newParser(name string) *parser {
	p := &parser{Network: Network{name: name, parameter: "s", form: "ma", references: []float64{50}}, hertz: 1e9}
	if found := extension.FindStringSubmatch(name); found != nil {
		p.Ports, _ = strconv.Atoi(found[1])
	}
	return p
}

func (p *parser) parse(source string) error {
	for line := range strings.Lines(source) {
		p.line++
		line, comment, _ := strings.Cut(line, "!")
		p.comment(comment)
		var err error
		switch line = strings.TrimSpace(line); {
		case line == "":
		case p.section == "end":
			p.notes.Add("what follows [End] is left out")
		case line[0] == '[':
			err = p.keyword(strings.ToLower(line[1:]))
		case p.section == "begin information", p.section == "noise data":
		case line[0] == '#':
			err = p.options(strings.Fields(strings.ToLower(line[1:])))
		default:
			err = p.data(line)
		}
		if err != nil {
			return text.Errorf(p.line, "%w", err)
		}
	}
	if len(p.rows) == 0 {
		return errors.New("there is no network data in it; export a Touchstone file")
	}
	if p.optionLine == "" {
		p.notes.Add("there is no option line, so it is taken as # GHz S MA R 50")
	}
	if !text.InNaturalOrder(p.portNames) {
		p.notes.Add("the ports are taken as they stand, although the numbers in their names are in another order")
	}
	if err := p.settle(); err != nil {
		return err
	}
	return p.splitRecords()
}

// comment reads what HFSS says of the ports above the data.
func (p *parser) comment(comment string) {
	if comment == "" || len(p.rows) > 0 {
		return
	}
	if ownImpedances.MatchString(comment) {
		p.notes.Add("it is not renormalised, so the weights are the waves at each port's own impedance, and not at 50 Ω")
	}
	if found := portName.FindStringSubmatch(comment); found != nil {
		p.portNames = append(p.portNames, found[1])
	}
}

// options reads the option line. Only the first counts.
func (p *parser) options(words []string) error {
	line := "# " + strings.Join(words, " ")
	if p.optionLine != "" {
		if line != p.optionLine {
			p.notes.Add("the second option line, %.40q, is ignored", line)
		}
		return nil
	}
	p.optionLine = line
	given := map[string]string{}
	for i := 0; i < len(words); i++ {
		word, kind := words[i], "unit"
		switch word {
		case "s", "y", "z":
			p.parameter, kind = word, "parameter"
		case "ma", "db", "ri":
			p.form, kind = word, "form"
		case "r":
			ohms, _ := text.Floats(nil, strings.Join(words[i+1:], " "))
			if len(ohms) == 0 {
				p.notes.Add("the option R is not followed by a resistance, so 50 Ω is taken")
			} else {
				p.references = ohms
			}
			i += len(ohms)
			continue
		default:
			p.hertz = text.Hertz(word)
			if p.hertz == 0 {
				return fmt.Errorf("the option %.20q is not supported; write a line such as # GHz S MA R 50, with S, Z or Y parameters", word)
			}
		}
		if earlier := given[kind]; earlier != "" && earlier != word {
			return fmt.Errorf("the option line says both %s and %s; keep one", strings.ToUpper(earlier), strings.ToUpper(word))
		}
		given[kind] = word
	}
	if given["form"] == "" {
		p.notes.Add("the option line names no form, so the numbers are taken as magnitudes and angles")
	}
	return nil
}

func (p *parser) keyword(line string) error {
	name, value, _ := strings.Cut(line, "]")
	name, value = strings.Join(strings.FieldsFunc(name, func(r rune) bool { return r == ' ' || r == '_' }), " "), strings.TrimSpace(value)
	if p.section == "begin information" && name != "end information" {
		return nil
	}
	p.section = name
	count, _ := strconv.Atoi(value)
	valid := true
	switch name {
	case "version":
		p.version2, valid = true, strings.HasPrefix(value, "2")
	case "number of ports":
		p.Ports, valid = count, count > 0
	case "number of frequencies":
		p.promised, valid = count, count > 0
	case "two-port data order":
		p.order, valid = value, value == "12_21" || value == "21_12"
	case "matrix format":
		p.triangle = strings.TrimPrefix(value, "full")
		valid = slices.Contains([]string{"full", "lower", "upper"}, value)
	case "reference":
		p.references, valid = text.Floats(nil, value)
	case "mixed-mode order":
		return errors.New("mixed-mode parameters are not supported; export single-ended ones, with a port for each element")
	case "network data", "noise data", "number of noise frequencies", "begin information", "end information", "end":
	default:
		return fmt.Errorf("the keyword [%.40s] is not known; export a Touchstone 1 or 2.0 file", name)
	}
	if !valid {
		return fmt.Errorf("[%s] cannot be %.20q; export a Touchstone 1 or 2.0 file", name, value)
	}
	return nil
}

func (p *parser) data(line string) error {
	var ok bool
	if p.section == "reference" && len(p.references) < p.Ports {
		p.references, ok = text.Floats(p.references, line)
	} else {
		if p.form == "db" && strings.ContainsAny(line, "iI∞") {
			line = minusInfinity.ReplaceAllString(line, "-1000")
		}
		p.rows = append(p.rows, dataRow{p.line, len(p.numbers)})
		p.numbers, ok = text.Floats(p.numbers, line)
	}
	if !ok {
		return fmt.Errorf("%.60q is not a row of finite numbers; mend it, or put a ! before a comment", line)
	}
	return nil
}

// settle works out what the header left open.
func (p *parser) settle() error {
	if p.Ports == 0 {
		// Only a line that begins with a frequency holds an odd count of numbers.
		size := len(p.numbers)
		for i := len(p.rows) - 1; i > 0; i-- {
			if p.rowLength(i)%2 == 1 {
				size = p.rows[i].start
			}
		}
		p.Ports = max(int(math.Round(math.Sqrt(float64(size/2)))), 1)
	}
	switch {
	case p.Ports > design.MaxCoupledElements:
		return fmt.Errorf("%d ports are over the limit of %d; use embedded patterns instead", p.Ports, design.MaxCoupledElements)
	case len(p.references) != 1 && len(p.references) != p.Ports, slices.Min(p.references) <= 0 && p.parameter != "s":
		return fmt.Errorf("the reference impedances %.4g do not suit %d ports; give one above 0 for each", p.references[:min(len(p.references), 8)], p.Ports)
	case p.version2 && p.Ports == 2 && p.order == "" && p.triangle == "":
		return errors.New("a two-port of version 2 does not say the order of its data; add [Two-Port Data Order] 12_21 or 21_12")
	}
	if slices.Min(p.references) != slices.Max(p.references) {
		p.notes.Add("the ports' reference impedances differ, and each weight is the wave at its own port's")
	}
	p.byColumns = p.Ports == 2 && p.order != "12_21"
	if !p.version2 {
		p.references = nil
	}
	return nil
}

func (p *parser) rowLength(i int) int {
	if i+1 < len(p.rows) {
		return p.rows[i+1].start - p.rows[i].start
	}
	return len(p.numbers) - p.rows[i].start
}

// isNoise reports whether all the rows from one on have the five numbers of a two-port's noise parameters.
func (p *parser) isNoise(from int) bool {
	for i := from; i < len(p.rows); i++ {
		if p.rowLength(i) != 5 {
			return false
		}
	}
	return true
}

// splitRecords cuts the numbers into one record for each frequency, which must begin and end with a line.
func (p *parser) splitRecords() error {
	size := 2 * p.Ports * p.Ports
	if p.triangle != "" {
		size = p.Ports * (p.Ports + 1)
	}
	for i := 0; i < len(p.rows); {
		first := p.rows[i]
		hertz := p.numbers[first.start] * p.hertz
		if n := len(p.Frequencies); hertz < 0 || math.IsInf(hertz, 0) || n > 0 && hertz <= p.Frequencies[n-1] {
			if p.Ports == 2 && n > 0 && p.isNoise(i) {
				break // the noise parameters of version 1
			}
			return text.Errorf(first.line, "the frequency %.6g Hz does not follow the one before; check that the file has %d ports, and sort its frequencies", hertz, p.Ports)
		}
		found := -1
		for ; i < len(p.rows) && found < size && (found < 0 || p.version2 || p.rowLength(i)%2 == 0); i++ {
			found += p.rowLength(i)
		}
		if found != size {
			return text.Errorf(first.line, "this frequency has %d numbers, but %d ports need %d; check the file's extension, and that it is whole", found, p.Ports, size)
		}
		p.Frequencies, p.records = append(p.Frequencies, hertz), append(p.records, p.numbers[first.start+1:][:size])
	}
	if p.promised > 0 && p.promised != len(p.records) {
		return fmt.Errorf("it promises %d frequencies, but holds %d; export it again", p.promised, len(p.records))
	}
	return nil
}
