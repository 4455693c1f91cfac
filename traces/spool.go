package traces

import (
	"cmp"
	"slices"
)

const (
	// sortWindow is how many packets a spool sorts at a time. It holds half of
	// them back, so that disorder within that half needs no merge.
	sortWindow = 1 << 16
	// mergeWidth is how many sorted runs are merged at a time.
	mergeWidth = 64
)

// Spool keeps a trace in time order, in a few bytes a packet, so that it can be
// read many times. All but a short trace goes to a temporary file.
type Spool struct {
	store *runStore
}

// NewSpool reads s to its end. The packets may come in any order; those with
// equal times keep theirs. Memory does not depend on how far out of order they are.
func NewSpool(s Stream) (*Spool, error) {
	spool := &Spool{store: new(runStore)}
	if err := spool.sort(s); err != nil {
		spool.Close()
		return nil, err
	}
	return spool, nil
}

// sort is an external merge sort. It leaves the packets of the source in the store as one run.
func (s *Spool) sort(source Stream) error {
	if err := s.fill(source); err != nil {
		return err
	}
	for len(s.store.runs) > 1 {
		if err := s.mergeRuns(); err != nil {
			return err
		}
	}
	return nil
}

// fill writes the source to the store as sorted runs.
func (s *Spool) fill(source Stream) error {
	var window []Packet
	// write sorts the window, and moves its first n packets to the store.
	write := func(n int) error {
		byTime := func(a, b Packet) int { return cmp.Compare(a.Time, b.Time) }
		if !inOrder(window) {
			slices.SortStableFunc(window, byTime)
		}
		err := s.store.write(window[:n])
		kept := copy(window, window[n:])
		window = window[:kept]
		return err
	}
	err := Each(source, func(batch []Packet) error {
		window = append(window, batch...)
		if len(window) < sortWindow {
			return nil
		}
		return write(len(window) / 2)
	})
	if err != nil {
		return err
	}
	return write(len(window))
}

func inOrder(packets []Packet) bool {
	for i := 1; i < len(packets); i++ {
		if packets[i].Time < packets[i-1].Time {
			return false
		}
	}
	return true
}

// mergeRuns replaces each group of mergeWidth runs by one.
func (s *Spool) mergeRuns() error {
	old := s.store
	defer old.close()
	s.store = new(runStore)
	for runs := range slices.Chunk(old.runs, mergeWidth) {
		if err := Each(old.read(runs), s.store.write); err != nil {
			return err
		}
	}
	return nil
}

// Stream returns the trace from its start. Several may be read at once.
func (s *Spool) Stream() Stream { return s.store.read(s.store.runs) }

// Close frees the temporary file.
func (s *Spool) Close() { s.store.close() }
