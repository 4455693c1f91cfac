package isolation_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/fairtail/fairtail/internal/testenv"
	"github.com/fairtail/fairtail/theory/isolation"
)

// ordered returns flows from the lightest tail to the heaviest.
func ordered(rates, weights []float64) (flows []isolation.Flow) {
	for i, rate := range rates {
		flows = append(flows, isolation.Exact(rate, weights[i], 1-float64(i)/10))
	}
	return flows
}

func TestThePapersExamples(t *testing.T) {
	sixteen, rates := isolation.Link{Rate: 16, TotalWeight: 16}, []float64{1, 2, 3, 4, 5}
	third := isolation.Check(sixteen, ordered(rates, []float64{1.1, 4, 2.6, 0, 0}))[2]
	testenv.Near(t, "R", third.Level, 1.19266, 5e-6)
	found := isolation.Check(sixteen, ordered(rates, []float64{1.1, 2.1, 1, 4, 7.8}))
	testenv.Near(t, "R", found[3].Level, 13/12.8, 1e-12)
	testenv.Near(t, "flow 3's least weight", found[2].LeastWeight, 2.95385, 5e-6)
	if got := fmt.Sprint(third.Status, ", ", found[2].Status, " to ", found[2].To, ", ", found[3].Status); got != "LRD isolated, exposed to 4, LRD isolated" {
		t.Error(got)
	}

	seventeen, rates := isolation.Link{Rate: 17, TotalWeight: 17}, []float64{2, 4, 5, 1, 3}
	flows := ordered(rates, []float64{2.1, 7, 3.6, 0.72, 0})
	found = isolation.Check(seventeen, flows)
	for i, want := range map[int]float64{0: 2, 2: 3.59091, 3: 0.716667, 4: 0} {
		if testenv.Near(t, "least weight", found[i].LeastWeight, want, 5e-6); !found[i].Status.Isolated() {
			t.Errorf("flow %d is %s", i+1, found[i].Status)
		}
	}
	newcomer := isolation.Exact(1, 0, 0.85)
	roomy := isolation.Link{Rate: 17, TotalWeight: 17}
	testenv.Near(t, "flow 6", isolation.Check(roomy, append(flows, newcomer))[5].LeastWeight, 0.718182, 5e-7)
	testenv.Near(t, "flow 6", isolation.Check(roomy, append(ordered(rates, []float64{2.1, 4.1, 5.1, 5, 0}), newcomer))[5].LeastWeight, 0.981818, 5e-7)
}

// slowLevel follows the definition.
func slowLevel(link isolation.Link, flows []isolation.Flow, i int) float64 {
	in := make([]bool, len(flows))
	for more := true; more; {
		more = false
		for k, f := range flows {
			if k != i && !in[k] && f.Nu >= flows[i].Nu && f.Rate/f.Weight < link.Rate/link.TotalWeight {
				in[k], more, link.Rate, link.TotalWeight = true, true, link.Rate-f.Rate, link.TotalWeight-f.Weight
			}
		}
	}
	return link.Rate / link.TotalWeight
}

func draw(rng *rand.Rand, n int) (link isolation.Link, flows []isolation.Flow) {
	for range n {
		f := isolation.Exact(rng.ExpFloat64(), float64(min(rng.IntN(6), 1))*rng.ExpFloat64(), float64(1+rng.IntN(n))/float64(n))
		flows, link.Rate, link.TotalWeight = append(flows, f), link.Rate+f.Rate, link.TotalWeight+f.Weight
	}
	return isolation.Link{Rate: link.Rate * (1.01 + rng.Float64()/2), TotalWeight: link.TotalWeight + 0.01 + rng.Float64()}, flows
}

func TestLevelsFollowTheDefinitionAndAssignedWeightsIsolate(t *testing.T) {
	for seed := range uint64(500) {
		rng := rand.New(rand.NewPCG(seed, 0))
		link, flows := draw(rng, 1+rng.IntN(12))
		before := isolation.Check(link, flows)
		contracts := make([]isolation.Contract, len(flows))
		for i, found := range before {
			want := slowLevel(link, flows, i)
			testenv.Near(t, "R", found.Level, want, 1e-9*want)
			if _, factor := isolation.Shelter(link, flows, i); factor > 1 != (flows[i].Rate/flows[i].Weight < want) {
				t.Errorf("seed %d: flow %d has the factor %v", seed, i, factor)
			}
			if found.Status == isolation.Exposed && found.To >= 0 && flows[found.To].Nu > flows[i].Nu {
				t.Errorf("seed %d: flow %d is exposed to a flow that is no heavier", seed, i)
			}
			contracts[i] = isolation.Contract{Flow: flows[i], Floor: flows[i].Weight * float64(seed%2)}
		}
		var sum float64
		for i, weight := range isolation.Assign(link, contracts) {
			if flows[i].Weight, sum = weight, sum+weight; weight < contracts[i].Floor {
				t.Errorf("seed %d: flow %d is below its floor", seed, i)
			}
		}
		for i, found := range isolation.Check(link, flows) {
			raised := flows[i].Weight > contracts[i].Weight
			if (raised || seed%2 == 1 && before[i].Status.Isolated()) && !found.Status.Isolated() || sum > link.TotalWeight+1e-9 {
				t.Errorf("seed %d: flow %d is %+v, with a total weight of %v", seed, i, found, sum)
			}
		}
	}
}

func TestOverlappingFitsAreUncertain(t *testing.T) {
	link := isolation.Link{Rate: 11, TotalWeight: 10}
	flows := []isolation.Flow{{Rate: 6.5, Weight: 7, Nu: 0.3, NuLow: 0.2, NuHigh: 0.4}, {Rate: 3.5, Weight: 3, Nu: 0.8}}
	for interval, want := range map[[2]float64]isolation.Status{{0.7, 0.9}: isolation.Exposed, {0.35, 1}: isolation.Uncertain, {0.1, 0.15}: isolation.LRDIsolated} {
		flows[1].NuLow, flows[1].NuHigh = interval[0], interval[1]
		if found := isolation.Check(link, flows); found[1].Status != want || found[0].Status != isolation.FlowIsolated {
			t.Errorf("ν in %v: %+v", interval, found)
		}
	}
}

func BenchmarkTenThousandFlows(b *testing.B) {
	link, flows := draw(rand.New(rand.NewPCG(1, 2)), 10_000)
	contracts := make([]isolation.Contract, len(flows))
	for i, f := range flows {
		contracts[i].Flow = f
	}
	for b.Loop() {
		isolation.Assign(link, slices.Clone(contracts))
		isolation.Check(link, flows)
	}
}

func ExampleAssign() {
	contracts := []isolation.Contract{
		{Flow: isolation.Exact(2, 0, 0.9)}, {Flow: isolation.Exact(4, 7, 0.8), Floor: 7}, {Flow: isolation.Exact(5, 0, 0.7)}, {Flow: isolation.Exact(3, 0, 0.5)},
	}
	fmt.Println(isolation.Assign(isolation.Link{Rate: 17, TotalWeight: 17}, contracts))
	// Output: [2.01 7 3.64 0]
}
