package main

import (
	"fmt"
	"math"

	"github.com/fairtail/fairtail/replay"
)

func firstFlowLoss(r *replay.Result) []figure { return bufferFigures(&r.Flows[0], "loss_rate") }

func linkOverflow(r *replay.Result) []figure { return bufferFigures(&r.Link, "overflow") }

// bufferFigures reads the results of a name that have one point, at the buffer's size.
func bufferFigures(f *replay.Flow, name string) (figures []figure) {
	for _, b := range f.Bounds {
		if b.Name == name {
			p := b.Points[0]
			label := fmt.Sprintf("%s at B = %g", name, p.Level)
			figures = append(figures, figure{name: label, measured: p.Measured, theory: p.Value})
		}
	}
	return figures
}

// tailAt reads the first flow's tail under GPS at some levels, beside the result of the given name.
func tailAt(name string, levels ...float64) reader {
	return func(r *replay.Result) (figures []figure) {
		for _, level := range levels {
			f := tailFigure(&r.Flows[0], name, level)
			f.name = fmt.Sprintf("%s at %.4g", name, level)
			figures = append(figures, f)
		}
		return figures
	}
}

// tailFigure returns zeros for a level that the run never reached.
func tailFigure(f *replay.Flow, name string, level float64) (found figure) {
	for _, b := range f.Bounds {
		if b.Name != name || b.System != replay.GPS {
			continue
		}
		for _, p := range b.Points {
			if math.Abs(p.Level/level-1) < 1e-9 {
				found = figure{measured: p.Measured, theory: p.Value}
			}
		}
	}
	return found
}

// webBacklog reads how the lighter flow of the Star Wars experiment fares under WFQ.
func webBacklog(r *replay.Result) []figure {
	video, web := &r.Flows[0], &r.Flows[1]
	wfq, _ := web.In(replay.WFQ)
	percentile, _ := wfq.Backlog.Quantile(0.99)
	suffix := fmt.Sprintf(", web at weight %g", web.Weight)
	return []figure{
		{name: "time above 1024 B" + suffix, measured: wfq.Backlog.Tail.Above(1 << 10)},
		{name: "time above 1 MiB" + suffix, measured: wfq.Backlog.Tail.Above(1 << 20)},
		{name: "99% backlog" + suffix, measured: percentile},
		{name: "largest backlog" + suffix, measured: wfq.Backlog.Max},
		{name: "ν under WFQ" + suffix, measured: web.Fits.OnLink[replay.WFQ].Fit.Curve.Nu},
		{name: "ν alone" + suffix, measured: web.Fits.Backlogs[0].Fit.Curve.Nu},
		{name: "ν of video alone", measured: video.Fits.Backlogs[0].Fit.Curve.Nu},
	}
}

// boundaryOverflow reads the mean overflow of the points on each side of a capacity region's boundary.
// One point by itself overflows too seldom to be measured.
func boundaryOverflow(r *replay.Result) []figure {
	mean := func(name string, inside bool) figure {
		f := figure{name: name}
		var n float64
		for _, p := range r.Region.Points {
			if p.Inside == inside && !math.IsNaN(p.MeasuredOverflow) {
				n++
				f.measured += (p.MeasuredOverflow - f.measured) / n
				f.theory += (p.Overflow - f.theory) / n
			}
		}
		return f
	}
	return []figure{mean("mean overflow just inside", true), mean("mean overflow just outside", false)}
}
