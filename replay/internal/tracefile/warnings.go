package tracefile

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/fairtail/fairtail/ingest"
	"github.com/fairtail/fairtail/internal/clock"
	"github.com/fairtail/fairtail/internal/shell"
	"github.com/fairtail/fairtail/internal/units"
	"github.com/fairtail/fairtail/replay/scenario"
	"github.com/fairtail/fairtail/traces"
)

func (f *File) warn(format string, args ...any) {
	f.Warnings = append(f.Warnings, f.Path+": "+fmt.Sprintf(format, args...))
}

func (f *File) warnOfOrder() {
	if late := f.Census.OutOfOrder; late > 0 {
		f.warn("%s out of time order; a replay puts them in order", units.Count(late, "packet"))
	}
}

// noMatch is the reason why a capture has no packets, if it was read through a filter.
const noMatch = "no packet matches the filter; check it, and with info --by direction or --by interface " +
	"whether the capture records those"

func (f *File) filteredToNothing(spec *scenario.Trace) bool {
	return f.Census.Packets == 0 && spec.Filter != "" && f.Format.Kind == ingest.Capture
}

func (f *File) warnOfEmptyClasses(classes []ingest.Class) {
	if f.Format.Kind != ingest.Capture {
		return
	}
	warned := make(map[string]bool) // several filters may share a name
	for _, class := range classes {
		if !warned[class.Name] && !slices.Contains(f.Flows, class.Name) {
			f.warn("no packet is in the class %q; check its filter, and those before it", class.Name)
			warned[class.Name] = true
		}
	}
}

// longPause is the seconds from which on a pause in a video is taken for a jump of its clock.
const longPause = 3600

// warnOfJump tells of a jump of the clock in the part that is played, and of the flags that avoid it.
func (f *File) warnOfJump(jumps *clock.JumpFinder, spec *scenario.Trace) {
	if f.Format.Kind == ingest.PacketList && (spec.Rows == ingest.RowsIntervals || spec.Rows == ingest.RowsCounter) {
		return // A silence is then what the rows say.
	}
	length := f.Census.Last - f.Census.First
	start := min(traces.Time(spec.Start), length)
	until := f.Census.Last
	if duration := traces.Time(spec.Duration); duration > 0 && duration <= length-start {
		until = f.Census.First + start + duration - 1
	}
	jump, found := jumps.Find(f.Census.First+start, until)
	if !found || length < 0 || spec.Frames != "" || f.ListsFrames() && jump.Seconds() < longPause {
		return
	}
	// After a step back, the silence is shorter than the step was.
	move, packet := "ahead", jump.After.FirstPacket
	if jump.After.FirstPacket < jump.Before.FirstPacket {
		move, packet = "back", jump.Before.FirstPacket
	}
	place := fmt.Sprint("packet ", packet)
	if spec.Filter != "" || spec.Dedup || spec.Split {
		place += " of those that are used"
	}
	silence := "a silence of " + units.Seconds(jump.Seconds())
	if jump.Others > 0 {
		silence += fmt.Sprintf(" (and %d shorter)", jump.Others)
	}
	f.warn("the times jump %s at %s and leave %s, which lowers every rate and the load; "+
		"if a clock was set there, play the %s that belong together with %s",
		move, place, silence, units.Count(jump.Busiest.Packets, "packet"), f.flagsFor(jump.Busiest))
}

// flagsFor returns the flags that choose a stretch. They are in whole seconds, which the silences around it allow.
func (f *File) flagsFor(s clock.Stretch) string {
	start := time.Duration(s.First-f.Census.First) / time.Second
	duration := time.Duration(s.Last-f.Census.First)/time.Second + 1 - start
	var flags []string
	add := func(flag, key string, seconds time.Duration) {
		if f.keyPrefix == "" {
			flags = append(flags, fmt.Sprintf("--%s %ds", flag, seconds))
		} else {
			flags = append(flags, "--set "+shell.Word(fmt.Sprintf("%s%s=%ds", f.keyPrefix, key, seconds)))
		}
	}
	if start > 0 {
		add("start", "start", start)
	}
	if s.Last < f.Census.Last {
		add("trace-duration", "duration", duration)
	}
	return strings.Join(flags, " ")
}

// keyPrefix returns how the keys of a flow's trace begin, or "" if it is the only trace, and flags reach just it.
func keyPrefix(s *scenario.Scenario, flow *scenario.Flow) string {
	for i := range s.Flows {
		if other := &s.Flows[i]; other.Trace != nil && other.Trace != flow.Trace {
			return "flows." + flow.Label() + ".trace."
		}
	}
	return ""
}
