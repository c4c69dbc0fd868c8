package ss_test

import (
	"os"
	"strings"
	"testing"

	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/ss"
)

// anyOffer takes whatever a handset offers, and asks only for the session bandwidth.
const anyOffer = `title: any offer
preamble: [C.2]
steps:
  - {step: 1, ue: INVITE, sdp: "b=AS:(bandwidth)"}
  - {step: 2, ss: 183, based-on: offer}
  - {step: 3, ue: PRACK}
`

func sample(t *testing.T, name string) *sip.Message {
	t.Helper()
	raw, err := os.ReadFile("../testdata/field/" + name + ".sip")
	must(t, err)
	m, err := sip.Parse(raw)
	must(t, err)
	return m
}

// sender sends a sample over TCP from the address in its Via.
func (r *rig) sender(m *sip.Message) *phone {
	addr, _ := m.TopVia().AddrPort()
	p := r.phone(addr.String())
	p.sendTCP(m.Raw)
	return p
}

func (r *rig) wantRules(prefix string, want ...string) {
	r.t.Helper()
	var got []string
	for _, f := range r.findings(prefix) {
		got = append(got, f.Rule.ID)
	}
	if strings.Join(got, " ") != strings.Join(want, " ") {
		r.t.Errorf("got the findings %q, want %q\n%s", got, want, r.reports())
	}
}

func TestFieldOffers(t *testing.T) {
	for _, c := range []struct {
		sample, played, status string
		answer, sdp            []string // lines of the answer, and the findings on the offer
	}{
		{"invite-evs-inactive", anyOffer, "183", []string{"RTP/AVP 120 123\r", "a=inactive\r", "a=curr:qos remote none\r"}, nil},
		{"invite-octet-align-first", anyOffer, "183", []string{"RTP/AVP 100 105\r", "a=fmtp:100 mode-change"}, []string{"sdp.session.b-as"}},
		{"invite-video-capneg", anyOffer, "183", []string{"RTP/AVPF", "a=acfg:1 t=1\r", "H264/90000"}, nil},
		{"invite-ecall-binary-msd", "C.47-automatic", "200", []string{"RTP/AVP 117\r", `received="true"`, `ref="msd-06@ivs.example"`}, nil},
	} {
		t.Run(c.sample, func(t *testing.T) {
			invite := sample(t, c.sample)
			r := serve(t, c.played, "", ss.Service{AssumeRegistered: true})
			p := r.sender(invite)
			answer := p.expect(c.status)
			wantIn(t, string(answer.Body), c.answer...)
			wantIn(t, answer.Get("To"), invite.Get("To"))
			r.wantRules("sdp.", c.sdp...)
			for _, prefix := range []string{"syntax.", "ecall.", "header.body", "header.call-info", "case."} {
				r.wantRules(prefix)
			}
		})
	}
}

func TestFieldRegisterWithSixSecurityOffers(t *testing.T) {
	r := serve(t, "C.2", "ss:\n  subscribers:\n    - {imsi: '001019000000103'}\n", ss.Service{})
	challenge := r.sender(sample(t, "register-security-list")).expect("401")
	wantIn(t, challenge.Get("Security-Server"), "alg=hmac-sha-1-96", "ealg=aes-cbc")
	if value := challenge.Get("WWW-Authenticate"); strings.Contains(value, "ck=") || strings.Contains(value, "ik=") {
		t.Errorf("the challenge gives keys away: %s", value)
	}
	for _, prefix := range []string{"syntax.", "registration.", "header.security-client", "header.authorization", "header.from"} {
		r.wantRules(prefix)
	}
}

func TestField183WithJoinedValues(t *testing.T) {
	const offerEVS = `title: an offer that the sample answers
preamble: [C.2]
steps:
  - step: 1
    ss: INVITE
    headers: {Supported: precondition}
    sdp: |
      v=0
      o=- 1 1 IN (addrtype) (ss-address)
      s=-
      c=IN (addrtype) (ss-address)
      t=0 0
      m=audio (port) RTP/AVP 121 123
      a=rtpmap:121 AMR-WB/16000
      a=fmtp:121 max-red=220
      a=rtpmap:123 telephone-event/16000
      a=inactive
      a=curr:qos local none
      a=curr:qos remote none
      a=des:qos mandatory local sendrecv
      a=des:qos optional remote sendrecv
  - {step: 2, ue: 183}
  - {step: 3, ss: PRACK}
  - {step: 4, ue: 200}
`
	ue, _ := sip.ParseURI("sip:127.0.0.2:41004")
	r := serve(t, offerEVS, "", ss.Service{AssumeRegistered: true, UE: ue})
	p := r.phone("127.0.0.2:41004")
	invite := p.expect(sip.Invite)
	progress := sip.Edit(sample(t, "183-joined-via")).Set("To", invite.Get("To")).SetToTag("callee")
	for _, name := range []string{"Via", "Record-Route"} {
		progress.Set(name, strings.ReplaceAll(invite.Get(name), ", ", ","))
	}
	for _, name := range []string{"From", "Call-ID", "CSeq"} {
		progress.Set(name, invite.Get(name))
	}
	p.send(progress)
	prack := p.expect(sip.Prack)
	wantIn(t, prack.Get("RAck"), "1 "+invite.Get("CSeq"))
	p.send(p.response(prack, 200))
	r.want("pass")
}
