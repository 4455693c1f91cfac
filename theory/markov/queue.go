// Package markov solves the queue of Markov fluid, alone and under GPS beside a heavy-tailed flow. The second
// follows Borst, Mandjes and van Uitert, "GPS Queues with Heterogeneous Traffic Classes".
// Buffers are unlimited. Rates and sizes may be in any units that fit the chain's.
package markov

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/mat"

	"github.com/fairtail/fairtail/tail"
	"github.com/fairtail/fairtail/theory"
)

func check(chain *tail.Chain, rate float64) error {
	switch {
	case chain.Peak() <= rate*(1+1e-12):
		return theory.Unmet("the peak rate is not above the service rate, so no queue builds up")
	case chain.Mean() >= rate*(1-1e-12):
		return theory.Unmet("the mean rate is not below the service rate")
	}
	return nil
}

var errRounding = theory.Unmet("the chain's equations cannot be solved in 64-bit numbers; use fewer states or sources")

// balanced returns an entry of the generator, scaled by the states' probabilities so that rare states keep their digits.
func balanced(chain *tail.Chain, from, to int) float64 {
	return chain.Generator(from, to) * math.Sqrt(chain.Probability(from)/chain.Probability(to))
}

func block(chain *tail.Chain, rows, columns []int) *mat.Dense {
	m := mat.NewDense(len(rows), len(columns), nil)
	for i, from := range rows {
		for j, to := range columns {
			m.Set(i, j, balanced(chain, from, to))
		}
	}
	return m
}

func roots(chain *tail.Chain, states []int) *mat.VecDense {
	v := mat.NewVecDense(len(states), nil)
	for i, state := range states {
		v.SetVec(i, math.Sqrt(chain.Probability(state)))
	}
	return v
}

// moving returns the states in which the backlog moves, the generator among them, and what a unit in each counts for.
// Time in the other states is booked to the moving state before it.
func moving(chain *tail.Chain, rate float64) (states []int, generator *mat.Dense, counts *mat.VecDense, err error) {
	var still []int
	for i := range chain.States() {
		if math.Abs(chain.Rate(i)-rate) <= 1e-12*rate {
			still = append(still, i)
		} else {
			states = append(states, i)
		}
	}
	if generator, counts = block(chain, states, states), roots(chain, states); len(still) == 0 {
		return states, generator, counts, nil
	}
	var stay, visits, returns mat.Dense
	if stay.Inverse(block(chain, still, still)) != nil {
		return nil, nil, nil, errRounding
	}
	visits.Mul(block(chain, states, still), &stay)
	returns.Mul(&visits, block(chain, still, states))
	generator.Sub(generator, &returns)
	var more mat.VecDense
	more.MulVec(&visits, roots(chain, still))
	counts.SubVec(counts, &more)
	return states, generator, counts, nil
}

// Exact returns the backlog's tail at a service rate, from the eigenvectors of the fluid queue.
func Exact(chain *tail.Chain, rate float64) (theory.Tail, error) {
	if err := check(chain, rate); err != nil {
		return nil, err
	}
	states, system, counts, err := moving(chain, rate)
	if err != nil {
		return nil, err
	}
	var rising []int
	for j, state := range states {
		if chain.Rate(state) > rate {
			rising = append(rising, j)
		}
	}
	system.Apply(func(_, j int, v float64) float64 { return v / (chain.Rate(states[j]) - rate) }, system)
	var eigen mat.Eigen
	var vectors mat.CDense
	if !eigen.Factorize(system.T(), mat.EigenRight) {
		return nil, errRounding
	}
	eigen.VectorsTo(&vectors)
	values, decaying := eigen.Values(nil), lowest(eigen.Values(nil), len(rising))
	// The backlog is never empty in a rising state. That fixes the modes' complex amounts, solved for here as pairs of reals.
	n := len(rising)
	equations, sides := mat.NewDense(2*n, 2*n, nil), mat.NewVecDense(2*n, nil)
	for row, j := range rising {
		sides.SetVec(row, math.Sqrt(chain.Probability(states[j])))
		for column, k := range decaying {
			v := vectors.At(j, k)
			equations.Set(row, column, real(v))
			equations.Set(row, n+column, -imag(v))
			equations.Set(n+row, column, imag(v))
			equations.Set(n+row, n+column, real(v))
		}
	}
	var amounts mat.VecDense
	if amounts.SolveVec(equations, sides) != nil || real(values[decaying[n-1]]) >= 0 {
		return nil, errRounding
	}
	weights := make([]complex128, n)
	for column, k := range decaying {
		for j := range states {
			weights[column] += vectors.At(j, k) * complex(counts.AtVec(j), 0)
		}
		weights[column] *= complex(amounts.AtVec(column), amounts.AtVec(n+column))
	}
	return func(x float64) float64 {
		var sum, size float64
		for column, k := range decaying {
			term := weights[column] * cmplx.Exp(values[k]*complex(x, 0))
			sum, size = sum+real(term), size+cmplx.Abs(term)
		}
		if sum < 1e-10*size {
			return math.NaN()
		}
		return min(sum, 1)
	}, nil
}
