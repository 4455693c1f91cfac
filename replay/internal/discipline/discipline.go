// Package discipline lists the schedulers that a scenario can name, with what is proved of each.
//
// A new built-in discipline is a file in package pgps and a row in this package's table.
package discipline

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/fairtail/fairtail/pgps"
	"github.com/fairtail/fairtail/replay/result"
	"github.com/fairtail/fairtail/replay/scenario"
	"github.com/fairtail/fairtail/traces"
)

// FIFO is the name of the scheduler that keeps one queue for all flows.
const FIFO = "fifo"

// Discipline is a way to choose the next packet.
type Discipline struct {
	Name string
	// BoundsLag means that it is proved never to be more than one packet behind GPS, and BoundsLead never ahead.
	BoundsLag, BoundsLead bool
	// Forgets means that once the link has been idle, no earlier packet has any bearing on its choices.
	Forgets bool

	factory     pgps.Factory
	withQuantum func(bytes float64) pgps.Factory // in place of factory
}

var builtIn = []Discipline{
	{Name: "wfq", factory: pgps.WFQ, Forgets: true, BoundsLag: true},
	{Name: "wf2q", factory: pgps.WF2Q, Forgets: true, BoundsLag: true, BoundsLead: true},
	{Name: "wf2q+", factory: pgps.WF2QPlus, Forgets: true},
	{Name: "scfq", factory: pgps.SCFQ, Forgets: true},
	{Name: "sfq", factory: pgps.SFQ, Forgets: true},
	{Name: "virtualclock", factory: pgps.VirtualClock},
	{Name: "drr", withQuantum: pgps.DRR, Forgets: true},
	{Name: "priority", factory: pgps.Priority, Forgets: true},
	{Name: FIFO, factory: pgps.FIFO, Forgets: true},
}

// Factory returns the discipline as a link takes it. Only one that serves in rounds uses the quantum.
func (d Discipline) Factory(quantum traces.Size) pgps.Factory {
	if d.withQuantum != nil {
		return d.withQuantum(float64(quantum))
	}
	return d.factory
}

// Names lists the built-in schedulers, and then the name that stands for GPS without any.
func Names() []string {
	var names []string
	for _, d := range builtIn {
		names = append(names, d.Name)
	}
	return append(names, scenario.Fluid)
}

// Own are a program's own disciplines, by their names.
type Own map[string]pgps.Factory

// Named returns a built-in discipline, or else one of a program's own, of which nothing is proved.
func Named(name string, own Own) Discipline {
	for _, d := range builtIn {
		if d.Name == name {
			return d
		}
	}
	return Discipline{Name: name, factory: own[name]}
}

// InputSystem stands in the tables' system column for fits to a flow's own packets, which no system changes.
const InputSystem result.System = "input"

// otherSystems share the tables' system column with the schedulers.
var otherSystems = []result.System{result.GPS, result.Alone, result.Guaranteed, result.Slotted, InputSystem}

// IsFluid reports whether a name, in any case, stands for GPS without a scheduler.
func IsFluid(name string) bool { return strings.EqualFold(name, scenario.Fluid) }

// Resolve returns a copy of a scenario whose schedulers, which may be named in any case, have their proper names.
// It returns an error if one is unknown, or if a program's own has a name that is taken.
func Resolve(given *scenario.Scenario, own Own) (*scenario.Scenario, error) {
	known := Names()
	if given.TC != nil {
		known = append(known, scenario.TCScheduler)
	}
	for _, name := range slices.Sorted(maps.Keys(own)) {
		if slices.Contains(known, name) || slices.Contains(otherSystems, result.System(name)) {
			return nil, fmt.Errorf("the name %q is taken; give the discipline another", name)
		}
		known = append(known, name)
	}
	s := given.Clone()
	for i, name := range s.Link.Schedulers {
		if slices.Contains(known, name) { // A program's own may differ from another in nothing but case.
			continue
		}
		at := slices.IndexFunc(known, func(proper string) bool { return strings.EqualFold(proper, name) })
		if at < 0 && strings.EqualFold(name, scenario.TCScheduler) {
			return nil, s.Fault("link.scheduler", errors.New("tc needs a script of its commands; give it with --tc"))
		}
		if at < 0 {
			return nil, s.Fault("link.scheduler",
				fmt.Errorf("%q is unknown; use one of: %s", name, strings.Join(known, ", ")))
		}
		s.Link.Schedulers[i] = known[at]
	}
	return s, nil
}
