package ingest

import (
	"encoding/hex"
	"errors"
	"fmt"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/fairtail/fairtail/internal/shell"
)

// Some files are no traces, but are easily given in place of one. They get an error that says what to do with them.

// videoMagic matches the first bytes of a video file, written in hexadecimal.
var videoMagic = regexp.MustCompile(`^(` + strings.Join([]string{
	`00.{6}(66747970|73747970|6d6f6f76|6d6f6f66|6d646174|77696465)`, // MP4 and QuickTime: a box such as "ftyp"
	`1a45dfa3`,             // Matroska and WebM
	`52494646.{8}41564920`, // "RIFF", a length, and "AVI "
	`(00)?000001`,          // the start code of raw H.264, H.265 and MPEG video, and of a program stream
	`12000a`,               // raw AV1
	`464c5601`,             // "FLV"
	`4f67675300`,           // "OggS"
	`444b494600`,           // "DKIF", of IVF
	`3026b2758e66cf11`,     // ASF and WMV
	`060e2b3402050101`,     // MXF
	`595556344d50454732`,   // "YUV4MPEG2"
}, "|") + `)`)

func isVideo(head []byte) bool {
	const longestMagic = 12 // bytes
	return videoMagic.MatchString(hex.EncodeToString(head[:min(len(head), longestMagic)])) || isTransportStream(head)
}

// isTransportStream recognises MPEG's packets of 188 bytes by their sync byte. In M2TS, four more bytes precede each.
func isTransportStream(head []byte) bool {
	const syncByte, packetSize, enoughPackets = 0x47, 188, 3
	for _, prefix := range []int{0, 4} {
		packets := 0
		for at := prefix; at < len(head) && head[at] == syncByte; at += prefix + packetSize {
			packets++
		}
		if packets >= enoughPackets && packets >= len(head)/(prefix+packetSize)/2 {
			return true
		}
	}
	return false
}

// videoError returns the error for a video file, with the command that lists its frames.
func videoError(path string) error {
	if path == "-" {
		path = "film.mp4"
	}
	list := withoutExtension(filepath.Base(path)) + ".frames.csv"
	// ffprobe would take a leading dash for an option, and what precedes a colon for a protocol.
	if !filepath.IsAbs(path) && (strings.HasPrefix(path, "-") || strings.Contains(path, ":")) {
		path = "./" + path
	}
	return fmt.Errorf("this is a video, not a trace; list its frames, and give that list instead: "+
		"ffprobe -v error -select_streams v:0 -show_entries packet=stream_index,pts_time,dts_time,duration_time,size "+
		"-of csv=nk=0 %s > %s", shell.Word(path), shell.Word(strings.TrimLeft(list, "-")))
}

// scenarioKey matches the list of flows in a scenario, or the scenario in a run's run.json.
var scenarioKey = regexp.MustCompile(`(?m)^flows:\s*($|[\[#])|^\s*"(base_)?scenario":\s*\{|"flows":\s*\[`)

var errScenario = errors.New("this is a scenario, not a trace; give info the traces that it names, " +
	"or run it with fairtail replay, under a name that ends in .yaml or is run.json")
