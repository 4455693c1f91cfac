package replay

import (
	"github.com/fairtail/fairtail/pgps"
	"github.com/fairtail/fairtail/traces"
)

// The guarantees of Parekh and Gallager, by the names that run.json gives them.
const (
	// Lateness: no packet leaves later than in GPS by more than the largest packet's transmission time.
	Lateness = "lateness_s"
	// ExcessBacklog: no flow's backlog is above its backlog in GPS by more than the largest packet.
	ExcessBacklog = "excess_backlog_bytes"
	// TotalBacklog: the total backlog is the same as in GPS.
	TotalBacklog = "total_backlog_difference_bytes"
)

// Guarantee is a limit that a scheduler must keep on every replay, and how near it came.
type Guarantee struct {
	Name      string  `json:"name"`
	System    System  `json:"system"`
	Worst     float64 `json:"worst"`
	Limit     float64 `json:"limit"`
	Tolerance float64 `json:"tolerance"` // how far rounding may take Worst past Limit
	Held      bool    `json:"held"`
}

func guarantees(system System, gap pgps.Gap, rate traces.Rate) []Guarantee {
	check := func(name string, worst, limit, unit float64) Guarantee {
		return Guarantee{name, system, worst / unit, limit / unit, gap.Slack / unit, worst <= limit+gap.Slack}
	}
	return []Guarantee{
		check(Lateness, gap.Lateness, gap.LargestPacket, float64(rate)),
		check(ExcessBacklog, gap.Excess, gap.LargestPacket, 1),
		check(TotalBacklog, gap.Total, 0, 1),
	}
}
