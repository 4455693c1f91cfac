package fluid_test

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/fairtail/fairtail/fluid"
	"github.com/fairtail/fairtail/internal/testenv"
	"github.com/fairtail/fairtail/traces"
)

// stepper is GPS with a buffer in tiny steps of time: pour in, serve, cut back. It shares no code with the server.
type stepper struct {
	link                fluid.Link
	backlog, lost, area []float64
}

// level returns the x in [0, high] at which a rising function reaches a goal, or high.
func level(high, goal float64, rising func(float64) float64) float64 {
	low := 0.0
	for range 36 {
		if middle := (low + high) / 2; rising(middle) < goal {
			low = middle
		} else {
			high = middle
		}
	}
	return high
}

func (s *stepper) sum(of func(i int) float64) (sum float64) {
	for i := range s.backlog {
		sum += of(i)
	}
	return sum
}

func (s *stepper) serve(bytes float64) {
	for _, weight := range []func(int) float64{
		func(i int) float64 { return s.link.Flows[i].Weight }, func(int) float64 { return 1 },
	} {
		part := func(x float64) func(int) float64 {
			return func(i int) float64 { return min(s.backlog[i], x*weight(i)) }
		}
		served := part(level(bytes, bytes, func(x float64) float64 { return s.sum(part(x)) }))
		bytes = max(bytes-s.sum(served), 0)
		for i := range s.backlog {
			s.backlog[i] -= served(i)
		}
	}
}

func (s *stepper) step(in []float64, service float64) {
	before, size := slices.Clone(s.backlog), s.link.Buffer.Size
	limit := func(i int) float64 { return cmp.Or(s.link.Flows[i].Limit, math.Inf(1)) }
	admit := func(part float64) float64 {
		floats.AddScaledTo(s.backlog, before, part, in)
		s.serve(service)
		return s.sum(func(i int) float64 { return min(s.backlog[i], limit(i)) })
	}
	part := 1.0
	if admit(1) > size && s.link.Buffer.Drop == fluid.DropTail {
		part = level(1, size, admit)
		admit(part)
	}
	top := math.Inf(1)
	if s.link.Buffer.Drop != fluid.DropTail {
		top = level(size, size, func(top float64) float64 {
			return s.sum(func(i int) float64 { return min(s.backlog[i], limit(i), top) })
		})
	}
	for i, q := range s.backlog {
		s.backlog[i] = min(q, limit(i), top)
		s.lost[i] += in[i]*(1-part) + q - s.backlog[i]
	}
}

func TestServerAgreesWithTinyStepsAndKeepsItsBounds(t *testing.T) {
	const seconds, steps = 12, 200 // a second
	for seed := range uint64(40) {
		rng := rand.New(rand.NewPCG(seed, 0))
		n := 1 + rng.IntN(4)
		link := fluid.Link{Rate: 100, Buffer: fluid.Buffer{Size: 150, Drop: []fluid.Drop{fluid.DropLongest, fluid.DropLongest, fluid.DropTail}[seed%3]}}
		var weights float64
		for range n {
			link.Flows = append(link.Flows, fluid.Flow{Weight: float64(rng.IntN(4)), Limit: float64(rng.IntN(6) / 5 * 60), Fluid: true, Tracked: true})
			weights += link.Flows[len(link.Flows)-1].Weight
		}
		server, err := fluid.NewServer(link, 0, 1)
		testenv.Must(t, err)
		total, _ := fluid.NewReservoir(link.Rate, link.Buffer, 0, 1)
		own := make([]*fluid.Reservoir, n)
		for i, f := range link.Flows {
			own[i], _ = fluid.NewReservoir(link.Rate*traces.Rate(max(f.Weight, 1e-9)/max(weights, 1)), link.Buffer, 0, 1)
		}
		slow := stepper{link, make([]float64, n), make([]float64, n), make([]float64, n)}
		rates, in := make([]float64, n), make([]float64, n)
		for now := traces.Time(0); now < seconds*1e9; now += 1e9 {
			if flow := rng.IntN(n); rng.IntN(4) == 0 {
				burst := traces.Packet{Time: now, Flow: int32(flow), Bytes: rng.Int32N(200)}
				testenv.Must(t, server.Serve([]traces.Packet{burst}))
				total.Arrive(burst)
				own[flow].Arrive(burst)
				clear(in)
				in[flow] = float64(burst.Bytes)
				slow.step(in, 0)
			} else {
				rates[flow] = float64(rng.IntN(4) * 50)
				testenv.Must(t, server.Pour([]traces.Change{{Time: now, Flow: int32(flow), Rate: traces.Rate(rates[flow])}}))
				total.Pour(now, traces.Rate(floats.Sum(rates)))
				own[flow].Pour(now, traces.Rate(rates[flow]))
			}
			for range steps {
				slow.step(floats.ScaleTo(in, 1.0/steps, rates), float64(link.Rate)/steps)
				floats.AddScaled(slow.area, 1.0/steps, slow.backlog)
			}
		}
		server.Stop(seconds * 1e9)
		name, left := fmt.Sprintf("seed %d: ", seed), 0.0
		for i := range n {
			got := server.Flow(i, server.Window())
			left += server.Backlog(i)
			// A step moves at most 1 B, which bounds the reference's error.
			testenv.Near(t, name+"backlog", server.Backlog(i), slow.backlog[i], 1)
			testenv.Near(t, name+"loss", got.LostBytes, slow.lost[i], 2)
			testenv.Near(t, name+"mean backlog", got.Backlog.Mean, slow.area[i]/seconds, 1)
			alone := own[i].Close(0, server.End()).Backlog.Tail
			for _, p := range got.Backlog.Tail {
				if p.CCDF > alone.Above(p.Level)+1e-9 {
					t.Errorf("%sflow %d is above %v for longer than alone at its guaranteed rate", name, i, p.Level)
				}
			}
		}
		if got := server.Total(server.Window()); !slices.ContainsFunc(link.Flows, func(f fluid.Flow) bool { return f.Limit > 0 }) {
			want := total.Close(0, server.End())
			full, _ := server.FullSeconds()
			fullSeconds, _ := total.FullSeconds()
			testenv.Near(t, name+"total backlog", got.Backlog.Mean, want.Backlog.Mean, 1e-8)
			testenv.Near(t, name+"total loss", got.LostBytes, want.LostBytes, 1e-8)
			testenv.Near(t, name+"time full", full, fullSeconds, 1e-8)
			if got.LostBytes > 0 && got.Backlog.Max < 150 {
				t.Errorf("%sloss without a full buffer", name)
			}
		}
		sent := slices.Max([]float64{0, float64(server.Total(server.Window()).Bytes) - server.Total(server.Window()).LostBytes - left})
		if busy := server.Total(server.Window()).Backlog.Tail[0].CCDF * seconds; sent < busy*100-1 || sent > seconds*100+1 {
			t.Errorf("%s%v B were sent in %v busy seconds", name, sent, busy)
		}
	}
}

// The example of Jelenković and Momčilović's section 2.
func TestTheLongestQueuesGrowTogether(t *testing.T) {
	flow := fluid.Flow{Weight: 1, Fluid: true}
	server, err := fluid.NewServer(fluid.Link{Rate: 6, Buffer: fluid.Buffer{Size: 500}, Flows: []fluid.Flow{flow, flow, flow}}, 0, 1)
	testenv.Must(t, err)
	testenv.Must(t, server.Serve([]traces.Packet{{Flow: 0, Bytes: 200}, {Flow: 1, Bytes: 200}, {Flow: 2, Bytes: 100}}))
	testenv.Must(t, server.Pour([]traces.Change{{Flow: 0, Rate: 6}, {Flow: 1, Rate: 6}}))
	server.Stop(10e9)
	for i, want := range []float64{210, 210, 80} {
		testenv.Near(t, "backlog", server.Backlog(i), want, 1e-9)
	}
}

func TestSlottedQueue(t *testing.T) {
	queue, err := fluid.NewSlotted(10, fluid.Buffer{Size: 25}, 1e9, 1)
	testenv.Must(t, err)
	bins := traces.NewBins(0, 1e9, queue.Add)
	bins.Add([]traces.Packet{{Time: 1e8, Bytes: 30}, {Time: 15e8, Bytes: 30}})
	bins.Pour(95e8, 30)
	bins.Close(11e9)
	// The backlogs are 20, 25, 15, 5, five times 0, then 5 and 25.
	got, full := queue.Close()
	testenv.Near(t, "mean backlog", got.Backlog.Mean, 95.0/11, 1e-12)
	testenv.Near(t, "loss", got.LostBytes, 15, 1e-12)
	testenv.Near(t, "full", full, 2.0/11, 0)
	testenv.Near(t, "tail at 16", got.Backlog.Tail.Above(16), 3.0/11, 1e-15)
}
