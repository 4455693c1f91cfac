package scenario_test

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/fairtail/fairtail/internal/testenv"
	"github.com/fairtail/fairtail/replay/scenario"
)

const example = `link: {rate: 1100kbit, scheduler: wfq}    # a comment
duration: 2h
flows:
  - name: video
    weight: 0.7
    trace: {path: film.txt, fps: 24, unit: bits, mean_rate: 655kbit}
  - name: web.example
    onoff:
      sources: 50
      peak: 14kbit
      active: {pareto: {shape: 1.8, min: 100ms}}
      idle: {exponential: {mean: 231.5ms}}
  - name: noise
    copies: 10
    poisson: {rate: 5kbit}
`

const exampleJSON = `{"link":{"rate":"1100000bit/s","scheduler":["wfq"]},"duration":"7200s","seed":1,"flows":[` +
	`{"name":"video","weight":0.7,"trace":{"path":"film.txt","fps":24,"unit":"bits","mean_rate":"655000bit/s"}},` +
	`{"name":"web.example","weight":1,"onoff":{"sources":50,"peak":"14000bit/s","packet":"1000B",` +
	`"active":{"pareto":{"shape":1.8,"min":"0.1s"}},"idle":{"exponential":{"mean":"0.2315s"}}}},` +
	`{"name":"noise","weight":1,"copies":10,"poisson":{"rate":"5000bit/s","packet":"1000B"}}]}`

// resolve reads a scenario, sets each of the keys to the value that follows it, and returns the result as JSON.
func resolve(text string, keysAndValues ...string) (string, error) {
	s, err := scenario.Parse("s.yaml", []byte(text))
	if err != nil {
		return "", err
	}
	for pair := range slices.Chunk(keysAndValues, 2) {
		if err := s.Set(pair[0], pair[1]); err != nil {
			return "", err
		}
	}
	s, err = s.Resolved()
	if err != nil {
		return "", err
	}
	written, err := json.Marshal(s)
	return string(written), err
}

func TestHoweverItIsSavedTheScenarioIsTheSame(t *testing.T) {
	wide, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(example)
	testenv.Must(t, err)
	for name, text := range map[string]string{
		"plain":           example,
		"as JSON":         exampleJSON,
		"byte-order mark": "\ufeff" + example,
		"UTF-16":          wide,
		"document":        "---\n" + example + "...\n",
		"CRLF":            strings.ReplaceAll(example, "\n", "\r\n"),
		"Latin-1 comment": "# caf\xe9\n" + example,
		"merged": strings.Replace(example, "{rate: 5kbit}",
			"{<<: &base {rate: 1bit, packet: 1kB}, rate: 5kbit}", 1),
	} {
		if got, err := resolve(text); err != nil || got != exampleJSON {
			t.Errorf("%s gives %s, %v", name, got, err)
		}
	}
}

func TestFaultsNameTheLineTheCauseAndTheRemedy(t *testing.T) {
	// Each case has some text of the example, what replaces it, and then what the error must say.
	for _, c := range [][]string{
		{"weight: 0.7", "wieght: 0.7", "line 5", `nearest known key is "weight"`},
		{"weight: 0.7", "weight: -1", "line 5", "negative"},
		{"weight: 0.7", "weight: .nan", "line 5", "not a number"},
		{"weight: 0.7", "weight:", "line 5", "missing"},
		{"1100kbit", "1100", "line 1", "link.rate", "no unit", "10Mbit"},
		{"scheduler: wfq", "load: 0.5", "line 1", "keep one"},
		{"shape: 1.8", "shape: 0.9", "line 11", "no finite mean"},
		{"unit: bits", "unit: kB", "line 6", "bits, bytes"},
		{"      peak: 14kbit\n", "", "line 8", "peak is missing"},
		{"copies: 10", "copies: 1e12", "line 13", "limit"},
		{"copies: 10", "video: {rate: 1Mbit}", "line 13", "poisson and video"},
		{"name: noise", "name: video", "line 13", "another flow"},
		{"duration: 2h", "duration: 2h\nduration: 3h", "line 3", "duration"},
		{"duration: 2h", "duration: [2h", "not valid YAML"},
		{"duration: 2h", "duration: *long", "line 2", "anchor"},
		{"duration: 2h", "duration: " + strings.Repeat("[", 1e5), "line 2", "nesting"},
		{"duration: 2h", "duration:\n" + strings.Repeat("- ", 1e5), "line 3", "nesting"},
		{"name: noise", "name: caf\xe9", "line 13", "UTF-8"},
		{example, "", "empty"},
		{example, `{"format_version": 99}`, "format 99", "newer"},
	} {
		_, err := resolve(strings.Replace(example, c[0], c[1], 1))
		testenv.Says(t, err, append(c[2:], "s.yaml")...)
	}
}

func TestAliasesCannotBlowUp(t *testing.T) {
	text := "a: &a [x, x, x, x, x, x, x, x, x, x]\n"
	for name := 'b'; name <= 'z'; name++ {
		aliases := strings.Repeat(fmt.Sprintf("*%c, ", name-1), 9)
		text += fmt.Sprintf("%c: &%[1]c [%sx]\n", name, aliases)
	}
	_, err := resolve(text)
	testenv.Says(t, err, "aliases", "1000000")
}

func TestSet(t *testing.T) {
	for _, c := range []struct{ key, value, want string }{
		{"link.load", "0.5", `"link":{"load":0.5,`},
		{"flows.video.weight", "3", `"name":"video","weight":3`},
		{"flows.web.example.onoff.active.pareto.shape", "1.2", `"shape":1.2,"min":"0.1s"`},
		{"flows.web.example.onoff.active.exponential.mean", "1s", `"active":{"exponential":{"mean":"1s"}}`},
		{"flows.noise.video", "{rate: 8bit}", `"copies":10,"video":{"rate":"8bit/s"`},
		{"flows.noise-3.weight", "2", `"weights":{"noise-3":2}`},
		{"weights.10.0.0.1", "2", `"weights":{"10.0.0.1":2}`},
		{"track", "all", `"track":"all"`},
		{"seed", "0", `"seed":0`},
	} {
		if got, err := resolve(example, c.key, c.value); err != nil || !strings.Contains(got, c.want) {
			t.Errorf("%s=%s gives %s, %v", c.key, c.value, got, err)
		}
	}
	for _, c := range []struct{ key, value, cause string }{
		{"link.rat", "1Mbit", `"rate"`},
		{"flows.vdeo.trace.fps", "25", `"video"`},
		{"seed.x", "1", "no keys"},
		{"link", "{rate", "YAML"},
	} {
		_, err := resolve(example, c.key, c.value)
		testenv.Says(t, err, c.key, c.cause)
	}
}

func TestAWeightThatIsSetIsNotOverriddenByTheFile(t *testing.T) {
	s, err := scenario.Parse("s.yaml", []byte(example+"weights: {video: 5, noise-1: 6}"))
	testenv.Must(t, err)
	testenv.Must(t, s.Set("flows.video.weight", "3"))
	if *s.Flows[0].Weight != 3 || fmt.Sprint(s.Weights) != "map[noise-1:6]" {
		t.Errorf("the weight is %v, beside %v", *s.Flows[0].Weight, s.Weights)
	}
}

func TestSetMeansTheFlowWithTheLongestName(t *testing.T) {
	s := scenario.New()
	s.Flows = []scenario.Flow{{Name: "a"}, {Name: "a.b.c"}, {Name: "a.b"}}
	testenv.Must(t, s.Set("flows.a.b.c.copies", "2"))
	if s.Flows[1].Copies != 2 {
		t.Errorf("the flows are %+v", s.Flows)
	}
}

func TestPathsAreRelativeToTheFileAndResolvingChangesNothing(t *testing.T) {
	dir := t.TempDir()
	testenv.Must(t, os.WriteFile(filepath.Join(dir, "s.yaml"), []byte(example), 0o600))
	s, err := scenario.Load(filepath.Join(dir, "s.yaml"))
	testenv.Must(t, err)
	if got := s.Flows[0].Trace.Path; got != filepath.Join(dir, "film.txt") {
		t.Errorf("path = %s", got)
	}
	if _, err := s.Resolved(); err != nil || s.Flows[2].Poisson.Packet != 0 {
		t.Errorf("the original got a default: %v", err)
	}
}

func FuzzParse(f *testing.F) {
	f.Add(example)
	f.Add(exampleJSON)
	f.Add("a: &a {b: [1, !!str 2]}\n? c\n: |\n  d\n<<: *a")
	f.Fuzz(func(t *testing.T, text string) {
		first, err := resolve(text)
		if err != nil {
			return
		}
		if second, err := resolve(first); err != nil || second != first {
			t.Errorf("%s is read back as %s, %v", first, second, err)
		}
	})
}

func TestAPercentageIsANumber(t *testing.T) {
	for text, want := range map[string]float64{"80%": 0.8, "7 %": 0.07, "1e-2%": 1e-4, "57%": 0.57} {
		s := scenario.New()
		testenv.Must(t, s.Set("link.load", text))
		if s.Link.Load != want {
			t.Errorf("%s is %v", text, s.Link.Load)
		}
	}
}
