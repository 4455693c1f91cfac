// Package crosscheck tests fairtail from outside, with the programs that its users have: DuckDB reads the tables,
// Chromium opens the reports, and the Go command installs and imports the module.
//
// It is a module of its own, so that users of fairtail need not download what it depends on. DuckDB needs cgo:
//
//	cd crosscheck && CGO_ENABLED=1 go test ./...
package crosscheck
