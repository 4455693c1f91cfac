package replay

import (
	"crypto/sha256"
	"encoding/hex"
	"hash"
)

const digestChunk = 256 << 10

// digest is SHA-256 on another core, one chunk behind its writer.
type digest struct {
	hash           hash.Hash
	filling, spare []byte
	busy           chan struct{} // closed when spare has been hashed
}

func newDigest() *digest { return &digest{hash: sha256.New()} }

func (d *digest) Write(p []byte) (int, error) {
	if d.filling = append(d.filling, p...); len(d.filling) >= digestChunk {
		d.wait()
		d.filling, d.spare, d.busy = d.spare[:0], d.filling, make(chan struct{})
		go func(chunk []byte, done chan struct{}) {
			d.hash.Write(chunk)
			close(done)
		}(d.spare, d.busy)
	}
	return len(p), nil
}

func (d *digest) wait() {
	if d.busy != nil {
		<-d.busy
	}
}

// finish returns the hash of all that was written, in hexadecimal.
func (d *digest) finish() string {
	d.wait()
	d.hash.Write(d.filling)
	return hex.EncodeToString(d.hash.Sum(nil))
}
