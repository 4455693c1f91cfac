package overflow_test

import (
	"math"
	"slices"
	"testing"

	"github.com/fairtail/fairtail/internal/testenv"
	"github.com/fairtail/fairtail/theory"
	"github.com/fairtail/fairtail/theory/overflow"
)

func multiplexer(rate, buffer float64, sources ...theory.Source) overflow.Multiplexer {
	return overflow.Multiplexer{Rate: rate, Buffer: buffer, Sources: sources}
}

func TestCapacityRegions(t *testing.T) {
	for _, c := range []struct {
		link           overflow.Multiplexer
		limit          float64
		most           []int // sources of the second class, for 0, 1, … of the first
		point          []int
		overflow, loss float64 // at that point
	}{
		{
			link:  multiplexer(23.02, 600, source(.08, 1.9, 13), source(.3, 1.7, 5)),
			limit: 1e-5,
			most:  []int{10, 6, 6, 4, 3, 1, 0},
			point: []int{4, 4}, overflow: 2.77145e-5, loss: 1.40022e-4,
		},
		{
			link:  multiplexer(95.105, 1000, source(.25, 1.9, 20), source(.4, 2.1, 10)),
			limit: 1e-6,
			most:  []int{20, 17, 14, 13, 11, 10, 9, 7, 5, 4, 2, 0},
			point: []int{6, 6}, overflow: 1.42220e-8, loss: 5.53946e-8,
		},
	} {
		boundary, err := c.link.Region(overflow.Target{Limit: c.limit})
		testenv.Must(t, err)
		var most []int
		for _, point := range boundary {
			most = append(most, point[1])
		}
		if !slices.Equal(most, c.most) {
			t.Errorf("the boundary is %v, want %v", most, c.most)
		}
		a, _, err := c.link.At(c.point)
		testenv.Must(t, err)
		testenv.Near(t, "overflow", a.Overflow(), c.overflow, 4e-6*c.overflow)
		testenv.Near(t, "loss rate", a.Loss(), c.loss, 4e-6*c.loss)
	}
}

// Three of these sources exceed the link by 2, and their mean input is 0.9. So the fraction that they lose is 2.2 times
// their overflow, and a limit between the two tells the targets apart. Two sources cannot overflow at all.
func TestATargetOnLossGoesByTheLoss(t *testing.T) {
	s := source(0.1, 1.5, 3)
	link := multiplexer(7, 5000, s)
	limit := 1.5 * math.Pow(0.1*s.Active.Residual(2500), 3)
	for onLoss, want := range map[bool]int{false: 3, true: 2} {
		boundary, err := link.Region(overflow.Target{Limit: limit, Loss: onLoss})
		testenv.Must(t, err)
		if got := boundary[0][0]; got != want {
			t.Errorf("with Loss = %v, %d sources fit, want %d", onLoss, got, want)
		}
	}
}

func TestThousandsOfSourcesStayFinite(t *testing.T) {
	m := multiplexer(3000.5, 1e4, source(.1, 1.5, 10), source(.3, 1.8, 3))
	a, _, err := m.At([]int{1000, 1000})
	if err != nil || a.LogOverflow > -100 || math.IsInf(a.LogOverflow, 0) {
		t.Errorf("%+v, %v", a, err)
	}
	boundary, err := m.Region(overflow.Target{Limit: 1e-9, Loss: true})
	if err != nil || len(boundary) < 2000 || boundary[0][1] < 3000 {
		t.Errorf("%d points from %v, %v", len(boundary), boundary[0], err)
	}
}
