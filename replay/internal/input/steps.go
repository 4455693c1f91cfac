package input

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/fairtail/fairtail/ingest"
	"github.com/fairtail/fairtail/internal/units"
	"github.com/fairtail/fairtail/replay/internal/tracefile"
	"github.com/fairtail/fairtail/replay/scenario"
	"github.com/fairtail/fairtail/traces"
)

// rateSteps are a rate that varies, before it is put on the run's clock.
type rateSteps struct {
	list   []traces.RateStep
	period traces.Time // after which they start again, or 0
}

// readSteps returns the steps of the link's rate, or nil if that is constant.
func (t *Traffic) readSteps() (*rateSteps, error) {
	link := &t.Scenario.Link
	if !link.Varies() {
		return nil, nil
	}
	steps := &rateSteps{period: traces.Time(link.Repeat)}
	for _, step := range link.Schedule {
		steps.list = append(steps.list, traces.RateStep{At: traces.Time(step.At), Rate: *step.Rate})
	}
	if link.RateTrace == nil {
		return steps, nil
	}
	trace, err := t.readRateTrace(link.RateTrace)
	if err != nil {
		return nil, err
	}
	steps.list = trace.Steps
	if trace.Period > 0 {
		if steps.period != 0 && steps.period != trace.Period {
			return nil, t.Scenario.Fault("link.repeat", fmt.Errorf(
				"a Mahimahi trace repeats by itself, here after %s; remove the key",
				units.Seconds(trace.Period.SecondsSince(0))))
		}
		steps.period = trace.Period
	}
	// A fault in the steps is checked for here, where it can be blamed on the file.
	if _, err := traces.NewSchedule(0, steps.list, steps.period); err != nil {
		return nil, &ingest.Error{File: link.RateTrace.Path, Err: err}
	}
	t.Warnings = append(t.Warnings, trace.Warnings...)
	return steps, nil
}

// readRateTrace also notes the file's hash in spec, so that a run is never repeated on other rates unawares.
func (t *Traffic) readRateTrace(spec *scenario.RateTrace) (trace ingest.RateTrace, err error) {
	_, length := t.Span()
	options := ingest.RateOptions{Columns: spec.Columns, Needed: time.Duration(length)}
	if spec.Unit != "" {
		options.Unit, err = spec.Factor()
		if err != nil {
			return trace, err
		}
	}
	file, err := tracefile.Open(spec.Path, nil)
	if err != nil {
		return trace, err
	}
	defer file.Close()
	hash := sha256.New()
	trace, err = ingest.ReadRateTrace(spec.Path, io.TeeReader(file, hash), options)
	if err != nil {
		return trace, err
	}
	if _, err := io.Copy(hash, file); err != nil { // A decompressor may stop before the end.
		return trace, &ingest.Error{File: spec.Path, Err: err}
	}
	sum := hex.EncodeToString(hash.Sum(nil))
	if spec.SHA256 != "" && !strings.EqualFold(spec.SHA256, sum) {
		return trace, &ingest.Error{File: spec.Path, Err: errors.New(
			"the file has changed since its hash was noted; restore it, or remove the key sha256")}
	}
	spec.SHA256 = sum
	return trace, nil
}
