package memory

import (
	"math"

	"github.com/KimMachineGun/automemlimit/memlimit"
)

// Limit is an amount of memory, and what sets it.
type Limit struct {
	Bytes  float64
	source source
}

// source is what sets a limit, and how the user gets a higher one.
type source struct{ name, remedy string }

var (
	fromFlag      = source{"--max-memory", "raise --max-memory"}
	fromScenario  = source{"max_memory", "raise max_memory"}
	fromMachine   = source{"this machine", "use a machine with more free memory"}
	fromCgroup    = source{"the cgroup", "give the job or the container more memory"}
	fromAddresses = source{"ulimit -v", "raise ulimit -v"}
	fromData      = source{"ulimit -d", "raise ulimit -d"}
)

var unlimited = Limit{Bytes: math.Inf(1)}

func (l Limit) times(factor float64) Limit { return Limit{l.Bytes * factor, l.source} }

func lowest(first Limit, others ...Limit) Limit {
	for _, other := range others {
		if other.Bytes < first.Bytes {
			first = other
		}
	}
	return first
}

// system is what the process may have. A limit that is absent or cannot be read is infinite.
type system struct {
	// machine is the memory that was free at the start. A user who knows of swap may ask for more.
	machine Limit
	cgroup  Limit
	// addresses is how much address space the Go runtime may map. It never gives any back.
	addresses Limit
}

var unknownSystem = system{machine: unlimited, cgroup: unlimited, addresses: unlimited}

func thisSystem() system {
	s := system{machine: unlimited, cgroup: unlimited, addresses: addressLimit()}
	if bytes, ok := machineMemory(); ok {
		s.machine = Limit{bytes, fromMachine}
	}
	if bytes, err := memlimit.FromCgroup(); err == nil {
		s.cgroup = Limit{float64(bytes), fromCgroup}
	}
	return s
}

func installedMemory() (bytes float64, ok bool) {
	total, err := memlimit.FromSystem()
	return float64(total), err == nil
}

// systemPart is how much of what the system allows is used. The rest gives the guard time to stop a job.
const systemPart = 0.9

// settle returns the limit to keep to, given the user's, which may be infinite.
// It also returns the ceiling, at which the system would end the process.
func (s system) settle(given Limit) (limit, ceiling Limit) {
	ceiling = lowest(s.cgroup, s.addresses)
	if given == unlimited {
		ceiling = lowest(ceiling, s.machine)
	}
	return lowest(given, ceiling.times(systemPart)), ceiling
}
