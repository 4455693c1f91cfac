package forecast

import (
	"sort"

	"github.com/fairtail/fairtail/internal/scaling"
	"github.com/fairtail/fairtail/traces"
)

// Trace is one flow's packets, in order, and the time for which it was watched.
type Trace struct {
	Packets    []traces.Packet
	Start, End traces.Time
}

// Mean returns the bytes in a second.
func (t Trace) Mean() traces.Rate { return traces.Rate(t.bytes() / t.seconds()) }

func (t Trace) seconds() float64 { return t.End.SecondsSince(t.Start) }

func (t Trace) bytes() float64 {
	var bytes int64
	for _, p := range t.Packets {
		bytes += int64(p.Bytes)
	}
	return float64(bytes)
}

func (t Trace) halves() (first, second Trace) {
	middle := t.Start + (t.End-t.Start)/2
	at := sort.Search(len(t.Packets), func(i int) bool { return t.Packets[i].Time >= middle })
	return Trace{t.Packets[:at], t.Start, middle}, Trace{t.Packets[at:], middle, t.End}
}

// Octaves returns how the trace varies at each time scale.
func (t Trace) Octaves() scaling.Octaves {
	recorder := scaling.NewRecorder(t.Start, t.End, t.Mean())
	for _, p := range t.Packets {
		recorder.Add(p)
	}
	return recorder.Close()
}

// binned returns the bytes in n equal parts of the time.
func (t Trace) binned(n int) []float64 {
	series := make([]float64, n)
	perNanosecond := float64(n) / float64(t.End-t.Start)
	for _, p := range t.Packets {
		series[min(int(float64(p.Time-t.Start)*perNanosecond), n-1)] += float64(p.Bytes)
	}
	return series
}
