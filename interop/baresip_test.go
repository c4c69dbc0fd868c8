//go:build interop

package interop

import (
	"encoding/json"
	"fmt"
	"io"
	"net"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/imsloop/imsloop/internal/config"
	"github.com/imsloop/imsloop/internal/output/report"
	"github.com/imsloop/imsloop/internal/record/trace"
)

const baresipConfig = `sip_listen       127.0.0.1:%[1]d
net_interface    127.0.0.1
dns_server       127.0.0.1:%[2]d
ctrl_tcp_listen  127.0.0.1:%[3]d
rtp_ports        %[4]d-%[5]d
audio_source     aufile,tone.wav
audio_player     aubridge,sink
audio_alert      aubridge,alert
snd_path         .
module_path      /usr/lib/baresip/modules
module           amr.so
module           aufile.so
module           aubridge.so
module           sndfile.so
module_app       account.so
module_app       menu.so
module_app       ctrl_tcp.so
`

// baresip is a phone that registers at once, and sends the UE's tone.
type baresip struct {
	*process
	dir     string
	control net.Conn
}

func startBaresip(t *testing.T, pcscf string) baresip {
	t.Helper()
	path, port, subscriber := tool(t, "baresip", "baresip-core"), freePorts(t), config.Default().Subscriber
	b := baresip{dir: t.TempDir()}
	ffmpeg(t, "-f", "lavfi", "-i", fmt.Sprintf("sine=frequency=%d:sample_rate=8000:duration=180", ueTone), "-bitexact", filepath.Join(b.dir, "tone.wav"))
	account := fmt.Sprintf("<%s>;auth_user=%s;auth_pass=%s;outbound=\"sip:%s\";regint=600;audio_codecs=AMR/8000/1\n",
		subscriber.IMPUs[0], subscriber.IMPI, subscriber.Password, pcscf)
	must(t,
		os.WriteFile(filepath.Join(b.dir, "config"), fmt.Appendf(nil, baresipConfig, port, port+2, port+3, port+4, port+9), 0o600),
		os.WriteFile(filepath.Join(b.dir, "accounts"), []byte(account), 0o600))
	b.process = start(t, b.dir, path, "-4", "-f", ".")
	b.until("its control port", func() bool {
		b.control, _ = net.Dial("tcp", local(port+3))
		return b.control != nil
	})
	t.Cleanup(func() {
		_ = b.control.Close()
		_ = b.cmd.Process.Kill() // it would wait for the answer to its de-registration
	})
	go func() { _, _ = io.Copy(b.process, b.control) }()
	return b
}

// do sends a command, as JSON in a netstring.
func (b baresip) do(command, params string) {
	b.tb.Helper()
	text, err := json.Marshal(map[string]string{"command": command, "params": params})
	must(b.tb, err)
	_, err = fmt.Fprintf(b.control, "%d:%s,", len(text), text)
	must(b.tb, err)
}

// wantAMRBothWays checks that each side has decoded the other's tone.
func (b baresip) wantAMRBothWays(ss simulator, result report.Case) {
	b.tb.Helper()
	wantTone(b.tb, "what the SS received", decodeAudio(b.tb, filepath.Join(ss.out, result.Folder, "ss-received-0.amr")), ueTone)
	must(b.tb, b.cmd.Process.Signal(os.Interrupt))
	b.await("ua: stop all") // by now the call is gone, and its file closed
	dumps, err := filepath.Glob(filepath.Join(b.dir, "dump-*-dec.wav"))
	if must(b.tb, err); len(dumps) == 0 {
		b.tb.Fatal("baresip decoded nothing")
	}
	wantTone(b.tb, "what baresip received", decodeAudio(b.tb, dumps[0]), ssTone)
}

// habit is something that baresip does as a plain SIP phone, with the rules that it breaks at each step.
type habit struct{ what, steps, rules string }

func findingsOf(habits ...[]habit) (findings []string) {
	for _, h := range slices.Concat(habits...) {
		for step := range strings.FieldsSeq(h.steps) {
			for rule := range strings.FieldsSeq(h.rules) {
				findings = append(findings, step+" "+rule)
			}
		}
	}
	return findings
}

// whenRegistering are its habits in the first REGISTER and in the one that answers the challenge.
func whenRegistering(first, second string) []habit {
	both := first + " " + second
	return []habit{
		{"names its outbound proxy in Route", both, "header.route"},
		{"has no MMTel feature tag", both, "header.contact.+g.3gpp.icsi-ref"},
		{"asks for the 600 s of its account", both, "header.contact.expires"},
		{"does not know Path", both, "header.supported.path"},
		{"leaves MD5 to be the default", second, "header.authorization.algorithm"},
		{"says nothing of its access network", second, "header.p-access-network-info header.p-access-network-info.dsl-location"},
	}
}

var whenCalling = []habit{
	{"ignores Service-Route", "call/2", "header.route"},
	{"sends no Accept", "call/2", "header.accept.application/sdp header.accept.application/3gpp-ims+xml"},
	{"does not ask for the MMTel service", "call/2", "header.p-preferred-service header.accept-contact.+g.3gpp.icsi-ref"},
	{"has no MMTel feature tag", "call/2 hold/1 resume/1", "header.contact.+g.3gpp.icsi-ref"},
	{"says nothing of its access network", "call/2 hold/1 resume/1", "header.p-access-network-info"},
	{"has no reliable provisional responses", "call/2 hold/1 resume/1", "header.supported.100rel"},
	{"states no bandwidths", "call/2", "sdp.session.b-as sdp.audio.b-as sdp.audio.b-rs sdp.audio.b-rr"},
	{"states none in a later offer either", "hold/1 resume/1", "sdp.media.b-as"},
	{"asks for no RTCP on hold", "hold/1", "sdp.media.b-rr"},
	{"states no maxptime", "call/2", "sdp.audio.maxptime"},
	{"gives AMR no parameter but octet-align", "call/2", "sdp.audio.fmtp.amr-8000.max-red sdp.audio.fmtp.amr-8000.mode-change-capability"},
	{"so breaks the general rule for max-red too", "call/2 hold/1 resume/1", "codec.max-red"},
}

var whenCalled = []habit{
	{"never subscribes to the reg event", "C.2b/6", "sequence.missing"},
	{"lacks the video that the default configuration declares", "C.2b/2 C.2b/4 7", "header.contact.video"},
	{"says nothing of its access network", "3 7 10", "header.p-access-network-info"},
	{`answers with "200 Answering"`, "7", "header.reason-phrase"},
	{"states no bandwidths", "7", "sdp.session.b-as sdp.audio.b-as sdp.audio.b-rs sdp.audio.b-rr rtcp-bandwidth.zero-kept"},
	{"gives AMR no parameter but octet-align", "7", "codec.max-red"},
}

func TestBaresipCallsHoldsAndResumes(t *testing.T) {
	t.Parallel()
	ss := startSS(t, "testdata/baresip/hold.yaml", "--octet-align")
	phone := startBaresip(t, ss.addr)
	phone.do("dial", ss.await("make a voice call: dial "))
	for _, step := range [][2]string{{": hold", "hold"}, {": resume", "resume"}, {": hang-up", "hangup"}} {
		ss.await(step[0])
		phone.do(step[1], "")
	}
	result := ss.wantFindings(1, findingsOf(whenRegistering("register/2", "register/4"), whenCalling)...)
	for _, flow := range result.Media {
		var flowing []bool
		for _, phase := range flow.Phases {
			flowing = append(flowing, phase.Packets > 25)
		}
		if !slices.Equal(flowing, []bool{true, false, true}) || flow.Phases[1].Name != trace.Held {
			t.Errorf("RTP from the %s should flow, stop on hold and flow again: %+v", flow.From, flow.Phases)
		}
	}
	phone.wantAMRBothWays(ss, result)
}

func TestBaresipTakesTheCallOfC11c(t *testing.T) {
	t.Parallel()
	ss := startSS(t, "C.11c", "--octet-align")
	phone := startBaresip(t, ss.addr)
	ss.await(": accept")
	phone.do("accept", "")
	phone.wantAMRBothWays(ss, ss.wantFindings(1, findingsOf(whenRegistering("C.2b/2", "C.2b/4"), whenCalled)...))
}
