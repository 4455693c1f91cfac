// Package version tells which fairtail this is.
package version

import "runtime/debug"

const module = "github.com/fairtail/fairtail"

// release is set by the release script, through the linker.
// The Go tool records no version where it is told not to ask Git.
var release string

// String returns the release's version, or else the module's as the Go tool recorded it, or else "devel".
func String() string {
	if release != "" {
		return release
	}
	if build, ok := debug.ReadBuildInfo(); ok {
		for _, m := range append(build.Deps, &build.Main) {
			if m.Path == module && m.Version != "" && m.Version != "(devel)" {
				return m.Version
			}
		}
	}
	return "devel"
}
