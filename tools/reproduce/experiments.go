package main

import (
	"fmt"
	"math"

	"github.com/fairtail/fairtail/replay"
)

// experiments returns them in the order of their rows. The argument is the path of the Star Wars trace, or empty.
func experiments(film string) (list []experiment) {
	add := func(file string, read reader, settings ...setting) {
		list = append(list, experiment{file: file, settings: settings, job: replay.Run, read: read})
	}

	// Yu, Thng, Jiang and Qiao
	if film != "" {
		path := setting{"flows.video.trace.path", film}
		add("star-wars", webBacklog, path, setting{"weights.video", "0.7"}, setting{"weights.web", "0.3"})
		add("star-wars", webBacklog, path, setting{"weights.video", "0.4"}, setting{"weights.web", "0.6"})
	}

	// Jelenković and Momčilović
	for _, file := range []string{"shared-buffer-1", "shared-buffer-2"} {
		for _, buffer := range []string{"100B", "1000B"} {
			add(file, firstFlowLoss, setting{"link.buffer", buffer}, setting{"track", "1"})
		}
	}
	for _, buffer := range []string{"500kB", "5MB"} {
		add("file-transfers", linkOverflow, setting{"link.buffer", buffer})
	}

	// Borst, Mandjes and van Uitert
	duration := setting{"duration", "1e7s"}
	add("light-beside-heavy", tailAt("light_beside_heavy", 4, 16), duration)
	add("light-beside-heavy", tailAt("induced_burstiness", 16, 64), duration, setting{"flows.light.weight", "0.2"})

	// Choudhury and Whitt, at the levels of the grid that are nearest to their 10 and 100
	exactTail := tailAt("two_state", math.Exp2(27.0/8), math.Exp2(53.0/8))
	for i, seconds := range []string{"1e7s", "9e9s", "1e7s", "1e7s", "1e7s"} {
		add(fmt.Sprint("long-tail-", i+1), exactTail, setting{"duration", seconds})
	}

	// Jelenković and Momčilović's capacity regions
	verify := []setting{{"capacity.method", "asymptote"}, {"capacity.verify", "3e6s"}}
	for _, file := range []string{"region-1", "region-2"} {
		list = append(list, experiment{file: file, settings: verify, job: replay.Capacity, read: boundaryOverflow})
	}
	return list
}
