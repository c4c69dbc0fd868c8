package ss_test

import (
	"testing"

	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/ss"
)

// RFC 3261 14.2: both sides refuse, and neither has done wrong.
func TestARefreshThatCrossesAReInviteGets491(t *testing.T) {
	const refreshes = fixedLine + "preamble: [C.2b, C.21c]\nsteps: [{step: 1, ss: re-INVITE, based-on: last}, {step: 2, ue: 200}, {step: 3, ss: ACK}]\n"
	r := serve(t, refreshes, "", ss.Service{})
	p := r.phone(firstUE)
	p.switchOn()
	ok := p.call()
	theirs, ours := p.expect(sip.Invite), p.within(ok, sip.Invite, 3).Add("Contact", p.contact()).SetBody(sip.SDPType, p.speech())
	p.ask(ours, 491)
	p.send(p.within(ok, sip.Ack, 3).Set("Via", ours.Get("Via")))
	p.send(p.response(theirs, 491))
	p.send(p.response(p.expect(sip.Bye), 200))
	r.want("inconclusive")
	r.wantText("crossed the re-INVITE of step 1")
}

func TestATimeoutTellsARefreshFromTheRequestThatWasDue(t *testing.T) {
	r := serve(t, fixedLine+"preamble: [C.2b, C.21c]\nsteps: [{step: 1, ue: UPDATE, effect: held}, {step: 2, ss: 200, based-on: offer}]\n", "", ss.Service{})
	p := r.phone(firstUE)
	p.switchOn()
	p.ask(p.within(p.call(), sip.Update, 3).Add("Contact", p.contact()), 200)
	r.want("fail 1:sequence.timeout")
	r.wantText("instead the UE sent UPDATE for another purpose")
}

func TestATimeoutRemembersAResponseFromBeforeTheUsersStep(t *testing.T) {
	r := serve(t, "C.11c", "", ss.Service{})
	p := r.phone(firstUE)
	p.switchOn()
	p.send(p.response(p.expect(sip.Invite), 180))
	r.want("fail 7:sequence.timeout")
	r.wantText("the UE's last message was 180 Ringing")
}
