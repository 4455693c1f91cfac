package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/fairtail/fairtail/cmd/fairtail/internal/stored"
	"github.com/fairtail/fairtail/fit"
	"github.com/fairtail/fairtail/internal/units"
	"github.com/fairtail/fairtail/replay"
)

func nuWords(nu float64, note string) string {
	text := units.Number(nu)
	if nu <= fit.MinNu {
		text = "≤" + text
	} else if nu >= fit.MaxNu {
		text = "≥" + text
	}
	if strings.Contains(note, "weak") {
		text += "*"
	}
	return text
}

// aboutTail words a flow's Weibull fit.
func aboutTail(f *stored.Flow) string {
	row, nu := fitted(f, "backlog", "wb", "nu", nil)
	notes := strings.Split(row.Note, "the tail is ")
	switch verdict := notes[len(notes)-1]; {
	case row.Model == "":
		return ""
	case math.IsNaN(nu):
		return fmt.Sprintf("Its backlog has no fit (%s).", row.Note)
	case row.Low != nil && nu > fit.MinNu && nu < fit.MaxNu:
		return fmt.Sprintf("Alone, it has ν = %s, and its tail is %s.", withInterval(row), verdict)
	default:
		return fmt.Sprintf("Alone, it has ν %s, and its tail is %s.", nuWords(nu, row.Note), verdict)
	}
}

func aboutFlow(r *stored.Result, f *stored.Flow) string {
	part := f.Part
	if part == nil || r.Flows == 1 {
		return aboutTail(f)
	}
	text := fmt.Sprintf("It sends %s. Under GPS its weight of %s guarantees it %s", rate(part.MeanRate), units.Number(part.Weight), rate(part.GuaranteedRate))
	if part.Status != "" {
		text += " (" + status(r, part) + ")"
	}
	return fmt.Sprintf("%s, and its share of the link is %s. %s", text, rate(part.Share), aboutTail(f))
}

const fewFlows = 4

func fitFindings(r *stored.Result) (sentences []string) {
	flows := r.Tracked()
	if flows = flows[:min(len(flows), fewFlows)]; len(r.Link.Fits) > 0 {
		flows = append(flows, r.Link)
	}
	for _, f := range flows {
		parts := []string{nameOf(f) + ":", aboutTail(f)}
		if row, shape := fitted(f, "samples", "pareto", "shape", nil); !math.IsNaN(shape) {
			_, from := fitted(f, "samples", "pareto", "min", nil)
			verdict := "The data do not rule it out."
			if strings.Contains(row.Note, "rejected") {
				verdict = "The data reject it."
			}
			parts = append(parts, fmt.Sprintf("The best Pareto tail starts at %s and has shape %s. %s", number(from), withInterval(row), verdict))
		}
		var estimates []string
		for _, subject := range []string{"rate", "samples"} {
			for _, name := range []string{fit.Whittle, fit.Wavelet} {
				if row, h := fitted(f, subject, "hurst", name, nil); !math.IsNaN(h) {
					estimates = append(estimates, withInterval(row)+" by "+name)
				}
			}
		}
		if len(estimates) > 0 {
			parts = append(parts, "Its Hurst parameter is "+list(estimates)+".")
		}
		if parts = slices.DeleteFunc(parts, func(part string) bool { return part == "" }); len(parts) == 1 {
			parts = append(parts, "Nothing can be estimated; the table says why.")
		}
		sentences = append(sentences, strings.Join(parts, " "))
	}
	return sentences
}

// rare is the part of the time for which a prediction is put into words.
const rare = 1e-6

func predictionFindings(r *stored.Result) (sentences []string) {
	flows := r.Tracked()
	for _, f := range append(flows[:min(len(flows), fewFlows)], r.Link) {
		var parts []string
		if f.Part != nil && f.Part.Status != "" && r.Flows > 1 {
			parts = append(parts, status(r, f.Part))
		}
		best, text := math.Inf(1), ""
		for _, b := range f.Bounds {
			if (replay.Bound{Name: b.Name}).OfBuffer() {
				parts = append(parts, fmt.Sprintf("its %s is about %s", strings.ReplaceAll(b.Name, "_", " "), figureFormat(b.Name)(b.Value)))
			} else if (b.Kind == "upper" || b.Kind == "exact") && b.System != "alone" && b.Value <= rare && b.Level < best {
				best, text = b.Level, fmt.Sprintf("by %s (%s), its backlog is above %s for at most %s of the time", b.Name, b.Kind, units.Bytes(b.Level), number(rare))
			}
		}
		if text != "" {
			parts = append(parts, text)
		}
		if len(parts) > 0 {
			sentences = append(sentences, nameOf(f)+": "+strings.Join(parts, "; ")+".")
		}
	}
	if len(r.Unmet) > 0 {
		sentences = append(sentences, "The results that do not apply are listed last, each with the condition that failed.")
	}
	return sentences
}

func regionFindings(r *stored.Result) []string {
	target := r.Scenario.Capacity
	text := fmt.Sprintf("The target is an overflow for at most %s of the time.", number(target.Overflow))
	if target.Loss > 0 {
		text = fmt.Sprintf("The target is a loss of at most %s of the input.", number(target.Loss))
	}
	points := regionPoints(r)
	if len(points) == 0 {
		return []string{text}
	}
	var alone []string
	for k, class := range points[0] {
		var most int64
		for _, at := range points {
			if at[k].Inside {
				most = max(most, at[k].Sources)
			}
		}
		alone = append(alone, fmt.Sprintf("%s of %s", units.Count(most, "source"), class.Flow))
	}
	var simulated, agree int
	for _, at := range points {
		measured := at[0].MeasuredOverflow
		if target.Loss > 0 {
			measured = at[0].MeasuredLoss
		}
		if measured != nil {
			if simulated++; *measured <= cmp.Or(target.Loss, target.Overflow) == at[0].Inside {
				agree++
			}
		}
	}
	sentences := []string{text, "With no other class, the link takes " + strings.Join(alone, ", or ") + "."}
	if simulated > 0 {
		sentences = append(sentences, fmt.Sprintf("Of %s beside the boundary, %d fell on the predicted side.", units.Count(simulated, "simulated point"), agree))
	}
	return sentences
}
