package simulate

import (
	"github.com/fairtail/fairtail/pgps"
	"github.com/fairtail/fairtail/replay/internal/discipline"
	"github.com/fairtail/fairtail/replay/internal/input"
	"github.com/fairtail/fairtail/replay/result"
)

// checkGuarantees compares how far a scheduler got from GPS with what is proved of it. With L the largest packet
// and c the link's rate, Parekh and Gallager ("A Generalized Processor Sharing Approach to Flow Control in
// Integrated Services Networks: The Single-Node Case") prove for WFQ that
//
//	departure − GPS's departure ≤ L/c   and   backlog − GPS's backlog ≤ L.
//
// WF²Q keeps both, and is never more than L ahead either. Any scheduler that never idles has GPS's total backlog.
func checkGuarantees(d discipline.Discipline, gap pgps.Gap, link *input.Link) []result.Guarantee {
	var checked []result.Guarantee
	// The gap is in bytes of service throughout. Dividing by the link's rate as the unit turns those into seconds.
	check := func(name string, worst, limit, unit float64) {
		checked = append(checked, result.Guarantee{
			Name:      name,
			System:    result.System(d.Name),
			Worst:     worst / unit,
			Limit:     limit / unit,
			Tolerance: gap.Slack / unit,
			Held:      worst <= limit+gap.Slack,
		})
	}
	if d.BoundsLag {
		if link.Schedule != nil {
			check(result.LatenessInService, gap.Lateness, gap.LargestPacket, 1)
		} else {
			check(result.Lateness, gap.Lateness, gap.LargestPacket, float64(link.Rate))
		}
		check(result.ExcessBacklog, gap.Lag, gap.LargestPacket, 1)
	}
	if d.BoundsLead {
		check(result.Lead, gap.Lead, gap.LargestPacket, 1)
	}
	check(result.TotalBacklog, gap.Total, 0, 1)
	return checked
}
