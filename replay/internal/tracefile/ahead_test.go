package tracefile

import (
	"bytes"
	"errors"
	"io"
	"math/rand/v2"
	"os"
	"runtime"
	"testing"
	"testing/iotest"

	"github.com/fairtail/fairtail/internal/testenv"
)

func TestReadingInParallelGivesEveryByteAndThenTheError(t *testing.T) {
	content := make([]byte, 5000)
	_, err := rand.NewChaCha8([32]byte{}).Read(content)
	testenv.Must(t, err)
	failure := errors.New("failure")
	for _, size := range []int{1, 7, len(content), 2 * len(content)} {
		failing := io.MultiReader(bytes.NewReader(content), iotest.ErrReader(failure))
		a := readAhead(iotest.DataErrReader(failing), size)
		got, err := io.ReadAll(iotest.HalfReader(a))
		a.stop()
		if !bytes.Equal(got, content) || !errors.Is(err, failure) {
			t.Errorf("chunks of %d B gave %d B, and the error %v", size, len(got), err)
		}
	}
}

func TestReadingInParallelStopsAFewChunksAhead(t *testing.T) {
	source := bytes.NewReader(make([]byte, 1000))
	a := readAhead(source, 10)
	_, err := a.Read(make([]byte, 1))
	testenv.Must(t, err)
	a.stop()
	if read := 1000 - source.Len(); read > 10*chunksAhead {
		t.Errorf("%d B were read", read)
	}
}

func TestOnlyRegularFilesAreReadAhead(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(2))
	const regular = "ahead_test.go"
	var r Reader
	if !r.hashingOpener(regular).ahead || r.hashingOpener("-").ahead || r.hashingOpener(regular, os.DevNull).ahead {
		t.Error("a regular file is not read ahead, or another kind is")
	}
}
