package stored

import (
	"cmp"
	"slices"

	"github.com/fairtail/fairtail/internal/results"
)

// largest keeps the largest of the flows that it is offered, and of equal ones the first.
type largest struct {
	most  int
	flows []sized
	floor float64
}

type sized struct {
	*Flow
	size float64
}

func (l *largest) wants(size float64) bool { return len(l.flows) < l.most || size > l.floor }

func (l *largest) add(f *Flow, size float64) {
	if l.flows = append(l.flows, sized{f, size}); len(l.flows) >= 2*l.most {
		l.trim()
	}
}

func (l *largest) trim() {
	slices.SortStableFunc(l.flows, func(a, b sized) int { return cmp.Compare(b.size, a.size) })
	if l.flows = l.flows[:min(len(l.flows), l.most)]; len(l.flows) > 0 {
		l.floor = l.flows[len(l.flows)-1].size
	}
}

type named struct {
	Flow string `parquet:"flow"`
}

// choose finds the flows to keep. Each table has a flow's rows together.
func (r *Result) choose() error {
	tracked := make(map[string]bool)
	for _, table := range []string{results.FitRow{}.File(), results.BoundRow{}.File()} {
		if slices.Contains(r.Files, table) && (len(tracked) == 0 || r.Command == "predict") {
			if err := results.ReadColumns(r.Dir, table, func(row named) { tracked[row.Flow] = true }); err != nil {
				return err
			}
		}
	}
	studied, all := largest{most: MostTracked}, largest{most: mostListed}
	offer := func(name string, size float64) *Flow {
		isTracked := tracked[name]
		if name == r.Link.Name {
			r.Link.Tracked = isTracked
			return r.Link
		} else if !all.wants(size) && (!isTracked || !studied.wants(size)) {
			return nil
		}
		f := &Flow{Name: name}
		if all.add(f, size); isTracked {
			studied.add(f, size)
		}
		return f
	}
	var err error
	switch r.Command {
	case "predict":
		err = each(r, func(row results.IsolationRow) { offer(row.Flow, row.MeanRate) })
	default:
		err = r.offerMeasured(offer, tracked)
	}
	studied.trim()
	all.trim()
	for _, f := range studied.flows {
		if f.Tracked = true; !slices.Contains(all.flows, f) {
			all.flows = append(all.flows, f)
		}
	}
	for _, f := range all.flows {
		r.Listed = append(r.Listed, f.Flow)
	}
	return err
}

func (r *Result) offerMeasured(offer func(string, float64) *Flow, tracked map[string]bool) error {
	var current *Flow
	var name *string
	err := each(r, func(row results.FlowRow) {
		if name == nil || *name != row.Flow {
			current, name = offer(row.Flow, float64(row.Bytes)), new(row.Flow)
		}
		if current != nil {
			current.Systems = append(current.Systems, row)
		}
	})
	if name == nil { // samples have fits only
		for name := range tracked {
			offer(name, 0)
		}
	}
	return err
}
