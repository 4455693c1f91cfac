package traceout

import (
	"io"

	"github.com/parquet-go/parquet-go"

	"github.com/fairtail/fairtail/internal/results"
	"github.com/fairtail/fairtail/traces"
)

// row has the time twice. Package ingest takes the exact one, since it comes first. The seconds are for people.
type row struct {
	Nanoseconds int64   `parquet:"time_ns,delta"`
	Seconds     float64 `parquet:"time,split"`
	Flow        string  `parquet:"flow,dict"`
	Bytes       int64   `parquet:"bytes,delta"`
}

type parquetWriter struct {
	out   *parquet.GenericWriter[row]
	flows []string
	rows  []row // reused for each batch
}

func openParquet(out io.Writer, flows []string) (Writer, error) {
	return &parquetWriter{out: parquet.NewGenericWriter[row](out, results.WriterOptions()...), flows: flows}, nil
}

func (w *parquetWriter) Write(batch []traces.Packet) error {
	w.rows = w.rows[:0]
	for _, p := range batch {
		w.rows = append(w.rows, row{
			Nanoseconds: int64(p.Time),
			Seconds:     p.Time.SecondsSince(0),
			Flow:        w.flows[p.Flow],
			Bytes:       int64(p.Bytes),
		})
	}
	_, err := w.out.Write(w.rows)
	return err
}

func (w *parquetWriter) Close() (int64, error) { return 0, w.out.Close() }
