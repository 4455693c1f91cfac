package memory

import (
	"fmt"
	"math"
	"os"
	"strings"
	"syscall"
)

// machineMemory returns what can be had without swapping, which includes the kernel's caches.
func machineMemory() (bytes float64, ok bool) {
	if available, ok := procSize("/proc/meminfo", "MemAvailable"); ok {
		return available, true
	}
	return installedMemory()
}

// addressLimit returns what the two rlimits leave to the Go runtime.
func addressLimit() Limit {
	// The runtime reserves address space in arenas of 64 MiB, and makes it writable 4 MiB at a time.
	// Each margin has room for one such step, and for the runtime's records of it.
	const arenaMargin, chunkMargin = 80 << 20, 16 << 20
	return lowest(
		Limit{leftOfRlimit(syscall.RLIMIT_AS, "VmSize", arenaMargin), fromAddresses},
		Limit{leftOfRlimit(syscall.RLIMIT_DATA, "VmData", chunkMargin), fromData},
	)
}

// leftOfRlimit returns an rlimit less what counts against it and is not the runtime's to use. That is
// over a gigabyte of address space, which the runtime reserves at its start for tables that stay nearly empty.
func leftOfRlimit(resource int, statusField string, margin float64) float64 {
	var rlimit syscall.Rlimit
	if err := syscall.Getrlimit(resource, &rlimit); err != nil || rlimit.Cur == math.MaxUint64 {
		return math.Inf(1)
	}
	counted, ok := procSize("/proc/self/status", statusField)
	if !ok {
		return math.Inf(1)
	}
	// However low the rlimit is, the process has this much already.
	have := measure().mapped + programBytes
	return have + max(float64(rlimit.Cur)-counted-margin-programBytes, 0)
}

// procSize reads a size from a file of lines such as "VmSize:   1298280 kB".
func procSize(path, field string) (bytes float64, ok bool) {
	text, err := os.ReadFile(path)
	if err != nil {
		return 0, false
	}
	for line := range strings.Lines(string(text)) {
		var kibibytes float64
		if _, err := fmt.Sscanf(line, field+": %f kB", &kibibytes); err == nil {
			return kibibytes * 1024, true
		}
	}
	return 0, false
}
