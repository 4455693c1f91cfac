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

// jsonReader reads one token at a time, so that its memory does not grow with the list.
type jsonReader struct {
	in      *tokenLimit
	decoder *json.Decoder
	inList  bool  // the list of packets or frames has been found
	entries int64 // how many have been started
}

// NewJSON returns a reader of the output of -of json.
func NewJSON(in io.Reader) Reader {
	r := &jsonReader{in: &tokenLimit{source: in}}
	r.decoder = json.NewDecoder(r.in)
	r.decoder.UseNumber()
	return r
}

// tokenLimit is a reader that fails when one token gets too long, because the decoder holds a token whole.
type tokenLimit struct {
	source io.Reader
	read   int // bytes since the token began
}

func (t *tokenLimit) Read(p []byte) (int, error) {
	if t.read > table.MaxLine {
		return 0, fmt.Errorf("a value is longer than the limit of %d bytes", table.MaxLine)
	}
	const chunk = 64 << 10 // keeps what the decoder reads ahead well below the limit
	n, err := t.source.Read(p[:min(len(p), chunk)])
	t.read += n
	return n, err
}

// Place implements [Reader].
func (r *jsonReader) Place() string {
	if r.entries == 0 {
		return ""
	}
	return fmt.Sprintf("entry %d", r.entries)
}

// token returns the next token. The end of the input is an error, since the list must be closed first.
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

// skip reads past the rest of the value that starts with the given token.
func (r *jsonReader) skip(token json.Token) error {
	depth := 0
	for {
		switch token {
		case json.Delim('{'), json.Delim('['):
			depth++
		case json.Delim('}'), json.Delim(']'):
			depth--
		}
		if depth > maxDepth {
			return fmt.Errorf("the JSON is nested deeper than the limit of %d; check that it is ffprobe's", maxDepth)
		}
		if depth <= 0 {
			return nil
		}
		var err error
		if token, err = r.token(); err != nil {
			return err
		}
	}
}

// member reads the next key of an object, and the first token of its value. At the end of the object, ok is false.
func (r *jsonReader) member() (key string, value json.Token, ok bool, err error) {
	token, err := r.token()
	if err != nil {
		return "", nil, false, err
	}
	key, ok = token.(string)
	if !ok {
		return "", nil, false, nil
	}
	value, err = r.token()
	return key, value, true, err
}

// findList reads up to the first entry of the list of packets or frames.
func (r *jsonReader) findList() error {
	if _, err := r.token(); err != nil { // the opening brace
		return err
	}
	for {
		key, value, ok, err := r.member()
		if err != nil {
			return err
		}
		if !ok {
			return errors.New("this JSON has no list of packets or frames; run ffprobe with -show_packets")
		}
		if value == json.Delim('[') && (key == "packets" || key == "frames" || key == "packets_and_frames") {
			return nil
		}
		if err := r.skip(value); err != nil {
			return err
		}
	}
}

// Next implements [Reader].
func (r *jsonReader) Next() (Entry, error) {
	if !r.inList {
		if err := r.findList(); err != nil {
			return Entry{}, err
		}
		r.inList = true
	}
	for {
		token, err := r.token()
		if err != nil {
			return Entry{}, err
		}
		if token == json.Delim(']') {
			return Entry{}, io.EOF
		}
		r.entries++
		if token != json.Delim('{') {
			return Entry{}, errors.New("the entry is no object; check that the JSON is ffprobe's")
		}
		entry, duplicate, err := r.readEntry()
		if err != nil || !duplicate {
			return entry, err
		}
	}
}

// readEntry reads the members of one entry. A list of packets and frames has each picture
// twice, and gives each entry a type. There, all but the packets are duplicates.
func (r *jsonReader) readEntry() (entry Entry, duplicate bool, err error) {
	for {
		key, value, ok, err := r.member()
		if err != nil || !ok {
			return entry, duplicate, err
		}
		if key == "type" && value != "packet" {
			duplicate = true
		}
		if _, nested := value.(json.Delim); !nested {
			entry.set(key, fmt.Sprint(value))
		}
		if err := r.skip(value); err != nil {
			return Entry{}, false, err
		}
	}
}
