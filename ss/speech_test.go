package ss_test

import (
	"strings"
	"testing"

	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/ss"
)

func (p *phone) speechWith(direction string) []byte {
	return append(p.speech(), "a="+direction+"\r\n"...)
}

// answerCall answers the SS's INVITE at once, and returns it.
func (p *phone) answerCall(answer []byte) *sip.Message {
	p.t.Helper()
	invite := p.expect(sip.Invite)
	p.send(p.response(invite, 200).SetBody(sip.SDPType, answer))
	p.expect(sip.Ack)
	return invite
}

func TestACallMustBeAnsweredWithSpeechBothWays(t *testing.T) {
	const expectsOneWay = fixedLine + "preamble: [C.2b]\nsteps: [{include: C.11c, except: [{step: 7, sdp: \"m=audio\\na=recvonly\"}]}]\n"
	for _, c := range []struct{ name, direction, want string }{
		{"C.11c", "sendrecv", "pass"},
		{"C.11c", "inactive", "fail 7:effect.connected"},
		{"C.11c", "sendonly", "fail 7:effect.connected"},
		{"C.11c", "recvonly", "fail 7:effect.connected"},
		{expectsOneWay, "recvonly", "pass"},
	} {
		r := serve(t, c.name, "", ss.Service{})
		p := r.phone(firstUE)
		p.switchOn()
		p.answerCall(p.speechWith(c.direction))
		p.send(p.response(p.expect(sip.Bye), 200))
		r.want(c.want)
	}
}

func TestACallThatIsOfferedWithoutSpeechDoesNotPass(t *testing.T) {
	for direction, want := range map[string]string{"sendonly": "pass 2:effect.connected", "inactive": "inconclusive 2:effect.connected"} {
		r := serve(t, "C.21c", "", ss.Service{})
		p := r.phone(firstUE)
		p.switchOn()
		invite := p.invite().SetBody(sip.SDPType, p.speechWith(direction))
		p.send(invite)
		p.hangUp(p.connect(invite))
		r.want(want)
	}
}

// RFC 3264 8 matches streams by their place, so video ahead of the speech takes the speech's place.
func TestVideoMayNotTakeThePlaceOfSpeech(t *testing.T) {
	const adds = fixedLine + "preamble: [C.2b, C.21c]\nsteps: [{step: 1, ue: re-INVITE, effect: video-added}]\n"
	const video = "m=video 4002 RTP/AVPF 101\r\nb=AS:30\r\na=rtpmap:101 H264/90000\r\n"
	r := serve(t, adds, "", ss.Service{})
	p := r.phone(firstUE)
	p.switchOn()
	offer := strings.NewReplacer("o=- 1 1", "o=- 1 2", "m=audio", video+"m=audio").Replace(string(p.speech()))
	p.send(p.within(p.call(), sip.Invite, 3).Add("Contact", p.contact()).Add("Supported", "100rel").SetBody(sip.SDPType, []byte(offer)))
	if found := r.findings("effect."); len(found) != 1 || !strings.Contains(found[0].Message, "the audio stream gives its m= line to video") {
		t.Error(r.reports())
	}
}
