package summary

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/fairtail/fairtail/ingest"
	"github.com/fairtail/fairtail/internal/traceout"
	"github.com/fairtail/fairtail/internal/units"
	"github.com/fairtail/fairtail/replay"
	"github.com/fairtail/fairtail/traces"
)

// Info describes a trace and its largest flows, up to the given number.
func Info(c *replay.Contents, flows int) string {
	var p page
	p.paragraph("File", "%s", describe(c.Input))
	text := fmt.Sprintf("%s, %s, the largest %d B", units.Count(c.Packets, "packet"), units.Count(c.Bytes, "byte"), c.Largest)
	if c.Frames > 0 {
		text = fmt.Sprintf("%s at %.5g a second, cut into %s", units.Count(c.Frames, "frame"), c.Format.FramesPerSecond, text)
	}
	if c.Packets == 0 {
		p.paragraph("Holds", "no packets")
		return p.String()
	}
	p.paragraph("Holds", "%s", text)
	text = units.Seconds(c.Seconds())
	if c.Format.Kind == ingest.Capture {
		text += " from " + time.Unix(0, int64(c.First)).UTC().Format("2006-01-02 15:04:05 MST")
	}
	if c.Seconds() > 0 {
		text += ", at a mean rate of " + units.Rate(traces.Rate(float64(c.Bytes)/c.Seconds()))
	}
	p.paragraph("Lasts", "%s", text)
	p.paragraph("Flows", "%s", units.Count(len(c.Names), "flow"))
	order := make([]int, len(c.Names))
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Or(cmp.Compare(c.Flows[b].Bytes, c.Flows[a].Bytes), a-b) })
	p.line("%15s %13s  %s", "packets", "bytes", "flow")
	for _, i := range order[:min(flows, len(order))] {
		p.line("%15d %13d  %s", c.Flows[i].Packets, c.Flows[i].Bytes, c.Names[i])
	}
	if rest := len(order) - flows; rest > 0 {
		p.line("%31s… and %s; --track all lists them", "", units.Count(rest, "smaller flow"))
	}
	return p.String()
}

// InfoJSON describes a trace in one line of JSON.
func InfoJSON(c *replay.Contents) (string, error) {
	return JSON(struct {
		File        string   `json:"file"`
		Format      string   `json:"format"`
		Packets     int64    `json:"packets"`
		Bytes       int64    `json:"bytes"`
		Duration    float64  `json:"duration_s"`
		Flows       int      `json:"flows"`
		Largest     int32    `json:"largest_packet_bytes"`
		OutOfOrder  int64    `json:"out_of_order"`
		Frames      int64    `json:"frames,omitempty"`
		FPS         float64  `json:"fps,omitempty"`
		Assumptions []string `json:"assumptions,omitempty"`
	}{
		c.Path, c.Format.Name, c.Packets, c.Bytes, c.Seconds(), len(c.Names), c.Largest, c.OutOfOrder,
		c.Frames, c.Format.FramesPerSecond, c.Assumptions,
	})
}

// Generated describes a trace that was written.
func Generated(c *replay.Contents) string {
	var p page
	p.paragraph("Wrote", "%s: %s, %s in %s", c.Path, units.Count(c.Packets, "packet"), units.Bytes(float64(c.Bytes)), units.Seconds(c.Seconds()))
	const listed = 10
	p.line("%15s %13s  %s", "packets", "bytes", "flow")
	for i, name := range c.Names[:min(len(c.Names), listed)] {
		if strings.Contains(strings.ToLower(filepath.Ext(c.Path)), "pcap") {
			name += ", from " + traceout.Source(int32(i)).String()
		}
		p.line("%15d %13d  %s", c.Flows[i].Packets, c.Flows[i].Bytes, name)
	}
	if rest := len(c.Names) - listed; rest > 0 {
		p.line("%31s… and %s", "", units.Count(rest, "more flow"))
	}
	return p.String()
}
