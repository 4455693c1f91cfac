package result

import (
	"github.com/fairtail/fairtail/theory/isolation"
	"github.com/fairtail/fairtail/traces"
)

// Admission is a link's weights, checked and completed.
type Admission struct {
	Rate        traces.Rate `json:"rate_bytes_per_s"`
	Load        float64     `json:"load"`
	TotalWeight float64     `json:"total_weight"`
	Spare       float64     `json:"spare_weight"` // what the proposed weights leave
	Flows       []Contract  `json:"flows"`
	// New is the flow that asked to join, or "".
	New      string `json:"new,omitempty"`
	Admitted bool   `json:"admitted"`
	// Refusal says why the new flow may not join, and is "" if it is admitted.
	Refusal  string   `json:"refusal,omitempty"`
	Warnings []string `json:"warnings"`
}

// Contract is one flow's part of an admission.
type Contract struct {
	Name     string      `json:"name"`
	MeanRate traces.Rate `json:"mean_rate_bytes_per_s"`
	Nu       *float64    `json:"nu"` // nil if it has none
	Weak     bool        `json:"weak_fit"`
	// Weight is as given, or nil. Status and ExposedTo hold with the given weights.
	Weight    *float64         `json:"weight"`
	Status    isolation.Status `json:"status,omitempty"`
	ExposedTo string           `json:"exposed_to,omitempty"`
	// Least is the weight above which the flow is LRD isolated, with the others' weights as proposed.
	Least          float64          `json:"least_weight"`
	Proposed       float64          `json:"proposed_weight"`
	ProposedStatus isolation.Status `json:"proposed_status"`
}
