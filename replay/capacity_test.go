package replay_test

import (
	"fmt"
	"testing"

	"github.com/fairtail/fairtail/internal/testenv"
	"github.com/fairtail/fairtail/replay"
)

func capacity(t *testing.T, text string) *replay.Region {
	t.Helper()
	r, err := replay.Capacity(t.Context(), parse(t, text), replay.Options{})
	testenv.Must(t, err)
	return r.Region
}

func TestTheBoundaryBelongsToTheRegion(t *testing.T) {
	most := capacity(t, fmt.Sprintf(oneClass, "40B/s", "", 1)).Points[0].Sources[0]
	for sources, want := range map[int]bool{most: true, most + 1: false} {
		if own := capacity(t, fmt.Sprintf(oneClass, "40B/s", "", sources)).Own; own.Inside != want {
			t.Errorf("the region holds %d sources, and with %d inside is %v", most, sources, own.Inside)
		}
	}
}

// Constant traffic only takes its rate off the link, so the same bytes are lost, out of more.
func TestLightTrafficCountsAmongTheBytesOfASimulatedLoss(t *testing.T) {
	const text = `
link: {rate: %gB/s, buffer: 20B}
capacity: {overflow: 0.1, verify: 1e5s}
flows:
  - name: a
    onoff: {peak: 4B/s, active: {pareto: {shape: 2, min: 1s}}, idle: {exponential: {mean: 6s}}}
`
	alone := capacity(t, fmt.Sprintf(text, 2.5)).Points[0]
	beside := capacity(t, fmt.Sprintf(text, 12.5)+"  - {name: b, constant: {rate: 10B/s, packet: 1B}}").Points[0]
	mean := float64(alone.Sources[0]) // each source sends 1 B/s
	testenv.Near(t, "the overflow", beside.MeasuredOverflow, alone.MeasuredOverflow, 1e-12)
	testenv.Near(t, "the ratio of the losses", beside.MeasuredLoss/alone.MeasuredLoss, mean/(mean+10), 0.01)
}
