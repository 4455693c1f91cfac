// Package crosscheck reads fairtail's results with outside programs. It is a
// module of its own, so that users of fairtail need not download those.
package crosscheck
