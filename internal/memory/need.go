package memory

import (
	"cmp"
	"fmt"

	"github.com/fairtail/fairtail/internal/units"
)

// Kind is something that takes memory. A job has one need of each kind, so a new one replaces the old.
type Kind int

// The kinds.
const (
	Flows Kind = iota
	TrackedFlows
	Models
	Backlog
	Values
	kinds
)

// Need is memory that a job takes for one purpose.
type Need struct {
	Kind Kind
	// Bytes is the least that it takes, or 0 if that is unknown.
	Bytes float64
	// Usual is what it takes as a rule, if that is much more. It decides only which need an error names.
	Usual float64
	// Cause is what the memory is for, such as "100,000 tracked flows". Remedy tells the user how to need less.
	Cause, Remedy string
	// Leap is for a need that grows where [Reserve] cannot be called. It is the largest single allocation
	// that may come, as a multiple of the live heap. The guard sees to it that the system has room for that.
	Leap float64
	// Uncancellable means that the step which grows does not heed its context. Only an abort can stop it.
	Uncancellable bool
}

func (n Need) weight() float64 { return max(n.Bytes, n.Usual) }

// blame returns the largest need, or one that leaps, since that is growing right now.
// It returns the zero value if all are so far below the limit that no remedy of theirs would help.
func blame(needs []Need, limit Limit) Need {
	var found Need
	for _, need := range needs {
		if need.Leap > 0 {
			return need
		}
		if need.weight() > found.weight() {
			found = need
		}
	}
	const negligible = 0.02
	if found.weight() < negligible*max(limit.Bytes, programBytes) {
		return Need{}
	}
	return found
}

// Error says that a job does not fit into its limit.
type Error struct {
	// Need is the largest that the job has told of. It is the zero value if none is worth naming.
	Need Need
	// Least is the lowest limit that could be enough. It is 0 if the job was stopped before that was known.
	Least float64
	Limit Limit
}

func (e *Error) Error() string {
	shortage := "more is needed than the"
	// A figure just above the limit tells only where the counting stopped.
	if e.Least > 1.05*e.Limit.Bytes {
		shortage = fmt.Sprintf("at least %s is needed, which is more than the", units.Bytes(e.Least))
	}
	remedy := e.Limit.source.remedy
	if e.Need.Remedy != "" {
		remedy = e.Need.Remedy + ", or " + remedy
	}
	return fmt.Sprintf("not enough memory for %s: %s %s that %s allows; %s",
		cmp.Or(e.Need.Cause, "this command"), shortage, units.Bytes(e.Limit.Bytes), e.Limit.source.name, remedy)
}
