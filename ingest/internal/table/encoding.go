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

// UTF8 returns the text of in as UTF-8 without a byte-order mark. What the
// file itself shows counts before the named encoding, which may be "".
func UTF8(in *window.Window, name string) (*window.Window, error) {
	head := in.Peek(64)
	var from encoding.Encoding
	switch has := func(mark string) bool { return bytes.HasPrefix(head, []byte(mark)) }; {
	case has("\xef\xbb\xbf"):
		in.Skip(3)
		return in, nil
	case has("\xff\xfe\x00\x00"), has("\x00\x00\xfe\xff"):
		from = utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case has("\xff\xfe"), has("\xfe\xff"), isWideASCII(head, 0):
		from = unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case isWideASCII(head, 1):
		from = unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	case name == "":
		return in, nil
	default:
		var err error
		if from, err = htmlindex.Get(name); err != nil {
			return nil, fmt.Errorf("the encoding %q is unknown; use a name such as windows-1252, gbk or shift_jis", name)
		}
	}
	return window.New(transform.NewReader(in, from.NewDecoder())), nil
}

// isWideASCII reports whether head starts like UTF-16 without a mark, with each character in the given byte of its pair.
func isWideASCII(head []byte, character int) bool {
	head = head[:min(len(head), 32)&^1]
	for i := 0; i < len(head); i += 2 {
		if c := head[i+character]; head[i+1-character] != 0 || c > '~' || isControl(c) {
			return false
		}
	}
	return len(head) >= 4
}

func isControl(c byte) bool { return c < ' ' && c != '\t' && c != '\n' && c != '\r' }

// IsText reports whether head has no more control characters than text may pick up by accident.
func IsText(head []byte) bool {
	controls := 0
	for _, c := range head {
		if isControl(c) && c != '\x1b' {
			controls++
		}
	}
	return controls*20 <= len(head)
}
