package replay_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/fairtail/fairtail/internal/testenv"
	"github.com/fairtail/fairtail/replay"
	"github.com/fairtail/fairtail/tail"
)

func starWars(t *testing.T, rate string) *replay.Result {
	t.Helper()
	return run(t, fmt.Sprintf("link: {rate: %s}\nflows: [{trace: {path: %q, fps: 24, unit: bits}}]",
		rate, testenv.Data(t, "video/starwars-mpeg1-bits.txt")))
}

func TestStarWarsTails(t *testing.T) {
	for _, want := range []struct {
		rate       string
		window     float64
		ccdf       [5]float64
		excursions int64
		largest    float64
	}{
		{"416kbit", 7424.380, [5]float64{0.879643, 0.795159, 0.577485, 0.407660, 0.206568}, 127, 12_103_577},
		{"535kbit", 7255.645, [5]float64{0.699891, 0.546954, 0.200829, 0.0946532, 0.0203451}, 188, 1_553_357},
	} {
		result := starWars(t, want.rate)
		testenv.Near(t, "window", result.Window, want.window, 0.0005)
		for _, m := range result.Flows[0].Measured {
			name := fmt.Sprintf("%s in %s: ", want.rate, m.System)
			for i, level := range []float64{0, 1 << 10, 1 << 14, 1 << 17, 1 << 20} {
				testenv.Near(t, fmt.Sprint(name, "ccdf at ", level), m.Backlog.Tail.Above(level), want.ccdf[i], 0.5e-6)
			}
			at := slices.IndexFunc(m.Backlog.Tail, func(p tail.Point) bool { return p.Level == 1<<14 })
			testenv.Near(t, name+"excursions", float64(m.Backlog.Tail[at].Excursions), float64(want.excursions), 0)
			testenv.Near(t, name+"largest backlog", m.Backlog.Max, want.largest, 0.5)
		}
	}
}

func TestStarWarsFits(t *testing.T) {
	got := starWars(t, "416kbit").Flows[0].Fits.Backlogs[0].Fit
	testenv.Near(t, "ν", got.Curve.Nu, 0.285, 0.0005)
	testenv.Near(t, "C", got.Curve.C, 0.939, 0.0005)
	testenv.Near(t, "η", got.Curve.Eta, 0.0293, 0.00005)
	testenv.Near(t, "levels", float64(got.Levels), 59, 0)
	testenv.Near(t, "ν at 1250 kbit/s", starWars(t, "1250kbit").Flows[0].Fits.Backlogs[0].Fit.Curve.Nu, 0.916, 0.0005)
	got = starWars(t, "535kbit").Flows[0].Fits.Backlogs[0].Fit
	if !got.TooHeavy() || !got.PowerLawBetter {
		t.Errorf("at 535 kbit/s the fit is %+v", got)
	}
	testenv.Near(t, "the power law's exponent", got.PowerLaw, 0.381, 0.0005)
}

func TestStarWarsBesideOnOffTraffic(t *testing.T) {
	experiment := func(video, web float64) *replay.Result {
		return run(t, fmt.Sprintf(`
link: {rate: 1100kbit}
flows:
  - {name: video, weight: %v, trace: {path: %q, fps: 24, unit: bits, mean_rate: 655kbit}}
  - name: web
    weight: %v
    onoff:
      sources: 50
      peak: 14kbit
      packet: 125B
      active: {pareto: {shape: 1.8, min: 100ms}}
      idle: {exponential: {mean: 231.5ms}}
`, video, testenv.Data(t, "video/starwars-mpeg1-bits.txt"), web))
	}
	exposed, shielded := experiment(0.7, 0.3), experiment(0.4, 0.6)
	// From a frame-by-frame Lindley recursion at the video's nominal share.
	testenv.Near(t, "the video's ν", exposed.Flows[0].Fits.Backlogs[0].Fit.Curve.Nu, 0.200, 0.005)
	testenv.Near(t, "the video's rate", float64(exposed.Flows[0].MeanRate), 655e3/8, 0.1)
	// A slotted fluid model gives about 1.7 MB, and under 1 kB without the packets' own size.
	percentile, _ := in(t, &exposed.Flows[1], replay.WFQ).Backlog.Quantile(0.99)
	testenv.Near(t, "web's 99th percentile when exposed", percentile, 1.7e6, 0.4e6)
	if largest := in(t, &shielded.Flows[1], replay.WFQ).Backlog.Max; largest > 3000 {
		t.Errorf("web's backlog reaches %v B when shielded", largest)
	}
}

func TestWideAreaCapture(t *testing.T) {
	path := testenv.Data(t, "captures/wan-2000-headers.pcap")
	many := run(t, fmt.Sprintf("link: {load: 0.9}\nflows: [{trace: {path: %q}}]", path))
	if many.Link.Packets != 31249 || many.Link.Bytes != 8023844 || hasBound(many, "split") {
		t.Errorf("%+v with the bounds %v", many.Link.Count, boundNames(many))
	}
	testenv.Near(t, "rate", float64(many.Rate), 8023844/87.498898404/0.9, 1e-6)
	few := run(t, fmt.Sprintf("link: {rate: 1Mbit}\nweights: {udp: 4}\nflows: [{trace: {path: %q, by: proto}}]", path))
	udp := few.Flows[slices.IndexFunc(few.Flows, func(f replay.Flow) bool { return f.Name == "udp" })]
	if udp.Packets != 3579 || udp.Bytes != 265652 || udp.Weight != 4 || !hasBound(few, "split") {
		t.Errorf("udp has %+v, weight %v, and the bounds are %v", udp.Count, udp.Weight, boundNames(few))
	}
}
