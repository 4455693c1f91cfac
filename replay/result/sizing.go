package result

// Sizing is the least rate, buffer or weight that meets some targets.
type Sizing struct {
	Find   string `json:"find"`
	Flow   string `json:"flow,omitempty"` // whose weight was found
	System System `json:"system"`
	Least  Answer `json:"least"`
	// FIFO is what one queue that drops arrivals would need.
	FIFO Answer `json:"fifo"`
	// Bound is what the guarantees ask for. They need no replay of the scheduler.
	Bound Answer `json:"bound"`
	// Targets tell how each target fared at the least value, or failing that at the scenario's own.
	Targets []Outcome `json:"targets"`
	Replays int       `json:"replays"`
}

// Answer is a value in bytes a second, bytes or weight, to three digits. Where there is none, Note says why.
type Answer struct {
	Value *float64 `json:"value"`
	Note  string   `json:"note,omitempty"`
}

// Outcome is how a target fared.
type Outcome struct {
	Target   string  `json:"target"`
	AtMost   float64 `json:"at_most"`
	Measured float64 `json:"measured"`
	Met      bool    `json:"met"`
}
