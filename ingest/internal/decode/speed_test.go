package decode

import (
	"encoding/hex"
	"testing"
	"unsafe"
)

// Headers are cleared and copied for every packet, so their size decides the speed.
func TestHeadersStaySmall(t *testing.T) {
	if size := unsafe.Sizeof(Headers{}); size > 96 {
		t.Errorf("Headers take %d bytes", size)
	}
}

func BenchmarkTCPOverEthernet(b *testing.B) {
	data, err := hex.DecodeString("0200000000010200000000020800" + "450003e800010000400600000a0000010a000002" +
		"03e807d000000000000000005010000000000000")
	if err != nil {
		b.Fatal(err)
	}
	var h Headers
	for b.Loop() {
		h.Packet(LinkEthernet, data)
	}
}
