package traceout

import (
	"bufio"
	"io"
	"strconv"

	"github.com/fairtail/fairtail/internal/results"
	"github.com/fairtail/fairtail/traces"
)

const bufferSize = 256 << 10

type csvWriter struct {
	out   *bufio.Writer
	flows []string // the names, quoted as cells
}

func openCSV(out io.Writer, flows []string) (Writer, error) {
	w := &csvWriter{out: bufio.NewWriterSize(out, bufferSize)}
	for _, name := range flows {
		w.flows = append(w.flows, results.CSVText(name))
	}
	_, err := w.out.WriteString("time,flow,bytes\n")
	return w, err
}

func (w *csvWriter) Write(batch []traces.Packet) error {
	for _, p := range batch {
		line := appendSeconds(w.out.AvailableBuffer(), p.Time)
		line = append(line, ',')
		line = append(line, w.flows[p.Flow]...)
		line = append(line, ',')
		line = strconv.AppendInt(line, int64(p.Bytes), 10)
		line = append(line, '\n')
		if _, err := w.out.Write(line); err != nil {
			return err
		}
	}
	return nil
}

// appendSeconds writes a time with all nine decimals. A float64 would lose the last of them.
func appendSeconds(line []byte, time traces.Time) []byte {
	if time < 0 {
		line = append(line, '-')
		time = -time
	}
	line = strconv.AppendInt(line, int64(time/1e9), 10)
	// A 1 in front keeps the fraction's leading zeros, and is then replaced by the point.
	point := len(line)
	line = strconv.AppendInt(line, int64(1e9+time%1e9), 10)
	line[point] = '.'
	return line
}

func (w *csvWriter) Close() (int64, error) { return 0, w.out.Flush() }
