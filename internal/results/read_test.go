package results

import (
	"encoding/json"
	"os"
	"path/filepath"
	"reflect"
	"strconv"
	"testing"

	"github.com/parquet-go/parquet-go"

	"github.com/fairtail/fairtail/internal/testenv"
)

func TestARunOfANewerFormatIsRefused(t *testing.T) {
	dir := t.TempDir()
	newer := NewManifest("replay")
	newer.FormatVersion++
	text, err := json.Marshal(newer)
	testenv.Must(t, err)
	testenv.Must(t, os.WriteFile(filepath.Join(dir, manifestFile), text, 0o600))
	testenv.Says(t, ReadRun(dir, new(Manifest)), "use a newer fairtail")
}

func TestATableOfANewerFormatIsRefused(t *testing.T) {
	dir := t.TempDir()
	newer := parquet.KeyValueMetadata(VersionKey, strconv.Itoa(FormatVersion+1))
	testenv.Must(t, parquet.WriteFile(filepath.Join(dir, TailRow{}.File()), []TailRow{{}}, newer))
	testenv.Says(t, Read(dir, func(TailRow) {}), "use a newer fairtail")
}

func TestRowsThatAreKeptDoNotChangeAsMoreAreRead(t *testing.T) {
	written := make([]PacketRow, 3*batchRows)
	for i := range written {
		written[i].Delay = new(float64(i))
	}
	dir := t.TempDir()
	testenv.Must(t, ReplaceTable(dir, written))
	var kept []PacketRow
	testenv.Must(t, Read(dir, func(row PacketRow) { kept = append(kept, row) }))
	for i := range written {
		if *kept[i].Delay != float64(i) {
			t.Fatalf("row %d has the delay %v", i, *kept[i].Delay)
		}
	}
}

func TestRowsAreReadAsTheLibraryReadsThem(t *testing.T) {
	written := make([]FlowRow, 5*batchRows/2)
	for i := range written {
		written[i] = FlowRow{Flow: strconv.Itoa(i), System: strconv.Itoa(i % 3), Bytes: int64(i), Weight: float64(i)}
		if i%7 == 0 {
			written[i].MaxDelay, written[i].Marked = new(float64(i)), new(int64(0))
		}
	}
	dir := t.TempDir()
	path := filepath.Join(dir, FlowRow{}.File())
	// The pages, the groups of rows and the batches all end at different rows.
	options := append(WriterOptions(), parquet.PageBufferSize(1000), parquet.MaxRowsPerRowGroup(batchRows+100))
	testenv.Must(t, parquet.WriteFile(path, written, options...))
	want, err := parquet.ReadFile[FlowRow](path)
	testenv.Must(t, err)
	var got []FlowRow
	testenv.Must(t, Read(dir, func(row FlowRow) { got = append(got, row) }))
	if !reflect.DeepEqual(got, want) || len(got) != len(written) {
		t.Errorf("the %d rows differ from the library's %d", len(got), len(want))
	}
}

func TestAColumnOfAnotherTypeIsRefused(t *testing.T) {
	type wrong struct {
		Level string `parquet:"level"`
	}
	dir := t.TempDir()
	testenv.Must(t, parquet.WriteFile(filepath.Join(dir, TailRow{}.File()), []wrong{{"high"}}, WriterOptions()...))
	testenv.Says(t, Read(dir, func(TailRow) {}), "tails.parquet", "its column level has another type")
}
