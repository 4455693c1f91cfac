package ingest_test

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/fairtail/fairtail/ingest"
	"github.com/fairtail/fairtail/internal/testenv"
	"github.com/fairtail/fairtail/traces"
)

// inCodingOrder returns the numbers of frames as they are coded, with up to three B frames after each P frame.
func inCodingOrder(frames int, random *rand.Rand) []int {
	order := []int{0}
	for len(order) < frames {
		first := len(order)
		anchor := min(first+random.IntN(4), frames-1)
		order = append(order, anchor)
		for shown := first; shown < anchor; shown++ {
			order = append(order, shown)
		}
	}
	return order
}

func TestFramesComeInCodingOrderAtTheirOwnTimes(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for round := range 20 {
		// The pace changes somewhere, also far beyond the part of the file that gives the frame rate.
		frames := 100 + random.IntN(8000)
		change := 1 + random.IntN(frames-20)
		millis := make([]int, frames)
		for i := 1; i < frames; i++ {
			millis[i] = millis[i-1] + 40
			if i == change || i > change && round%4 < 2 {
				millis[i] += 20 + random.IntN(30)
			}
		}
		order := inCodingOrder(frames, random)
		text := tableOf("", frames, func(i int) string {
			if round%2 == 0 {
				return fmt.Sprintf("%d P %d %d", i, 7000+millis[order[i]], 100+i%7)
			}
			return fmt.Sprintf("packet,%.3f,%d,__", float64(millis[order[i]])/1e3-0.08, 100+i%7)
		})
		got := read(t, text, ingest.Options{})
		got.noWarning(t, "variable")
		same(t, "variable", got.Format().VariableRate, true)
		meanRate := 1e3 * float64(frames-1) / float64(millis[frames-1])
		testenv.Near(t, "mean rate", got.Format().FramesPerSecond, meanRate, 1e-9)
		same(t, "frames", len(got.packets), frames)
		for i, p := range got.packets {
			// Until the frames leave the even pace, they may be a rounding of 1 ms off.
			want := traces.Time(millis[i]) * 1e6
			off := max(p.Time-want, want-p.Time)
			if off > 1e6 || off > 0 && i > change+50 || p.Bytes != int32(100+i%7) {
				t.Fatalf("round %d: frame %d is %+v, and due at %d", round, i, p, want)
			}
		}
	}
}

func TestRoundedTimesAndACutListKeepTheEvenPace(t *testing.T) {
	order := inCodingOrder(400, rand.New(rand.NewPCG(1, 2)))
	cut := 300 + slices.IndexFunc(order[300:], func(shown int) bool { return order[shown] != shown && shown > 302 })
	for format, rate := range map[string]float64{"%.3f": 30000.0 / 1001, "%.2f": 30, "%.6f": 24} {
		text := tableOf("", cut+1, func(i int) string {
			return fmt.Sprintf("packet,"+format+",9,__", float64(order[i])/rate)
		})
		got := read(t, text, ingest.Options{})
		same(t, format, got.Format().VariableRate, false)
		same(t, format, got.packets[cut].Time, traces.FrameTime(int64(cut), rate))
	}
}

// pausedVideo has 25 frames a second for 2 s, and a jump of its times in the middle.
func pausedVideo(jump float64) []byte {
	return tableOf("", 50, func(i int) string {
		return fmt.Sprintf("packet,%.2f,9,__", 0.04*float64(i)+jump*float64(i/25))
	})
}

func TestAFrameRateThatIsGivenOverrulesTheTimes(t *testing.T) {
	got := read(t, pausedVideo(5), ingest.Options{FramesPerSecond: 25})
	same(t, "last frame", got.packets[49].Time, 1960e6)
	same(t, "variable", got.Format().VariableRate, false)
	got.mustWarnOf(t, "as asked")
}

func TestTimesThatStepBackAreWarnedOf(t *testing.T) {
	got := read(t, pausedVideo(-1000), ingest.Options{})
	same(t, "last frame", got.packets[49].Time, 1960e6)
	got.mustWarnOf(t, "step back at 1 frame, first at frame 25")
}

func TestTheNextFileOfAVideoFollowsOnItsClock(t *testing.T) {
	for next, want := range map[string]traces.Time{"0": 7000e6, "9": 9000e6} {
		c := read(t, pausedVideo(5), ingest.Options{})
		text := fmt.Sprintf("packet,%s.00,9,K_\npacket,%[1]s.04,9,__\n", next)
		testenv.Must(t, c.Continue("next", strings.NewReader(text)))
		same(t, "first frame", testenv.Packets(t, c.Reader)[0].Time, want)
	}
}

func TestFramesOfWhichFewHaveATimeKeepTheEvenPace(t *testing.T) {
	text := tableOf("", 200, func(i int) string {
		if i%50 != 10 {
			return "packet,pts_time=N/A,duration_time=0.04,size=9"
		}
		return fmt.Sprintf("packet,pts_time=%.2f,duration_time=0.04,size=9", 0.04*float64(i))
	})
	got := read(t, text, ingest.Options{})
	got.noWarning(t, "as in a program stream")
	same(t, "last frame", got.packets[199].Time, 7960e6)
}

func TestASendersPauseIsWarnedOf(t *testing.T) {
	text := tableOf("", 6000, func(i int) string {
		return fmt.Sprintf("%d P 900 1 %.2f", i, 0.04*float64(i+i/5000*500))
	})
	read(t, text, ingest.Options{}).mustWarnOf(t, "own times span 260 s")
	got := read(t, text, ingest.Options{Rows: ingest.RowsFrames})
	got.noWarning(t, "as frames")
	same(t, "last frame", got.packets[5999].Time, 259960e6)
}

func TestAVideoIsToldTheLineThatListsIt(t *testing.T) {
	shell := testenv.Program(t, "sh")
	t.Chdir(t.TempDir())
	names := []string{"it's a $film.mp4", "-a.mkv", "b:c.ts", "d.m2ts", "e.avi", "f.h264", "g.flv", "h.mpg"}
	args := strings.Fields("-v error -f lavfi -i testsrc2=s=32x32:r=25:d=1")
	for _, name := range names {
		args = append(args, "-c:v", "libx264", "./"+name)
	}
	testenv.Output(t, "ffmpeg", args...)
	for _, name := range names {
		_, err := ingest.NewReader(name, bytes.NewReader(testenv.Read(t, name)), ingest.Options{})
		testenv.Says(t, err, "this is a video")
		_, line, _ := strings.Cut(err.Error(), "instead: ")
		before, _ := os.ReadDir(".")
		testenv.Output(t, shell, "-c", line)
		after, _ := os.ReadDir(".")
		list := after[slices.IndexFunc(after, func(e os.DirEntry) bool { return strings.HasSuffix(e.Name(), ".csv") })]
		same(t, name+": new files", len(after)-len(before), 1)
		got := read(t, testenv.Read(t, list.Name()), ingest.Options{})
		got.noWarning(t, name)
		same(t, name, len(got.packets), 25)
		same(t, name, got.packets[24].Time, 960e6)
		testenv.Must(t, os.Remove(list.Name()))
	}
}

func TestARealVideoWithAPausePlaysAsItIsShown(t *testing.T) {
	film := t.TempDir() + "/a.mp4"
	testenv.Output(t, "ffmpeg", "-f", "lavfi", "-i", "testsrc2=s=32x32:r=30:d=6",
		"-vf", "select='not(between(t,2,4))'", "-fps_mode", "vfr", "-c:v", "libx264", film)
	probe := func(entries, format string) []byte {
		return testenv.Output(t, "ffprobe", "-v", "error", "-show_entries", entries, "-of", format, film)
	}
	got := read(t, probe("packet=pts_time,size,flags", "csv"), ingest.Options{})
	got.noWarning(t, "packets")
	// The decoder gives the frames in the order of showing.
	shown := strings.Fields(string(probe("frame=pts_time", "default=nw=1:nk=1")))
	same(t, "frames", len(got.packets), len(shown))
	for i, text := range shown {
		seconds, err := strconv.ParseFloat(text, 64)
		testenv.Must(t, err)
		testenv.Near(t, "frame "+text, got.packets[i].Time.SecondsSince(0), seconds, 1e-9)
	}
}
