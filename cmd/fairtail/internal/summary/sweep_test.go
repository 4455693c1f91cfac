package summary

import (
	"fmt"
	"testing"

	"github.com/fairtail/fairtail/cmd/fairtail/internal/stored"
	"github.com/fairtail/fairtail/internal/results"
)

func TestASweepCountsTheRunsThatWereThereBefore(t *testing.T) {
	text := Sweep("", RunCounts{Made: 5, Present: 8, All: 12}, nil)
	says(t, text, "5 made now, 3 there already, of 12")
	omits(t, text, "±")
}

func TestPooledRowsAreThoseOfTheFirstScheduler(t *testing.T) {
	pooled := &stored.Pooled{
		Settings: []results.SettingRow{
			{Point: 0, Key: "link.load", Value: "0.5"},
			{Point: 1, Key: "link.load", Value: "0.9"},
		},
		Measures: []results.PooledRow{
			{Flow: "a", System: "drr", Measure: "mean_backlog_bytes", Value: 2000, Low: new(0.0), High: new(5000.0)},
			{Flow: "a", System: "drr", Measure: "max_backlog_bytes", Value: 9000},
			{Flow: "a", System: "drr", Measure: "mean_delay_s", Value: 0.004},
			{Flow: "a", System: "drr", Measure: "loss_probability", Value: 0},
			{Flow: "a", System: "gps", Measure: "mean_delay_s", Value: 0.003},
			{Point: 1, Flow: "a", System: "drr", Measure: "loss_probability", Value: 0.02, High: new(0.025)},
		},
	}
	text := Sweep("", RunCounts{}, pooled)
	hasRow(t, text, "link.load flow mean backlog mean delay lost")
	hasRow(t, text, "0.5 a 2 kB ± 3 kB 4 ms")
	hasRow(t, text, "0.9 a 2% ± 0.5%")
}

func TestASweepShowsTwentyFourRows(t *testing.T) {
	pooled := &stored.Pooled{Settings: []results.SettingRow{{Seeds: 3}}}
	for i := 1; i <= 24; i++ {
		pooled.Measures = append(pooled.Measures, results.PooledRow{Flow: fmt.Sprint("f", i)})
	}
	hasRow(t, Sweep("", RunCounts{}, pooled), "f24")
	omits(t, Sweep("", RunCounts{}, pooled), "and more")

	pooled.Measures = append(pooled.Measures, results.PooledRow{Flow: "f25"})
	says(t, Sweep("", RunCounts{}, pooled), "and more in pooled_flows.parquet")
	omits(t, Sweep("", RunCounts{}, pooled), "f25")
}
