// Package tomledit carries a change into a TOML document that a person wrote, and keeps the comments,
// the order and the spelling of all that the change leaves alone.
//
// The decoder's own syntax tree keeps neither space nor the ends of lists, so the text is cut up here.
package tomledit

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// Document is TOML text that is being changed.
type Document struct{ sections []*block }

// Parse takes text that the decoder has accepted, and whose lines end in "\n".
func Parse(source string) (*Document, error) {
	if !strings.HasSuffix(source, "\n") {
		source += "\n"
	}
	s := scanner{rest: source}
	d := &Document{s.sections()}
	if s.failed {
		return nil, errors.New("the text is not TOML that can be edited")
	}
	return d, nil
}

func (d *Document) String() string {
	var out strings.Builder
	for _, s := range d.sections {
		s.write(&out)
	}
	return out.String()
}

// Apply makes the change that leads from before to after. These two are written by one program, which spells
// equal values alike, and before means what the document does. Parts of after move into the document.
func (d *Document) Apply(before, after *Document) {
	d.merge(treeOf(d.sections), treeOf(before.sections), treeOf(after.sections))
}

// Remove takes out a key such as "mask.region[2].eta", and reports whether it was there.
func (d *Document) Remove(key string) bool {
	n := find(treeOf(d.sections), "", key)
	if n != nil {
		d.remove(n)
	}
	return n != nil
}

func find(n *node, at, key string) *node {
	if at == key {
		return n
	}
	for name, field := range n.fields {
		if found := find(field, strings.TrimPrefix(at+"."+name, "."), key); found != nil {
			return found
		}
	}
	for i, item := range n.items {
		if found := find(item, fmt.Sprintf("%s[%d]", at, i+1), key); found != nil {
			return found
		}
	}
	return nil
}

// merge changes what is written from before to after, and reports whether that could be done in its place.
func (d *Document) merge(written, before, after *node) bool {
	switch {
	case before.inline() == after.inline():
	case written.isTable() && before.isTable() && after.isTable():
		d.mergeTables(written, before, after)
	case written.isList && before.isList && after.isList && len(written.items) == len(before.items):
		if written.entry == nil {
			d.mergeSections(written, before, after)
		} else {
			d.mergeLists(written, before, after)
		}
	case written.entry != nil:
		written.entry.set(after)
	default:
		return false
	}
	return true
}

func (e *entry) set(n *node) { e.scalar, e.block = n.inline(), nil }

// nothing stands for a table or a key that the program leaves out, as it does those at their defaults.
func nothing() *node { return &node{fields: map[string]*node{}} }

func (d *Document) mergeTables(written, before, after *node) {
	var previous *node // of those written, in the program's order
	for _, name := range after.names {
		own, old := written.fields[name], before.fields[name]
		if old == nil {
			old = nothing()
		}
		if own != nil && d.merge(own, old, after.fields[name]) {
			previous = own
			continue
		}
		if own != nil {
			d.remove(own)
		} else if old.inline() == after.fields[name].inline() {
			continue // implied, and unchanged
		}
		previous = d.insert(written, after.fields[name], previous)
	}
	for _, name := range before.names {
		if own := written.fields[name]; own != nil && after.fields[name] == nil {
			d.remove(own)
		}
	}
}

// remove takes a node out. The comments above a key stay, since they often hold its other values;
// those of an item of a list go with it, lest they seem to describe the next.
func (d *Document) remove(n *node) {
	if n.entry != nil {
		n.holder.removeEntry(n.entry)
		return
	}
	for _, name := range n.names {
		d.remove(n.fields[name])
	}
	for _, item := range n.items {
		d.removeSections(item.sections())
	}
	if n.isHeaded() && !strings.Contains(n.home.lead+n.home.opening+n.home.tail, "#") {
		d.removeSections([]*block{n.home})
	}
}

func (b *block) removeEntry(e *entry) {
	i := slices.Index(b.entries, e)
	b.entries = slices.Delete(b.entries, i, i+1)
	comments := strings.TrimRight(e.lead, " \t")
	switch {
	case !strings.Contains(comments, "#"):
	case i < len(b.entries):
		b.entries[i].lead = comments + b.entries[i].lead
	default:
		b.tail = comments + b.tail
	}
}

// removeSections keeps the comments that a blank line sets apart from the sections.
func (d *Document) removeSections(gone []*block) {
	for _, s := range gone {
		i := slices.Index(d.sections, s)
		if blank := blankLine.FindStringIndex(s.tail); blank != nil {
			d.sections[i-1].tail += s.tail[blank[0]:]
		}
		d.sections = slices.Delete(d.sections, i, i+1)
	}
}

// insert adds a field to a table, after another if that is not nil, and returns it as it is now written.
func (d *Document) insert(table, field, previous *node) *node {
	if field.entry == nil && !table.inBraces() {
		d.sections = slices.Insert(d.sections, d.placeAfter(table, previous), field.sections()...)
		return field
	}
	if table.home == nil {
		table.home = &block{lead: "\n", opening: "[" + strings.Join(table.path, ".") + "]\n", path: table.path}
		d.sections = slices.Insert(d.sections, d.placeAfter(table, nil), table.home)
	}
	b := table.home
	path := append(slices.Clone(table.prefix), field.path[len(field.path)-1])
	e := &entry{key: strings.Join(path, ".") + " = ", scalar: field.inline(), lead: " "}
	at := len(b.entries)
	if previous != nil && previous.holder == b {
		at = slices.Index(b.entries, previous.entry) + 1
	}
	if b.isSection() {
		e.lead, e.trail = "", "\n"
	}
	if at > 0 && b.entries[at-1].trail != "" {
		e.lead, e.trail = b.entries[at-1].indent(), "\n"
	}
	b.entries = slices.Insert(b.entries, at, e)
	return &node{entry: e, holder: b}
}

func (e *entry) indent() string { return e.lead[strings.LastIndexByte(e.lead, '\n')+1:] }

// placeAfter returns the index for a new section of a table: after those of the field before it, or else the last.
func (d *Document) placeAfter(table, previous *node) int {
	for _, n := range []*node{previous, table} {
		if n == nil {
			continue
		}
		own := n.sections()
		for i, s := range slices.Backward(d.sections) {
			if slices.Contains(own, s) {
				return i + 1
			}
		}
	}
	return len(d.sections)
}

// mergeSections changes a list whose tables each have a [[heading]]. They keep the places that the list had.
func (d *Document) mergeSections(written, before, after *node) {
	origins := align(before.items, after.items)
	for i, k := range origins {
		if k != unmatched {
			d.merge(written.items[k], before.items[k], after.items[i])
		}
	}
	// Merging may have added sections within the items.
	items := find(treeOf(d.sections), "", strings.Join(written.path, "."))
	if items == nil || len(items.items) != len(written.items) {
		items = written
	}
	var wanted []*block
	for i, k := range origins {
		if k == unmatched {
			wanted = append(wanted, after.items[i].sections()...)
		} else {
			wanted = append(wanted, items.items[k].sections()...)
		}
	}
	var kept, gone []*block
	for k, item := range items.items {
		if slices.Contains(origins, k) {
			kept = append(kept, item.sections()...)
		} else {
			gone = append(gone, item.sections()...)
		}
	}
	end := d.placeAfter(items, nil)
	for i, s := range d.sections {
		if slices.Contains(kept, s) && len(wanted) > 0 {
			d.sections[i], wanted = wanted[0], wanted[1:]
		}
	}
	d.sections = slices.Insert(d.sections, end, wanted...)
	d.removeSections(gone)
}

// mergeLists changes a list in square brackets, whose items take their comments with them.
func (d *Document) mergeLists(written, before, after *node) {
	b := written.entry.block
	origins := align(before.items, after.items)
	// An item in the program's form may not be allowed beside those in another.
	otherForm := !slices.EqualFunc(written.items, before.items, func(w, p *node) bool { return w.isList == p.isList })
	entries := make([]*entry, len(origins))
	inPlace, anyKept := len(origins) == len(b.entries), false
	for i, k := range origins {
		inPlace = inPlace && k == i
		if k == unmatched {
			entries[i] = &entry{scalar: after.items[i].inline()}
			continue
		}
		entries[i] = b.entries[k]
		anyKept = anyKept || after.items[i].isTable() || before.items[k].inline() == after.items[i].inline()
		if otherForm {
			entries[i].set(after.items[i])
		} else {
			d.merge(written.items[k], before.items[k], after.items[i])
		}
	}
	text := written.inline()
	commented := len(Comments(text)) > 0
	oneOnEachLine := len(b.entries) > 0 && !slices.ContainsFunc(b.entries, func(e *entry) bool { return e.trail == "" })
	switch {
	case inPlace && (anyKept || commented || oneOnEachLine):
	case commented || oneOnEachLine:
		b.stack(entries)
	case anyKept:
		b.flow(entries, strings.Contains(text, "\n"))
	default:
		written.entry.set(after)
	}
}

// stack gives a list new entries, one on each line.
func (b *block) stack(entries []*entry) {
	indent := "  "
	if !strings.HasSuffix(b.opening, "\n") {
		b.opening += "\n"
	} else if len(b.entries) > 0 {
		indent = b.entries[0].indent()
	}
	for _, e := range entries {
		e.lead = strings.TrimRight(e.lead, " \t") + indent
		if e.trail == "" {
			e.trail = "\n"
		}
	}
	b.entries = entries
}

// flow gives a list that has no comments new entries, on one line or wrapped.
func (b *block) flow(entries []*entry, wrapped bool) {
	const width = 80
	used := width
	for i, e := range entries {
		e.lead, e.gap, e.trail = " ", "", ""
		size := len(e.value()) + len(", ")
		if wrapped && used+size > width {
			e.lead, used = "\n  ", 0
		} else if i == 0 {
			e.lead = ""
		}
		used += size
	}
	b.opening = "["
	b.entries = entries
	b.tail = ""
	b.lastComma = wrapped
	if wrapped {
		b.tail = "\n"
	}
}
