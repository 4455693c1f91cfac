package report

import (
	"fmt"
	"math"
	"strings"

	"github.com/fairtail/fairtail/cmd/fairtail/internal/stored"
	"github.com/fairtail/fairtail/internal/units"
	"github.com/fairtail/fairtail/replay"
)

// rarely is the part of the time for which a prediction is put into words.
const rarely = 1e-6

func predictionFindings(r *stored.Result) []string {
	var sentences []string
	for _, f := range append(first(r.Tracked(), fewFlows), r.Link) {
		if parts := predictionsFor(r, f); len(parts) > 0 {
			sentences = append(sentences, flowName(f.Name)+": "+strings.Join(parts, "; ")+".")
		}
	}
	if len(r.Unmet) > 0 {
		sentences = append(sentences,
			"The results that do not apply are listed last, each with the condition that failed.")
	}
	return sentences
}

func predictionsFor(r *stored.Result, f *stored.Flow) []string {
	var parts []string
	if r.Flows > 1 {
		parts = append(parts, isolationStatus(r, f.Isolation))
	}
	for _, b := range f.Bounds {
		if stored.OfBuffer(b.Name) {
			name := strings.ReplaceAll(b.Name, "_", " ")
			parts = append(parts, fmt.Sprintf("its %s is about %s", name, formatOf(b.Name)(b.Value)))
		}
	}
	return nonEmpty(append(parts, rareBacklog(f))...)
}

// rareBacklog words the lowest backlog on the link that some result promises to be rare, or returns "".
// A lower bound or an asymptote promises no such thing.
func rareBacklog(f *stored.Flow) string {
	lowest, text := math.Inf(1), ""
	for _, b := range f.Bounds {
		kind := replay.Kind(b.Kind)
		promises := kind == replay.KindUpper || kind == replay.KindExact
		if !promises || stored.OfBuffer(b.Name) || b.System == stored.Alone {
			continue
		}
		if b.Value <= rarely && b.Level < lowest {
			lowest = b.Level
			text = fmt.Sprintf("by %s (%s), its backlog is above %s for at most %s of the time",
				b.Name, b.Kind, units.Bytes(b.Level), number(rarely))
		}
	}
	return text
}

func predictedChart(f *stored.Flow) *chart {
	c := backlogAxes("predicted", "Predicted backlog of "+flowName(f.Name))
	c.addTheory(theoryCurves(f), 0, false)
	c.reachOne()
	c.y.from = max(c.y.from, 1e-12)
	return c
}

// predictionTable takes the place of the table of measurements.
func predictionTable(r *stored.Result) *table {
	t := &table{Heads: []string{"flow", "mean rate", "weight", "guaranteed rate", "share", "isolation"}}
	for _, f := range r.Listed {
		row := f.Isolation
		t.Rows = append(t.Rows, []cell{
			{Text: f.Name},
			quantity(row.MeanRate, rate),
			quantity(row.Weight, units.Number),
			quantity(row.GuaranteedRate, rate),
			quantity(row.Share, rate),
			{Text: isolationStatus(r, row)},
		})
	}
	return t.withoutEmptyColumns()
}
