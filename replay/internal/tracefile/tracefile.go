// Package tracefile reads a scenario's traces from their files. Package ingest knows the formats.
//
// [Reader.Spool] reads a trace once into a compact temporary file, which sorts it and can be played any
// number of times. On the way it counts the packets and hashes the bytes. [Reader.Scan] only passes them by.
package tracefile

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/fairtail/fairtail/ingest"
	"github.com/fairtail/fairtail/internal/archive"
	"github.com/fairtail/fairtail/internal/clock"
	"github.com/fairtail/fairtail/replay/result"
	"github.com/fairtail/fairtail/replay/scenario"
	"github.com/fairtail/fairtail/traces"
)

// File is a trace that has been read to its end.
type File struct {
	result.Input
	Flows    []string      // their names, by the file's own numbers
	Census   traces.Census // of packets or of frames, whichever the file lists
	Warnings []string
	Spool    *traces.Spool // nil if the file was only scanned
	// Places tells where each packet's bytes lie in the reader's archive. It is nil unless they were kept.
	Places *traces.Spool
	// Kinds is nil unless this is a capture that was read for tc. The spool and the census then go by kinds.
	Kinds []Kind

	keyPrefix string // with which advice names the trace's keys; "" if flags will do
}

// ListsFrames reports whether the file has video frames, which are yet to be cut into packets.
func (f *File) ListsFrames() bool { return f.Format.Kind == ingest.FrameSizes }

// Close frees the temporary files.
func (f *File) Close() {
	if f.Spool != nil {
		f.Spool.Close()
	}
	if f.Places != nil {
		f.Places.Close()
	}
}

func (f *File) fault(reason string) error {
	return &ingest.Error{File: f.Path, Err: errors.New(reason)}
}

// Packets are a program's own trace.
type Packets struct {
	Flows  []string
	Stream traces.Stream
}

// Reader says where traces come from. The zero value reads files.
type Reader struct {
	Stdin    io.Reader                        // for the path "-"
	Own      map[string]Packets               // these stand in for the files that have their paths
	Progress func(stage string, done float64) // or nil
	Archive  *archive.Archive                 // nil, or where the bytes of captured packets are kept
	Routing  *Routing                         // nil, or the qdiscs that captured packets will meet
	Serial   bool                             // keeps the reading on one goroutine
}

// Spool reads a flow's trace, so that it can be played any number of times. The caller closes the file.
func (r Reader) Spool(ctx context.Context, s *scenario.Scenario, flow *scenario.Flow) (*File, error) {
	options := ingestOptions(s, flow)
	if r.Archive != nil {
		options.Observe = r.Archive.Add
	}
	parts := r.hashingOpener(append([]string{flow.Trace.Path}, flow.Trace.Then...)...)
	file, err := r.read(ctx, parts, s, flow, options, func(file *File, packets traces.Stream) (err error) {
		file.Spool, err = traces.NewSpool(packets)
		return err
	})
	if err != nil {
		return nil, err
	}
	file.SHA256 = parts.sum()
	err = file.check(flow.Trace)
	if err == nil && r.Archive != nil && file.Format.Kind == ingest.Capture {
		err = file.keepPlaces(ctx, flow.Trace, r.Archive)
	}
	if err != nil {
		file.Close()
		return nil, err
	}
	return file, nil
}

func (f *File) check(spec *scenario.Trace) error {
	switch {
	case spec.SHA256 != "" && !strings.EqualFold(spec.SHA256, f.SHA256):
		return f.fault("the file has changed since its hash was noted; restore it, or remove the key sha256")
	case f.filteredToNothing(spec):
		return f.fault(noMatch)
	case f.Census.Packets == 0:
		return f.fault("the file holds no packets; check that the capture or export worked")
	case f.Census.Last-f.Census.First < 0:
		return f.fault("the timestamps span more than 292 years; check their unit")
	}
	return nil
}

func (f *File) keepPlaces(ctx context.Context, spec *scenario.Trace, kept *archive.Archive) (err error) {
	if spec.MeanRate > 0 {
		return f.fault("scaled sizes no longer fit the packets' bytes, so they cannot be written; " +
			"use --speed in place of --mean-rate")
	}
	f.Places, err = traces.NewSpool(Cancellable(ctx, kept.TakePlaces()))
	return err
}

// Consumer reads the packets or frames of a file to their end. Only the file's path and format are known by then.
type Consumer func(file *File, packets traces.Stream) error

// Scan passes a flow's trace to consume, in the order of its files, and keeps nothing but its totals.
// Since nothing is replayed, the packets need no times.
func (r Reader) Scan(ctx context.Context, s *scenario.Scenario, flow *scenario.Flow, consume Consumer) (*File, error) {
	options := ingestOptions(s, flow)
	options.AllowUntimed = true
	return r.read(ctx, &opener{stdin: r.Stdin, progress: r.Progress}, s, flow, options, consume)
}

func (r Reader) read(
	ctx context.Context, parts *opener,
	s *scenario.Scenario, flow *scenario.Flow, options ingest.Options, consume Consumer,
) (*File, error) {
	spec := flow.Trace
	if own, ok := r.Own[spec.Path]; ok {
		return readOwn(ctx, spec.Path, own, consume)
	}
	defer parts.close()
	content, err := parts.open(spec.Path)
	if err != nil {
		return nil, err
	}
	var kinds *kindFinder
	if r.Routing != nil {
		kinds = newKindFinder(r.Routing, &options)
	}
	reader, err := ingest.NewReader(spec.Path, content, options)
	if err != nil {
		return nil, err
	}
	file := &File{Input: result.Input{Path: spec.Path, Then: spec.Then, Format: reader.Format()}}
	file.keyPrefix = keyPrefix(s, flow)
	packets := Cancellable(ctx, parts.continued(reader, spec.Then))
	routed := kinds != nil && file.Format.Kind == ingest.Capture
	if routed {
		packets = kinds.numbered(file, packets)
	}
	if parts.ahead {
		reading := readAhead(packets, chunkPackets)
		defer reading.stop()
		packets = reading
	}
	var jumps clock.JumpFinder
	packets = traces.Map(traces.Map(packets, file.Census.Add), jumps.Add)
	if err := consume(file, packets); err != nil {
		return nil, err
	}
	final := reader.Format()
	file.Format.FramesPerSecond, file.Format.VariableRate = final.FramesPerSecond, final.VariableRate
	file.Flows = reader.Flows()
	file.Assumptions = reader.Assumptions()
	file.Warnings = reader.Warnings()
	file.LinkTypes = reader.LinkTypes()
	file.Notes = reader.Notes()
	if file.filteredToNothing(spec) {
		file.warn(noMatch)
	}
	file.warnOfOrder()
	file.warnOfJump(&jumps, spec)
	file.warnOfEmptyClasses(options.Classes)
	if routed {
		file.Flows = kinds.flowNames(file.Flows)
	}
	return file, nil
}

func readOwn(ctx context.Context, path string, own Packets, consume Consumer) (*File, error) {
	format := ingest.Format{Name: "packets", Kind: ingest.PacketList}
	file := &File{Input: result.Input{Path: path, Format: format}, Flows: own.Flows}
	packets := Cancellable(ctx, own.Stream)
	checked := traces.StreamFunc(func(batch []traces.Packet) (int, error) {
		n, err := packets.Read(batch)
		for _, p := range batch[:n] {
			named := uint(p.Flow) < uint(len(own.Flows)) && own.Flows[p.Flow] != ingest.WholeLink
			if !named || p.Bytes < 0 || p.Time == traces.NoTime {
				return 0, file.fault(fmt.Sprintf(
					"the packet %+v has no flow with a name, no size or no time; correct it", p))
			}
		}
		file.Census.Add(batch[:n])
		return n, err
	})
	return file, consume(file, checked)
}

func ingestOptions(s *scenario.Scenario, flow *scenario.Flow) ingest.Options {
	t := flow.Trace
	options := ingest.Options{
		By:              t.By,
		FramesPerSecond: t.FPS,
		Unit:            t.Unit,
		Encoding:        t.Encoding,
		Columns:         t.Columns,
		Rows:            t.Rows,
		Inner:           t.Inner,
		MTU:             int32(t.MTU),
		Split:           t.Split,
		AllowCut:        t.AllowCut,
		Filter:          t.Filter,
		Dedup:           t.Dedup,
		Count:           t.Count,
	}
	if prefix := keyPrefix(s, flow); prefix != "" {
		options.FilterKey = prefix + "filter"
	}
	for _, class := range Classes(s, t) {
		options.Classes = append(options.Classes, ingest.Class{Name: class.Name, Filter: class.Filter})
	}
	if flow.Name != "" {
		// A trace that has a name is one flow, unless it is told how to split.
		options.By = cmp.Or(t.By, ingest.ByFile)
	}
	return options
}

// Classes returns a trace's own classes, or else the scenario's.
func Classes(s *scenario.Scenario, t *scenario.Trace) []scenario.Class {
	if len(t.Classes) > 0 {
		return t.Classes
	}
	return s.Classes
}
