package timeline

import "github.com/fairtail/fairtail/traces"

// Stretches is into how many stretches a run is cut. The last has no end.
const Stretches = 1200

// Recorder makes a [Timeline]. Its methods Queued, Sent, Dropped and Refused must be called in order of time.
type Recorder struct {
	start, step traces.Time
	stretches   []Stretch
	current     int
	currentEnds traces.Time

	holdings
	packets int64   // in the queue
	backlog float64 // bytes, after the latest event
	// latestDrop matters where a link drops all that it holds to make room for an arrival. It is not idle then.
	latestDrop traces.Time

	period Episode // the present or latest busy period
	// kept is a copy of period that a stretch's peak points to, or nil. It is brought up to date at the period's end.
	kept *Episode
	// keptPeriods has room for one such copy in each stretch, which is all that its peak can point to.
	keptPeriods [Stretches]Episode
	// peakIsOwn means that the current stretch's peak lies in period.
	peakIsOwn bool

	firstArrival traces.Time
	ended        bool
}

// NewRecorder returns a recorder for packets of some flows, which arrive from start on for a length of time.
// It keeps the delays and losses of the followed flows by themselves, of which there may be up to 127.
func NewRecorder(start, length traces.Time, flows int, followed []int) *Recorder {
	r := &Recorder{
		start:     start,
		step:      length/Stretches + 1,
		stretches: make([]Stretch, Stretches),
		holdings:  newHoldings(flows, followed),
		period:    Episode{Last: traces.NoTime},

		latestDrop: traces.NoTime,
	}
	r.currentEnds = start + r.step
	outcomes := make([]Outcome, Stretches*len(followed))
	for i := range r.stretches {
		r.stretches[i].Followed = outcomes[i*len(followed):][:len(followed)]
	}
	return r
}

// Queued notes a packet that joins the queue, which then holds backlog bytes. That is less than the packets' sizes
// if one is partly sent, and sending is then the flow of that one.
func (r *Recorder) Queued(p traces.Packet, backlog float64, sending int32) {
	r.arrive(p.Time)
	r.packets++
	r.change(p.Flow, int64(p.Bytes))
	r.backlog = backlog
	r.sending = sending
	if peak := &r.stretches[r.current].Peak; backlog > peak.Bytes {
		peak.Time, peak.Bytes = p.Time, backlog
		r.peakIsOwn = true
		r.markPeak(backlog)
	}
}

// Sent notes a packet whose last bit has left, some seconds after it arrived.
func (r *Recorder) Sent(p traces.Packet, delay float64) {
	if delay >= r.currentEnds.SecondsSince(p.Time) {
		r.advanceTo(p.Time, delay)
	}
	stretch := r.stretchAt(p.Time)
	stretch.Total.deliver(delay)
	if place := r.flows[p.Flow].followed; place > 0 {
		stretch.Followed[place-1].deliver(delay)
	}
	r.period.deliver(delay)
	r.period.Seconds = p.Time.SecondsSince(r.period.First) + delay
	r.leave(p)
	r.backlog = float64(r.total)
}

// Dropped notes a packet that was queued, and is now taken out of the queue for good.
func (r *Recorder) Dropped(p traces.Packet, now traces.Time) {
	if now >= r.currentEnds {
		r.advanceTo(now, 0)
	}
	r.lose(p, now)
	r.leave(p)
	r.backlog = max(r.backlog-float64(p.Bytes), 0)
}

// Refused notes a packet that is dropped as it arrives.
func (r *Recorder) Refused(p traces.Packet) {
	r.arrive(p.Time)
	r.lose(p, p.Time)
}

func (r *Recorder) arrive(now traces.Time) {
	if now >= r.currentEnds {
		r.advanceTo(now, 0)
	}
	if r.packets == 0 && now != r.latestDrop {
		if r.period.Last == traces.NoTime {
			r.firstArrival = now
		}
		r.period.After = now
		r.endPeriod()
		r.period = Episode{Before: r.period.Last, First: now, After: traces.Never}
	}
	r.period.Last = now
}

func (r *Recorder) lose(p traces.Packet, now traces.Time) {
	r.latestDrop = now
	r.period.Seconds = max(r.period.Seconds, now.SecondsSince(r.period.First))
	stretch := r.stretchAt(p.Time)
	stretch.Total.lose(p.Bytes)
	if place := r.flows[p.Flow].followed; place > 0 {
		stretch.Followed[place-1].lose(p.Bytes)
	}
	r.period.lose(p.Bytes)
}

func (r *Recorder) leave(p traces.Packet) {
	r.packets--
	r.change(p.Flow, -int64(p.Bytes))
}

func (r *Recorder) stretchAt(arrival traces.Time) *Stretch {
	if arrival >= r.start+traces.Time(r.current)*r.step { // This is the usual case, and spares a division.
		return &r.stretches[r.current]
	}
	return &r.stretches[max(arrival-r.start, 0)/r.step]
}

// advanceTo ends the stretches that lie before some seconds after a time. Each new one begins with the backlog
// that the latest event left, which is too high by at most the packet that is being sent.
func (r *Recorder) advanceTo(base traces.Time, seconds float64) {
	for r.current < Stretches-1 && seconds >= r.currentEnds.SecondsSince(base) {
		r.endStretch()
		r.current++
		r.stretches[r.current].Peak = Peak{Time: r.currentEnds, Bytes: r.backlog}
		r.markPeak(r.backlog)
		r.currentEnds += r.step
	}
	if r.current == Stretches-1 {
		r.currentEnds = traces.Never
	}
}

func (r *Recorder) endStretch() {
	r.keepPeriod()
	r.stretches[r.current].Holders = r.takeHolders()
}

// keepPeriod points the current stretch's peak to the present busy period, if it lies in that.
func (r *Recorder) keepPeriod() {
	if !r.peakIsOwn {
		return
	}
	if r.kept == nil {
		r.kept = &r.keptPeriods[r.current]
	}
	r.stretches[r.current].period = r.kept
	r.peakIsOwn = false
}

func (r *Recorder) endPeriod() {
	r.keepPeriod()
	if r.kept != nil {
		*r.kept = r.period
		r.kept = nil
	}
}

func (r *Recorder) end() {
	if !r.ended {
		r.endPeriod()
		r.endStretch()
		r.ended = true
	}
}

// Close returns the timeline, once the link is empty for good.
func (r *Recorder) Close() Timeline {
	r.end()
	stretches := r.stretches[:r.current+1]
	return Timeline{Start: r.start, Step: r.step, Stretches: stretches, Episodes: worstEpisodes(stretches)}
}
