package fluid

import "math"

// settle works out every active flow's service, loss and drift.
func (s *Server) settle() {
	s.stale, s.regulated = false, false
	s.share(1)
	if s.backlog < s.size || s.drift <= 0 {
		return
	}
	if s.link.Buffer.Drop == DropTail {
		s.thinInputs()
	} else {
		s.regulateLongest()
	}
	s.drift = 0
}

// share divides the link, given what part of each input is let in. A flow without a backlog
// gets its input if that is within its share, and the others divide the rest by weight.
func (s *Server) share(admitted float64) {
	var weights, bestEffort float64
	for _, f := range s.active {
		if f.pending, f.service, weights = f.weight > 0, 0, weights+f.weight; !f.pending {
			bestEffort++
		}
	}
	if left := s.divide(s.rate, weights, admitted, false); bestEffort > 0 {
		for _, f := range s.active {
			f.pending = f.weight == 0
		}
		s.divide(left, bestEffort, admitted, true)
	}
	s.drift = 0
	for _, f := range s.active {
		f.drift, f.loss = f.input*admitted-f.service, f.input*(1-admitted)
		if f.backlog >= f.limit && f.drift > 0 {
			f.drift, f.loss = 0, f.loss+f.drift
		}
		s.drift += f.drift
	}
}

// divide serves the pending flows, whose weights have the given sum, and returns the rate that they leave.
func (s *Server) divide(rate, weights, admitted float64, equally bool) float64 {
	for weights > 0 {
		level, satisfied := rate/weights, false
		weights = 0
		for _, f := range s.active {
			if !f.pending {
				continue
			}
			weight := f.weight
			if equally {
				weight = 1
			}
			if f.service = level * weight; f.backlog == 0 && f.input*admitted <= f.service+closeness*s.rate {
				f.service, f.pending, satisfied = f.input*admitted, false, true
				rate = atLeastZero(rate - f.service)
			} else {
				weights += weight
			}
		}
		if !satisfied {
			return 0
		}
	}
	return rate
}

// thinInputs lets in the same part of every input, so that the total stays as it is.
func (s *Server) thinInputs() {
	var input float64
	for _, f := range s.active {
		input += f.input
	}
	low, high := s.rate/input, 1.0
	if s.share(low); s.drift >= -closeness*s.rate {
		return
	}
	// Some flow is at its own limit, which leaves room for more of the others.
	for range 52 {
		middle := (low + high) / 2
		if s.share(middle); s.drift > 0 {
			high = middle
		} else {
			low = middle
		}
	}
	s.share(high)
}

// regulateLongest makes the longest queues lose just enough to keep the total, at one
// common drift: equation (2.2). One whose own drift is below that leaves the group.
func (s *Server) regulateLongest() {
	var top float64
	for _, f := range s.active {
		top = max(top, f.backlog)
	}
	others := s.drift
	s.longest = s.longest[:0]
	for _, f := range s.active {
		if f.backlog >= top-closeness*s.scale {
			s.longest, others = append(s.longest, f), others-f.drift
		}
	}
	for {
		common, staying := -others/float64(len(s.longest)), s.longest[:0]
		for _, f := range s.longest {
			if f.drift >= common {
				staying = append(staying, f)
			} else {
				others += f.drift
			}
		}
		if len(staying) == len(s.longest) {
			for _, f := range staying {
				f.backlog, f.drift, f.loss = top, common, f.loss+f.drift-common
			}
		} else if s.longest = staying; len(staying) > 0 {
			continue
		}
		s.regulated = len(s.longest) > 0
		return
	}
}

// untilEvent returns the seconds until a queue is empty or full, or joins the longest.
func (s *Server) untilEvent() float64 {
	until := math.Inf(1)
	sooner := func(distance, speed float64) {
		if distance < until*speed {
			until = atLeastZero(distance / speed)
		}
	}
	if s.drift > 0 {
		sooner(s.size-s.backlog, s.drift)
	}
	for _, f := range s.active {
		if f.drift < 0 {
			sooner(f.backlog, -f.drift)
		} else if f.drift > 0 {
			sooner(f.limit-f.backlog, f.drift)
		}
		if s.regulated {
			if top := s.longest[0]; f.drift > top.drift && top.backlog-f.backlog > closeness*s.scale {
				sooner(top.backlog-f.backlog, f.drift-top.drift)
			}
		}
	}
	return until
}
