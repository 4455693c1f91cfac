package main

import (
	"strings"
	"testing"
	"time"
)

// logOf returns the lines for stages of the given lengths, which go at an even pace and report twice a second.
func logOf(lengths ...time.Duration) string {
	var out strings.Builder
	log := progressLog{out: &out}
	start := time.Unix(0, 0)
	for _, length := range lengths {
		for elapsed := time.Duration(0); elapsed <= length; elapsed += time.Second / 2 {
			log.show("replaying", elapsed.Seconds()/length.Seconds(), start.Add(elapsed))
		}
		start = start.Add(length)
	}
	return out.String()
}

func TestALongStageSaysHowLongItWillTakeAndAShortOneNothing(t *testing.T) {
	for _, c := range []struct {
		lengths []time.Duration
		want    string
	}{
		{[]time.Duration{14 * time.Second, 14 * time.Second}, ""},
		{[]time.Duration{14 * time.Second, 50 * time.Second}, "replaying: 10% done, about 45 s left\n"},
		{[]time.Duration{250 * time.Second}, "replaying: 2% done, about 4 min left\n" +
			"replaying: 26% done, about 3 min left\nreplaying: 52% done, about 2 min left\n"},
	} {
		if got := logOf(c.lengths...); got != c.want {
			t.Errorf("%v: got %q, want %q", c.lengths, got, c.want)
		}
	}
}

func TestARunOfHoursGetsFewLines(t *testing.T) {
	log := logOf(6 * time.Hour)
	if strings.Count(log, "\n") != 12 || !strings.HasPrefix(log, "replaying: 0% done, about 6.0 h left\n") {
		t.Error(log)
	}
}
