package main

import (
	"fmt"
	"math"

	"github.com/fairtail/fairtail/replay"
)

func experiments(film string) (list []experiment) {
	add := func(file string, read func(*replay.Result) []figure, settings ...string) {
		list = append(list, experiment{file, settings, replay.Run, read})
	}
	for _, weights := range [][2]string{{"0.7", "0.3"}, {"0.4", "0.6"}} {
		if film != "" {
			add("star-wars", lighterFlow, "flows.video.trace.path", film, "weights.video", weights[0], "weights.web", weights[1])
		}
	}
	for _, file := range []string{"shared-buffer-1", "shared-buffer-2"} {
		for _, buffer := range []string{"100B", "1000B"} {
			add(file, func(r *replay.Result) []figure { return ofBuffer(&r.Flows[0], "loss_rate") }, "link.buffer", buffer, "track", "1")
		}
	}
	for _, buffer := range []string{"500kB", "5MB"} {
		add("file-transfers", func(r *replay.Result) []figure { return ofBuffer(&r.Link, "overflow") }, "link.buffer", buffer)
	}
	add("light-beside-heavy", tailAt("light_beside_heavy", 4, 16), "duration", "1e7s")
	add("light-beside-heavy", tailAt("induced_burstiness", 16, 64), "duration", "1e7s", "flows.light.weight", "0.2")
	for i, duration := range []string{"1e7s", "9e9s", "1e7s", "1e7s", "1e7s"} {
		// The levels nearest to the paper's 10 and 100.
		add(fmt.Sprint("long-tail-", i+1), tailAt("two_state", math.Exp2(27.0/8), math.Exp2(53.0/8)), "duration", duration)
	}
	for _, file := range []string{"region-1", "region-2"} {
		list = append(list, experiment{file, []string{"capacity.verify", "3e6s"}, replay.Capacity, agreement})
	}
	return list
}

func ofBuffer(f *replay.Flow, name string) (figures []figure) {
	for _, b := range f.Bounds {
		if b.Name == name {
			figures = append(figures, figure{fmt.Sprintf("%s at B = %g", name, b.Points[0].Level), b.Points[0].Measured, b.Points[0].Value})
		}
	}
	return figures
}

// tailAt reads the first flow's tail under GPS. A level that a run never reached counts as 0.
func tailAt(name string, levels ...float64) func(*replay.Result) []figure {
	return func(r *replay.Result) []figure {
		figures := make([]figure, len(levels))
		for i, level := range levels {
			figures[i].name = fmt.Sprintf("%s at %.4g", name, level)
			for _, b := range r.Flows[0].Bounds {
				for _, p := range b.Points {
					if b.Name == name && b.System == replay.GPS && math.Abs(p.Level/level-1) < 1e-9 {
						figures[i].measured, figures[i].theory = p.Measured, p.Value
					}
				}
			}
		}
		return figures
	}
}

func lighterFlow(r *replay.Result) []figure {
	web := &r.Flows[1]
	m, _ := web.In(replay.WFQ)
	percentile, _ := m.Backlog.Quantile(0.99)
	of := fmt.Sprintf(", web at weight %g", web.Weight)
	return []figure{
		{name: "time above 1024 B" + of, measured: m.Backlog.Tail.AtMost(1 << 10)},
		{name: "time above 1 MiB" + of, measured: m.Backlog.Tail.AtMost(1 << 20)},
		{name: "99% backlog" + of, measured: percentile},
		{name: "largest backlog" + of, measured: m.Backlog.Max},
		{name: "ν under WFQ" + of, measured: web.Fits.OnLink[replay.WFQ].Fit.Curve.Nu},
		{name: "ν alone" + of, measured: web.Fits.Backlogs[0].Fit.Curve.Nu},
		{name: "ν of video alone", measured: r.Flows[0].Fits.Backlogs[0].Fit.Curve.Nu},
	}
}

// agreement compares the overflow summed over the points on either side of the boundary; one point alone seldom overflows at all.
func agreement(r *replay.Result) []figure {
	figures := []figure{{name: "mean overflow just inside"}, {name: "mean overflow just outside"}}
	var counts [2]float64
	for _, at := range r.Region.Points {
		side := 1
		if at.Inside {
			side = 0
		}
		if !math.IsNaN(at.MeasuredOverflow) {
			counts[side]++
			figures[side].measured += (at.MeasuredOverflow - figures[side].measured) / counts[side]
			figures[side].theory += (at.Overflow - figures[side].theory) / counts[side]
		}
	}
	return figures
}
