package scenario

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"

	"golang.org/x/text/unicode/norm"

	"github.com/fairtail/fairtail/ingest"
	"github.com/fairtail/fairtail/internal/units"
)

// What sizing can find.
const (
	FindRate   = "rate"
	FindBuffer = "buffer"
	FindWeight = "weight"
)

// Size holds the settings of sizing.
type Size struct {
	// Find is rate, buffer or weight. The default is rate.
	Find string `key:"find"`
	// Flow is the one whose weight is found. The default is that of the first target.
	Flow string `key:"flow"`
	// Targets are sentences for [ParseTarget].
	Targets []string `key:"targets,target"`
}

func (s *Size) check() (string, error) {
	if s.Flow != "" && s.Find != FindWeight {
		return "flow", errors.New("only a weight is that of one flow; add --find weight, or leave the flow out")
	} else if s.Find == "" {
		return "", nil
	}
	return "find", oneOf(s.Find, []string{FindRate, FindBuffer, FindWeight})
}

// Target is what a flow, or "*" for all together, may suffer.
type Target struct {
	Flow string
	// Delay is the longest that is on time. A packet that is lost is late. 0 makes this a target on loss.
	Delay time.Duration
	// AtMost is the part of the packets that may be late, or of the bytes that may be lost.
	AtMost float64
}

var (
	targetWords = regexp.MustCompile(`(?is)^(?:(.*):)?\s*(?:loss|delay\s*(?:above|over|>)\s*(.+?))\s*(?:for\s+)?(?:at\s+most|<=|≤)\s*(.+?)\s*$`)
	partWords   = regexp.MustCompile(`(?i)^([0-9.e+-]+)\s*(?:(%)|(?:packets?|bytes?)?\s*in\s+([0-9.e+]+))?(?:\s+of\s+(?:the\s+)?(?:packets|bytes))?$`)
)

// ParseTarget reads a sentence such as "voice: delay above 20 ms for at most 1 packet in 1000" or "loss at most 1e-4".
func ParseTarget(text string) (t Target, err error) {
	words := targetWords.FindStringSubmatch(text)
	if words == nil {
		return t, errors.New("this is no target; write it like 'voice: delay above 20ms for at most 0.1%' or 'video: loss at most 1e-4'")
	}
	if t.Flow = norm.NFC.String(strings.TrimSpace(words[1])); t.Flow == "" {
		t.Flow = ingest.WholeLink
	}
	if words[2] != "" {
		if t.Delay, err = units.ParseDuration(words[2]); err != nil {
			return t, err
		} else if t.Delay <= 0 {
			return t, errors.New("every packet takes some time; give a delay above 0")
		}
	}
	t.AtMost, err = parsePart(words[3])
	return t, err
}

func parsePart(text string) (float64, error) {
	fault := fmt.Errorf("%q is no part from 0 to below 1; write it like 1e-3, 0.1%% or 1 in 1000", text)
	words := partWords.FindStringSubmatch(text)
	if words == nil {
		return 0, fault
	}
	whole := "1"
	if words[2] != "" {
		whole = "100"
	} else if words[3] != "" {
		whole = words[3]
	}
	part, partErr := strconv.ParseFloat(words[1], 64)
	of, wholeErr := strconv.ParseFloat(whole, 64)
	if part /= of; partErr != nil || wholeErr != nil || !(part >= 0 && part < 1) {
		return 0, fault
	}
	return part, nil
}
