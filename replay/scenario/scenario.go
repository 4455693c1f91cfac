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
	Weights map[string]float64 `key:"weights,positive"`
	Fit     Fit                `key:"fit"`

	origin origin
}

// New returns a scenario with no flows and the default seed.
func New() *Scenario { return &Scenario{Seed: DefaultSeed} }

// Track is a number of flows, or [TrackAll].
type Track int

// TrackAll tracks every flow.
const TrackAll Track = -1

// Link is the link that the flows share. Give at most one of Rate and Load.
type Link struct {
	Rate traces.Rate `key:"rate,positive"`
	// Load sets the rate to that at which the input makes this load.
	Load       float64  `key:"load,positive"`
	Schedulers []string `key:"scheduler,commas"` // default wfq
}

// Flow is a source of packets: one flow, its copies, or the flows in a file. It has exactly one trace or model.
type Flow struct {
	// Name is required for a model. A named trace is one flow, unless [Trace.By]
	// splits it into flows NAME/…; the flows of an unnamed one keep the names that its file gives them.
	Name   string   `key:"name"`
	Weight *float64 `key:"weight,positive"` // default 1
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
