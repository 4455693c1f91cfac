package results

import (
	"encoding/json"
	"math"
	"os"
	"path/filepath"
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

func TestARunOfANewerFormatIsRefused(t *testing.T) {
	dir := t.TempDir()
	newer := NewManifest("replay")
	newer.FormatVersion++
	text, err := json.Marshal(newer)
	testenv.Must(t, err)
	testenv.Must(t, os.WriteFile(filepath.Join(dir, manifestFile), text, 0o600))
	testenv.Says(t, ReadRun(dir, new(Manifest)), "use a newer fairtail")
}

func TestAFileIsReplacedOnlyByForceAndAnInputNever(t *testing.T) {
	path := filepath.Join(t.TempDir(), "trace.csv")
	testenv.Must(t, CheckFile(path, false, nil))
	testenv.Must(t, WriteFile(path, []byte("x")))
	testenv.Says(t, CheckFile(path, false, nil), "--force")
	testenv.Must(t, CheckFile(path, true, nil))
	testenv.Says(t, CheckFile(path, true, []string{path}), "is an input")
}
