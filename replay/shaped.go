package replay

import (
	"errors"
	"io"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/fairtail/fairtail/internal/archive"
	"github.com/fairtail/fairtail/internal/pcapout"
	"github.com/fairtail/fairtail/internal/results"
	"github.com/fairtail/fairtail/replay/scenario"
	"github.com/fairtail/fairtail/traces"
)

// shapedCapture writes the captured packets as they leave the link.
type shapedCapture struct {
	path    string
	staged  *results.File // nil if the file lies in the result folder, and appears with it
	writer  *pcapout.Writer
	archive *archive.Archive

	places   traces.Stream // in the order of the arrivals
	batch    []traces.Packet
	arrivals int64
	waiting  map[int64]traces.Packet // by index
	latest   traces.Time
	written  int64
}

// notCaptured is the flow of a stand-in for a packet that has no bytes to write.
const notCaptured = -1

func newShapedCapture(s *scenario.Scenario, options Options, j job) (*shapedCapture, error) {
	if !j.links || slices.Contains(s.Link.Schedulers, scenario.Fluid) {
		return nil, errors.New("only a replay through a packet link can write a capture; choose a scheduler such as wfq")
	}
	c := &shapedCapture{path: options.Write, waiting: make(map[int64]traces.Packet), batch: make([]traces.Packet, batchSize), latest: traces.NoTime}
	return c, results.CheckFile(options.Write, options.Force, inputsOf(s))
}

func (c *shapedCapture) start(p *plan, folder *results.Folder) (err error) {
	if !slices.ContainsFunc(p.sources, func(s source) bool { return s.places != nil }) {
		return errors.New("--write needs a capture, for only that has the packets' bytes; use --packets for their times")
	}
	streams := make([]traces.Stream, len(p.sources))
	for i, s := range p.sources {
		if s.places != nil {
			streams[i] = s.places()
			continue
		}
		streams[i] = traces.Map(s.play(unwatched), func(batch []traces.Packet) {
			for i := range batch {
				batch[i].Flow = notCaptured
			}
		})
	}
	c.places, c.archive = traces.Merge(streams...), p.archive
	var out io.Writer
	if folder != nil && folder.Holds(c.path) != "" {
		out, err = folder.Create(folder.Holds(c.path))
	} else if c.staged, err = results.StageFile(c.path); err == nil {
		out = c.staged
	}
	if err != nil {
		return err
	}
	c.writer, err = pcapout.New(out, strings.EqualFold(filepath.Ext(c.path), ".pcapng"), p.archive.LinkTypes())
	return results.FileFault(c.path, err)
}

// add takes the number of new arrivals, and the packets that have left.
func (c *shapedCapture) add(arrivals int, sent []traces.Departure) error {
	for arrivals > 0 {
		n, err := c.places.Read(c.batch[:min(arrivals, len(c.batch))])
		if err != nil {
			return err
		}
		for _, place := range c.batch[:n] {
			if place.Flow != notCaptured {
				c.waiting[c.arrivals] = place
			}
			c.arrivals++
		}
		arrivals -= n
	}
	for _, d := range sent {
		if err := c.write(d); err != nil {
			return err
		}
	}
	return nil
}

func (c *shapedCapture) write(d traces.Departure) error {
	place, captured := c.waiting[d.Index]
	if !captured {
		return nil
	}
	delete(c.waiting, d.Index)
	if d.Delay == traces.Dropped {
		return nil
	}
	record, ok, err := c.archive.Record(place)
	if !ok {
		return err
	}
	if float64(d.Time)+d.Delay*1e9 >= 9.2e18 {
		return errors.New("a packet leaves after the year 2262, which no capture can hold; raise the rate")
	}
	c.latest = max(c.latest, d.Time+traces.Time(math.Round(d.Delay*1e9)))
	c.written++
	return results.FileFault(c.path, c.writer.Write(c.latest, record))
}

func (c *shapedCapture) finish() (packets int64, err error) {
	return c.written, results.FileFault(c.path, c.writer.Flush())
}

func (c *shapedCapture) commit() error {
	if c.staged == nil {
		return nil
	}
	return c.staged.Commit()
}

func (c *shapedCapture) discard() {
	if c.staged != nil {
		c.staged.Discard()
	}
}
