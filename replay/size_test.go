package replay_test

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/parquet-go/parquet-go"

	"github.com/fairtail/fairtail/internal/results"
	"github.com/fairtail/fairtail/internal/testenv"
	"github.com/fairtail/fairtail/replay"
	"github.com/fairtail/fairtail/replay/scenario"
)

func size(t *testing.T, text string) *replay.Result {
	t.Helper()
	r, err := replay.Size(t.Context(), parse(t, text), replay.Options{})
	testenv.Must(t, err)
	return r
}

// meets replays with one key set, and counts the target in the table of packets.
func meets(t *testing.T, text, key, value, sentence string) bool {
	t.Helper()
	s, dir := parse(t, "packets: true\n"+text), filepath.Join(t.TempDir(), "out")
	testenv.Must(t, s.Set(key, value))
	_, err := replay.Run(t.Context(), s, replay.Options{Dir: dir})
	testenv.Must(t, err)
	rows, err := parquet.ReadFile[results.PacketRow](filepath.Join(dir, "packets.parquet"))
	testenv.Must(t, err)
	target, _ := scenario.ParseTarget(sentence)
	var missed, all float64
	for _, row := range rows {
		if row.System == "gps" || target.Flow != "*" && row.Flow != target.Flow {
			continue
		}
		amount := 1.0
		if target.Delay == 0 {
			amount = float64(row.Bytes)
		}
		all += amount
		if row.Delay == nil || target.Delay > 0 && *row.Delay > target.Delay.Seconds() {
			missed += amount
		}
	}
	return missed/all <= target.AtMost
}

func TestASizeMeetsItsTargetAndTwoPercentLessDoesNot(t *testing.T) {
	for _, c := range []struct{ link, find, key, format, target string }{
		{"", "rate", "link.rate", "%gB/s", "web: delay above 20 ms for at most 1 packet in 1000"},
		{"scheduler: drr", "rate", "link.rate", "%gB/s", "delay above 100ms for at most 1%"},
		{"buffer: 20kB", "rate", "link.rate", "%gB/s", "video: loss at most 1e-3"},
		{"load: 0.8", "buffer", "link.buffer", "%.0fB", "video: loss at most 1e-2"},
		{"load: 0.8", "weight", "weights.web", "%g", "web: delay above 50ms for at most 5%"},
	} {
		text := "link: {" + c.link + "}" + assorted
		sizing := size(t, text+fmt.Sprintf("size: {find: %s, targets: [%q]}", c.find, c.target)).Sizing
		enough := func(text string, value float64) bool {
			return meets(t, text, c.key, fmt.Sprintf(c.format, value), c.target)
		}
		isLeast := func(text string, value float64) bool { return enough(text, value) && !enough(text, 0.98*value) }
		if least := *sizing.Least.Value; !isLeast(text, least) {
			t.Errorf("%v: %g is not the least", c, least)
		}
		if bound := sizing.Bound.Value; bound != nil && !enough(text, *bound) {
			t.Errorf("%v: the bound's %g is not enough", c, *bound)
		}
		fifo := strings.NewReplacer("drr", "fifo", "link: {}", "link: {scheduler: fifo}").Replace(text)
		if fifo != text && !isLeast(fifo, *sizing.FIFO.Value) {
			t.Errorf("%v: FIFO's %g is not the least", c, *sizing.FIFO.Value)
		}
	}
}

func TestSizesThatCanBeWorkedOut(t *testing.T) {
	packets := file(t, "p.csv", "time,flow,bytes\n0,a,1000\n0,a,1000\n0,a,1000\n100,a,1000\n")
	flows := fmt.Sprintf("\nflows: [{trace: {path: %q}}]\n", packets)
	r := size(t, "size: {targets: ['delay above 2s for at most 0']}"+flows)
	if s := r.Sizing; *s.Least.Value != 1500 || *s.FIFO.Value != 1500 || *s.Bound.Value != 2000 {
		t.Errorf("rates of %g, %g and %g", *s.Least.Value, *s.FIFO.Value, *s.Bound.Value)
	}
	r = size(t, "link: {rate: 1000B/s}\nsize: {find: buffer, targets: ['loss at most 25%']}"+flows)
	if *r.Sizing.Least.Value != 2000 {
		t.Errorf("a buffer of %g", *r.Sizing.Least.Value)
	}
	const conflicting = "['loss at most 1e-4', 'delay above 1.5s for at most 30%']"
	r = size(t, "link: {rate: 1000B/s}\nsize: {find: buffer, targets: "+conflicting+"}"+flows)
	if r.Sizing.Least.Value != nil || !strings.Contains(r.Sizing.Least.Note, "conflict") ||
		!slices.ContainsFunc(r.Warnings, func(w string) bool { return strings.Contains(w, "too short to show") }) {
		t.Errorf("%+v, %q", r.Sizing, r.Warnings)
	}
}

func TestANarrowRangeOfBuffersIsFound(t *testing.T) {
	const text = "link: {rate: 1Mbit, scheduler: fifo}\nflows: [{trace: {path: " + ownCapture + ", by: proto}}]\n"
	const target = "delay above 1s for at most 20%"
	least := size(t, text+fmt.Sprintf("size: {find: buffer, targets: [%q]}", target)).Sizing.Least.Value
	if least == nil || !meets(t, text, "link.buffer", fmt.Sprintf("%.0fB", *least), target) {
		t.Errorf("the answer is %v", least)
	}
}

// The second of two packets waits 1 s and is sent in another, whatever the buffer.
func TestWithoutAnAnswerEachTargetSaysHowItFared(t *testing.T) {
	r := size(t, fmt.Sprintf(`
link: {rate: 1000B/s}
size: {find: buffer, targets: ['loss at most 0', 'delay above 1.5s for at most 10%%']}
flows: [{trace: {path: %q}}]`, file(t, "p.csv", "time,bytes\n0,1000\n0,1000\n")))
	loss, delay := r.Sizing.Targets[0], r.Sizing.Targets[1]
	if r.Sizing.Least.Value != nil || !loss.Met || delay.Met || delay.Measured != 0.5 {
		t.Errorf("%+v", r.Sizing)
	}
}
