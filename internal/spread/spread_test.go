package spread_test

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/fairtail/fairtail/internal/spread"
	"github.com/fairtail/fairtail/internal/testenv"
	"github.com/fairtail/fairtail/traces"
)

// spreadNaively spreads each frame by itself with [traces.Spread], and then sorts all packets.
func spreadNaively(t *testing.T, frames []traces.Packet, mtu int32) (packets []traces.Packet) {
	lengths := make(map[int32]traces.Time)
	for i, frame := range frames {
		later := frames[i+1:]
		if next := slices.IndexFunc(later, func(p traces.Packet) bool { return p.Flow == frame.Flow }); next >= 0 {
			lengths[frame.Flow] = later[next].Time - frame.Time
		}
		alone := traces.Spread(traces.FromSlice(frames[i:i+1]), mtu, lengths[frame.Flow])
		packets = append(packets, testenv.Packets(t, alone)...)
	}
	slices.SortStableFunc(packets, func(a, b traces.Packet) int { return cmp.Compare(a.Time, b.Time) })
	return packets
}

func TestFramesAreSpreadUntilTheNextOfTheirFlow(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 50 {
		frames := make([]traces.Packet, 1+random.IntN(100))
		var time traces.Time
		for i := range frames {
			time += traces.Time(1000 * random.IntN(4))
			frames[i] = traces.Packet{Time: time, Flow: random.Int32N(4), Bytes: 70 * random.Int32N(9)}
		}
		got := testenv.Packets(t, spread.Frames(traces.FromSlice(frames), 100))
		if want := spreadNaively(t, frames, 100); !slices.Equal(got, want) {
			t.Fatalf("the frames %v\n got %v\nwant %v", frames, got, want)
		}
	}
}

func TestAFlowThatEndsEarlyDoesNotHoldBackTheRest(t *testing.T) {
	var read traces.Time
	endless := traces.StreamFunc(func(batch []traces.Packet) (int, error) {
		batch[0] = traces.Packet{Time: read, Flow: int32(min(read, 1)), Bytes: 1}
		read++
		return 1, nil
	})
	_, err := spread.Frames(endless, 100).Read(make([]traces.Packet, 10))
	testenv.Must(t, err)
	if read > 1e5 {
		t.Errorf("%d frames were read ahead", read)
	}
}
