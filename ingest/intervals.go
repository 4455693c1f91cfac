package ingest

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"

	"github.com/fairtail/fairtail/internal/spread"
	"github.com/fairtail/fairtail/traces"
)

const (
	// fastestRate is the highest rate that is believed, in bytes a nanosecond. It is 100 Tbit/s.
	fastestRate = 12_500
	// intervalsAhead is how many intervals are read before their packets, so that those of several flows come in order.
	intervalsAhead = 1 << 16
)

// intervalSource reads a table of the bytes in each interval, or of a counter's readings, and makes packets of them.
type intervalSource struct {
	*packetListSource
	cutter *spread.Cutter
	ended  bool

	series []*series // in order of appearance
	byKey  map[string]*series
	key    []byte // reused for each row

	lengths      intervalLengths
	hasIdleRow   bool
	resets       int64
	firstReset   string // its place
	mayMissWraps bool   // A counter of 32 bits went more than half way round between two readings.
}

// series is the rows of one flow as the table has it. Several may be played as one flow, as with [ByFile].
type series struct {
	index     int // in order of appearance
	flow      int32
	time      traces.Time // of the latest row
	length    traces.Time // of the interval before that row, or 0
	amount    uint64      // in that row
	counter   counter
	spareBits uint64 // what is left of a table's bits after the whole bytes
}

func (r *Reader) openIntervals(list *packetListSource) {
	mtu := cmp.Or(r.options.MTU, DefaultMTU)
	s := &intervalSource{packetListSource: list, cutter: spread.NewCutter(mtu), byKey: make(map[string]*series)}
	// A counter runs on from one file into the next.
	if before, ok := r.previous.(*intervalSource); ok && s.isCounter() {
		s.series, s.byKey, s.lengths = before.series, before.byKey, before.lengths
	}
	r.source = s
	r.format.Name = "bytes per interval"
	if s.isCounter() {
		r.format.Name = "counter readings"
	}
	r.assume("evenly spaced packets of up to %d B", mtu)
}

func (s *intervalSource) isCounter() bool { return s.reader.options.Rows == RowsCounter }

func (s *intervalSource) next(p *traces.Packet) error {
	for !s.ended && s.cutter.Len() < intervalsAhead {
		err := s.readRow()
		if err == io.EOF {
			s.ended = true
			err = s.finish()
		}
		if err != nil {
			return err
		}
	}
	if s.cutter.Len() == 0 {
		return io.EOF
	}
	*p = s.cutter.Next()
	return nil
}

// readRow reads a row, which ends the interval that the row before it in its series began.
func (s *intervalSource) readRow() error {
	time, err := s.nextTime()
	if err != nil {
		return err
	}
	amount, err := s.amount()
	if err != nil {
		return err
	}
	if !s.isCounter() {
		if err := s.totals.add(s.Scanner, float64(amount)); err != nil {
			return err
		}
	}
	s.hasIdleRow = s.hasIdleRow || amount == 0
	s.key = s.appendSeriesKey(s.key[:0])
	current := s.byKey[string(s.key)]
	if current == nil {
		return s.startSeries(time, amount)
	}
	s.sizes.add(current.index, amount)
	length := time - current.time
	switch {
	case length == 0 && s.isCounter() && amount == current.amount:
		return nil // The same reading was written twice.
	case length == 0:
		return errors.New("an earlier row of this flow has the same time; " +
			"if the rows are of several flows, name their column, as in --columns time=1,flow=2,bytes=3")
	case length < 0 || time < current.time:
		return errors.New("an earlier row of this flow has a later time; sort the rows by time")
	}
	sent := current.amount
	if s.isCounter() {
		sent = s.rise(current, amount, length)
	}
	if err := s.send(current, sent, length); err != nil {
		return err
	}
	s.lengths.add(length)
	current.time, current.length, current.amount = time, length, amount
	return nil
}

// amount returns the number in the column of sizes. It may be far larger than any packet.
func (s *intervalSource) amount() (uint64, error) {
	text := s.cell(s.layout.size)
	if amount, err := strconv.ParseUint(string(text), 10, 64); err == nil {
		return amount, nil // This keeps all 20 digits of a counter.
	}
	number, err := s.number(s.layout.size, "size")
	if err != nil {
		return 0, err
	}
	if err := checkSize(number, text); err != nil {
		return 0, err
	}
	// Monitoring systems interpolate, so a fraction is no sign of a wrong column.
	amount, _, err := number.Scaled(0)
	if err != nil {
		return 0, fmt.Errorf("the size %s is too large to be read exactly; write all its digits", quoted(text))
	}
	return uint64(amount), nil
}

// appendSeriesKey appends the cells that tell the row's series from the others.
func (s *intervalSource) appendSeriesKey(key []byte) []byte {
	for _, column := range s.layout.flowColumns() {
		key = append(key, s.cell(column)...)
		key = append(key, 0)
	}
	return key
}

func (s *intervalSource) startSeries(time traces.Time, amount uint64) error {
	flow, err := s.flow()
	if err != nil {
		return err
	}
	started := &series{index: len(s.series), flow: flow, time: time, amount: amount, counter: counter{reading: amount}}
	s.sizes.add(started.index, amount)
	s.series = append(s.series, started)
	s.byKey[string(s.key)] = started
	return nil
}

// rise returns what a counter has counted since its last reading, and notes any wrap or reset.
func (s *intervalSource) rise(of *series, reading uint64, elapsed traces.Time) uint64 {
	rise, step := of.counter.advance(reading, elapsed)
	switch step {
	case counterWrapped32:
		s.reader.assume("the counter wraps at 32 bits")
		s.mayMissWraps = s.mayMissWraps || rise > math.MaxUint32/2
	case counterWrapped64:
		s.reader.assume("the counter wraps at 64 bits")
	case counterReset:
		s.firstReset = cmp.Or(s.firstReset, s.place())
		s.resets++
	}
	return rise
}

// send spreads an amount over the interval that starts at the series' latest row.
func (s *intervalSource) send(from *series, amount uint64, length traces.Time) error {
	bytes := amount
	if s.layout.unit == Bits {
		bits := amount%8 + from.spareBits
		bytes, from.spareBits = amount/8+bits/8, bits%8
	}
	if bytes > math.MaxInt64 || float64(bytes) > fastestRate*float64(length) {
		return fmt.Errorf("%d bytes in %g s are more than 100 Tbit/s; check the columns and their units, "+
			"and give --rows counter if the sizes are a running total", bytes, length.SecondsSince(0))
	}
	if from.time > traces.Never-length {
		return errors.New("the last interval ends after the year 2262; check the unit of the times")
	}
	s.cutter.Add(spread.Interval{Start: from.time, Length: length, Flow: from.flow, Bytes: int64(bytes)})
	return nil
}

// finish deals with the last rows, which no row follows, and gives the warnings.
func (s *intervalSource) finish() error {
	if len(s.series) > 0 && s.lengths.shortest == 0 {
		return &Error{Err: errors.New("no flow has two rows, so there is no interval; export more rows")}
	}
	if s.isCounter() {
		s.warnOfCounter()
		return nil
	}
	s.reader.assume("the last interval is as long as the one before")
	for _, last := range s.series {
		if err := s.send(last, last.amount, cmp.Or(last.length, s.lengths.shortest)); err != nil {
			return err
		}
	}
	if s.lengths.skipSteps() && !s.hasIdleRow {
		s.reader.warn("rows are %g s apart, but some up to %g s, and their bytes are spread over all that time; "+
			"if idle intervals were left out, add them with the size 0",
			s.lengths.shortest.SecondsSince(0), s.lengths.longest.SecondsSince(0))
	}
	s.sizes.warnIfCounter(s.reader)
	return nil
}

func (s *intervalSource) warnOfCounter() {
	if s.resets > 0 {
		s.reader.warn("the counter falls without wrapping in %s, first in %s; it is taken to restart from 0, "+
			"so the bytes just before are missing; if the rows are of several counters, give their flow in --columns, "+
			"and if they are no running total, give --rows intervals",
			counted(s.resets, "row"), s.firstReset)
	}
	if slices.ContainsFunc(s.series, func(of *series) bool { return of.counter.hasDoubtfulWrap() }) {
		s.reader.warn("a fall of the counter was taken for a wrap at 32 bits, but implies over %d times its highest "+
			"rate elsewhere; if it was reset there, use only the rows before or after the fall", surge)
	}
	if s.mayMissWraps {
		s.reader.warn("the counter goes more than half way round its 32 bits between two rows, " +
			"so whole rounds may be missing; read it more often, or use a counter of 64 bits")
	}
}

// intervalLengths sums up the lengths of a table's intervals.
type intervalLengths struct {
	shortest, longest traces.Time
	divisor           traces.Time // the greatest that all have in common
}

func (l *intervalLengths) add(length traces.Time) {
	l.shortest = min(cmp.Or(l.shortest, length), length)
	l.longest = max(l.longest, length)
	for length > 0 {
		l.divisor, length = length, l.divisor%length
	}
}

// skipSteps reports whether the rows come at a fixed step, but not at every step.
func (l *intervalLengths) skipSteps() bool { return l.divisor == l.shortest && l.longest > l.shortest }
