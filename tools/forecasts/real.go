package main

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"sort"

	"github.com/fairtail/fairtail/ingest"
	"github.com/fairtail/fairtail/internal/forecast"
	"github.com/fairtail/fairtail/internal/parallel"
	"github.com/fairtail/fairtail/traces"
	"github.com/fairtail/fairtail/traces/synth"
)

// file is a real trace, by its path among the data.
type file struct {
	path    string
	options ingest.Options
}

func film(name string, framesPerSecond float64, unit ingest.Unit) file {
	return file{"video/" + name, ingest.Options{FramesPerSecond: framesPerSecond, Unit: unit}}
}

var traceSets = []struct {
	name  string
	files []file
}{
	{"six real traces", []file{
		{path: "packets/BC-pAug89-first100k.TL"},
		{path: "captures/wan-2000-headers.pcap"},
		film("starwars-mpeg1-bits.txt", 24, ingest.Bits),
		film("starwars-intraframe-bytes.txt", 24, ingest.Bytes),
		film("Terse_Jurassic.dat", 25, ingest.Bytes),
		{path: "video/terminator2_verbose"},
	}},
	{"six other real traces", []file{
		{path: "video/Verbose_StarWarsIV.dat"},
		{path: "video/starWars4_verbose"},
		{path: "video/lego_video.mpg.gdf"},
		{path: "video/st_highway_cif.st"},
		{path: "packets/ns2-example-trace"},
		{path: "captures/echo-500-connections.pcap.gz"},
	}},
}

// tests forecast the whole trace's backlog from each of its parts.
var tests = []struct {
	name        string
	parts       int
	probability float64
}{{"a half", 2, 1e-2}, {"an eighth", 8, 1e-3}}

func tryRealTraces(wanted *regexp.Regexp, data string) error {
	for _, set := range traceSets {
		if !wanted.MatchString(set.name) {
			continue
		}
		if data == "" {
			return fmt.Errorf("%s: set FAIRTAIL_DATA to their folder, or choose other rows with -only", set.name)
		}
		outcomes := make([][]outcome, len(tests))
		for _, f := range set.files {
			whole, err := f.read(data)
			if err != nil {
				return err
			}
			for i, test := range tests {
				found, err := fromParts(whole, test.parts, test.probability)
				if err != nil {
					return fmt.Errorf("%s: %w", f.path, err)
				}
				outcomes[i] = append(outcomes[i], found...)
			}
		}
		for i, test := range tests {
			fmt.Println(forecastRow(set.name+", from "+test.name, test.probability, outcomes[i]))
		}
	}
	return nil
}

func (f file) read(data string) (forecast.Trace, error) {
	content, err := os.Open(filepath.Join(data, f.path))
	if err != nil {
		return forecast.Trace{}, err
	}
	defer content.Close()
	reader, err := ingest.NewReader(f.path, content, f.options)
	if err != nil {
		return forecast.Trace{}, err
	}
	trace, err := collect(reader)
	sort.SliceStable(trace.Packets, func(i, j int) bool { return trace.Packets[i].Time < trace.Packets[j].Time })
	return traceOf(trace.Packets), err
}

// fromParts forecasts from each part at the loads 0.7 and 0.9. A part is scaled to the whole's mean rate.
func fromParts(whole forecast.Trace, parts int, probability float64) ([]outcome, error) {
	var outcomes []outcome
	for _, load := range []traces.Rate{0.7, 0.9} {
		truth, err := levels(traces.FromSlice(whole.Packets), whole.Mean()/load, []float64{probability})
		if err != nil {
			return nil, err
		}
		byPart := make([]outcome, parts)
		err = parallel.Each(context.Background(), numbers(parts), func(number int) error {
			part := partOf(whole, number, parts)
			found, err := forecast.At(part, part.Mean()/load, []float64{probability}, synth.Random(1, "part"))
			if err != nil {
				return err
			}
			byPart[number] = outcome{found.Backlogs[0], truth[0] * float64(part.Mean()/whole.Mean())}
			return nil
		})
		if err != nil {
			return nil, err
		}
		outcomes = slices.Concat(outcomes, byPart)
	}
	return outcomes, nil
}

func partOf(whole forecast.Trace, number, parts int) forecast.Trace {
	length := (whole.End - whole.Start) / traces.Time(parts)
	firstOf := func(number int) int {
		from := whole.Start + traces.Time(number)*length
		return sort.Search(len(whole.Packets), func(i int) bool { return whole.Packets[i].Time >= from })
	}
	return traceOf(whole.Packets[firstOf(number):firstOf(number+1)])
}
