package ss_test

import (
	"testing"
	"time"

	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/ss"
)

func TestWhatPhonesSendInMidCaseDrawsNoFinding(t *testing.T) {
	for name, habit := range map[string]func(p *phone, register *sip.Builder){
		"keep-alives": func(p *phone, _ *sip.Builder) {
			p.socket.Send(ssAddr, []byte("\r\n\r\n"))
			p.socket.Send(ssAddr, []byte{0, 0, 0, 0})
			p.sendTCP([]byte("\r\n\r\n"))
		},
		"retransmission": func(p *phone, register *sip.Builder) { p.ask(register, 200) },
		"OPTIONS":        func(p *phone, _ *sip.Builder) { p.ask(p.routed(sip.Options, "sip:127.0.0.1"), 200) },
		"PUBLISH": func(p *phone, _ *sip.Builder) {
			p.ask(p.routed("PUBLISH", p.subscriber.IMPUs[0]).Add("Event", "presence"), 200)
		},
		"another subscription":       func(p *phone, _ *sip.Builder) { p.ask(p.subscription().Set("Event", "message-summary"), 489) },
		"refresh with the old nonce": func(p *phone, register *sip.Builder) { p.ask(p.again(register), 200) },
		"refresh without credentials": func(p *phone, register *sip.Builder) {
			p.ask(p.authorised(register, p.ask(p.again(register).Remove("Authorization"), 401)), 200)
		},
	} {
		t.Run(name, func(t *testing.T) {
			r := serve(t, "C.21c", "", ss.Service{})
			p := r.phone(firstUE)
			register := p.register()
			habit(p, register)
			p.subscribe()
			invite := p.invite()
			p.send(invite)
			habit(p, register)
			p.hangUp(p.connect(invite))
			r.want("pass")
		})
	}
}

func TestInviteOverTCPWithTheRestOverUDP(t *testing.T) {
	r := serve(t, "C.21c", "", ss.Service{})
	p := r.phone(firstUE)
	p.switchOn()
	invite := p.invite()
	p.sendTCP(overTCP(invite))
	p.connect(invite)
	p.send(p.response(p.expect(sip.Bye), 200))
	r.want("pass")
}

func TestAPhoneMayCallBeforeItSubscribes(t *testing.T) {
	r := serve(t, "C.21c", "", ss.Service{})
	p := r.phone(firstUE)
	p.register()
	ok := p.call()
	p.subscribe()
	r.pass(time.Second)
	p.hangUp(ok)
	r.want("pass")
}

func TestACaseEndsWithItsLateSubscription(t *testing.T) {
	r := serve(t, "C.21c", "", ss.Service{})
	p := r.phone(firstUE)
	p.register()
	p.hangUp(p.call())
	r.pass(time.Second / 2)
	p.subscribe()
	if r.want("pass"); r.traces[0].Duration > time.Second {
		t.Errorf("the case lasted %v", r.traces[0].Duration)
	}
}

func TestAPhoneThatNeverSubscribesIsStillCalled(t *testing.T) {
	r := serve(t, "C.11c", "", ss.Service{})
	p := r.phone(firstUE)
	p.register()
	p.takeCall()
	r.want("inconclusive C.2b/6:sequence.missing")
}

func TestDeregistration(t *testing.T) {
	leave := func(p *phone, register *sip.Builder) { p.ask(p.again(register).Set("Expires", "0"), 200) }
	t.Run("before registering", func(t *testing.T) {
		r := serve(t, "C.2b", "", ss.Service{})
		p := r.phone(firstUE)
		leave(p, p.firstRegister().Set("Contact", "*"))
		p.switchOn()
		r.want("pass")
	})
	t.Run("in mid-case", func(t *testing.T) {
		r := serve(t, "C.21c", "", ss.Service{})
		p := r.phone(firstUE)
		leave(p, p.switchOn())
		r.want("fail 2:sequence.unexpected")
		r.wantText("the UE de-registered in the middle of the case")
	})
	t.Run("with the BYE, as the phone quits", func(t *testing.T) {
		r := serve(t, "C.21c", "", ss.Service{})
		p := r.phone(firstUE)
		register := p.switchOn()
		p.send(p.within(p.call(), sip.Bye, 3))
		leave(p, register)
		r.want("pass")
	})
}

func TestHangingUpTooSoonFails(t *testing.T) {
	r := serve(t, "H.17.1", "", ss.Service{})
	p := r.phone(firstUE)
	p.switchOn()
	p.hangUp(p.call())
	r.want("fail 2:sequence.unexpected")
}

func TestAByeMayOvertakeTheLastAck(t *testing.T) {
	for _, c := range []struct {
		want  string
		pause time.Duration
		ack   bool
	}{
		{"pass", 0, true},
		{"inconclusive 8:sequence.missing", 0, false},
		{"fail 8:sequence.unexpected", 10 * time.Second, false}, // by then the 200 has gone out five times
	} {
		r := serve(t, "C.21c", "", ss.Service{AssumeRegistered: true})
		p := r.phone(firstUE)
		invite := p.invite()
		p.ask(p.prack(p.ask(invite, 180)), 200)
		ok := p.expect("200", invite)
		r.pass(c.pause)
		p.hangUp(ok)
		if c.ack {
			p.send(p.within(ok, sip.Ack, 1))
		}
		r.want(c.want)
	}
}

func TestWhatAPhoneMayAskInACallGetsALegalAnswer(t *testing.T) {
	r := serve(t, fixedLine+"preamble: [C.2b, C.21c]\nsteps: [{step: 1, ue: BYE}, {step: 2, ss: 200}]\n", "", ss.Service{})
	p := r.phone(firstUE)
	p.switchOn()
	ok := p.call()
	p.ask(p.within(ok, sip.Subscribe, 3).Add("Contact", p.contact()).Add("Event", "conference").Add("Expires", "60"), 489)
	// RFC 3903 6, step 6.
	published := p.ask(p.routed("PUBLISH", impu).Add("Event", "presence").Add("Expires", "600"), 200)
	if !published.Has("SIP-ETag") || published.Get("Expires") != "600" {
		t.Errorf("the response to PUBLISH is\n%s", published)
	}
	p.ask(p.within(ok, sip.Bye, 4), 200)
	r.want("pass")
}

// RFC 3261 8.1.1.7: a branch is unique among all requests of a UA.
func TestABranchMayNotComeBackUnderAnotherCallID(t *testing.T) {
	r := serve(t, "C.21c", "", ss.Service{})
	p := r.phone(firstUE)
	register := p.switchOn()
	invite := p.invite().Set("Via", register.Get("Via"))
	p.send(invite)
	p.hangUp(p.connect(invite))
	r.want("fail 2:sip.branch")
}
