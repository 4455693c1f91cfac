package replay

import (
	"github.com/fairtail/fairtail/pgps"
	"github.com/fairtail/fairtail/traces"
)

// The guarantees against GPS, by the names that run.json gives them.
const (
	// Lateness: no packet leaves later than in GPS by more than the largest packet's transmission time.
	Lateness = "lateness_s"
	// LatenessInService is the same at a rate that varies, in bytes of the link's service.
	LatenessInService = "lateness_bytes"
	// ExcessBacklog: no flow's backlog is above its backlog in GPS by more than the largest packet.
	ExcessBacklog = "excess_backlog_bytes"
	// Lead: under WF²Q, no flow is ahead of GPS by more than the largest packet.
	Lead = "lead_bytes"
	// TotalBacklog: the total backlog is the same as in GPS.
	TotalBacklog = "total_backlog_difference_bytes"
)

// Guarantee is a limit that a scheduler must keep on every replay without loss or best effort, and how near it came.
type Guarantee struct {
	Name      string  `json:"name"`
	System    System  `json:"system"`
	Worst     float64 `json:"worst"`
	Limit     float64 `json:"limit"`
	Tolerance float64 `json:"tolerance"` // how far rounding may take Worst past Limit
	Held      bool    `json:"held"`
}

func guarantees(system System, gap pgps.Gap, rate traces.Rate, varies bool) (list []Guarantee) {
	check := func(name string, worst, limit, unit float64) {
		list = append(list, Guarantee{name, system, worst / unit, limit / unit, gap.Slack / unit, worst <= limit+gap.Slack})
	}
	if followsGPS(system) {
		if varies {
			check(LatenessInService, gap.Lateness, gap.LargestPacket, 1)
		} else {
			check(Lateness, gap.Lateness, gap.LargestPacket, float64(rate))
		}
		if check(ExcessBacklog, gap.Lag, gap.LargestPacket, 1); system != WFQ {
			check(Lead, gap.Lead, gap.LargestPacket, 1)
		}
	}
	check(TotalBacklog, gap.Total, 0, 1)
	return list
}
