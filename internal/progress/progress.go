// Package progress names the stages of a job, as its reports of progress give them.
package progress

import (
	"fmt"
	"path/filepath"
)

// Replaying is the main pass over the packets. A sweep measures the progress of a run by this stage alone.
const Replaying = "replaying"

// Forecasting is the pass in which a fit gathers the packets that it forecasts from.
const Forecasting = "forecasting"

// Reading is the stage in which a trace is read from its file.
func Reading(path string) string { return "reading " + filepath.Base(path) }

// Trial is one of the quick replays by which a size is found. They are numbered from 1.
func Trial(number int) string { return fmt.Sprintf("trial %d", number) }
