package pgps_test

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/fairtail/fairtail/fluid"
	"github.com/fairtail/fairtail/internal/testenv"
	"github.com/fairtail/fairtail/pgps"
	"github.com/fairtail/fairtail/traces"
)

const quantum = 100

var disciplines = map[string]pgps.Factory{
	"wfq": pgps.WFQ, "wf2q": pgps.WF2Q, "wf2q+": pgps.WF2QPlus, "scfq": pgps.SCFQ, "sfq": pgps.SFQ,
	"virtualclock": pgps.VirtualClock, "drr": pgps.DRR(quantum), "priority": pgps.Priority, "fifo": pgps.FIFO,
}

// order returns the flows of the packets as they leave, as letters.
func order(packets []traces.Packet, delays []float64) string {
	indexes := make([]int, len(packets))
	for i := range indexes {
		indexes[i] = i
	}
	leaves := func(i int) float64 { return packets[i].Time.SecondsSince(0) + delays[i] }
	slices.SortFunc(indexes, func(a, b int) int { return cmp.Compare(leaves(a), leaves(b)) })
	var letters []byte
	for _, i := range indexes {
		letters = append(letters, 'a'+byte(packets[i].Flow))
	}
	return string(letters)
}

// Each was worked out by hand, at a packet of 1000 B a second.
func TestWorkedExamplesOfTheDisciplines(t *testing.T) {
	burst := func(seconds float64, flow int32, packets int) []traces.Packet {
		return slices.Repeat([]traces.Packet{packet(seconds, flow, 1000)}, packets)
	}
	// One heavy flow beside four light ones: WFQ lets it run ahead of GPS, and WF²Q does not.
	heavy := slices.Concat(burst(0, 0, 5), burst(0, 1, 1), burst(0, 2, 1), burst(0, 3, 1), burst(0, 4, 1))
	// a has had the link to itself when b comes: only VirtualClock holds that against it.
	late := slices.Concat(burst(0, 0, 6), burst(3, 1, 3))
	// c comes while a sends, with a tag of 2 by GPS, and of 4 or 0 by the clocks of SCFQ and SFQ.
	small := slices.Concat(burst(0, 0, 2), burst(0, 1, 2), []traces.Packet{packet(0.5, 2, 500)})
	for _, c := range []struct {
		weights []float64
		packets []traces.Packet
		want    map[string]string
	}{
		{[]float64{4, 1, 1, 1, 1}, heavy, map[string]string{
			"wfq": "aaaabcdea", "wf2q": "abacadaea", "wf2q+": "abacadaea", "sfq": "abcdeaaaa", "priority": "aaaaabcde", "fifo": "aaaaabcde", "drr": "aaaabcdea",
		}},
		{[]float64{1, 1}, late, map[string]string{"wfq": "aaaababab", "virtualclock": "aaabbabaa", "scfq": "aaaababab", "sfq": "aaabababa"}},
		{[]float64{1, 1, 1}, small, map[string]string{"wfq": "acbab", "scfq": "abcab", "sfq": "abcab", "fifo": "aabbc"}},
	} {
		for name, want := range c.want {
			if got := beside(t, linkOf(1000, c.weights), disciplines[name], c.packets, 3); order(c.packets, got.wfq) != want {
				t.Errorf("%s sends %s, want %s", name, order(c.packets, got.wfq), want)
			}
		}
	}
}

func TestADRRQuantumBelowThePacketSize(t *testing.T) {
	packets := append([]traces.Packet{packet(0, 0, 1500)}, slices.Repeat([]traces.Packet{packet(0, 1, 500)}, 4)...)
	if _, delays := alone(t, linkOf(1000, []float64{1, 1}), pgps.DRR(500), packets); order(packets, delays) != "bbabb" {
		t.Errorf("the order is %s; the large packet should go in the third round", order(packets, delays))
	}
	huge := []traces.Packet{packet(0, 0, 1<<30), packet(0, 1, 1<<29)}
	if _, delays := alone(t, linkOf(1000, []float64{1, 1}), pgps.DRR(1), huge); order(huge, delays) != "ba" {
		t.Error("a billion empty rounds change the order")
	}
}

// sent is a finished run, in bytes of link service from the first arrival.
type sent struct {
	setup
	weight          []float64
	arrives, leaves []float64
	largest         []float64 // by flow
}

func (s setup) through(t *testing.T, name string) (sent, outcome) {
	o := beside(t, s.link(t), disciplines[name], s.packets, 16)
	r := sent{setup: s, weight: s.floatWeights(), largest: make([]float64, len(s.weights))}
	for i, p := range s.packets {
		at := p.Time.SecondsSince(s.packets[0].Time) * float64(s.rate)
		r.arrives, r.leaves = append(r.arrives, at), append(r.leaves, at+o.wfq[i]*float64(s.rate))
		r.largest[p.Flow] = max(r.largest[p.Flow], float64(p.Bytes))
	}
	return r, o
}

const rounding = 1e-5

func (r sent) share(flow int32) float64 {
	var sum float64
	for _, w := range r.weight {
		sum += w
	}
	return r.weight[flow] / sum
}

// service returns what a flow has sent by a time, and whether it has more queued just after.
func (r sent) service(flow int, at float64) (bytes float64, backlogged bool) {
	for i, p := range r.packets {
		if int(p.Flow) == flow {
			bytes += min(max(at-r.leaves[i]+float64(p.Bytes), 0), float64(p.Bytes))
			backlogged = backlogged || r.arrives[i] <= at+rounding && at+rounding < r.leaves[i]
		}
	}
	return bytes, backlogged
}

// wantFair checks how far two flows' services over their weights drift apart while both wait.
func (r sent) wantFair(t *testing.T, limit func(a, b int) float64) {
	events := slices.Sorted(slices.Values(slices.Concat(r.arrives, r.leaves)))
	for a := range r.weight {
		for b := range a {
			low, high := math.Inf(1), math.Inf(-1)
			for _, at := range events {
				ofA, waitsA := r.service(a, at)
				ofB, waitsB := r.service(b, at)
				difference := ofA/r.weight[a] - ofB/r.weight[b]
				if low, high = min(low, difference), max(high, difference); high-low > limit(a, b)*(1+rounding) {
					t.Fatalf("flows %d and %d drift %v apart, beyond %v", a, b, high-low, limit(a, b))
				}
				// A flow whose last packet leaves as its next arrives has had a break.
				if !waitsA || !waitsB || r.restarts(a, at) || r.restarts(b, at) {
					low, high = math.Inf(1), math.Inf(-1)
				}
			}
		}
	}
}

func (r sent) restarts(flow int, at float64) bool {
	for i, p := range r.packets {
		if int(p.Flow) == flow && r.arrives[i] < at-rounding && r.leaves[i]-float64(p.Bytes) > at-rounding {
			return false
		}
	}
	return true
}

var guarantees = map[string]func(*testing.T, sent, outcome){
	"wf2q": func(t *testing.T, r sent, o outcome) {
		o.wantGuarantees(t)
		for flow := range r.weight {
			if lead := o.link.FlowGap(flow).Lead; lead > (1-r.share(int32(flow)))*r.largest[flow]+rounding {
				t.Errorf("flow %d is %v B ahead of GPS", flow, lead)
			}
		}
	},
	"wf2q+": func(t *testing.T, r sent, _ outcome) {
		for i, p := range r.packets {
			done, _ := r.service(int(p.Flow), r.arrives[i])
			backlog := -done
			for _, earlier := range r.packets[:i+1] {
				if earlier.Flow == p.Flow {
					backlog += float64(earlier.Bytes)
				}
			}
			if limit := (backlog+r.largest[p.Flow])/r.share(p.Flow) + slices.Max(r.largest); r.leaves[i]-r.arrives[i] > limit+rounding {
				t.Errorf("packet %d takes %v, beyond %v", i, r.leaves[i]-r.arrives[i], limit)
			}
		}
	},
	"scfq": selfClockedFairness,
	"sfq":  selfClockedFairness,
	"virtualclock": func(t *testing.T, r sent, _ outcome) {
		clocks := make([]float64, len(r.weight))
		for i, p := range r.packets {
			if clocks[p.Flow] = max(clocks[p.Flow], r.arrives[i]) + float64(p.Bytes)/r.share(p.Flow); r.leaves[i] > clocks[p.Flow]+slices.Max(r.largest)+rounding {
				t.Errorf("packet %d leaves at %v, long after its clock's %v", i, r.leaves[i], clocks[p.Flow])
			}
		}
	},
	"drr": func(t *testing.T, r sent, _ outcome) {
		r.wantFair(t, func(a, b int) float64 {
			return r.largest[a]/r.weight[a] + r.largest[b]/r.weight[b] + quantum/slices.Min(r.weight)
		})
	},
	"priority": func(t *testing.T, r sent, _ outcome) {
		r.wantOrder(t, func(a, b int) bool {
			return cmp.Or(cmp.Compare(r.weight[r.packets[b].Flow], r.weight[r.packets[a].Flow]), a-b) < 0
		})
	},
	"fifo": func(t *testing.T, r sent, _ outcome) { r.wantOrder(t, func(a, b int) bool { return a < b }) },
}

func selfClockedFairness(t *testing.T, r sent, _ outcome) {
	r.wantFair(t, func(a, b int) float64 { return r.largest[a]/r.weight[a] + r.largest[b]/r.weight[b] })
}

// wantOrder wants no packet to start while one waits that goes before it.
func (r sent) wantOrder(t *testing.T, before func(a, b int) bool) {
	for b, p := range r.packets {
		for a := range r.packets {
			if before(a, b) && r.arrives[a] <= r.leaves[b]-float64(p.Bytes)+rounding && r.leaves[a] > r.leaves[b] {
				t.Fatalf("packet %d is sent while %d waits", b, a)
			}
		}
	}
}

func TestEveryDisciplineKeepsItsPublishedGuarantee(t *testing.T) {
	for name, check := range guarantees {
		t.Run(name, func(t *testing.T) {
			forRandomSetups(t, 300, func(t *testing.T, s setup, _ *rand.Rand) {
				r, o := s.through(t, name)
				if check(t, r, o); o.link.Gap().Total > o.link.Gap().Slack {
					t.Errorf("the link idles while packets wait: %+v", o.link.Gap())
				}
			})
		})
	}
}

func TestEveryDisciplineWorksAloneAndAtAVaryingRate(t *testing.T) {
	forRandomSetups(t, 60, func(t *testing.T, s setup, rng *rand.Rand) {
		s = s.sometimesVarying(rng)
		for name, discipline := range disciplines {
			want := beside(t, s.link(t), discipline, s.packets, 5)
			_, delays := alone(t, s.link(t), discipline, s.packets)
			wantAll(t, name, delays, want.wfq, 1e-9)
			testenv.Near(t, name+" total backlog", want.link.Total(want.gps.Window()).Backlog.Mean, want.gps.Total().Backlog.Mean, 1e-7)
		}
	})
}

type unruly struct{ pgps.Discipline }

func (unruly) Dequeue() int32 { return 7 }

func TestAWrongDisciplineIsAnErrorAndNoPanic(t *testing.T) {
	link, err := pgps.New(linkOf(1, []float64{1}), func(v *pgps.View) pgps.Discipline { return unruly{pgps.FIFO(v)} })
	testenv.Must(t, err)
	_, err = link.Send([]traces.Packet{packet(0, 0, 1), packet(9, 0, 1)})
	testenv.Says(t, err, "flow 7")
}

func TestNoAllocationPerPacket(t *testing.T) {
	config, rng := linkOf(1e6, slices.Repeat([]float64{1}, 10)), rand.New(rand.NewPCG(5, 6))
	lossy := config
	lossy.Buffer.Size = 6000
	batch := make([]traces.Packet, 1000)
	for i := range batch {
		batch[i] = traces.Packet{Time: traces.Time(i) * 1e6, Flow: rng.Int32N(10), Bytes: 40 + rng.Int32N(1700)}
	}
	for name, discipline := range disciplines {
		gps, _ := fluid.NewGPS(config)
		server, _ := fluid.NewServer(lossy, 0, 64)
		own, _ := pgps.New(lossy, discipline)
		link := pgps.Beside(gps, discipline)
		var step fluid.Step
		serve := func() {
			for i := range batch {
				batch[i].Time += 2e9
			}
			testenv.Must(t, gps.Serve(batch, &step))
			testenv.Must(t, server.Serve(batch))
			server.Departures()
			_, _ = link.Serve(&step)
			_, _ = own.Send(batch)
		}
		for range 5 {
			serve()
		}
		if allocations := testing.AllocsPerRun(10, serve); allocations > 0 {
			t.Errorf("%s: %v allocations for %d packets", name, allocations, len(batch))
		}
	}
}
