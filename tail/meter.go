package tail

import "github.com/fairtail/fairtail/internal/quantile"

// Meter measures one flow in one system. The zero value keeps totals, means and maxima. After [Meter.Track] it keeps
// tails too.
//
// A system calls [Meter.Arrive] and [Meter.Deliver] for each packet. It describes the backlog's path with
// [Meter.Move] or [Meter.Hold], and the area under that path with [Meter.Occupy]. Whenever the flow's queue runs empty,
// it calls [Meter.Idle], which ends a busy period.
type Meter struct {
	packets, bytes int64 // that have arrived
	delivered      int64
	byteSeconds    float64 // ∫ backlog dt
	delaySum       float64
	peak           peaks     // of the current busy period if there are tails, and else of all time
	recentPeak     floatBits // the largest backlog since TakePeak
	tails          *tails    // nil unless the flow is tracked
}

type peaks struct{ backlog, delay floatBits }

func (p *peaks) raise(to peaks) {
	p.backlog = max(p.backlog, to.backlog)
	p.delay = max(p.delay, to.delay)
}

// Track makes the meter keep tails. Call it before anything is measured.
func (m *Meter) Track() { m.TrackFrom(LowestLevel) }

// TrackFrom is like [Meter.Track], but the backlog's levels begin at lowest bytes, or at the level just below that.
func (m *Meter) TrackFrom(lowest float64) {
	m.tails = &tails{backlog: backlogHistogram{offset: bitsOf(lowest).index() - 1}}
}

// Tracked reports whether the meter keeps tails.
func (m *Meter) Tracked() bool { return m.tails != nil }

// Arrive counts a packet of the given size, and notes the backlog with that packet in it.
func (m *Meter) Arrive(bytes int32, backlog float64) {
	m.packets++
	m.bytes += int64(bytes)
	m.Reach(backlog)
}

// Reach notes a backlog that may be a peak. Fluid input needs it, because fluid builds a backlog without arrivals.
func (m *Meter) Reach(backlog float64) {
	m.peak.backlog = max(m.peak.backlog, bitsOf(backlog))
	m.recentPeak = max(m.recentPeak, bitsOf(backlog))
}

// TakePeak returns the largest backlog since the last call, and starts again from the given one.
//
// Deprecated: It is plumbing between fairtail's own packages. Use the Peak method of an engine.
func (m *Meter) TakePeak(backlog float64) float64 {
	peak := m.recentPeak.float()
	m.recentPeak = bitsOf(backlog)
	return peak
}

// Deliver notes one packet's delay.
func (m *Meter) Deliver(seconds float64) {
	m.delivered++
	m.delaySum += seconds
	m.peak.delay = max(m.peak.delay, bitsOf(seconds))
	if m.tails != nil {
		m.tails.addDelay(seconds)
	}
}

// Hold adds a time at a constant backlog to the tail.
func (m *Meter) Hold(backlog, seconds float64) {
	if m.tails != nil && backlog > 0 {
		m.tails.addMark(quantile.Mark{Bytes: (bitsOf(backlog) - roundingSlack).float(), Seconds: seconds})
	}
}

// Bend notes a change of slope in a falling path: from this backlog down to 0, each byte takes secondsPerByte longer
// to drain than the meter has been told so far. So the time above each lower level x grows by
// (backlog − x)·secondsPerByte.
//
// It is the quickest way to describe a path. A piece that falls at r bytes per second is Bend(from, 1/r) and
// Bend(to, −1/r), and the second call may be left out if to is 0. A piece that is almost flat loses digits this way.
//
// Deprecated: It is plumbing between fairtail's own packages. Use [Meter.Move], which is exact at any slope.
func (m *Meter) Bend(backlog, secondsPerByte float64) {
	if m.tails != nil {
		m.tails.addMark(quantile.Mark{Bytes: backlog, SecondsPerByte: secondsPerByte})
	}
}

// Move adds a straight piece of the backlog's path to the tail. Its cost does not depend on the levels crossed.
func (m *Meter) Move(from, to, seconds float64) { m.MoveVia(from, to, seconds, nil) }

// Waypoint is a bend in the backlog's path, some seconds after the start of a piece.
type Waypoint struct{ Backlog, Seconds float64 }

// MoveVia is [Meter.Move] for a piece that bends at some waypoints. If it has any, it must cross no level of the tail.
// The bends then matter only to the quantiles.
func (m *Meter) MoveVia(from, to, seconds float64, via []Waypoint) {
	if m.tails != nil {
		m.tails.addPiece(from, to, seconds, via)
	}
}

// Occupy adds to the area under the backlog's path, which gives the mean backlog. It is separate from [Meter.Move]
// because a system may know the area without following the path.
func (m *Meter) Occupy(byteSeconds float64) { m.byteSeconds += byteSeconds }

// Idle ends the flow's busy period.
func (m *Meter) Idle() {
	if m.tails != nil {
		m.endBusyPeriod()
	}
}

// endBusyPeriod counts the period's largest backlog and longest delay, from which [Point.Excursions] is summed.
func (m *Meter) endBusyPeriod() {
	t := m.tails
	if m.peak.backlog > 0 {
		t.backlog.bin(m.peak.backlog-roundingSlack).peaks++
	}
	if m.peak.delay > roundingSlack {
		t.delay.bin(m.peak.delay).peaks++
	}
	t.highest.raise(m.peak)
	m.peak = peaks{}
}

// Append adds what another meter has measured of the same flow at a later time. Neither may have a busy period under
// way. If either is tracked, both must be, from the same lowest level.
func (m *Meter) Append(later *Meter) {
	m.packets += later.packets
	m.bytes += later.bytes
	m.delivered += later.delivered
	m.byteSeconds += later.byteSeconds
	m.delaySum += later.delaySum
	m.peak.raise(later.peak)
	m.recentPeak = max(m.recentPeak, later.recentPeak)
	if m.tails != nil && later.tails != nil {
		m.tails.append(later.tails)
	}
}

// BacklogTail returns a tracked flow's backlog tail so far, for a window of the given seconds. No busy period may be
// under way.
//
// Deprecated: It is plumbing between fairtail's own packages. Use [Meter.Measure], whose result has the same curve.
func (m *Meter) BacklogTail(window float64) Curve {
	m.tails.binMarks()
	return m.tails.backlog.curve(window)
}

// Measure returns the results for a window of the given seconds. The last busy period must have ended. A meter knows
// nothing of losses, so the system fills those in.
func (m *Meter) Measure(window float64) Measurement {
	out := Measurement{Packets: m.packets, Bytes: m.bytes, Delivered: m.delivered}
	if window > 0 {
		out.Backlog.Mean = m.byteSeconds / window
	}
	if m.delivered > 0 {
		out.Delay.Mean = m.delaySum / float64(m.delivered)
	}
	highest := m.peak
	if m.tails != nil {
		m.tails.binAll()
		highest = m.tails.highest
		out.Backlog.Tail = m.tails.backlog.curve(window)
		out.Delay.Tail = m.tails.delay.curve(m.delivered)
		out.Backlog.quantiles = m.tails.backlogs.Table(window)
		out.Delay.quantiles = m.tails.delays.Table()
		out.Jitter = m.tails.variation / float64(max(m.delivered-1, 1))
	}
	out.Backlog.Max = highest.backlog.float()
	out.Delay.Max = highest.delay.float()
	return out
}
