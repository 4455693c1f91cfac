package results

import (
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/fairtail/fairtail/internal/testenv"
)

const (
	hidden       = ".fairtail-partial-ABCDEFGH23"
	otherMachine = "0123456789ab"
)

func lockOf(machine string) string { return hidden + "." + machine + lockSuffix }

// plant makes empty files of some age in a new folder, and returns that.
func plant(t *testing.T, age time.Duration, files ...string) string {
	t.Helper()
	dir := t.TempDir()
	for _, name := range files {
		path := filepath.Join(dir, name)
		testenv.Must(t, os.MkdirAll(filepath.Dir(path), 0o700))
		testenv.Must(t, os.WriteFile(path, nil, 0o600))
		testenv.Must(t, os.Chtimes(path, time.Time{}, time.Now().Add(-age)))
	}
	return dir
}

// tree lists all that is below a folder.
func tree(t *testing.T, dir string) (paths []string) {
	t.Helper()
	testenv.Must(t, fs.WalkDir(os.DirFS(dir), ".", func(path string, _ fs.DirEntry, err error) error {
		paths = append(paths, path)
		return err
	}))
	return paths[1:]
}

func TestOnlyWhatAKilledRunLeftIsCleared(t *testing.T) {
	const day, attempt = 24 * time.Hour, ".out.fairtail-partial/run/attempt/"
	here, there, table := lockOf(thisMachine()), lockOf(otherMachine), hidden+"/flows.parquet"
	for _, c := range []struct {
		name    string
		age     time.Duration
		files   []string
		cleared bool
	}{
		{"a folder", 0, []string{here, table}, true},
		{"a file", 0, []string{here, hidden}, true},
		{"only the lock file", 0, []string{here}, true},
		{"results that were replaced", 0, []string{here, hidden + "-replaced/run.json"}, true},
		{"a run of a sweep", 0, []string{attempt + here, attempt + table}, true},
		{"a long silence on another machine", 8 * day, []string{there, table}, true},

		{"another machine", 6 * day, []string{there, table}, false},
		{"a run without locks", 8 * day, []string{table}, false},
		{"the only copies of old and new results", 0, []string{here, table, hidden + "-replaced/run.json"}, false},
		{"a user's files", 8 * day, []string{".fairtail-partial-notes", ".fairtail-partial-notes.lock"}, false},
		{"a folder with a lock file's name", 8 * day, []string{here + "/mine", table}, false},
		{"a visible folder", 0, []string{"kept/a/b/" + here, "kept/a/b/" + table}, false},
	} {
		dir := plant(t, c.age, c.files...)
		want := tree(t, dir)
		if c.cleared {
			want = nil
		}
		file, err := StageFile(filepath.Join(dir, "next.csv"))
		testenv.Must(t, err)
		file.Discard()
		if got := tree(t, dir); !slices.Equal(got, want) {
			t.Errorf("%s: left %q, want %q", c.name, got, want)
		}
	}
}

func TestALockedFolderStaysHoweverOldAndWhereverItsRunIs(t *testing.T) {
	for _, machine := range []string{thisMachine(), otherMachine} {
		dir := plant(t, 1000*time.Hour, lockOf(machine), hidden+"/flows.parquet")
		lock := createLock(filepath.Join(dir, lockOf(machine)))
		want := tree(t, dir)
		clearLeftovers(dir)
		if got := tree(t, dir); !slices.Equal(got, want) {
			t.Errorf("left %q, want %q", got, want)
		}
		testenv.Must(t, lock.Close())
	}
}

func TestAbandoningRemovesAllThatIsStaged(t *testing.T) {
	dir := t.TempDir()
	folder, err := Stage(Destination{Dir: filepath.Join(dir, "new", "out")})
	testenv.Must(t, err)
	defer folder.Discard()
	testenv.Must(t, os.WriteFile(folder.Path("flows.parquet"), nil, 0o600))
	file, err := StageFile(filepath.Join(dir, "out.pcap"))
	testenv.Must(t, err)
	testenv.Must(t, file.Close())

	Abandon()
	claims.Unlock() // The process goes on, as no real one would.
	if left := tree(t, dir); len(left) > 0 {
		t.Errorf("left %q", left)
	}
}
