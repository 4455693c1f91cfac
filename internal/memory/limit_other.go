//go:build !linux

package memory

func machineMemory() (bytes float64, ok bool) { return installedMemory() }

// addressLimit is known only on Linux, which tells how much the process has mapped already.
func addressLimit() Limit { return unlimited }
