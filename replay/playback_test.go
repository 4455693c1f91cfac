package replay_test

import (
	"fmt"
	"math"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/parquet-go/parquet-go"

	"github.com/fairtail/fairtail/internal/results"
	"github.com/fairtail/fairtail/internal/testenv"
	"github.com/fairtail/fairtail/replay"
)

const ownCapture = "../examples/loopback.pcap"

// departures replays a scenario, and returns the rows of its first scheduler.
func departures(t *testing.T, text string, options replay.Options) (rows []results.PacketRow) {
	t.Helper()
	options.Dir = filepath.Join(t.TempDir(), "out")
	result, err := replay.Run(t.Context(), parse(t, "packets: true\n"+text), options)
	testenv.Must(t, err)
	all, err := parquet.ReadFile[results.PacketRow](filepath.Join(result.Dir, "packets.parquet"))
	testenv.Must(t, err)
	for _, row := range all {
		if row.System == string(result.Link.Measured[0].System) {
			rows = append(rows, row)
		}
	}
	return rows
}

func TestPlayback(t *testing.T) {
	packets := "path: " + file(t, "p.csv", "time,bytes\n10,1\n11,2\n14,3\n")
	frames := "path: " + file(t, "f.txt", "1\n25\n3\n4\n") + ", fps: 2, unit: bytes, mtu: 10"
	for _, c := range []struct{ trace, rest, want string }{
		{packets + ", start: 1s", "", "11:2 14:3"},
		{packets + ", start: 500ms, duration: 1s, loop: 2", "", "11:2 12:2"},
		{packets + ", loop: 2", "", "10:1 11:2 14:3 16:1 17:2 20:3"},
		{packets + ", loop: forever", "duration: 7500ms", "10:1 11:2 14:3 16:1 17:2"},
		{packets + ", speed: 2, offset: 1s", "", "11:1 11.5:2 13:3"},
		{packets + ", mean_rate: 3B/s, overhead: 10", "", "10:12 11:14 14:16"},
		{frames + ", frames: 2-3, loop: 2", "", "1:3 1.5:4 2:3 2.5:4"},
		{frames + ", frames: -1, spread: true, speed: 0.5", "", "0:1 1:10 1.33333:10 1.66667:5"},
		{frames + ", frames: 1-1, overhead: 1", "", "0.5:11 0.5:11 0.5:6"},
	} {
		var got []string
		text := fmt.Sprintf("link: {rate: 1Gbit}\nflows: [{trace: {%s}}]\n%s", c.trace, c.rest)
		for _, row := range departures(t, text, replay.Options{}) {
			got = append(got, fmt.Sprintf("%.6g:%d", float64(row.ArrivalNS)/1e9, row.Bytes))
		}
		if strings.Join(got, " ") != c.want {
			t.Errorf("%s\n got %v\nwant %s", c.trace, got, c.want)
		}
	}
	for trace, want := range map[string]string{
		packets + ", start: 1h":     "the file lasts 4 s",
		packets + ", frames: 1-2":   "not frames",
		frames + ", frames: 1-4":    "frames 0 to 3",
		packets + ", loop: forever": "add a duration",
		packets + ", loop: 1e12":    "year 2262",
		packets + ", speed: 1e-12":  "year 2262",
	} {
		_, err := replay.Run(t.Context(), parse(t, "flows: [{trace: {"+trace+"}}]"), replay.Options{})
		testenv.Says(t, err, want)
	}
}

func TestCopiesGoRoundOnceFromDifferentPoints(t *testing.T) {
	result := run(t, "flows: [{name: v, copies: 5, trace: {path: ../examples/clip.csv}}]")
	original := run(t, "flows: [{trace: {path: ../examples/clip.csv}}]").Link.Count
	means := make(map[float64]bool)
	for i, flow := range result.Flows {
		if flow.Name != fmt.Sprint("v-", i+1) || flow.Count != original {
			t.Errorf("%s has %v", flow.Name, flow.Count)
		}
		means[in(t, &flow, replay.Alone).Backlog.Mean] = true
	}
	if len(means) != 5 || result.Span > 120 {
		t.Errorf("%d different copies in %v s", len(means), result.Span)
	}
}

func TestLoopingAddsNoEvidence(t *testing.T) {
	play := func(passes int) *replay.Flow {
		text := fmt.Sprintf("link: {rate: 10Mbit}\nflows: [{trace: {path: ../examples/clip.csv, loop: %d}}]", passes)
		return &run(t, text).Flows[0]
	}
	once, often := play(1), play(20)
	for i, p := range in(t, once, replay.WFQ).Backlog.Tail {
		if got := in(t, often, replay.WFQ).Backlog.Tail[i].Excursions; got != p.Excursions {
			t.Errorf("%d excursions above %g, want %d", got, p.Level, p.Excursions)
		}
	}
	if often.Packets != 20*once.Packets || !reflect.DeepEqual(often.Fits.Values[0], once.Fits.Values[0]) {
		t.Errorf("sizes: %+v, want %+v", often.Fits.Values[0], once.Fits.Values[0])
	}
}

func TestClassesInAScenario(t *testing.T) {
	for _, classes := range []string{
		"classes: {voice: udp, ssh: port 22}\nweights: {voice: 4, ssh: 2}",
		"classes: [{name: voice, filter: udp, weight: 4}, {name: ssh, filter: port 22}]",
	} {
		result := run(t, classes+"\nflows: [{name: lan, trace: {path: "+ownCapture+"}}]")
		var got []string
		for _, flow := range result.Flows {
			got = append(got, fmt.Sprint(flow.Name, " ", flow.Weight, " ", flow.Packets))
		}
		warned := strings.Contains(fmt.Sprint(result.Warnings), `class "ssh"`)
		if fmt.Sprint(got) != "[lan/other 1 1761 lan/voice 4 1000]" || !warned {
			t.Errorf("%q, %q", got, result.Warnings)
		}
	}
}

func TestTheWrittenCaptureHasTheSameBytesAtTheDepartureTimes(t *testing.T) {
	const fields = "-T fields -e frame.time_epoch -e frame.len -e frame.md5_hash -o frame.generate_md5_hash:TRUE -r"
	lines := func(path string) []string {
		printed := testenv.Output(t, "tshark", append(strings.Fields(fields), path)...)
		return strings.Split(strings.TrimSpace(string(printed)), "\n")
	}
	original := lines(ownCapture)
	for _, name := range []string{"shaped.pcap", "shaped.pcapng"} {
		path := filepath.Join(t.TempDir(), name)
		rows := departures(t, `
link: {rate: 1Mbit}
flows:
  - trace: {path: `+ownCapture+`, loop: 2}
  - {name: noise, poisson: {rate: 100kbit}}`, replay.Options{Write: path})
		var want []string
		place := make(map[int64]int) // of each captured packet among the captured ones
		captured := make([]bool, len(rows))
		for _, row := range rows {
			captured[row.Index] = row.Flow != "noise"
		}
		for index, is := range captured {
			if is {
				place[int64(index)] = len(place)
			}
		}
		for _, row := range rows {
			if captured[row.Index] {
				left := row.ArrivalNS + int64(math.Round(*row.Delay*1e9))
				_, packet, _ := strings.Cut(original[place[row.Index]%len(original)], "\t")
				want = append(want, fmt.Sprintf("%d.%09d\t%s", left/1e9, left%1e9, packet))
			}
		}
		if got := lines(path); !reflect.DeepEqual(got, want) || len(got) != 2*len(original) {
			t.Errorf("%s has %d packets from %q, want %d from %q", name, len(got), got[0], len(want), want[0])
		}
	}
}

func TestTheSamePacketsInThreeFormatsGiveTheSameTables(t *testing.T) {
	var first []results.PacketRow
	for _, name := range []string{"headers-only.pcapng", "le-nsec-headers-only.pcap", "le-usec-headers-only.pcap"} {
		text := "flows: [{trace: {path: " + testenv.Data(t, "capture-formats/"+name) + "}}]"
		rows := departures(t, text, replay.Options{})
		if first == nil {
			first = rows
		} else if !reflect.DeepEqual(rows, first) {
			t.Errorf("%s differs", name)
		}
	}
}

func TestEveryFormatReplaysEvenOverDecades(t *testing.T) {
	paths, _ := filepath.Glob(testenv.Data(t, "capture-formats") + "/*")
	for _, path := range paths {
		result := run(t, "link: {rate: 1Mbit}\nflows: [{trace: {path: "+path+"}}]")
		warned := strings.Contains(fmt.Sprint(result.Warnings), "a silence of")
		if strings.Contains(path, "sll-and-ether") && !warned {
			t.Errorf("%s: %q", path, result.Warnings)
		}
	}
}

func TestTheLinkRepeatsOnlyAsOftenAsAllOfItsFlows(t *testing.T) {
	r := run(t, fmt.Sprintf(`
link: {rate: 1000B/s}
flows:
  - {name: twice, trace: {path: %[1]q, loop: 2}}
  - {name: often, trace: {path: %[1]q, loop: 5}}`, file(t, "p.csv", "time,bytes\n0,100\n1,100\n")))
	testenv.Near(t, "the link's passes", r.Link.Passes, 2, 0)
}

func TestCapturesThatOverlapAreNotTakenForARotatedOne(t *testing.T) {
	r := run(t, fmt.Sprintf("flows: [{name: a, trace: {path: %[1]q}}, {name: b, trace: {path: %[1]q}}]", ownCapture))
	if strings.Contains(fmt.Sprint(r.Warnings), "--same-clock") {
		t.Errorf("%q", r.Warnings)
	}
}
