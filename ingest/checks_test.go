package ingest_test

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/fairtail/fairtail/ingest"
	"github.com/fairtail/fairtail/internal/testenv"
)

func TestPcapngSaysWhatItDropped(t *testing.T) {
	ten := every(10, func(_ int, at time.Duration) []frame { return []frame{under(ethernetForth, call, at)} })
	counted := slices.Clone(ten)
	counted[3].options = option(4, words(30, 0))
	counted[7].options = option(4, words(10, 0))
	start := slices.Concat(sectionBlock(), interfaceBlock(1))
	statistics := func(options ...[]byte) []byte { return block(5, words(0, 0, 0), slices.Concat(options...)) }
	byCard, bySystem := option(5, words(80, 0)), option(7, words(10, 0))
	whole := slices.Concat(start, packetBlocks(ten...), statistics(bySystem), statistics(byCard, bySystem))
	byPackets := slices.Concat(start, packetBlocks(counted...))
	for want, capture := range map[string][]byte{
		"dropped 90 of 100 packets (90%), so":                       whole,
		"dropped 180 of 200 packets":                                slices.Concat(whole, whole),
		"dropped 40 of 50 packets (80%), the first before packet 4": byPackets,
		"dropped 80 of 90 packets":                                  slices.Concat(byPackets, statistics(byCard)),
	} {
		if c := read(t, capture, ingest.Options{}); !c.warnsOf(want) {
			t.Errorf("%q lacks %q", c.Warnings(), want)
		}
	}
	unknown := statistics(option(5, words(0xffffffff, 0xffffffff)), option(7, words(0, 0)))
	c := read(t, slices.Concat(start, packetBlocks(ten...), unknown), ingest.Options{})
	same(t, "warnings", fmt.Sprint(c.Warnings()), "[]")
}

// erfOf returns ten records of 218 B on the wire, one a second.
func erfOf(kind byte, lossesOrColour func(i int) int) (file []byte) {
	for i := range 10 {
		header := fmt.Sprintf("00000040 %02x000060 %02x 04 0050 %04x 00da 0000", i, kind, lossesOrColour(i))
		file = append(file, under(header+ethernetForth, call, 0).data...)
	}
	return file
}

func TestERFCountsLossesUnlessItIsColoured(t *testing.T) {
	lossy := read(t, erfOf(2, func(i int) int { return i / 8 * 5 }), ingest.Options{})
	same(t, "losses", lossy.warnsOf("10 of 20 packets (50%), the first before packet 9"), true)
	for _, kind := range []byte{11, 16, 20} {
		c := read(t, erfOf(kind, func(int) int { return 0x4000 }), ingest.Options{By: ingest.ByProtocol})
		same(t, fmt.Sprint("type ", kind), fmt.Sprint(c.census().Count, c.Flows(), c.Warnings()), "{10 2180} [udp] []")
	}
}

func TestERFInsideOtherFilesIsReadTheSame(t *testing.T) {
	file := erfOf(2, func(i int) int { return i / 8 * 5 })
	path := filepath.Join(t.TempDir(), "erf")
	testenv.Must(t, os.WriteFile(path, file, 0o600))
	want := read(t, file, ingest.Options{})
	for _, format := range []string{"pcap", "pcapng"} {
		got := read(t, testenv.Output(t, "editcap", "-F", format, path, "-"), ingest.Options{})
		same(t, format, got.String()+fmt.Sprint(got.Warnings()), want.String()+fmt.Sprint(want.Warnings()))
		same(t, format+"'s first time", got.packets[0].Time, want.packets[0].Time)
	}
}

func TestERFInsidePcapKeepsItsPorts(t *testing.T) {
	const size, flagsAt = 80, 9
	var frames []frame
	for record := range slices.Chunk(erfOf(2, func(int) int { return 0 }), size) {
		record[flagsAt] |= byte(len(frames) % 2)
		frames = append(frames, frame{data: record, wire: size})
	}
	same(t, "packets", len(read(t, timedPcap(197, frames...), ingest.Options{Filter: "ifindex 1"}).packets), 5)
}

func TestDatesBeyond64BitsAreMoved(t *testing.T) {
	frames := every(4, func(_ int, at time.Duration) []frame { return []frame{under(ethernetForth, call, at)} })
	offset := option(14, words(0, 931)) // over 100,000 years
	c := read(t, slices.Concat(sectionBlock(), interfaceBlock(1, offset), packetBlocks(frames...)), ingest.Options{})
	census := c.census()
	same(t, "bytes and seconds", fmt.Sprint(census.Bytes, census.Seconds(), c.warnsOf("2261")), "856 0.06 true")
}

func TestAStepBackOfTheClockIsToldFromDisorder(t *testing.T) {
	const second = time.Second
	between := func(first, last int, move time.Duration) func(int) time.Duration {
		return func(i int) time.Duration {
			if i < first || i > last {
				return 0
			}
			return move
		}
	}
	again := func(i int) time.Duration { return -time.Duration(i/150) * second }
	for name, c := range map[string]struct {
		move func(i int) time.Duration
		want string
	}{
		"a step":                  {between(500, 999, -10*second), "steps back by 9.98 s at packet 501"},
		"a small step":            {between(10, 999, -second/2), "steps back by 480 ms at packet 11"},
		"one late packet":         {between(500, 500, -5*second), ""},
		"some late packets":       {between(500, 520, -5*second), ""},
		"a packet dated ahead":    {between(500, 500, 1000*second), ""},
		"a step to before it all": {between(500, 999, -1000*second), ""},
		"many steps":              {again, "151 (the first of 6 "},
	} {
		frames := every(1000, func(i int, at time.Duration) []frame {
			return []frame{under(ethernetForth, call, time.Hour+at+c.move(i))}
		})
		got := read(t, timedPcap(1, frames...), ingest.Options{})
		if got.warnsOf("steps back") != (c.want != "") || c.want != "" && !got.warnsOf(c.want) {
			t.Errorf("%s: %q", name, got.Warnings())
		}
	}
}

func TestInterfacesThatAreWrittenInTurnsHaveNoStep(t *testing.T) {
	frames := every(400, func(i int, _ time.Duration) []frame {
		f := under(ethernetForth, call, time.Duration(i/200*100+i%100)*20*time.Millisecond)
		f.device = uint32(i / 100 % 2)
		return []frame{f}
	})
	capture := slices.Concat(sectionBlock(), interfaceBlock(1), interfaceBlock(1), packetBlocks(frames...))
	same(t, "the warning", read(t, capture, ingest.Options{}).warnsOf("steps back"), false)
}

func TestPartsOfOneTraceMustNotOverlap(t *testing.T) {
	frames := every(300, func(_ int, at time.Duration) []frame { return []frame{under(ethernetForth, call, at)} })
	for from, want := range map[int]string{200: "[]", 149: "[second: it starts 1 s before"} {
		c := read(t, timedPcap(1, frames[:200]...), ingest.Options{})
		testenv.Must(t, c.Continue("second", bytes.NewReader(timedPcap(1, frames[from:]...))))
		testenv.Packets(t, c)
		if got := fmt.Sprint(slices.DeleteFunc(c.Warnings(), isAboutCopies)); !strings.HasPrefix(got, want) {
			t.Errorf("from packet %d: %s", from, got)
		}
	}
}

func isAboutCopies(warning string) bool { return strings.Contains(warning, "--dedup") }

func TestATunnelThatStaysClosedIsNamed(t *testing.T) {
	gre := unhex(tunnels["gre"])
	esp := unhex(fmt.Sprintf(tunnel, "32") + "00000001 00000001")
	capture := pcapOf(101, gre, gre, gre[:len(gre)-20], esp)
	outer, inner := read(t, capture, ingest.Options{}), read(t, capture, ingest.Options{Inner: true})
	same(t, "warnings without the option", len(outer.Warnings()), 1)
	same(t, "that warning", outer.warnsOf("3 of 4 packets are in a tunnel (GRE)"), true)
	same(t, "with it", inner.warnsOf("1 of 4 packets are in a tunnel (GRE)") && inner.warnsOf("(ESP)"), true)
	same(t, "link types", fmt.Sprint(inner.LinkTypes()), "[raw IP]")
}
