package summary

import (
	"fmt"

	"github.com/fairtail/fairtail/internal/units"
	"github.com/fairtail/fairtail/replay"
	"github.com/fairtail/fairtail/replay/scenario"
	"github.com/fairtail/fairtail/traces"
)

// Sizing describes the least rate, buffer or weight that meets some targets.
func Sizing(r *replay.Result) string {
	var p page
	p.inputs(r)
	p.blankLine()
	p.leastValue(r)
	if halves := Halves(r.Sizing); halves != "" {
		p.paragraph("Halves", "%s", halves)
	}
	p.otherAnswers(r.Sizing)
	p.blankLine()
	p.link(r)
	p.targets(r.Sizing)
	p.files(r.Dir)
	return p.String()
}

// Answer writes the answer to a search, in the unit of what was to be found. Without a value, it gives the reason.
func Answer(find string, a replay.Answer) string {
	if a.Value == nil {
		return a.Note
	}
	var text string
	switch find {
	case scenario.FindRate:
		text = units.Rate(traces.Rate(*a.Value))
	case scenario.FindBuffer:
		text = units.Bytes(*a.Value)
	default:
		text = units.Number(*a.Value)
	}
	if a.Note != "" {
		text += " (" + a.Note + ")"
	}
	return text
}

// leastValue gives the answer under the scheduler that the user asked about.
func (p *page) leastValue(r *replay.Result) {
	s := r.Sizing
	if s.Least.Value == nil {
		p.paragraph("Answer", "None under %s: %s.", systemName(s.System), s.Least.Note)
		return
	}
	what := s.Find
	if s.Flow != "" {
		what += " of " + s.Flow
	}
	if s.Stable != nil && s.Stable.Value != nil {
		p.paragraph("Answer", "The least rate under %s that meets the targets and keeps the link stable is %s.",
			systemName(s.System), Answer(s.Find, *s.Stable))
		p.paragraph("", "%s", BelowMean(s))
		return
	}
	p.paragraph("Answer", "The least %s under %s is %s.", what, systemName(s.System), Answer(s.Find, s.Least))
	if r.Load >= 1 {
		p.paragraph("", "The link's rate is too little for all the traffic, whose mean rate is %s.",
			units.Rate(r.Link.MeanRate))
	}
}

// BelowMean follows a stable rate, and explains the least one, at which the link cannot keep up.
func BelowMean(s *replay.Sizing) string {
	least := Answer(s.Find, s.Least)
	return fmt.Sprintf("The targets alone need only %s, but that is not above the traffic's mean rate, so queues "+
		"would keep growing or overflow. Even the stable rate leaves no headroom for a flow without a target. "+
		"The figures below are for the targets alone, and the replay is at %s.", least, least)
}

// otherAnswers gives what FIFO would need, and what the guarantees of theory ask for.
func (p *page) otherAnswers(s *replay.Sizing) {
	p.paragraph("FIFO", "%s", Answer(s.Find, s.FIFO))
	bound := Answer(s.Find, s.Bound)
	if s.Bound.Value != nil {
		bound += ", by the guarantees that hold without replaying the scheduler"
	}
	p.paragraph("Bound", "%s", bound)
}

// targets says how each target fared in the last replay, and which link that replay had.
func (p *page) targets(s *replay.Sizing) {
	section := p.section("Check")
	for _, outcome := range s.Targets {
		verdict := "missed"
		if outcome.Met {
			verdict = "met"
		}
		section.paragraph("%s — %s, with %s", outcome.Target, verdict, units.Percent(outcome.Measured))
	}
	trials := units.Count(s.Replays, "trial")
	if s.Least.Value == nil {
		p.paragraph("Key", "With no answer after %s, the check is a replay of the link as it was given.", trials)
		return
	}
	p.paragraph("Key", "The check is a last, full replay of that link, after %s. The answer has three digits. "+
		"It holds for these packets, and senders do not react to delay or loss.", trials)
}
