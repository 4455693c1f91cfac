package overflow

import "github.com/fairtail/fairtail/theory"

// Neighbour is a flow under GPS.
type Neighbour struct {
	Mean, Weight float64
	Class        *Class // nil unless the flow consists of on/off sources
}

// UnderGPS returns the asymptote of flow i's rate of loss, in a shared buffer that drops from the longest queue.
// The flow loses as if it were [Alone] with the whole buffer, at the link's rate less the other flows' mean rates.
// That is Theorem 4.1 of "Finite buffer queue with generalized processor sharing and heavy-tailed input processes".
func UnderGPS(flows []Neighbour, i int, rate, buffer float64) (loss float64, err error) {
	own := flows[i].Class
	if own == nil || own.Count != 1 {
		return 0, theory.Unmet("the flow is not one on/off source")
	}
	shape, power := theory.PowerShape(own.Active)
	if !power {
		return 0, theory.Unmet("the flow's active periods follow no power law")
	}
	left := rate + flows[i].Mean
	var totalWeight float64
	for _, f := range flows {
		left -= f.Mean
		totalWeight += f.Weight
	}
	if own.Peak <= left {
		return 0, theory.Unmet("the flow's peak rate does not exceed what the others leave on average")
	}

	exceedsGuarantee := func(f Neighbour) bool { return f.Mean >= rate*f.Weight/totalWeight }
	for j, f := range flows {
		if j != i && exceedsGuarantee(f) {
			return 0, theory.Unmet("another flow's mean rate is not below its guaranteed rate")
		}
	}
	if exceedsGuarantee(flows[i]) {
		if err := checkDominant(flows, i, shape-1, rate, buffer); err != nil {
			return 0, err
		}
	}
	_, loss, err = Alone(own.Source, left, buffer)
	return loss, err
}

// checkDominant tests the condition of Corollary 4.1, under which flow i may send more than its guaranteed rate.
// The overflows that the other flows cause must fall with a higher power of the buffer's size than flow i's own,
// whose exponent is given.
func checkDominant(flows []Neighbour, i int, exponent, rate, buffer float64) error {
	const unguaranteed = "the flow's mean rate is not below its guaranteed rate"
	var others []Class
	for j, f := range flows {
		if j == i {
			continue
		}
		if f.Class == nil {
			return theory.Unmet("%s, and some other flow is not on/off", unguaranteed)
		}
		others = append(others, *f.Class)
	}
	// The link is made slightly slower, so that a set whose rate equals the link's counts as overflowing.
	byOthers, err := sumSets(others, (rate-flows[i].Mean)*(1-1e-9), buffer)
	if err != nil {
		return theory.Unmet("%s, and of the other flows %v", unguaranteed, err)
	}
	if byOthers.Exponent <= exponent+exponentTolerance {
		return theory.Unmet("%s, and others overflow the buffer as often as it does", unguaranteed)
	}
	return nil
}
