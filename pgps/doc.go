// Package pgps is a link that sends one whole packet at a time: packet-by-packet
// GPS, better known as weighted fair queueing (WFQ).
//
// A [Link] runs beside a [fluid.GPS] and takes the same arrivals, step by step:
//
//	gps.Serve(batch, &step)
//	departures := link.Serve(&step)
//
// It orders packets by GPS's own finish tags, so it is true WFQ and not an
// approximation that keeps virtual time over the packet link's backlog. As it
// goes it measures its distance from GPS; see [Gap].
package pgps
