package probe

import (
	"fmt"

	"github.com/fairtail/fairtail/ingest/internal/table"
)

// blockReader reads ffprobe's default output: a line of key=value for each field, between [PACKET] and [/PACKET].
type blockReader struct {
	rows *table.Scanner
	// section is "PACKET]" or "FRAME]", whichever came first. Blocks of the other kind are duplicates.
	section string
}

// NewBlocks returns a reader of the default output. The scanner must split at "=".
func NewBlocks(rows *table.Scanner) Reader { return &blockReader{rows: rows} }

// Place implements [Reader].
func (r *blockReader) Place() string { return fmt.Sprintf("line %d", r.rows.Line) }

// Next implements [Reader].
func (r *blockReader) Next() (Entry, error) {
	var e Entry
	inside := false
	for {
		if err := r.rows.Next(); err != nil {
			if inside {
				return Entry{}, fmt.Errorf("the last entry is cut off (%v); run ffprobe again", err)
			}
			return Entry{}, err
		}
		key := string(r.rows.Fields[0])
		if r.section == "" && (key == "[PACKET]" || key == "[FRAME]") {
			r.section = key[1:]
		}
		switch {
		case key == "["+r.section:
			inside = true
		case inside && key == "[/"+r.section:
			return e, nil
		case inside && len(r.rows.Fields) == 2:
			e.set(key, string(r.rows.Fields[1]))
		}
	}
}
