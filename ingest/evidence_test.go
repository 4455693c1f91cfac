package ingest_test

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/fairtail/fairtail/ingest"
	"github.com/fairtail/fairtail/internal/testenv"
)

// The rows of threeFrames, threePackets and oneFlow, in shapes that alone would be read in another way.
const (
	framesWithQP    = "0 I 51.00 30.00 900\n1 P 51.00 29.90 70000\n2 P 51.00 29.80 30\n"
	framesInSeconds = "0 0.000 I 900\n1 0.040 P 70000\n2 0.080 P 30\n"
	packetsInMillis = "0,a,900\n0.5,b,40\n1500,a,1500\n"
	pairsInMillis   = "0.0 900\n0.5 40\n1500.0 1500\n"
)

func TestAHeaderOrACommentOutranksTheShape(t *testing.T) {
	for want, texts := range map[string][]string{
		threeFrames: {
			"% frame | type | QP | PSNR | size (bytes)\n% 25 fps\n" + framesWithQP,
			"# frame rate: 25\n# Columns: n, kind, qp, psnr, bytes\n" + framesWithQP,
			"25 frames/s\nFrame No.  Type  Mean QP  Y PSNR  Size in bytes\n" + framesWithQP,
			"no t[s] kind length[B]\n" + framesInSeconds,
			"# no time (s) x frame size [bytes]\n" + framesInSeconds,
			"// times in seconds, sizes in bytes\n" + framesInSeconds,
			"Size [bit]\tTime[ms]\tFrametype\tFrame No.\n---\t---\n" +
				"7200\t0\tI\t1\n560000\t40\tP\t2\n240\t80\tP\t3\n",
			"type,time,bytes\nI,12:00:00.00,900\nP,12:00:00.04,70000\nP,12:00:00.08,30\n",
			"# bytes psnr\n# at 25 fps\n900 40.5\n70000 41.5\n30 39.5\n",
			"# 8 bit video, mean size (bits): 9\n1 I 0 900\n2 P 40 70000\n3 P 80 30\n",
			"# size of each frame\n1 I 0 900\n2 P 40 70000\n3 P 80 30\n",
			"Star Wars IV trace\n1\tI\t0\t900\n2\tP\t40\t70000\n3\tP\t80\t30\n",
			"# <frame> <type> <bytes> <time_ms>\n0 I 900 0\n1 P 70000 40\n2 P 30 80\n",
			"# 1=no 2=type 3=bytes 4=ms\n0 I 900 0\n1 P 70000 40\n2 P 30 80\n",
		},
		threePackets: {
			"timestamp_millis,flow,bytes\n" + packetsInMillis,
			"timeMs,flow,bytes\n" + packetsInMillis,
			"Time/ms,Flow,Size/B\n" + packetsInMillis,
			"time in ms,flow,length in bytes\n" + packetsInMillis,
			"A title\nms,host,octets\n" + packetsInMillis,
			"# t_ms who len\n" + packetsInMillis,
			"time,flow,size\nms,,B\n" + packetsInMillis,
			"time_ms,flow,size\n-,,-\n" + packetsInMillis,
			"# timestamps are in milliseconds\n" + packetsInMillis,
			"# time: ms\ntime,flow,bytes\n" + packetsInMillis,
			"# time, flow, bytes\ntime_ms,flow,bytes\n" + packetsInMillis,
			"# run time [ms]: 52, DF bit set\ntime,flow,len\n0,a,900\n.0005,b,40\n1.5,a,1500",
		},
		oneFlow: {
			"# column 1: size in bits\n# column 2: time (ms)\n7200 0\n320 0.5\n12000 1500\n",
			"Time [ms] Size [bytes]\n" + pairsInMillis,
			"# time in ms\n" + pairsInMillis,
			"# gap_ms bits\n0.0 7200\n0.5 320\n1499.5 12000\n",
			"# time size ttl\n0 900 64\n0.0005 40 64\n1.5 1500 64\n",
			"#,time,size\n1,0,900\n2,0.0005,40\n3,1.5,1500\n",
			",time,size,note\n0,0,900,\n1,0.0005,40,\n2,1.5,1500,x\n",
		},
	} {
		for _, text := range texts {
			got, err := tryRead([]byte(text), ingest.Options{})
			if err != nil {
				t.Errorf("%q: %v", text, err)
				continue
			}
			same(t, text, got.String(), want)
			got.noWarning(t, text)
		}
	}
}

func TestNamedColumnsHeedTheHeaderAndTheComments(t *testing.T) {
	for text, columns := range map[string]string{
		"# when octs\n" + pairsInMillis:                        "time_ms=when,bytes=octs",
		"When [ms] Octs [B]\n" + pairsInMillis:                 "time=when,size=octs",
		"t in out\n0 1 900\n0.5 1 40\n1500 1 1500\n":           "time_ms=t,bytes=out",
		"when_ms octs\n# a remark on it\n" + pairsInMillis:     "time=1,bytes=2",
		"# times in ms\n" + pairsInMillis:                      "time,bytes",
		"when_ms octs\n------- ----\n" + pairsInMillis:         "time=1,bytes=2",
		"when,octs\n[ms],[bit]\n0,7200\n0.5,320\n1500,12000\n": "time=when,size=octs",
		"# times in ms\n0 900\n0.0005 40\n1.5 1500\n":          "time_s,bytes",
	} {
		got, err := tryRead([]byte(text), ingest.Options{Columns: columns})
		if err != nil {
			t.Errorf("%q: %v", text, err)
			continue
		}
		same(t, text, got.String(), oneFlow)
	}
}

func TestWhatIsNotUnderstoodIsRefused(t *testing.T) {
	const shifted = "line 3: \"0.1,1,17,128,"
	for text, want := range map[string]string{
		"timestamp_jiffies,flow,bytes\n" + packetsInMillis:                    `line 1: the header "timestamp_jiffies`,
		"Zeit,Fluss,Menge\n" + packetsInMillis:                                "is not understood",
		"# when,who,what\n" + packetsInMillis:                                 "is not understood",
		"delay loss\n" + pairsInMillis:                                        "is not understood",
		"Nr Zeit Art Menge\n" + framesInSeconds:                               "is not understood",
		"# frame type qp size\n" + framesWithQP:                               "is not understood",
		"Packet No. time size ttl\n1 0.5 900 64\n2 0.6 40 64\n":               "is not understood",
		"about 1,a,900\n" + packetsInMillis:                                   `line 1: the time "about 1"`,
		"# 1. delay\n# 2. loss\n" + pairsInMillis:                             "is not understood",
		"gap_ms\n40\n41\n":                                                    "is not understood",
		"time_min,flow,bytes\n" + packetsInMillis:                             `unit "min" is unknown`,
		"time,flow,size_kB\n" + packetsInMillis:                               `unit "kb" is unknown`,
		"Frame sizes in kbit\n40\n41\n":                                       `unit "kbit" is unknown`,
		"# times in minutes\n" + pairsInMillis:                                `unit "minutes" is unknown`,
		framesWithQP:                                                          "column 4 holds no numbers of packets",
		"0 I 0 900\n1 P 1 70\n2 P 2 30\n":                                     "gives 1000 frames/s",
		"no.,time,length\n1,0,100\n2,1,200\nTotal,1,300\n":                    `line 4: "Total,1,300" sums up`,
		"no.,time,length\n1,0,100\n2,1,200\nAverage,1,150\n":                  "line 4",
		"time,flow,bytes\n0,a,100\n1,b,200\n1,Grand total,300\n":              "line 4",
		"frame,type,bytes,time\n0,I,100,0\n1,P,200,0.04\nSum,,300,\n":         "line 4",
		"time,ip.proto,frame.len,_ws.col.Info\n0,17,1,x\n0.1,1,17,128,y\n":    shifted,
		"time,ip.proto,frame.len,tcp.srcport\n0,6,1,80\n0.1,1,17,128,\n":      shifted,
		"time,ip.proto,len,protocol,info\n0,6,1,TCP,x\n0.1,1,17,128,ICMP,y\n": shifted,
		"link: {rate: 1Mbit}\nflows:\n  - trace: {path: a.pcap}\n":            "this is a scenario",
		"{\n  \"command\": \"replay\",\n  \"scenario\": {\n":                  "this is a scenario",
	} {
		_, err := tryRead([]byte(text), ingest.Options{})
		if err == nil {
			t.Errorf("%q is read", text)
			continue
		}
		testenv.Says(t, err, want)
	}
}

// optionsAdvised returns the options that the flags in a message stand for.
func optionsAdvised(t *testing.T, message string) (options ingest.Options) {
	for _, flag := range regexp.MustCompile(`--(\w+) (\S+)`).FindAllStringSubmatch(message, -1) {
		switch value := flag[2]; flag[1] {
		case "fps":
			options.FramesPerSecond, _ = strconv.ParseFloat(value, 64)
		case "columns":
			options.Columns = value
		case "rows":
			options.Rows = ingest.Rows(value)
		default:
			t.Fatalf("the flag %s", flag[0])
		}
	}
	return options
}

func TestTheAdviceOnAnAbsurdFrameRateWorks(t *testing.T) {
	for _, c := range []struct {
		head, format string
		scale, pause float64 // of the times; the pause is in seconds
		cause        string
	}{
		{"", "%d P %.3f 1000", 1, 0, "25000 frames/s"},
		{"", "%d P %.3f 1000", 1, 5, "25000 frames/s"},
		{"", "%d P %.0f 1000", 1e6, 0, "0.025 frames/s"},
		{"", "%d P 1000 1 %.0f", 1e3, 0, "0.025 frames/s"},
		{"frame,type,bytes,time\n", "%d,P,1000,%.0f", 1e3, 0, "0.025 frames/s"},
	} {
		text := tableOf(c.head, 50, func(i int) string {
			return fmt.Sprintf(c.format, i, c.scale*(0.04*float64(i)+c.pause*float64(i/25)))
		})
		_, err := tryRead(text, ingest.Options{})
		testenv.Says(t, err, c.cause)
		got := read(t, text, optionsAdvised(t, err.Error()))
		got.noWarning(t, err.Error())
		census := got.census()
		same(t, "bytes", census.Bytes, 50000)
		testenv.Near(t, err.Error(), census.Seconds(), 1.96+c.pause, 1e-9)
	}
}

func TestOddOutcomesAreWarnedOfUntilAFlagSettlesThem(t *testing.T) {
	inBytes := tableOf("", 20, func(i int) string { return fmt.Sprint(i, 40*i, " P ", 1001+2*i) })
	inDays := tableOf("time,bytes\n", 5, func(i int) string { return fmt.Sprintf("%.8f,9", 45365.5+float64(i)/1440) })
	for _, c := range []struct {
		text, warning string
		settled       ingest.Options
	}{
		{"type,bytes,time_s\nI,900,0\nP,70,33\nP,30,66\n", "0.030303 frames/s", ingest.Options{Rows: "frames"}},
		{"packet,0.000,900,K_\npacket,0.001,70,__\n", "1000 frames/s", ingest.Options{Rows: "frames"}},
		{"# 30 fps\n1 I 0 900\n2 P 40 70\n", "above them says 30", ingest.Options{FramesPerSecond: 25}},
		{string(inDays), "a spreadsheet's dates", ingest.Options{Columns: "time_s=1,bytes=2"}},
		{string(inBytes), "no multiples of 8", ingest.Options{Unit: ingest.Bytes}},
	} {
		read(t, []byte(c.text), ingest.Options{}).mustWarnOf(t, c.warning)
		read(t, []byte(c.text), c.settled).noWarning(t, c.warning)
	}
	slow := []byte("time,bytes\n0,900\n40,70\n")
	read(t, slow, ingest.Options{Rows: "frames"}).mustWarnOf(t, "0.025 frames/s")
	read(t, slow, ingest.Options{Rows: "frames", Columns: "time_s=1,bytes=2"}).noWarning(t, "in seconds")
	total := read(t, []byte("900\n70\n30\n1000\n"), ingest.Options{Unit: ingest.Bytes, FramesPerSecond: 25})
	total.mustWarnOf(t, "line 4, the last, is the sum")
}

func TestTUBerlinFilesAsSpreadsheetsSaveThem(t *testing.T) {
	const rows = "1,,I,,0,,900\n2,,P,,80,,70000\n3,,B,,40,,30\n"
	for _, head := range []string{
		"",
		"Frame No.,Frametype,Time[ms],Length [byte],,,\n------------,,,,,,\n",
		"Frame No.,,Frametype,,Time[ms],,Length [byte]\n#NAME?,,,,,,\n",
		"Frame,No.,Frametype,Time[ms],Length,[byte],\nErr:520,,,,,,\n",
		"\"Frame No.   Frametype   Time[ms]   Length [byte]\",,,,,,\n\"-----\",,,,,,\n",
	} {
		for _, separator := range []string{",", ";", "\t"} {
			for _, saved := range []string{head + rows, strings.ReplaceAll(head+rows, ",,", ",")} {
				text := strings.ReplaceAll(saved, ",", separator)
				got, err := tryRead([]byte(text), ingest.Options{})
				if err != nil {
					t.Errorf("%q: %v", text, err)
					continue
				}
				same(t, text, got.String(), threeFrames)
				got.noWarning(t, text)
			}
		}
	}
}

func TestFlowNamesThatDifferOnlyInTheirSpellingAreWarnedOf(t *testing.T) {
	for _, other := range []string{"Web", "web.", "ｗｅｂ"} {
		got := read(t, []byte("time,flow,bytes\n0,web,9\n1,web2,9\n2,"+other+",9\n"), ingest.Options{})
		same(t, other, len(got.Flows()), 3)
		got.mustWarnOf(t, fmt.Sprintf(`"web" and %q`, other))
	}
}

func TestPortsAsOtherProgramsSaveThem(t *testing.T) {
	text := []byte("time,ip.src,ip.dst,ip.proto,tcp.srcport,tcp.dstport,frame.len\n" +
		"0,::1,::2,6.0,80.0,5000.0,100\n1,::1,::2,6,5001,https,100\n2,::1,::2,1.0,NaN,NA,100\n")
	same(t, "by port", fmt.Sprint(read(t, text, ingest.Options{By: ingest.ByPort}).Flows()), "[tcp/80 tcp/https icmp]")
	same(t, "by 5-tuple", read(t, text, ingest.Options{}).Flows()[0], "tcp [::1]:80 > [::2]:5000")
}

func TestAHeadersUnitHoldsWhenTheLastCellsAreEmpty(t *testing.T) {
	for _, text := range []string{
		"time_ms,bytes,note\n0,200,\n20,200,x\n",
		"time_ms,bytes,note\n0,200\n20,200\n",
		"time_ms,bytes,\n0,200,x\n20,200,x\n",
		"time_ms bytes note\n0 200\n20 200 x\n",
	} {
		for _, columns := range []string{"time=1,bytes=2", "time=time_ms,bytes=bytes"} {
			got := read(t, []byte(text), ingest.Options{Columns: columns})
			same(t, text, got.String(), "0 file 200, 20 file 200")
		}
	}
}

func TestNotesAndNamesSayWhatTheyMean(t *testing.T) {
	for text, want := range map[string]string{
		"# round-trip time in ms\ntime,size,rtt\n0,800,5\n2,800,5\n":             "0 file 800, 2000 file 800",
		"# response times in us, times in ms\ntime,size,rtt\n0,800,5\n2,800,5\n": "0 file 800, 2 file 800",
		"# units: ms, bits\ntime,size\n0,800\n2,800\n":                           "0 file 100, 2 file 100",
		"delta_time,bytes\n0.5,800\n0.25,800\n":                                  "0 file 800, 250 file 800",
		"Time since previous frame,Length\n0.5,800\n0.25,800\n":                  "0 file 800, 250 file 800",
		"time,ifHCInOctets\n0,800\n2,700\n":                                      "0 file 800, 2000 file 700",
	} {
		same(t, text, read(t, []byte(text), ingest.Options{}).String(), want)
	}
	_, err := tryRead([]byte("time,ifInOctets,ifOutOctets\n0,800,1\n2,900,2\n"), ingest.Options{})
	testenv.Says(t, err, "--columns")
}
