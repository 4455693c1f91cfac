// Package version tells which fairtail this is.
package version

import "runtime/debug"

const module = "github.com/fairtail/fairtail"

// String returns the module's version as the Go tool recorded it, or "devel".
func String() string {
	if build, ok := debug.ReadBuildInfo(); ok {
		for _, m := range append(build.Deps, &build.Main) {
			if m.Path == module && m.Version != "" && m.Version != "(devel)" {
				return m.Version
			}
		}
	}
	return "devel"
}
