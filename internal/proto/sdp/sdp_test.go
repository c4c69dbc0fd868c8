package sdp_test

import (
	"bytes"
	"errors"
	"net/netip"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/imsloop/imsloop/internal/proto/sdp"
)

func parse(t testing.TB, text string) *sdp.Description {
	t.Helper()
	d, err := sdp.Parse([]byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return d
}

// sample is the body of a field sample.
func sample(t testing.TB, name string) string {
	t.Helper()
	raw, err := os.ReadFile("../../../testdata/field/" + name)
	if err != nil {
		t.Fatal(err)
	}
	_, body, _ := strings.Cut(string(raw), "\r\n\r\n")
	return body
}

func equal[T any](t *testing.T, what string, got, want T) {
	t.Helper()
	if diff := cmp.Diff(want, got, cmpopts.EquateComparable(netip.AddrPort{})); diff != "" {
		t.Errorf("%s (-want +got):\n%s", what, diff)
	}
}

func TestAVideoOffer(t *testing.T) {
	text := sample(t, "invite-video-capneg.sip")
	d := parse(t, text)
	equal(t, "bytes", string(d.Lines.Bytes()), text)
	origin, _ := d.Origin()
	equal(t, "origin", origin.User+" "+string(origin.Version), "sip:field-user 700")
	video, _ := d.First(sdp.Video)
	equal(t, "H.264", video.Formats()[1], sdp.Format{PayloadType: 109, Codec: sdp.H264, ClockRate: 90000, Channels: 1, Params: sdp.Params{
		{"profile-level-id", "42E00D"}, {"packetization-mode", "1"}, {"sprop-parameter-sets", "Z0LgDZWgUH5A,aM48gA=="},
	}})
	config, transport, _ := video.ConfigFor("RTP/AVPF")
	equal(t, "acfg", [2]int{config, transport}, [2]int{1, 1})
	equal(t, "feedback", video.Feedback(109), sdp.Feedback{NACK: true, PLI: true, FIR: true, TMMBR: true})
	equal(t, "line", video.Lines[0].Number, 22)
}

func TestAnOfferAndItsAnswer(t *testing.T) {
	got := sdp.Agree(parse(t, sample(t, "invite-evs-inactive.sip")), parse(t, sample(t, "183-joined-via.sip")))[0]
	equal(t, "formats", []uint8{got.Local.Format.PayloadType, got.Remote.Format.PayloadType, got.Local.Events.PayloadType}, []uint8{121, 121, 123})
	equal(t, "RTCP", got.Remote.RTCP.String(), "127.0.0.2:42041")
	equal(t, "bandwidths", [3]int{got.Remote.AS, got.RS, got.RR}, [3]int{41, 600, 2000})
	equal(t, "ptime", got.Remote.MaxPTime, 240*time.Millisecond)
	equal(t, "direction", got.Direction, sdp.Inactive)
	equal(t, "waiting", got.Waiting, true)
}

func agree(t *testing.T, offer, answer string) sdp.Stream {
	t.Helper()
	const session = "v=0\nc=IN IP4 192.0.2.1\n"
	return sdp.Agree(parse(t, session+offer), parse(t, session+answer))[0]
}

func TestDirections(t *testing.T) {
	const audio = "m=audio 4000 RTP/AVP 0\n"
	for _, c := range []struct {
		offer, answer string
		want          sdp.Direction
	}{
		{audio, audio, sdp.SendRecv},
		{"a=sendonly\n" + audio, audio + "a=recvonly", sdp.SendOnly},
		{"a=inactive\n" + audio + "a=sendrecv", audio + "a=sendonly", sdp.RecvOnly},
		{audio + "a=sendonly", audio + "a=sendrecv", sdp.SendOnly},
		{audio + "c=IN IP4 0.0.0.0", audio, sdp.SendOnly},
		{audio, "m=audio 0 RTP/AVP 0", sdp.Inactive},
		{audio, "", sdp.Inactive},
	} {
		equal(t, c.offer+c.answer, agree(t, c.offer, c.answer).Direction, c.want)
	}
}

// The defaults are those of RFC 3556 3: 1.25% and 3.75% of AS, or what the other leaves of 5%.
func TestRTCPDefaults(t *testing.T) {
	const audio = "m=audio 4000 RTP/AVP 0\nb=AS:40\n"
	for lines, want := range map[string][2]int{"": {500, 1500}, "b=RS:0": {0, 2000}, "b=RR:3000": {0, 3000}, "b=RS:0\nb=RR:0": {0, 0}} {
		s := agree(t, audio, audio+lines)
		equal(t, lines, [2]int{s.RS, s.RR}, want)
	}
	s := agree(t, audio+"a=rtcp:53020 IN IP6 ::1", audio+"a=rtcp:9")
	equal(t, "a=rtcp", s.Local.RTCP.String()+" "+s.Remote.RTCP.String(), "[::1]:53020 192.0.2.1:9")
}

func TestARenumberedAnswerKeepsItsFramingAndBindsBothWays(t *testing.T) {
	offer := parse(t, sample(t, "invite-octet-align-first.sip"))
	s := sdp.Agree(offer, parse(t, "m=audio 9 RTP/AVP 96\na=rtpmap:96 amr-wb/16000\na=fmtp:96 MODE-SET=0,1"))[0]
	equal(t, "types", [2]uint8{s.Local.Format.PayloadType, s.Remote.Format.PayloadType}, [2]uint8{100, 96})
	equal(t, "mode-set", s.Local.Format.Params.Or("mode-set", ""), "0,1")
	equal(t, "events", s.Local.Events, sdp.Format{})

	const evs = "m=audio 9 RTP/AVP 96\na=rtpmap:96 EVS/16000\n"
	equal(t, "EVS", agree(t, evs, evs+"a=fmtp:96 br-send=13.2").Local.Format.Params.String(), "br-recv=13.2")
}

func TestPreconditionsAsTheOtherPartyWritesThem(t *testing.T) {
	mine := parse(t, "m=audio 9 RTP/AVP 0\na=curr:qos local send\na=des:qos mandatory local send\na=des:qos optional local recv").Media[0].Preconditions()
	equal(t, "reversed", mine.Reverse()[sdp.Remote],
		sdp.Status{Current: sdp.FlowRecv, Send: sdp.Optional, Recv: sdp.Mandatory, HasCurrent: true, HasDesired: true})
	equal(t, "met", mine.Met(), true)
}

func TestVersionsOfAnyLength(t *testing.T) {
	equal(t, "next", sdp.Decimal("99999999999999999999").Next(), "100000000000000000000")
	equal(t, "order", [3]int{sdp.Decimal("9").Compare("10"), sdp.Decimal("010").Compare("10"), sdp.Decimal("21").Compare("12")}, [3]int{-1, 0, 1})
	equal(t, "valid", sdp.Decimal("1x1").Valid(), false)
}

func TestRewriting(t *testing.T) {
	d := parse(t, "v=0\nm=audio 9 RTP/AVP 0\na=sendrecv\na=ptime:20\nm=video 11 RTP/AVP 31\nb=AS:1\n")
	got := d.Rewrite(func(m *sdp.Media) sdp.Lines {
		if m.Kind == sdp.Video {
			return m.WithPort(0).Without("b=")
		}
		return m.WithDirection(sdp.SendOnly).Replace("a=ptime", "a=ptime:40")
	})
	equal(t, "rewritten", string(got.Bytes()), "v=0\r\nm=audio 9 RTP/AVP 0\r\na=ptime:40\r\na=sendonly\r\nm=video 0 RTP/AVP 31\r\n")
	equal(t, "the original", d.Media[0].Direction(), sdp.SendRecv)
}

func TestWhatIsRefused(t *testing.T) {
	for text, want := range map[string]error{
		"\r\n":                                  sdp.ErrEmpty,
		strings.Repeat("a=x\n", sdp.MaxLines+1): sdp.ErrLimit,
		strings.Repeat("m=x\n", sdp.MaxMedia+1): sdp.ErrLimit,
	} {
		if _, err := sdp.Parse([]byte(text)); !errors.Is(err, want) {
			t.Errorf("%.20q: got %v, want %v", text, err, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, name := range []string{"invite-video-capneg.sip", "invite-evs-inactive.sip", "183-joined-via.sip"} {
		f.Add([]byte(sample(f, name)))
	}
	f.Fuzz(func(t *testing.T, body []byte) {
		d, err := sdp.Parse(body)
		if err != nil {
			return
		}
		for _, l := range d.Lines {
			if !bytes.Contains(body, []byte(l.String())) {
				t.Fatalf("line %d became %q", l.Number, l)
			}
		}
		equal(t, "streams", len(sdp.Agree(d, d)), len(d.Media))
	})
}
