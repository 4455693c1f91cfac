package results

import (
	"path/filepath"
	"testing"

	"github.com/fairtail/fairtail/internal/testenv"
)

func TestAFileIsReplacedOnlyByForceAndAnInputNever(t *testing.T) {
	path := filepath.Join(t.TempDir(), "trace.csv")
	testenv.Must(t, CheckFile(path, false, nil))
	testenv.Must(t, WriteFile(path, []byte("x")))
	testenv.Says(t, CheckFile(path, false, nil), "--force")
	testenv.Must(t, CheckFile(path, true, nil))
	testenv.Says(t, CheckFile(path, true, []string{path}), "is an input")
}
