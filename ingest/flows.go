package ingest

import (
	"fmt"
	"path/filepath"
	"strings"

	"golang.org/x/text/unicode/norm"
)

// MaxFlows is the most flows that a file may be split into.
const MaxFlows = 1 << 24

// WholeLink is the name under which results list all flows together. No flow may have it.
const WholeLink = "*"

// flowNames numbers the flows of a file in order of appearance.
type flowNames struct {
	names   []string
	numbers map[string]int32
}

func (f *flowNames) number(name string) (int32, error) {
	if number, ok := f.numbers[name]; ok {
		return number, nil
	}
	if len(f.names) == MaxFlows {
		return 0, fmt.Errorf("there are more than %d flows; group them with --by", MaxFlows)
	}
	if f.numbers == nil {
		f.numbers = make(map[string]int32)
	}
	number := int32(len(f.names))
	f.names, f.numbers[name] = append(f.names, name), number
	return number, nil
}

// NameAfter returns the name of a flow that is a whole file: the file's name without folder and extension.
func NameAfter(path string) string {
	name := filepath.Base(path)
	for compressed := true; compressed; {
		extension := filepath.Ext(name)
		if extension == name {
			break
		}
		name = strings.TrimSuffix(name, extension)
		compressed = isCompressedExtension(strings.ToLower(extension))
	}
	switch name {
	case "-":
		return "stdin"
	case WholeLink:
		return "file"
	}
	return norm.NFC.String(strings.ToValidUTF8(name, "\uFFFD"))
}
