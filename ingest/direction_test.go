package ingest_test

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/fairtail/fairtail/ingest"
	"github.com/fairtail/fairtail/internal/testenv"
	"github.com/fairtail/fairtail/internal/units"
)

var advisedFilter = regexp.MustCompile(`--filter '([^']+)' \((?:about )?([^)]+)\)`)

// followAdvice reads a capture through each filter that its warning offers. It
// checks the rate that the warning gives, and returns the filters with their packets.
func followAdvice(t *testing.T, capture []byte, options ingest.Options, tolerance float64) string {
	t.Helper()
	whole := read(t, capture, options)
	all := whole.census()
	var found []string
	for _, match := range advisedFilter.FindAllStringSubmatch(strings.Join(whole.Warnings(), "\n"), -1) {
		options.Filter = match[1]
		side := read(t, capture, options)
		rate, err := units.ParseRate(match[2])
		testenv.Must(t, err)
		testenv.Near(t, "the rate of "+match[1], float64(side.census().Bytes)/all.Seconds()/float64(rate), 1, tolerance)
		found = append(found, fmt.Sprint(match[1], ": ", len(side.packets)))
	}
	return strings.Join(found, "; ")
}

// threeDigits is how far a printed rate may be off.
const threeDigits = 0.005

// conversation has a reply of 60 B to every second datagram.
func conversation(forth, back string, d datagram) []frame {
	return every(100, func(i int, at time.Duration) []frame {
		d.sequence = uint32(i)
		reply := d.reply()
		reply.length = 60
		return []frame{under(forth, d, at), under(back, reply, at+time.Microsecond)}[:2-i%2]
	})
}

func TestEachDirectionGetsAFilterThatWorks(t *testing.T) {
	flagged := conversation(ethernetForth, ethernetForth, call)
	for i := range flagged {
		flagged[i].options = option(2, words(2)) // outbound
		if flagged[i].wire < 100 {
			flagged[i].options = option(2, words(1))
		}
	}
	var office []frame
	for host := range 4 {
		d := datagram{from: fmt.Sprintf("10.1.2.%d:1", host+1), to: fmt.Sprintf("%d.0.0.1:2", host+20), length: 200}
		office = append(office, conversation("", "", d)...)
	}
	local := datagram{from: "127.0.0.1:80", to: "127.0.0.1:5000", length: 200}
	for want, capture := range map[string][]byte{
		"outbound: 100; inbound: 50":    timedPcap(113, conversation(sllOut, sllIn, call)...),
		"outbound: 100; inbound: 50 ":   slices.Concat(sectionBlock(), interfaceBlock(1), packetBlocks(flagged...)),
		"ifindex 3: 100; ifindex 2: 50": timedPcap(276, conversation(sll2OutAt3, sll2InAt2, call)...),
		"ether src 02:00:00:00:00:01: 100; ether dst 02:00:00:00:00:01: 50": timedPcap(1,
			conversation(ethernetForth, ethernetBack, call)...),
		"src host 192.0.2.1: 100; dst host 192.0.2.1: 50": timedPcap(1,
			conversation(ethernetForth, ethernetForth, call)...),
		"src net 10.1.2.0/24: 400; dst net 10.1.2.0/24: 200": timedPcap(101, office...),
		"not dst port 80: 100; not src port 80: 50":          timedPcap(101, conversation("", "", local)...),
	} {
		same(t, "the advice", followAdvice(t, capture, ingest.Options{}, threeDigits), strings.TrimSpace(want))
		chosen, _, _ := strings.Cut(want, ": ")
		if c := read(t, capture, ingest.Options{Filter: chosen}); c.warnsOf("--filter") {
			t.Errorf("with %s: %q", chosen, c.Warnings())
		}
	}
}

func TestAdviceKeepsTheUsersFilter(t *testing.T) {
	other := datagram{from: "192.0.2.1:1", to: "198.51.100.2:2", length: 900}
	capture := timedPcap(113, slices.Concat(conversation(sllOut, sllIn, call), conversation(sllOut, sllIn, other))...)
	same(t, "the advice", followAdvice(t, capture, ingest.Options{Filter: "port 20000\nor port 7"}, threeDigits),
		"(outbound) and (port 20000 or port 7): 100; (inbound) and (port 20000 or port 7): 50")
}

func TestAFewLargePacketsAreADirectionToo(t *testing.T) {
	frames := every(1000, func(i int, at time.Duration) []frame {
		large := call.reply()
		large.length = 60_000
		return []frame{under("", call, at), under("", large, at)}[:2-min(i%100, 1)]
	})
	same(t, "the advice", followAdvice(t, timedPcap(101, frames...), ingest.Options{}, threeDigits),
		"dst host 192.0.2.1: 10; src host 192.0.2.1: 1000")
}

func TestOneDirectionGetsNoWarning(t *testing.T) {
	// One network both sends and receives, but nothing is answered. One stray frame goes back.
	frames := every(200, func(i int, at time.Duration) []frame {
		d := datagram{from: fmt.Sprintf("10.0.0.%d:1", i%7), to: fmt.Sprintf("20.0.0.%d:2", i%5), length: 200}
		if i%2 == 1 {
			d.from, d.to = "30.0.0.1:1", "10.0.0.9:2"
		}
		return []frame{under(ethernetForth, d, at)}
	})
	frames = append(frames, under(ethernetBack, call, 4*time.Second))
	same(t, "warnings", fmt.Sprint(read(t, timedPcap(1, frames...), ingest.Options{}).Warnings()), "[]")
}

// The sample has about 6000 packets beyond the exact ones, so the rates are good to about 1%.
func TestALargeCaptureIsSampledWithoutFallingInWithItsPattern(t *testing.T) {
	frames := every(60_000, func(i int, at time.Duration) []frame {
		d := call
		d.sequence = uint32(i)
		return []frame{under(sllOut, d, at), under(sllIn, d.reply(), at)}
	})
	capture := timedPcap(113, frames...)
	advice := followAdvice(t, capture, ingest.Options{}, 0.03)
	if strings.Count(advice, "bound: 60000") != 2 || !read(t, capture, ingest.Options{}).warnsOf("(about ") {
		t.Error(advice)
	}
}

func TestRotatedFilesGetOneWarningOfDirections(t *testing.T) {
	frames := conversation(sllOut, sllIn, call)
	c := read(t, timedPcap(113, frames[:75]...), ingest.Options{})
	testenv.Must(t, c.Continue("second", strings.NewReader(string(timedPcap(113, frames[75:]...)))))
	testenv.Packets(t, c)
	same(t, "warnings", len(c.Warnings()), 1)
}

func TestTheAdviceWorksOnRealCaptures(t *testing.T) {
	for name, sides := range map[string]int{
		"captures/netflix.pcap": 2, "captures/tls-browsing-v4v6.pcap": 2, "captures/wan-2000-headers.pcap": 0,
		"capture-formats/raw-ipv6.pcap": 2, "capture-formats/sll-snap128.pcap.gz": 2, "capture-formats/vlan.pcap": 2,
	} {
		advice := followAdvice(t, testenv.Read(t, testenv.Data(t, name)), ingest.Options{}, threeDigits)
		same(t, name+": "+advice, strings.Count(advice, ": "), sides)
	}
}

func TestDirectionsAndInterfacesAreFlows(t *testing.T) {
	namesOf := func(capture []byte, by ingest.Key) string {
		return fmt.Sprint(read(t, capture, ingest.Options{By: by}).names())
	}
	cooked := timedPcap(276, under(sll2InAt2, call, 0), under(sll2OutAt3, call, 0), under(sll2OutAt2, call, 0))
	same(t, "directions", namesOf(cooked, ingest.ByDirection), "[inbound outbound outbound]")
	same(t, "interfaces", namesOf(cooked, ingest.ByInterface), "[ifindex-2 ifindex-3 ifindex-2]")
	plain := timedPcap(1, under(ethernetForth, call, 0))
	same(t, "neither", namesOf(plain, ingest.ByDirection)+namesOf(plain, ingest.ByInterface),
		"[no-direction][no-interface]")

	on := func(devices ...uint32) (blocks []byte) {
		for _, device := range devices {
			f := under(ethernetForth, call, 0)
			f.device = device
			blocks = append(blocks, packetBlocks(f)...)
		}
		return blocks
	}
	named := func(name string) []byte { return interfaceBlock(1, option(2, []byte(name))) }
	sections := slices.Concat(
		sectionBlock(), named("eth0"), named("eth0"), interfaceBlock(1), on(0, 1, 2),
		sectionBlock(), named("wlan0"), on(0),
		sectionBlock(), named("eth0"), on(0))
	same(t, "pcapng", namesOf(sections, ingest.ByInterface), "[eth0 ifindex-1 ifindex-2 wlan0 eth0]")
	same(t, "eth0's packets", len(read(t, sections, ingest.Options{Filter: "ifindex 0"}).packets), 2)

	same(t, "wlan0's packets", len(read(t, sections, ingest.Options{Filter: "ifname wlan0"}).packets), 1)

	// OpenBSD's firewall records only names. Its header has the length, the family, and the name from byte 4.
	pflog := func(name string) string { return fmt.Sprintf("3d020000%x%0114d", name, 0) }
	byName := timedPcap(117, conversation(pflog("em0"), pflog("em1"), call)...)
	same(t, "pflog", fmt.Sprint(read(t, byName, ingest.Options{By: ingest.ByInterface}).Flows()), "[em0 em1]")
	same(t, "its advice", followAdvice(t, byName, ingest.Options{}, threeDigits), "ifname em0: 100; ifname em1: 50")

	// The pseudo-header outranks the file's one interface, which is "any".
	onAny := slices.Concat(sectionBlock(), interfaceBlock(276, option(2, []byte("any"))),
		packetBlocks(under("0800 0000 00000000 0001 00 06 0200000000010000", call, math.MaxInt32)))
	same(t, "SLL2 in pcapng", namesOf(onAny, ingest.ByInterface), "[ifindex-0]")
}
