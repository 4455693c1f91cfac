// Package traceout writes packets as a trace that package ingest reads back.
package traceout

import (
	"bufio"
	"fmt"
	"io"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/parquet-go/parquet-go"

	"github.com/fairtail/fairtail/internal/results"
	"github.com/fairtail/fairtail/traces"
)

// Writer writes one file.
type Writer interface {
	Write([]traces.Packet) error
	// Close completes the file, and returns how many packets were too short to show their flow.
	Close() (tiny int64, err error)
}

// Opener starts a file, given the flows' names.
type Opener func(out io.Writer, flows []string) (Writer, error)

// For returns the opener for the format that a file's name asks for.
func For(path string) (Opener, error) {
	switch extension := strings.ToLower(filepath.Ext(path)); extension {
	case ".csv":
		return openCSV, nil
	case ".parquet":
		return openParquet, nil
	case ".pcap", ".pcapng":
		return func(out io.Writer, _ []string) (Writer, error) { return openCapture(out, extension == ".pcapng") }, nil
	}
	return nil, fmt.Errorf("%s names no format; end it in .pcap, .pcapng, .csv or .parquet", path)
}

type csvWriter struct {
	out   *bufio.Writer
	flows []string // as cells
}

func openCSV(out io.Writer, flows []string) (Writer, error) {
	w := &csvWriter{out: bufio.NewWriterSize(out, 256<<10)}
	for _, name := range flows {
		w.flows = append(w.flows, results.CSVText(name))
	}
	_, err := w.out.WriteString("time,flow,bytes\n")
	return w, err
}

func (w *csvWriter) Write(batch []traces.Packet) (err error) {
	for _, p := range batch {
		line := w.out.AvailableBuffer()
		if p.Time < 0 {
			line, p.Time = append(line, '-'), -p.Time
		}
		line = strconv.AppendInt(line, int64(p.Time/1e9), 10)
		point := len(line)
		line = strconv.AppendInt(line, int64(1e9+p.Time%1e9), 10)
		line[point] = '.' // over the 1 that kept the leading zeros
		line = append(append(append(line, ','), w.flows[p.Flow]...), ',')
		_, err = w.out.Write(append(strconv.AppendInt(line, int64(p.Bytes), 10), '\n'))
	}
	return err
}

func (w *csvWriter) Close() (int64, error) { return 0, w.out.Flush() }

// row has the time twice: exactly, which a reader takes since it comes first, and in seconds.
type row struct {
	Nanoseconds int64   `parquet:"time_ns,delta"`
	Seconds     float64 `parquet:"time,split"`
	Flow        string  `parquet:"flow,dict"`
	Bytes       int64   `parquet:"bytes,delta"`
}

type parquetWriter struct {
	out   *parquet.GenericWriter[row]
	flows []string
	rows  []row
}

func openParquet(out io.Writer, flows []string) (Writer, error) {
	return &parquetWriter{out: parquet.NewGenericWriter[row](out, results.WriterOptions()...), flows: flows}, nil
}

func (w *parquetWriter) Write(batch []traces.Packet) error {
	w.rows = w.rows[:0]
	for _, p := range batch {
		w.rows = append(w.rows, row{int64(p.Time), p.Time.SecondsSince(0), w.flows[p.Flow], int64(p.Bytes)})
	}
	_, err := w.out.Write(w.rows)
	return err
}

func (w *parquetWriter) Close() (int64, error) { return 0, w.out.Close() }
