package simulate

import (
	"cmp"
	"io"
	"sort"

	"github.com/fairtail/fairtail/internal/progress"
	"github.com/fairtail/fairtail/replay/internal/input"
	"github.com/fairtail/fairtail/traces"
)

// batchSize keeps a batch, with all that the engines note about it, in the processor's second cache.
const batchSize = 1024

// fullBatch returns the most packets in a batch. The engines visit every tracked flow once in each batch, so many of
// those need larger batches.
func fullBatch(in *input.Input) int { return batchSize + len(in.Tracked) }

// feeder is the first stage. It merges packets and fluid, and ends a batch wherever a stretch of the series ends.
type feeder struct {
	packetSource traces.Stream   // nil once it has ended
	changeSource *traces.Changes // the same
	tc           *input.TC       // nil, or what unpacks the packets

	// packets and changes have been read into their buffers, and not yet passed on.
	packets, packetBuffer []traces.Packet
	changes, changeBuffer []traces.Change

	grid        timeGrid
	stretchEnds traces.Time
	inputEnds   traces.Time
	// fluid means that every stretch is opened at its own start. With packets, one is opened by its first packet.
	fluid bool

	stage    string
	progress func(stage string, done float64)
	batches  int // so far
}

func newFeeder(in *input.Input, options Options, watch input.FrameWatcher) (*feeder, error) {
	changes, err := in.RateChanges()
	if err != nil {
		return nil, err
	}
	size := fullBatch(in)
	grid := newTimeGrid(in)
	play := in.Packets
	if in.TC != nil {
		play = in.Routed
	}
	f := &feeder{
		packetSource: play(watch),
		tc:           in.TC,
		changeSource: changes,
		packetBuffer: make([]traces.Packet, size),
		grid:         grid,
		stretchEnds:  grid.start,
		inputEnds:    in.Start + in.Duration,
		fluid:        in.Fluid,
		stage:        cmp.Or(options.Stage, progress.Replaying),
		progress:     options.Progress,
	}
	if in.Fluid {
		f.changeBuffer = make([]traces.Change, size)
	}
	return f, nil
}

// next fills a batch.
func (f *feeder) next(b *batch) error {
	if err := f.readAhead(); err != nil {
		return err
	}
	b.packets = b.packets[:0]
	b.routes = b.routes[:0]
	b.changes = b.changes[:0]
	b.opens = noStretch

	packetAt, changeAt := f.nextTimes()
	first := min(packetAt, changeAt)
	switch {
	case f.fluid && f.stretchEnds <= first && f.stretchEnds < f.inputEnds:
		f.openStretch(b, f.stretchEnds)
	case first == traces.Never:
		b.last = true
		b.at = f.inputEnds
	case !f.fluid && first >= f.stretchEnds:
		f.openStretch(b, first)
		f.passPackets(b, 1)
	case changeAt <= packetAt:
		f.passChanges(b, sort.Search(len(f.changes), func(i int) bool {
			at := f.changes[i].Time
			return i > 0 && (at > packetAt || at >= f.stretchEnds)
		}))
	default:
		f.passPackets(b, sort.Search(len(f.packets), func(i int) bool {
			return i > 0 && f.packets[i].Time >= min(changeAt, f.stretchEnds)
		}))
	}
	f.reportProgress(b, first)
	return nil
}

// batchesPerReport keeps a run of many hours from being silent for a whole stretch.
const batchesPerReport = 1024

func (f *feeder) reportProgress(b *batch, at traces.Time) {
	f.batches++
	due := b.opens != noStretch || f.batches%batchesPerReport == 0
	if f.progress == nil || b.last || !due {
		return
	}
	if b.opens != noStretch {
		at = b.at
	}
	f.progress(f.stage, min(float64(at-f.grid.start)/float64(f.grid.step)/stretches, 1))
}

func (f *feeder) readAhead() error {
	if len(f.packets) == 0 && f.packetSource != nil {
		n, err := f.packetSource.Read(f.packetBuffer)
		if err == io.EOF {
			f.packetSource = nil
		} else if err != nil {
			return err
		}
		f.packets = f.packetBuffer[:n]
	}
	if len(f.changes) == 0 && f.changeSource != nil {
		n := f.changeSource.Read(f.changeBuffer)
		if n == 0 {
			f.changeSource = nil
		}
		f.changes = f.changeBuffer[:n]
	}
	return nil
}

// nextTimes returns when the next packet arrives, and when the next rate changes.
func (f *feeder) nextTimes() (packetAt, changeAt traces.Time) {
	packetAt, changeAt = traces.Never, traces.Never
	if len(f.packets) > 0 {
		packetAt = f.packets[0].Time
	}
	if len(f.changes) > 0 {
		changeAt = f.changes[0].Time
	}
	return packetAt, changeAt
}

func (f *feeder) passPackets(b *batch, n int) {
	b.packets = append(b.packets, f.packets[:n]...)
	f.packets = f.packets[n:]
	if f.tc != nil {
		b.routes = f.tc.Unpack(b.packets, b.routes)
	}
}

func (f *feeder) passChanges(b *batch, n int) {
	b.changes = append(b.changes, f.changes[:n]...)
	f.changes = f.changes[n:]
}

func (f *feeder) openStretch(b *batch, at traces.Time) {
	b.opens = f.grid.stretchAt(at)
	b.at = at
	f.stretchEnds = f.grid.endOf(b.opens)
}
