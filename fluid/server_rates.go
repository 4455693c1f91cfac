package fluid

import "math"

// updateRates works out every active flow's service, loss and drift.
func (s *Server) updateRates() {
	s.stale = false
	s.longestLose = false
	s.share(1)
	if s.backlog < s.size || s.drift <= 0 {
		return
	}
	// The buffer is full and would overflow, so some input must be lost.
	if s.link.Buffer.Drop == DropTail {
		s.loseFromInputs()
	} else {
		s.loseFromLongest()
	}
	s.drift = 0
}

// share sets the flows' rates, given the fraction of each input that is admitted. The flows with a weight are served
// first, and those of weight 0 share equally what is left. A flow at its own limit loses what would take it higher.
func (s *Server) share(admitted float64) {
	var weights, bestEffortFlows float64
	for _, f := range s.active {
		f.service = 0
		f.pending = f.weight > 0
		weights += f.weight
		if !f.pending {
			bestEffortFlows++
		}
	}
	left := s.divide(s.rate, weights, admitted, false)
	if bestEffortFlows > 0 {
		for _, f := range s.active {
			f.pending = f.weight == 0
		}
		s.divide(left, bestEffortFlows, admitted, true)
	}
	s.drift = 0
	for _, f := range s.active {
		f.drift = f.input*admitted - f.service
		f.loss = f.input * (1 - admitted)
		if f.backlog >= f.limit && f.drift > 0 {
			f.loss += f.drift
			f.drift = 0
		}
		s.drift += f.drift
	}
}

// divide gives a rate to the pending flows, whose weights have the given sum, and returns what they leave of it.
//
// The division is weighted max-min fair. Each flow is offered rate·φ/Σφ. A flow without a backlog needs only its input,
// and if the offer covers that, the flow takes its input and is no longer pending. The others then get a better offer.
func (s *Server) divide(rate, weights, admitted float64, equally bool) float64 {
	for weights > 0 {
		perWeight := rate / weights
		anySatisfied := false
		weights = 0
		for _, f := range s.active {
			if !f.pending {
				continue
			}
			weight := f.weight
			if equally {
				weight = 1
			}
			f.service = perWeight * weight
			if f.backlog == 0 && f.input*admitted <= f.service+closeness*s.rate {
				f.service = f.input * admitted
				f.pending = false
				anySatisfied = true
				rate = atLeastZero(rate - f.service)
			} else {
				weights += weight
			}
		}
		if !anySatisfied {
			return 0
		}
	}
	return rate
}

// loseFromInputs is tail drop for fluid. It admits the same fraction of every input, chosen so that the total backlog
// stays as it is. That fraction is usually c/Σinput.
func (s *Server) loseFromInputs() {
	var input float64
	for _, f := range s.active {
		input += f.input
	}
	low, high := s.rate/input, 1.0
	s.share(low)
	if s.drift >= -closeness*s.rate {
		return
	}
	// Some flow is at its own limit, which leaves room for more of the others. The fraction is found by bisection.
	const mantissaBits = 52
	for range mantissaBits {
		middle := (low + high) / 2
		s.share(middle)
		if s.drift > 0 {
			high = middle
		} else {
			low = middle
		}
	}
	s.share(high)
}

// loseFromLongest makes the longest queues lose just enough to keep the total backlog as it is. They form a group D
// that moves at one common drift:
//
//	drift = −(Σ of the drifts of the flows outside D)/|D|
//
// This is equation (2.2) of Jelenković and Momčilović, "Finite buffer queue with generalized processor sharing and
// heavy-tailed input processes". A queue whose own drift is lower than that falls behind, and so leaves the group.
func (s *Server) loseFromLongest() {
	top := s.longestBacklog()
	others := s.drift // summed over the flows outside the group
	s.longest = s.longest[:0]
	for _, f := range s.active {
		if f.backlog >= top-closeness*s.scale {
			s.longest = append(s.longest, f)
			others -= f.drift
		}
	}
	var common float64
	for shrunk := true; shrunk && len(s.longest) > 0; {
		common = -others / float64(len(s.longest))
		staying := s.longest[:0]
		for _, f := range s.longest {
			if f.drift >= common {
				staying = append(staying, f)
			} else {
				others += f.drift
			}
		}
		shrunk = len(staying) < len(s.longest)
		s.longest = staying
	}
	for _, f := range s.longest {
		f.backlog = top
		f.loss = f.loss + f.drift - common
		f.drift = common
	}
	s.longestLose = len(s.longest) > 0
}

func (s *Server) longestBacklog() (top float64) {
	for _, f := range s.active {
		top = max(top, f.backlog)
	}
	return top
}

// untilEvent returns the seconds until the buffer is full, or until a queue is empty, reaches its limit, or catches up
// with the longest queues while those are losing.
func (s *Server) untilEvent() float64 {
	until := math.Inf(1)
	consider := func(distance, speed float64) {
		if distance < until*speed {
			until = atLeastZero(distance / speed)
		}
	}
	if s.drift > 0 {
		consider(s.size-s.backlog, s.drift)
	}
	for _, f := range s.active {
		if f.drift < 0 {
			consider(f.backlog, -f.drift)
		} else if f.drift > 0 {
			consider(f.limit-f.backlog, f.drift)
		}
		if s.longestLose {
			if top := s.longest[0]; f.drift > top.drift && top.backlog-f.backlog > closeness*s.scale {
				consider(top.backlog-f.backlog, f.drift-top.drift)
			}
		}
	}
	return until
}
