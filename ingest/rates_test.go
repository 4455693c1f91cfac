package ingest_test

import (
	"fmt"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/fairtail/fairtail/ingest"
	"github.com/fairtail/fairtail/internal/testenv"
	"github.com/fairtail/fairtail/traces"
)

const kbit = traces.Rate(125)

// twoSteps is 8 kbit/s, and 32 kbit/s from 2.5 s on.
const twoSteps = "[{0 1000} {2500000000 4000}]"

func readRates(text string, options ingest.RateOptions) (ingest.RateTrace, error) {
	return ingest.ReadRateTrace("r.csv", strings.NewReader(text), options)
}

// givesSteps wants a trace to have the steps, and no warning.
func givesSteps(t *testing.T, text string, options ingest.RateOptions, want string) {
	t.Helper()
	trace, err := readRates(text, options)
	if got := fmt.Sprint(trace.Steps); got != want || err != nil || trace.Warnings != nil {
		t.Errorf("%q: got %s, %v, %q; want %s", text, got, err, trace.Warnings, want)
	}
}

func TestRatesGoByTheirHeader(t *testing.T) {
	for _, text := range []string{
		"10 1\n12.5 4\n",
		"time,rate\n0,1\n2.5,4\n",
		"Rate;Time [ms]\n1;0\n4;2500\n",
		"# t_ms bandwidth\n0 1\n2500 4\n",
		"cell,time,rate\n7,0,1\n7,2.5,4\n",
	} {
		steps, err := ingest.ReadRates("r.csv", strings.NewReader(text), 1000)
		if got := fmt.Sprint(steps, err); got != "[{0 1000} {2500000000 4000}] <nil>" {
			t.Errorf("%q: %s", text, got)
		}
	}
	_, err := ingest.ReadRates("r.csv", strings.NewReader("0,1\n5,2\n3,1\n"), 1)
	testenv.Says(t, err, "line 3", "not after")
}

func TestRateTracesThatNameTheirUnits(t *testing.T) {
	for _, text := range []string{
		"ms,kbps\n0,8\n2500,32\n",
		"timems,ratekbps\n0,8\n2500,32\n",
		"# rate kbit/s time ms\n8 0\n32 2500\n",
		"Throughput (kB/s);Time (µs)\n1;0\n4;2500000\n",
		"time_\xb5s,Mbps\n0,0.008\n2500000,0.032\n",
		"timestampMillis,bytesPerSecond\n1700000000000,1000\n1700000002500,4000\n",
		"start,bits_per_second,time\n9,8000,0\n9,32000,2.5\n",
		"rtt_ms,t,DL_bitrate [kbit],cell\n20,0,8,a\n30,2.5,32,b\n",
		"time [ms]   rate [kbit/s]\n0   8\n2500   32\n",
		"rate in kbit/s  time in ms\n8 0\n32 2500\n",
		"time,rate\nms,kbit/s\n0,8\n2500,32\n",
		"#rate_kbps,time_ms\n8,0\n32,2500\n",
		"# rate (kbps) time (ms)\n# measured on a train\n8,0\n32,2500\n",
		"% Columns: kbit/s, msec\n8 0\n32 2500\n",
		"# column 1: bandwidth in kbps\n# column 2: time in ms\n8 0\n32 2500\n",
		"# Rates are in kbit/s, times in ms\n0 8\n2500 32\n",
		"# A link of 20 Mbps, sampled every 100 ms for hours\ntime,kbps\n0,8\n2.5,32\n",
		"Trace 3 of 5,,\n,,\n,time [s],kbit/s\n,0,8\n,\"2,5\",32\n",
		",time,rate_bps\n0,0,\"8,000.0\"\n1,2.5,\"32,000.0\"\n",
		"when,kbps\n2024-01-31T23:59:59Z,8\n2024-02-01T01:00:01.5+01:00,32\n",
		"kbps;Zeitpunkt\n8;23:59:59\n32;00:00:01,5\n",
		"cell,time,kbps\na\tb,2024-01-31 12:00:00 CET,8\nc,2024-01-31 12:00:02.5 CET,32\n",
		"time,kbps\n\"Jan 31, 2024 12:00:00.0\",8\n\"Jan 31, 2024 12:00:02.5\",32\n",
		"date,time,kbps\n2024-01-31,12:00:00,8\n2024-01-31,12:00:02.5,32\n",
		"time kbps\n2024-01-31 12:00:00 8\n2024-01-31 12:00:02.5 32\n",
	} {
		givesSteps(t, text, ingest.RateOptions{}, twoSteps)
	}
	for text, second := range map[string]time.Duration{
		"minutes,kbps\n0,8\n1.5,32\n":                                    90 * time.Second,
		"time [h],kbps\n1,8\n3,32\n":                                     2 * time.Hour,
		"time,kbps\n2024-01-31,8\n2024-02-01,32\n":                       24 * time.Hour,
		"time,kbps\n2024-01-31 12:00,8\n2024-01-31 12:05,32\n":           5 * time.Minute,
		"date,time,kbps\n2024-01-30,12:00:00,8\n2024-02-01,1:00:00,32\n": 37 * time.Hour,
		"time,kbps\n1700000000.000000001,8\n1700000000.000000008,32\n":   7,
	} {
		givesSteps(t, text, ingest.RateOptions{}, fmt.Sprintf("[{0 1000} {%d 4000}]", second))
	}
}

func TestRateTracesThatNeedTheirUnit(t *testing.T) {
	for _, text := range []string{
		"throughput,seconds\n8,0\n32,2.5\n",
		"# Bandwidth trace\n0 8\n2.5 32\n",
		"0,0 8\n2,5 32,0\n",
		"time,MBPS\n0,8\n2.5,32\n",
		"# converted from Mbps to kbps\n0,8\n2.5,32\n",
		"2024-01-31 12:00:00\t8\n2024-01-31 12:00:02.5\t32\n",
	} {
		givesSteps(t, text, ingest.RateOptions{Unit: kbit}, twoSteps)
		_, err := readRates(text, ingest.RateOptions{})
		testenv.Says(t, err, "--rate-unit")
	}
}

func TestTheGivenColumnsOutrankTheHeader(t *testing.T) {
	const text = "Zeit [ms],up_kbps,down_kbps,ticks\n0,1,8,0\n2500,2,32,2500000\n"
	for _, columns := range []string{"time=1,rate=3", "time,_,rate", "rate=down_kbps,time_us=4", "time=zeit,kbps=3"} {
		givesSteps(t, text, ingest.RateOptions{Columns: columns}, twoSteps)
	}
	for columns, want := range map[string]string{
		"time=1": "one of rates", "time=1,rate=1": "one of rates", "time,flow": "no role", "time,rate=up": "no column",
	} {
		_, err := readRates(text, ingest.RateOptions{Columns: columns})
		testenv.Says(t, err, want)
	}
}

func TestRateTracesThatCouldBeMisreadAreRefused(t *testing.T) {
	for text, want := range map[string]string{
		"Durchsatz;Zeit\n1;0\n2;1\n":                    "line 1: the header does not tell",
		"x y\n1 0\n2 1\n":                               "line 1: the header does not tell",
		"time,up_kbps,down_kbps\n0,1,2\n":               `both "up_kbps" and "down_kbps"`,
		"0 1 2\n1 1 2\n":                                "no header says",
		"time [ticks],rate\n0,1\n":                      `the unit of "time [ticks]"`,
		"time (10 ms),rate\n0,1\n":                      `the unit of "time (10 ms)"`,
		"duration_ms,kbps\n100,1\n200,2\n":              "a length of time",
		"5 0\n3 1\n":                                    "line 2: the time \"3\" is not after",
		"0,1\n1,-1\n":                                   "line 2: the rate \"-1\" is negative",
		"time,rate\n0,\n1,2\n2,3\n":                     "line 2: the rate in column 2 is missing",
		"0,n/a\n1,2\n2,3\n":                             "line 1: the rate \"n/a\" is not a number",
		"0 1\n1 2 000\n2 3\n":                           "line 2",
		"time_s,rate\n1700000000000,1\n":                "292 years",
		"-9e9 1\n9e9 1\n":                               "292 years",
		"time,rate\n01/02/2024 12:00:00,1\n":            "without doubt",
		"kbps\n1000\n2000\n":                            "line 1: \"kbps\" heads a single column",
		"# time [us]\n1000\n2000\n":                     "heads a single column",
		"1000\n800\n":                                   "line 2: \"800\" is less than the time before",
		"0.5\n1\n":                                      "line 1: \"0.5\" is no whole number",
		"0\n0\n":                                        "no length",
		"1700000000000\n1700000000001\n1700000000002\n": "starts with an outage of 53.9 y",
	} {
		_, err := readRates(text, ingest.RateOptions{Unit: kbit})
		testenv.Says(t, err, "r.csv", want)
	}
}

var advisedColumns = regexp.MustCompile(`link\.rate_trace\.columns=(\S*\d)`)

func TestTheAdviceOfAWarningSettlesIt(t *testing.T) {
	for _, c := range []struct {
		text, warning, settled string
	}{
		{"1700000000000 8\n1700000002500 32\n", "ms since 1970", twoSteps},
		{"1700000000000000000 8\n1700000002500000000 32\n", "ns since 1970", twoSteps},
		{"0 8\n2500 32\n", "a rate holds for 2500 s", twoSteps},
		{"0 8\n50 32\n", "the traffic only 10 s", "[{0 1000} {50000000 4000}]"},
		{"45322.5 8\n45322.50001 32\n", "a spreadsheet's dates", "[{0 1000} {864000000 4000}]"},
		{"time_ticks,rate\n0,8\n2,32\n", `"ticks"`, "[{0 1000} {2000000 4000}]"},
		{"# Zeit Durchsatz\n0 8\n2.5 32\n", "is not understood", twoSteps},
		{"# all are milliseconds\n0,8\n2,32\n", "smaller units", "[{0 1000} {2000000 4000}]"},
		{"Zeit [ms],rate\n0,8\n2500,32\n", `"Zeit [ms]" is taken for the times`, twoSteps},
		{"bytes,time\n8,0\n32,2.5\n", `"bytes" is taken for the rates`, twoSteps},
	} {
		options := ingest.RateOptions{Unit: kbit, Needed: 10 * time.Second}
		trace, err := readRates(c.text, options)
		if err != nil || len(trace.Warnings) != 1 || !strings.Contains(trace.Warnings[0], c.warning) {
			t.Errorf("%q: got %v, %q; want a warning with %s", c.text, err, trace.Warnings, c.warning)
			continue
		}
		options.Columns = advisedColumns.FindStringSubmatch(trace.Warnings[0])[1]
		givesSteps(t, c.text, options, c.settled)
	}
}

func TestAbsurdRatesAreWarnedOf(t *testing.T) {
	for text, want := range map[string]string{
		"0 5e9\n1 1e9\n": "reach 5 Tbit/s",
		"0 1\n1 2\n2 3\n3 4\n4 5\n5 6\n6 7\n7 8\n": "never fall",
		"time,Mbps\n0,1\n":                         "names the unit 1 Mbit/s, but is read in 1 kbit/s",
		"time,rate (100 kbit/s)\n0,1\n":            "is unknown",
		"time,rate [pkt/s]\n0,1\n":                 "is unknown",
		"time,rate [bytes per ms]\n0,1\n":          "is unknown",
		"0,987\n1,1.234\n":                         "is read as a decimal",
		"1000\n2000\n":                             "read as a Mahimahi trace",
	} {
		trace, err := readRates(text, ingest.RateOptions{Unit: kbit})
		if err != nil || len(trace.Warnings) != 1 || !strings.Contains(trace.Warnings[0], want) {
			t.Errorf("%q: got %v, %q; want a warning with %s", text, err, trace.Warnings, want)
		}
	}
}

func TestAMahimahiTraceWithAnOutage(t *testing.T) {
	var text strings.Builder
	for ms := 1; ms <= 3000; ms++ {
		if ms <= 1000 || ms > 2000 && ms%2 == 0 {
			fmt.Fprintln(&text, ms)
		}
	}
	trace, err := readRates(text.String(), ingest.RateOptions{})
	testenv.Must(t, err)
	schedule, err := traces.NewSchedule(0, trace.Steps, trace.Period)
	testenv.Must(t, err)
	for second, want := range []float64{12e6, 0, 6e6, 12e6, 0, 6e6} {
		from := traces.Instant{Base: traces.Time(second) * 1e9}
		bits := 8 * schedule.Between(from, traces.Instant{Base: from.Base + 1e9})
		testenv.Near(t, fmt.Sprint("the bits in second ", second), bits, want, 1e-3)
	}
}

// The reference walks through the lines as mm-link does, round after round.
func TestAMahimahiLinkOffersWhatItsLinesDo(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		lines := make([]int, 1+random.IntN(30))
		for i := range lines {
			lines[i] = random.IntN(20)
		}
		lines[0]++ // A trace must not end at 0.
		slices.Sort(lines)
		text := strings.ReplaceAll(strings.Trim(fmt.Sprint(lines), "[]"), " ", "\n")
		trace, err := readRates(text, ingest.RateOptions{})
		testenv.Must(t, err)
		schedule, err := traces.NewSchedule(0, trace.Steps, trace.Period)
		testenv.Must(t, err)

		var offered float64
		var next, base int
		for now := 1; now <= 70; now++ {
			for base+lines[next] <= now {
				if base+lines[next] > 0 { // No packet can be waiting at the very start.
					offered += 1500
				}
				if next = (next + 1) % len(lines); next == 0 {
					base += lines[len(lines)-1]
				}
			}
			got := schedule.Between(traces.Instant{}, traces.Instant{Base: traces.Time(now) * 1e6})
			testenv.Near(t, fmt.Sprint(lines, " by ", now, " ms"), got, offered, 1e-6)
		}
	}
}

func FuzzRates(f *testing.F) {
	f.Add("# t [ms]; kbps\n0;1,5\n2;3\n", "")
	f.Add("date time\trate\n2024-01-31 12:00\t1\n", "time=1,rate=rate")
	f.Add("0\n1\n1\n5\n", "")
	f.Fuzz(func(t *testing.T, text, columns string) {
		trace, err := readRates(text, ingest.RateOptions{Unit: kbit, Columns: columns})
		rises := slices.IsSortedFunc(trace.Steps, func(a, b traces.RateStep) int { return int(a.At - b.At) })
		if err == nil && (len(trace.Steps) == 0 || trace.Steps[0].At != 0 || !rises) {
			t.Fatalf("the steps %v", trace.Steps)
		}
	})
}
