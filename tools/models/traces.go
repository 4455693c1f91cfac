package main

import (
	"path/filepath"

	"github.com/fairtail/fairtail/ingest"
	"github.com/fairtail/fairtail/replay/scenario"
)

// realTrace is a file in the folder of the real traces, with what it does not say of itself.
type realTrace struct {
	path  string
	fps   float64
	unit  ingest.Unit
	whole bool // a capture is taken as one flow
}

var realTraces = []realTrace{
	// The method was developed on these.
	{path: "packets/BC-pAug89-first100k.TL"},
	{path: "captures/wan-2000-headers.pcap", whole: true},
	{path: "captures/wan-2000-headers.pcap"},
	{path: "video/starwars-mpeg1-bits.txt", fps: 24, unit: ingest.Bits},
	{path: "video/starwars-intraframe-bytes.txt", fps: 24, unit: ingest.Bytes},
	{path: "video/Terse_Jurassic.dat", fps: 25, unit: ingest.Bytes},
	{path: "video/terminator2_terse", fps: 30, unit: ingest.Bits},

	// These had no part in that.
	{path: "video/Verbose_StarWarsIV.dat"},
	{path: "video/starWars4_verbose"},
	{path: "video/st_highway_cif.st"},
	{path: "video/foreman_H264_440k.dat"},
	{path: "video/lego_video.mpg.gdf"},
	{path: "packets/ns2-example-trace"},
	{path: "captures/echo-500-connections.pcap.gz", whole: true},
	{path: "captures/echo-500-connections.pcap.gz"},
	{path: "captures/netflix.pcap", whole: true},
	{path: "captures/netflix.pcap"},
	{path: "captures/pps-p2p-video.pcap", whole: true},
	{path: "captures/pps-p2p-video.pcap"},
	{path: "captures/tls-browsing-v4v6.pcap", whole: true},
	{path: "captures/tls-browsing-v4v6.pcap"},
	{path: "captures/web-browsing.pcap", whole: true},
	{path: "captures/web-browsing.pcap"},
}

func (t realTrace) scenario(data string) *scenario.Scenario {
	flow := scenario.Flow{Trace: &scenario.Trace{Path: filepath.Join(data, t.path), FPS: t.fps, Unit: t.unit}}
	if t.whole {
		flow.Name = "all"
	}
	s := scenario.New()
	s.Flows = []scenario.Flow{flow}
	return s
}
