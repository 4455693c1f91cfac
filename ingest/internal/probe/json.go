package probe

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"

	"github.com/fairtail/fairtail/ingest/internal/table"
)

// maxDepth is far above the five levels of ffprobe's output.
const maxDepth = 64

// jsonReader walks the tokens, so that its memory does not grow with the list.
type jsonReader struct {
	in      *tokenLimit
	decoder *json.Decoder
	inList  bool
	entries int64
}

// NewJSON returns a reader of the output of -of json.
func NewJSON(in io.Reader) Reader {
	r := &jsonReader{in: &tokenLimit{source: in}}
	r.decoder = json.NewDecoder(r.in)
	r.decoder.UseNumber()
	return r
}

// tokenLimit fails a token that goes on and on, which the decoder would hold whole.
type tokenLimit struct {
	source io.Reader
	read   int
}

func (t *tokenLimit) Read(p []byte) (int, error) {
	if t.read > table.MaxLine {
		return 0, fmt.Errorf("a value is longer than the limit of %d bytes", table.MaxLine)
	}
	n, err := t.source.Read(p[:min(len(p), 64<<10)])
	t.read += n
	return n, err
}

func (r *jsonReader) Place() string {
	if r.entries == 0 {
		return ""
	}
	return fmt.Sprintf("entry %d", r.entries)
}

func (r *jsonReader) token() (json.Token, error) {
	r.in.read = 0
	token, err := r.decoder.Token()
	if err == io.EOF {
		err = io.ErrUnexpectedEOF
	}
	if err != nil {
		return nil, fmt.Errorf("the JSON is damaged or cut off (%w); run ffprobe again, with -v error", err)
	}
	return token, nil
}

// skip passes over the rest of the value that starts with the given token.
func (r *jsonReader) skip(token json.Token) (err error) {
	for depth := 0; err == nil; token, err = r.token() {
		switch token {
		case json.Delim('{'), json.Delim('['):
			if depth++; depth > maxDepth {
				return fmt.Errorf("the JSON is nested deeper than the limit of %d; check that it is ffprobe's", maxDepth)
			}
		case json.Delim('}'), json.Delim(']'):
			depth--
		}
		if depth <= 0 {
			return nil
		}
	}
	return err
}

// members reads an object's remaining members until visit reports that it wants no more, or the object ends.
func (r *jsonReader) members(visit func(key string, value json.Token) bool) (stopped bool, err error) {
	for {
		token, err := r.token()
		key, ok := token.(string)
		if !ok {
			return false, err
		}
		value, err := r.token()
		if err == nil && !visit(key, value) {
			return true, nil
		}
		if err == nil {
			err = r.skip(value)
		}
		if err != nil {
			return false, err
		}
	}
}

func (r *jsonReader) findList() (err error) {
	if _, err = r.token(); err == nil {
		r.inList, err = r.members(func(key string, value json.Token) bool {
			return value != json.Delim('[') || key != "packets" && key != "frames" && key != "packets_and_frames"
		})
	}
	if err == nil && !r.inList {
		err = errors.New("this JSON has no list of packets or frames; run ffprobe with -show_packets")
	}
	return err
}

func (r *jsonReader) Next() (Entry, error) {
	if !r.inList {
		if err := r.findList(); err != nil {
			return Entry{}, err
		}
	}
	for {
		token, err := r.token()
		if err != nil {
			return Entry{}, err
		} else if token == json.Delim(']') {
			return Entry{}, io.EOF
		}
		if r.entries++; token != json.Delim('{') {
			return Entry{}, errors.New("the entry is no object; check that the JSON is ffprobe's")
		}
		var entry Entry
		repeats := false // a mixed list has each picture as a packet and as a frame
		if _, err := r.members(func(key string, value json.Token) bool {
			if _, nested := value.(json.Delim); !nested {
				entry.set(key, fmt.Sprint(value))
			}
			repeats = repeats || key == "type" && value != "packet"
			return true
		}); err != nil || !repeats {
			return entry, err
		}
	}
}
