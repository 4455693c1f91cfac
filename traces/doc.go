// Package traces holds packets, and streams of them.
//
// A [Packet] is an arrival time, a flow number and a size. A [Stream] hands out packets in batches, as an [io.Reader]
// hands out bytes, so that a trace of any length passes through fixed memory. [Each] reads a stream to its end:
//
//	var census traces.Census
//	err := traces.Each(stream, func(batch []traces.Packet) error {
//		census.Add(batch)
//		return nil
//	})
//
// Streams come from [FromSlice], from the models of package synth, and from files through package ingest. They are
// also built from one another:
//
//   - [Merge] interleaves several streams by time.
//   - [Segment] and [Spread] cut video frames into packets.
//   - [From], [Until], [Shift], [Speed] and [Loop] change the times, and [Scale] and [Pad] change the sizes.
//   - A [Spool] sorts a trace by time and keeps it, on disk if it is long, to be read again.
//
// Traffic can also be fluid, which has a rate in place of packets. [Phases] is one source of fluid, and [Changes] puts
// many of them in order of time. [Bins] sums packets and fluid over even steps of time.
//
// A [Schedule] is a link's rate that changes with time.
package traces
