package result

// The guarantees against GPS, by the names that run.json gives them.
const (
	// Lateness says that no packet leaves later than in GPS by more than the largest packet's transmission time.
	Lateness = "lateness_s"
	// LatenessInService is the same at a rate that varies, in bytes of the link's service.
	LatenessInService = "lateness_bytes"
	// ExcessBacklog says that no flow's backlog is above its backlog in GPS by more than the largest packet.
	ExcessBacklog = "excess_backlog_bytes"
	// Lead says that under WF²Q no flow is ahead of GPS by more than the largest packet.
	Lead = "lead_bytes"
	// TotalBacklog says that the total backlog is the same as in GPS.
	TotalBacklog = "total_backlog_difference_bytes"
)

// Guarantee is a limit that a scheduler must keep, and how near it came to that.
// Guarantees are checked on every replay without a finite buffer and without a weight of 0.
type Guarantee struct {
	Name      string  `json:"name"`
	System    System  `json:"system"`
	Worst     float64 `json:"worst"`
	Limit     float64 `json:"limit"`
	Tolerance float64 `json:"tolerance"` // how far rounding may take Worst past Limit
	Held      bool    `json:"held"`
}
