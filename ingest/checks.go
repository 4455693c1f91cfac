package ingest

import (
	"fmt"
	"slices"
	"strings"

	"github.com/fairtail/fairtail/ingest/internal/capture"
	"github.com/fairtail/fairtail/ingest/internal/decode"
	"github.com/fairtail/fairtail/internal/units"
	"github.com/fairtail/fairtail/traces"
)

// fileChecks look for what is wrong with the records of one capture file.
type fileChecks struct {
	untimed     int64
	unknownLink *uint16 // the first unknown link type, if there was one
	steps       stepFinder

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
}

func (c *captureChecks) startFile() {
	c.fileChecks = fileChecks{usedBefore: c.survey.packets}
	c.lastLinkType = -1
}

// breaksRun sees every record, in the file's order. It reports whether the record differs so much from
// the one before that read has to see it. This and looksAt are small, so that most packets cost no call.
func (c *captureChecks) breaksRun(a *arrival) bool {
	return int32(a.linkType) != c.lastLinkType || !c.steps.follows(a.time)
}

func (c *captureChecks) read(a *arrival, knownLink bool) {
	c.noteLink(a.linkType, knownLink)
	if a.time == traces.NoTime {
		c.untimed++
		return
	}
	c.steps.add(a.time, a.number)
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
	if c.shortened > 0 && r.options.Count.isRecorded() {
		r.warn("the original length of %d of %d packets is lost, the first at packet %d: "+
			"their IP headers give %s more than is recorded; --count ip or --count ethernet goes by those",
			c.shortened, used, c.firstShortened, units.Bytes(float64(c.lostBytes)))
	}
	reportDrops(r, facts.Drops, records)
	if facts.MovedBack != 0 {
		r.warn("the dates lie outside the years 1678 to 2261, so the clock was wrong; all were moved alike, " +
			"and the times between packets are as recorded")
	}
	c.steps.report(r)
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
	r.warn("the capture says that it dropped %d of %d packets (%s)%s, so the link carried more than is here; "+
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

// shellWord writes text so that a POSIX shell takes it as one word.
func shellWord(text string) string {
	const plain = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789._-+/:"
	if text != "" && strings.Trim(text, plain) == "" {
		return text
	}
	return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'"
}
