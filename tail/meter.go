package tail

// Measurement is what one flow went through in one system.
type Measurement struct {
	Packets, Bytes int64 // that arrived, the lost ones too; fluid is rounded to whole bytes
	Delivered      int64 // packets that have a delay
	LostPackets    int64
	LostBytes      float64
	Backlog, Delay Distribution
}

// Meter measures one flow in one system. The zero value keeps totals, means
// and maxima; after [Meter.Track] it keeps tails too.
type Meter struct {
	packets, bytes int64
	delivered      int64
	byteSeconds    float64
	delaySum       float64
	peak           peaks   // with tails, of the busy period under way; else of all time
	recent         ordinal // the largest backlog since TakePeak
	tails          *tails
}

type peaks struct{ backlog, delay ordinal }

type tails struct {
	highest peaks // of the busy periods that have ended
	backlog backlogHistogram
	delay   delayHistogram
}

// Track makes the meter keep tails. Call it before anything is measured.
func (m *Meter) Track() { m.TrackFrom(LowestLevel) }

// TrackFrom is [Meter.Track] with the backlog's levels starting at the highest one that is not above lowest bytes.
func (m *Meter) TrackFrom(lowest float64) {
	m.tails = &tails{backlog: backlogHistogram{below: ordinalOf(lowest).index() - 1}}
}

// Tracked reports whether the meter keeps tails.
func (m *Meter) Tracked() bool { return m.tails != nil }

// Arrive counts a packet of the given size, and notes the backlog with that packet in it.
func (m *Meter) Arrive(bytes int32, backlog float64) {
	m.packets++
	m.bytes += int64(bytes)
	m.Reach(backlog)
}

// Reach notes a backlog that fluid has built up.
func (m *Meter) Reach(backlog float64) {
	m.peak.backlog, m.recent = max(m.peak.backlog, ordinalOf(backlog)), max(m.recent, ordinalOf(backlog))
}

// TakePeak returns the largest backlog since the last call, and starts again from the given one.
func (m *Meter) TakePeak(backlog float64) float64 {
	peak := m.recent.float()
	m.recent = ordinalOf(backlog)
	return peak
}

// Deliver notes one packet's delay.
func (m *Meter) Deliver(seconds float64) {
	m.delivered++
	m.delaySum += seconds
	m.peak.delay = max(m.peak.delay, ordinalOf(seconds))
	if m.tails == nil {
		return
	}
	h := &m.tails.delay
	if at := h.place(ordinalOf(seconds)); at < uint(len(h.bins)) {
		h.bins[at].packets++
	} else {
		h.bin(ordinalOf(seconds)).packets++
	}
}

// Hold adds a time at a constant backlog to the tail.
func (m *Meter) Hold(backlog, seconds float64) {
	if m.tails != nil && backlog > 0 {
		m.tails.backlog.bin(ordinalOf(backlog) - roundingSlack).seconds += seconds
	}
}

// Bend is the quickest way to add a falling path to the tail. It says that from
// this backlog down, each byte takes pace seconds longer to drain than above it.
// A piece that falls at rate r is Bend(from, 1/r) and Bend(to, −1/r), and the
// second may be left out at 0. A piece that is almost flat loses digits this
// way: give it to [Meter.Move].
func (m *Meter) Bend(backlog, pace float64) {
	if m.tails != nil {
		m.tails.backlog.bend(backlog, pace)
	}
}

// Move adds a straight piece of the backlog's path to the tail, in constant time.
func (m *Meter) Move(from, to, seconds float64) {
	if m.tails != nil {
		m.tails.backlog.move(from, to, seconds)
	}
}

// Occupy adds to the area under the backlog's path, which gives its mean. It is
// apart from [Meter.Move] because a system may know the area without the path.
func (m *Meter) Occupy(byteSeconds float64) { m.byteSeconds += byteSeconds }

// Idle ends the flow's busy period.
func (m *Meter) Idle() {
	if m.tails != nil {
		m.endBusyPeriod()
	}
}

func (m *Meter) endBusyPeriod() {
	t := m.tails
	if m.peak.backlog > 0 {
		t.backlog.bin(m.peak.backlog-roundingSlack).peaks++
	}
	if at := t.delay.place(m.peak.delay); at < uint(len(t.delay.bins)) {
		t.delay.bins[at].peaks++
	}
	t.highest = peaks{max(t.highest.backlog, m.peak.backlog), max(t.highest.delay, m.peak.delay)}
	m.peak = peaks{}
}

// BacklogTail returns a tracked flow's backlog tail so far, for a window of the given seconds. No busy period may be under way.
func (m *Meter) BacklogTail(window float64) Curve { return m.tails.backlog.curve(window) }

// Measure returns the results for a window of the given length in seconds.
// The last busy period must have ended. The system adds what was lost.
func (m *Meter) Measure(window float64) Measurement {
	out := Measurement{Packets: m.packets, Bytes: m.bytes, Delivered: m.delivered}
	out.Backlog.Max, out.Delay.Max = m.peak.backlog.float(), m.peak.delay.float()
	if window > 0 {
		out.Backlog.Mean = m.byteSeconds / window
	}
	if m.delivered > 0 {
		out.Delay.Mean = m.delaySum / float64(m.delivered)
	}
	if m.tails != nil {
		out.Backlog.Max, out.Delay.Max = m.tails.highest.backlog.float(), m.tails.highest.delay.float()
		out.Backlog.Tail = m.tails.backlog.curve(window)
		out.Delay.Tail = m.tails.delay.curve(m.delivered)
	}
	return out
}
