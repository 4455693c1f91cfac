package tracefile

import (
	"crypto/sha256"
	"encoding/hex"
	"hash"
)

const digestChunk = 256 << 10

// digest computes SHA-256 on another core, one chunk behind its writer.
type digest struct {
	hash             hash.Hash
	filling, hashing []byte
	hashed           chan struct{} // closed once the other core is done with its chunk
}

func newDigest() *digest { return &digest{hash: sha256.New()} }

func (d *digest) Write(p []byte) (int, error) {
	d.filling = append(d.filling, p...)
	if len(d.filling) < digestChunk {
		return len(p), nil
	}
	d.wait()
	d.filling, d.hashing = d.hashing[:0], d.filling
	d.hashed = make(chan struct{})
	go func(chunk []byte, hashed chan struct{}) {
		d.hash.Write(chunk)
		close(hashed)
	}(d.hashing, d.hashed)
	return len(p), nil
}

func (d *digest) wait() {
	if d.hashed != nil {
		<-d.hashed
	}
}

// finish returns the hash of all that was written, in hexadecimal.
func (d *digest) finish() string {
	d.wait()
	d.hash.Write(d.filling)
	return hex.EncodeToString(d.hash.Sum(nil))
}
