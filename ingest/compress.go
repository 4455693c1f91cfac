package ingest

import (
	"bytes"
	"fmt"
	"io"
	"slices"

	"github.com/klauspost/compress/gzip"

	"github.com/fairtail/fairtail/ingest/internal/window"
)

type compression struct {
	name, extension, magic string
	open                   func(io.Reader) (io.Reader, error)
}

var compressions = []compression{
	{"gzip", ".gz", "\x1f\x8b", func(r io.Reader) (io.Reader, error) { return gzip.NewReader(r) }},
}

func isCompressedExtension(extension string) bool {
	return slices.ContainsFunc(compressions, func(c compression) bool { return c.extension == extension })
}

// decompressed returns the content of in, and the name of its compression if it has one.
func decompressed(in *window.Window) (*window.Window, string, error) {
	for _, c := range compressions {
		if !bytes.HasPrefix(in.Peek(len(c.magic)), []byte(c.magic)) {
			continue
		}
		content, err := c.open(in)
		if err != nil {
			return nil, "", c.damaged(err)
		}
		return window.New(decompressor{content, c}), c.name, nil
	}
	return in, "", nil
}

func (c compression) damaged(err error) error {
	return fmt.Errorf("the %s data is damaged or cut off (%w); copy the file again", c.name, err)
}

// decompressor says which layer an error comes from.
type decompressor struct {
	content io.Reader
	kind    compression
}

func (d decompressor) Read(p []byte) (int, error) {
	n, err := d.content.Read(p)
	if err != nil && err != io.EOF {
		err = d.kind.damaged(err)
	}
	return n, err
}
