package clock

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/fairtail/fairtail/traces"
)

// steady returns n packets, 20 ms apart, from a time in seconds.
func steady(n int, from traces.Time) (packets []traces.Packet) {
	for i := range traces.Time(n) {
		packets = append(packets, traces.Packet{Time: from*second + i*second/50})
	}
	return packets
}

func describe(packets []traces.Packet, from, until traces.Time) string {
	var f JumpFinder
	for batch := range slices.Chunk(packets, 7) {
		f.Add(batch)
	}
	jump, found := f.Find(from, until)
	if !found {
		return ""
	}
	return fmt.Sprintf("%.0f s from packet %d to %d, %d others, %d busiest",
		jump.Seconds(), jump.Before.FirstPacket, jump.After.FirstPacket, jump.Others, jump.Busiest.Packets)
}

func TestJumpsAreToldFromPauses(t *testing.T) {
	const now = 1_700_000_000
	var bursts, sparse []traces.Packet
	random := rand.New(rand.NewPCG(1, 1))
	for i := range traces.Time(500) {
		bursts = append(bursts, steady(10, 30*i)...)
		sparse = append(sparse, traces.Packet{Time: traces.Time(random.Int64N(int64(90 * 86400 * second)))})
	}
	for _, c := range []struct {
		packets []traces.Packet
		want    string
	}{
		{steady(1000, now), ""},
		{bursts, ""},
		{bursts[:50], ""},
		{sparse, ""},
		{slices.Concat(steady(5, 0), steady(5, 60)), ""},
		{slices.Concat(steady(500, 0), steady(500, 13)), ""},
		{slices.Concat(steady(500, 0), steady(600, 20)), "10 s from packet 1 to 501, 0 others, 600 busiest"},
		{slices.Concat(steady(50, 0), steady(70, 3001), steady(50, 3072)),
			"3000 s from packet 1 to 51, 1 others, 70 busiest"},
		{slices.Concat(steady(1, 0), steady(999, now)), "1700000000 s from packet 1 to 2, 0 others, 999 busiest"},
		{slices.Concat(steady(500, now), steady(1, 0), steady(500, now+10)),
			"1700000000 s from packet 501 to 1, 0 others, 1000 busiest"},
		{slices.Concat(steady(50, 0), steady(70, 10_000), steady(50, 30_000), steady(50, 40_000)),
			"19999 s from packet 51 to 121, 2 others, 70 busiest"},
		{slices.Concat(bursts, steady(1, now)), "1699985030 s from packet 1 to 5001, 0 others, 5000 busiest"},
	} {
		if got := describe(c.packets, 0, traces.Never); got != c.want {
			t.Errorf("%d packets: got %q, want %q", len(c.packets), got, c.want)
		}
	}
}

func TestAJumpOutsideTheChosenPartDoesNotCount(t *testing.T) {
	packets := slices.Concat(steady(1, 0), steady(999, 5000), steady(1, 9000))
	if got := describe(packets, 4999*second, 6000*second); got != "" {
		t.Error(got)
	}
	if got := describe(packets, 4999*second, traces.Never); got == "" {
		t.Error("the last jump is not found")
	}
}
