package fit_test

import (
	"reflect"
	"slices"
	"testing"

	"github.com/fairtail/fairtail/fit"
	"github.com/fairtail/fairtail/internal/testenv"
)

// The source sends 50 B a second. It is active for 6 s, which makes three packets of 100 B, and then idle for 18 s.
func TestBurstsGiveAnOnOffSourceBack(t *testing.T) {
	const bursts = 12
	sizes := slices.Repeat([]float64{100}, 3*bursts)
	gaps := slices.Repeat([]float64{2, 2, 20}, bursts)
	got, err := fit.FindBursts(sizes, gaps[:len(sizes)-1], 0)
	testenv.Must(t, err)
	want := fit.Bursts{
		Threshold: 6,
		Active:    slices.Repeat([]float64{6}, bursts),
		Idle:      slices.Repeat([]float64{18}, bursts-1),
		Peak:      50,
		Packet:    100,
	}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("found %+v, want %+v", got, want)
	}
}
