// Library replays a program's own packets through its own discipline, beside WFQ and GPS.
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

// shortestFirst sends the smallest of the flows' oldest packets.
type shortestFirst struct{ offered []pgps.Packet }

func (s *shortestFirst) Enqueue(p *pgps.Packet, _ pgps.Cause) { s.offered = append(s.offered, *p) }

func (s *shortestFirst) Dequeue() int32 {
	next := slices.MinFunc(s.offered, func(a, b pgps.Packet) int { return cmp.Compare(a.Bytes, b.Bytes) })
	s.Withdraw(&next)
	return next.Flow
}

func (s *shortestFirst) Withdraw(p *pgps.Packet) {
	s.offered = slices.DeleteFunc(s.offered, func(other pgps.Packet) bool { return other.Index == p.Index })
}

func main() {
	packets := []traces.Packet{{Flow: 0, Bytes: 1000}, {Flow: 1, Bytes: 600}, {Flow: 1, Bytes: 600}}
	s := scenario.New()
	s.Link = scenario.Link{Rate: 1000, Schedulers: []string{"shortest", "wfq"}}
	s.Flows = []scenario.Flow{{Trace: &scenario.Trace{Path: "mine"}}}
	result, err := replay.Run(context.Background(), s, replay.Options{
		Packets:     map[string]replay.Packets{"mine": {Flows: []string{"large", "small"}, Stream: traces.FromSlice(packets)}},
		Disciplines: map[string]pgps.Factory{"shortest": func(*pgps.View) pgps.Discipline { return new(shortestFirst) }},
	})
	if err != nil {
		log.Fatal(err)
	}
	for _, system := range []replay.System{"shortest", replay.WFQ, replay.GPS} {
		m, _ := result.Flows[0].In(system)
		fmt.Printf("%s: the large packet leaves after %.1f s\n", system, m.Delay.Max)
	}
}
