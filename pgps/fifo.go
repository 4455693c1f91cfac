package pgps

import "github.com/fairtail/fairtail/fluid"

// FIFO sends packets in the order of their arrival.
func FIFO(link *View) Discipline { return &fifo{tagHeap{view: link}} }

type fifo struct{ tagHeap }

// Enqueue gives all packets the same tag, and the heap breaks ties by arrival.
func (f *fifo) Enqueue(p *Packet, _ Cause) { f.offer(p, fluid.Tag{}) }
