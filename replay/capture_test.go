package replay_test

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/fairtail/fairtail/ingest"
	"github.com/fairtail/fairtail/internal/pcapout"
	"github.com/fairtail/fairtail/internal/testenv"
	"github.com/fairtail/fairtail/replay"
	"github.com/fairtail/fairtail/replay/result"
	"github.com/fairtail/fairtail/traces"
)

// captureAt writes a capture of frames of 218 B that end in a checksum, and returns its path.
func captureAt(t *testing.T, times []traces.Time) string {
	t.Helper()
	record := ingest.Record{LinkType: 1, Wire: 218, Data: []byte("\x02....1\x02....2\x88\xb5"), Checksum: 4}
	var content bytes.Buffer
	w, err := pcapout.New(&content, false, []pcapout.Link{pcapout.LinkOf(record)})
	testenv.Must(t, err)
	for _, time := range times {
		testenv.Must(t, w.Write(time, record))
	}
	testenv.Must(t, w.Flush())
	return file(t, "in.pcap", content.String())
}

// every20ms returns n times from some seconds on.
func every20ms(n int, seconds float64) (times []traces.Time) {
	for i := range traces.Time(n) {
		times = append(times, traces.Time(seconds*1e3)*1e6+i*20e6)
	}
	return times
}

func TestTheAdviceOnAJumpOfTheClockPlaysTheLargestPart(t *testing.T) {
	const now = 1_700_000_000.7
	advice := regexp.MustCompile(`with (?:--start (\w+))? ?(?:--trace-duration (\w+))?$`)
	for where, times := range map[string][]traces.Time{
		"a silence of 53.9 y": slices.Concat(every20ms(1, 0.9), every20ms(500, now)),
		"back at packet 251":  slices.Concat(every20ms(250, now), every20ms(1, 0), every20ms(250, now+5)),
		"ahead at packet 501": slices.Concat(every20ms(500, now), every20ms(300, now+3600)),
		"back at packet 301":  slices.Concat(every20ms(300, now), every20ms(500, now-3600)),
		"(and 1 shorter)":     slices.Concat(every20ms(1, 0), every20ms(500, now), every20ms(9, 2*now-1e6)),
	} {
		path := captureAt(t, times)
		whole := parse(t, fmt.Sprintf("{link: {rate: 1Mbit}, flows: [{trace: {path: %q}}]}", path))
		contents, err := replay.Inspect(t.Context(), whole, nil)
		testenv.Must(t, err)
		last := contents.Warnings[len(contents.Warnings)-1]
		flags := advice.FindStringSubmatch(last)
		if flags == nil || !strings.Contains(last, where) || !slices.Contains(runScenario(t, whole).Warnings, last) {
			t.Fatalf("%s: %q", where, contents.Warnings)
		}
		for i, key := range []string{"start", "duration"} {
			if value := flags[i+1]; value != "" {
				testenv.Must(t, whole.SetTraces(key, value))
			}
		}
		part := runScenario(t, whole)
		if part.Link.Packets != 500 || part.Span != 9.98 || strings.Contains(fmt.Sprint(part.Warnings), "jump") {
			t.Errorf("%s gives %d packets in %g s, and %q", flags[0], part.Link.Packets, part.Span, part.Warnings)
		}
	}
}

func TestAmongSeveralTracesAdviceIsForOne(t *testing.T) {
	jumping := captureAt(t, slices.Concat(every20ms(1, 0), every20ms(500, 5000)))
	s := parse(t, fmt.Sprintf("flows: [{trace: {path: %q}}, {trace: {path: %s}}]", jumping, ownCapture))
	advice := regexp.MustCompile(`with --set '([^=]+)=([^']+)'`)
	for _, match := range advice.FindAllStringSubmatch(fmt.Sprint(runScenario(t, s).Warnings), -1) {
		testenv.Must(t, s.Set(match[1], match[2]))
	}
	// tcpdump finds 1932 packets that are not to the port 8080.
	if r := runScenario(t, s); r.Link.Packets != 500+1932 || warns(r, result.WarnInput) {
		t.Errorf("%d packets, and %q", r.Link.Packets, r.Warnings)
	}
}

func TestAWrittenCaptureKeepsTheFlagOfItsChecksums(t *testing.T) {
	s := parse(t, fmt.Sprintf("flows: [{trace: {path: %q, count: ethernet}}]", captureAt(t, every20ms(10, 1))))
	for _, name := range []string{"out.pcap", "out.pcapng"} {
		path := filepath.Join(t.TempDir(), name)
		_, err := replay.Run(t.Context(), s, replay.Options{Write: path})
		testenv.Must(t, err)
		written, err := os.Open(path)
		testenv.Must(t, err)
		defer written.Close()
		var checksums []uint8
		reader, err := ingest.NewReader(name, written, ingest.Options{
			Count:   ingest.CountEthernet,
			Observe: func(_ traces.Time, _ int32, r *ingest.Record) { checksums = append(checksums, r.Checksum) },
		})
		testenv.Must(t, err)
		if packets := testenv.Packets(t, reader); packets[9].Bytes != 238 || checksums[9] != 4 {
			t.Errorf("%s has %v, with the checksums %v", name, packets, checksums)
		}
		if name == "out.pcapng" {
			if facts := testenv.Output(t, "capinfos", "-I", path); !bytes.Contains(facts, []byte("FCS length = 4")) {
				t.Errorf("capinfos gives %s", facts)
			}
		}
	}
}
