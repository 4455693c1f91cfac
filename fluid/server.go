package fluid

import (
	"fmt"
	"math"

	"github.com/fairtail/fairtail/tail"
	"github.com/fairtail/fairtail/traces"
)

// Server is GPS with a shared buffer, as Jelenković and Momčilović define it for fluid. A flow's
// input is packets, which arrive at one instant each, or a rate. Losses are fluid in either case: a
// packet may lose a part, and then has the delay of the rest. Only one that is lost whole counts as dropped.
type Server struct {
	link   Link
	flows  []serverFlow
	active []*serverFlow // those with a backlog or an input
	size   float64       // of the buffer, or +Inf

	start, now traces.Time
	elapsed    float64 // seconds after now that the state has reached
	rate       float64
	nextChange traces.Time
	stale      bool // the rates are to be worked out again

	backlog, drift float64 // of all flows
	scale          float64 // the largest backlog of the busy period, by which rounding is judged
	regulated      bool    // the longest queues move together to keep the buffer full

	total        account
	full, nearly float64 // seconds

	order      Order
	packets    traces.Pool[serverPacket]
	departures []traces.Departure
	longest    []*serverFlow
}

type serverFlow struct {
	backlog, input       float64
	service, drift, loss float64 // bytes per second
	weight, limit        float64
	pending, active      bool // its service is not settled yet; it is in the list
	fluid                bool
	queue                traces.Queue
	account
}

// account is what is measured of a flow.
type account struct {
	meter        tail.Meter
	poured, lost float64 // bytes of fluid
	lostPackets  int64
}

type serverPacket struct {
	traces.Departure
	left   float64
	served bool // in part
}

// closeness is the part of the largest backlog, or of the link's rate, within which two backlogs or rates count as the same.
const closeness = 1e-12

// NewServer returns a server that is empty at start. Its tails have their levels from lowest bytes up.
func NewServer(link Link, start traces.Time, lowest float64) (*Server, error) {
	link, err := link.Normalised()
	if err != nil {
		return nil, err
	}
	if !(lowest > 0) {
		return nil, fmt.Errorf("the lowest level is %v; it must be above 0", lowest)
	}
	s := &Server{link: link, flows: make([]serverFlow, len(link.Flows)), start: start, now: start, rate: float64(link.Rate), nextChange: traces.Never}
	s.size = unlimitedIfZero(link.Buffer.Size)
	s.total.meter.TrackFrom(lowest)
	for i, f := range link.Flows {
		if s.flows[i] = (serverFlow{weight: f.Weight, limit: unlimitedIfZero(f.Limit), fluid: f.Fluid}); f.Tracked {
			s.flows[i].meter.TrackFrom(lowest)
		}
	}
	if link.Schedule != nil {
		s.nextChange = start
	}
	return s, nil
}

func unlimitedIfZero(size float64) float64 {
	if size == 0 {
		return math.Inf(1)
	}
	return size
}

// Pour takes new input rates, in order of time among themselves and with the packets.
func (s *Server) Pour(changes []traces.Change) error {
	for _, c := range changes {
		if c.Time < s.now || uint(c.Flow) >= uint(len(s.flows)) || !s.flows[c.Flow].fluid || !amount(float64(c.Rate)) {
			return fmt.Errorf("the change %+v is too early, of no fluid flow, or of no finite rate from 0", c)
		}
		s.advanceTo(c.Time)
		f := &s.flows[c.Flow]
		f.input = float64(c.Rate)
		s.activate(f)
	}
	return nil
}

// Serve takes packets, in order of time among themselves and with the changes of rate.
func (s *Server) Serve(batch []traces.Packet) error {
	index := s.order.Packets
	if len(batch) > 0 && batch[0].Time < s.now {
		return fmt.Errorf("packet %d arrives before the start, or before the latest change of rate", index)
	}
	if err := s.order.Check(batch, len(s.flows)); err != nil {
		return err
	}
	for i, p := range batch {
		s.advanceTo(p.Time)
		s.arrive(p, index+int64(i))
	}
	return nil
}

// Departures returns the packets that have left or were dropped since the last call. They are valid until the server is next used.
func (s *Server) Departures() []traces.Departure {
	departures := s.departures
	s.departures = s.departures[:0]
	return departures
}

func (s *Server) activate(f *serverFlow) {
	if s.stale = true; !f.active {
		f.active, s.active = true, append(s.active, f)
	}
}

// Drain stops all input, and serves until the link is empty.
func (s *Server) Drain() {
	for _, f := range s.active {
		f.input, s.stale = 0, true
	}
	for s.nextChange != traces.Never {
		if s.run(s.nextChange.SecondsSince(s.now)); len(s.active) == 0 {
			return
		}
		s.changeRate(s.nextChange)
	}
	s.run(math.Inf(1))
}

// AdvanceTo serves until the given time.
func (s *Server) AdvanceTo(t traces.Time) { s.advanceTo(max(t, s.now)) }

// Stop serves until the given time, and leaves what is queued then.
func (s *Server) Stop(end traces.Time) {
	s.AdvanceTo(end)
	for _, f := range s.active {
		f.meter.Idle()
	}
	s.total.meter.Idle()
}

// End returns when the server stopped or was empty. Like the measurements, it is complete after [Server.Drain] or [Server.Stop].
func (s *Server) End() traces.Instant { return traces.Instant{Base: s.now, After: s.elapsed} }

// Window returns the seconds from the start until [Server.End].
func (s *Server) Window() float64 { return s.End().SecondsSince(traces.Instant{Base: s.start}) }

// Backlog returns the bytes that a flow has queued.
func (s *Server) Backlog(flow int) float64 { return s.flows[flow].backlog }

// Flow returns the measurements of one flow over a window of the given seconds, such as [Server.Window].
func (s *Server) Flow(flow int, window float64) tail.Measurement {
	return s.flows[flow].measure(window)
}

// Total is [Server.Flow] for all flows together.
func (s *Server) Total(window float64) tail.Measurement { return s.total.measure(window) }

// FullSeconds returns for how long the buffer was full, and within its margin of that.
func (s *Server) FullSeconds() (exactly, nearly float64) { return s.full, s.nearly }

// Peak returns the largest backlog of a flow, or of all for [AllFlows], since the last call, and starts again from the backlog now.
func (s *Server) Peak(flow int) float64 {
	if flow == AllFlows {
		return s.total.meter.TakePeak(s.backlog)
	}
	return s.flows[flow].meter.TakePeak(s.flows[flow].backlog)
}

func (a *account) measure(window float64) tail.Measurement {
	m := a.meter.Measure(window)
	m.Bytes, m.LostBytes, m.LostPackets = m.Bytes+int64(math.Round(a.poured)), a.lost, a.lostPackets
	return m
}
