package scenario

import (
	"errors"
	"fmt"

	"github.com/fairtail/fairtail/ingest"
	"github.com/fairtail/fairtail/traces"
)

// maxTraceCopies is far below maxSources, because each copy reads the trace through a buffer of its own.
const maxTraceCopies = 1 << 15

// Flow is a source of packets: one flow, its copies, or the flows in a file. It has exactly one trace or model.
type Flow struct {
	// Name is required for a model. A named trace is one flow, unless [Trace.By]
	// splits it into flows NAME/…; the flows of an unnamed one keep the names that its file gives them.
	Name   string   `key:"name"`
	Weight *float64 `key:"weight,natural"` // default 1; 0 is best effort
	// Contract is how much of its weight admission must leave to the flow. The default is all of it.
	Contract *float64 `key:"contract,natural"`
	// Limit is the most bytes that the flow may have waiting.
	Limit traces.Size `key:"limit,positive"`
	// Share is the rate γ at which the flow is measured alone. By default the
	// link's rate is divided among the flows in proportion to their mean rates.
	Share traces.Rate `key:"share,positive"`
	// Copies makes that many flows, NAME-1 and so on. Each copy of a model has its own random numbers.
	// Each copy of a trace starts at its own point, and wraps around until it has played all of the trace.
	Copies int `key:"copies,positive"`

	Trace    *Trace  `key:"trace,choice"`
	Poisson  *Steady `key:"poisson,choice"`
	Constant *Steady `key:"constant,choice"`
	OnOff    *OnOff  `key:"onoff,choice"`
	Markov   *Markov `key:"markov,choice"`
	Bursts   *Bursts `key:"bursts,choice"`
	FGN      *FGN    `key:"fgn,choice"`
	Video    *Video  `key:"video,choice"`
	// Multiscale is what fit writes for most measured flows.
	Multiscale *Multiscale `key:"multiscale,choice"`
	// WB and WBB describe a flow for theory only. It has no packets to replay.
	WB  *WB  `key:"wb,choice"`
	WBB *WBB `key:"wbb,choice"`
}

// Label returns the name by which [Scenario.Set] addresses the flow. An unnamed trace goes by its file's name.
func (f *Flow) Label() string {
	if f.Name == "" && f.Trace != nil {
		return ingest.NameAfter(f.Trace.Path)
	}
	return f.Name
}

// sources returns how many sources the flow has in all its copies. As a float64, the product cannot overflow.
func (f *Flow) sources() float64 {
	perCopy := 1
	switch {
	case f.OnOff != nil:
		perCopy = max(f.OnOff.Sources, 1)
	case f.Markov != nil:
		perCopy = max(f.Markov.Sources, 1)
	}
	return float64(perCopy) * float64(max(f.Copies, 1))
}

func (f *Flow) check() (key string, err error) {
	switch {
	case f.Name == "" && f.Trace == nil:
		return "", errors.New("a model's flow needs a name; add one")
	case f.Name == ingest.WholeLink:
		return "name", fmt.Errorf("the name %q stands for the whole link in results; choose another", f.Name)
	case f.Contract != nil && (f.Weight == nil || *f.Contract > *f.Weight):
		return "contract", errors.New(
			"the contract is the part of the weight that is fixed; give a weight that is at least as large")
	case f.Trace != nil && f.Copies > maxTraceCopies:
		return "copies", fmt.Errorf("%d is above the limit of %d copies of a trace; use fewer, or a model",
			f.Copies, maxTraceCopies)
	}
	return "", nil
}
