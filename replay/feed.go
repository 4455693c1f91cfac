package replay

import (
	"io"
	"sort"

	"github.com/fairtail/fairtail/traces"
)

// batchSize keeps a batch, with all that the engines note about it, in the processor's second cache.
const batchSize = 1024

// feeder is the first stage. It merges packets and fluid, and ends a parcel wherever a stretch of the series does.
type feeder struct {
	stream  traces.Stream   // nil once it has ended
	changes *traces.Changes // the same
	size    int

	packets, packetRoom []traces.Packet // read, and not yet passed on
	poured, pouredRoom  []traces.Change

	grid     timeGrid
	boundary traces.Time // of the stretch
	exact    bool        // stretches begin on the dot, and not at their first packet
	end      traces.Time
	done     bool
	stage    string // its name, for progress
	progress func(string, float64)
}

func (p *plan) newFeeder(watch func(traces.Stream) traces.Stream) (*feeder, error) {
	f := &feeder{stream: p.stream(watch), size: batchSize + len(p.largestTracked), grid: p.grid(), exact: p.fluid, stage: "replaying", progress: p.options.Progress}
	f.boundary, f.end, f.packetRoom = f.grid.start, p.start+p.duration, make([]traces.Packet, f.size)
	if !p.fluid {
		return f, nil
	}
	sources := make([][]traces.Phases, len(p.result.Flows))
	for _, s := range p.sources {
		if s.pour != nil {
			var err error
			if sources[s.flow], err = s.pour(); err != nil {
				return nil, err
			}
		}
	}
	f.changes, f.pouredRoom = traces.NewChanges(sources, p.start, f.end), make([]traces.Change, f.size)
	return f, nil
}

// fill reads ahead, and returns the times of the next packet and the next change.
func (f *feeder) fill() (packet, change traces.Time, err error) {
	packet, change = traces.Never, traces.Never
	if len(f.packets) == 0 && f.stream != nil {
		n, err := f.stream.Read(f.packetRoom)
		if f.packets = f.packetRoom[:n]; err == io.EOF {
			f.stream = nil
		} else if err != nil {
			return 0, 0, err
		}
	}
	if len(f.poured) == 0 && f.changes != nil {
		if f.poured = f.pouredRoom[:f.changes.Read(f.pouredRoom)]; len(f.poured) == 0 {
			f.changes = nil
		}
	}
	if len(f.packets) > 0 {
		packet = f.packets[0].Time
	}
	if len(f.poured) > 0 {
		change = f.poured[0].Time
	}
	return packet, change, nil
}

func (f *feeder) next(p *parcel) error {
	if f.done {
		return io.EOF
	}
	packet, change, err := f.fill()
	if err != nil {
		return err
	}
	p.packets, p.changes, p.opens = nil, nil, -1
	var n int
	switch first := min(packet, change); {
	case f.exact && f.boundary <= first && f.boundary < f.end:
		f.open(p, f.boundary)
	case first == traces.Never:
		p.last, p.at, f.done = true, f.end, true
	case first >= f.boundary && !f.exact:
		f.open(p, first)
		n = 1
	case change <= packet:
		changes := sort.Search(len(f.poured), func(i int) bool { return f.poured[i].Time > packet || f.poured[i].Time >= f.boundary && i > 0 })
		p.changeBuffer, f.poured = append(p.changeBuffer[:0], f.poured[:changes]...), f.poured[changes:]
		p.changes = p.changeBuffer
	default:
		n = sort.Search(len(f.packets), func(i int) bool { return f.packets[i].Time >= min(change, f.boundary) && i > 0 })
	}
	if n > 0 {
		p.buffer, f.packets = append(p.buffer[:0], f.packets[:n]...), f.packets[n:]
		p.packets = p.buffer
	}
	return nil
}

func (f *feeder) open(p *parcel, at traces.Time) {
	p.opens, p.at = f.grid.stretch(at), at
	if f.boundary = f.grid.begin(p.opens + 1); f.progress != nil {
		f.progress(f.stage, float64(p.opens)/stretches)
	}
}
