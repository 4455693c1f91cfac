package overflow_test

import (
	"testing"

	"github.com/fairtail/fairtail/internal/testenv"
	"github.com/fairtail/fairtail/theory/overflow"
)

// fiveFlows returns the flows of the paper's Examples 5.1 and 5.2, which share a link of the rate 2.5.
func fiveFlows(shapes, weights []float64) (flows []overflow.Neighbour) {
	for i, peak := range []float64{4, 2, 2, 3, 1} {
		class := &overflow.Class{Source: source(0.1, shapes[i], peak), Count: 1}
		flows = append(flows, overflow.Neighbour{Mean: peak / 10, Weight: weights[i], Class: class})
	}
	return flows
}

var (
	shapes1  = []float64{1.6, 1.5, 1.6, 1.5, 1.6}
	weights1 = []float64{.3, .1, .3, .2, .1}
	shapes2  = []float64{1.6, 3, 3, 3.4, 1.9}
	weights2 = []float64{.1, .2, .3, .3, .1} // these guarantee the first flow less than its mean rate
)

func TestLossUnderGPS(t *testing.T) {
	for _, flows := range [][]overflow.Neighbour{fiveFlows(shapes1, weights1), fiveFlows(shapes2, weights2)} {
		for buffer, want := range map[float64]float64{100: 0.0149501, 500: 0.00569197, 1000: 0.00375530} {
			loss, err := overflow.UnderGPS(flows, 0, 2.5, buffer)
			testenv.Must(t, err)
			testenv.Near(t, "loss", loss, want, 4e-6*want)
		}
		_, err := overflow.UnderGPS(flows, 4, 2.5, 100)
		testenv.Says(t, err, "peak rate")
	}
}

func TestAFlowAboveItsGuaranteeLimitsTheTheorem(t *testing.T) {
	flows := fiveFlows(shapes1, weights2)
	_, err := overflow.UnderGPS(flows, 0, 2.5, 100)
	testenv.Says(t, err, "others overflow")
	_, err = overflow.UnderGPS(flows, 3, 2.5, 100)
	testenv.Says(t, err, "another flow's mean rate")
}
