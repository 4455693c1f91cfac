package timeline

import "github.com/fairtail/fairtail/traces"

// Append adds the record of the packets that came after an idle time. Both recorders must have been made alike, and
// both links must be empty for good. Nothing of the other's memory is kept, apart from its lists of holders.
func (r *Recorder) Append(later *Recorder) {
	r.end()
	later.end()
	for _, s := range r.stretches[:r.current+1] {
		if s.period != nil && s.period.After == traces.Never {
			s.period.After = later.firstArrival
		}
	}
	var original, copied *Episode // the latest period that a peak has pointed to
	for i := r.current; i <= later.current; i++ {
		own, added := &r.stretches[i], &later.stretches[i]
		own.addOutcomes(added)
		if i == r.current && added.Bytes <= own.Bytes { // Only this stretch can have packets of both.
			continue
		}
		own.Peak = added.Peak
		if added.period == nil {
			continue
		}
		if added.period != original {
			original, copied = added.period, &r.keptPeriods[i]
			*copied = *original
			if copied.Before == traces.NoTime {
				copied.Before = r.period.Last
			}
		}
		own.period = copied
	}
	r.current = later.current
	r.period = later.period
}

func (s *Stretch) addOutcomes(other *Stretch) {
	s.Total.add(other.Total)
	for i := range s.Followed {
		s.Followed[i].add(other.Followed[i])
	}
}

func (o *Outcome) add(other Outcome) {
	if other.Delivered {
		o.deliver(other.MaxDelay)
	}
	o.Lost.Packets += other.Lost.Packets
	o.Lost.Bytes += other.Lost.Bytes
}
