package isolation_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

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

func TestThePapersExamplesOfIsolation(t *testing.T) {
	link := isolation.Link{Rate: 16, TotalWeight: 16}
	rates := []float64{1, 2, 3, 4, 5}
	third := isolation.Check(link, ordered(rates, []float64{1.1, 4, 2.6, 0, 0}))[2]
	testenv.Near(t, "R", third.Level, 1.19266, 5e-6)
	if third.Status != isolation.LRDIsolated {
		t.Errorf("with a weight of 2.6, flow 3 is %s", third.Status)
	}

	found := isolation.Check(link, ordered(rates, []float64{1.1, 2.1, 1, 4, 7.8}))
	testenv.Near(t, "R", found[3].Level, 13/12.8, 1e-12)
	testenv.Near(t, "flow 3's least weight", found[2].LeastWeight, 2.95385, 5e-6)
	if found[2].Status != isolation.Exposed || found[2].To != 4 || found[3].Status != isolation.LRDIsolated {
		t.Errorf("flow 3 is %+v, and flow 4 is %+v", found[2], found[3])
	}
}

func TestThePapersExamplesOfAdmission(t *testing.T) {
	link := isolation.Link{Rate: 17, TotalWeight: 17}
	rates := []float64{2, 4, 5, 1, 3}
	lean := ordered(rates, []float64{2.1, 7, 3.6, 0.72, 0})
	found := isolation.Check(link, lean)
	for i, want := range map[int]float64{0: 2, 2: 3.59091, 3: 0.716667, 4: 0} {
		testenv.Near(t, "least weight", found[i].LeastWeight, want, 5e-6)
		if !found[i].Status.Isolated() {
			t.Errorf("flow %d is %s", i+1, found[i].Status)
		}
	}

	newcomerNeeds := func(flows []isolation.Flow) float64 {
		return isolation.Check(link, append(flows, isolation.Exact(1, 0, 0.85)))[5].LeastWeight
	}
	testenv.Near(t, "flow 6", newcomerNeeds(lean), 0.718182, 5e-7)
	testenv.Near(t, "flow 6", newcomerNeeds(ordered(rates, []float64{2.1, 4.1, 5.1, 5, 0})), 0.981818, 5e-7)
}

// Flow 0 sends 3. Flow 1 leaves a rate of 4 for a weight of 3, of which flow 0 has only 1.
func TestOnlyTheStrictlyHeaviestFlowIsIsolatedAtAnyWeight(t *testing.T) {
	link := isolation.Link{Rate: 10, TotalWeight: 12}
	for nu, want := range map[float64]isolation.Status{0.5: isolation.Exposed, 0.51: isolation.LRDIsolated} {
		flows := []isolation.Flow{isolation.Exact(3, 1, 0.5), isolation.Exact(6, 9, nu)}
		if got := isolation.Check(link, flows)[0].Status; got != want {
			t.Errorf("beside a flow with ν = %v it is %s, want %s", nu, got, want)
		}
	}
}

// slowLevel follows the definition.
func slowLevel(link isolation.Link, flows []isolation.Flow, i int) float64 {
	in := make([]bool, len(flows))
	for more := true; more; {
		more = false
		for k, f := range flows {
			if k != i && !in[k] && f.Nu >= flows[i].Nu && f.Rate/f.Weight < link.Rate/link.TotalWeight {
				in[k], more = true, true
				link.Rate -= f.Rate
				link.TotalWeight -= f.Weight
			}
		}
	}
	return link.Rate / link.TotalWeight
}

// draw returns random flows on a link with some spare rate and weight. Some have the weight 0, and some the same ν.
func draw(rng *rand.Rand, n int) (link isolation.Link, flows []isolation.Flow) {
	for range n {
		rate := rng.ExpFloat64()
		weight := float64(min(rng.IntN(6), 1)) * rng.ExpFloat64()
		nu := float64(1+rng.IntN(n)) / float64(n)
		flows = append(flows, isolation.Exact(rate, weight, nu))
		link.Rate += rate
		link.TotalWeight += weight
	}
	link.Rate *= 1.01 + rng.Float64()/2
	link.TotalWeight += 0.01 + rng.Float64()
	return link, flows
}

func TestLevelsFollowTheDefinition(t *testing.T) {
	for seed := range uint64(500) {
		rng := rand.New(rand.NewPCG(seed, 0))
		link, flows := draw(rng, 1+rng.IntN(12))
		for i, found := range isolation.Check(link, flows) {
			want := slowLevel(link, flows, i)
			testenv.Near(t, "R", found.Level, want, 1e-9*want)
			isolatedByWeight := flows[i].Rate/flows[i].Weight < want
			if _, factor := isolation.Headroom(link, flows, i); (factor > 1) != isolatedByWeight {
				t.Errorf("seed %d: flow %d has the factor %v", seed, i, factor)
			}
			if found.Status == isolation.Exposed && found.To >= 0 && flows[found.To].Nu > flows[i].Nu {
				t.Errorf("seed %d: flow %d is exposed to a lighter flow", seed, i)
			}
		}
	}
}

func TestAssignedWeightsIsolate(t *testing.T) {
	for seed := range uint64(500) {
		rng := rand.New(rand.NewPCG(seed, 0))
		link, flows := draw(rng, 1+rng.IntN(12))
		before := isolation.Check(link, flows)
		keepWeights := seed%2 == 1
		contracts := make([]isolation.Contract, len(flows))
		for i, f := range flows {
			contracts[i].Flow = f
			if keepWeights {
				contracts[i].Floor = f.Weight
			}
		}

		weights := isolation.Assign(link, contracts)
		if sum := floats.Sum(weights); sum > link.TotalWeight+1e-9 {
			t.Errorf("seed %d: the weights add up to %v of %v", seed, sum, link.TotalWeight)
		}
		for i, weight := range weights {
			flows[i].Weight = weight
			if weight < contracts[i].Floor {
				t.Errorf("seed %d: flow %d is below its floor", seed, i)
			}
		}
		for i, found := range isolation.Check(link, flows) {
			raised := weights[i] > contracts[i].Weight
			promised := raised || keepWeights && before[i].Status.Isolated()
			if promised && !found.Status.Isolated() {
				t.Errorf("seed %d: flow %d is %+v", seed, i, found)
			}
		}
	}
}

func TestOverlappingFitsAreUncertain(t *testing.T) {
	link := isolation.Link{Rate: 11, TotalWeight: 10}
	flows := []isolation.Flow{{Rate: 6.5, Weight: 7, Nu: 0.3, NuLow: 0.2, NuHigh: 0.4}, {Rate: 3.5, Weight: 3, Nu: 0.8}}
	for interval, want := range map[[2]float64]isolation.Status{
		{0.7, 0.9}:  isolation.Exposed,
		{0.35, 1}:   isolation.Uncertain,
		{0.1, 0.15}: isolation.LRDIsolated,
	} {
		flows[1].NuLow, flows[1].NuHigh = interval[0], interval[1]
		found := isolation.Check(link, flows)
		if found[1].Status != want || found[0].Status != isolation.FlowIsolated {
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
