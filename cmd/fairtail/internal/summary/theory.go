package summary

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/fairtail/fairtail/internal/units"
	"github.com/fairtail/fairtail/replay"
	"github.com/fairtail/fairtail/traces"
)

// firmExcursions is how many busy periods a level needs to be compared with an exact or asymptotic tail.
const firmExcursions = 100

// theory sets exact and asymptotic results beside what was measured: those on the link, or failing that one on a flow alone.
func (p *page) theory(r *replay.Result) {
	label := "Theory"
	for _, f := range append(shown(r), &r.Link) {
		var onLink, alone []string
		for _, b := range f.Bounds {
			if b.Kind != replay.KindExact && b.Kind != replay.KindAsymptotic {
				continue
			}
			if text := beside(f, b); text != "" && b.System == replay.Alone {
				alone = append(alone, text)
			} else if text != "" {
				onLink = append(onLink, text)
			}
		}
		if len(onLink) == 0 && !lossy(r) {
			onLink = alone[:min(len(alone), 1)]
		}
		for _, text := range onLink {
			p.paragraph(label, "%s: %s", flowName(f), text)
			label = ""
		}
	}
}

func beside(f *replay.Flow, b replay.Bound) string {
	if b.OfBuffer() {
		at := b.Points[0]
		return fmt.Sprintf("%s is %s, and was %s%s", figureName(b), figure(b, at.Value), figure(b, at.Measured), noteOf(b))
	}
	m, _ := f.In(b.System)
	for _, point := range slices.Backward(m.Backlog.Tail) {
		at := slices.IndexFunc(b.Points, func(p replay.BoundPoint) bool { return p.Level == point.Level })
		if point.Excursions >= firmExcursions && at >= 0 {
			return fmt.Sprintf("by %s (%s) its backlog %s is above %s for %s of the time, and was for %s",
				b.Name, b.Kind, where(b.System), units.Bytes(point.Level), units.Number(b.Points[at].Value), units.Number(point.CCDF))
		}
	}
	return ""
}

func where(system replay.System) string {
	if system == replay.Alone {
		return "alone"
	}
	return "under " + systemName(system)
}

func figureName(b replay.Bound) string { return fmt.Sprintf("%s (%s)", b.Name, b.Kind) }

func figure(b replay.Bound, value float64) string {
	if b.Name == "loss_rate" {
		return units.Number(value) + " B/s"
	}
	return units.Number(value)
}

func noteOf(b replay.Bound) string {
	if b.Note == "" {
		return ""
	}
	return "; " + b.Note
}

func (p *page) unmet(list []replay.Unmet, most int) {
	label := "Unused"
	for _, u := range list[:min(len(list), most)] {
		whose := ""
		if u.Flows > 1 {
			whose = " for " + units.Count(u.Flows, "flow")
		} else if u.Flow != "*" {
			whose = " for " + u.Flow
		}
		p.paragraph(label, "%s%s: %s", u.Name, whose, u.Condition)
		label = ""
	}
	if len(list) > most {
		p.paragraph("", "… and %d more, each with its reason, in the report", len(list)-most)
	}
}

// predictedChances are those for which a prediction gives the backlog, unless it is asked for levels.
var predictedChances = []float64{1e-3, 1e-6, 1e-9}

const resultColumn = "  %-25s%-11s%-7s"

// Prediction describes what theory says of a scenario.
func Prediction(r *replay.Result) string {
	var p page
	if len(r.Inputs) > 0 {
		p.inputs(r)
	}
	p.link(r)
	p.line("")
	levels, heads := r.Scenario.Levels, ""
	if len(levels) > 0 {
		for _, level := range levels {
			heads += fmt.Sprintf(" %10s", units.Bytes(float64(level)))
		}
		p.line("%45s%*s", "", max(len(heads), 30), "part of the time above")
	} else {
		for _, chance := range predictedChances {
			heads += fmt.Sprintf(" %10.0e", chance)
		}
		p.line("%45s%*s", "", len(heads), "backlog at this part of time")
	}
	p.line(resultColumn+"%s", "", "kind", "system", heads)
	flows := shown(r)
	for _, f := range flows {
		text := fmt.Sprintf("%s, weight %s, guaranteed %s", units.Rate(f.MeanRate), units.Number(f.Weight), units.Rate(f.GuaranteedRate))
		if f.Isolation != "" && len(r.Flows) > 1 {
			text += "; " + status(f)
		}
		p.wrap(f.Name+": ", 4, text)
		p.predicted(f, levels)
	}
	if rest := len(r.Flows) - len(flows); rest > 0 {
		p.line("… and %s in bounds.parquet", units.Count(rest, "more flow"))
	}
	if len(r.Link.Bounds) > 0 {
		p.line("all flows: %s", units.Rate(r.Link.MeanRate))
		p.predicted(&r.Link, levels)
	}
	p.line("")
	p.paragraph("Key", "Upper and lower hold if their assumptions do, asymptotic for large backlogs or buffers. "+
		"Alone is the flow by itself at its share of the link. Models are taken as fluid.")
	p.isolation(r)
	p.unmet(r.Unmet, math.MaxInt)
	p.files(r.Dir)
	return p.String()
}

func (p *page) predicted(f *replay.Flow, levels []traces.Size) {
	for _, b := range f.Bounds {
		if b.OfBuffer() {
			p.wrap("  ", 4, fmt.Sprintf("%s is %s%s", figureName(b), figure(b, b.Points[0].Value), noteOf(b)))
			continue
		}
		var cells strings.Builder
		for _, cell := range predictedCells(b, levels) {
			fmt.Fprintf(&cells, " %10s", cell)
		}
		p.line(resultColumn+"%s", b.Name, b.Kind, b.System, cells.String())
	}
}

func predictedCells(b replay.Bound, levels []traces.Size) (cells []string) {
	cell := func(found func(replay.BoundPoint) bool, text func(at int) string) {
		if at := slices.IndexFunc(b.Points, found); at >= 0 {
			cells = append(cells, text(at))
		} else {
			cells = append(cells, "-")
		}
	}
	for _, level := range levels {
		cell(func(p replay.BoundPoint) bool { return p.Level == float64(level) }, func(at int) string { return units.Number(b.Points[at].Value) })
	}
	for i := 0; len(levels) == 0 && i < len(predictedChances); i++ {
		chance := predictedChances[i]
		cell(func(p replay.BoundPoint) bool { return p.Value <= chance }, func(at int) string {
			if at == 0 && b.Points[0].Level > 0 {
				return "-"
			} else if at == 0 {
				return units.Bytes(b.Points[0].Level)
			}
			below, above := b.Points[at-1], b.Points[at]
			if (below.Level == 0 || above.Value <= 0) && b.Kind == replay.KindLower {
				return "≥" + units.Bytes(below.Level)
			} else if below.Level == 0 || above.Value <= 0 {
				return "≤" + units.Bytes(above.Level)
			}
			return units.Bytes(below.Level * math.Pow(above.Level/below.Level, math.Log(chance/below.Value)/math.Log(above.Value/below.Value)))
		})
	}
	return cells
}
