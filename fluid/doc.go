// Package fluid serves packets as a fluid: exactly, from event to event, with no time steps.
//
// [GPS] is generalised processor sharing. It serves all backlogged flows at
// once, in proportion to their weights. Feed it batches of packets with
// [GPS.Serve] and end with [GPS.Drain]. Each call describes what happened in a
// [Step], from which a packet link takes its finish tags and against which it
// can be compared. A packet costs O(log flows) and no allocation.
//
// [Server] is GPS in general: with finite buffers, flows of weight 0, and inputs
// that are fluid. An event costs it O(flows that are active).
//
// [Queue], [Reservoir] and [Slotted] are single queues, such as one flow by itself.
package fluid

// Tolerance decides ties. Two events count as simultaneous, and two finish
// tags as equal, if the service between them is at most this fraction of the
// bytes that have arrived in the link's current busy period. It is some
// hundreds of times the rounding error, and less than a nanosecond until the
// link has been busy for hours without a break.
const Tolerance = 1e-13
