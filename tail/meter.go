package tail

// Measurement is what one flow went through in one system.
type Measurement struct {
	Packets, Bytes int64
	Backlog, Delay Distribution
}

// Meter measures one flow in one system. The zero value keeps totals, means
// and maxima; after [Meter.Track] it keeps tails too.
type Meter struct {
	packets, bytes       int64
	byteSeconds          float64
	delaySum             float64
	maxBacklog, maxDelay float64
	tails                *tails
}

type tails struct {
	peakBacklog, peakDelay float64 // of the busy period under way
	backlog                backlogHistogram
	delay                  delayHistogram
}

// Track makes the meter keep tails. Call it before anything is measured.
func (m *Meter) Track() { m.tails = new(tails) }

// Tracked reports whether the meter keeps tails.
func (m *Meter) Tracked() bool { return m.tails != nil }

// Arrive counts a packet of the given size, and notes the backlog with that packet in it.
func (m *Meter) Arrive(bytes int32, backlog float64) {
	m.packets++
	m.bytes += int64(bytes)
	m.maxBacklog = max(m.maxBacklog, backlog)
	if t := m.tails; t != nil {
		t.peakBacklog = max(t.peakBacklog, backlog)
	}
}

// Deliver notes one packet's delay.
func (m *Meter) Deliver(seconds float64) {
	m.delaySum += seconds
	m.maxDelay = max(m.maxDelay, seconds)
	if t := m.tails; t != nil {
		t.peakDelay = max(t.peakDelay, seconds)
		t.delay.add(seconds)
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
		m.tails.endBusyPeriod()
	}
}

func (t *tails) endBusyPeriod() {
	t.backlog.addPeak(t.peakBacklog)
	t.delay.addPeak(t.peakDelay)
	t.peakBacklog, t.peakDelay = 0, 0
}

// Measure returns the results for a window of the given length in seconds.
// Every packet must have been delivered, and the last busy period ended.
func (m *Meter) Measure(window float64) Measurement {
	out := Measurement{Packets: m.packets, Bytes: m.bytes}
	out.Backlog.Max, out.Delay.Max = m.maxBacklog, m.maxDelay
	if window > 0 {
		out.Backlog.Mean = m.byteSeconds / window
	}
	if m.packets > 0 {
		out.Delay.Mean = m.delaySum / float64(m.packets)
	}
	if m.tails != nil {
		out.Backlog.Tail = m.tails.backlog.curve(window)
		out.Delay.Tail = m.tails.delay.curve(m.packets)
	}
	return out
}
