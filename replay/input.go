package replay

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/fairtail/fairtail/ingest"
	"github.com/fairtail/fairtail/internal/units"
	"github.com/fairtail/fairtail/replay/scenario"
	"github.com/fairtail/fairtail/traces"
)

// traceFile is a trace that has been read to its end.
type traceFile struct {
	Input
	flows    []string
	census   traces.Census // of packets or frames, as in the file
	warnings []string
	spool    *traces.Spool
	places   *traces.Spool // of the packets' bytes in the archive; nil unless they are to be written
}

func ingestOptions(s *scenario.Scenario, flow *scenario.Flow) ingest.Options {
	t := flow.Trace
	options := ingest.Options{
		By: t.By, FramesPerSecond: t.FPS, Unit: t.Unit, Encoding: t.Encoding, Columns: t.Columns,
		Inner: t.Inner, MTU: int32(t.MTU), Split: t.Split, AllowCut: t.AllowCut,
	}
	for _, class := range classesOf(s, t) {
		options.Classes = append(options.Classes, ingest.Class{Name: class.Name, Filter: class.Filter})
	}
	if flow.Name != "" {
		options.By = cmp.Or(t.By, ingest.ByFile)
	}
	return options
}

func classesOf(s *scenario.Scenario, t *scenario.Trace) []scenario.Class {
	if len(t.Classes) > 0 {
		return t.Classes
	}
	return s.Classes
}

func openTrace(path string, stdin io.Reader) (io.ReadCloser, error) {
	if path == "-" {
		if stdin == nil {
			return nil, &ingest.Error{File: path, Err: errors.New("there is no standard input to read; give a file")}
		}
		return io.NopCloser(stdin), nil
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, &ingest.Error{File: path, Err: fmt.Errorf("%w; check the path", errors.Unwrap(err))}
	}
	if info, err := file.Stat(); err == nil && info.IsDir() {
		_ = file.Close()
		return nil, &ingest.Error{File: path, Err: errors.New("this is a folder; name the files in it")}
	}
	return file, nil
}

// opener reads the files of a trace, one after another.
type opener struct {
	stdin    io.Reader
	options  ingest.Options
	copyTo   io.Writer // nil, or what sees every byte
	current  io.ReadCloser
	own      map[string]Packets
	progress func(string, float64)
}

func (o *opener) open(path string) (content io.Reader, err error) {
	o.close()
	if o.current, err = openTrace(path, o.stdin); err != nil || o.copyTo == nil {
		return o.current, err
	}
	content = io.TeeReader(o.current, o.copyTo)
	if info, err := os.Stat(path); err == nil && info.Size() > 0 && o.progress != nil {
		content = io.TeeReader(content, &byteCounter{stage: "reading " + filepath.Base(path), size: info.Size(), tell: o.progress})
	}
	return content, nil
}

type byteCounter struct {
	stage      string
	read, size int64
	tell       func(string, float64)
}

func (c *byteCounter) Write(p []byte) (int, error) {
	c.read += int64(len(p))
	c.tell(c.stage, float64(c.read)/float64(c.size))
	return len(p), nil
}

// scanOwn passes a program's own packets to consume.
func scanOwn(ctx context.Context, path string, own Packets, consume func(*traceFile, traces.Stream) error) (*traceFile, error) {
	file := &traceFile{Input: Input{Path: path, Format: ingest.Format{Name: "packets", Kind: ingest.PacketList}}, flows: own.Flows}
	return file, consume(file, traces.StreamFunc(func(batch []traces.Packet) (int, error) {
		n, err := cancellable(ctx, own.Stream).Read(batch)
		for _, p := range batch[:n] {
			if uint(p.Flow) >= uint(len(own.Flows)) || p.Bytes < 0 || p.Time == traces.NoTime || own.Flows[p.Flow] == ingest.WholeLink {
				return 0, &ingest.Error{File: path, Err: fmt.Errorf("the packet %+v has no flow with a name, no size or no time; correct it", p)}
			}
		}
		file.census.Add(batch[:n])
		return n, err
	}))
}

// finish reads what the format had no use for, so that the hash is of the whole file.
func (o *opener) finish() (err error) {
	if o.copyTo != nil {
		_, err = io.Copy(o.copyTo, o.current)
	}
	return err
}

func (o *opener) close() {
	if o.current != nil {
		_ = o.current.Close()
		o.current = nil
	}
}

// scan passes a trace, in the order of its files, to consume.
func (o *opener) scan(ctx context.Context, spec *scenario.Trace, consume func(*traceFile, traces.Stream) error) (*traceFile, error) {
	if own, ok := o.own[spec.Path]; ok {
		return scanOwn(ctx, spec.Path, own, consume)
	}
	defer o.close()
	content, err := o.open(spec.Path)
	if err != nil {
		return nil, err
	}
	reader, err := ingest.NewReader(spec.Path, content, o.options)
	if err != nil {
		return nil, err
	}
	rest := spec.Then
	all := traces.StreamFunc(func(batch []traces.Packet) (int, error) {
		for {
			n, err := reader.Read(batch)
			if err != io.EOF {
				return n, err
			}
			if err := o.finish(); err != nil || len(rest) == 0 {
				return 0, cmp.Or(err, io.EOF)
			}
			if content, err = o.open(rest[0]); err == nil {
				err = reader.Continue(rest[0], content)
			}
			if rest = rest[1:]; err != nil {
				return 0, err
			}
		}
	})
	file := &traceFile{Input: Input{Path: spec.Path, Then: spec.Then, Format: reader.Format()}}
	if err := consume(file, traces.Map(cancellable(ctx, all), file.census.Add)); err != nil {
		return nil, err
	}
	file.flows, file.Assumptions, file.warnings = reader.Flows(), reader.Assumptions(), reader.Warnings()
	if late := file.census.OutOfOrder; late > 0 {
		file.warnings = append(file.warnings, fmt.Sprintf("%s: %s out of time order; a replay puts them in order",
			file.Path, units.Count(late, "packet")))
	}
	if file.Format.Kind == ingest.Capture {
		file.warnOfEmptyClasses(o.options.Classes)
	}
	return file, nil
}

func (f *traceFile) warnOfEmptyClasses(classes []ingest.Class) {
	for i, class := range classes {
		named := func(other ingest.Class) bool { return other.Name == class.Name }
		if !slices.Contains(f.flows, class.Name) && slices.IndexFunc(classes, named) == i {
			f.warnings = append(f.warnings, fmt.Sprintf("%s: no packet is in the class %q; check its filter, and those before it", f.Path, class.Name))
		}
	}
}

// spool reads a trace once, so that it can be played any number of times.
func (o *opener) spool(ctx context.Context, spec *scenario.Trace) (*traceFile, error) {
	hash := newDigest()
	o.copyTo = hash
	file, err := o.scan(ctx, spec, func(file *traceFile, s traces.Stream) (err error) {
		file.spool, err = traces.NewSpool(s)
		return err
	})
	if err != nil {
		return nil, err
	}
	file.SHA256 = hash.finish()
	switch want := spec.SHA256; {
	case want != "" && !strings.EqualFold(want, file.SHA256):
		err = errors.New("the file has changed since its hash was noted; restore it, or remove the key sha256")
	case file.census.Packets == 0:
		err = errors.New("the file holds no packets; check that the capture or export worked")
	case file.census.Last-file.census.First < 0:
		err = errors.New("the timestamps span more than 292 years; check their unit")
	default:
		return file, nil
	}
	file.spool.Close()
	return nil, &ingest.Error{File: file.Path, Err: err}
}

func cancellable(ctx context.Context, s traces.Stream) traces.Stream {
	return traces.StreamFunc(func(batch []traces.Packet) (int, error) {
		if err := ctx.Err(); err != nil {
			return 0, err
		}
		return s.Read(batch)
	})
}

func count(ctx context.Context, s traces.Stream) (census traces.Census, err error) {
	err = traces.Each(cancellable(ctx, s), func(batch []traces.Packet) error {
		census.Add(batch)
		return nil
	})
	return census, err
}
