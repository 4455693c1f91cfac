package pgps

// WFQ is weighted fair queueing. It sends the waiting packet that GPS would finish first, which is the one with the
// least finish tag
//
//	F = max(F′, V(a)) + L/φ
//
// where V is GPS's virtual time. On a tie, it sends the earlier arrival. No packet leaves later than in GPS by more
// than the time that the largest packet takes.
//
// It is the PGPS of Parekh and Gallager, "A Generalized Processor Sharing Approach to Flow Control in Integrated
// Services Networks: The Single-Node Case".
func WFQ(link *View) Discipline { return &wfq{tagHeap{view: link}} }

type wfq struct{ tagHeap }

func (w *wfq) Enqueue(p *Packet, _ Cause) { w.offer(p, p.Finish) }
