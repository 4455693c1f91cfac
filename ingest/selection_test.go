package ingest_test

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/fairtail/fairtail/ingest"
	"github.com/fairtail/fairtail/traces"
)

func TestAFilterLeavesOutPacketsAndSaysHowMany(t *testing.T) {
	var observed int
	c := read(t, timedPcap(113, conversation(sllOut, sllIn, call)...), ingest.Options{
		Filter:  "inbound",
		Count:   ingest.CountIP,
		Observe: func(traces.Time, int32, *ingest.Record) { observed++ },
	})
	same(t, "packets", fmt.Sprint(c.census().Count, observed, c.Flows()),
		"{50 3000} 50 [udp 198.51.100.2:20002 > 192.0.2.1:20000]")
	same(t, "the note", c.Notes()[0], "the filter left out 100 of 150 packets")
}

func TestAFilterKeepsTheFragmentsOfADatagramTogether(t *testing.T) {
	capture := pcapOf(101, fragment(2, laterFragment), fragment(3, laterFragment), fragment(2, firstFragment))
	var ids []byte
	read(t, capture, ingest.Options{
		Filter:  "port 2000",
		Observe: func(_ traces.Time, _ int32, r *ingest.Record) { ids = append(ids, r.Data[5], r.Data[7]) },
	})
	same(t, "IDs and offsets", fmt.Sprintf("%d", ids), "[2 1 2 0]")
}

func TestCopiesFromOtherPlacesAreFound(t *testing.T) {
	forwarded := call
	forwarded.hops = 1
	withID := call
	withID.id = 7
	headersOnly := under(ethernetForth, call, 0)
	headersOnly.data = headersOnly.data[:42]
	differsLater := under(sll2OutAt3, call, 3000)
	differsLater.data[len(differsLater.data)-1]++
	const tagged = "020000000002 020000000001 8100 0005 0800"
	for name, c := range map[string]struct {
		linkType      uint32
		first, second frame
		want          int
	}{
		"two interfaces":      {276, under(sll2OutAt2, call, 0), under(sll2OutAt3, call, 3000), 1},
		"a router's queue":    {276, under(sll2InAt2, call, 0), under(sll2OutAt3, forwarded, 900*time.Millisecond), 1},
		"long after":          {276, under(sll2InAt2, call, 0), under(sll2OutAt3, call, 3*time.Second), 2},
		"sent again":          {276, under(sll2InAt2, call, 0), under(sll2InAt2, call, 3000), 2},
		"another ID":          {276, under(sll2InAt2, call, 0), under(sll2OutAt3, withID, 3000), 2},
		"in and out":          {113, under(sllIn, call, 0), under(sllOut, forwarded, time.Millisecond), 1},
		"a bridge's port":     {113, under(sllIn, call, 0), under(sllIn, call, 3000), 1},
		"sent again, in SLL":  {113, under(sllIn, call, 0), under(sllIn, call, time.Millisecond), 2},
		"a mirrored router":   {1, under(ethernetForth, call, 0), under(ethernetBack, forwarded, 3000), 1},
		"a mirrored switch":   {1, under(ethernetForth, withID, 0), under(ethernetForth, withID, 3000), 1},
		"a VLAN's trunk":      {1, under(ethernetForth, call, 0), under(tagged, call, 3000), 1},
		"mirrored without ID": {1, under(ethernetForth, call, 0), under(ethernetForth, call, 5000), 1},
		"only headers":        {1, headersOnly, headersOnly, 2},
		"a later difference":  {276, under(sll2InAt2, call, 0), differsLater, 2},
		"a retransmission":    {1, under(ethernetForth, withID, 0), under(ethernetForth, withID, time.Second/5), 2},
	} {
		capture := timedPcap(c.linkType, c.first, c.second)
		same(t, name, len(read(t, capture, ingest.Options{Dedup: true}).packets), c.want)
		plain := read(t, capture, ingest.Options{})
		same(t, name+", without the option", fmt.Sprint(len(plain.packets), plain.warnsOf("--dedup")),
			fmt.Sprint(2, c.want == 1))
	}
}

// A router forwards packets of which many are alike, holds each for up to 0.9 s, and drops a tenth.
func TestDedupKeepsExactlyThePacketsThatCameIn(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var in, all []frame
	var now, leaves time.Duration
	for range 20_000 {
		now += time.Duration(random.ExpFloat64() * float64(time.Millisecond))
		d := call
		d.length += random.IntN(3)
		d.sequence = uint32(random.IntN(5))
		in = append(in, under(sll2InAt2, d, now))
		if random.IntN(10) > 0 {
			d.hops++
			leaves = max(leaves, now+time.Duration(1+random.IntN(9e8)))
			all = append(all, under(sll2OutAt3, d, leaves))
		}
	}
	copies := len(all)
	all = append(all, in...)
	slices.SortStableFunc(all, func(a, b frame) int { return cmp.Compare(a.at, b.at) })
	capture := timedPcap(276, all...)

	deduplicated := read(t, capture, ingest.Options{Dedup: true})
	want := read(t, timedPcap(276, in...), ingest.Options{})
	same(t, "the packets", slices.Equal(deduplicated.packets, want.packets), true)
	same(t, "the note", deduplicated.Notes()[0], fmt.Sprint(copies, " duplicates left out"))
	same(t, "warnings", fmt.Sprint(deduplicated.Warnings()), "[]")
	same(t, "the warning", read(t, capture, ingest.Options{}).warnsOf(fmt.Sprint(": ", copies, " of ", len(all))), true)
	same(t, "after a filter", len(read(t, capture, ingest.Options{Dedup: true, Filter: "outbound"}).packets), copies)
}

// Equal packets that move to another interface can pass for copies only while the old ones are remembered.
func TestAFlowThatChangesItsInterfaceIsNotLost(t *testing.T) {
	frames := every(1000, func(i int, at time.Duration) []frame {
		return []frame{under([]string{sll2OutAt2, sll2OutAt3}[i/500], call, at)}
	})
	const inTwoSeconds = 100
	if kept := len(read(t, timedPcap(276, frames...), ingest.Options{Dedup: true}).packets); kept < 1000-inTwoSeconds {
		t.Errorf("%d packets are left", kept)
	}
}

func TestCopiesAreFoundBehindALongQueueOfAFastLink(t *testing.T) {
	var frames []frame
	for i := range 12_000 {
		at := time.Duration(i) * 10 * time.Microsecond
		d := call
		d.sequence = uint32(i)
		frames = append(frames, under(sll2InAt2, d, at), under(sll2OutAt3, d, at+100*time.Millisecond))
	}
	slices.SortStableFunc(frames, func(a, b frame) int { return cmp.Compare(a.at, b.at) })
	same(t, "the warning", read(t, timedPcap(276, frames...), ingest.Options{}).warnsOf(": 12000 of 24000"), true)
}

func TestCopiesThatBeginLateAreStillFound(t *testing.T) {
	frames := every(80_000, func(i int, at time.Duration) []frame {
		d := call
		d.sequence = uint32(i)
		return []frame{under(sll2InAt2, d, at), under(sll2OutAt3, d, at)}[:1+i/60_000]
	})
	same(t, "the warning", read(t, timedPcap(276, frames...), ingest.Options{}).warnsOf("at least"), true)
}
