package suggest_test

import (
	"strings"
	"testing"

	"github.com/fairtail/fairtail/internal/suggest"
)

func TestNearest(t *testing.T) {
	known := []string{"rate", "load", "weight", "scheduler", "web-1", "web-2"}
	for typed, want := range map[string]string{
		"wieght": "weight",
		"LOAD":   "load",
		"sched":  "scheduler",
		"web":    "web-1", // The first wins a tie.

		"load" + strings.Repeat("x", 1000): "load",
	} {
		if got := suggest.Nearest(typed, known); got != want {
			t.Errorf("%.20q gives %q, want %q", typed, got, want)
		}
	}
	if got := suggest.Nearest("rate", nil); got != "" {
		t.Errorf("no known words give %q", got)
	}
}
