package pgps_test

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/fairtail/fairtail/traces"
)

// guarantees holds the check of each discipline's guarantee. WFQ's is part of TestEnginesAgreeWithExactFractions.
var guarantees = map[string]func(timeline, *testing.T){
	"wf2q":         timeline.wantCloseToGPS,
	"wf2q+":        timeline.wantWorstCaseFair,
	"scfq":         timeline.wantSelfClockedFair,
	"sfq":          timeline.wantSelfClockedFair,
	"virtualclock": timeline.wantGuaranteedRate,
	"drr":          timeline.wantRoundRobinFair,
	"priority":     timeline.wantLargestWeightFirst,
	"fifo":         timeline.wantArrivalOrder,
}

func TestEveryDisciplineKeepsItsPublishedGuarantee(t *testing.T) {
	for name, check := range guarantees {
		t.Run(name, func(t *testing.T) {
			forRandomSetups(t, 300, func(t *testing.T, s setup, _ *rand.Rand) {
				r := newTimeline(s, beside(t, s.link(t), disciplines[name], s.packets, 16))
				check(r, t)
				if gap := r.link.Gap(); gap.Total > gap.Slack {
					t.Errorf("the link idles while packets wait: %+v", gap)
				}
			})
		})
	}
}

// timeline is a finished run at a constant rate. Its times are in bytes of the link's service from the first arrival,
// so a packet of L bytes takes the time L.
type timeline struct {
	outcome
	packets         []traces.Packet
	arrives, leaves []float64 // by packet
	weight, largest []float64 // by flow; largest is the size of its largest packet
}

// rounding is the error that the checks allow.
const rounding = 1e-5

func newTimeline(s setup, o outcome) timeline {
	r := timeline{outcome: o, packets: s.packets, weight: s.floatWeights(), largest: make([]float64, len(s.weights))}
	for i, p := range s.packets {
		at := p.Time.SecondsSince(s.packets[0].Time) * float64(s.rate)
		r.arrives = append(r.arrives, at)
		r.leaves = append(r.leaves, at+o.onLink[i]*float64(s.rate))
		r.largest[p.Flow] = max(r.largest[p.Flow], float64(p.Bytes))
	}
	return r
}

// share returns φ/Σφ, the part of the link that a flow is guaranteed.
func (r timeline) share(flow int32) float64 { return r.weight[flow] / floats.Sum(r.weight) }

// starts returns when the link begins to send a packet.
func (r timeline) starts(packet int) float64 {
	return r.leaves[packet] - float64(r.packets[packet].Bytes)
}

// service returns what a flow has sent by a time, and whether it has more queued just after.
func (r timeline) service(flow int, at float64) (bytes float64, backlogged bool) {
	for i, p := range r.packets {
		if int(p.Flow) == flow {
			bytes += min(max(at-r.starts(i), 0), float64(p.Bytes))
			backlogged = backlogged || r.arrives[i] <= at+rounding && at+rounding < r.leaves[i]
		}
	}
	return bytes, backlogged
}

// hasWaiting reports whether a flow has a packet that arrived before a time, and was not begun before it.
func (r timeline) hasWaiting(flow int, at float64) bool {
	for i, p := range r.packets {
		if int(p.Flow) == flow && r.arrives[i] < at-rounding && r.starts(i) > at-rounding {
			return true
		}
	}
	return false
}

// wantCloseToGPS checks WFQ's guarantees, and that no flow leads GPS by more than (1 − φ/Σφ) of its largest packet.
func (r timeline) wantCloseToGPS(t *testing.T) {
	r.wantGuarantees(t)
	for flow := range r.weight {
		limit := (1 - r.share(int32(flow))) * r.largest[flow]
		if lead := r.link.FlowGap(flow).Lead; lead > limit+rounding {
			t.Errorf("flow %d is %v B ahead of GPS", flow, lead)
		}
	}
}

// wantWorstCaseFair checks each delay against the backlog that its packet's own flow had on arrival.
func (r timeline) wantWorstCaseFair(t *testing.T) {
	arrived := make([]float64, len(r.weight))
	for i, p := range r.packets {
		arrived[p.Flow] += float64(p.Bytes)
		sent, _ := r.service(int(p.Flow), r.arrives[i])
		backlog := arrived[p.Flow] - sent
		limit := (backlog+r.largest[p.Flow])/r.share(p.Flow) + slices.Max(r.largest)
		if delay := r.leaves[i] - r.arrives[i]; delay > limit+rounding {
			t.Errorf("packet %d takes %v, beyond %v", i, delay, limit)
		}
	}
}

// wantGuaranteedRate checks each departure against the one that its flow would have alone at its guaranteed rate.
func (r timeline) wantGuaranteedRate(t *testing.T) {
	alone := make([]float64, len(r.weight))
	for i, p := range r.packets {
		alone[p.Flow] = max(alone[p.Flow], r.arrives[i]) + float64(p.Bytes)/r.share(p.Flow)
		if r.leaves[i] > alone[p.Flow]+slices.Max(r.largest)+rounding {
			t.Errorf("packet %d leaves at %v, long after the %v of its flow alone", i, r.leaves[i], alone[p.Flow])
		}
	}
}

func (r timeline) wantSelfClockedFair(t *testing.T) { r.wantFair(t, 0) }

func (r timeline) wantRoundRobinFair(t *testing.T) { r.wantFair(t, quantum/slices.Min(r.weight)) }

// wantFair checks that no two flows drift apart by more than a packet of each, plus extra.
func (r timeline) wantFair(t *testing.T, extra float64) {
	for a := range r.weight {
		for b := range a {
			limit := r.largest[a]/r.weight[a] + r.largest[b]/r.weight[b] + extra
			if drift := r.drift(a, b); drift > limit*(1+rounding) {
				t.Fatalf("flows %d and %d drift %v apart, beyond %v", a, b, drift, limit)
			}
		}
	}
}

// drift returns how far two flows' services, each divided by its weight, move apart while both have packets waiting.
func (r timeline) drift(a, b int) (drift float64) {
	low, high := math.Inf(1), math.Inf(-1)
	for _, at := range slices.Sorted(slices.Values(slices.Concat(r.arrives, r.leaves))) {
		ofA, backloggedA := r.service(a, at)
		ofB, backloggedB := r.service(b, at)
		difference := ofA/r.weight[a] - ofB/r.weight[b]
		low = min(low, difference)
		high = max(high, difference)
		drift = max(drift, high-low)
		// A flow whose last packet leaves just as its next arrives stays backlogged, but has had a break.
		if !backloggedA || !backloggedB || !r.hasWaiting(a, at) || !r.hasWaiting(b, at) {
			low, high = math.Inf(1), math.Inf(-1)
		}
	}
	return drift
}

func (r timeline) wantLargestWeightFirst(t *testing.T) {
	r.wantOrder(t, func(a, b int) bool {
		return cmp.Or(cmp.Compare(r.weight[r.packets[b].Flow], r.weight[r.packets[a].Flow]), a-b) < 0
	})
}

func (r timeline) wantArrivalOrder(t *testing.T) { r.wantOrder(t, cmp.Less[int]) }

// wantOrder checks that no packet starts while one waits that goes before it.
func (r timeline) wantOrder(t *testing.T, before func(a, b int) bool) {
	for b := range r.packets {
		for a := range r.packets {
			if before(a, b) && r.arrives[a] <= r.starts(b)+rounding && r.leaves[a] > r.leaves[b] {
				t.Fatalf("packet %d is sent while %d waits", b, a)
			}
		}
	}
}
