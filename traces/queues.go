package traces

// Queue is one first-in, first-out queue whose items live in a [Pool]. The zero value is empty.
//
// Deprecated: It is plumbing between fairtail's own packages. Keep packets in a slice or a queue of your own.
type Queue struct {
	head, tail int32 // positions in the pool, from 1; 0 stands for none
}

// Empty reports whether nothing waits in the queue.
func (q Queue) Empty() bool { return q.head == 0 }

// Pool stores the items of many queues, typically one for each flow. Its memory
// follows their total length, and it allocates only to pass its earlier peak.
// The zero value is ready to use.
//
// Deprecated: It is plumbing between fairtail's own packages. Keep packets in a slice or a queue of your own.
type Pool[T any] struct {
	slots []slot[T]
	free  int32 // the first of a linked list of unused slots
}

type slot[T any] struct {
	item           T
	next, previous int32
}

// Push adds a place at the back of q and returns it, to be filled in before the next Push.
func (p *Pool[T]) Push(q *Queue) *T {
	at := p.free
	if at == 0 {
		p.slots = append(p.slots, slot[T]{})
		at = int32(len(p.slots))
	}
	s := &p.slots[at-1]
	p.free = s.next
	s.next, s.previous = 0, q.tail
	if q.head == 0 {
		q.head = at
	} else {
		p.slots[q.tail-1].next = at
	}
	q.tail = at
	return &s.item
}

// Front returns the oldest item of q, which must not be empty. The item is valid until the next Push.
func (p *Pool[T]) Front(q Queue) *T { return &p.slots[q.head-1].item }

// Pop removes the oldest item of q, which must not be empty. The item is valid until the next Push.
func (p *Pool[T]) Pop(q *Queue) *T {
	at := q.head
	s := &p.slots[at-1]
	q.head = s.next
	s.next = p.free
	p.free = at
	return &s.item
}

// Back returns the newest item of q, which must not be empty. The item is valid until the next Push.
func (p *Pool[T]) Back(q Queue) *T { return &p.slots[q.tail-1].item }

// PopBack removes the newest item of q, which must not be empty. The item is valid until the next Push.
func (p *Pool[T]) PopBack(q *Queue) *T {
	at := q.tail
	s := &p.slots[at-1]
	if at == q.head {
		q.head = 0
	} else {
		q.tail = s.previous
		p.slots[s.previous-1].next = 0
	}
	s.next = p.free
	p.free = at
	return &s.item
}
