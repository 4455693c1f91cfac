package report

import (
	"fmt"

	"github.com/fairtail/fairtail/cmd/fairtail/internal/stored"
	"github.com/fairtail/fairtail/internal/units"
)

// cautions returns what not to trust: the run's own warnings, and the limits of its command.
func cautions(r *stored.Result) []string {
	var sentences []string
	if r.Synthetic > 0 && r.Window > 0 {
		sentences = append(sentences, fmt.Sprintf("%d of %s are synthetic, drawn from models with seed %d. "+
			"With heavy tails, another seed can give quite other figures.",
			r.Synthetic, units.Count(r.Flows, "flow"), r.Seed))
	}
	for _, warning := range r.Warnings {
		sentences = append(sentences, stored.Sentence(warning))
	}
	switch r.Command {
	case "capacity":
		return append(sentences, "No figure here is a proved bound, and all take the sources to be independent. "+
			"The asymptote holds only for very large buffers; a ~ marks a rough figure in its place. "+
			"A simulated overflow rests on a few very long periods, so a short run often sees none.")
	case "predict":
		return append(sentences, "Nothing here was simulated. "+
			"Models are taken as fluid, and an asymptote can be far off at small backlogs.")
	case "fit":
		return append(sentences, "A fit describes the range that the data cover. "+
			"Beyond it, laws that fit equally well can differ by orders of magnitude.")
	}
	return append(sentences, hollowCaution(r),
		"The replay is one link in an open loop: senders such as TCP do not react to its delay or loss.")
}

// hollowCaution says where the link's measured tail stops being firm.
func hollowCaution(r *stored.Result) string {
	const text = "Hollow points rest on fewer than 10 busy periods."
	for _, p := range r.Link.Curve(r.MainSystem(), stored.Backlog) {
		if p.Excursions < stored.FirmExcursions && p.CCDF > 0 {
			return fmt.Sprintf("%s For the link that is every backlog above %s, or %s of the time.",
				text, units.Bytes(p.Level), units.Percent(p.CCDF))
		}
	}
	return text
}
