package pgps_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/fairtail/fairtail/fluid"
	"github.com/fairtail/fairtail/internal/testenv"
	"github.com/fairtail/fairtail/pgps"
	"github.com/fairtail/fairtail/tail"
	"github.com/fairtail/fairtail/traces"
)

// lossy gives a setup a small buffer of either kind, and some flows limits of their own.
func (s setup) lossy(t *testing.T, rng *rand.Rand) fluid.Link {
	link, unit := s.link(t), float64(s.packets[0].Bytes)
	link.Buffer = fluid.Buffer{Size: unit * float64(1+rng.IntN(6)), Drop: []fluid.Drop{fluid.DropLongest, fluid.DropTail}[rng.IntN(2)], Margin: unit}
	for i := range link.Flows {
		if rng.IntN(5) == 0 {
			link.Flows[i].Limit = 2 * unit
		}
	}
	return link
}

func TestWhatTailDropAdmitsLeavesAsWithoutABuffer(t *testing.T) {
	forRandomSetups(t, 100, func(t *testing.T, s setup, rng *rand.Rand) {
		config := s.lossy(t, rng)
		config.Buffer.Drop = fluid.DropTail
		link, delays := alone(t, config, pgps.WFQ, s.packets)
		admitted := s
		admitted.packets = nil
		var kept []float64
		for i, p := range s.packets {
			if delays[i] != traces.Dropped {
				admitted.packets, kept = append(admitted.packets, p), append(kept, delays[i])
			}
		}
		want := admitted.pgps(admitted.gps())
		for flow := range s.weights {
			got := link.Flow(flow, float(minus(want.stretches[len(want.stretches)-1].end, s.arrival(0))))
			got.Packets, got.Bytes = got.Packets-got.LostPackets, got.Bytes-int64(got.LostBytes)
			admitted.compare(t, "WFQ", flow, got, kept, want)
		}
		var nearlyFull float64
		for _, p := range slices.Concat(want.busyPeriods(allFlows)...) {
			nearlyFull += p.secondsAbove(config.Buffer.Size - config.Buffer.Margin)
		}
		testenv.Near(t, "time nearly full", link.NearlyFull(), nearlyFull, 1e-9)
		// No packet is lost unless a limit is reached.
		for i, p := range s.packets {
			room := config.Buffer.Size - float(want.backlog(allFlows, s.arrival(i)))
			if limit := config.Flows[p.Flow].Limit; limit > 0 {
				room = min(room, limit-float(want.backlog(int(p.Flow), s.arrival(i))))
			}
			if delays[i] == traces.Dropped && room >= float64(p.Bytes) {
				t.Errorf("packet %d is dropped with room for %v B", i, room)
			}
		}
	})
}

func TestBytesAreConservedAndBuffersRespected(t *testing.T) {
	forRandomSetups(t, 150, func(t *testing.T, s setup, rng *rand.Rand) {
		s = s.sometimesVarying(rng)
		config := s.lossy(t, rng)
		config.Flows[0].Weight *= float64(rng.IntN(2))
		check := func(name string, ofFlow func(int) tail.Measurement, total tail.Measurement, delays []float64, whole bool) {
			var mean, lost float64
			for flow, spec := range config.Flows {
				got, dropped := ofFlow(flow), 0.0
				for i, p := range s.packets {
					if int(p.Flow) == flow && delays[i] == traces.Dropped {
						dropped += float64(p.Bytes)
					}
				}
				if got.Delivered+got.LostPackets != got.Packets || got.LostBytes < dropped-1e-6 || whole && got.LostBytes != dropped || spec.Limit > 0 && got.Backlog.Max > spec.Limit+1e-6 {
					t.Errorf("%s, flow %d: %+v, with %v B in dropped packets", name, flow, got, dropped)
				}
				mean, lost = mean+got.Backlog.Mean, lost+got.LostBytes
			}
			testenv.Near(t, name+": the sum of the mean backlogs", mean, total.Backlog.Mean, 1e-6)
			testenv.Near(t, name+": the sum of the losses", lost, total.LostBytes, 1e-6)
			if total.Backlog.Max > config.Buffer.Size+1e-6 {
				t.Errorf("%s holds %v B", name, total.Backlog.Max)
			}
		}
		for name, discipline := range disciplines {
			link, delays := alone(t, config, discipline, s.packets)
			total := link.Total(link.Window())
			check(name, func(flow int) tail.Measurement { return link.Flow(flow, link.Window()) }, total, delays, true)
			if s.factors == nil && total.Delivered > 0 {
				testenv.Near(t, name+": bytes sent", total.Backlog.Tail[0].CCDF*link.Window()*float64(s.rate), float64(total.Bytes)-total.LostBytes, 1e-5)
			}
		}
		server, delays := served(t, config, s.packets)
		check("server", func(flow int) tail.Measurement { return server.Flow(flow, server.Window()) }, server.Total(server.Window()), delays, false)
	})
}

func TestTheLongestQueueLosesAndOwesNothing(t *testing.T) {
	config := linkOf(1000, []float64{1, 1})
	config.Buffer.Size = 4000
	// Flow 0 fills the buffer, and its last two packets are pushed out. With their tags still on it, its next would leave last.
	packets := []traces.Packet{
		packet(0, 0, 1000), packet(0, 0, 1000), packet(0, 0, 1000), packet(0, 0, 1000), packet(0, 1, 1000), packet(0, 1, 1000),
		packet(2, 0, 1000), packet(2, 1, 1000),
	}
	for _, name := range []string{"wfq", "wf2q", "wf2q+", "scfq", "sfq", "virtualclock", "drr"} {
		discipline := disciplines[name]
		if name == "drr" {
			discipline = pgps.DRR(1000)
		}
		_, delays := alone(t, config, discipline, packets)
		wantAll(t, name, delays, []float64{1, 3, traces.Dropped, traces.Dropped, 2, 4, 3, 4}, 1e-12)
	}
}

func TestThePacketLinkApproachesTheFluidOne(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	var changes []traces.Change
	for second := range traces.Time(300) {
		changes = append(changes, traces.Change{Time: second * 1e9, Flow: rng.Int32N(3), Rate: traces.Rate(1000 * rng.IntN(2) * (1 + rng.IntN(3)))})
	}
	for _, drop := range []fluid.Drop{fluid.DropLongest, fluid.DropTail} {
		config := linkOf(3000, []float64{1, 2, 3})
		config.Buffer = fluid.Buffer{Size: 4000, Drop: drop}
		for i := range config.Flows {
			config.Flows[i].Fluid = true
		}
		server, err := fluid.NewServer(config, 0, 64)
		testenv.Must(t, err)
		testenv.Must(t, server.Pour(changes))
		server.Drain()
		previous := math.Inf(1)
		for _, size := range []int32{500, 50, 5} {
			var packets []traces.Packet
			var rates, made [3]float64
			for ms := range traces.Time(299_000) {
				if c := changes[ms/1000]; ms%1000 == 0 {
					rates[c.Flow] = float64(c.Rate)
				}
				for _, flow := range rng.Perm(3) {
					// Random phases keep one flow from always taking the room that has just come free.
					if made[flow] += 2 * rng.Float64() * rates[flow] / 1000; made[flow] >= float64(size) {
						made[flow], packets = made[flow]-float64(size), append(packets, traces.Packet{Time: ms * 1e6, Flow: int32(flow), Bytes: size})
					}
				}
			}
			link, _ := alone(t, config, pgps.WFQ, packets)
			var distance float64
			for flow := range 3 {
				got, want := link.Flow(flow, server.Window()), server.Flow(flow, server.Window())
				distance = max(distance, math.Abs(got.Backlog.Mean-want.Backlog.Mean)/server.Total(server.Window()).Backlog.Mean, math.Abs(got.LostBytes-want.LostBytes)/server.Total(server.Window()).LostBytes)
			}
			if t.Log(drop, size, distance); size == 5 && (distance > 0.03 || distance > previous) {
				t.Errorf("dropping %s, packets of %d B are %.3f from the fluid link", drop, size, distance)
			}
			if size == 500 {
				previous = distance
			}
		}
	}
}
