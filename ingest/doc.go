// Package ingest turns trace files into streams of packets.
//
// # Reading a trace
//
// [NewReader] finds the format from the file's content, never from its name:
//
//	reader, err := ingest.NewReader("web.pcap", file, ingest.Options{By: ingest.ByProtocol})
//	...
//	spool, err := traces.NewSpool(reader) // reads all packets, and puts them in time order
//	...
//	names := reader.Flows() // names[p.Flow] is the flow of the packet p
//
// A [Reader] gives packets in the order of the file, which in real captures is not always
// the order of time. It reads in one pass, so the content may be a pipe. In a capture or a
// plain packet list, it allocates nothing for a packet of a known flow.
//
// # Kinds of file
//
// Every format is of one [Kind], which [Reader.Format] tells:
//
//   - A [Capture] (pcap, pcapng or ERF) holds the packets' headers. A [Key] splits it into flows
//     by header fields, and a [Class] picks out a flow with a filter in tcpdump's syntax.
//   - A [PacketList] (a text table, Parquet, or an ns-2 traffic trace) gives each packet's
//     time and size, and perhaps its flow.
//   - [FrameSizes] are the frames of a video. The reader gives one packet for each frame,
//     and [traces.Segment] cuts those to the size that a link carries.
//
// Any of them may be compressed. docs/formats.md shows all layouts.
//
// # What a file leaves open
//
// A reader does not guess silently. If a file can be read in two ways, the [*Error] names the
// option that settles it. What the reader takes from a known layout, such as a unit, is listed in
// [Reader.Assumptions], and what looks wrong but can be read is in [Reader.Warnings].
// Show both to the user.
//
// # Other tables
//
// [ReadSamples] reads one column of numbers, and [ReadRates] reads a link's rate over time.
package ingest
