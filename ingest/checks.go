package ingest

import (
	"fmt"
	"slices"

	"github.com/fairtail/fairtail/ingest/internal/capture"
	"github.com/fairtail/fairtail/ingest/internal/decode"
	"github.com/fairtail/fairtail/internal/units"
	"github.com/fairtail/fairtail/traces"
)

// fileChecks look for what is wrong with the records of one capture file.
type fileChecks struct {
	untimed     int64
	unknownLink *uint16 // the first unknown link type, if there was one
	clocks      clocks

	// These are of the packets that are used.
	usedBefore     int64 // in the files before this one
	undecoded      int64
	shortened      int64 // those whose recorded length ends before their IP packet does
	lostBytes      int64
	firstShortened int64
}

// captureChecks look for all that would make a replay of a capture misleading.
type captureChecks struct {
	fileChecks
	survey survey // of all files of the trace

	linkTypes    []uint16
	lastLinkType int32 // -1 at the start of a file
	lastDevice   uint32
	// These are the times of the first and the last packet of the file before this one, if hasBefore.
	startBefore, endBefore traces.Time
	hasBefore              bool
}

func (c *captureChecks) startFile() {
	c.startBefore, c.endBefore, c.hasBefore = c.clocks.span()
	c.fileChecks = fileChecks{usedBefore: c.survey.packets}
	c.lastLinkType = -1
}

// breaksRun sees every record, in the file's order. It reports whether the record differs so much from
// the one before that read has to see it. This and looksAt are small, so that most packets cost no call.
func (c *captureChecks) breaksRun(a *arrival, device uint32) bool {
	return int32(a.linkType) != c.lastLinkType || device != c.lastDevice || !c.clocks.current.follows(a.time)
}

// read takes a record, with the number that the file gives its interface.
func (c *captureChecks) read(a *arrival, device uint32, knownLink bool) {
	if device != c.lastDevice || c.clocks.current == nil {
		c.lastDevice = device
		c.clocks.switchTo(device)
	}
	c.noteLink(a.linkType, knownLink)
	if a.time == traces.NoTime {
		c.untimed++
		return
	}
	c.clocks.current.add(a.time, a.number)
}

func (c *captureChecks) noteLink(linkType uint16, known bool) {
	const maxNamed = 16
	c.lastLinkType = int32(linkType)
	if !slices.Contains(c.linkTypes, linkType) && len(c.linkTypes) < maxNamed {
		c.linkTypes = append(c.linkTypes, linkType)
	}
	if !known && c.unknownLink == nil {
		c.unknownLink = new(linkType)
	}
}

// looksAt counts a packet that is used, and reports whether use has to see it.
func (c *captureChecks) looksAt(a *arrival) bool {
	c.survey.packets++
	return c.survey.packets >= c.survey.next || a.Network == decode.Undecoded || a.outer.at+a.outer.stated > a.Wire
}

func (c *captureChecks) use(a *arrival, bytes int32) {
	if a.Network == decode.Undecoded {
		c.undecoded++
	}
	if lost := a.lostBytes(); lost > 0 {
		if c.shortened == 0 {
			c.firstShortened = a.number
		}
		c.shortened++
		c.lostBytes += int64(lost)
	}
	c.survey.add(a, bytes)
}

// report adds the warnings about a file, at its end.
func (c *captureChecks) report(r *Reader, records int64, facts capture.Facts) {
	used := c.survey.packets - c.usedBefore
	if c.unknownLink != nil {
		r.warn("link type %d is unknown", *c.unknownLink)
	}
	if c.undecoded > 0 {
		r.warn("%d of %d packets could not be decoded; they still use the link", c.undecoded, used)
	}
	if c.untimed > 0 {
		r.warn("%d of %d packets have no timestamp (simple packet blocks), so the file cannot be replayed",
			c.untimed, records)
	}
	// Less than a byte for each packet is the work of a few wrong headers, and changes no rate.
	if c.shortened > 0 && c.lostBytes >= used && r.options.Count.isRecorded() {
		r.warn("the original length of %d of %d packets is lost, the first at packet %d: "+
			"their IP headers give %s more than is recorded; --count ip or --count ethernet goes by those",
			c.shortened, used, c.firstShortened, units.Bytes(float64(c.lostBytes)))
	}
	reportDrops(r, facts.Drops, records)
	if facts.MovedBack != 0 {
		r.warn("the dates lie outside the years 1678 to 2261, so the clock was wrong; all were moved alike, " +
			"and the times between packets are as recorded")
	}
	c.clocks.report(r)
	c.reportOverlap(r)
}

// reportOverlap warns of a file that covers some of the same time as the one before it.
func (c *captureChecks) reportOverlap(r *Reader) {
	start, end, timed := c.clocks.span()
	if timed && c.hasBefore && start <= c.endBefore-leastStep && end >= c.startBefore {
		r.warn("it starts %s before the file ahead of it ends, so the clock stepped back or the two were captured "+
			"side by side; they are played at the same time, and duplicates between them are found "+
			"only after mergecap has joined them", units.Seconds(c.endBefore.SecondsSince(start)))
	}
}

func reportDrops(r *Reader, drops capture.Drops, records int64) {
	if drops.Packets == 0 {
		return
	}
	var where string
	if drops.FirstBefore > 0 {
		where = fmt.Sprintf(", the first before packet %d", drops.FirstBefore)
	}
	all := drops.Packets + records
	r.warn("the capture says that it dropped %d of %d packets (%s)%s, so some of its traffic is missing; "+
		"capture with a larger buffer and fewer bytes of each packet, as with tcpdump -B 65536 -s 96",
		drops.Packets, all, units.Percent(float64(drops.Packets)/float64(all)), where)
}

// LinkTypes names the link types of a capture's packets so far, such as "Ethernet". Other files have none.
func (r *Reader) LinkTypes() []string {
	var names []string
	if s, isCapture := r.source.(*captureSource); isCapture {
		for _, linkType := range s.checks.linkTypes {
			if name := decode.LinkName(linkType); !slices.Contains(names, name) {
				names = append(names, name)
			}
		}
	}
	return names
}

// Notes returns what a user should know of how a capture was counted, such as how many packets a filter left out.
// The list is complete once Read has returned [io.EOF].
func (r *Reader) Notes() []string {
	s, isCapture := r.source.(*captureSource)
	if !isCapture {
		return nil
	}
	return slices.Concat(s.selection.notes(), s.checks.survey.sizeNotes(s.count))
}
