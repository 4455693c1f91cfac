package pgps

// WFQ sends the waiting packet that GPS would finish first; on a tie, the earlier arrival. It is
// Parekh and Gallager's PGPS: no packet leaves more than the largest packet's time later than in GPS.
func WFQ(link *View) Discipline { return &wfq{tagHeap{view: link}} }

type wfq struct{ tagHeap }

func (w *wfq) Enqueue(p *Packet, _ Cause) { w.offer(p, p.Finish) }
