package input

import (
	"cmp"
	"slices"

	"github.com/fairtail/fairtail/ingest"
	"github.com/fairtail/fairtail/replay/internal/tracefile"
	"github.com/fairtail/fairtail/replay/scenario"
)

// idleSettings warns of each setting that was given only for files of a kind on which it has no effect.
func idleSettings(s *scenario.Scenario, files map[int]*tracefile.File) []string {
	type kinds = []ingest.Kind
	const frames, lists, captures = ingest.FrameSizes, ingest.PacketList, ingest.Capture
	splits := func(t *scenario.Trace) bool { return t.By != "" && t.By != ingest.ByFile && t.By != ingest.ByFlow }
	var warnings []string
	for _, setting := range []struct {
		name    string
		given   func(*scenario.Trace) bool
		affects kinds
	}{
		{"fps", func(t *scenario.Trace) bool { return t.FPS > 0 }, kinds{frames}},
		{"spread", func(t *scenario.Trace) bool { return t.Spread }, kinds{frames}},
		{"mtu", func(t *scenario.Trace) bool { return t.MTU > 0 }, kinds{frames, captures}},
		{"unit", func(t *scenario.Trace) bool { return t.Unit != "" }, kinds{frames, lists}},
		{"columns", func(t *scenario.Trace) bool { return t.Columns != "" }, kinds{frames, lists}},
		{"by", splits, kinds{captures, lists}},
		{"a class", func(t *scenario.Trace) bool { return len(tracefile.Classes(s, t)) > 0 }, kinds{captures}},
		{"inner", func(t *scenario.Trace) bool { return t.Inner }, kinds{captures}},
		{"split", func(t *scenario.Trace) bool { return t.Split }, kinds{captures}},
	} {
		var given, used bool
		for entry, file := range files {
			if setting.given(s.Flows[entry].Trace) {
				given = true
				used = used || slices.Contains(setting.affects, file.Format.Kind)
			}
		}
		if given && !used {
			warnings = append(warnings, setting.name+" has no effect on a trace of this kind")
		}
	}
	return warnings
}

// rotationPause is a pause in seconds that counts as short, however short the capture before it is.
const rotationPause = 60

// rotation warns of captures of which each begins soon after another ends, as the parts of a rotated one do.
func rotation(files []*tracefile.File) []string {
	notACapture := func(f *tracefile.File) bool { return f.Format.Kind != ingest.Capture }
	if len(files) < 2 || slices.ContainsFunc(files, notACapture) {
		return nil
	}
	earlier := func(a, b *tracefile.File) int { return cmp.Compare(a.Census.First, b.Census.First) }
	files = slices.SortedFunc(slices.Values(files), earlier)
	for i, after := range files[1:] {
		before := files[i]
		pause := after.Census.First.SecondsSince(before.Census.Last)
		if pause < 0 || pause > max(before.Census.Seconds(), rotationPause) {
			return nil
		}
	}
	return []string{"the captures follow one another, but are played together; " +
		"if they are parts of one, add --same-clock (in a scenario: then)"}
}
