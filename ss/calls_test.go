package ss_test

import (
	"testing"

	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/ss"
)

func TestAStepBelongsToTheCallThatItNames(t *testing.T) {
	const twoCalls = fixedLine + `preamble: [C.2b, C.21c]
steps:
  - {include: C.21c, as: second, call: B}
  - {step: 1, ue: BYE, call: A}
  - {step: 2, ss: 200}
`
	for want, ends := range map[string]int{"pass": 0, "fail 1:sequence.unexpected": 1} {
		r := serve(t, twoCalls, "", ss.Service{})
		p := r.phone(firstUE)
		p.switchOn()
		calls := []*sip.Message{p.call(), p.call()}
		p.hangUp(calls[ends])
		bye := p.expect(sip.Bye)
		if bye.CallID() != calls[1-ends].CallID() {
			t.Errorf("the postamble does not release the call that is left:\n%s", bye)
		}
		p.send(p.response(bye, 200))
		r.want(want)
	}
}

func TestRequestsOutsideADialogCarryBodies(t *testing.T) {
	const messages = fixedLine + `preamble: [C.2b, C.21c]
steps:
  - step: 1
    ss: MESSAGE
    call: none
    headers: {Content-Type: text/plain}
    body: |
      Hello
      (impi)
  - {step: 2, ue: 200}
  - {step: 3, ue: MESSAGE, call: none, body: {type: application/octet-stream, hex: 00 0D 0a (any)}}
  - {step: 4, ss: 202}
  - {step: 5, ss: MESSAGE, call: none, body: {type: application/octet-stream, hex: 00 ff 0a}}
  - {step: 6, ue: 200}
  - {step: 7, ue: BYE}
  - {step: 8, ss: 200}
`
	for want, octets := range map[string]string{"pass": "\x00\r\n\xff", "fail 3:header.body.application/octet-stream": "\x00\n\r\xff"} {
		r := serve(t, messages, "", ss.Service{})
		p := r.phone(firstUE)
		p.switchOn()
		ok := p.call()
		text := p.expect("MESSAGE")
		if text.To().Tag() != "" || text.CallID() == ok.CallID() || string(text.Body) != "Hello\r\n"+impi+"\r\n" {
			t.Errorf("the text is\n%s", text)
		}
		p.send(p.response(text, 200))
		p.ask(p.routed("MESSAGE", callee).Remove("Contact").SetBody("application/octet-stream", []byte(octets)), 202)
		binary := p.expect("MESSAGE")
		if binary.CallID() == text.CallID() || string(binary.Body) != "\x00\xff\n" || binary.Get("Content-Type") != "application/octet-stream" {
			t.Errorf("the octets are\n%q", binary)
		}
		p.send(p.response(binary, 200))
		p.hangUp(ok)
		r.want(want)
	}
}

// Two subscriptions stand, and each NOTIFY goes to the one of its package.
func TestANotifyFindsItsSubscription(t *testing.T) {
	const waiting = fixedLine + `preamble: [C.2b]
steps:
  - step: 1
    ue: SUBSCRIBE
    headers: {Event: message-summary}
  - {step: 2, ss: 200}
  - {step: 3, ss: NOTIFY}
  - {step: 4, ue: 200}
  - step: 5
    ss: NOTIFY
    headers: {Event: message-summary, Body application/reginfo+xml: (absent)}
    body: {type: application/simple-message-summary, text: "Messages-Waiting: no\n"}
  - {step: 6, ue: 200}
`
	r := serve(t, waiting, "", ss.Service{})
	p := r.phone(firstUE)
	p.switchOn()
	subscribe := p.subscription().Set("Event", "message-summary")
	p.ask(subscribe, 200)
	for _, event := range []string{"reg", "message-summary"} {
		notify := p.expect(sip.Notify)
		if notify.Get("Event") != event || (notify.CallID() == subscribe.Get("Call-ID")) != (event != "reg") {
			t.Errorf("want a NOTIFY for %s:\n%s", event, notify)
		}
		p.send(p.response(notify, 200))
	}
	r.want("pass")
}

func TestAnINFOWithABodyOfItsOwnIsNotOfAnECall(t *testing.T) {
	const infos = fixedLine + `preamble: [C.2b, C.21c]
steps:
  - {step: 1, ss: INFO, body: {type: application/dtmf-relay, text: "Signal=5\n"}}
  - {step: 2, ue: 200}
  - {step: 3, ue: INFO, body: {type: application/dtmf-relay, text: "Signal=6\n"}}
  - {step: 4, ss: 200}
`
	r := serve(t, infos, "", ss.Service{})
	p := r.phone(firstUE)
	p.switchOn()
	ok := p.call()
	info := p.expect(sip.Info)
	if info.Has("Info-Package") || string(info.Body) != "Signal=5\r\n" {
		t.Errorf("the INFO is\n%s", info)
	}
	p.send(p.response(info, 200))
	p.ask(p.within(ok, sip.Info, 3).SetBody("application/dtmf-relay", []byte("Signal=6\r\n")), 200)
	p.ask(p.within(ok, sip.Bye, 4), 200)
	r.want("pass")
}
