package decode

import (
	"math/rand/v2"
	"testing"
)

// Each packet is a common one with up to three bytes changed, and perhaps cut.
func TestTheShortCutFindsWhatTheProtocolsDo(t *testing.T) {
	const plain = "......,,,,,,\x08\x00" + "\x45\xb8\x00\x28\x00\x01\x40\x00\x40\x06\x00\x00abcdefgh" + "ijklmnop"
	random := rand.New(rand.NewPCG(1, 1))
	var taken int
	for range 200_000 {
		data := []byte(plain)
		for range random.IntN(4) {
			data[random.IntN(len(data))] = byte(random.IntN(256) >> random.IntN(8))
		}
		data = data[:len(data)-random.IntN(6)]
		var short, long Headers
		long.ethernet(data, 0)
		if short.common(data) {
			taken++
		} else {
			long = Headers{}
		}
		if short != long {
			t.Fatalf("%x gives %+v, not %+v", data, short, long)
		}
	}
	if taken < 100_000 {
		t.Errorf("only %d packets took the short cut", taken)
	}
}
