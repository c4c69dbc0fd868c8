package ss_test

import (
	"bytes"
	"strings"
	"testing"
	"time"

	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/ss"
)

const fixedLine = "config: {ue: {auth: digest, access: fixed, preconditions: false}}\n"

func TestAPauseToleratesOnlyWhatItNames(t *testing.T) {
	const paused = fixedLine + "preamble: [C.2b]\npurposes: {TP1: silence}\nsteps: [{step: 1, pause: 20s, purpose: TP1, tolerates: [OPTIONS]}]\n"
	for name, c := range map[string]struct {
		start func(p *phone, register *sip.Builder)
		want  string
	}{
		"nothing":  {func(*phone, *sip.Builder) {}, "pass"},
		"OPTIONS":  {func(p *phone, _ *sip.Builder) { p.ask(p.routed(sip.Options, callee), 200) }, "pass"},
		"REGISTER": {func(p *phone, register *sip.Builder) { p.send(p.again(register)) }, "fail 1:sequence.unexpected"},
		"PUBLISH":  {func(p *phone, _ *sip.Builder) { p.send(p.routed("PUBLISH", impu).Add("Event", "presence")) }, "fail 1:sequence.unexpected"},
	} {
		t.Run(name, func(t *testing.T) {
			r := serve(t, paused, "", ss.Service{})
			p := r.phone(firstUE)
			register := p.switchOn()
			r.pass(time.Second)
			c.start(p, register)
			r.want(c.want)
		})
	}
}

func TestWhatOvertakesTheLastReplyIsInThePause(t *testing.T) {
	r := serve(t, fixedLine+"preamble: [C.2b]\nsteps: [{step: 1, ss: OPTIONS}, {step: 2, ue: 200}, {step: 3, pause: 20s}]\n", "", ss.Service{})
	p := r.phone(firstUE)
	register := p.switchOn()
	options := p.expect(sip.Options)
	p.send(p.again(register))
	p.send(p.response(options, 200))
	r.want("fail 3:sequence.unexpected")
}

// RFC 6665 4.2.1: an accepted subscription gets its NOTIFY, and so does its end.
func TestANewRegSubscriptionIsServed(t *testing.T) {
	r := serve(t, "C.21c", "", ss.Service{})
	p := r.phone(firstUE)
	p.switchOn()
	subscribe := p.subscription()
	accepted := p.ask(subscribe, 200)
	first := p.expect(sip.Notify)
	p.send(p.response(first, 200))
	p.ask(p.within(accepted, sip.Subscribe, 2).Add("Contact", p.contact()).Add("Event", "reg").Add("Expires", "0"), 200)
	last := p.expect(sip.Notify)
	p.send(p.response(last, 200))
	if first.CallID() != subscribe.Get("Call-ID") || !bytes.Contains(first.Body, []byte("<reginfo")) {
		t.Errorf("the first NOTIFY is\n%s", first)
	}
	wantIn(t, last.Get("Subscription-State"), "terminated")
	p.hangUp(p.call())
	r.want("pass")
}

// RFC 4028 7.4 and 9: a refresh repeats the session description, and so does its answer.
func TestARefreshByReInviteIsAnswered(t *testing.T) {
	const long = fixedLine + "preamble: [C.2b, C.21c]\nsteps: [{step: 1, ue: BYE, timeout: 5m}, {step: 2, ss: 200}]\n"
	for name, c := range map[string]struct {
		offer  func(p *phone) []byte
		status int
		want   string
	}{
		"the same offer": {(*phone).speech, 200, "pass"},
		"a changed offer": {func(p *phone) []byte {
			return append(bytes.Replace(p.speech(), []byte("o=- 1 1"), []byte("o=- 1 2"), 1), "a=sendonly\r\n"...)
		}, 488, "fail 1:sequence.unexpected"},
	} {
		t.Run(name, func(t *testing.T) {
			r := serve(t, long, "", ss.Service{AssumeRegistered: true})
			p := r.phone(firstUE)
			ok := p.call()
			refresh := p.within(ok, sip.Invite, 3).Add("Contact", p.contact()).SetBody(sip.SDPType, c.offer(p))
			response := p.ask(refresh, c.status)
			ack := p.within(ok, sip.Ack, 3)
			if _, answered := response.SDP(); answered != (c.status == 200) {
				t.Errorf("the response is\n%s", response)
			} else if !answered {
				ack.Set("Via", refresh.Get("Via"))
			}
			p.send(ack)
			p.ask(p.within(ok, sip.Bye, 4), 200)
			r.want(c.want)
		})
	}
}

func TestAProvisionalResponseMayNotFollowALaterOne(t *testing.T) {
	const ringing = fixedLine + `preamble: [C.2b]
steps:
  - {include: C.11c, steps: 1}
  - {step: 2, ue: 182, optional: true}
  - {step: 3, ue: 180, optional: true}
  - {step: 4, ue: 486}
  - {step: 5, ss: ACK}
`
	for want, order := range map[string][]int{"pass": {182, 180, 486}, "fail 2:sequence.order": {180, 182, 486}} {
		r := serve(t, ringing, "", ss.Service{})
		p := r.phone(firstUE)
		p.switchOn()
		invite := p.expect(sip.Invite)
		for _, status := range order {
			p.send(p.response(invite, status))
		}
		r.want(want)
	}
}

func TestATimeoutTellsOfWhatCameInstead(t *testing.T) {
	r := serve(t, "C.21c", "", ss.Service{})
	p := r.phone(firstUE)
	p.switchOn()
	r.pass(time.Second)
	elsewhere := r.phone(p.host.Addr().String() + ":7777")
	elsewhere.subscriber.IMPUs = []string{"sip:nobody@example.org"}
	elsewhere.send(elsewhere.invite())
	r.want("fail 2:sequence.timeout")
	r.wantText("instead the UE sent INVITE that matches nothing of this case")
}

func TestATimeoutNamesTheLastMessageThatAStepTook(t *testing.T) {
	r := serve(t, fixedLine+"preamble: [C.2b, C.21c]\nsteps: [{step: 1, ue: BYE}, {step: 2, ss: 200}]\n", "", ss.Service{AssumeRegistered: true})
	r.phone(firstUE).call()
	r.want("fail 1:sequence.timeout")
	r.wantText("the UE's last message was ACK")
}

func TestEveryFindingHasAStep(t *testing.T) {
	r := serve(t, fixedLine+"preamble: [C.2b]\nsteps: [{step: 1, ss: OPTIONS}, {ue: 200}]\n", "", ss.Service{})
	p := r.phone(firstUE)
	p.switchOn()
	p.send(p.response(p.expect(sip.Options), 404))
	r.want("fail after 1:sequence.response")
}

func TestAPurposeThatJudgesNothingIsInconclusive(t *testing.T) {
	const unjudged = fixedLine + `preamble: [C.2b]
purposes: {TP1: only the SS acts, TP2: the UE may stay silent, TP3: the UE answers}
steps:
  - {step: 1, ss: OPTIONS, purpose: TP1}
  - {step: 2, ue: 200, purpose: TP3}
  - {step: 3, ue: PUBLISH, optional: true, purpose: TP2}
`
	r := serve(t, unjudged, "", ss.Service{})
	p := r.phone(firstUE)
	p.switchOn()
	p.send(p.response(p.expect(sip.Options), 200))
	r.want("inconclusive")
	r.wantText("TP3  PASS", "not judged: TP1 and TP2")
}

// RFC 6337 5.3: a phone that is held offers what it wants itself, which is both ways.
func TestARefreshOnHoldMayOfferBothWays(t *testing.T) {
	const held = fixedLine + `preamble: [C.2b, C.21c]
steps:
  - {step: 1, ss: UPDATE, based-on: last, sdp: "m=audio\na=sendonly"}
  - {step: 2, ue: 200}
  - {step: 3, ue: BYE}
  - {step: 4, ss: 200}
`
	r := serve(t, held, "", ss.Service{AssumeRegistered: true})
	p := r.phone(firstUE)
	version := func(n string) []byte {
		agreed := strings.NewReplacer("o=- 1 1", "o=- 1 "+n, " 99 100", " 99", "a=rtpmap:100 telephone-event/8000\r\n", "")
		return []byte(agreed.Replace(string(p.speech())))
	}
	ok := p.call()
	p.send(p.response(p.expect(sip.Update), 200).Add("Contact", p.contact()).SetBody(sip.SDPType, append(version("2"), "a=recvonly\r\n"...)))
	answer := p.ask(p.within(ok, sip.Update, 3).Add("Contact", p.contact()).SetBody(sip.SDPType, version("3")), 200)
	wantIn(t, string(answer.Body), "a=sendonly")
	p.ask(p.within(ok, sip.Bye, 4), 200)
	r.want("pass")
}

// RFC 3262 3 and RFC 3261 21.5.2.
func TestAStrayRequestThatCannotBeServedIsRefused(t *testing.T) {
	r := serve(t, "C.21c", "", ss.Service{AssumeRegistered: true})
	p := r.phone(firstUE)
	ok := p.call()
	p.ask(p.within(ok, sip.Prack, 3).Add("RAck", "99 1 INVITE"), 481)
	p.ask(p.within(ok, "PONDER", 4), 501)
	if found := r.findings("sequence.unexpected"); len(found) != 2 {
		t.Errorf("want two unexpected requests:\n%s", r.reports())
	}
}
