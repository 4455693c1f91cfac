// Package sweep runs a scenario over a grid of settings and seeds into one dataset, and pools the seeds.
package sweep

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/fairtail/fairtail/replay/scenario"
)

// maxRuns is far above any study that finishes.
const maxRuns = 1_000_000

// Axis is a key of the scenario, and the values that it takes.
type Axis struct {
	Key    string   `json:"key"`
	Values []string `json:"values"`
}

// ParseAxis reads KEY=A,B,C. A comma inside brackets or braces is part of its value.
func ParseAxis(text string) (Axis, error) {
	key, rest, ok := strings.Cut(text, "=")
	a, depth, start := Axis{Key: strings.TrimSpace(key)}, 0, 0
	for i, c := range rest + "," {
		switch {
		case c == '[' || c == '{':
			depth++
		case c == ']' || c == '}':
			depth--
		case c == ',' && depth == 0:
			value := strings.TrimSpace(rest[start:i])
			// Some file systems would take the two for one folder.
			if slices.ContainsFunc(a.Values, func(other string) bool { return strings.EqualFold(other, value) }) {
				return a, fmt.Errorf("%s is listed twice; remove one", value)
			}
			a.Values, start = append(a.Values, value), i+1
		}
	}
	switch {
	case !ok || depth != 0 || a.Key == "" || slices.Contains(a.Values, ""):
		return a, errors.New("write KEY=VALUE,VALUE, such as link.load=0.5,0.9")
	case a.Key == "seed":
		return a, errors.New("the seeds are varied anyway; use --seeds, and --seed for the first")
	case a.Key == "packets" || a.Key == "flows":
		return a, errors.New("this key cannot be varied; vary a key inside a flow, such as flows.video.weight")
	}
	return a, nil
}

// Grid is all the runs of a sweep. Run i has point i/Seeds, and the seed i%Seeds after the scenario's own.
type Grid struct {
	base   *scenario.Scenario
	axes   []Axis
	seeds  int
	points int
}

// NewGrid checks that each value is one that its key can take.
func NewGrid(base *scenario.Scenario, axes []Axis, seeds int) (*Grid, error) {
	if seeds < 1 {
		return nil, fmt.Errorf("--seeds %d: there would be no run; give 1 or more", seeds)
	}
	g := &Grid{base: base, axes: axes, seeds: seeds, points: 1}
	for i, a := range append(slices.Clip(axes), Axis{}) {
		if g.points > maxRuns/seeds {
			return nil, fmt.Errorf("the sweep has more than the limit of %d runs; use fewer values or seeds", maxRuns)
		} else if i == len(axes) {
			break
		}
		if slices.ContainsFunc(axes[:i], func(other Axis) bool { return other.Key == a.Key || setsRate(other.Key) && setsRate(a.Key) }) {
			return nil, fmt.Errorf("--vary %s: an earlier --vary sets the same; keep one", a.Key)
		}
		for _, value := range a.Values {
			if err := base.Clone().Set(a.Key, value); err != nil {
				return nil, fmt.Errorf("--vary %s=%s: %w", a.Key, value, errors.Unwrap(err))
			}
		}
		g.points *= len(a.Values)
	}
	return g, nil
}

func setsRate(key string) bool { return key == "link.rate" || key == "link.load" }

// Runs returns how many runs the grid has.
func (g *Grid) Runs() int { return g.points * g.seeds }

// values returns a point's value of each key. The last key changes fastest.
func (g *Grid) values(point int) []string {
	values := make([]string, len(g.axes))
	for k, a := range slices.Backward(g.axes) {
		values[k], point = a.Values[point%len(a.Values)], point/len(a.Values)
	}
	return values
}

func (g *Grid) seed(run int) int64 { return g.base.Seed + int64(run%g.seeds) }

func (g *Grid) scenario(run int) (*scenario.Scenario, error) {
	s := g.base.Clone()
	s.Seed = g.seed(run)
	for k, value := range g.values(run / g.seeds) {
		if err := s.Set(g.axes[k].Key, value); err != nil {
			return nil, err
		}
	}
	return s, nil
}

// path returns a run's folder inside the dataset. It is named as Hive partitions are, which DuckDB and Arrow turn into columns.
func (g *Grid) path(run int) string {
	var parts []string
	for k, value := range g.values(run / g.seeds) {
		parts = append(parts, escape(g.axes[k].Key)+"="+escape(value))
	}
	return filepath.Join(append(parts, fmt.Sprintf("seed=%d", g.seed(run)))...)
}

func escape(text string) string {
	var safe strings.Builder
	for i, c := range []byte(text) {
		if c >= 'a' && c <= 'z' || c >= 'A' && c <= 'Z' || c >= '0' && c <= '9' || c == '-' || c == '_' || c == '.' && i < len(text)-1 {
			safe.WriteByte(c)
		} else {
			fmt.Fprintf(&safe, "%%%02X", c)
		}
	}
	return safe.String()
}

// Shard is the runs whose number leaves the remainder Part−1 when divided by Of. Its zero value is all runs.
type Shard struct{ Part, Of int }

// ParseShard reads a shard such as 3/16.
func ParseShard(text string) (s Shard, err error) {
	if _, err := fmt.Sscanf(text, "%d/%d", &s.Part, &s.Of); err != nil || s.Part < 1 || s.Part > s.Of || text != fmt.Sprintf("%d/%d", s.Part, s.Of) {
		return s, fmt.Errorf("--shard %s: this is no part; write it like 3/16, counted from 1", text)
	}
	return s, nil
}

func (s Shard) has(run int) bool { return s.Of == 0 || run%s.Of == s.Part-1 }
