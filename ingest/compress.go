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

// compression is a format of compressed files.
type compression struct {
	name, extension string
	magic           *regexp.Regexp // matches the file's first bytes, written in hexadecimal
	open            func(*window.Window) (io.Reader, error)
}

var compressions = []compression{
	// RFC 1952, with the method deflate.
	{name: "gzip", extension: ".gz", magic: regexp.MustCompile(`^1f8b08`), open: openGzip},
	// RFC 8878. The file may start with a frame of data, or with one that is to be skipped.
	{name: "zstd", extension: ".zst", magic: regexp.MustCompile(`^(28b52ffd|5.2a4d18)`), open: openZstd},
	{name: "xz", extension: ".xz", magic: regexp.MustCompile(`^fd377a585a00`), open: openXZ},
	// Text could start with "BZh" and a digit too, so the mark of a block or of the end must follow.
	{
		name:      "bzip2",
		extension: ".bz2",
		magic:     regexp.MustCompile(`^425a683[1-9](314159265359|177245385090)`),
		open:      openBzip2,
	},
}

func openGzip(in *window.Window) (io.Reader, error) { return gzip.NewReader(in) }

func openBzip2(in *window.Window) (io.Reader, error) { return bzip2.NewReader(in), nil }

func openZstd(in *window.Window) (io.Reader, error) {
	// With a concurrency of 1 the decoder starts no goroutine, so it needs no closing.
	return zstd.NewReader(in, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(maxWindow))
}

// The start of an xz file, as in "The .xz File Format": a stream header, and the header of the first block.
// That holds its own size, flags, up to two optional sizes, and then the filter, which is LZMA2.
const (
	xzBlockAt            = 12
	xzFlagsAt            = xzBlockAt + 1
	xzOptionalAt         = xzBlockAt + 2
	xzLargestBlockHeader = 1024
	xzOptionalFlags      = 0xc0 // Each of these bits announces one optional size.

	// xzDictionaryAt is the place of the dictionary's size in the filter. The code 2n means 2^(n+12) bytes.
	xzDictionaryAt      = 2
	xzLargestDictionary = 30 // the code for maxWindow
)

// openXZ first checks the size of the dictionary, because the library allocates whatever the file asks for.
func openXZ(in *window.Window) (io.Reader, error) {
	if xzDictionaryCode(in.Peek(xzBlockAt+xzLargestBlockHeader)) > xzLargestDictionary {
		return nil, fmt.Errorf("it asks for more than the limit of %d bytes of memory", maxWindow)
	}
	return xz.NewReader(in)
}

// xzDictionaryCode returns the code for the size of the first block's dictionary, or 0 if there is none.
func xzDictionaryCode(head []byte) byte {
	if len(head) <= xzOptionalAt || head[xzBlockAt] == 0 { // 0 starts the index of a stream without blocks.
		return 0
	}
	filter := head[xzOptionalAt:]
	for range bits.OnesCount8(head[xzFlagsAt] & xzOptionalFlags) {
		_, length := binary.Uvarint(filter)
		filter = filter[max(length, 0):]
	}
	if len(filter) <= xzDictionaryAt {
		return 0
	}
	return filter[xzDictionaryAt]
}

func isCompressedExtension(extension string) bool {
	return slices.ContainsFunc(compressions, func(c compression) bool { return c.extension == extension })
}

// decompressed returns the content of in, and the name of its compression if it has one.
func decompressed(in *window.Window) (*window.Window, string, error) {
	const longestMagic = 10 // bytes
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
		return window.New(decompressor{content: content, kind: c}), c.name, nil
	}
	return in, "", nil
}

func (c compression) damaged(err error) error {
	return fmt.Errorf("the %s data is damaged or cut off (%w); copy the file again", c.name, err)
}

// decompressor adds to an error that it comes from the compression, and not from the trace inside.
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
