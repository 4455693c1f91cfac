package ingest

import (
	"compress/bzip2"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"io"
	"math/bits"
	"regexp"
	"slices"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"

	"github.com/fairtail/fairtail/ingest/internal/window"
)

// maxWindow is the most memory that a compressed file may ask for: that of zstd --long, and twice that of xz -9.
const maxWindow = 128 << 20

type compression struct {
	name, extension string
	magic           *regexp.Regexp // of the first bytes in hexadecimal
	open            func(*window.Window) (io.Reader, error)
}

var compressions = []compression{
	{"gzip", ".gz", regexp.MustCompile(`^1f8b08`), func(in *window.Window) (io.Reader, error) { return gzip.NewReader(in) }},
	{"zstd", ".zst", regexp.MustCompile(`^(28b52ffd|5.2a4d18)`), func(in *window.Window) (io.Reader, error) {
		// By itself it starts no goroutine, so it needs no closing.
		return zstd.NewReader(in, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(maxWindow))
	}},
	{"xz", ".xz", regexp.MustCompile(`^fd377a585a00`), openXZ},
	{"bzip2", ".bz2", regexp.MustCompile(`^425a683[1-9](314159265359|177245385090)`), func(in *window.Window) (io.Reader, error) {
		return bzip2.NewReader(in), nil
	}},
}

// openXZ first looks at the size of the dictionary, which the library would allocate unseen.
func openXZ(in *window.Window) (io.Reader, error) {
	const streamHeader, largestCode = 12, 30 // code 2n means 2^(n+12) bytes
	if head := in.Peek(streamHeader + 1024); len(head) > streamHeader+2 && head[streamHeader] != 0 {
		filter := head[streamHeader+2:]
		for range bits.OnesCount8(head[streamHeader+1] >> 6) { // the optional sizes
			_, n := binary.Uvarint(filter)
			filter = filter[max(n, 0):]
		}
		if len(filter) > 2 && filter[2] > largestCode {
			return nil, fmt.Errorf("it asks for more than the limit of %d bytes of memory", maxWindow)
		}
	}
	return xz.NewReader(in)
}

func isCompressedExtension(extension string) bool {
	return slices.ContainsFunc(compressions, func(c compression) bool { return c.extension == extension })
}

// decompressed returns the content of in, and the name of its compression if it has one.
func decompressed(in *window.Window) (*window.Window, string, error) {
	const longestMagic = 10
	head := in.Peek(longestMagic)
	start := hex.EncodeToString(head[:min(len(head), longestMagic)])
	for _, c := range compressions {
		if !c.magic.MatchString(start) {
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
