package traces_test

import (
	"cmp"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"testing"

	"github.com/fairtail/fairtail/internal/testenv"
	"github.com/fairtail/fairtail/traces"
)

func sorted(packets []traces.Packet) []traces.Packet {
	byTime := func(a, b traces.Packet) int { return cmp.Compare(a.Time, b.Time) }
	return slices.SortedStableFunc(slices.Values(packets), byTime)
}

func TestMergeIsAStableSort(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for _, n := range []int{0, 1, 2, 3, 5, 8, 9, 70} {
		var all []traces.Packet
		streams := make([]traces.Stream, n)
		for i := range streams {
			own := make([]traces.Packet, rng.IntN(4)*rng.IntN(200))
			for k := range own {
				own[k] = traces.Packet{Time: traces.Time(rng.IntN(100) - 50), Flow: int32(i), Bytes: int32(k)}
			}
			all = append(all, sorted(own)...)
			streams[i] = traces.FromSlice(sorted(own))
		}
		if !slices.Equal(testenv.Packets(t, traces.Merge(streams...)), sorted(all)) {
			t.Errorf("%d streams are merged in the wrong order", n)
		}
	}
}

func TestErrorsPassThroughEveryStream(t *testing.T) {
	broken := errors.New("broken")
	failing := traces.StreamFunc(func([]traces.Packet) (int, error) { return 0, broken })
	for i, s := range []traces.Stream{
		traces.Merge(traces.FromSlice(make([]traces.Packet, 5)), failing), traces.Segment(failing, 1500),
		traces.Until(failing, 1), traces.Scale(failing, 2), traces.Shift(failing, 1),
	} {
		if _, err := testenv.Collect(s); !errors.Is(err, broken) {
			t.Errorf("stream %d gives %v", i, err)
		}
	}
	if _, err := traces.NewSpool(failing); !errors.Is(err, broken) {
		t.Errorf("the spool gives %v", err)
	}
}

func TestSpoolSortsAnyDisorderAndLeavesNoFile(t *testing.T) {
	temporary := t.TempDir()
	t.Setenv("TMPDIR", temporary)
	rng := rand.New(rand.NewPCG(3, 4))
	for _, c := range []struct {
		name    string
		packets int
		time    func(i int) int64
	}{
		{"empty", 0, nil},
		{"in order, with ties", 300_000, func(i int) int64 { return int64(i / 3) }},
		{"jittered", 200_000, func(i int) int64 { return 1.7e18 + int64(i)*1000 + rng.Int64N(1e5) }},
		{"shuffled", 200_000, func(int) int64 { return rng.Int64N(1000) - 500 }},
		{"centuries apart", 1000, func(int) int64 { return rng.Int64N(9e18) - rng.Int64N(9e18) }},
		{"blocks in reverse, for two rounds of merging", 2_400_000, func(i int) int64 {
			return int64(i%33000 - i/33000*20000)
		}},
	} {
		packets := make([]traces.Packet, c.packets)
		for i := range packets {
			packets[i] = traces.Packet{Time: traces.Time(c.time(i)), Flow: int32(i), Bytes: rng.Int32N(2000)}
		}
		spool, err := traces.NewSpool(traces.FromSlice(packets))
		testenv.Must(t, err)
		// The flow numbers are the packets' positions, so this is a stable sort, and quicker than the library's.
		slices.SortFunc(packets, func(a, b traces.Packet) int {
			return cmp.Or(cmp.Compare(a.Time, b.Time), int(a.Flow-b.Flow))
		})
		for range 2 {
			if !slices.Equal(testenv.Packets(t, spool.Stream()), packets) {
				t.Errorf("%s: the spool gives other packets than a stable sort", c.name)
			}
		}
		spool.Close()
	}
	if left, _ := os.ReadDir(temporary); len(left) > 0 {
		t.Errorf("%v was left behind", left)
	}
}

func TestScaleKeepsTheTotal(t *testing.T) {
	var census traces.Census
	small := slices.Repeat([]traces.Packet{{Bytes: 3}}, 5000)
	census.Add(testenv.Packets(t, traces.Scale(traces.FromSlice(small), 1.1)))
	if census.Bytes != 16500 || census.Largest != 4 {
		t.Errorf("%d bytes, the largest %d; want 16500 and 4", census.Bytes, census.Largest)
	}
	_, err := testenv.Collect(traces.Scale(traces.FromSlice([]traces.Packet{{Bytes: 3}}), 1e9))
	testenv.Says(t, err, "2 GiB")
}

func TestCensusCountsDisorder(t *testing.T) {
	var census traces.Census
	census.Add([]traces.Packet{
		{Time: 5e9, Flow: 1, Bytes: 10}, {Time: 2e9, Bytes: 30}, {Time: 3e9, Bytes: 1}, {Time: 5e9},
	})
	flows := []traces.Count{{Packets: 3, Bytes: 31}, {Packets: 1, Bytes: 10}}
	if census.OutOfOrder != 2 || census.Seconds() != 3 || !slices.Equal(census.Flows, flows) {
		t.Errorf("census = %+v", census)
	}
}

func ExampleSegment() {
	frames := traces.FromSlice([]traces.Packet{
		{Time: traces.FrameTime(0, 25), Bytes: 3100}, {Time: traces.FrameTime(1, 25), Bytes: 0},
		{Time: traces.FrameTime(2, 25), Bytes: 1500}, {Time: traces.FrameTime(3, 25), Bytes: 99},
	})
	_ = traces.Each(traces.Segment(traces.Until(frames, 120e6), 1500), func(batch []traces.Packet) error {
		for _, p := range batch {
			fmt.Println(p.Time.SecondsSince(0), p.Bytes)
		}
		return nil
	})
	// Output:
	// 0 1500
	// 0 1500
	// 0 100
	// 0.08 1500
}
