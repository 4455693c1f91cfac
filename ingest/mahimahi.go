package ingest

import (
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/fairtail/fairtail/ingest/internal/table"
	"github.com/fairtail/fairtail/internal/units"
	"github.com/fairtail/fairtail/traces"
)

// A trace for Mahimahi's mm-link has a time in milliseconds on each line, at which 1500 B may leave. A time
// is repeated if more may. After the last line the trace starts again, with the last time added to all of them.
//
// Here those bytes leave evenly during the millisecond that ends at the line's time. So by
// each whole millisecond the link has offered what Mahimahi's has, apart from any lines at 0.
const (
	mahimahiTick = traces.Time(time.Millisecond)
	mahimahiRate = traces.Rate(1500 * 1000) // of one line in a millisecond
)

// giveTwoColumns is the remedy for a single column that was not meant for Mahimahi.
const giveTwoColumns = "give a time and a rate in each row"

// mahimahiSlot is a millisecond with at least one line.
type mahimahiSlot struct {
	end   traces.Time
	lines int
}

// readMahimahi reads a table that has a single column.
func (r *rateReader) readMahimahi() (RateTrace, error) {
	if err := r.checkMahimahiHeader(); err != nil {
		return RateTrace{}, err
	}
	slots, err := r.readSlots()
	if err != nil {
		return RateTrace{}, err
	}
	start, period := slots[0].end, slots[len(slots)-1].end
	_, hasHeader := r.table.header()
	const longSilence = traces.Time(10 * time.Second)
	switch {
	case period == 0:
		return RateTrace{}, errors.New("the trace ends at 0 ms, and so has no length; end it with a later time")
	case start > longSilence && start > period/2:
		return RateTrace{}, fmt.Errorf("as a Mahimahi trace, this starts with an outage of %s; "+
			"count the milliseconds from 0, or "+giveTwoColumns, units.Seconds(start.SecondsSince(0)))
	case r.given.Unit != 0 || r.given.Columns != "" || hasHeader:
		r.warn("its one column is read as a Mahimahi trace, which needs no header, unit or columns; " +
			"leave those out, or " + giveTwoColumns)
	}
	if start == 0 { // Each round starts at the very time at which the one before ends.
		slots[len(slots)-1].lines += slots[0].lines
		slots = slots[1:]
	}
	return RateTrace{Steps: stepsOfSlots(slots), Period: period}, nil
}

// checkMahimahiHeader refuses a single column that is said to hold something other than milliseconds.
func (r *rateReader) checkMahimahiHeader() error {
	for _, above := range r.table.above {
		name := parseRateName(above.text)
		inMilliseconds := name.isTime && (name.timeUnit == 0 || name.timeUnit == time.Millisecond)
		isName := !above.comment && !above.isRule() || name.understood() && len(name.unknown) == 0
		if isName && !inMilliseconds {
			return atLine(above.line, fmt.Errorf("%s heads a single column, which is not Mahimahi's milliseconds; %s",
				quoted(above.text), giveTwoColumns))
		}
	}
	return nil
}

func (r *rateReader) readSlots() (slots []mahimahiSlot, err error) {
	const remedy = "a single column must be a Mahimahi trace, so " + giveTwoColumns
	err = r.table.each(func(cells numberRow, _ int) error {
		number, ok := table.ParseNumber(cells[0])
		milliseconds, exact, _ := number.Scaled(0)
		if !ok || !exact || number.Groupable || milliseconds < 0 || milliseconds > math.MaxInt64/int64(mahimahiTick) {
			return fmt.Errorf("%s is no whole number of milliseconds; %s", quoted(cells[0]), remedy)
		}
		end, last := traces.Time(milliseconds)*mahimahiTick, len(slots)-1
		switch {
		case last < 0 || end > slots[last].end:
			slots = append(slots, mahimahiSlot{end: end, lines: 1})
		case end == slots[last].end:
			slots[last].lines++
		default:
			return fmt.Errorf("%s is less than the time before; %s", quoted(cells[0]), remedy)
		}
		return nil
	})
	return slots, err
}

// stepsOfSlots returns a step wherever the rate changes. It is 0 between the slots.
func stepsOfSlots(slots []mahimahiSlot) (steps []traces.RateStep) {
	add := func(at traces.Time, rate traces.Rate) {
		if len(steps) == 0 || steps[len(steps)-1].Rate != rate {
			steps = append(steps, traces.RateStep{At: at, Rate: rate})
		}
	}
	var covered traces.Time
	for _, slot := range slots {
		start := slot.end - mahimahiTick
		if start > covered {
			add(covered, 0)
		}
		add(start, traces.Rate(slot.lines)*mahimahiRate)
		covered = slot.end
	}
	return steps
}
