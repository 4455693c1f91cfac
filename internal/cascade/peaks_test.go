package cascade_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/fairtail/fairtail/internal/cascade"
	"github.com/fairtail/fairtail/internal/testenv"
)

func TestPeaksAreThoseOfTheBusiestStretchesAtAnyPlace(t *testing.T) {
	// The mean is 2. The busiest pair is 5 and 7, and the busiest four add 1 and 2 to those.
	shape := cascade.ShapeOf([]float64{0, 0, 1, 5, 7, 2, 0, 1})
	if want := []float64{7.0 / 2, 12.0 / 4, 15.0 / 8}; !slices.Equal(shape.Peaks, want) {
		t.Errorf("the peaks are %v, want %v", shape.Peaks, want)
	}
}

func TestALongSeriesHasTheSpreadsOfItsFinestOctaves(t *testing.T) {
	// Pairs divide 3 to 1, and all pairs are equal.
	shape := cascade.ShapeOf(slices.Repeat([]float64{3, 1}, 1<<15))
	if len(shape.Spreads) != 16 || len(shape.Peaks) != 16 {
		t.Fatalf("the shape is %v", shape)
	}
	testenv.Near(t, "the finest spread", shape.Spreads[0], 0.5, 1e-12)
	testenv.Near(t, "the finest peak", shape.Peaks[0], 1.5, 1e-12)
	testenv.Near(t, "the other spreads", floats.Max(shape.Spreads[1:]), 0, 1e-12)
	testenv.Near(t, "the other peaks", floats.Max(shape.Peaks[1:]), 1, 1e-12)
}

func TestEveryBlockHasItsMeanAndJustReachesEachPeak(t *testing.T) {
	shape := cascade.Shape{Peaks: []float64{4, 2.5, 1.5, 1.2}, Spreads: []float64{0.9, 0.5, 0.5, 0.3}}
	peaked := cascade.NewPeaked(shape, 0, rand.New(rand.NewPCG(1, 2)))
	for range 200 {
		var block []float64
		for len(block) < 16 {
			value, steps := peaked.Next()
			block = append(block, slices.Repeat([]float64{value}, int(steps))...)
		}
		testenv.Near(t, "the sum", floats.Sum(block), 16, 1e-9)
		for octave, want := range shape.Peaks {
			var most float64
			for stretch := range slices.Chunk(block, 1<<octave) {
				most = max(most, floats.Sum(stretch)/float64(len(stretch)))
			}
			testenv.Near(t, "a peak", most, want, 1e-9)
		}
	}
}
