package bounds

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/fairtail/fairtail/tail"
	"github.com/fairtail/fairtail/theory"
)

// Independent returns the bound of Theorems 3.3 and 4.2 on P{sum > q}, cut off at 1. It needs independent terms,
// of which one has both the least η and the least ν.
func (s Sum) Independent() (theory.Tail, error) {
	if len(s.Terms) > 0 {
		heaviest := heaviestTerm(s.Terms)
		if heaviest < 0 {
			return nil, theory.Unmet("no one of the flows in the sum has both the least η and the least ν")
		}
		// The theorem wants that term last.
		s.Terms = slices.Concat(s.Terms[:heaviest], s.Terms[heaviest+1:], s.Terms[heaviest:heaviest+1])
	}
	return func(q float64) float64 { return s.bound(q, independent) }, nil
}

// heaviestTerm returns the index of a term that has both the least η and the least ν, or −1.
func heaviestTerm(terms []tail.WB) int {
	return slices.IndexFunc(terms, func(t tail.WB) bool {
		return !slices.ContainsFunc(terms, func(other tail.WB) bool { return other.Eta < t.Eta || other.Nu < t.Nu })
	})
}

// independent takes η and ν from the last term, and returns
//
//	exp(−η·q^ν) · Σⱼ Cⱼ·Π h(Cₗ) over l < j,    where h(C) = 1 + C·ν·η·(e^η − 1) + C·η·q^ν.
//
// It works in logarithms, because the product can overflow where the exponential underflows.
func independent(terms []tail.WB, q float64) float64 {
	if q <= 2 { // the theorem holds only above 2
		return 1
	}
	last := terms[len(terms)-1]
	exponent := last.Eta * math.Pow(q, last.Nu)
	growth := last.Nu*last.Eta*math.Expm1(min(last.Eta, 600)) + exponent // h(C) = 1 + C·growth
	logSummands := make([]float64, len(terms))
	var logProduct float64
	for j, t := range terms {
		logSummands[j] = math.Log(t.C) + logProduct
		logProduct += math.Log1p(min(t.C*growth, huge))
	}
	return math.Exp(floats.LogSumExp(logSummands) - exponent)
}
