// Package pgps is a link that sends one whole packet at a time, in the order that a
// [Discipline] chooses: packet-by-packet GPS, better known as [WFQ], or one of its rivals.
//
// A link from [Beside] takes the same arrivals as a [fluid.GPS], step by step:
//
//	gps.Serve(batch, &step)
//	departures, err := link.Serve(&step)
//
// It has GPS's own finish tags, so its WFQ is true WFQ and not an approximation that keeps
// virtual time over the packet link's backlog. As it goes it measures its distance from GPS; see [Gap].
//
// A link from [New] stands by itself and takes packets with [Link.Send]. It keeps the same virtual
// time over the packets that it has admitted, and may have finite buffers and flows of weight 0.
package pgps
