package scenario

import (
	"slices"
	"strings"

	"github.com/goccy/go-yaml/ast"
)

// maxValues is the most values in a scenario, counting an alias as all that it stands for.
const maxValues = 1_000_000

type nodeKind int

const (
	emptyNode nodeKind = iota
	scalarNode
	listNode
	mapNode
)

// node is a YAML value with its aliases resolved. A scalar stays text, because only its key knows its type.
type node struct {
	kind     nodeKind
	line     int
	text     string  // of a scalar
	children []child // of a list or a map
	size     int     // how many values it holds, itself included
}

// child is an item of a list, or a key of a map with its value.
type child struct {
	name string // the key
	line int    // of the key; the value may start later, or be an alias of one far above
	*node
}

func scalar(text string) *node { return &node{kind: scalarNode, text: text} }

// find returns the value of a map's key, or nil.
func (n *node) find(name string) *node {
	if at := slices.IndexFunc(n.children, func(c child) bool { return c.name == name }); at >= 0 {
		return n.children[at].node
	}
	return nil
}

// add appends a child. Aliases of aliases can make a small file stand for billions of values, so they are counted.
func (n *node) add(c child) error {
	n.children = append(n.children, c)
	n.size += c.size
	if n.size > maxValues {
		return lineError(n.line,
			"with its aliases written out, the scenario has more than %d values; use copies instead", maxValues)
	}
	return nil
}

// anchors holds the nodes that have been given a name with &, for the aliases that follow.
type anchors map[string]*node

// convert turns the parser's syntax tree into nodes.
func (a anchors) convert(source ast.Node) (*node, error) {
	if source == nil {
		return &node{size: 1}, nil
	}
	n := &node{line: source.GetToken().Position.Line, size: 1}
	switch source := source.(type) {
	case *ast.NullNode, *ast.CommentGroupNode:
		n.kind = emptyNode
	case *ast.TagNode:
		return a.convert(source.Value)
	case *ast.MappingKeyNode:
		return a.convert(source.Value)
	case *ast.AnchorNode:
		value, err := a.convert(source.Value)
		a[source.Name.GetToken().Value] = value
		return value, err
	case *ast.AliasNode:
		return a.lookUp(source.Value.GetToken().Value, n.line)
	case *ast.SequenceNode:
		return n, a.fillList(n, source.Values)
	case *ast.MappingNode:
		return n, a.fillMap(n, source.Values)
	case *ast.MappingValueNode:
		return n, a.fillMap(n, []*ast.MappingValueNode{source})
	default:
		n.kind = scalarNode
		n.text = scalarText(source)
	}
	return n, nil
}

func scalarText(source ast.Node) string {
	switch source := source.(type) {
	case *ast.LiteralNode: // This is a block after | or >, which ends in a line break.
		return strings.TrimSpace(source.Value.Value)
	case *ast.StringNode:
		return source.Value
	default:
		return source.GetToken().Value
	}
}

func (a anchors) lookUp(alias string, line int) (*node, error) {
	if a[alias] == nil {
		return nil, lineError(line,
			"the alias *%s has no anchor above it; define &%[1]s first, or quote the text", alias)
	}
	return a[alias], nil
}

func (a anchors) fillList(n *node, values []ast.Node) error {
	n.kind = listNode
	for _, source := range values {
		value, err := a.convert(source)
		if err != nil {
			return err
		}
		if err := n.add(child{line: value.line, node: value}); err != nil {
			return err
		}
	}
	return nil
}

// fillMap adds a map's own keys, and then those that it merges with << and does not have yet.
func (a anchors) fillMap(n *node, pairs []*ast.MappingValueNode) error {
	n.kind = mapNode
	own, merged, err := a.convertPairs(pairs)
	if err != nil {
		return err
	}
	seen := make(map[string]bool)
	for i, c := range slices.Concat(own, merged) {
		if seen[c.name] {
			if i < len(own) {
				return lineError(c.line, "the key %q is given twice; remove one", c.name)
			}
			continue
		}
		seen[c.name] = true
		if err := n.add(c); err != nil {
			return err
		}
	}
	return nil
}

// convertPairs returns a map's own keys, and the keys of the maps that it merges.
func (a anchors) convertPairs(pairs []*ast.MappingValueNode) (own, merged []child, err error) {
	for _, pair := range pairs {
		name, err := a.convert(pair.Key)
		if err != nil {
			return nil, nil, err
		}
		value, err := a.convert(pair.Value)
		if err != nil {
			return nil, nil, err
		}
		if !pair.Key.IsMergeKey() {
			own = append(own, child{name: name.text, line: name.line, node: value})
			continue
		}
		sources := []child{{node: value}}
		if value.kind == listNode {
			sources = value.children
		}
		for _, source := range sources {
			if source.kind != mapNode || len(merged) > maxValues {
				return nil, nil, lineError(name.line, "<< merges a few maps of keys; give it an alias of one")
			}
			merged = append(merged, source.children...)
		}
	}
	return own, merged, nil
}
