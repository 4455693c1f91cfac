package replay

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"os"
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
}

func ingestOptions(flow *scenario.Flow) ingest.Options {
	t := flow.Trace
	options := ingest.Options{By: t.By, FramesPerSecond: t.FPS, Unit: t.Unit, Encoding: t.Encoding}
	if flow.Name != "" {
		options.By = cmp.Or(t.By, ingest.ByFile)
	}
	return options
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

// scan passes a flow's file, in the file's order, to consume.
func scan(ctx context.Context, flow *scenario.Flow, content io.Reader, consume func(*traceFile, traces.Stream) error) (*traceFile, error) {
	reader, err := ingest.NewReader(flow.Trace.Path, content, ingestOptions(flow))
	if err != nil {
		return nil, err
	}
	file := &traceFile{Input: Input{Path: flow.Trace.Path, Format: reader.Format()}}
	if err := consume(file, traces.Map(cancellable(ctx, reader), file.census.Add)); err != nil {
		return nil, err
	}
	file.flows, file.Assumptions = reader.Flows(), reader.Assumptions()
	for _, warning := range reader.Warnings() {
		file.warnings = append(file.warnings, file.Path+": "+warning)
	}
	if late := file.census.OutOfOrder; late > 0 {
		file.warnings = append(file.warnings, fmt.Sprintf("%s: %s out of time order; a replay puts them in order",
			file.Path, units.Count(late, "packet")))
	}
	return file, nil
}

// spoolTrace reads a flow's file once, so that it can be played any number of times.
func spoolTrace(ctx context.Context, flow *scenario.Flow, stdin io.Reader) (*traceFile, error) {
	content, err := openTrace(flow.Trace.Path, stdin)
	if err != nil {
		return nil, err
	}
	defer content.Close()
	hash := sha256.New()
	file, err := scan(ctx, flow, io.TeeReader(content, hash), func(file *traceFile, s traces.Stream) (err error) {
		file.spool, err = traces.NewSpool(s)
		return err
	})
	if err != nil {
		return nil, err
	}
	file.SHA256 = hex.EncodeToString(hash.Sum(nil))
	switch want := flow.Trace.SHA256; {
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
