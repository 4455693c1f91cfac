package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/fairtail/fairtail/cmd/fairtail/internal/stored"
	"github.com/fairtail/fairtail/cmd/fairtail/internal/summary"
	"github.com/fairtail/fairtail/internal/results"
	"github.com/fairtail/fairtail/internal/units"
	"github.com/fairtail/fairtail/replay"
)

func findings(r *stored.Result) (sentences []string) {
	switch r.Command {
	case "capacity":
		sentences = regionFindings(r)
	case "fit":
		sentences = fitFindings(r)
	case "predict":
		sentences = predictionFindings(r)
	default:
		sentences = []string{sizing(r), suffering(r), longestWait(r), losses(r), distance(r), held(r), looseness(r)}
	}
	return slices.DeleteFunc(sentences, func(s string) bool { return s == "" })
}

func sizing(r *stored.Result) string {
	s := r.Sizing
	if s == nil {
		return ""
	}
	var targets []string
	for _, t := range s.Targets {
		targets = append(targets, fmt.Sprintf("“%s” (%s here)", t.Target, units.Percent(t.Measured)))
	}
	what := strings.TrimSuffix(s.Find+" of "+s.Flow, " of ")
	text := fmt.Sprintf("The least %s that meets %s under %s is %s.", what, list(targets), systemName(string(s.System)), summary.Answer(s.Find, s.Least))
	if s.Least.Value == nil {
		text = fmt.Sprintf("No %s meets %s under %s.", what, list(targets), systemName(string(s.System)))
	}
	return fmt.Sprintf("%s FIFO: %s. By the bound: %s.", text, summary.Answer(s.Find, s.FIFO), summary.Answer(s.Find, s.Bound))
}

// mainSystem is the first scheduler, or GPS.
func mainSystem(r *stored.Result) string { return append(onLink(r.Link), "alone")[0] }

// harm is how many times its own queue a flow must see, on average, to be said to suffer.
const harm = 2

// suffering compares each tracked flow on the link with itself alone.
func suffering(r *stored.Result) string {
	system := mainSystem(r)
	var victim *stored.Flow
	var worst float64
	var compared, victims int
	if total := r.Link.In(system); total == nil || total.LostBytes > 0 || varies(r) {
		return "" // alone, a flow loses nothing and has a constant rate
	}
	for _, f := range r.Tracked() {
		if on, alone := f.In(system), f.In("alone"); on != nil && alone != nil && alone.MeanBacklog > 0 && r.Flows > 1 {
			compared++
			if ratio := on.MeanBacklog / alone.MeanBacklog; ratio > harm {
				if victims++; ratio > worst {
					victim, worst = f, ratio
				}
			}
		}
	}
	if compared == 0 {
		return ""
	} else if victim == nil {
		return fmt.Sprintf("No tracked flow suffers much from the others: under %s, none has more than twice the mean backlog that it has alone at its share of the link.", systemName(system))
	}
	text := fmt.Sprintf("The flow %s suffers from the others. Its mean backlog under %s is %s, against %s alone at its share of the link.",
		victim.Name, systemName(system), units.Bytes(victim.In(system).MeanBacklog), units.Bytes(victim.In("alone").MeanBacklog))
	if text += culprit(r, victim, system); victims > 1 {
		text += fmt.Sprintf(" In all, %d of %s have over twice their own mean backlog.", victims, units.Count(compared, "tracked flow"))
	}
	return text
}

func culprit(r *stored.Result, victim *stored.Flow, system string) (text string) {
	part := victim.Part
	if part != nil && part.GuaranteedRate < part.MeanRate && system != "fifo" && system != "priority" {
		text = fmt.Sprintf(" It sends %s, and its weight guarantees it only %s.", rate(part.MeanRate), rate(part.GuaranteedRate))
	}
	if part != nil && part.ExposedTo != nil && part.Status == "exposed" {
		return text + fmt.Sprintf(" It is exposed to the heavier tail of %s.", *part.ExposedTo)
	}
	others := slices.DeleteFunc(slices.Clone(r.Listed), func(f *stored.Flow) bool { return f == victim || f.In(system) == nil })
	if len(others) == 0 {
		return text
	}
	largest := slices.MaxFunc(others, func(a, b *stored.Flow) int { return cmp.Compare(a.In(system).MeanBacklog, b.In(system).MeanBacklog) })
	return text + fmt.Sprintf(" The largest queue beside it is that of %s.", largest.Name)
}

func longestWait(r *stored.Result) string {
	system := mainSystem(r)
	flows := slices.DeleteFunc(r.Tracked(), func(f *stored.Flow) bool { return math.IsNaN(percentile(f, system, "delay")) })
	if len(flows) == 0 {
		if total := r.Link.In(system); total != nil {
			return fmt.Sprintf("The link's backlog is %s on average, and %s at most.", units.Bytes(total.MeanBacklog), units.Bytes(total.MaxBacklog))
		}
		return ""
	}
	slices.SortStableFunc(flows, func(a, b *stored.Flow) int {
		return cmp.Compare(percentile(b, system, "delay"), percentile(a, system, "delay"))
	})
	worst, best := flows[0], flows[len(flows)-1]
	text := fmt.Sprintf("Under %s, 1 packet in 100 of %s waits more than about %s, and the slowest %s.",
		systemName(system), worst.Name, units.Seconds(percentile(worst, system, "delay")), units.Seconds(orNaN(worst.In(system).MaxDelay)))
	if lost := lostPart(worst.In(system)); lost != "" {
		text += " That counts only delivered packets, and it lost " + lost + " of its bytes."
	} else if best != worst {
		text += fmt.Sprintf(" That is the worst of the tracked flows; the best is %s, with %s.", best.Name, units.Seconds(percentile(best, system, "delay")))
	}
	return text
}

// lostPart is "" if nothing was lost.
func lostPart(row *results.FlowRow) string {
	if row == nil || row.LostBytes == 0 {
		return ""
	}
	return units.Percent(row.LostBytes / float64(row.Bytes))
}

func losses(r *stored.Result) string {
	system := mainSystem(r)
	total := r.Link.In(system)
	if total == nil || total.LostBytes == 0 {
		return ""
	}
	text := fmt.Sprintf("Under %s, %s of the bytes were lost", systemName(system), units.Percent(total.LostBytes/float64(total.Bytes)))
	if total.Full != nil {
		text += fmt.Sprintf(", and the buffer was full for %s of the time", units.Percent(*total.Full))
	}
	most := slices.MaxFunc(r.Listed, func(a, b *stored.Flow) int {
		return cmp.Compare(orZero(a.In(system)).LostBytes, orZero(b.In(system)).LostBytes)
	})
	if row := most.In(system); r.Flows > 1 && row != nil && row.LostBytes > 0 {
		text += fmt.Sprintf(". The flow %s bore %s of the loss", most.Name, units.Percent(row.LostBytes/total.LostBytes))
	}
	return text + "."
}

func distance(r *stored.Result) string {
	var sentences []string
	for _, row := range r.Link.Systems {
		if row.MaxLateness == nil || row.MaxLag == nil {
			continue
		}
		text := fmt.Sprintf("%s let a packet leave at most %s after ideal GPS", systemName(row.System), units.Seconds(math.Round(max(*row.MaxLateness, 0)*1e10)/1e10))
		for _, g := range r.Guarantees {
			if string(g.System) == row.System && g.Name == replay.Lateness {
				text += fmt.Sprintf(" (the limit is %s)", units.Seconds(g.Limit))
			}
		}
		sentences = append(sentences, fmt.Sprintf("%s, and kept each flow within %s behind it.", text, units.Bytes(math.Round(*row.MaxLag))))
	}
	return strings.Join(sentences, " ")
}

func held(r *stored.Result) string {
	var levels int
	var violated, crossed []string
	for _, g := range r.Guarantees {
		if !g.Held {
			violated = append(violated, g.Name)
		}
	}
	for _, c := range r.Bounds {
		if c.Kind == replay.KindGuaranteed {
			levels += c.Points
		}
		if c.Crossed > 0 && c.Kind == replay.KindGuaranteed {
			violated = append(violated, c.Name)
		} else if c.Crossed > 0 {
			crossed = append(crossed, c.Name)
		}
	}
	text := fmt.Sprintf("Every guaranteed bound held, at all %s.", units.Count(levels, "level"))
	if len(violated) > 0 {
		return "A guarantee was VIOLATED: " + list(violated) + ". That is a fault in fairtail, so do not trust this run."
	} else if levels == 0 {
		text = "No bound is guaranteed on this run."
	}
	if len(crossed) > 0 {
		text += " The run crossed " + list(slices.Compact(crossed)) + ", which one finite run may do."
	}
	return text
}

// looseness compares the split bound with each flow's tail at its last firm level.
func looseness(r *stored.Result) string {
	var parts []string
	for _, f := range r.Tracked() {
		system, firm := "", map[float64]bool{}
		var at *float64
		var text string
		for _, b := range f.Bounds {
			if b.Name != "split" || system != "" && b.System != system {
				continue
			} else if system == "" {
				system = b.System
				for _, p := range curveOf(f, system, "backlog") {
					firm[p.Level] = p.Excursions >= fewExcursions && p.Level > 0
				}
			}
			if at = b.Measured; firm[b.Level] && at != nil && *at > 0 {
				text = fmt.Sprintf("%s is above %s for %s of the time, and the bound allows %s", f.Name, units.Bytes(b.Level), units.Percent(*at), units.Percent(min(b.Value, 1)))
			}
		}
		if text != "" && len(parts) < 3 {
			parts = append(parts, text)
		}
	}
	if len(parts) == 0 {
		return ""
	}
	return "How loose the split bound is, at the highest backlog that 10 busy periods reached: " + strings.Join(parts, "; ") + "."
}

func cautions(r *stored.Result) (sentences []string) {
	if r.Synthetic > 0 && r.Window > 0 {
		sentences = append(sentences, fmt.Sprintf("%d of %s are synthetic, drawn from models with seed %d. With heavy tails, another seed can give quite other figures.",
			r.Synthetic, units.Count(r.Flows, "flow"), r.Seed))
	}
	for _, warning := range r.Warnings {
		if strings.HasPrefix(warning, "the ") || strings.HasPrefix(warning, "with ") {
			warning = strings.ToUpper(warning[:1]) + warning[1:]
		}
		sentences = append(sentences, warning+".")
	}
	switch r.Command {
	case "capacity":
		return append(sentences, "The region is asymptotic, for large buffers. A simulated overflow rests on a few very long periods, so a short run often sees none.")
	case "predict":
		return append(sentences, "Nothing here was simulated. Models are taken as fluid, and an asymptote can be far off at small backlogs.")
	case "fit":
		return append(sentences, "A fit describes the range that the data cover. Beyond it, laws that fit equally well can differ by orders of magnitude.")
	}
	thin := "Hollow points rest on fewer than 10 busy periods."
	for _, p := range curveOf(r.Link, mainSystem(r), "backlog") {
		if p.Excursions < fewExcursions && p.CCDF > 0 {
			thin += fmt.Sprintf(" For the link that is every backlog above %s, or %s of the time.", units.Bytes(p.Level), units.Percent(p.CCDF))
			break
		}
	}
	return append(sentences, thin, "The replay is one link in an open loop: senders such as TCP do not react to its delay or loss.")
}
