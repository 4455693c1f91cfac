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

// number returns the number of the named flow, which is the next free one if the name is new.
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
	f.names = append(f.names, name)
	f.numbers[name] = number
	return number, nil
}

// wholeFileFlow returns the flow of a file that has only one.
// The files of a trace share that flow, unless ByFile keeps them apart.
func (r *Reader) wholeFileFlow() (int32, error) {
	if r.previous != nil && r.options.By != ByFile && len(r.flows.names) == 1 {
		return 0, nil
	}
	return r.flows.number(NameAfter(r.file))
}

// NameAfter returns the name of a flow that is a whole file: the file's name without folder and extension.
// For "logs/web.pcap.gz" that is "web".
//
// Deprecated: NameAfter is plumbing, by which fairtail's own packages agree on that name.
// Use [Reader.Flows] for the names of a file's flows.
func NameAfter(path string) string {
	name := withoutExtension(filepath.Base(path))
	switch name {
	case "-":
		return "stdin"
	case WholeLink:
		return "file"
	}
	return norm.NFC.String(strings.ToValidUTF8(name, "\uFFFD"))
}

// withoutExtension removes the extensions of any compression, and one more. A name such as ".hidden" stays.
func withoutExtension(name string) string {
	for {
		extension := filepath.Ext(name)
		if extension == name {
			return name
		}
		name = strings.TrimSuffix(name, extension)
		if !isCompressedExtension(strings.ToLower(extension)) {
			return name
		}
	}
}
