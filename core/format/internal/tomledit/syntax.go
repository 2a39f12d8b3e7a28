package tomledit

import (
	"regexp"
	"slices"
	"strings"

	"github.com/pelletier/go-toml/v2"
)

// block is something that holds entries: a list, an inline table, or a section under its heading.
// With its entries it keeps every character that it was written with.
type block struct {
	kind    blockKind
	lead    string   // of a section: the blank line and the comments above its heading
	opening string   // the bracket or the heading, with any comment after it
	path    []string // of a section
	entries []*entry
	tail    string // the space and comments after the last entry
	closing string
	// lastComma is whether a comma follows the last entry too.
	lastComma bool
}

type blockKind int

const (
	section     blockKind = iota // [table], or the top of the document
	itemSection                  // [[table]]
	inlineTable
	list
)

func (b *block) isSection() bool { return b.kind == section || b.kind == itemSection }

// entry is a key with its value, or an item of a list.
type entry struct {
	lead   string // the comments above it, and its indent
	key    string // with the equals sign
	path   []string
	scalar string
	block  *block // if it is no scalar
	gap    string // before its comma
	trail  string // the rest of its line, if nothing else stands there
}

func (e *entry) value() string {
	if e.block == nil {
		return e.scalar
	}
	var out strings.Builder
	e.block.write(&out)
	return out.String()
}

func (b *block) write(out *strings.Builder) {
	out.WriteString(b.lead + b.opening)
	for i, e := range b.entries {
		out.WriteString(e.lead + e.key + e.value() + e.gap)
		if !b.isSection() && (b.lastComma || i+1 < len(b.entries)) {
			out.WriteString(",")
		}
		out.WriteString(e.trail)
	}
	out.WriteString(b.tail + b.closing)
}

const (
	oneLineString = `"(?:[^"\\\n]|\\.)*"|'[^'\n]*'`
	keyPart       = `[\w-]+|` + oneLineString
	dottedKey     = `(?:` + keyPart + `)(?:[ \t]*\.[ \t]*(?:` + keyPart + `))*`
)

var (
	space     = regexp.MustCompile(`^(?:\s|#.*)*`)
	restOfRow = regexp.MustCompile(`^[ \t]*(?:#.*)?\n`)
	heading   = regexp.MustCompile(`^\[\[?[ \t]*` + dottedKey + `[ \t]*\]\]?`)
	keyEquals = regexp.MustCompile(`^` + dottedKey + `[ \t]*=[ \t]*`)
	keyParts  = regexp.MustCompile(keyPart)
	scalar    = regexp.MustCompile(`^(?:"""(?s:[^\\]|\\.)*?"{3,5}|'''(?s:.)*?'{3,5}|` + oneLineString + `|[^\s,\]}#]+)`)
	blankLine = regexp.MustCompile(`(?m)^(?:[ \t]*\n)+`)
)

// scanner cuts up text that is known to be TOML. On any other, it sets failed and stops.
type scanner struct {
	rest   string
	failed bool
}

func (s *scanner) take(pattern *regexp.Regexp) string {
	found := pattern.FindString(s.rest)
	s.rest = s.rest[len(found):]
	return found
}

func (s *scanner) need(pattern *regexp.Regexp) string {
	found := s.take(pattern)
	if found == "" {
		s.rest, s.failed = "", true
	}
	return found
}

func (s *scanner) skip(mark string) (found bool) {
	s.rest, found = strings.CutPrefix(s.rest, mark)
	return found
}

// sections returns the top of the document, and then each section that has a heading.
func (s *scanner) sections() []*block {
	all := []*block{{}}
	for {
		open, lead := all[len(all)-1], s.take(space)
		switch {
		case s.rest == "":
			open.tail = lead
			return all
		case s.rest[0] == '[':
			next := &block{opening: s.need(heading)}
			next.path = splitKey(next.opening)
			if strings.HasPrefix(next.opening, "[[") {
				next.kind = itemSection
			}
			next.opening += s.need(restOfRow)
			open.tail, next.lead = splitAtBlank(lead)
			all = append(all, next)
		default:
			e := s.entry(lead, true)
			e.trail = s.need(restOfRow)
			open.entries = append(open.entries, e)
		}
	}
}

// splitAtBlank parts the comments that close one section from those that introduce the next.
func splitAtBlank(lines string) (before, after string) {
	blanks := blankLine.FindAllStringIndex(lines, -1)
	if len(blanks) == 0 {
		return "", lines
	}
	cut := blanks[len(blanks)-1][0]
	return lines[:cut], lines[cut:]
}

func (s *scanner) entry(lead string, keyed bool) *entry {
	e := &entry{lead: lead}
	if keyed {
		e.key = s.need(keyEquals)
		e.path = splitKey(e.key)
	}
	switch {
	case s.skip("["):
		e.block = s.fill(&block{kind: list, opening: "[", closing: "]"})
	case s.skip("{"):
		e.block = s.fill(&block{kind: inlineTable, opening: "{", closing: "}"})
	default:
		e.scalar = s.need(scalar)
	}
	return e
}

func (s *scanner) fill(b *block) *block {
	b.opening += s.take(restOfRow)
	for !s.failed {
		lead := s.take(space)
		if s.skip(b.closing) {
			b.tail = lead
			break
		}
		e := s.entry(lead, b.kind == inlineTable)
		ahead := *s
		gap := ahead.take(space)
		b.lastComma = ahead.skip(",")
		if b.lastComma {
			*s, e.gap = ahead, gap
		}
		e.trail = s.take(restOfRow)
		b.entries = append(b.entries, e)
	}
	return b
}

func splitKey(key string) []string {
	parts := keyParts.FindAllString(key, -1)
	for i, part := range parts {
		var quoted struct{ Key string }
		if strings.ContainsAny(part, `"'`) && toml.Unmarshal([]byte("Key = "+part), &quoted) == nil {
			parts[i] = quoted.Key
		}
	}
	return parts
}

var commentOrString = regexp.MustCompile(`"""(?s:[^\\]|\\.)*?"{3,5}|'''(?s:.)*?'{3,5}|` + oneLineString + `|#.*`)

// Comments returns the comments of a TOML document, each with its #.
func Comments(source string) []string {
	return slices.DeleteFunc(commentOrString.FindAllString(source, -1), func(found string) bool { return found[0] != '#' })
}
