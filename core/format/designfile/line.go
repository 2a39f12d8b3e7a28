package designfile

import (
	"fmt"
	"strings"

	"github.com/pelletier/go-toml/v2/unstable"
)

// lineOf returns the line on which a key such as "mask.region[2].span[1]" stands.
// For a key that is not there, it is the line of the nearest table that would hold it, or 0.
func lineOf(source, key string) int {
	search := keySearch{key: key}
	var parser unstable.Parser
	parser.Reset([]byte(source))
	current, counts := "", map[string]int{}
	for parser.NextExpression() {
		node := parser.Expression()
		if node.Kind == unstable.KeyValue {
			search.keyValue(current, node)
			continue
		}
		var offset int
		current, offset = dotted("", node)
		if node.Kind == unstable.ArrayTable {
			search.offer(current, offset)
			counts[current]++
			current = fmt.Sprintf("%s[%d]", current, counts[current])
		}
		search.offer(current, offset)
	}
	if search.matched == 0 {
		return 0
	}
	return 1 + strings.Count(source[:search.offset], "\n")
}

// keySearch keeps the place of the longest path seen that leads to its key.
type keySearch struct {
	key             string
	matched, offset int
}

// offer reports whether path leads to the key. A negative offset is not known.
func (s *keySearch) offer(path string, offset int) bool {
	rest, ok := strings.CutPrefix(s.key, path)
	if !ok || rest != "" && rest[0] != '.' && rest[0] != '[' {
		return false
	}
	if len(path) > s.matched && offset >= 0 {
		s.matched, s.offset = len(path), offset
	}
	return true
}

func (s *keySearch) keyValue(table string, node *unstable.Node) {
	if path, offset := dotted(table, node); s.offer(path, offset) {
		s.value(path, node.Value())
	}
}

func (s *keySearch) value(path string, node *unstable.Node) {
	index := 0
	for children := node.Children(); children.Next(); {
		child := children.Node()
		if node.Kind == unstable.InlineTable {
			s.keyValue(path, child)
			continue
		}
		index++
		if item := fmt.Sprintf("%s[%d]", path, index); s.offer(item, start(child)) {
			s.value(item, child)
		}
	}
}

// start returns where a value begins, or −1. A list has no place of its own but its first item's.
func start(node *unstable.Node) int {
	for ; node != nil; node = node.Child() {
		if node.Raw.Length > 0 {
			return int(node.Raw.Offset)
		}
	}
	return -1
}

// dotted returns the path of a node's key within table, and where the key stands.
func dotted(table string, node *unstable.Node) (path string, offset int) {
	path = table
	for parts := node.Key(); parts.Next(); {
		path = join(path, string(parts.Node().Data))
		offset = int(parts.Node().Raw.Offset)
	}
	return path, offset
}
