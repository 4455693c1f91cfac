package replay_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/fairtail/fairtail/internal/testenv"
	"github.com/fairtail/fairtail/replay"
)

func TestEachHalfHasTheAnswerOfAPlainRunOnIt(t *testing.T) {
	for _, c := range []struct{ link, find, target string }{
		{"", "rate", "udp: delay above 20ms for at most 1%"},
		{"scheduler: drr, buffer: 30kB", "rate", "loss at most 10%"},
		{"rate: 1Mbit", "buffer", "loss at most 1e-2"},
		{"rate: 1Mbit", "weight", "udp: delay above 20ms for at most 1%"},
	} {
		sizeOf := func(part string) *replay.Sizing {
			const text = "link: {%s}\nsize: {find: %s, targets: [%q]}\nflows: [{trace: {path: %s, by: proto%s}}]"
			return size(t, fmt.Sprintf(text, c.link, c.find, c.target, ownCapture, part)).Sizing
		}
		whole := sizeOf("")
		for i, key := range []string{"duration", "start"} {
			plain := sizeOf(fmt.Sprintf(", %s: %.9fs", key, whole.Split.Seconds))
			testenv.Near(t, fmt.Sprint(c, " half ", i), *whole.Halves[i].Value, *plain.Least.Value, 0)
		}
	}
}

// unevenHalves has two packets at once in its first 50 s, and four in the rest. Flow b sends only in the rest.
func unevenHalves(t *testing.T, keys string) string {
	t.Helper()
	const rows = "time,flow,bytes\n0,a,1000\n0,a,1000\n60,a,1000\n60,a,1000\n60,a,1000\n60,a,1000\n100,b,1000\n"
	return fmt.Sprintf("\nflows: [{trace: {path: %q%s}}]\n", file(t, "p.csv", rows), keys)
}

func TestHalvesThatDifferSayHowTheSmallerAnswerFares(t *testing.T) {
	s := size(t, "size: {targets: ['a: delay above 1s for at most 1%']}"+unevenHalves(t, "")).Sizing
	testenv.Near(t, "the cut", s.Split.Seconds, 50, 0)
	testenv.Near(t, "the first half", *s.Halves[0].Value, 2000, 0)
	testenv.Near(t, "the second half", *s.Halves[1].Value, 4000, 0)
	// At 2000 B/s, two of the four packets are late.
	if !*s.Split.Differ || s.Split.Missed.Measured != 0.5 || s.Split.Repeats || s.Stable != nil {
		t.Errorf("%+v, %+v", s, s.Split)
	}
}

func TestAHalfWithoutTheTargetsFlowHasNoAnswer(t *testing.T) {
	s := size(t, "size: {targets: ['b: delay above 1s for at most 0']}"+unevenHalves(t, "")).Sizing
	if s.Halves[0].Value != nil || !strings.Contains(s.Halves[0].Note, "nothing arrives") || s.Split.Differ != nil {
		t.Errorf("%+v, %+v", s.Halves, s.Split)
	}
	testenv.Near(t, "the second half", *s.Halves[1].Value, 1000, 0)
}

func TestTheHalvesOfALoopAreKnownToRepeat(t *testing.T) {
	s := size(t, "size: {targets: ['a: delay above 1s for at most 0']}"+unevenHalves(t, ", loop: 2")).Sizing
	if !s.Split.Repeats || *s.Split.Differ || s.Split.Missed != nil {
		t.Errorf("%+v", s.Split)
	}
}

// The link stands still from 50 s to 70 s, so only the second half's packets have to wait for it.
func TestTheSecondHalfMeetsAVaryingRateAtItsOwnTime(t *testing.T) {
	s := size(t, fmt.Sprintf(`
link: {schedule: [{at: 0s, rate: 1MB/s}, {at: 50s, rate: 0B/s}, {at: 70s, rate: 1MB/s}]}
size: {find: buffer, targets: ['loss at most 0']}
flows: [{trace: {path: %q}}]`,
		file(t, "p.csv", "time,bytes\n0,1000\n5,1000\n55,1000\n60,1000\n65,1000\n100,1000\n"))).Sizing
	testenv.Near(t, "the first half", *s.Halves[0].Value, 1000, 0)
	testenv.Near(t, "the second half", *s.Halves[1].Value, 3000, 0)
}

func TestTheHalvesOfASteadyModelAgree(t *testing.T) {
	s := size(t, `
duration: 100s
size: {targets: ['delay above 10ms for at most 0']}
flows: [{name: f, constant: {rate: 10kB/s, packet: 1000B}}]`).Sizing
	testenv.Near(t, "the first half", *s.Halves[0].Value, 100_000, 0)
	testenv.Near(t, "the second half", *s.Halves[1].Value, 100_000, 0)
	if *s.Split.Differ {
		t.Errorf("%+v", s.Split)
	}
}

func TestARateBelowTheMeanComesWithAStableOne(t *testing.T) {
	const text = `
duration: 100s
flows:
  - {name: voice, constant: {rate: 8kbit, packet: 100B}}
  - {name: bulk, constant: {rate: 992kbit, packet: 1000B}}
`
	const target = "voice: delay above 100ms for at most 0"
	s := size(t, text+fmt.Sprintf("size: {targets: [%q]}", target)).Sizing
	// A rate of exactly the mean, 1 Mbit/s, is not stable.
	testenv.Near(t, "the stable rate", *s.Stable.Value, 1.01e6/8, 0)
	if *s.Least.Value >= 1e6/8 || !meets(t, text, "link.rate", "1.01Mbit", target) {
		t.Errorf("the least rate is %g", *s.Least.Value)
	}
}
