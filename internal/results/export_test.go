package results

import (
	"encoding/json"
	"math"
	"strings"
	"testing"

	"github.com/fairtail/fairtail/internal/testenv"
)

func TestCSVKeepsEveryDigitAndTellsNullFromZero(t *testing.T) {
	dir := t.TempDir()
	testenv.Must(t, ReplaceTable(dir, []PacketRow{
		{Index: 0, Flow: "a,b", System: "wfq", Delay: new(1.0 / 3)},
		{Index: 1, Flow: " =1+1", System: "wfq", Delay: new(0.0)},
		{Index: 2, Flow: `say "x"`, System: "wfq"},
	}))
	var out strings.Builder
	testenv.Must(t, WriteCSV(t.Context(), &out, dir, PacketRow{}.File()))
	const want = `index,flow,system,bytes,arrival_ns,delay_s
0,"a,b",wfq,0,0,0.3333333333333333
1,' =1+1,wfq,0,0,0
2,"say ""x""",wfq,0,0,
`
	if out.String() != want {
		t.Errorf("got\n%swant\n%s", &out, want)
	}
}

func TestJSONHasNullForWhatIsNotFinite(t *testing.T) {
	got, err := json.Marshal(Records[BoundRow]{{Flow: "a", Level: math.Inf(1), Value: 0}})
	testenv.Must(t, err)
	const want = `[{"flow":"a","system":"","name":"","kind":"","level":null,"value":0,"measured":null,"note":""}]`
	if string(got) != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
