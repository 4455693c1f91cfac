package scenario

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/goccy/go-yaml"
	"github.com/goccy/go-yaml/ast"
	"github.com/goccy/go-yaml/lexer"
	"github.com/goccy/go-yaml/parser"
	"github.com/goccy/go-yaml/token"
)

const (
	// maxValues is the most values in a scenario, counting an alias as all that it stands for.
	maxValues = 1_000_000
	maxDepth  = 64
)

type nodeKind int

const (
	emptyNode nodeKind = iota
	scalarNode
	listNode
	mapNode
)

// node is YAML with its aliases resolved. Scalars stay text, for only the key knows their type.
type node struct {
	kind     nodeKind
	line     int
	text     string
	children []child
	size     int // values in it
}

type child struct {
	name string // in a map
	line int
	*node
}

func (n *node) find(name string) *node {
	if at := slices.IndexFunc(n.children, func(c child) bool { return c.name == name }); at >= 0 {
		return n.children[at].node
	}
	return nil
}

func lineError(line int, format string, args ...any) error {
	return &Error{Line: line, Err: fmt.Errorf(format, args...)}
}

func parseYAML(text string) (root *node, err error) {
	defer func() {
		// The parser is not ours, and a library must not panic on input.
		if recovered := recover(); recovered != nil {
			root, err = nil, lineError(0, "this is not valid YAML (%v); check its brackets and indentation", recovered)
		}
	}()
	tokens := lexer.Tokenize(text)
	if err := checkDepth(tokens); err != nil {
		return nil, err
	}
	file, err := parser.Parse(tokens, 0)
	if syntax := yaml.Error(nil); errors.As(err, &syntax) && syntax.GetToken() != nil {
		return nil, lineError(syntax.GetToken().Position.Line,
			"this is not valid YAML: %s; check the brackets, and indent with spaces", syntax.GetMessage())
	} else if err != nil {
		return nil, lineError(0, "this is not valid YAML: %w", err)
	}
	root = &node{}
	for _, document := range file.Docs {
		if _, directive := document.Body.(*ast.DirectiveNode); document.Body == nil || directive {
			continue
		}
		if root.kind != emptyNode {
			return nil, lineError(document.Body.GetToken().Position.Line, "a second document starts here; keep one scenario in a file")
		}
		if root, err = (anchors{}).convert(document.Body); err != nil {
			return nil, err
		}
	}
	return root, nil
}

// checkDepth runs before the parser, whose time and stack grow with the nesting.
func checkDepth(tokens token.Tokens) error {
	brackets := 0
	var columns []int // of the block entries that are open
	for _, t := range tokens {
		switch t.Type {
		case token.SequenceStartType, token.MappingStartType:
			brackets++
		case token.SequenceEndType, token.MappingEndType:
			brackets = max(brackets-1, 0)
		case token.SequenceEntryType, token.MappingKeyType, token.MappingValueType:
			column := t.Position.Column
			if t.Type == token.MappingValueType && t.Prev != nil {
				column = t.Prev.Position.Column
			}
			if brackets == 0 {
				open, _ := slices.BinarySearch(columns, column)
				columns = append(columns[:open], column)
			}
		default:
		}
		if brackets+len(columns) > maxDepth {
			return lineError(t.Position.Line, "the nesting is deeper than the limit of %d; no scenario needs that", maxDepth)
		}
	}
	return nil
}

type anchors map[string]*node

func (a anchors) convert(source ast.Node) (*node, error) {
	if source == nil {
		return &node{size: 1}, nil
	}
	n := &node{line: source.GetToken().Position.Line, size: 1}
	switch source := source.(type) {
	case *ast.NullNode, *ast.CommentGroupNode:
	case *ast.TagNode:
		return a.convert(source.Value)
	case *ast.MappingKeyNode:
		return a.convert(source.Value)
	case *ast.AnchorNode:
		value, err := a.convert(source.Value)
		a[source.Name.GetToken().Value] = value
		return value, err
	case *ast.AliasNode:
		name := source.Value.GetToken().Value
		if a[name] == nil {
			return nil, lineError(n.line, "the alias *%s has no anchor above it; define &%[1]s first, or quote the text", name)
		}
		return a[name], nil
	case *ast.SequenceNode:
		return n, a.list(n, source.Values)
	case *ast.MappingNode:
		return n, a.mapping(n, source.Values)
	case *ast.MappingValueNode:
		return n, a.mapping(n, []*ast.MappingValueNode{source})
	case *ast.LiteralNode:
		n.kind, n.text = scalarNode, strings.TrimSpace(source.Value.Value)
	case *ast.StringNode:
		n.kind, n.text = scalarNode, source.Value
	default:
		n.kind, n.text = scalarNode, source.GetToken().Value
	}
	return n, nil
}

func (n *node) add(c child) error {
	if n.children, n.size = append(n.children, c), n.size+c.size; n.size > maxValues {
		return lineError(n.line, "with its aliases written out, the scenario has more than %d values; use copies instead", maxValues)
	}
	return nil
}

func (a anchors) list(n *node, values []ast.Node) error {
	n.kind = listNode
	for _, source := range values {
		value, err := a.convert(source)
		if err == nil {
			err = n.add(child{line: value.line, node: value})
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (a anchors) mapping(n *node, pairs []*ast.MappingValueNode) error {
	n.kind = mapNode
	var own, merged []child
	for _, pair := range pairs {
		name, err := a.convert(pair.Key)
		if err != nil {
			return err
		}
		value, err := a.convert(pair.Value)
		if err != nil {
			return err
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
				return lineError(name.line, "<< merges a few maps of keys; give it an alias of one")
			}
			merged = append(merged, source.children...)
		}
	}
	seen := make(map[string]bool)
	for i, c := range append(own, merged...) {
		if seen[c.name] && i < len(own) {
			return lineError(c.line, "the key %q is given twice; remove one", c.name)
		}
		if !seen[c.name] {
			if err := n.add(c); err != nil {
				return err
			}
		}
		seen[c.name] = true
	}
	return nil
}
