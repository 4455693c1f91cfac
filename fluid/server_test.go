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
	"github.com/fairtail/fairtail/tail"
	"github.com/fairtail/fairtail/traces"
)

// stepper is GPS with a buffer, in tiny steps of time. Each step adds the input, serves, and cuts the queues back to
// what fits. It shares no code with the server.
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

// serve shares bytes of service by weight, and then shares equally what the flows with a weight leave.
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
	before := slices.Clone(s.backlog)
	size := s.link.Buffer.Size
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

// trial gives the same input to the server and to three things that it is compared with.
type trial struct {
	link   fluid.Link
	server *fluid.Server
	slow   stepper
	total  *fluid.Reservoir   // all flows in one queue
	alone  []*fluid.Reservoir // each flow at its guaranteed rate
	rates  []float64          // of the inputs, now
}

const (
	trialSeconds   = 12
	stepsPerSecond = 200
)

func newTrial(t *testing.T, drop fluid.Drop, rng *rand.Rand) *trial {
	n := 1 + rng.IntN(4)
	link := fluid.Link{Rate: 100, Buffer: fluid.Buffer{Size: 150, Drop: drop}}
	var weights float64
	for range n {
		f := fluid.Flow{Weight: float64(rng.IntN(4)), Fluid: true, Tracked: true}
		if rng.IntN(6) == 5 {
			f.Limit = 60
		}
		link.Flows = append(link.Flows, f)
		weights += f.Weight
	}
	reservoir := func(share float64) *fluid.Reservoir {
		r, err := fluid.NewReservoir(link.Rate*traces.Rate(share), link.Buffer, 0, 1)
		testenv.Must(t, err)
		return r
	}
	server, err := fluid.NewServer(link, 0, 1)
	testenv.Must(t, err)
	c := &trial{
		link:   link,
		server: server,
		slow:   stepper{link, make([]float64, n), make([]float64, n), make([]float64, n)},
		total:  reservoir(1),
		rates:  make([]float64, n),
	}
	for _, f := range link.Flows {
		c.alone = append(c.alone, reservoir(max(f.Weight, 1e-9)/max(weights, 1)))
	}
	return c
}

// playSecond gives a random flow a burst or a new rate, and takes the stepper through the second that follows.
func (c *trial) playSecond(t *testing.T, now traces.Time, rng *rand.Rand) {
	in := make([]float64, len(c.rates))
	flow := rng.IntN(len(c.rates))
	if rng.IntN(4) == 0 {
		burst := traces.Packet{Time: now, Flow: int32(flow), Bytes: rng.Int32N(200)}
		testenv.Must(t, c.server.Serve([]traces.Packet{burst}))
		c.total.Arrive(burst)
		c.alone[flow].Arrive(burst)
		in[flow] = float64(burst.Bytes)
		c.slow.step(in, 0)
	} else {
		rate := traces.Rate(rng.IntN(4) * 50)
		c.rates[flow] = float64(rate)
		testenv.Must(t, c.server.Pour([]traces.Change{{Time: now, Flow: int32(flow), Rate: rate}}))
		c.total.Pour(now, traces.Rate(floats.Sum(c.rates)))
		c.alone[flow].Pour(now, rate)
	}
	floats.ScaleTo(in, 1.0/stepsPerSecond, c.rates)
	for range stepsPerSecond {
		c.slow.step(in, float64(c.link.Rate)/stepsPerSecond)
		floats.AddScaled(c.slow.area, 1.0/stepsPerSecond, c.slow.backlog)
	}
}

// checkFlow compares a flow with the stepper, and with the same flow alone at its guaranteed rate.
func (c *trial) checkFlow(t *testing.T, flow int) {
	got := c.server.Flow(flow, c.server.Window())
	// A step moves at most 1 B, which bounds the stepper's error.
	testenv.Near(t, "backlog", c.server.Backlog(flow), c.slow.backlog[flow], 1)
	testenv.Near(t, "loss", got.LostBytes, c.slow.lost[flow], 2)
	testenv.Near(t, "mean backlog", got.Backlog.Mean, c.slow.area[flow]/trialSeconds, 1)
	alone := c.alone[flow].Close(0, c.server.End()).Backlog.Tail
	for _, p := range got.Backlog.Tail {
		if p.CCDF > alone.Above(p.Level)+1e-9 {
			t.Errorf("flow %d is above %v for longer than alone at its guaranteed rate", flow, p.Level)
		}
	}
}

// checkTotal compares all flows together with a single queue. They are the same unless a flow has its own limit.
func (c *trial) checkTotal(t *testing.T) {
	if slices.ContainsFunc(c.link.Flows, func(f fluid.Flow) bool { return f.Limit > 0 }) {
		return
	}
	got := c.server.Total(c.server.Window())
	want := c.total.Close(0, c.server.End())
	gotFull, _ := c.server.FullSeconds()
	wantFull, _ := c.total.FullSeconds()
	testenv.Near(t, "total backlog", got.Backlog.Mean, want.Backlog.Mean, 1e-8)
	testenv.Near(t, "total loss", got.LostBytes, want.LostBytes, 1e-8)
	testenv.Near(t, "time full", gotFull, wantFull, 1e-8)
	if got.LostBytes > 0 && got.Backlog.Max < c.link.Buffer.Size {
		t.Error("there is loss without a full buffer")
	}
}

// checkService checks that the server sends at its full rate while it has a backlog, and never faster.
func (c *trial) checkService(t *testing.T) {
	total := c.server.Total(c.server.Window())
	sent := float64(total.Bytes) - total.LostBytes
	for flow := range c.link.Flows {
		sent -= c.server.Backlog(flow)
	}
	rate := float64(c.link.Rate)
	busySeconds := total.Backlog.Tail[0].CCDF * trialSeconds
	if sent < busySeconds*rate-1 || sent > trialSeconds*rate+1 {
		t.Errorf("%v B were sent in %v busy seconds", sent, busySeconds)
	}
}

func TestServerAgreesWithTinyStepsAndKeepsItsBounds(t *testing.T) {
	drops := []fluid.Drop{fluid.DropLongest, fluid.DropLongest, fluid.DropTail}
	for seed := range uint64(40) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			rng := rand.New(rand.NewPCG(seed, 0))
			c := newTrial(t, drops[seed%3], rng)
			for second := range traces.Time(trialSeconds) {
				c.playSecond(t, second*1e9, rng)
			}
			c.server.Stop(trialSeconds * 1e9)
			for flow := range c.link.Flows {
				c.checkFlow(t, flow)
			}
			c.checkTotal(t)
			c.checkService(t)
		})
	}
}

// The example of Jelenković and Momčilović's section 2.
func TestTheLongestQueuesGrowTogether(t *testing.T) {
	flow := fluid.Flow{Weight: 1, Fluid: true}
	link := fluid.Link{Rate: 6, Buffer: fluid.Buffer{Size: 500}, Flows: []fluid.Flow{flow, flow, flow}}
	server, err := fluid.NewServer(link, 0, 1)
	testenv.Must(t, err)
	backlogs := []traces.Packet{{Flow: 0, Bytes: 200}, {Flow: 1, Bytes: 200}, {Flow: 2, Bytes: 100}}
	testenv.Must(t, server.Serve(backlogs))
	testenv.Must(t, server.Pour([]traces.Change{{Flow: 0, Rate: 6}, {Flow: 1, Rate: 6}}))
	server.Stop(10e9)
	for i, want := range []float64{210, 210, 80} {
		testenv.Near(t, "backlog", server.Backlog(i), want, 1e-9)
	}
}

func TestTimeFullAndNearlyFull(t *testing.T) {
	// The backlog rises by 100 B a second. It is within the margin from 1 s, and full from 1.5 s until the input stops
	// at 2 s. At 2.5 s it has fallen out of the margin.
	link := fluid.Link{Rate: 100, Buffer: fluid.Buffer{Size: 150, Margin: 50}, Flows: []fluid.Flow{{Fluid: true}}}
	server, err := fluid.NewServer(link, 0, 1)
	testenv.Must(t, err)
	testenv.Must(t, server.Pour([]traces.Change{{Rate: 200}, {Time: 2e9}}))
	server.Drain()
	reservoir, err := fluid.NewReservoir(link.Rate, link.Buffer, 0, 1)
	testenv.Must(t, err)
	reservoir.Pour(0, 200)
	reservoir.Pour(2e9, 0)
	reservoir.Close(0, server.End())
	for name, fullSeconds := range map[string]func() (float64, float64){
		"server": server.FullSeconds, "reservoir": reservoir.FullSeconds,
	} {
		full, nearlyFull := fullSeconds()
		testenv.Near(t, name+": time full", full, 0.5, 1e-12)
		testenv.Near(t, name+": time nearly full", nearlyFull, 1.5, 1e-12)
	}
}

func TestAPacketThatLosesAPartHasTheDelayOfTheRest(t *testing.T) {
	link := fluid.Link{Rate: 100, Buffer: fluid.Buffer{Size: 150}, Flows: []fluid.Flow{{Weight: 1}}}
	server, err := fluid.NewServer(link, 0, 1)
	testenv.Must(t, err)
	reservoir, err := fluid.NewReservoir(link.Rate, link.Buffer, 0, 1)
	testenv.Must(t, err)
	// The first packet fits, half of the second does, and none of the third.
	packets := slices.Repeat([]traces.Packet{{Bytes: 100}}, 3)
	testenv.Must(t, server.Serve(packets))
	server.Drain()
	for _, p := range packets {
		reservoir.Arrive(p)
	}
	for name, got := range map[string]tail.Measurement{
		"server": server.Total(server.Window()), "reservoir": reservoir.Close(0, server.End()),
	} {
		if got.Delivered != 2 || got.LostPackets != 1 || got.LostBytes != 150 {
			t.Errorf("%s: %d delivered, %d dropped, %v B lost", name, got.Delivered, got.LostPackets, got.LostBytes)
		}
		testenv.Near(t, name+": the longest delay", got.Delay.Max, 1.5, 1e-12)
	}
}

func TestPeakStartsAgainFromThePresentBacklog(t *testing.T) {
	server, err := fluid.NewServer(fluid.Link{Rate: 100, Flows: []fluid.Flow{{Weight: 1}}}, 0, 1)
	testenv.Must(t, err)
	testenv.Must(t, server.Serve([]traces.Packet{{Bytes: 300}}))
	for second, want := range []float64{300, 200, 100, 0} {
		server.AdvanceTo(traces.Time(second+1) * 1e9)
		testenv.Near(t, fmt.Sprint("the peak in second ", second), server.Peak(0), want, 1e-12)
	}
}
