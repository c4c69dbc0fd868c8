package mediacheck_test

import (
	"flag"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/pion/rtcp"
	"github.com/pion/rtp"

	"github.com/imsloop/imsloop/internal/check/mediacheck"
	"github.com/imsloop/imsloop/internal/proto/sdp"
	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/sim/network"
)

var update = flag.Bool("update", false, "rewrite testdata/findings.txt")

type wire = func(*call, network.Packet) []network.Packet

// onRTP changes the UE's RTP packets, and drops those for which change returns false.
func onRTP(change func(c *call, p *rtp.Packet, at *time.Duration) bool) wire {
	return func(c *call, p network.Packet) []network.Packet {
		var packet rtp.Packet
		if p.To == c.agreed.Remote.RTP && packet.Unmarshal(p.Payload) == nil {
			if !change(c, &packet, &p.At) {
				return nil
			}
			p.Payload, _ = packet.Marshal()
		}
		return []network.Packet{p}
	}
}

func editRTP(edit func(step string, p *rtp.Packet)) wire {
	return onRTP(func(c *call, p *rtp.Packet, _ *time.Duration) bool { edit(c.step, p); return true })
}

func editRTCP(edit func(parts []rtcp.Packet) []rtcp.Packet) wire {
	return func(c *call, p network.Packet) []network.Packet {
		if parts, err := rtcp.Unmarshal(p.Payload); p.To == c.agreed.Remote.RTCP && err == nil {
			p.Payload, _ = rtcp.Marshal(edit(parts))
		}
		return []network.Packet{p}
	}
}

func editSR(edit func(*rtcp.SenderReport)) wire {
	return editRTCP(func(parts []rtcp.Packet) []rtcp.Packet {
		if sr, ok := parts[0].(*rtcp.SenderReport); ok {
			edit(sr)
		}
		return parts
	})
}

// besideRTCP sends one more datagram to the RTCP port after each report.
func besideRTCP(part rtcp.Packet) wire {
	return func(c *call, p network.Packet) []network.Packet {
		extra := p
		extra.Payload, _ = part.Marshal()
		if p.To != c.agreed.Remote.RTCP {
			return []network.Packet{p}
		}
		return []network.Packet{p, extra}
	}
}

func in(when string, change func(*sdp.Stream)) func(string, *sdp.Stream) {
	return func(step string, s *sdp.Stream) {
		if step == when || when == always && step != removed {
			change(s)
		}
	}
}

const always = ""

func fmtp(params string) func(string, *sdp.Stream) {
	return in(always, func(s *sdp.Stream) {
		s.Local.Format = format(s.Local.Format.Codec, 97, params)
		s.Remote.Format = s.Local.Format
	})
}

// withoutIDR turns the IDR slices of one phase into other slices.
func withoutIDR(when string) wire {
	return editRTP(func(step string, p *rtp.Packet) {
		if step == when && p.Payload[0]&0x1f == 5 {
			p.Payload[0] ^= 5 ^ 1
		}
	})
}

// withPayload replaces the payloads of one phase.
func withPayload(when string, payload ...byte) wire {
	return editRTP(func(step string, p *rtp.Packet) {
		if step == when {
			p.Payload = payload
		}
	})
}

// scaleStamps makes timestamps run at a fraction of their speed.
func scaleStamps(times, over uint32) wire {
	var base *uint32
	return editRTP(func(_ string, p *rtp.Packet) {
		if stamp := p.Timestamp; base == nil {
			base = &stamp
		}
		p.Timestamp = (p.Timestamp - *base) * times / over
	})
}

type wrongSender struct {
	name, rule, step string
	script
	onlyExact bool // too fine to be told from the noise of a real or lossy network
}

func wrongSenders() []wrongSender {
	wb := func(s script) script { s.codec = sdp.AMRWB; return s }
	video := func(s script) script { s.codec = sdp.H264; return s }
	var frozen uint32
	return []wrongSender{
		{name: "RTP on hold", rule: "rtp-on-hold", step: held, script: wb(script{belief: in(held, func(s *sdp.Stream) { s.Direction = sdp.SendRecv })})},
		{name: "no RTCP on hold", rule: "rtcp-missing", step: held, script: wb(script{belief: in(held, func(s *sdp.Stream) { s.RR = 0 })})},
		{name: "no video RTCP on hold", rule: "rtcp-missing", step: held, script: video(script{belief: in(held, func(s *sdp.Stream) { s.RR = 0 })})},
		{name: "RTCP when off", rule: "rtcp-when-off", step: active, script: wb(script{
			terms: in(always, func(s *sdp.Stream) { s.RR = 0 }), belief: in(always, func(s *sdp.Stream) { s.RR = 2000 }),
		})},
		{name: "media on a removed stream", rule: "on-removed-stream", step: removed, script: video(script{belief: in(removed, func(s *sdp.Stream) { *s = sdp.Stream{} })})},
		{name: "media before preconditions", rule: "before-preconditions", step: waiting, script: wb(script{belief: in(waiting, func(s *sdp.Stream) { s.Waiting = false })})},
		{name: "no RTP", rule: "rtp-missing", step: active, script: wb(script{belief: in(active, func(s *sdp.Stream) { s.Direction = sdp.RecvOnly })})},
		{name: "no RTP after resume", rule: "rtp-missing", step: resumed, script: video(script{belief: in(resumed, func(s *sdp.Stream) { s.Direction = sdp.RecvOnly })})},
		// The CMR 15 and one frame of type 15, by RFC 4867 4.3 and 4.4, and by TS 26.445 A.2.2.
		{name: "NO_DATA alone", rule: "rtp-missing", step: active, script: wb(script{wire: withPayload(active, 0xf7, 0xc0)})},
		{name: "NO_DATA alone, octet-aligned", rule: "rtp-missing", step: resumed, script: script{codec: sdp.AMR, fmtp: "octet-align=1", wire: withPayload(resumed, 0xf0, 0x7c)}},
		{name: "NO_DATA alone in EVS", rule: "rtp-missing", step: active, script: script{codec: sdp.EVS, wire: withPayload(active, 0xff, 0x0f)}},
		{name: "NO_DATA for a while", rule: "rtp-missing", step: active, script: wb(script{wire: onRTP(func(_ *call, p *rtp.Packet, at *time.Duration) bool {
			if *at > 3*time.Second && *at < 7*time.Second {
				p.Payload = []byte{0xf7, 0xc0}
			}
			return true
		})})},
		{name: "not RTP", rule: "rtp-syntax", step: active, script: wb(script{wire: editRTP(func(_ string, p *rtp.Packet) { p.Version = 1 })})},
		{name: "wrong payload type", rule: "payload-type", step: active, script: wb(script{belief: in(always, func(s *sdp.Stream) { s.Remote.Format.PayloadType = 96 })})},
		{name: "octet-aligned unasked", rule: "framing", step: active, script: wb(script{belief: fmtp("octet-align=1")})},
		{name: "octet-aligned unasked, at the same length", rule: "framing", step: active, script: script{codec: sdp.AMR, fmtp: "mode-set=0", belief: fmtp("mode-set=0 octet-align=1")}},
		{name: "bandwidth-efficient unasked, at the same length", rule: "framing", step: active, script: script{codec: sdp.AMR, fmtp: "mode-set=5 octet-align=1", belief: fmtp("mode-set=5")}},
		{name: "compact EVS under hf-only", rule: "framing", step: active, script: script{codec: sdp.EVS, fmtp: "br=13.2 hf-only=1", belief: fmtp("br=13.2")}},
		{name: "broken NAL unit", rule: "framing", step: active, script: video(script{wire: editRTP(func(_ string, p *rtp.Packet) { p.Payload[0] |= 0x80 })})},
		{name: "outside the mode-set", rule: "mode", step: active, script: wb(script{fmtp: "mode-set=0,1,2", belief: fmtp("")})},
		{name: "outside br", rule: "mode", step: active, script: script{codec: sdp.EVS, fmtp: "br=5.9-13.2", belief: fmtp("br=24.4")}},
		{name: "Primary after the switch to AMR-WB IO", rule: "evs-mode", step: resumed, script: script{
			codec: sdp.EVS, belief: fmtp(""),
			terms: in(resumed, func(s *sdp.Stream) { s.Remote.Format = format(sdp.EVS, 97, "evs-mode-switch=1") }),
		}},
		{name: "AMR-WB IO unasked", rule: "evs-mode", step: active, script: script{codec: sdp.EVS, belief: fmtp("evs-mode-switch=1")}},
		{name: "CMR ignored", rule: "cmr", step: "cmr", script: wb(script{asked: 8850})},
		{name: "CMR half obeyed", rule: "cmr", step: "cmr", script: script{codec: sdp.AMR, request: 5900, asked: 5150}},
		{name: "CMR for AMR-WB IO ignored", rule: "cmr", step: "cmr", script: script{codec: sdp.EVS, fmtp: "br=9.6", asked: 12650}},
		{name: "above maxptime", rule: "maxptime", step: active, script: wb(script{
			terms:  in(always, func(s *sdp.Stream) { s.Remote.MaxPTime = 40 * time.Millisecond }),
			belief: in(always, func(s *sdp.Stream) { s.Remote.PTime, s.Remote.MaxPTime = 60*time.Millisecond, 0 }),
		})},
		{name: "speech above b=AS", rule: "bandwidth", step: active, script: wb(script{
			terms: in(always, func(s *sdp.Stream) { s.Remote.AS = 37 }), belief: in(always, func(s *sdp.Stream) { s.Remote.AS = 40 }),
		})},
		{name: "video above b=AS", rule: "bandwidth", step: active, script: video(script{
			terms: in(always, func(s *sdp.Stream) { s.Remote.AS = 20 }), belief: in(always, func(s *sdp.Stream) { s.Remote.AS = 0 }),
		})},
		{name: "narrowband timestamps", rule: "timestamp-step", step: active, script: wb(script{wire: scaleStamps(1, 2)})},
		{name: "wideband timestamps", rule: "timestamp-step", step: active, script: script{codec: sdp.AMR, wire: scaleStamps(2, 1)}},
		{name: "frozen timestamps", rule: "timestamp-over-hold", step: resumed, script: wb(script{wire: editRTP(func(_ string, p *rtp.Packet) {
			frozen += 320
			p.Timestamp = frozen
		})})},
		{name: "sequence restart", rule: "sequence", step: resumed, script: wb(script{wire: editRTP(func(step string, p *rtp.Packet) {
			if step == resumed {
				p.SequenceNumber -= 300
			}
		})})},
		{name: "sequence runs on hold", rule: "sequence", step: resumed, onlyExact: true, script: wb(script{wire: editRTP(func(step string, p *rtp.Packet) {
			if step == resumed {
				p.SequenceNumber += 400
			}
		})})},
		{name: "bursts", rule: "pacing", step: active, onlyExact: true, script: wb(script{wire: onRTP(func(_ *call, _ *rtp.Packet, at *time.Duration) bool {
			*at = at.Truncate(100*time.Millisecond) + 100*time.Millisecond
			return true
		})})},
		{name: "slow video clock", rule: "pacing", step: active, script: video(script{wire: scaleStamps(1, 3)})},
		{name: "STAP-A and FU-A in mode 0", rule: "packetization-mode", step: active, script: video(script{belief: fmtp("packetization-mode=1")})},
		{name: "no IDR at the start", rule: "idr-at-start", step: active, script: video(script{wire: withoutIDR(active)})},
		{name: "no IDR on resume", rule: "idr-at-resume", step: resumed, script: video(script{wire: withoutIDR(resumed)})},
		{name: "wrong digits", rule: "dtmf", step: "keys", script: wb(script{keys: "12#", expected: "112#"})},
		{name: "no digits", rule: "dtmf", step: "keys", script: wb(script{expected: "5"})},
		{name: "not RTCP", rule: "rtcp-syntax", step: active, script: wb(script{wire: besideRTCP(&rtcp.RawPacket{0x80, 200, 0, 9})})},
		{name: "lone feedback", rule: "rtcp-compound", step: active, script: video(script{wire: besideRTCP(&rtcp.PictureLossIndication{})})},
		{name: "lone APP", rule: "rtcp-lone", step: active, script: wb(script{wire: besideRTCP(&rtcp.ApplicationDefined{Name: "PING"})})},
		{name: "no CNAME", rule: "rtcp-cname", step: active, script: wb(script{wire: editRTCP(func(parts []rtcp.Packet) []rtcp.Packet { return parts[:1] })})},
		{name: "empty CNAME", rule: "rtcp-cname-empty", step: active, script: wb(script{wire: editRTCP(func(parts []rtcp.Packet) []rtcp.Packet {
			return append(parts[:1], rtcp.NewCNAMESourceDescription(1, ""))
		})})},
		{name: "RTCP flood", rule: "rtcp-bandwidth", step: active, script: wb(script{belief: in(always, func(s *sdp.Stream) { s.AVPF, s.RR = true, 50000 })})},
		{name: "trr-int ignored", rule: "rtcp-interval", step: active, script: video(script{belief: in(always, func(s *sdp.Stream) { s.Feedback = sdp.Feedback{} })})},
		{name: "RR while sending", rule: "rtcp-sender-report", step: active, onlyExact: true, script: wb(script{wire: editRTCP(func(parts []rtcp.Packet) []rtcp.Packet {
			if sr, ok := parts[0].(*rtcp.SenderReport); ok {
				parts[0] = &rtcp.ReceiverReport{SSRC: sr.SSRC}
			}
			return parts
		})})},
		{name: "SR counts nothing", rule: "rtcp-counts", step: active, script: wb(script{wire: editSR(func(sr *rtcp.SenderReport) { sr.PacketCount, sr.OctetCount = 0, 0 })})},
		{name: "SR counts too much", rule: "rtcp-counts", step: active, script: wb(script{wire: editSR(func(sr *rtcp.SenderReport) { sr.PacketCount += 1000 })})},
		{name: "SR counts headers", rule: "rtcp-counts", step: active, onlyExact: true, script: wb(script{wire: editSR(func(sr *rtcp.SenderReport) { sr.OctetCount += 12 * sr.PacketCount })})},
		{name: "feedback not negotiated", rule: "rtcp-feedback", step: active, script: wb(script{wire: editRTCP(func(parts []rtcp.Packet) []rtcp.Packet {
			return append(parts, &rtcp.PictureLossIndication{})
		})})},
	}
}

func (w wrongSender) caught(f finding.Finding) bool {
	return f.Rule.ID == "media."+w.rule && f.Step == w.step && f.Side == finding.UE
}

func TestEachCheckFailsAWrongSender(t *testing.T) {
	unproven := mediacheck.Rules()
	var all strings.Builder
	for _, w := range wrongSenders() {
		findings := w.record(t).judge().Findings
		i := slices.IndexFunc(findings, w.caught)
		if i < 0 || slices.ContainsFunc(findings[i+1:], w.caught) {
			t.Errorf("%s: want media.%s once at %s, got:\n%s", w.name, w.rule, w.step, text(findings))
			continue
		}
		unproven = slices.DeleteFunc(unproven, func(r finding.Rule) bool { return r == findings[i].Rule })
		all.WriteString(text(findings[i : i+1]))
	}
	if len(unproven) > 0 {
		t.Errorf("no wrong sender breaks %v", unproven)
	}

	const golden = "testdata/findings.txt"
	if *update {
		if err := os.WriteFile(golden, []byte(all.String()), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	want, err := os.ReadFile(golden)
	if diff := cmp.Diff(string(want), all.String()); err != nil || diff != "" {
		t.Errorf("the failure text changed (%v):\n%s", err, diff)
	}
}

func TestWrongSendersAreCaughtInRealTimeToo(t *testing.T) {
	for _, w := range wrongSenders() {
		w.realTime = true
		if findings := w.record(t).judge().Findings; !w.onlyExact && !slices.ContainsFunc(findings, w.caught) {
			t.Errorf("%s: want media.%s at %s, got:\n%s", w.name, w.rule, w.step, text(findings))
		}
	}
}

func TestLossTurnsAbsenceIntoDoubtButNotPresence(t *testing.T) {
	lossy := network.Impairment{Loss: 0.1}
	silent := script{codec: sdp.AMR, impairment: lossy, belief: in(held, func(s *sdp.Stream) { s.RR = 0 })}.record(t).judge()
	if len(silent.Findings) > 0 || !strings.HasPrefix(text(silent.Undecided), "media.rtcp-missing at held") {
		t.Errorf("no RTCP on hold:\nfindings: %s\nundecided: %s", text(silent.Findings), text(silent.Undecided))
	}
	loud := script{codec: sdp.AMR, impairment: lossy, belief: in(held, func(s *sdp.Stream) { s.Direction = sdp.SendRecv })}.record(t).judge()
	if !strings.HasPrefix(text(loud.Findings), "media.rtp-on-hold at held") {
		t.Errorf("RTP on hold: %s", text(loud.Findings))
	}
}
