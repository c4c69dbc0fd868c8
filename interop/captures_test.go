//go:build interop

package interop

import (
	"encoding/json"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"
)

var inMemoryOnce sync.Once

// everyCase returns the --out folder of a run of the whole catalogue in memory, which is made once.
func everyCase(tb testing.TB) string {
	tb.Helper()
	out := filepath.Join(scratch, "every-case")
	inMemoryOnce.Do(func() { output(tb, imsloop(tb), "run", "--all", "--out", out) })
	return out
}

func filesUnder(tb testing.TB, folder string, extensions ...string) []string {
	tb.Helper()
	var paths []string
	must(tb, filepath.WalkDir(folder, func(path string, _ fs.DirEntry, err error) error {
		if slices.Contains(extensions, filepath.Ext(path)) {
			paths = append(paths, path)
		}
		return err
	}))
	if len(paths) == 0 {
		tb.Fatalf("%s has no %v file", folder, extensions)
	}
	return paths
}

// Phones send bandwidth-efficient AMR, and tshark goes by this preference rather than by the SDP.
var asPhonesSend = []string{"-o", "amr.encoding.version:RFC 3267 BW-efficient"}

// wantCleanCaptures has tshark read each capture with nothing but its SIP to go by.
func wantCleanCaptures(t *testing.T, folder string) {
	t.Helper()
	for _, path := range filesUnder(t, folder, ".pcapng") {
		t.Run(strings.TrimPrefix(filepath.Dir(path), folder+"/"), func(t *testing.T) {
			t.Parallel()
			messages := 0
			for _, row := range tsharkFields(t, path, "udp || tcp.len>0 || _ws.malformed", slices.Concat(asPhonesSend, apartByBar),
				"frame.number", "frame.protocols", "_ws.expert.severity", "_ws.expert.message") {
				protocols := strings.Split(row[1], ":")
				if slices.Contains(protocols, "sip") {
					messages++
				} else if !slices.Contains(protocols, "rtp") && !slices.Contains(protocols, "rtcp") {
					t.Fatalf("frame %s is not SIP, RTP or RTCP, but %s", row[0], row[1])
				}
				if found := warnings(protocols, row[2], row[3]); len(found) > 0 {
					t.Fatalf("frame %s, %s: %q", row[0], row[1], found)
				}
			}
			if messages < 2 {
				t.Errorf("%d SIP messages", messages)
			}
		})
	}
}

// An expert message may hold a comma, which is what tshark puts between two of them.
var apartByBar = []string{"-E", "aggregator=|"}

// warnings returns those of a packet's expert messages that are warnings or errors. Each goes by its own severity,
// because tshark also chats about the ports that the system happened to pick.
func warnings(protocols []string, severities, messages string) []string {
	const warning = 0x600000
	// tshark's field for the SIP headers runs on into the body, and takes a zero byte of an MSD or SMS for its end.
	isBinary := slices.Contains(protocols, "mime_multipart") || slices.Contains(protocols, "gsm_a.rp")
	levels, texts := strings.Split(severities, "|"), strings.Split(messages, "|")
	if len(levels) != len(texts) {
		return texts
	}
	var found []string
	for i, text := range texts {
		level, _ := strconv.Atoi(levels[i])
		if level >= warning && isWarning(text) && (!isBinary || text != "Trailing stray characters") {
			found = append(found, text)
		}
	}
	return found
}

func TestOnlyWarningsCountAgainstACapture(t *testing.T) {
	const chat, warning, traceroute = "2097152", "6291456", "Possible traceroute: hop #4, attempt #3"
	for _, c := range []struct {
		protocol, severities, messages string
		want                           []string
	}{
		{"rtp", "", "", nil},
		{"h264", chat + "|" + warning, traceroute + "|[Not decoded yet]", nil},
		{"amr", chat + "|" + warning, traceroute + "|Spare bits are not 0", []string{"Spare bits are not 0"}},
		{"mime_multipart", warning, "Trailing stray characters", nil},
		{"sdp", warning, "Trailing stray characters", []string{"Trailing stray characters"}},
	} {
		if got := warnings([]string{c.protocol}, c.severities, c.messages); !slices.Equal(got, c.want) {
			t.Errorf("%s, %q: got %q, want %q", c.protocol, c.messages, got, c.want)
		}
	}
}

func TestTsharkReadsEveryCapture(t *testing.T) { wantCleanCaptures(t, everyCase(t)) }

// casesShorterThan leaves out the cases that wait minutes for a timer.
func casesShorterThan(tb testing.TB, limit time.Duration) []string {
	tb.Helper()
	var report struct {
		Cases []struct {
			ID          string `json:"id"`
			SimulatedMS int64  `json:"simulated_ms"`
		} `json:"cases"`
	}
	data, err := os.ReadFile(filepath.Join(everyCase(tb), "report.json"))
	must(tb, err, json.Unmarshal(data, &report))
	var ids []string
	for _, c := range report.Cases {
		if c.SimulatedMS < limit.Milliseconds() {
			ids = append(ids, c.ID)
		}
	}
	return ids
}

func TestTsharkReadsCapturesFromLoopback(t *testing.T) {
	t.Parallel()
	for network, cases := range map[string][]string{
		"--net=udp":        casesShorterThan(t, time.Minute),
		"--net=tcp --ipv6": {"34.229-1/H.17.1", "34.229-1/H.17.2", "34.229-1/C.11a", "34.229-1/C.24", "34.229-1/C.47", "34.229-5/8.29"},
	} {
		t.Run(network, func(t *testing.T) {
			t.Parallel()
			out := t.TempDir()
			output(t, imsloop(t), slices.Concat([]string{"run", "--out", out}, strings.Fields(network), cases)...)
			wantCleanCaptures(t, out)
		})
	}
}

func TestTsharkSeesRTCPButNoRTPOnHold(t *testing.T) {
	capture := filepath.Join(everyCase(t), "34.229-5", "8.29", "capture.pcapng")
	answers := tsharkFields(t, capture, `sip.Status-Code==200 && sdp.media_attr=="recvonly"`, nil, "frame.time_relative", "ip.src", "sdp.media.port")
	if len(answers) != 1 {
		t.Fatalf("answers to a hold: %q", answers)
	}
	heldAt, ue, ports := answers[0][0], answers[0][1], strings.Split(answers[0][2], ",")
	resumes := tsharkFields(t, capture, `sip.Method=="INVITE" && frame.time_relative>`+heldAt, nil, "frame.time_relative")
	if len(resumes) != 1 || len(ports) != 2 {
		t.Fatalf("%d offers after the hold, and ports %q", len(resumes), ports)
	}
	for _, phase := range []struct {
		name, filter string
		hasRTP       bool
	}{
		{"active", "frame.time_relative<=" + heldAt, true},
		{"held", fmt.Sprintf("frame.time_relative>%s && frame.time_relative<%s", heldAt, resumes[0][0]), false},
		{"resumed", "frame.time_relative>" + resumes[0][0], true},
	} {
		rows := tsharkFields(t, capture, "(rtp || rtcp) && ip.src=="+ue+" && "+phase.filter, nil, "udp.srcport", "rtp.version", "rtcp.pt")
		for _, rtpPort := range ports {
			port, _ := strconv.Atoi(rtpPort)
			hasRTP := slices.ContainsFunc(rows, func(row []string) bool { return row[0] == rtpPort && row[1] == "2" })
			hasRTCP := slices.ContainsFunc(rows, func(row []string) bool { return row[0] == strconv.Itoa(port+1) && row[2] != "" })
			if hasRTP != phase.hasRTP || phase.name == "held" && !hasRTCP {
				t.Errorf("%s, port %d: RTP %t, RTCP %t", phase.name, port, hasRTP, hasRTCP)
			}
		}
	}
}

func TestTsharkSeesNoRTCPInAnECall(t *testing.T) {
	capture := filepath.Join(everyCase(t), "34.229-1", "C.47", "capture.pcapng")
	rows := tsharkFields(t, capture, "udp && !sip", nil, "rtp.version", "frame.time_relative")
	if i := slices.IndexFunc(rows, func(row []string) bool { return row[0] != "2" }); i >= 0 {
		t.Errorf("the datagram at %s s is not RTP", rows[i][1])
	}
	// Two parties send 50 packets a second, and a first report would be due within 3.1 s.
	if len(rows) < 2*50*4 {
		t.Errorf("%d RTP packets: the call is too short to tell", len(rows))
	}
}

func TestFFmpegPlaysEveryMediaFile(t *testing.T) {
	played := map[string]bool{}
	for _, path := range filesUnder(t, everyCase(t), ".amr", ".awb", ".h264") {
		data, err := os.ReadFile(path)
		must(t, err)
		key := filepath.Base(path) + string(data)
		if played[key] {
			continue
		}
		played[key] = true
		switch {
		case filepath.Ext(path) == ".h264":
			wantMovement(t, path, decodeVideo(t, path), 10)
		case strings.HasPrefix(filepath.Base(path), "ss-received"):
			wantTone(t, path, decodeAudio(t, path), ueTone)
		default:
			wantTone(t, path, decodeAudio(t, path), ssTone)
		}
	}
}

func TestAUsersAudioFileArrives(t *testing.T) {
	const hertz = 1000
	config := writeTemp(t, "config.yaml", []byte("ue: {audio-file: voice.awb}\n"))
	out := filepath.Dir(config)
	ffmpeg(t, "-f", "lavfi", "-i", fmt.Sprintf("sine=frequency=%d:sample_rate=16000:duration=20", hertz),
		"-c:a", amrWBEncoder(t), "-b:a", "12650", "-f", "amr", filepath.Join(out, "voice.awb"))
	output(t, imsloop(t), "run", "34.229-1/C.11a", "--config", config, "--out", out)
	wantTone(t, "the user's file", decodeAudio(t, filepath.Join(out, "34.229-1", "C.11a", "ss-received-0.awb")), hertz)
}
