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

var program string

func TestMain(m *testing.M) {
	dir, err := os.MkdirTemp("", "crosscheck")
	if err != nil {
		panic(err)
	}
	defer os.RemoveAll(dir)
	if err := os.Setenv("CGO_ENABLED", "0"); err != nil { // for all that the tests build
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

// expect compares DuckDB's answer, with " | " between its rows.
func expect(t *testing.T, query, want string) {
	t.Helper()
	db, err := sql.Open("duckdb", "?autoinstall_known_extensions=false")
	if err != nil {
		t.Fatal(err)
	}
	defer db.Close()
	rows, err := db.Query(query)
	if err != nil {
		t.Fatal(err)
	}
	defer rows.Close()
	columns, _ := rows.Columns()
	cells, into := make([]any, len(columns)), make([]any, len(columns))
	for i := range cells {
		into[i] = &cells[i]
	}
	var lines []string
	for rows.Next() {
		if err := rows.Scan(into...); err != nil {
			t.Fatal(err)
		}
		lines = append(lines, strings.TrimSpace(fmt.Sprintln(cells...)))
	}
	if got := strings.Join(lines, " | "); got != want || rows.Err() != nil {
		t.Errorf("%s\n got %s\nwant %s (%v)", query, got, want, rows.Err())
	}
}
