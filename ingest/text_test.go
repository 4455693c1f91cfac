package ingest_test

import (
	"bytes"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/parquet-go/parquet-go"
	"golang.org/x/text/encoding/unicode"

	"github.com/fairtail/fairtail/ingest"
	"github.com/fairtail/fairtail/internal/testenv"
)

const (
	threeFrames  = "0 file 900, 40 file 70000, 80 file 30"
	threePackets = "0 a 900, 0.5 b 40, 1500 a 1500"
	oneFlow      = "0 file 900, 0.5 file 40, 1500 file 1500"
)

var layouts = []struct {
	name, text string
	options    ingest.Options
	want       string
}{
	{
		name: "packet list",
		text: "time,flow,bytes\n1,a,900\n1.0005,b,40\n2.5,a,1500\n",
		want: threePackets,
	},
	{
		name: "units in the header",
		text: "Size [bit];Flow;Time (ms)\n7200;a;0\n313;b;0,5\n12000;a;1500\n",
		want: threePackets,
	},
	{
		name: "no header",
		text: "1,a,900\n1.0005,b,40\n2.5,a,1500\n",
		want: threePackets,
	},
	{
		name: "flows named like frame types",
		text: "0,b,900\n1,p,40\n",
		want: "0 b 900, 1000 p 40",
	},
	{
		name: "gaps",
		text: "gap_us,flow,len\n7,a,900\n500,b,40\n1499500,a,1500\n",
		want: threePackets,
	},
	{
		name: "dates",
		text: "time,flow,bytes\n" +
			"2024-03-31T01:59:59+01:00,a,900\n" +
			"2024-03-31T00:59:59.0005Z,b,40\n" +
			"2024-03-31T03:00:00.5+02:00,a,1500\n",
		want: threePackets,
	},
	{
		name: "over midnight",
		text: "time,flow,bytes\n23:59:59,a,900\n23:59:59.0005,b,40\n00:00:00.5,a,1500\n",
		want: threePackets,
	},
	{
		name: "Bellcore",
		text: "  0.000100  900 \n  0.000600   40 \n  1.500100 1500 \n",
		want: oneFlow,
	},
	{
		name:    "columns by name",
		text:    "n|when|who|octs\n1|0|a|900\n2|0.5|b|40\n3|1500|a|1500\n",
		options: ingest.Options{Columns: "time_ms=when,flow=who,bytes=OCTS"},
		want:    threePackets,
	},
	{
		name:    "columns by place",
		text:    "1 0 900\n2 500 40\n3 1499500 1500\n",
		options: ingest.Options{Columns: "_,gap_us,bytes"},
		want:    oneFlow,
	},
	{
		name:    "columns joined",
		text:    "0,x,1,5\n1,x,2,6\n",
		options: ingest.Options{Columns: "time=1,flow=2+3,bytes=4"},
		want:    "0 x 1 5, 1000 x 2 6",
	},
	{
		name:    "columns of frames",
		text:    "1 900 3\n2 70000 3\n3 30 3\n",
		options: ingest.Options{Columns: "bytes=2", FramesPerSecond: 25},
		want:    threeFrames,
	},
	{
		name:    "one column",
		text:    "7193\n560000\n240\n",
		options: ingest.Options{Unit: ingest.Bits, FramesPerSecond: 25},
		want:    threeFrames,
	},
	{
		name: "TU Berlin",
		text: "Frame No.\tFrametype\tTime[ms]\tLength [byte]\n" +
			"-----------------------\n" +
			"1\t\tI\t\t0\t\t900\n" +
			"2\t\tP\t\t80\t\t70000\n" +
			"3\t\tB\t\t40\t\t30\n",
		want: threeFrames,
	},
	{
		name: "Arizona State",
		text: "# Frame Time [ms] Type Size [Bit] PSNR-Y\n" +
			"0\t0.0\tIDR\t7200\t40.1\n" +
			"2\t80.0\tP\t560000\t40.2\n" +
			"1\t40.0\tB\t240\t39.5\n",
		want: threeFrames,
	},
	{
		name:    "Arizona State, terse",
		text:    "7200\t40.125\n560000\t41.5\n240\t39.25\n",
		options: ingest.Options{FramesPerSecond: 25},
		want:    threeFrames,
	},
	{
		name: "EvalVid",
		text: "1\tH\t900\t1\t0.000\n2\tP\t70000\t69\t0.001\n3\tP\t30\t1\t0.080\n",
		want: threeFrames,
	},
	{
		name: "INET",
		text: "25\t[frames/second]\tFrame Rate\n" +
			"0.04\t[seconds]\tInitial Delay\n" +
			"7200\t[bits]\tI-Frame\n" +
			"560000\t[bits]\tP-Frame\n" +
			"240\t[bits]\tB-Frame\n",
		want: threeFrames,
	},
	{
		name: "frames with a header",
		text: "frame,type,bytes,time\n0,I,900,0\n1,P,70000,0.04\n2,B,30,0.08\n",
		want: threeFrames,
	},
	{
		name: "ffprobe",
		text: "packet,0.000000,900,K_\npacket,0.080000,70000,__\npacket,0.040000,30,__\n",
		want: threeFrames,
	},
	{
		name:    "ffprobe without times",
		text:    "N/A,900\nN/A,70000\nN/A,30\n",
		options: ingest.Options{FramesPerSecond: 25},
		want:    threeFrames,
	},
	{
		name: "ffprobe 6.1",
		text: "frame,video,0,1,0,0.000000,0,0.000000,0,0.000000,1,0.040000,1,0.040000," +
			"48,900,320,240,0,0,0,0,yuv420p,1:1,I\n",
		want: "0 file 900",
	},
	{
		name: "Wireshark",
		text: `"No.","Time","Source","Destination","Protocol","Length","Info"` + "\n" +
			`"1","0.000000","10.0.0.1","10.0.0.2","HTTP","900","GET /\"a, b"` + "\n" +
			`"2","0.000500","::1","::2","DNS","40",""` + "\n",
		want: "0 10.0.0.1 > 10.0.0.2 900, 0.5 ::1 > ::2 40",
	},
}

func utf16(text string) string {
	wide, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(text)
	return wide
}

var waysToSave = map[string]func(string) string{
	"clean":           func(s string) string { return s },
	"byte-order mark": func(s string) string { return "\ufeff" + s },
	"UTF-16":          utf16,
	"CRLF":            func(s string) string { return strings.ReplaceAll(s, "\n", "\r\n") },
	"CR":              func(s string) string { return strings.ReplaceAll(s, "\n", "\r") },
	"no last newline": func(s string) string { return strings.TrimSuffix(s, "\n") },
	"title":           func(s string) string { return "Measured on Monday\n\n" + s },
	"comments": func(s string) string {
		return "# one\n" + strings.ReplaceAll(s, "\n", "\n# more, \"and more\n")
	},
	"empty rows": func(s string) string { return "\n" + strings.ReplaceAll(s, "\n", "\n \n") },
}

func TestEveryLayoutHoweverItWasSaved(t *testing.T) {
	for _, layout := range layouts {
		for way, save := range waysToSave {
			t.Run(layout.name+"/"+way, func(t *testing.T) {
				same(t, "packets", read(t, []byte(save(layout.text)), layout.options).String(), layout.want)
			})
		}
	}
}

func TestWhatALayoutImpliesIsSaid(t *testing.T) {
	c := read(t, []byte("7200\t40.125\n560000\t41.5\n"), ingest.Options{})
	same(t, "assumptions", fmt.Sprint(c.Assumptions()), "[sizes in bits 30 frames/s]")
}

func TestOnlyOptionsThatContradictTheLayoutAreReported(t *testing.T) {
	text := []byte("frame,type,bytes,time\n0,I,900,0\n1,P,700,0.04\n2,B,30,0.08\n")
	agreed := read(t, text, ingest.Options{Unit: ingest.Bytes, FramesPerSecond: 25})
	same(t, "warnings", fmt.Sprint(agreed.Warnings()), "[]")
	overruled := read(t, text, ingest.Options{Unit: ingest.Bits, FramesPerSecond: 50})
	same(t, "packets", overruled.String(), "0 file 113, 20 file 88, 40 file 4")
	same(t, "the unit is reported", overruled.warnsOf("its layout says bytes"), true)
	same(t, "the rate is reported", overruled.warnsOf("the file shows 25"), true)
}

func TestOnlyTheApostropheThatGuardsAFormulaIsRemoved(t *testing.T) {
	c := read(t, []byte("time,flow,bytes\n0,'=a,1\n1,'b,1\n"), ingest.Options{})
	same(t, "flows", fmt.Sprint(c.Flows()), "[=a 'b]")
}

func TestAmbiguousOrBadTextIsRefusedWithItsCause(t *testing.T) {
	for _, c := range []struct{ text, columns, want string }{
		{"1 100\n2 200\n", "", "--columns"},
		{"0.5,1,100\n0.7,2,200\n", "", "3 numbers and no header"},
		{"12,609\n7,022\n", "", "thousands separators"},
		{"time;flow;bytes\n0;a;1.500\n", "", `line 2: the size "1.500" could have`},
		{"time,flow,bytes\n01/02/2024 10:00:00,a,5\n", "", "without doubt"},
		{"time,flow,bytes\n2024-10-27 02:59:59 CEST,a,5\n2024-10-27 02:00:01 CET,a,5\n", "", "line 3: the time"},
		{"time,flow,bytes\n0,a,5\n1,\"a,5\n", "", "line 3: a quotation mark"},
		{"time,flow,bytes\n0,caf\xe9,5\n", "", "--encoding"},
		{"time,flow,bytes\n0,a,5\n#DIV/0!,a,5\n", "", `line 3: the time "#DIV/0!"`},
		{"packet,0.00,5,K_\npacket,0.04,6,__\nTotal,,11\n", "", "line 3: the row starts with"},
		{`{"packets": [{"codec_type": "film", "size": "5"}]}`, "", "no kind of stream"},
		{"gap,bytes\n1,5\n-1,5\n", "", "line 3: the gap is negative"},
		{"time,flow,bytes\n0,a," + strings.Repeat("1", 2<<20), "", "longer than the limit"},
		{"packet,0,0.000000,900\n", "", "which of its numbers is the size"},
		{`{"packets": [{"size": "5", "duration_time": "0.04"}`, "", "cut off"},
		{`{"streams": []}`, "", "-show_packets"},
		{`{"a":` + strings.Repeat("[", 1000), "", "nested deeper"},
		{"PK\x03\x04 and so on", "", "spreadsheet"},
		{"PAR1 and so on", "", "Parquet data is damaged"},
		{"a,b\n1,2\n", "time=a,bytes=c", `no column "c"`},
		{"a,b\n1,2\n", "time=a,weight=b", `"weight" is no role`},
		{"x,5\n1,2\n", "time,bytes", `line 1: the time "x"`},
	} {
		_, err := tryRead([]byte(c.text), ingest.Options{Columns: c.columns})
		testenv.Says(t, err, "file", c.want)
	}
}

func TestNS2TracesAreGapsAndSizes(t *testing.T) {
	trace := "\x00\x00\x00\x07\x00\x00\x03\x84" +
		"\x00\x00\x01\xf4\x00\x00\x00\x28" +
		"\x00\x16\xe1\x6c\x00\x00\x05\xdc"
	same(t, "packets", read(t, []byte(trace), ingest.Options{}).String(), oneFlow)
	_, err := tryRead([]byte(trace[:20]), ingest.Options{})
	testenv.Says(t, err, "after 2 whole packets", "--allow-cut")
}

func parquetOf[T any](t testing.TB, rows ...T) []byte {
	var file bytes.Buffer
	testenv.Must(t, parquet.Write(&file, rows))
	return file.Bytes()
}

type plainRow struct {
	Time  float64 `parquet:"time"`
	Flow  string  `parquet:"flow"`
	Bytes *int32  `parquet:"bytes,optional"`
}

func TestParquetLists(t *testing.T) {
	plain := []plainRow{{1, "a", new(int32(900))}, {1.0005, "b", new(int32(40))}, {2.5, "a", new(int32(1500))}}
	same(t, "seconds", read(t, parquetOf(t, plain...), ingest.Options{}).String(), threePackets)
	_, err := tryRead(parquetOf(t, append(plain, plainRow{3, "a", nil})...), ingest.Options{})
	testenv.Says(t, err, "row 4", "size")

	type stamped struct {
		Hops []int32   `parquet:"hops"`
		When time.Time `parquet:"when,timestamp(microsecond)"`
		Who  string    `parquet:"who"`
		Size int64     `parquet:"size"`
	}
	start := time.Date(2026, 1, 1, 0, 0, 0, 0, time.UTC)
	file := parquetOf(t,
		stamped{[]int32{1, 2}, start, `x,"y`, 5},
		stamped{nil, start.Add(time.Microsecond), "#z", 6},
	)
	c := read(t, file, ingest.Options{Columns: "time=when,flow=who,bytes=size"})
	same(t, "timestamps", c.String(), `0 x,"y 5, 0.001 #z 6`)
	same(t, "first time", int64(c.packets[0].Time), start.UnixNano())
}

func TestParquetDecimalsKeepTheirScale(t *testing.T) {
	type decimalRow struct {
		Time  int64 `parquet:"time,decimal(4:18)"`
		Bytes int64 `parquet:"bytes"`
	}
	file := parquetOf(t, decimalRow{10000, 900}, decimalRow{10005, 40}, decimalRow{25000, 1500})
	same(t, "packets", read(t, file, ingest.Options{}).String(), oneFlow)
}

func TestEachPacketOfARunIsReadOnce(t *testing.T) {
	type runRow struct {
		System  string  `parquet:"system"`
		Flow    string  `parquet:"flow"`
		Index   int64   `parquet:"index"`
		Arrival float64 `parquet:"arrival_s"`
		Bytes   int64   `parquet:"bytes"`
	}
	file := parquetOf(t,
		runRow{"wfq", "a", 0, 1, 900}, runRow{"gps", "a", 0, 1, 900},
		runRow{"gps", "b", 0, 2, 40}, runRow{"wfq", "b", 0, 2, 40},
	)
	same(t, "packets", read(t, file, ingest.Options{}).String(), "0 a 900, 1000 b 40")
}

func TestEveryOutputOfFFprobeGivesTheSameFrames(t *testing.T) {
	dir := t.TempDir()
	testenv.Output(t, "ffmpeg", "-f", "lavfi", "-i", "testsrc2=s=64x64:r=30000/1001:d=3",
		"-f", "lavfi", "-i", "sine=d=3", "-c:v", "libx264", dir+"/a.mp4")
	testenv.Output(t, "ffmpeg", "-f", "lavfi", "-i", "testsrc2=s=64x64:r=25:d=3", "-c:v", "libx264", dir+"/a.h264")
	for file, rate := range map[string]float64{"a.mp4": 30000.0 / 1001, "a.h264": 25} {
		probe := func(args string) []byte {
			return testenv.Output(t, "ffprobe", append(strings.Fields("-v error "+args), dir+"/"+file)...)
		}
		sizes := probe("-select_streams v -show_entries packet=size -of default=nw=1:nk=1")
		want := read(t, sizes, ingest.Options{Unit: ingest.Bytes, FramesPerSecond: rate}).census().Count
		ways := []string{
			"-show_packets",
			"-show_packets -show_frames -of json",
			"-show_packets -of csv=nk=0",
			"-show_packets -show_streams -of csv",
		}
		for _, what := range []string{"-show_packets", "-show_frames"} {
			for _, writer := range []string{"csv", "csv=p=0", "json", "compact"} {
				ways = append(ways, what+" -of "+writer)
			}
		}
		if file == "a.mp4" {
			ways = append(ways,
				"-select_streams v -show_entries packet=pts_time,size -of csv=p=0",
				"-select_streams v -show_entries frame=pts_time,pkt_size,pict_type -of csv=p=0")
		}
		for _, way := range ways {
			c, err := tryRead(probe(way), ingest.Options{})
			if err != nil {
				t.Fatalf("%s %s: %v", file, way, err)
			}
			what := file + " " + way
			same(t, what, c.census().Count, want)
			same(t, what, c.Format().FramesPerSecond, rate)
			same(t, what, fmt.Sprint(c.Warnings()), "[]")
		}
	}
}

func TestTsharkExportsGiveTheFlowsOfTheirCapture(t *testing.T) {
	const fields = " -e ip.src -e ip.dst -e tcp.srcport -e tcp.dstport -e udp.srcport -e udp.dstport" +
		" -e ip.proto -e frame.len -e _ws.col.Info"
	keys := []ingest.Key{"", ingest.ByConversation, ingest.ByPair, ingest.BySource, ingest.ByPort, ingest.ByProtocol}
	for _, way := range []string{
		"-e frame.time_epoch",
		"-E separator=, -E quote=d -e frame.time",
		"-E separator=; -e frame.time_delta",
	} {
		export := testenv.Output(t, "tshark", strings.Fields("-r "+ownCapture+" -T fields -E header=y "+way+fields)...)
		for _, by := range keys {
			options := ingest.Options{By: by}
			if read(t, export, options).String() != read(t, testenv.Read(t, ownCapture), options).String() {
				t.Errorf("%s, by %q: the packets differ from the capture's", way, by)
			}
		}
	}
}
