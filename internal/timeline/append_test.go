package timeline_test

import (
	"math/rand/v2"
	"reflect"
	"testing"

	"github.com/fairtail/fairtail/internal/timeline"
	"github.com/fairtail/fairtail/traces"
)

// Each burst is a busy period by itself, so every episode is both the first and the last of its record.
func TestAppendedRecordsAreTheWholeRecord(t *testing.T) {
	const length, flows = 1000e9, 3
	newRecorder := func() *timeline.Recorder { return timeline.NewRecorder(0, length, flows, []int{1}) }
	random := rand.New(rand.NewPCG(1, 1))
	whole := newRecorder()
	var joined *timeline.Recorder
	var now traces.Time
	for range 200 {
		// Some bursts share a stretch, and some last for several.
		seconds := 2 * random.Float64() * random.Float64()
		burst := make([]traces.Packet, 1+random.IntN(5))
		for i := range burst {
			burst[i] = traces.Packet{Time: now, Flow: random.Int32N(flows), Bytes: 1 + random.Int32N(1500)}
		}
		part := newRecorder()
		record(whole, burst, seconds)
		record(part, burst, seconds)
		if joined == nil {
			joined = part
		} else {
			joined.Append(part)
		}
		now += traces.Time((seconds + random.ExpFloat64()) * 1e9)
	}
	got, want := joined.Close(), whole.Close()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("the timelines differ; their episodes are\n%+v\nand\n%+v", got.Episodes, want.Episodes)
	}
}

// record queues some packets, and lets all but the first leave after so many seconds. The first is dropped.
func record(r *timeline.Recorder, burst []traces.Packet, seconds float64) {
	var backlog float64
	for _, p := range burst {
		backlog += float64(p.Bytes)
		r.Queued(p, backlog, 0)
	}
	r.Dropped(burst[0], burst[0].Time)
	for _, p := range burst[1:] {
		r.Sent(p, seconds)
	}
}
