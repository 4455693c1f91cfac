package sweep

import "fmt"

// Shard is one of several parts of a sweep. Part counts from 1, and run i belongs to part i mod Of + 1.
type Shard struct{ Part, Of int }

// AllRuns is the shard that has every run.
var AllRuns = Shard{}

// ParseShard reads a shard such as 3/16. An empty text gives [AllRuns].
func ParseShard(text string) (Shard, error) {
	if text == "" {
		return AllRuns, nil
	}
	var s Shard
	_, err := fmt.Sscanf(text, "%d/%d", &s.Part, &s.Of)
	// Sscanf ignores whatever follows the numbers, so the text must also read back the same.
	wellFormed := err == nil && text == fmt.Sprintf("%d/%d", s.Part, s.Of)
	if !wellFormed || s.Part < 1 || s.Part > s.Of {
		return Shard{}, fmt.Errorf("--shard %s: this is no part; write it like 3/16, counted from 1", text)
	}
	return s, nil
}

func (s Shard) has(run int) bool { return s == AllRuns || run%s.Of == s.Part-1 }
