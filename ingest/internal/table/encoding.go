package table

import (
	"bytes"
	"fmt"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"

	"github.com/fairtail/fairtail/ingest/internal/window"
)

// The byte-order marks with which Unicode text may start.
const (
	markUTF8        = "\xef\xbb\xbf"
	markUTF16Little = "\xff\xfe"
	markUTF16Big    = "\xfe\xff"
	markUTF32Little = "\xff\xfe\x00\x00"
	markUTF32Big    = "\x00\x00\xfe\xff"
)

// UTF8 returns the text of in as UTF-8 without a byte-order mark. The named encoding,
// which may be "", applies only if the file does not show itself to be Unicode.
func UTF8(in *window.Window, name string) (*window.Window, error) {
	head := in.Peek(64)
	has := func(mark string) bool { return bytes.HasPrefix(head, []byte(mark)) }
	var from encoding.Encoding
	switch {
	case has(markUTF8):
		in.Skip(len(markUTF8))
		return in, nil
	case has(markUTF32Little), has(markUTF32Big):
		from = utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case has(markUTF16Little), has(markUTF16Big), isWideASCII(head, 0):
		from = unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case isWideASCII(head, 1):
		from = unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	case name == "":
		return in, nil
	default:
		var err error
		if from, err = htmlindex.Get(name); err != nil {
			return nil, fmt.Errorf(
				"the encoding %q is unknown; use a name such as windows-1252, gbk or shift_jis", name)
		}
	}
	return window.New(transform.NewReader(in, from.NewDecoder())), nil
}

// isWideASCII reports whether head starts like ASCII text saved as UTF-16 without a mark.
// In each pair of bytes, the one at characterAt (0 or 1) must be a character, and the other must be 0.
func isWideASCII(head []byte, characterAt int) bool {
	const fewestPairs, mostPairs = 2, 16
	pairs := min(len(head)/2, mostPairs)
	for i := range pairs {
		character := head[2*i+characterAt]
		other := head[2*i+1-characterAt]
		if other != 0 || character > '~' || isControl(character) {
			return false
		}
	}
	return pairs >= fewestPairs
}

// isControl reports whether c is a control character other than a tab or a line end.
func isControl(c byte) bool { return c < ' ' && c != '\t' && c != '\n' && c != '\r' }

// IsText reports whether at most 1 byte in 20 is a control character. Text may pick up a few by accident.
func IsText(head []byte) bool {
	const escape = '\x1b' // starts the colour codes in saved terminal output
	controls := 0
	for _, c := range head {
		if isControl(c) && c != escape {
			controls++
		}
	}
	return controls*20 <= len(head)
}
