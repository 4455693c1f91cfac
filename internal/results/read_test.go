package results

import (
	"encoding/json"
	"os"
	"path/filepath"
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
