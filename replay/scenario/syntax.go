package scenario

import (
	"errors"
	"slices"

	"github.com/goccy/go-yaml"
	"github.com/goccy/go-yaml/ast"
	"github.com/goccy/go-yaml/lexer"
	"github.com/goccy/go-yaml/parser"
	"github.com/goccy/go-yaml/token"
)

// maxDepth is how deep lists and maps may be nested.
const maxDepth = 64

// parseYAML returns the one document in the text. Its errors are of type [*Error].
func parseYAML(text string) (root *node, err error) {
	defer func() {
		// The parser is not ours, and bad input must not crash the program that reads it.
		if cause := recover(); cause != nil {
			root = nil
			err = lineError(noLine, "this is not valid YAML (%v); check its brackets and indentation", cause)
		}
	}()
	tokens := lexer.Tokenize(text)
	if err := checkDepth(tokens); err != nil {
		return nil, err
	}
	file, err := parser.Parse(tokens, 0)
	if err != nil {
		return nil, syntaxError(err)
	}
	return onlyDocument(file)
}

func syntaxError(err error) error {
	syntax, ok := errors.AsType[yaml.Error](err)
	if !ok || syntax.GetToken() == nil {
		return lineError(noLine, "this is not valid YAML: %w", err)
	}
	return lineError(syntax.GetToken().Position.Line,
		"this is not valid YAML: %s; check the brackets, and indent with spaces", syntax.GetMessage())
}

// onlyDocument skips empty documents and directives such as %YAML. If nothing else is there, the node is empty.
func onlyDocument(file *ast.File) (root *node, err error) {
	root = &node{kind: emptyNode}
	for _, document := range file.Docs {
		_, isDirective := document.Body.(*ast.DirectiveNode)
		if document.Body == nil || isDirective {
			continue
		}
		if root.kind != emptyNode {
			return nil, lineError(document.Body.GetToken().Position.Line,
				"a second document starts here; keep one scenario in a file")
		}
		root, err = anchors{}.convert(document.Body)
		if err != nil {
			return nil, err
		}
	}
	return root, nil
}

// checkDepth runs before the parser, whose time and stack grow with the nesting.
// YAML nests in two ways, by brackets and by indentation, and the depth is the sum of both.
func checkDepth(tokens token.Tokens) error {
	brackets := 0
	var indents []int // the columns at which the open blocks start, rising
	for _, t := range tokens {
		switch t.Type {
		case token.SequenceStartType, token.MappingStartType:
			brackets++
		case token.SequenceEndType, token.MappingEndType:
			brackets = max(brackets-1, 0)
		case token.SequenceEntryType, token.MappingKeyType, token.MappingValueType:
			if brackets == 0 { // An entry closes every block that is indented at least as far.
				column := entryColumn(t)
				stillOpen, _ := slices.BinarySearch(indents, column)
				indents = append(indents[:stillOpen], column)
			}
		default:
		}
		if brackets+len(indents) > maxDepth {
			return lineError(t.Position.Line,
				"the nesting is deeper than the limit of %d; no scenario needs that", maxDepth)
		}
	}
	return nil
}

// entryColumn returns where the entry with this dash, question mark or colon starts. A colon's starts at its key.
func entryColumn(t *token.Token) int {
	if t.Type == token.MappingValueType && t.Prev != nil {
		return t.Prev.Position.Column
	}
	return t.Position.Column
}
