package pgps_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/fairtail/fairtail/fluid"
	"github.com/fairtail/fairtail/internal/testenv"
	"github.com/fairtail/fairtail/pgps"
	"github.com/fairtail/fairtail/traces"
)

// lossy gives a setup a small buffer of either kind, and some flows limits of their own.
func (s setup) lossy(t *testing.T, rng *rand.Rand) fluid.Link {
	link := s.link(t)
	unit := float64(s.packets[0].Bytes)
	link.Buffer = fluid.Buffer{
		Size:   unit * float64(1+rng.IntN(6)),
		Drop:   []fluid.Drop{fluid.DropLongest, fluid.DropTail}[rng.IntN(2)],
		Margin: unit,
	}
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
				admitted.packets = append(admitted.packets, p)
				kept = append(kept, delays[i])
			}
		}
		want := admitted.pgps(admitted.gps())
		for flow := range s.weights {
			got := link.Flow(flow, float(minus(want.stretches[len(want.stretches)-1].end, s.arrival(0))))
			got.Packets -= got.LostPackets
			got.Bytes -= int64(got.LostBytes)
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
		for name, discipline := range disciplines {
			link, delays := alone(t, config, discipline, s.packets)
			s.wantConserved(t, name, config, link, delays)
			total := link.Total(link.Window())
			if s.factors == nil && total.Delivered > 0 {
				busySeconds := total.Backlog.Tail[0].CCDF * link.Window()
				admitted := float64(total.Bytes) - total.LostBytes
				testenv.Near(t, name+": bytes sent", busySeconds*float64(s.rate), admitted, 1e-5)
			}
		}
		server, delays := served(t, config, s.packets)
		s.wantConserved(t, "server", config, server, delays)
	})
}

// wantConserved checks that every packet is delivered or lost, that the flows add up to the total, and that no backlog
// passes its limit.
func (s setup) wantConserved(t *testing.T, name string, config fluid.Link, engine measured, delays []float64) {
	t.Helper()
	dropped := make([]float64, len(config.Flows)) // bytes in the packets that were lost whole
	for i, p := range s.packets {
		if delays[i] == traces.Dropped {
			dropped[p.Flow] += float64(p.Bytes)
		}
	}
	_, losesParts := engine.(*fluid.Server)
	var mean, lost float64
	for flow, spec := range config.Flows {
		got := engine.Flow(flow, engine.Window())
		if got.Delivered+got.LostPackets != got.Packets {
			t.Errorf("%s, flow %d: some packets are neither delivered nor lost: %+v", name, flow, got)
		}
		if got.LostBytes < dropped[flow]-1e-6 || !losesParts && got.LostBytes != dropped[flow] {
			t.Errorf("%s, flow %d: %v B are lost, and %v B dropped", name, flow, got.LostBytes, dropped[flow])
		}
		if spec.Limit > 0 && got.Backlog.Max > spec.Limit+1e-6 {
			t.Errorf("%s, flow %d: holds %v B, above its limit of %v", name, flow, got.Backlog.Max, spec.Limit)
		}
		mean += got.Backlog.Mean
		lost += got.LostBytes
	}
	total := engine.Total(engine.Window())
	testenv.Near(t, name+": the sum of the mean backlogs", mean, total.Backlog.Mean, 1e-6)
	testenv.Near(t, name+": the sum of the losses", lost, total.LostBytes, 1e-6)
	if total.Backlog.Max > config.Buffer.Size+1e-6 {
		t.Errorf("%s holds %v B", name, total.Backlog.Max)
	}
}

func TestTheLongestQueueLosesAndOwesNothing(t *testing.T) {
	config := linkOf(1000, []float64{1, 1})
	config.Buffer.Size = 4000
	// Flow 0 fills the buffer, and its last two packets are pushed out. If it were still charged for them, its
	// next packet would leave last.
	packets := []traces.Packet{
		packet(0, 0, 1000), packet(0, 0, 1000), packet(0, 0, 1000), packet(0, 0, 1000),
		packet(0, 1, 1000), packet(0, 1, 1000),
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
	changes := make([]traces.Change, 300) // one a second
	for second := range changes {
		changes[second] = traces.Change{
			Time: traces.Time(second) * 1e9,
			Flow: rng.Int32N(3),
			Rate: traces.Rate(1000 * rng.IntN(2) * (1 + rng.IntN(3))),
		}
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
		distance := make(map[int32]float64) // by packet size
		for _, size := range []int32{500, 50, 5} {
			link, _ := alone(t, config, pgps.WFQ, packetsAtRates(changes, size, rng))
			distance[size] = distanceFromFluid(link, server)
		}
		if distance[5] > 0.03 || distance[5] > distance[500] {
			t.Errorf("dropping %s, the distances from the fluid link by packet size are %v", drop, distance)
		}
	}
}

// packetsAtRates turns the rates of three flows, of which one changes each second, into packets of one size.
func packetsAtRates(changes []traces.Change, size int32, rng *rand.Rand) (packets []traces.Packet) {
	var rates, produced [3]float64
	for ms := range traces.Time(len(changes)-1) * 1000 {
		if ms%1000 == 0 {
			change := changes[ms/1000]
			rates[change.Flow] = float64(change.Rate)
		}
		// The random order and amounts keep one flow from always taking the room that has just come free.
		for _, flow := range rng.Perm(3) {
			produced[flow] += 2 * rng.Float64() * rates[flow] / 1000
			if produced[flow] >= float64(size) {
				produced[flow] -= float64(size)
				packets = append(packets, traces.Packet{Time: ms * 1e6, Flow: int32(flow), Bytes: size})
			}
		}
	}
	return packets
}

// distanceFromFluid returns the largest error in the three flows' mean backlogs and losses, as a part of the total.
func distanceFromFluid(link *pgps.Link, server *fluid.Server) (distance float64) {
	window := server.Window()
	total := server.Total(window)
	for flow := range 3 {
		got, want := link.Flow(flow, window), server.Flow(flow, window)
		distance = max(distance, math.Abs(got.Backlog.Mean-want.Backlog.Mean)/total.Backlog.Mean)
		distance = max(distance, math.Abs(got.LostBytes-want.LostBytes)/total.LostBytes)
	}
	return distance
}
