// Package theory groups the formulas of the queueing papers, one sub-package
// for each subject. They compute and never simulate.
//
//   - [github.com/fairtail/fairtail/theory/bounds] bounds each flow's backlog under GPS and PGPS.
package theory
