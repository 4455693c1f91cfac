// Package pgps is a link that sends one whole packet at a time, in the order that a [Discipline] chooses. It is named
// for packet-by-packet GPS, which is better known as weighted fair queueing, [WFQ].
//
// # A link by itself
//
// A link from [New] takes batches of packets, and returns those that have left or were dropped:
//
//	link, err := pgps.New(config, pgps.WFQ)
//	departures, err := link.Send(batch) // once for each batch
//	departures, err = link.Drain(nil)
//	m := link.Flow(0, link.Window())
//
// It may have finite buffers and flows of weight 0. It keeps GPS's virtual time itself, over the packets that it has
// admitted.
//
// # A link beside GPS
//
// A link from [Beside] takes the same arrivals as a [fluid.GPS], step by step:
//
//	link := pgps.Beside(gps, pgps.WFQ)
//	err := gps.Serve(batch, &step)
//	departures, err := link.Serve(&step)
//
// It takes its finish tags from that GPS, and measures how far it strays from it; see [Gap]. Any number of links can
// share the steps of one GPS.
//
// With either kind of link, virtual time follows the flows that are backlogged in GPS, not those that are backlogged on
// the packet link. So WFQ here is exact, and not the common approximation.
//
// # Disciplines
//
// The package has [WFQ], [WF2Q], [WF2QPlus], [SCFQ], [SFQ], [VirtualClock], [DRR], [Priority] and [FIFO]. To write
// another, implement [Discipline], and pass a [Factory] for it.
//
// Most disciplines order packets by a start tag S or a finish tag F; [fluid.Tag] explains both. In the formulas, a
// packet of L bytes arrives at the time a, in a flow of weight φ whose previous packet has the finish tag F′. V is
// virtual time, and c is the link's rate.
package pgps
