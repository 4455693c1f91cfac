package summary

import (
	"github.com/fairtail/fairtail/internal/units"
	"github.com/fairtail/fairtail/replay"
	"github.com/fairtail/fairtail/replay/scenario"
	"github.com/fairtail/fairtail/traces"
)

// Answer words a sizing's answer.
func Answer(find string, a replay.Answer) string {
	var text string
	switch {
	case a.Value == nil:
		return a.Note
	case find == scenario.FindRate:
		text = units.Rate(traces.Rate(*a.Value))
	case find == scenario.FindBuffer:
		text = units.Bytes(*a.Value)
	default:
		text = units.Number(*a.Value)
	}
	if a.Note != "" {
		text += " (" + a.Note + ")"
	}
	return text
}

// Sizing describes the least value that meets some targets.
func Sizing(r *replay.Result) string {
	var p page
	s := r.Sizing
	p.inputs(r)
	p.line("")
	what := s.Find
	if s.Flow != "" {
		what += " of " + s.Flow
	}
	if s.Least.Value == nil {
		p.paragraph("Answer", "None under %s: %s.", systemName(s.System), s.Least.Note)
	} else {
		p.paragraph("Answer", "The least %s under %s is %s.", what, systemName(s.System), Answer(s.Find, s.Least))
	}
	if s.Least.Value != nil && r.Load >= 1 {
		p.paragraph("", "That is too little for all the traffic, whose mean rate is %s.", units.Rate(r.Link.MeanRate))
	}
	p.paragraph("FIFO", "%s", Answer(s.Find, s.FIFO))
	if text := Answer(s.Find, s.Bound); s.Bound.Value == nil {
		p.paragraph("Bound", "%s", text)
	} else {
		p.paragraph("Bound", "%s, by the guarantees that hold without replaying the scheduler", text)
	}
	p.line("")
	p.link(r)
	label := "Check"
	for _, o := range s.Targets {
		verdict := "missed"
		if o.Met {
			verdict = "met"
		}
		p.paragraph(label, "%s — %s, with %s", o.Target, verdict, units.Percent(o.Measured))
		label = ""
	}
	if s.Least.Value == nil {
		p.paragraph("Key", "With no answer after %s, the check is a replay of the link as it was given.", units.Count(s.Replays, "trial"))
	} else {
		p.paragraph("Key", "The check is a last, full replay of that link, after %s. The answer has three digits. It holds for these packets, "+
			"and senders do not react to delay or loss.", units.Count(s.Replays, "trial"))
	}
	p.files(r.Dir)
	return p.String()
}
