package main

import (
	"bytes"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/parquet-go/parquet-go"

	"github.com/fairtail/fairtail/internal/testenv"
)

const recordings = "testdata/recorded"

// TestRecordedRunsGiveTheSameNumbers repeats each run of runs.txt, and compares it bit for bit with a release's.
// FAIRTAIL_RECORD names a released program, with which the runs that have no folder yet are recorded.
func TestRecordedRunsGiveTheSameNumbers(t *testing.T) {
	if runtime.GOARCH != "amd64" {
		t.Skip("the runs were recorded on amd64, and other processors round some operations differently")
	}
	for line := range strings.Lines(string(testenv.Read(t, filepath.Join(recordings, "runs.txt")))) {
		name, command, isRun := strings.Cut(strings.TrimSpace(line), ": ")
		if !isRun || strings.HasPrefix(name, "#") {
			continue
		}
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			recorded := filepath.Join(recordings, name)
			_, err := os.Stat(recorded)
			if program := os.Getenv("FAIRTAIL_RECORD"); program != "" && err != nil {
				testenv.Must(t, os.CopyFS(recorded, os.DirFS(outputsOf(t, program, command))))
			}
			sameFolder(t, recorded, outputsOf(t, "fairtail", command))
		})
	}
}

// outputsOf runs a command, in which ~ stands for a space inside a word, and returns a folder with what it gave.
// That holds its result folder's files or else the JSON that it printed, and the hash of any trace that it wrote.
func outputsOf(t *testing.T, program, command string) string {
	t.Helper()
	dir := t.TempDir()
	testenv.Must(t, os.CopyFS(dir, os.DirFS(filepath.Join(root, "examples"))))
	testenv.Must(t, os.CopyFS(dir, os.DirFS(filepath.Join(recordings, "inputs"))))
	args := strings.Fields(command + " --json")
	for i := range args {
		args[i] = strings.ReplaceAll(args[i], "~", " ")
	}
	cmd := exec.Command(program, args...)
	cmd.Dir = dir
	var complaints strings.Builder
	cmd.Stderr = &complaints
	printed, err := cmd.Output()
	if err != nil {
		t.Fatalf("%s: %v: %s", command, err, &complaints)
	}

	out := filepath.Join(dir, "results", "001")
	if run, err := os.ReadFile(filepath.Join(out, "run.json")); err == nil {
		portable := bytes.ReplaceAll(run, []byte(dir+"/"), nil)
		testenv.Must(t, os.WriteFile(filepath.Join(out, "run.json"), portable, 0o600))
	} else {
		testenv.Must(t, os.MkdirAll(out, 0o700))
		testenv.Must(t, os.WriteFile(filepath.Join(out, "printed.json"), printed, 0o600))
	}
	if trace, err := os.ReadFile(filepath.Join(dir, "written.pcap")); err == nil {
		hash := fmt.Appendf(nil, "%x", sha256.Sum256(trace))
		testenv.Must(t, os.WriteFile(filepath.Join(out, "written.sha256"), hash, 0o600))
	}
	return out
}

func sameFolder(t *testing.T, recorded, made string) {
	t.Helper()
	testenv.Must(t, fs.WalkDir(os.DirFS(recorded), ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		want, got := filepath.Join(recorded, name), filepath.Join(made, name)
		switch filepath.Ext(name) {
		case ".parquet":
			sameTable(t, name, columnsOf(t, want), columnsOf(t, got))
		case ".json":
			sameJSON(t, name, jsonOf(t, want), jsonOf(t, got))
		default:
			if textOf(t, want) != textOf(t, got) {
				t.Errorf("%s is\n%s\nand was\n%s", name, textOf(t, got), textOf(t, want))
			}
		}
		return nil
	}))
}

// mayChange are the columns and members that hold text for people, or depend on where and with what the run was made.
var mayChange = []string{"note", "warnings", "assumptions", "condition", "refusal", "path", "then", "version"}

func columnsOf(t *testing.T, path string) map[string][]parquet.Value {
	t.Helper()
	file, err := os.Open(path)
	testenv.Must(t, err)
	defer file.Close()
	reader := parquet.NewReader(file)
	names := reader.Schema().Columns()
	columns := make(map[string][]parquet.Value)
	for _, name := range names {
		columns[name[0]] = nil
	}
	for rows := make([]parquet.Row, 256); ; {
		n, err := reader.ReadRows(rows)
		for _, value := range slices.Concat(rows[:n]...) {
			name := names[value.Column()][0]
			columns[name] = append(columns[name], value.Clone())
		}
		if errors.Is(err, io.EOF) {
			return columns
		}
		testenv.Must(t, err)
	}
}

// sameTable allows new columns.
func sameTable(t *testing.T, table string, want, got map[string][]parquet.Value) {
	t.Helper()
	for name, values := range want {
		if len(got[name]) != len(values) {
			t.Errorf("%s: %s has %d rows, and had %d", table, name, len(got[name]), len(values))
			continue
		}
		if slices.Contains(mayChange, name) {
			continue
		}
		for row, value := range values {
			if now := got[name][row]; !parquet.Equal(now, value) {
				t.Errorf("%s: %s is %v in row %d, and was %v", table, name, shown(now), row, shown(value))
				break
			}
		}
	}
}

// shown keeps all digits of a double, which a [parquet.Value] does not print.
func shown(value parquet.Value) any {
	if value.Kind() == parquet.Double {
		return value.Double()
	}
	return value
}

func jsonOf(t *testing.T, path string) (value any) {
	t.Helper()
	testenv.Must(t, json.Unmarshal(testenv.Read(t, path), &value))
	return value
}

// sameJSON allows new members.
func sameJSON(t *testing.T, place string, want, got any) {
	t.Helper()
	switch want := want.(type) {
	case map[string]any:
		members, _ := got.(map[string]any)
		for name, value := range want {
			now, present := members[name]
			if !present {
				t.Errorf("%s.%s is gone", place, name)
			} else if !slices.Contains(mayChange, name) {
				sameJSON(t, place+"."+name, value, now)
			}
		}
	case []any:
		items, isList := got.([]any)
		if !isList || len(items) != len(want) {
			t.Errorf("%s is %v, and was %v", place, got, want)
			return
		}
		for i := range want {
			sameJSON(t, fmt.Sprintf("%s[%d]", place, i), want[i], items[i])
		}
	default:
		if !reflect.DeepEqual(got, want) {
			t.Errorf("%s is %v, and was %v", place, got, want)
		}
	}
}

// textOf returns a file without its comments.
func textOf(t *testing.T, path string) string {
	t.Helper()
	lines := strings.Split(strings.ReplaceAll(string(testenv.Read(t, path)), "\r\n", "\n"), "\n")
	lines = slices.DeleteFunc(lines, func(line string) bool { return strings.HasPrefix(line, "#") })
	return strings.Join(lines, "\n")
}
