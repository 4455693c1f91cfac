package results_test

import (
	"os"
	"path/filepath"
	"slices"
	"sync"
	"testing"

	"github.com/parquet-go/parquet-go"

	"github.com/fairtail/fairtail/internal/results"
	"github.com/fairtail/fairtail/internal/testenv"
)

func write(to results.Destination, rows ...results.PacketRow) error {
	folder, err := results.Stage(to)
	if err != nil {
		return err
	}
	defer folder.Discard()
	if err := results.WriteTable(folder, slices.Values(rows)); err != nil {
		return err
	}
	manifest, err := folder.Manifest("test")
	if err == nil {
		err = folder.WriteRun(manifest)
	}
	if err != nil {
		return err
	}
	_, err = folder.Commit()
	return err
}

func names(t *testing.T, dir string) (list []string) {
	t.Helper()
	entries, err := os.ReadDir(dir)
	testenv.Must(t, err)
	for _, entry := range entries {
		list = append(list, entry.Name())
	}
	return list
}

func TestOnlyOurOwnFolderIsReplaced(t *testing.T) {
	parent := t.TempDir()
	dir := filepath.Join(parent, "out")
	err := write(results.Destination{Dir: dir})
	testenv.Must(t, err)
	err = write(results.Destination{Dir: dir})
	testenv.Says(t, err, dir, "--force")
	err = write(results.Destination{Dir: dir, Force: true}, results.PacketRow{Index: 7})
	testenv.Must(t, err)
	err = write(results.Destination{Dir: parent, Force: true})
	testenv.Says(t, err, "not a folder that fairtail made")
	testenv.Must(t, os.WriteFile(filepath.Join(dir, "notes.txt"), nil, 0o600))
	err = write(results.Destination{Dir: dir, Force: true})
	testenv.Says(t, err, "notes.txt")
	rows, err := parquet.ReadFile[results.PacketRow](filepath.Join(dir, "packets.parquet"))
	if err != nil || len(rows) != 1 || rows[0].Index != 7 || !slices.Equal(names(t, parent), []string{"out"}) {
		t.Errorf("after the refusals there are %v, %v and the folders %v", rows, err, names(t, parent))
	}
}

func TestADiscardedFolderLeavesNothing(t *testing.T) {
	parent := t.TempDir()
	folder, err := results.Stage(results.Destination{Dir: filepath.Join(parent, "a", "b", "out")})
	testenv.Must(t, err)
	_, err = results.NewTable[results.FlowRow](folder)
	testenv.Must(t, err)
	folder.Discard()
	if len(names(t, parent)) > 0 {
		t.Errorf("%v was left", names(t, parent))
	}
}

func TestRunsAtTheSameTimeGetTheirOwnNumbers(t *testing.T) {
	dir := t.TempDir()
	var runs sync.WaitGroup
	for range 4 {
		runs.Go(func() {
			if err := write(results.Destination{Dir: dir, Numbered: true}); err != nil {
				t.Error(err)
			}
		})
	}
	runs.Wait()
	if !slices.Equal(names(t, dir), []string{"001", "002", "003", "004"}) {
		t.Errorf("the folders are %v", names(t, dir))
	}
}

func TestANewNumberComesAfterTheHighestAndFillsNoGap(t *testing.T) {
	dir := t.TempDir()
	testenv.Must(t, os.Mkdir(filepath.Join(dir, "007"), 0o700))
	testenv.Must(t, write(results.Destination{Dir: dir, Numbered: true}))
	if !slices.Equal(names(t, dir), []string{"007", "008"}) {
		t.Errorf("the folders are %v", names(t, dir))
	}
}

func TestExtrasWithAUsersFileInThemAreNotDropped(t *testing.T) {
	dir := t.TempDir()
	for _, name := range []string{results.CSVFolder, results.FiguresFolder} {
		testenv.Must(t, write(results.Destination{Dir: filepath.Join(dir, name)}))
	}
	testenv.Must(t, os.WriteFile(filepath.Join(dir, results.FiguresFolder, "mine.svg"), nil, 0o600))
	results.DropExtras(dir)
	if !slices.Equal(names(t, dir), []string{results.FiguresFolder}) {
		t.Errorf("%v is left", names(t, dir))
	}
}
