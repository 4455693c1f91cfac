package scaling

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/fairtail/fairtail/internal/testenv"
	"github.com/fairtail/fairtail/traces"
)

func record(packets []traces.Packet, start, end traces.Time, rate traces.Rate) Octaves {
	r := NewRecorder(start, end, rate)
	for _, p := range packets {
		r.Add(p)
	}
	return r.Close()
}

// slowOctaves keeps the whole series, and halves it again and again.
func slowOctaves(series []float64, seconds float64) Octaves {
	var octaves Octaves
	for ; len(series) >= 2*minPairs; seconds *= 2 {
		series = series[:len(series)/2*2]
		var sums, differences []float64
		for i := 0; i < len(series); i += 2 {
			sums = append(sums, series[i]+series[i+1])
			differences = append(differences, series[i]-series[i+1])
		}
		energy := stat.MomentAbout(2, differences, 0, nil)
		octaves = append(octaves, Octave{
			Seconds:  seconds,
			Pairs:    float64(len(sums)),
			Energy:   energy,
			Skewness: stat.Moment(3, series, nil) / math.Pow(stat.Moment(2, series, nil), 1.5),
			Kurtosis: stat.MomentAbout(4, differences, 0, nil)/(energy*energy) - 3,
		})
		series = sums
	}
	return octaves
}

// The frames are 1/24 s apart, rounded to nanoseconds. Each is two packets, and a long stretch of them is missing.
func TestFramesGetABinEachAndGiveTheOctavesOfTheirSeries(t *testing.T) {
	const start = traces.Time(17e17)
	random := rand.New(rand.NewPCG(1, 1))
	for _, frames := range []int{1000, 1024, 5003} {
		series := make([]float64, frames)
		var packets []traces.Packet
		for i := range series {
			if silent := i > 400 && i < 700 || i%50 == 7; silent {
				continue
			}
			at := start + traces.FrameTime(int64(i), 24)
			rest := 1 + int32(1000*random.ExpFloat64())
			packets = append(packets, traces.Packet{Time: at, Bytes: 100}, traces.Packet{Time: at, Bytes: rest})
			series[i] = float64(100 + rest)
		}
		got := record(packets, start, packets[len(packets)-1].Time, 1)
		want := slowOctaves(series, 1.0/24)
		if len(got) != len(want) {
			t.Fatalf("%d frames give %d octaves, want %d", frames, len(got), len(want))
		}
		for i, o := range want {
			name := fmt.Sprintf("%d frames, octave %d: ", frames, i)
			testenv.Near(t, name+"seconds", got[i].Seconds/o.Seconds, 1, 1e-8)
			testenv.Near(t, name+"pairs", got[i].Pairs, o.Pairs, 0)
			testenv.Near(t, name+"energy", got[i].Energy/o.Energy, 1, 1e-12)
			testenv.Near(t, name+"skewness", got[i].Skewness, o.Skewness, 1e-9)
			testenv.Near(t, name+"kurtosis", got[i].Kurtosis, o.Kurtosis, 1e-9)
		}
	}
}

func poisson(n int, random *rand.Rand) []traces.Packet {
	packets := make([]traces.Packet, n)
	var now traces.Time
	for i := range packets {
		now += traces.Time(1e6 * random.ExpFloat64())
		packets[i] = traces.Packet{Time: now, Bytes: 1000}
	}
	return packets
}

// The bytes of 1000 packets of 1000 B a second have the variance 1e9·t, and a difference of two sums twice that.
func TestPoissonPacketsHaveTheEnergyOfTheirClosedForm(t *testing.T) {
	packets := poisson(200_000, rand.New(rand.NewPCG(1, 1)))
	for _, o := range record(packets, 0, packets[len(packets)-1].Time, 1e6) {
		testenv.Near(t, fmt.Sprint("the energy at ", o.Seconds), o.Energy/(2e9*o.Seconds), 1, 4*math.Sqrt(2/o.Pairs))
	}
}

func TestPacketsAfterTheEndChangeNothing(t *testing.T) {
	packets := poisson(10_000, rand.New(rand.NewPCG(1, 1)))
	end := packets[4999].Time
	all, half := record(packets, 0, end, 1e6), record(packets[:5000], 0, end, 1e6)
	if len(half) == 0 || fmt.Sprint(all) != fmt.Sprint(half) {
		t.Errorf("got %v, want %v", all, half)
	}
}

func TestASilenceOfDecadesCostsNothing(t *testing.T) {
	packets := poisson(1000, rand.New(rand.NewPCG(1, 1)))
	last := traces.Packet{Time: 1e18, Bytes: 1000}
	if octaves := record(append(packets, last), 0, last.Time, 1e6); len(octaves) < 30 {
		t.Errorf("there are %d octaves", len(octaves))
	}
}
