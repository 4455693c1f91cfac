package scenario

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/fairtail/fairtail/internal/results"
)

// maxFileSize leaves room for tens of thousands of flows written out one by one.
const maxFileSize = 4 << 20

// Load reads a scenario file, or the run.json of an earlier run. Paths in it are relative to the file.
func Load(path string) (*Scenario, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, &Error{File: path, Err: fmt.Errorf("%w; check the path", errors.Unwrap(err))}
	}
	defer file.Close()
	text, err := io.ReadAll(io.LimitReader(file, maxFileSize+1))
	if err != nil {
		return nil, &Error{File: path, Err: fmt.Errorf("%w; give a scenario file", errors.Unwrap(err))}
	}
	s, err := Parse(path, text)
	if err != nil {
		return nil, err
	}
	s.EachPath(func(file *string) {
		if *file != "" && !filepath.IsAbs(*file) {
			*file = filepath.Join(filepath.Dir(path), *file)
		}
	})
	return s, nil
}

// Parse reads a scenario from YAML, and checks each value by itself. The name is
// for errors. Whether the keys fit together is left to [Scenario.Resolved], so
// that [Scenario.Set] can complete them.
func Parse(name string, text []byte) (*Scenario, error) {
	root, err := parseFile(text)
	if placed := (*Error)(nil); errors.As(err, &placed) {
		placed.File = name
		return nil, placed
	}
	s := New()
	s.origin.file = name
	if err := s.decode(root, reflect.ValueOf(s), "", nil); err != nil {
		return nil, err
	}
	return s, nil
}

func parseFile(raw []byte) (*node, error) {
	if len(raw) > maxFileSize {
		return nil, lineError(0, "the file is larger than the limit of %d bytes; use copies, or a packet list", maxFileSize)
	}
	raw, _, err := transform.Bytes(unicode.BOMOverride(encoding.Nop.NewDecoder()), raw)
	if err != nil {
		return nil, lineError(0, "%w; save the file as UTF-8", err)
	}
	text := strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(string(raw))
	for i, line := range strings.Split(text, "\n") {
		if code, _, _ := strings.Cut(line, "#"); !utf8.ValidString(code) || strings.ContainsRune(code, 0) {
			return nil, lineError(i+1, "the text is not UTF-8; save the file as UTF-8")
		}
	}
	root, err := parseYAML(text)
	switch {
	case err != nil:
		return nil, err
	case root.kind == emptyNode:
		return nil, lineError(0, "the scenario is empty; docs/scenarios.md shows what it needs")
	case root.find("format_version") == nil:
		return root, nil
	}
	if version, err := parseWhole(root.find("format_version").text); err != nil || version > results.FormatVersion {
		return nil, lineError(0, "these results are of format %s, and this fairtail reads up to %d; use a newer one",
			root.find("format_version").text, results.FormatVersion)
	}
	if root = root.find("scenario"); root == nil {
		return nil, lineError(0, "this folder holds several runs; give the run.json of one of them")
	}
	return root, nil
}

// EachPath calls visit with the path of every file that the scenario reads, apart from standard input.
func (s *Scenario) EachPath(visit func(path *string)) {
	if s.Link.RateTrace != nil {
		visit(&s.Link.RateTrace.Path)
	}
	for _, flow := range s.Flows {
		if t := flow.Trace; t != nil {
			if t.Path != "-" {
				visit(&t.Path)
			}
			for i := range t.Then {
				if t.Then[i] != "-" {
					visit(&t.Then[i])
				}
			}
		}
	}
}
