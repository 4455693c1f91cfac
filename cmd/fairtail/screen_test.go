package main

import (
	"fmt"
	"html"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/rivo/uniseg"
	"github.com/spf13/pflag"

	"github.com/fairtail/fairtail/internal/testenv"
)

// printed runs a command in a folder, and returns its standard output. A ~ stands for a space inside a word.
func printed(t *testing.T, dir, command string) string {
	t.Helper()
	args := strings.Fields(command)
	for i := range args {
		args[i] = strings.ReplaceAll(args[i], "~", " ")
	}
	cmd := exec.Command("fairtail", args...)
	cmd.Dir = dir
	var complaints strings.Builder
	cmd.Stderr = &complaints
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("%s: %v: %s", command, err, &complaints)
	}
	return string(out)
}

func withExamples(t *testing.T) (dir string) {
	t.Helper()
	dir = t.TempDir()
	testenv.Must(t, os.CopyFS(dir, os.DirFS(filepath.Join(root, "examples"))))
	return dir
}

const voiceCall = "loopback.pcap --class voice=udp --rate 1Mbit"

func TestEveryAnswerFitsOneScreenWithoutInnerNames(t *testing.T) {
	t.Parallel()
	dir := withExamples(t)
	innerName := regexp.MustCompile(`\w_\w|NaN|Inf\b|%!`)
	tree := regexp.MustCompile(`(?s)^Qdiscs.*?\n\n`) // It is as long as the script, and may scroll away.
	for _, command := range []string{
		"replay " + voiceCall + " --scheduler wfq,fifo --out a",
		"replay " + voiceCall + " --scheduler wfq,fifo --buffer 64kB --out b",
		"replay loopback.pcap",
		"replay loopback.pcap --tc shaper.sh --class voice=udp",
		"replay papers/shared-buffer-1.yaml --duration 1e4s",
		"report a b",
		"size loopback.pcap --class voice=udp --target voice:~delay~above~20ms~for~at~most~1%",
		"fit clip.csv",
		"predict papers/long-tail-4.yaml",
		"predict papers/shared-buffer-1.yaml",
		"admit papers/admission.yaml",
		"capacity papers/region-1.yaml",
		"rare papers/shared-buffer-1.yaml --effort 0.005",
		"sweep " + voiceCall + " --scheduler wfq,fifo --vary link.rate=1Mbit,2Mbit",
		"info loopback.pcap",
	} {
		out := tree.ReplaceAllString(printed(t, dir, command), "")
		lines := strings.Split(strings.TrimSuffix(out, "\n"), "\n")
		tooWide := slices.ContainsFunc(lines, func(line string) bool { return utf8.RuneCountInString(line) > 80 })
		if len(lines) > 24 || tooWide || innerName.MatchString(out) {
			t.Errorf("%s prints %d lines:\n%s", command, len(lines), out)
		}
	}
}

func TestLongAndWideNamesStayWithinEightyColumns(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	names := []string{
		"udp [2a01:e35:8bd9:8bb0:a0a7:ea9c:74e8:d397]:42513 > [2001:4b98:dc0:41:216:3eff:fece:1902]:42",
		strings.Repeat("視頻", 30), strings.Repeat("a", 120),
	}
	trace := "time,flow,bytes\n"
	for i := range 600 {
		trace += fmt.Sprintf("%g,%s,%d\n", float64(i)/100, names[i%3], 100+i*i%1400)
	}
	testenv.Must(t, os.WriteFile(filepath.Join(dir, "names.csv"), []byte(trace), 0o600))
	for _, command := range []string{
		"replay names.csv --scheduler wfq,fifo --no-report --verbose --out a",
		"replay names.csv --load 0.7 --no-report --out b",
		"report a b --no-report",
		"sweep names.csv --vary link.load=0.5,0.9 --no-report",
		"fit names.csv --no-report --verbose",
		"predict names.csv --no-report --verbose",
		"admit names.csv --load 0.5",
		"info names.csv",
	} {
		for line := range strings.Lines(printed(t, dir, command)) {
			if uniseg.StringWidth(line) > 80 {
				t.Errorf("%s prints %s", command, line)
			}
		}
	}
}

func TestTheReportsFlagsReplayItsWorstEpisode(t *testing.T) {
	t.Parallel()
	dir := withExamples(t)
	peak := regexp.MustCompile(`peaks at [\d.]+ .B|largest part, [\d.]+%|[\d.]+% of that`)
	whole := peak.FindAllString(unwrap(printed(t, dir, "replay loopback.pcap --load 0.7 --out whole")), -1)
	page := string(testenv.Read(t, filepath.Join(dir, "whole", "report.html")))
	flags := regexp.MustCompile(`<code>--start.*?</td>`).FindString(page)
	flags = html.UnescapeString(regexp.MustCompile(`<.*?>`).ReplaceAllString(flags, ""))
	out := unwrap(printed(t, filepath.Join(dir, "whole"), "replay run.json "+flags))
	if len(whole) != 2 || !slices.Equal(peak.FindAllString(out, -1), whole) || strings.Contains(out, "2,761 packets") {
		t.Errorf("the whole run has %q, and with %q it prints: %s", whole, flags, out)
	}
}

func TestTheHelpGroupsEveryFlagWithinEightyColumns(t *testing.T) {
	for _, command := range rootCommand().Commands() {
		help := printed(t, ".", command.Name()+" --help")
		_, flags, _ := strings.Cut(help, "Examples:")
		_, flags, _ = strings.Cut(flags, "\n\n")
		for group := range strings.SplitSeq(flags, "\n\n") {
			if n := len(regexp.MustCompile(`(?m)^  (-\w, |    )--`).FindAllString(group, -1)); n == 0 || n > 10 {
				t.Errorf("%s has a group of %d flags:\n%s", command.Name(), n, group)
			}
		}
		for line := range strings.Lines(flags) {
			if utf8.RuneCountInString(line) > helpWidth+1 {
				t.Errorf("%s: %s", command.Name(), line)
			}
		}
		command.Flags().VisitAll(func(flag *pflag.Flag) {
			if !strings.Contains(flags, "--"+flag.Name+" ") {
				t.Errorf("the help of %s lacks --%s", command.Name(), flag.Name)
			}
		})
	}
}

// Of equal models the first are tracked, and not those that happen to send the most.
func TestTheTableOfManyEqualFlowsShowsTrackedOnes(t *testing.T) {
	dir := t.TempDir()
	const text = "{duration: 10s, track: 3, flows: [{name: f, copies: 200, poisson: {rate: 10kbit}}]}"
	testenv.Must(t, os.WriteFile(filepath.Join(dir, "equal.yaml"), []byte(text), 0o600))
	screen := printed(t, dir, "replay equal.yaml --no-report")
	if tracked := regexp.MustCompile(`(?m)^f-[123] `).FindAllString(screen, -1); len(tracked) < 2 {
		t.Errorf("the table has too few flows with quantiles:\n%s", screen)
	}
}
