package ss_test

import (
	"errors"
	"net/netip"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/imsloop/imsloop/internal/control/user"
	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/sim/network"
	"github.com/imsloop/imsloop/ss"
)

const (
	firstUE, secondUE = "127.0.0.2:5062", "127.0.0.2:5064"
	twoSubscribers    = "ss:\n  subscribers:\n    - {imsi: '001010000000002', password: another}\n"
)

func TestWaitsForTheFirstMessageWithoutALimit(t *testing.T) {
	r := serve(t, "C.21c", "", ss.Service{})
	r.pass(24 * time.Hour)
	p := r.phone(firstUE)
	p.switchOn()
	p.hangUp(p.call())
	r.want("pass")
	r.wantText("judged as a UE without GRUUs")
}

func TestTwoSubscribersAtOneAddressGetAVerdictEach(t *testing.T) {
	r := serve(t, "C.21c", twoSubscribers, ss.Service{Calls: 2})
	a, b := r.phone(firstUE), r.phone(secondUE)
	b.subscriber = r.config.SS.Subscribers[0]
	a.register()
	b.switchOn()
	a.subscribe()
	wrong := b.invite().Remove("P-Preferred-Service")
	b.send(wrong)
	a.hangUp(a.call())
	b.hangUp(b.connect(wrong))
	r.want("pass", "fail 2:header.p-preferred-service")
	wantIn(t, r.traces[1].Title, secondUE)
}

func TestOneSubscriberRegistersTwiceAtOnce(t *testing.T) {
	r := serve(t, "C.2b", "", ss.Service{Calls: 2})
	p := r.phone(firstUE)
	first, second := p.firstRegister(), p.firstRegister()
	challenges := []*sip.Message{p.ask(first, 401), p.ask(second, 401)}
	p.ask(p.authorised(second, challenges[1]), 200)
	p.ask(p.authorised(first, challenges[0]), 200)
	p.subscribe()
	p.subscribe()
	r.want("pass", "pass")
}

// The UEs share a subscriber and a port, as those of a load generator do.
func TestAnUnawaitedRequestStaysWithTheUEOfItsContact(t *testing.T) {
	r := serve(t, "C.21c", "", ss.Service{Calls: 2})
	p := r.phone(firstUE)
	p.switchOn()
	const contact = "<sip:second@" + firstUE + ">;video;" + mmtel
	second := p.firstRegister().Set("Contact", contact)
	p.ask(p.authorised(second, p.ask(second, 401)), 200)
	p.ask(p.invite().Set("Contact", contact), 180)
	p.send(p.invite().Set("Contact", contact)) // only the first UE's session is still waiting for an INVITE
	r.pass(time.Second)
	p.hangUp(p.call())
	if !r.until(func() bool { return len(r.traces) > 0 }) || r.traces[0].Verdict != finding.Pass {
		t.Error(r.reports())
	}
}

func TestCallsFromOnePortRunSideBySide(t *testing.T) {
	r := serve(t, "C.21c", "", ss.Service{Calls: 3, AssumeRegistered: true})
	p := r.phone(firstUE)
	invites := []*sip.Builder{p.invite(), p.invite().Remove("Accept-Contact"), p.invite()}
	for _, invite := range invites {
		p.send(invite)
	}
	p.ask(p.invite(), 503)
	for _, invite := range slices.Backward(invites) {
		p.hangUp(p.connect(invite))
	}
	r.want("pass", "fail 2:header.accept-contact.+g.3gpp.icsi-ref", "pass")
	wantIn(t, strings.Join(r.notices, "\n"), "every call of this run is taken")
}

// RFC 3261 18.1.1 has a request of over 1300 bytes go over TCP. The phone refuses that at first, and then takes it.
func TestTheUEsAtAPortAreSparedTCPForASecondAfterARefusal(t *testing.T) {
	r := serve(t, "C.2b", "", ss.Service{Calls: 4})
	p := r.phone(firstUE)
	notified := func(p *phone, transport string) {
		t.Helper()
		contact := "<sip:" + p.unique() + strings.Repeat("x", 300) + "@" + p.addr() + ">;video;" + mmtel
		register := p.firstRegister().Set("Contact", contact)
		p.ask(p.authorised(register, p.ask(register, 401)), 200)
		p.ask(p.subscription().Set("Contact", contact), 200)
		notify := p.expect(sip.Notify)
		if got := notify.TopVia().Transport; got != transport || len(notify.Raw) <= 1300 {
			t.Fatalf("a NOTIFY of %d bytes came over %s, want %s", len(notify.Raw), got, transport)
		}
		p.send(p.response(notify, 200))
	}
	listen := func(p *phone) {
		_, err := p.host.ListenTCP(p.socket.LocalAddr().Port(), func(network.Conn) network.Receiver { return p })
		must(t, err)
	}
	notified(p, "UDP")
	listen(p)
	notified(p, "UDP")
	elsewhere := r.phone(secondUE)
	listen(elsewhere)
	notified(elsewhere, "TCP")
	r.pass(time.Second)
	notified(p, "TCP")
	r.want("pass", "pass", "pass", "pass")
}

func TestMemoryFollowsLiveCalls(t *testing.T) {
	const calls = 600
	r := serve(t, "C.21c", "", ss.Service{Calls: calls + 1, AssumeRegistered: true})
	p := r.phone(firstUE)
	heapAfter := func(n int) int64 {
		for range n {
			p.hangUp(p.call())
		}
		r.pass(time.Minute) // the transactions end
		r.traces, p.inbox = nil, nil
		var stats runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&stats)
		return int64(stats.HeapAlloc)
	}
	before := heapAfter(calls / 2)
	if each := (heapAfter(calls/2) - before) / (calls / 2); each > 500 {
		t.Errorf("each call that is over leaves %d bytes behind", each)
	}
}

func TestSpoiledCallIDStillFindsItsCall(t *testing.T) {
	t.Run("response", func(t *testing.T) {
		r := serve(t, "C.2b", "", ss.Service{Calls: 2})
		a, b := r.phone(firstUE), r.phone(secondUE)
		a.register()
		a.ask(a.subscription(), 200)
		b.register()
		a.send(a.response(a.expect(sip.Notify), 200).Set("Call-ID", "spoiled"))
		b.subscribe()
		r.want("fail 9:header.call-id 9:transaction.stray-response", "pass")
	})
	t.Run("request", func(t *testing.T) {
		r := serve(t, "C.21c", "", ss.Service{Calls: 2, AssumeRegistered: true})
		p := r.phone(firstUE)
		first, second := p.invite(), p.invite()
		p.send(first)
		p.ask(p.prack(p.ask(second, 180)), 200)
		p.send(p.within(p.expect("200", second), sip.Ack, 1).Set("Call-ID", "spoiled"))
		p.hangUp(p.connect(first))
		p.send(p.response(p.expect(sip.Bye), 200))
		r.want("pass", "fail 8:header.call-id 8:transaction.ack")
	})
}

func TestOutsidersDoNotTouchACall(t *testing.T) {
	r := serve(t, "C.21c", twoSubscribers, ss.Service{})
	p, other := r.phone(firstUE), r.phone(secondUE)
	other.subscriber = r.config.SS.Subscribers[0]
	other.ask(other.invite(), 403)
	other.ask(other.request(sip.Options, "sip:127.0.0.1", "sip:127.0.0.1"), 200)
	p.switchOn()
	other.socket.Send(ssAddr, []byte("no SIP\r\n"))
	other.sendTCP([]byte("INVITE sip:half"))
	other.conn.Close()
	other.ask(other.firstRegister(), 503)
	other.ask(other.invite(), 503)
	p.hangUp(p.call())
	r.want("pass")
	wantIn(t, strings.Join(r.notices, "\n"), "use --assume-registered", "cannot read what came from "+secondUE)
}

func TestUnknownSubscriberIsNamed(t *testing.T) {
	r := serve(t, "C.2b", "", ss.Service{})
	p := r.phone(firstUE)
	p.subscriber.IMPUs = []string{"sip:alice@" + p.subscriber.Domain}
	p.ask(p.firstRegister(), 403)
	r.want("fail 2:registration.subscriber")
	r.wantText("sip:alice@" + p.subscriber.Domain + " is no subscriber of the configuration")
}

func TestWrongPasswordIsExplained(t *testing.T) {
	r := serve(t, "C.21c", "", ss.Service{})
	p := r.phone(firstUE)
	p.subscriber.Password = "other"
	register := p.firstRegister()
	p.ask(p.authorised(register, p.ask(register, 401)), 403)
	r.want("inconclusive C.2b/4:header.authorization.response C.2b/4:registration.credentials")
	r.wantText("check that both sides have the same password")
}

func TestAssumedRegistrationDemandsNothingOfIt(t *testing.T) {
	r := serve(t, "C.21c", "", ss.Service{AssumeRegistered: true})
	p := r.phone(firstUE)
	p.subscriber.IMPUs = []string{"sip:anyone@example.org"}
	p.ask(p.firstRegister(), 200)
	invite := p.invite().Remove("Route")
	p.send(invite)
	p.ask(p.firstRegister(), 200)
	p.hangUp(p.connect(invite))
	r.want("pass")
	r.wantText("authentication and the use of protected ports were not checked", "step 2: header.contact.uri", "header.route", "header.from.uri")
}

func TestARegistrationCaseCannotAssumeIt(t *testing.T) {
	if _, err := tryServe(t, "C.2", "", ss.Service{AssumeRegistered: true}); err == nil || !strings.Contains(err.Error(), "tests the registration itself") {
		t.Errorf("got the error %v", err)
	}
}

func TestFindsTheUEToCall(t *testing.T) {
	named, _ := sip.ParseURI("sip:bob@" + firstUE)
	for _, c := range []struct {
		name, uri string
		ue        sip.URI
		appear    func(*phone)
	}{
		{"named", "sip:bob@" + firstUE, named, func(*phone) {}},
		{"keep-alive", "sip:+12025550100@" + firstUE, sip.URI{}, func(p *phone) { p.socket.Send(ssAddr, []byte("\r\n\r\n")) }},
		{"keep-alive over TCP", "transport=tcp", sip.URI{}, func(p *phone) { p.sendTCP([]byte("\r\n\r\n")) }},
		{"REGISTER", "sip:" + firstUE, sip.URI{}, func(p *phone) { p.ask(p.firstRegister(), 200) }},
		{"Contact elsewhere", "sip:192.0.2.1", sip.URI{}, func(p *phone) { p.ask(p.firstRegister().Set("Contact", "<sip:192.0.2.1>"), 200) }},
	} {
		t.Run(c.name, func(t *testing.T) {
			r := serve(t, "C.11c", "", ss.Service{AssumeRegistered: true, UE: c.ue})
			p := r.phone(firstUE)
			c.appear(p)
			wantIn(t, p.takeCall().StartLine, c.uri)
			r.want("pass")
		})
	}
}

func TestInterruptReleasesTheCall(t *testing.T) {
	r := serve(t, "H.17.1", "", ss.Service{Calls: 5})
	p := r.phone(firstUE)
	p.switchOn()
	p.call()
	r.pass(time.Second)
	r.sim.Interrupt("interrupted")
	p.send(p.response(p.expect(sip.Bye), 200))
	r.want("inconclusive")
}

func TestInterruptBeforeAnyUEStillReports(t *testing.T) {
	r := serve(t, "C.11a", "", ss.Service{})
	r.pass(time.Second)
	r.sim.Interrupt("interrupted")
	r.want("inconclusive")
}

// operator notes what it is asked for, and answers when the test says.
type operator struct {
	asked []string
	done  func(error)
}

func (o *operator) ask(action user.Action, _ netip.AddrPort, done func(error)) {
	o.asked, o.done = append(o.asked, action.String()), done
}

func TestTheOperatorGetsTimeAndNeedNotConfirm(t *testing.T) {
	var o operator
	r := serve(t, "C.21c", "", ss.Service{Ask: o.ask, Patience: 10 * time.Minute})
	p := r.phone(firstUE)
	r.pass(time.Hour)
	p.switchOn()
	r.pass(9 * time.Minute)
	o.done(nil)
	r.pass(9 * time.Minute)
	p.hangUp(p.call())
	r.want("pass")
	if want := []string{"switch-on", "dial sip:callee@3gpp.org"}; !slices.Equal(o.asked, want) {
		t.Errorf("the operator was asked for %q, want %q", o.asked, want)
	}
}

func TestAnOperatorThatFailsIsNoFaultOfTheUE(t *testing.T) {
	for want, act := range map[string]func(*operator){
		"the user cannot dial: no SIM":     func(o *operator) { o.done(errors.New("no SIM")) },
		"the user did not dial within 40s": func(*operator) {},
	} {
		var o operator
		r := serve(t, "C.21c", "", ss.Service{Ask: o.ask})
		r.phone(firstUE).switchOn()
		r.pass(time.Second)
		act(&o)
		r.want("inconclusive")
		r.wantText(want)
	}
}
