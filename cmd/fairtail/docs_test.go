package main

import (
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/fairtail/fairtail/internal/testenv"
)

const root = "../.."

func pages(t *testing.T) map[string]string {
	t.Helper()
	texts := make(map[string]string)
	for _, pattern := range []string{"README.md", "docs/*.md", "docs/*/*.md"} {
		paths, _ := filepath.Glob(filepath.Join(root, pattern))
		for _, path := range paths {
			texts[filepath.ToSlash(path[len(root)+1:])] = string(testenv.Read(t, path))
		}
	}
	return texts
}

var block = regexp.MustCompile("(?s)```(sh|yaml)\r?\n(.*?)```")

// All pages run in one folder, as they do for a reader, so no two may write to the same name.
func TestTheCommandsOfTheDocsRun(t *testing.T) {
	shell := testenv.Program(t, "sh")
	dir := t.TempDir()
	testenv.Must(t, os.CopyFS(filepath.Join(dir, "examples"), os.DirFS(filepath.Join(root, "examples"))))
	for name, text := range pages(t) {
		blocks := block.FindAllStringSubmatch(text, -1)
		if len(blocks) == 0 {
			continue
		}
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			var printed string
			for _, b := range blocks {
				script := b[2]
				if b[1] == "yaml" {
					file := filepath.Base(name) + ".yaml"
					testenv.Must(t, os.WriteFile(filepath.Join(dir, file), []byte(script), 0o600))
					script = "fairtail replay " + file
				}
				cmd := exec.Command(shell, "-ec", script)
				cmd.Dir = dir
				out, err := cmd.CombinedOutput()
				if printed += string(out); err != nil {
					t.Fatalf("%s: %v: %s", script, err, out)
				}
			}
			for _, claim := range []string{"679 kbit/s", "26.2 Mbit/s", "undecided"} {
				if strings.Contains(text, claim) && !strings.Contains(printed, claim) {
					t.Errorf("the page says %s, and its commands do not", claim)
				}
			}
		})
	}
}

func TestTheDocsNameEveryKeyAndColumnAndLinkToWhatExists(t *testing.T) {
	texts := pages(t)
	for sources, manual := range map[string]string{
		"replay/scenario/*.go": texts["docs/scenarios.md"], "internal/results/*.go": texts["docs/results.md"] + texts["docs/sweeps.md"],
	} {
		paths, _ := filepath.Glob(filepath.Join(root, sources))
		for _, path := range paths {
			for _, tag := range regexp.MustCompile("`(?:key|parquet):\"(\\w+)").FindAllSubmatch(testenv.Read(t, path), -1) {
				if !strings.Contains(manual, "`"+string(tag[1])+"`") && !strings.Contains(manual, "{"+string(tag[1])+":") {
					t.Errorf("%s of %s is not described", tag[1], path)
				}
			}
		}
	}
	for name, text := range texts {
		for _, link := range regexp.MustCompile(`(?:\]\(|src=")([^)"#]+)`).FindAllStringSubmatch(text, -1) {
			if _, err := os.Stat(filepath.Join(root, filepath.Dir(name), link[1])); err != nil {
				t.Errorf("%s: %v", name, err)
			}
		}
	}
}

func TestEveryCommandHasAnExampleInItsHelp(t *testing.T) {
	for _, command := range strings.Fields("demo info replay fit predict size admit capacity generate sweep report") {
		var help strings.Builder
		if run(t.Context(), []string{command, "--help"}, nil, &help, io.Discard) != 0 ||
			!strings.Contains(help.String(), "Examples:\n  fairtail "+command) || !strings.Contains(help.String(), "--json") {
			t.Errorf("%s: %s", command, &help)
		}
	}
}
