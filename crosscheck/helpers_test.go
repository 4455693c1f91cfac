package crosscheck

import (
	"database/sql"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	_ "github.com/duckdb/duckdb-go/v2"
)

const videoAndWeb = "../examples/video-and-web.yaml"

// program is the path of the fairtail that TestMain builds.
var program string

func TestMain(m *testing.M) {
	dir, err := os.MkdirTemp("", "crosscheck")
	if err != nil {
		panic(err)
	}
	defer os.RemoveAll(dir)
	// Only these tests need cgo. All that they build has to do without it.
	if err := os.Setenv("CGO_ENABLED", "0"); err != nil {
		panic(err)
	}
	program = filepath.Join(dir, "fairtail.exe")
	build := exec.Command("go", "build", "-o", program, "./cmd/fairtail")
	build.Dir = ".."
	if out, err := build.CombinedOutput(); err != nil {
		panic(string(out))
	}
	m.Run()
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// fairtail runs the program on the given standard input, and makes its result folder the current one.
func fairtail(t *testing.T, stdin string, args ...string) {
	t.Helper()
	dir := filepath.Join(t.TempDir(), "out")
	cmd := exec.Command(program, append(args, "--out", dir)...)
	cmd.Stdin = strings.NewReader(stdin)
	if out, err := cmd.CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	t.Chdir(dir)
}

// expect fails unless DuckDB gives the wanted answer, written with spaces between cells and " | " between rows.
func expect(t *testing.T, query, want string) {
	t.Helper()
	db, err := sql.Open("duckdb", "?autoinstall_known_extensions=false")
	must(t, err)
	defer db.Close()
	rows, err := db.Query(query)
	must(t, err)
	defer rows.Close()
	columns, err := rows.Columns()
	must(t, err)
	cells := make([]any, len(columns))
	into := make([]any, len(columns))
	for i := range cells {
		into[i] = &cells[i]
	}
	var lines []string
	for rows.Next() {
		must(t, rows.Scan(into...))
		lines = append(lines, strings.TrimSpace(fmt.Sprintln(cells...)))
	}
	must(t, rows.Err())
	if got := strings.Join(lines, " | "); got != want {
		t.Errorf("%s\n got %s\nwant %s", query, got, want)
	}
}
