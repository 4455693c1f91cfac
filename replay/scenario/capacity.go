package scenario

import "time"

// Capacity holds the settings of a capacity region: how many sources of each kind the link
// can carry. Give one of Overflow and Loss.
type Capacity struct {
	Overflow float64 `key:"overflow,positive,fraction"` // the fraction of the time that the buffer may overflow
	Loss     float64 `key:"loss,positive,fraction"`     // the fraction of the input that may be lost
	// Verify is for how long some points of the boundary are simulated. 0 simulates none.
	Verify time.Duration `key:"verify,positive"`
}
