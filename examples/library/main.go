// Library shows fairtail used from Go. It replays a program's own packets through its own discipline, beside WFQ and
// GPS.
package main

import (
	"cmp"
	"context"
	"fmt"
	"log"
	"slices"

	"github.com/fairtail/fairtail/pgps"
	"github.com/fairtail/fairtail/replay"
	"github.com/fairtail/fairtail/replay/scenario"
	"github.com/fairtail/fairtail/traces"
)

// shortestFirst is a [pgps.Discipline]. The link offers it each flow's oldest packet, and it sends the smallest.
type shortestFirst struct{ offered []pgps.Packet }

// newShortestFirst is a [pgps.Factory]. The view has the link's weights and virtual time, which are not needed here.
func newShortestFirst(*pgps.View) pgps.Discipline { return new(shortestFirst) }

// Enqueue keeps a copy of the packet, because the pointer is valid only during the call.
func (s *shortestFirst) Enqueue(p *pgps.Packet, _ pgps.Cause) { s.offered = append(s.offered, *p) }

// Dequeue chooses the flow that sends next.
func (s *shortestFirst) Dequeue() int32 {
	next := slices.MinFunc(s.offered, func(a, b pgps.Packet) int { return cmp.Compare(a.Bytes, b.Bytes) })
	s.Withdraw(&next)
	return next.Flow
}

// Withdraw forgets a packet. The link calls it when a full buffer drops a packet on offer.
func (s *shortestFirst) Withdraw(p *pgps.Packet) {
	s.offered = slices.DeleteFunc(s.offered, func(other pgps.Packet) bool { return other.Index == p.Index })
}

func main() {
	// Three packets arrive at time 0, on a link of 1000 bytes a second.
	packets := []traces.Packet{{Flow: 0, Bytes: 1000}, {Flow: 1, Bytes: 600}, {Flow: 1, Bytes: 600}}
	s := scenario.New()
	s.Link = scenario.Link{Rate: 1000, Schedulers: []string{"shortest", "wfq"}}
	s.Flows = []scenario.Flow{{Trace: &scenario.Trace{Path: "mine"}}}

	// The options say what the scenario's names "mine" and "shortest" stand for.
	options := replay.Options{
		Packets: map[string]replay.Packets{
			"mine": {Flows: []string{"large", "small"}, Stream: traces.FromSlice(packets)},
		},
		Disciplines: map[string]pgps.Factory{"shortest": newShortestFirst},
	}
	result, err := replay.Run(context.Background(), s, options)
	if err != nil {
		log.Fatal(err)
	}
	for _, system := range []replay.System{"shortest", replay.WFQ, replay.GPS} {
		m, _ := result.Flows[0].In(system)
		fmt.Printf("%s: the large packet leaves after %.1f s\n", system, m.Delay.Max)
	}
}
