package tail_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"

	"github.com/fairtail/fairtail/internal/testenv"
	"github.com/fairtail/fairtail/tail"
)

func TestDrawsFollowTheLawAndItsResidual(t *testing.T) {
	const draws = 100_000
	for _, law := range []tail.Law{
		tail.Exponential{Scale: 2}, tail.Pareto{Shape: 1.8, Min: 0.5}, tail.Weibull{Shape: 0.6, Scale: 1.5},
		tail.Lognormal{Median: 0.8, Sigma: 1.2},
		tail.ParetoMixture{Shape: 2, Average: 1}, tail.ParetoMixture{Shape: 3.5, Average: 2},
		tail.Constant{Value: 2}, tail.NewEmpirical([]float64{3, 0.1, 0.5, 0.5, 9}),
	} {
		rng := rand.New(rand.NewPCG(1, 2))
		for _, x := range []float64{0.25, 1, 4} {
			var above, residualAbove float64
			for range draws {
				if law.Draw(rng) > x {
					above++
				}
				if law.DrawResidual(rng) > x {
					residualAbove++
				}
			}
			residual := 1 - quad.Fixed(law.Survival, 0, x, 20000, nil, 0)/law.Mean()
			name := fmt.Sprintf("%#v above %v", law, x)
			testenv.Near(t, "the residual of "+name, law.Residual(x), residual, 1e-4)
			fourErrors := 2 / math.Sqrt(draws)
			testenv.Near(t, "the draws of "+name, above/draws, law.Survival(x), fourErrors)
			testenv.Near(t, "the residual draws of "+name, residualAbove/draws, residual, fourErrors)
		}
	}
}

func ExampleWB_Scaled() {
	inBytes := tail.WB{C: 0.939, Eta: 0.0293, Nu: 0.285}
	inBits := inBytes.Scaled(8)
	fmt.Printf("%.4f %.4f, H = %.2f\n", inBytes.At(1e6), inBits.At(8e6), inBits.Hurst())
	// Output: 0.2090 0.2090, H = 0.86
}
