// Package scenario describes an experiment: a link, and the flows that share it.
//
// Build a [Scenario] in Go, or [Load] it from YAML, where each field has the
// name in its key tag and quantities carry units:
//
//	link: {rate: 10Mbit}
//	duration: 10min
//	flows:
//	  - name: video
//	    weight: 3
//	    trace: {path: film.txt, fps: 24, unit: bits}
//	  - name: noise
//	    poisson: {rate: 2Mbit}
//
// A field left at its zero value takes its default.
package scenario

import (
	"time"

	"github.com/fairtail/fairtail/traces"
)

// Defaults.
const (
	DefaultLoad   = 0.9
	DefaultSeed   = 1 // of a scenario from [New] or [Load]
	DefaultMTU    = traces.Size(1500)
	DefaultPacket = traces.Size(1000)
	DefaultFPS    = 24.0
	DefaultHurst  = 0.85
)

// Scenario is all that decides a run's numbers.
type Scenario struct {
	Link Link `key:"link"`
	// Duration is how long packets arrive. The default is the length of the longest trace.
	Duration time.Duration `key:"duration,positive"`
	Seed     int64         `key:"seed,always"`
	// Track is how many flows, the largest first, get tails and fits. The
	// default is all of them up to 64, and otherwise 32.
	Track *Track `key:"track"`
	// Packets asks for a table with a row for each packet.
	Packets bool   `key:"packets"`
	Flows   []Flow `key:"flows,required"`
	// Classes name the flows of every capture that has no classes of its own.
	Classes []Class `key:"classes,named"`
	// Weights gives flows their weights by name. It overrides [Flow.Weight], and reaches the flows inside a capture.
	Weights map[string]float64 `key:"weights,natural"`
	// Limits and Shares do the same for [Flow.Limit] and [Flow.Share].
	Limits map[string]traces.Size `key:"limits,positive"`
	Shares map[string]traces.Rate `key:"shares,positive"`
	// Levels are backlogs at which a prediction is made, beside the usual ones.
	Levels   []traces.Size `key:"levels,positive,commas"`
	Fit      Fit           `key:"fit"`
	Admit    Admit         `key:"admit"`
	Capacity Capacity      `key:"capacity"`
	Size     Size          `key:"size"`

	origin origin
}

// New returns a scenario with no flows and the default seed.
func New() *Scenario { return &Scenario{Seed: DefaultSeed} }

// Track is a number of flows, or [TrackAll].
type Track int

// TrackAll tracks every flow.
const TrackAll Track = -1

// Flow is a source of packets: one flow, its copies, or the flows in a file. It has exactly one trace or model.
type Flow struct {
	// Name is required for a model. A named trace is one flow, unless [Trace.By]
	// splits it into flows NAME/…; the flows of an unnamed one keep the names that its file gives them.
	Name   string   `key:"name"`
	Weight *float64 `key:"weight,natural"` // default 1; 0 is best effort
	// Contract is the part of the weight that admission must leave it. The default is all.
	Contract *float64    `key:"contract,natural"`
	Limit    traces.Size `key:"limit,positive"` // the most that it may queue
	// Share is the rate γ at which it is measured alone. By default the link is divided by mean rates.
	Share traces.Rate `key:"share,positive"`
	// Copies makes that many flows, NAME-1 and so on, each with its own random
	// numbers or, of a trace, its own starting point, from which it goes round once.
	Copies int `key:"copies,positive"`

	Trace    *Trace  `key:"trace,choice"`
	Poisson  *Steady `key:"poisson,choice"`
	Constant *Steady `key:"constant,choice"`
	OnOff    *OnOff  `key:"onoff,choice"`
	Markov   *Markov `key:"markov,choice"`
	Bursts   *Bursts `key:"bursts,choice"`
	FGN      *FGN    `key:"fgn,choice"`
	Video    *Video  `key:"video,choice"`
	// WB and WBB describe a flow for theory only. It has no packets to replay.
	WB  *WB  `key:"wb,choice"`
	WBB *WBB `key:"wbb,choice"`
}

// Admit holds the settings of admission.
type Admit struct {
	// TotalWeight includes the spare weight. The default is the sum of the weights, or 100 if no flow has one.
	TotalWeight float64 `key:"total_weight,positive"`
	// New names the flow that asks to join the others.
	New string `key:"new"`
}

// Capacity holds the settings of a capacity region. Give one of Overflow and Loss.
type Capacity struct {
	Overflow float64 `key:"overflow,positive,fraction"` // the most of the time that the buffer may overflow
	Loss     float64 `key:"loss,positive,fraction"`     // the most of the input that may be lost
	// Verify is for how long some points of the boundary are simulated. 0 simulates none.
	Verify time.Duration `key:"verify,positive"`
}

// Fit holds the settings that only fitting has.
type Fit struct {
	// Loads and Rates are links, beside the scenario's own, at which backlogs are fitted too.
	Loads []float64     `key:"loads,positive,commas"`
	Rates []traces.Rate `key:"rates,positive,commas"`
	// Discrete and Min are those of a Pareto fit to sizes or samples.
	Discrete bool    `key:"discrete"`
	Min      float64 `key:"min,positive"`
	// Bootstrap is how many made-up samples test each Pareto law.
	Bootstrap int `key:"bootstrap,rounds"`
	// BurstGap is the longest gap inside a burst. The default is three times a flow's median gap.
	BurstGap time.Duration `key:"burst_gap,positive"`
}
