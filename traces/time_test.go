package traces_test

import (
	"slices"
	"testing"

	"github.com/fairtail/fairtail/internal/testenv"
	"github.com/fairtail/fairtail/traces"
)

// at returns a stream with a packet of 3000 B at each time.
func at(times ...traces.Time) traces.Stream {
	packets := make([]traces.Packet, len(times))
	for i, time := range times {
		packets[i] = traces.Packet{Time: time, Bytes: 3000}
	}
	return traces.FromSlice(packets)
}

func TestStreamsGiveTheRightTimes(t *testing.T) {
	pass := func() traces.Stream { return at(0, 15) }
	for _, c := range []struct {
		name   string
		stream traces.Stream
		want   []traces.Time
	}{
		{"From includes its start", traces.From(at(1, 2, 2, 3), 2), []traces.Time{2, 2, 3}},
		{"Until leaves out its end", traces.Until(at(1, 2, 2, 3), 2), []traces.Time{1}},
		{"Shift", traces.Shift(at(1, 2), 10), []traces.Time{11, 12}},
		{"Speed", traces.Speed(at(10, 30), 2), []traces.Time{5, 15}},
		{"Loop", traces.Loop(pass, 20, 3), []traces.Time{0, 15, 20, 35, 40, 55}},
		{"Loop holds back a pass that comes early", traces.Loop(pass, 10, 2), []traces.Time{0, 15, 15, 25}},
		{"Spread of whole packets", traces.Spread(at(0, 60), 1500, 60), []traces.Time{0, 30, 60, 90}},
		{"Spread with a short last packet", traces.Spread(at(0), 1400, 60), []traces.Time{0, 20, 40}},
	} {
		var got []traces.Time
		for _, p := range testenv.Packets(t, c.stream) {
			got = append(got, p.Time)
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("%s: the times are %v, want %v", c.name, got, c.want)
		}
	}
}

func TestCensusFindsTheLongestGap(t *testing.T) {
	var census traces.Census
	census.Add(testenv.Packets(t, at(100, 101, 108, 110)))
	if census.LongestGap != 7 {
		t.Errorf("the longest gap is %d, want 7", census.LongestGap)
	}
}

func TestAScheduleRepeats(t *testing.T) {
	// The link sends 1000 B in the first second of every two.
	schedule, err := traces.NewSchedule(0, []traces.RateStep{{Rate: 1000}, {At: 1e9}}, 2e9)
	testenv.Must(t, err)
	early, late := traces.Instant{After: 0.5}, traces.Instant{Base: 6e9, After: 0.25}
	testenv.Near(t, "the bytes from 0.5 s to 6.25 s", schedule.Between(early, late), 500+2*1000+250, 0)
	testenv.Near(t, "the same, backward", schedule.Between(late, early), -2750, 0)
	if rate, until := schedule.At(5e9); rate != 0 || until != 6e9 {
		t.Errorf("at 5 s the rate is %v until %d", rate, until)
	}
}

// evenPhases is a source whose phases all last the given seconds.
type evenPhases float64

func (p evenPhases) Next() (traces.Rate, float64) { return 1, float64(p) }

func TestChangesLoseNoFractionOfANanosecond(t *testing.T) {
	// Phases of 1.5 ns begin 1000 times before 1499 ns. Cut to 1 ns each, they would begin 1499 times.
	changes := traces.NewChanges([][]traces.Phases{{evenPhases(1.5e-9)}}, 0, 1499)
	if n := changes.Read(make([]traces.Change, 2000)); n != 1000 {
		t.Errorf("there are %d changes, want 1000", n)
	}
}
