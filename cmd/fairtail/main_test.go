package main

import (
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/fairtail/fairtail/internal/testenv"
)

func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"fairtail": main}) }

// runScripts runs the .txtar scripts of a folder. They find the real traces in $DATA.
func runScripts(t *testing.T, dir, data string) {
	t.Helper()
	examples, err := filepath.Abs("../../examples")
	testenv.Must(t, err)
	// Given a folder, testscript would take its .txt files for scripts too.
	scripts, err := filepath.Glob(filepath.Join(dir, "*.txtar"))
	testenv.Must(t, err)
	testscript.Run(t, testscript.Params{
		Files:               scripts,
		RequireExplicitExec: true,
		UpdateScripts:       os.Getenv("FAIRTAIL_UPDATE") != "",
		Cmds:                map[string]func(*testscript.TestScript, bool, []string){"fails": fails},
		Setup: func(env *testscript.Env) error {
			env.Setenv("DATA", data)
			env.Setenv("EXAMPLES", examples)
			return nil
		},
	})
}

// fails runs fairtail, and wants the given exit status, one line on standard error and no results.
func fails(ts *testscript.TestScript, _ bool, args []string) {
	want, err := strconv.Atoi(args[0])
	ts.Check(err)
	exit, ok := ts.Exec("fairtail", args[1:]...).(interface{ ExitCode() int })
	if !ok || exit.ExitCode() != want {
		ts.Fatalf("the exit status is %v, want %d", exit, want)
	}
	if text := ts.ReadFile("stderr"); !oneComplaint.MatchString(text) {
		ts.Fatalf("want one line with a cause and a remedy, got %q", text)
	}
	if _, err := os.Stat(ts.MkAbs("results")); err == nil {
		ts.Fatalf("a result folder is left")
	}
}

var oneComplaint = regexp.MustCompile(`^fairtail: [^\n]+; [^\n]+\n$`)

func TestCommands(t *testing.T) { runScripts(t, "testdata", "") }

func TestCommandsOnRealTraces(t *testing.T) { runScripts(t, "testdata/real", testenv.Data(t, ".")) }
