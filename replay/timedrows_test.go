package replay_test

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/fairtail/fairtail/internal/results"
	"github.com/fairtail/fairtail/replay"
)

// arrivalsOf plays a trace with the given keys, and lists its packets as "seconds:bytes".
func arrivalsOf(t *testing.T, keys string) string {
	t.Helper()
	rows := departures(t, "link: {rate: 1Gbit}\nflows: [{trace: {"+keys+"}}]", replay.Options{})
	slices.SortStableFunc(rows, func(a, b results.PacketRow) int {
		return cmp.Or(cmp.Compare(a.ArrivalNS, b.ArrivalNS), cmp.Compare(a.Flow, b.Flow))
	})
	var got []string
	for _, row := range rows {
		got = append(got, fmt.Sprintf("%.6g:%d", float64(row.ArrivalNS)/1e9, row.Bytes))
	}
	return strings.Join(got, " ")
}

func TestPlaybackOfTimedRows(t *testing.T) {
	one := "path: " + file(t, "one.csv", "time,bytes\n0,1\n1,15\n5,3\n6,14\n") + ", mtu: 10"
	two := "path: " + file(t, "two.csv", "time,flow,bytes\n0,a,11\n0,b,2\n2,a,3\n2,b,4\n") + ", mtu: 10"
	for keys, want := range map[string]string{
		one + ", rows: frames":                         "0:1 1:10 1:5 5:3 6:10 6:4",
		one + ", rows: frames, spread: true":           "0:1 1:10 3:5 5:3 6:10 6.5:4",
		one + ", rows: frames, spread: true, speed: 2": "0:1 0.5:10 1.5:5 2.5:3 3:10 3.25:4",
		one + ", rows: frames, frames: 1-2, loop: 2":   "1:10 1:5 5:3 6:10 6:5 10:3",
		one + ", rows: frames, frames: 2-, loop: 2":    "5:3 6:10 6:4 7:3 8:10 8:4",
		one + ", rows: frames, duration: 1s, loop: 2":  "0:1 1:1",
		one + ", rows: frames, fps: 2":                 "0:1 0.5:10 0.5:5 1:3 1.5:10 1.5:4",
		one + ", rows: intervals":                      "0:1 1:10 3:5 5:3 6:10 6.5:4",
		two + ", rows: frames, loop: 2, frames: 1-":    "0:2 2:3 2:4 4:2 6:3 6:4",
		two + ", rows: frames, spread: true":           "0:10 0:2 1:1 2:3 2:4",
	} {
		if got := arrivalsOf(t, keys); got != want {
			t.Errorf("%s\n got %s\nwant %s", keys, got, want)
		}
	}
}

func TestARunOfAVideoWithAPauseRepeats(t *testing.T) {
	list := "packet,0.0,1,K_\npacket,0.2,15,__\npacket,0.1,3,__\npacket,0.3,4,__\npacket,0.8,5,__\n"
	keys := "path: " + file(t, "film.csv", list) + ", mtu: 10"
	want := "0.1:10 0.15:5 0.2:3 0.3:4 0.8:10 0.85:5 0.9:3 1:4"
	if got := arrivalsOf(t, keys+", frames: 1-3, loop: 2, spread: true"); got != want {
		t.Errorf("got %s\nwant %s", got, want)
	}
	first := run(t, "flows: [{trace: {"+keys+"}}]")
	again := runScenario(t, first.Scenario)
	if first.Span != 0.8 || again.Span != 0.8 || again.Scenario.Flows[0].Trace.FPS != 0 {
		t.Errorf("the runs span %g s and %g s, with %+v", first.Span, again.Span, again.Scenario.Flows[0].Trace)
	}
}
