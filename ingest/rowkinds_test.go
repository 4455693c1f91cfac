package ingest_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/fairtail/fairtail/ingest"
	"github.com/fairtail/fairtail/internal/testenv"
	"github.com/fairtail/fairtail/traces"
)

// tableOf returns a head, and below it the given number of rows.
func tableOf(head string, rows int, row func(i int) string) []byte {
	text := []byte(head)
	for i := range rows {
		text = append(text, row(i)+"\n"...)
	}
	return text
}

func (c contents) noWarning(t testing.TB, what string) {
	t.Helper()
	same(t, what+": warnings", fmt.Sprint(c.Warnings()), "[]")
}

func (c contents) mustWarnOf(t testing.TB, text string) {
	t.Helper()
	if !c.warnsOf(text) {
		t.Errorf("no warning has %q: %q", text, c.Warnings())
	}
}

func TestRowsThatAreNoPacketsAreWarnedOfAndPlayedAsAsked(t *testing.T) {
	bursts := tableOf("bytes,gap\n", 30, func(int) string { return "45000,0.0333" })
	intervals := tableOf("time,bytes\n", 20, func(i int) string { return fmt.Sprint(i, ",1250000") })
	counter := tableOf("timestamp,bytes\n", 8, func(i int) string {
		return fmt.Sprint(1700000000+300*i, ",", 1000000+3000000*i)
	})
	for _, c := range []struct {
		text    []byte
		rows    ingest.Rows
		want    traces.Count
		seconds float64
	}{
		{bursts, ingest.RowsFrames, traces.Count{Packets: 900, Bytes: 1350000}, 29 * 0.0333},
		{intervals, ingest.RowsIntervals, traces.Count{Packets: 20 * 834, Bytes: 25000000}, 20 - 1.0/834},
		{counter, ingest.RowsCounter, traces.Count{Packets: 14000, Bytes: 21000000}, 2100 - 300.0/2000},
	} {
		read(t, c.text, ingest.Options{}).mustWarnOf(t, "--rows "+string(c.rows))
		read(t, c.text, ingest.Options{Rows: ingest.RowsPackets}).noWarning(t, "as packets")
		got := read(t, c.text, ingest.Options{Rows: c.rows})
		got.noWarning(t, string(c.rows))
		if got.Format().Kind == ingest.FrameSizes {
			got.packets = testenv.Packets(t, traces.Segment(traces.FromSlice(got.packets), 1500))
		}
		census := got.census()
		same(t, string(c.rows), census.Count, c.want)
		testenv.Near(t, string(c.rows), census.Seconds(), c.seconds, 1e-8)
	}
}

func TestIntervalsAreSpreadUntilTheNextRowOfTheirFlow(t *testing.T) {
	for _, c := range []struct{ name, text, want string }{
		{
			"the last lasts as the one before", "time,bytes\n0,150\n1,0\n3,200\n",
			"0 file 100, 500 file 50, 3000 file 100, 4000 file 100",
		},
		{
			"flows", "time,flow,bytes\n0,a,200\n0.1,b,200\n1,a,100\n1.1,b,7\n1.2,c,101\n",
			"0 a 100, 100 b 100, 500 a 100, 600 b 100, 1000 a 100, 1100 b 7, 1200 c 100, 1700 c 1",
		},
		{
			"dates", "time,bytes\n2024-02-28 23:59:30,200\n2024-02-29 00:00:30,1\n",
			"0 file 100, 30000 file 100, 60000 file 1",
		},
		{"days", "date,bytes\n2024-02-28,9\n2024-02-29,1\n", "0 file 9, 8.64e+07 file 1"},
		{"minutes", "time,bytes\n2024-02-28 10:00,9\n2024-02-28 10:05,1\n", "0 file 9, 300000 file 1"},
		{
			"the day apart", "date,time,bytes\n2024-02-28,10:00:00,9\n2024-02-29,10:00:01,1\n",
			"0 file 9, 8.6401e+07 file 1",
		},
		{"interfaces", "time,iface,bytes\n0,a,9\n1,b,5\n3,a,1\n4,b,7\n", "0 a 9, 1000 b 5, 3000 a 1, 4000 b 7"},
		{"bits carry over", "time,bits\n0,12\n1,12\n", "0 file 1, 1000 file 2"},
		{"fractions", "time,bytes\n0,9.75\n1,2e1\n", "0 file 10, 1000 file 20"},
		{"like ffprobe's", "0.0,1\n0.1,9\n0.2,2\n0.3,8\n", "0 file 1, 100 file 9, 200 file 2, 300 file 8"},
	} {
		got := read(t, []byte(c.text), ingest.Options{Rows: ingest.RowsIntervals, MTU: 100})
		same(t, c.name, got.String(), c.want)
		got.noWarning(t, c.name)
	}
	sparse := read(t, []byte("time,bytes\n0,5\n1,5\n9,5\n"), ingest.Options{Rows: ingest.RowsIntervals})
	sparse.mustWarnOf(t, "idle intervals were left out")
}

func TestRowsWorksOnParquet(t *testing.T) {
	file := parquetOf(t, plainRow{1, "a", new(int32(900))}, plainRow{2, "a", new(int32(2900))})
	same(t, "packets", read(t, file, ingest.Options{Rows: ingest.RowsCounter}).String(), "0 a 1500, 500 a 500")
}

func TestCountersThatWrapGiveBackWhatWasSent(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 50 {
		masks := []uint64{math.MaxUint32, math.MaxUint64}
		totals := []uint64{-random.Uint64N(4e9), -random.Uint64N(4e9)}
		sent := make([]int64, 2)
		text := tableOf("time,flow,bytes\n", 80, func(i int) string {
			flow := i % 2
			if i >= 2 {
				rise := 3e8 + random.Int64N(6e8)
				sent[flow] += rise
				totals[flow] += uint64(rise)
			}
			return fmt.Sprintf("%d,f%d,%d", i/2*60, flow, totals[flow]&masks[flow])
		})
		options := ingest.Options{Rows: ingest.RowsCounter, MTU: 1e8}
		got := read(t, text, options)
		got.noWarning(t, "wraps")
		census := got.census()
		same(t, "32 bits", census.Flows[0].Bytes, sent[0])
		same(t, "64 bits", census.Flows[1].Bytes, sent[1])
		same(t, "out of order", census.OutOfOrder, 0)
		options.By = ingest.ByFile
		same(t, "as one flow", read(t, text, options).census().Bytes, sent[0]+sent[1])
	}
}

func TestACounterThatIsResetIsWarnedOf(t *testing.T) {
	for _, start := range []int64{5000, 3e9, 7e12} {
		text := fmt.Sprintf("time,bytes\n0,%d\n1,%d\n2,30\n3,130\n", start, start+100)
		got := read(t, []byte(text), ingest.Options{Rows: ingest.RowsCounter})
		same(t, "packets", got.String(), "0 file 100, 1000 file 30, 2000 file 100")
		got.mustWarnOf(t, "in 1 row, first in line 4")
	}
	nearTop := "time,bytes\n0,4200000000\n1,4200000100\n2,30\n"
	read(t, []byte(nearTop), ingest.Options{Rows: ingest.RowsCounter, MTU: 1e9}).mustWarnOf(t, "if it was reset")
	fast := "time,bytes\n0,0\n1,3000000000\n2,1705032704\n"
	read(t, []byte(fast), ingest.Options{Rows: ingest.RowsCounter, MTU: 1e9}).mustWarnOf(t, "rounds may be missing")
}

func TestACounterRunsOnIntoTheNextFile(t *testing.T) {
	c := read(t, []byte("time,bytes\n0,10\n1,30\n"), ingest.Options{Rows: ingest.RowsCounter})
	testenv.Must(t, c.Continue("next", strings.NewReader("time,bytes\n2,70\n")))
	c.packets = append(c.packets, testenv.Packets(t, c.Reader)...)
	same(t, "packets", c.String(), "0 file 20, 1000 file 40")
}

func TestRowsThatCannotBeIntervalsAreRefused(t *testing.T) {
	for text, want := range map[string]string{
		"time,bytes\n0,5\n":                    "no flow has two rows",
		"time,what,bytes\n0,a,5\n0,b,6\n":      "line 3: an earlier row of this flow has the same time",
		"time,bytes\n1,5\n0,6\n":               "sort the rows",
		"time,bytes\n0,-5\n1,6\n":              "line 2: the size \"-5\" is negative",
		"time,bytes\n0,1e18\n1,6\n":            "more than 100 Tbit/s",
		"500\n600\n":                           "needs a column of times",
		"packet,0.00,5,K_\npacket,0.04,6,__\n": "ffprobe lists video frames",
	} {
		_, err := tryRead([]byte(text), ingest.Options{Rows: ingest.RowsIntervals})
		testenv.Says(t, err, want)
	}
}

func TestSizesThatCountAreWarnedOf(t *testing.T) {
	read(t, []byte("time,bytes\n0.5,1\n0.7,2\n0.8,3\n"), ingest.Options{}).mustWarnOf(t, "count 1, 2, 3")
	coded := []byte("0 900\n3 70\n1 30\n2 30\n")
	read(t, coded, ingest.Options{Columns: "bytes=1", FramesPerSecond: 25}).mustWarnOf(t, "count 0, 1, 2")
}

func FuzzRows(f *testing.F) {
	f.Add([]byte("time,iface,bytes\n0,a,4294967000\n1,b,5\n3,a,1\n4,b,7\n"), uint8(4))
	f.Add([]byte("# 25 fps\ndate,time,size\n-,,bits\n2024-02-28,10:00,9\n2024-02-29,10:01,1\n"), uint8(3))
	f.Add([]byte("Frame No.,Frametype,Time[ms],Length [byte]\n---\n1,,I,,0,,9\n2,,P,,80,,7\n3,,B,,40,,3\n"), uint8(2))
	f.Add([]byte("# 1: time (ms)\n# 2: size in bits\n0.5 8\n"), uint8(1))
	f.Add([]byte("time,ip.proto,len,info\n0,6,1,a, b\n"), uint8(0))
	f.Add(pausedVideo(-3), uint8(0))
	kinds := []ingest.Rows{"", ingest.RowsPackets, ingest.RowsFrames, ingest.RowsIntervals, ingest.RowsCounter}
	f.Fuzz(func(t *testing.T, content []byte, kind uint8) {
		survive(t, content, ingest.Options{Rows: kinds[int(kind)%len(kinds)], MTU: math.MaxInt32})
	})
}
