package markov

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/fairtail/fairtail/tail"
)

// The generator Λ of a chain holds the rates of its jumps, and π holds its states' probabilities. Those of a chain
// of many sources span dozens of powers of ten. So all matrices here are balanced: Λᵢⱼ is multiplied by √(πᵢ/πⱼ).
// That keeps the eigenvalues, and lets rare states keep their digits. The vector π itself becomes √π.

// block returns the given rows and columns of the balanced generator.
func block(chain *tail.Chain, rows, columns []int) *mat.Dense {
	m := mat.NewDense(len(rows), len(columns), nil)
	for i, from := range rows {
		for j, to := range columns {
			m.Set(i, j, chain.Generator(from, to)*math.Sqrt(chain.Probability(from)/chain.Probability(to)))
		}
	}
	return m
}

// rootProbabilities returns √π of the given states.
func rootProbabilities(chain *tail.Chain, states []int) *mat.VecDense {
	v := mat.NewVecDense(len(states), nil)
	for i, state := range states {
		v.SetVec(i, math.Sqrt(chain.Probability(state)))
	}
	return v
}

// indexes returns the numbers from 0 to n−1.
func indexes(n int) []int {
	list := make([]int, n)
	for i := range list {
		list[i] = i
	}
	return list
}

// byRealPart returns the indexes of some eigenvalues, by rising real part.
func byRealPart(values []complex128) []int {
	order := indexes(len(values))
	slices.SortFunc(order, func(a, b int) int { return cmp.Compare(real(values[a]), real(values[b])) })
	return order
}
