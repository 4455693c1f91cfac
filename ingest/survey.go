package ingest

import (
	"cmp"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/fairtail/fairtail/ingest/internal/decode"
	"github.com/fairtail/fairtail/ingest/internal/direction"
	"github.com/fairtail/fairtail/ingest/internal/duplicate"
	"github.com/fairtail/fairtail/internal/shell"
	"github.com/fairtail/fairtail/internal/units"
	"github.com/fairtail/fairtail/traces"
)

const (
	// The first exactPackets of a trace are all looked at. Of the later ones a sample is,
	// which thins out so that each doubling of the trace adds about samplesPerDoubling.
	exactPackets       = 1 << 15
	samplesPerDoubling = 3000

	// Duplicates are looked for in runs of packets. A run goes on for as long as it finds a part leastCopies of them.
	// The first is longer, so that it also finds a copy that has waited in a queue.
	// It lasts for firstRunTime if it can.
	firstRun        = 1 << 12
	firstRunTime    = traces.Time(1e9)
	longestFirstRun = 1 << 15
	laterRun        = 1 << 8
	runEvery        = 1 << 16
	leastCopies     = 0.01
)

// survey finds out what kind of traffic a capture holds. That takes too long to do for every packet of a large one.
type survey struct {
	packets     int64 // counted by the caller
	next        int64 // the next packet that add has to see
	first, last traces.Time

	nextSample, lastSample int64
	random                 rand.PCG // always from the same seed, so that the warnings repeat
	sides                  direction.Tally
	tunnels                map[string]int64 // the packets in each kind that is closed
	pseudoBytes, checksums int64            // in all packets up to lastSample, for which the samples stand

	finder           duplicate.Finder
	deduplicated     bool // The options leave no copies to be found.
	runEnds, nextRun int64
	searched, copies int64

	warned []string // the latest warnings, which those at the end of the next file replace
}

func newSurvey(options Options) survey {
	return survey{
		first:        traces.Never,
		last:         traces.NoTime,
		tunnels:      make(map[string]int64),
		deduplicated: options.Dedup,
		runEnds:      firstRun,
	}
}

func (s *survey) add(a *arrival, bytes int32) {
	if s.packets >= s.nextSample {
		s.sample(a, bytes)
	}
	if s.packets >= s.nextRun {
		s.search(a)
	}
	s.next = min(s.nextSample, s.nextRun)
}

func (s *survey) sample(a *arrival, bytes int32) {
	weight := s.packets - s.lastSample
	s.lastSample = s.packets
	s.nextSample = s.packets + 1
	if s.packets >= exactPackets {
		// Uneven steps keep the sample from falling in with a pattern, such as a request and its answer.
		s.nextSample += int64(s.random.Uint64() % uint64(s.packets/samplesPerDoubling*4/3))
	}

	s.sides.Add(&a.Packet, bytes, weight)
	s.pseudoBytes += weight * int64(a.FrameAt)
	if a.checksum() > 0 {
		s.checksums += weight
	}
	if name := a.Tunnel(a.Data); name != "" {
		s.tunnels[name] += weight
	}
	if a.time != traces.NoTime {
		s.first = min(s.first, a.time)
		s.last = max(s.last, a.time)
	}
}

func (s *survey) search(a *arrival) {
	if s.deduplicated {
		s.nextRun = int64(traces.Never)
		return
	}
	s.searched++
	if s.finder.IsCopy(&a.Packet, a.linkType, a.time) {
		s.copies++
	}
	tooSoon := s.packets < longestFirstRun && s.searched == s.packets && s.last-s.first < firstRunTime
	if s.packets >= s.runEnds && !tooSoon && !s.hasCopies() {
		s.finder.Forget()
		s.nextRun = s.packets + runEvery
		s.runEnds = s.nextRun + laterRun
	}
}

func (s *survey) hasCopies() bool {
	return s.copies > 0 && float64(s.copies) >= leastCopies*float64(s.searched)
}

// about marks a figure that comes from the sample.
func (s *survey) about() string {
	if s.packets > exactPackets {
		return "about "
	}
	return ""
}

// report gives the warnings about the trace so far, in place of those after its earlier files.
func (s *survey) report(r *Reader) {
	r.warnings = slices.DeleteFunc(r.warnings, func(w string) bool { return slices.Contains(s.warned, w) })
	before := len(r.warnings)
	s.reportCopies(r)
	s.reportSides(r)
	s.reportTunnels(r)
	if pseudo := s.meanPseudoHeader(); pseudo > maxNotedPseudoHeader && r.options.Count.isRecorded() {
		r.warn("each size includes about %d B of pseudo-header, which the capturing system added and no link carried; "+
			"--count ip or --count ethernet leaves that out", pseudo)
	}
	s.warned = slices.Clone(r.warnings[before:])
}

func (s *survey) reportCopies(r *Reader) {
	if !s.hasCopies() {
		return
	}
	var atLeast string
	if s.searched < s.packets {
		atLeast = "at least "
	}
	r.warn("%s%d of %d packets are duplicates, which were captured at more than one place on their way, "+
		"as with tcpdump -i any; --dedup counts each once", atLeast, s.copies, s.packets)
}

// maxListedSides is how many directions a warning lists.
const maxListedSides = 4

func (s *survey) reportSides(r *Reader) {
	sides := s.sides.Sides()
	if sides == nil {
		return
	}
	var choices []string
	for _, side := range sides[:min(len(sides), maxListedSides)] {
		amount := units.Bytes(float64(side.Bytes))
		if s.last > s.first {
			amount = units.Rate(traces.Rate(float64(side.Bytes) / s.last.SecondsSince(s.first)))
		}
		choice := side.Filter
		if given := r.options.Filter; given != "" {
			choice = fmt.Sprintf("(%s) and (%s)", choice, strings.Join(strings.Fields(given), " "))
		}
		flag := "--filter " + shell.Quoted(choice)
		if key := r.options.FilterKey; key != "" {
			flag = "--set " + shell.Word(key+"="+choice)
		}
		choices = append(choices, fmt.Sprintf("%s (%s%s)", flag, s.about(), amount))
	}
	what := "both directions of a link, or two links"
	if len(sides) > 2 {
		what = fmt.Sprintf("%d directions or links", len(sides))
	}
	r.warn("the capture holds %s, and they share one queue here; choose one with %s",
		what, strings.Join(choices, " or "))
}

// reportTunnels tells of all that --inner has left closed. Without it, only a tunnel with most of the packets matters.
func (s *survey) reportTunnels(r *Reader) {
	mostFirst := func(a, b string) int { return cmp.Or(cmp.Compare(s.tunnels[b], s.tunnels[a]), cmp.Compare(a, b)) }
	for _, name := range slices.SortedFunc(maps.Keys(s.tunnels), mostFirst) {
		inside := fmt.Sprintf("%s%d of %d packets are in a tunnel (%s) that stays closed",
			s.about(), s.tunnels[name], s.packets, name)
		switch opens := decode.Opens(name); {
		case r.options.Inner && opens:
			r.warn("%s, as no IP header was captured inside it; they go by the outer headers", inside)
		case r.options.Inner:
			r.warn("%s, as it is encrypted or not understood; they go by the outer headers", inside)
		case opens && 2*s.tunnels[name] > s.lastSample && r.options.By != ByFile:
			r.warn("%s; --inner tells the flows in it apart", inside)
		}
	}
}

// maxNotedPseudoHeader is the largest pseudo-header that gets only a note. Linux's stand in for Ethernet's own 14 B.
const maxNotedPseudoHeader = 20

func (s *survey) meanPseudoHeader() int64 { return s.pseudoBytes / max(s.lastSample, 1) }

// sizeNotes say what the sizes count, unless that is just the frames without their checksums.
func (s *survey) sizeNotes(count Count) (notes []string) {
	switch count {
	case CountIP:
		return []string{"sizes are those of the IP packets"}
	case CountEthernet:
		return []string{"sizes are those on an Ethernet wire"}
	case CountFrame:
	}
	if pseudo := s.meanPseudoHeader(); pseudo > 0 && pseudo <= maxNotedPseudoHeader {
		notes = append(notes, fmt.Sprintf("sizes include %d B of pseudo-header, see --count", pseudo))
	}
	if s.checksums > 0 {
		notes = append(notes, "sizes include the frames' checksums, see --count")
	}
	return notes
}
