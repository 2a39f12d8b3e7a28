package tomledit

import (
	"slices"
	"strings"
)

// node is a value as TOML means it, tied to the text that says so.
// One table may be written under a heading, in braces, in dotted keys, or only in the headings of its children.
type node struct {
	path   []string // from the top of the document, without the places in lists
	parent *node

	names  []string // of a table's fields, in order
	fields map[string]*node
	items  []*node // of a list
	isList bool

	entry  *entry // if it is written after an equals sign or as an item,
	holder *block // and the block that holds that entry

	home   *block   // where a table's own keys stand,
	prefix []string // after these dotted parts
}

func (n *node) isTable() bool { return n.fields != nil }

func (n *node) isHeaded() bool { return n.home != nil && n.home.isSection() && len(n.prefix) == 0 }

// inBraces reports whether the node is, or lies in, a value that is written after an equals sign.
func (n *node) inBraces() bool { return n != nil && (n.entry != nil || n.parent.inBraces()) }

// field returns a table's field, which is made if it is new.
func (n *node) field(name string) *node {
	if n.fields == nil {
		n.fields = map[string]*node{}
	}
	if n.fields[name] == nil {
		n.fields[name] = &node{path: append(slices.Clone(n.path), name), parent: n}
		n.names = append(n.names, name)
	}
	return n.fields[name]
}

func (n *node) newItem() *node {
	item := &node{path: n.path, parent: n}
	n.isList, n.items = true, append(n.items, item)
	return item
}

func treeOf(sections []*block) *node {
	root := &node{}
	for _, s := range sections {
		n := root
		for _, name := range s.path {
			if len(n.items) > 0 {
				n = n.items[len(n.items)-1]
			}
			n = n.field(name)
		}
		if s.kind == itemSection {
			n = n.newItem()
		}
		n.addEntries(s)
	}
	return root
}

func (n *node) addEntries(b *block) {
	n.isList = b.kind == list
	if !n.isList {
		n.home = b
		if n.fields == nil {
			n.fields = map[string]*node{}
		}
	}
	for _, e := range b.entries {
		child := n
		if n.isList {
			child = n.newItem()
		}
		for i, name := range e.path {
			if child.home == nil {
				child.home, child.prefix = b, e.path[:i]
			}
			child = child.field(name)
		}
		child.entry, child.holder = e, b
		if e.block != nil {
			child.addEntries(e.block)
		}
	}
}

// walk visits a node and all that lies in it.
func (n *node) walk(visit func(*node)) {
	visit(n)
	for _, name := range n.names {
		n.fields[name].walk(visit)
	}
	for _, item := range n.items {
		item.walk(visit)
	}
}

// sections returns those in which a node, and all that lies in it, has its headings.
func (n *node) sections() (found []*block) {
	n.walk(func(inner *node) {
		if inner.isHeaded() {
			found = append(found, inner.home)
		}
	})
	return found
}

// inline writes a node as a value after an equals sign.
func (n *node) inline() string {
	if n.entry != nil {
		return n.entry.value()
	}
	var parts []string
	for _, item := range n.items {
		parts = append(parts, item.inline())
	}
	if n.isList {
		return "[" + strings.Join(parts, ", ") + "]"
	}
	for _, name := range n.names {
		parts = append(parts, name+" = "+n.fields[name].inline())
	}
	return "{ " + strings.Join(parts, ", ") + " }"
}
