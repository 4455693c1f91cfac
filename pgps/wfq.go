package pgps

import (
	"github.com/fairtail/fairtail/fluid"
	"github.com/fairtail/fairtail/traces"
)

// wfq sends the waiting packet that GPS would finish first; on a tie, the earlier arrival.
type wfq struct {
	flows   []wfqFlow
	packets traces.Pool[packet]
	heads   tagHeap
}

type wfqFlow struct {
	queue  traces.Queue
	weight float32
}

func newWFQ(flows []fluid.Flow) *wfq {
	w := &wfq{flows: make([]wfqFlow, len(flows))}
	for i, f := range flows {
		w.flows[i].weight = float32(f.Weight)
	}
	return w
}

func (w *wfq) enqueue(p *packet, slack float64) {
	w.heads.slack = slack
	f := &w.flows[p.Flow]
	if f.queue.Empty() {
		w.heads.push(f.head(p))
	}
	*w.packets.Push(&f.queue) = *p
}

func (w *wfq) dequeue(p *packet) {
	f := &w.flows[w.heads.entries[0].flow]
	*p = *w.packets.Pop(&f.queue)
	if f.queue.Empty() {
		w.heads.pop()
	} else {
		w.heads.replaceFirst(f.head(w.packets.Front(f.queue)))
	}
}

func (f *wfqFlow) head(p *packet) tagged {
	return tagged{tag: p.finishTag, index: p.index, flow: p.Flow, weight: f.weight}
}
