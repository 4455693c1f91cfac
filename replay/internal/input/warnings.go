package input

import (
	"slices"

	"github.com/fairtail/fairtail/ingest"
	"github.com/fairtail/fairtail/internal/clock"
	"github.com/fairtail/fairtail/replay/internal/tracefile"
	"github.com/fairtail/fairtail/replay/scenario"
	"github.com/fairtail/fairtail/traces"
)

// idleSettings warns of each setting that was given only for files of a kind on which it has no effect.
func idleSettings(s *scenario.Scenario, files map[int]*tracefile.File) []string {
	type kinds = []ingest.Kind
	const frames, lists, captures = ingest.FrameSizes, ingest.PacketList, ingest.Capture
	splits := func(t *scenario.Trace) bool { return t.By != "" && t.By != ingest.ByFile && t.By != ingest.ByFlow }
	spreads := func(t *scenario.Trace) bool { return t.Rows == ingest.RowsIntervals || t.Rows == ingest.RowsCounter }
	var warnings []string
	for _, setting := range []struct {
		name    string
		given   func(*scenario.Trace) bool
		affects kinds
	}{
		{"fps", func(t *scenario.Trace) bool { return t.FPS > 0 }, kinds{frames}},
		{"spread", func(t *scenario.Trace) bool { return t.Spread }, kinds{frames}},
		{"mtu", func(t *scenario.Trace) bool { return t.MTU > 0 && !spreads(t) }, kinds{frames, captures}},
		{"rows", func(t *scenario.Trace) bool { return t.Rows != "" }, kinds{frames, lists}},
		{"unit", func(t *scenario.Trace) bool { return t.Unit != "" }, kinds{frames, lists}},
		{"columns", func(t *scenario.Trace) bool { return t.Columns != "" }, kinds{frames, lists}},
		{"by", splits, kinds{captures, lists}},
		{"a class", func(t *scenario.Trace) bool { return len(tracefile.Classes(s, t)) > 0 }, kinds{captures}},
		{"filter", func(t *scenario.Trace) bool { return t.Filter != "" }, kinds{captures}},
		{"dedup", func(t *scenario.Trace) bool { return t.Dedup }, kinds{captures}},
		{"count", func(t *scenario.Trace) bool { return t.Count != "" }, kinds{captures}},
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

// rotation warns of captures that look like the parts of one.
func rotation(files []*tracefile.File) []string {
	var captures []*traces.Census
	for _, file := range files {
		if file.Format.Kind != ingest.Capture {
			return nil
		}
		captures = append(captures, &file.Census)
	}
	if !clock.Rotated(captures) {
		return nil
	}
	return []string{clock.RotationWarning}
}
