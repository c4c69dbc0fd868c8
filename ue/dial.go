package ue

import (
	"cmp"
	"errors"
	"fmt"
	"net/netip"
	"strings"
	"time"

	"github.com/imsloop/imsloop/internal/control/user"
	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/proto/transaction"
)

// maxForks is how many early dialogs one call follows.
const maxForks = 16

// destination works out whom an action calls and, in a direct call, where the INVITE goes.
func (p *Phone) destination(a user.Action) (target sip.URI, peer netip.AddrPort, err error) {
	text := p.ue.Callee
	urn := serviceURN(a)
	if urn == "" {
		text = cmp.Or(a.Argument, text)
	}
	if target, err = p.parseCallee(text); err != nil {
		return target, peer, err
	}
	if !p.setup.PCSCF.IsValid() {
		var literal bool
		if peer, literal = target.AddrPort(); !literal {
			return target, peer, fmt.Errorf("without a P-CSCF the callee needs an IP address, and %s has none", target)
		}
	}
	if urn != "" {
		target, err = sip.ParseURI(urn)
	}
	return target, peer, err
}

// parseCallee reads a SIP or tel URI, or a bare number, which is local to the home network unless it has a plus.
func (p *Phone) parseCallee(text string) (sip.URI, error) {
	if number := strings.TrimPrefix(text, "+"); number != "" && strings.Trim(number, "0123456789") == "" {
		if number == text {
			text += ";phone-context=" + p.setup.Config.Subscriber.Domain
		}
		text = "tel:" + text
	}
	uri, err := sip.ParseURI(text)
	if err != nil || uri.Scheme != "sip" && uri.Scheme != "tel" {
		return uri, fmt.Errorf("%q is neither a number nor a sip: or tel: URI", text)
	}
	uri.Headers = ""
	return uri, nil
}

// dial starts an outgoing call.
func (p *Phone) dial(a user.Action) error {
	target, peer, err := p.destination(a)
	if err != nil {
		return err
	}
	help, err := p.newEmergency(a)
	if err != nil {
		return err
	}
	l := link{phone: p, registration: p.normal, peer: transaction.Hop{LocalPort: p.port, Remote: peer}}
	if help != nil {
		l.registration = p.emergency
	}
	from := "<" + l.identity() + ">"
	if !l.registration.registered() {
		if l.registration = nil; p.setup.PCSCF.IsValid() {
			if help == nil {
				return errNotRegistered
			}
			from = `"Anonymous" <sip:anonymous@anonymous.invalid>` // TS 24.229 5.1.6.8.2
		}
	}
	c := p.newCall(l, p.ue.Preconditions && help == nil)
	c.redialled, p.redialling = p.redialling, false
	c.outgoing, c.dialled, c.emergency, c.wish.Video = true, a, help, a.Verb == user.DialVideo
	root := &leg{dialog: l.startDialog(from, target), session: c.newSession()}
	if c.media.Port(audio) == 0 {
		c.abandon()
		return errors.New("no media port is free")
	}
	c.invite(root, true)
	return nil
}

// fillFirstInvite adds what only the INVITE that starts a call has.
func (c *call) fillFirstInvite(b *sip.Builder, video bool) {
	wanted := "*" + mmtelTag
	if video {
		wanted += ";video"
	}
	b.Add("Accept", accept).Add("Accept-Contact", wanted).Add("P-Preferred-Service", mmtel)
	if c.link.registration != nil {
		b.Add("P-Preferred-Identity", "<"+c.link.identity()+">")
	}
	if c.emergency != nil {
		c.fillEmergency(b)
	}
}

// fork returns the early dialog of a response to the first INVITE, or nil if there are too many.
func (c *call) fork(root *leg, m *sip.Message) *leg {
	for _, l := range c.legs {
		if strings.EqualFold(l.dialog.RemoteTag, m.To().Tag()) {
			return l
		}
	}
	if len(c.legs) >= maxForks && m.Status < 200 {
		return nil
	}
	l := &leg{dialog: root.dialog, session: root.session}
	l.dialog.Establish(m)
	c.legs = append(c.legs, l)
	return l
}

func (c *call) dropForks() {
	for len(c.legs) > 0 {
		c.dropLeg(c.legs[0])
	}
	if c.update != nil {
		c.phone.respond(c.update, 487)
		c.update = nil
	}
}

// answeredBy takes a 2xx to the first INVITE. Only the first makes the call; any other fork is released (RFC 3261 13.2.2.4).
func (c *call) answeredBy(a *attempt, m *sip.Message) {
	l := a.forkOf(c, m)
	l.dialog.Establish(m)
	a.request.acknowledge(m, &l.dialog)
	if c.attempt == a {
		c.closeAttempt()
		c.answered = a.request
	}
	if c.state != early {
		c.bye(l, "")
		return
	}
	for _, other := range c.legs {
		if other != l {
			other.pending.close()
			a.losers = append(a.losers, other)
		}
	}
	if c.update != nil && !l.dialog.Has(c.update.Request.Message) {
		c.phone.respond(c.update, 487)
		c.update = nil
	}
	c.legs = []*leg{l}
	c.reportMSD(m)
	if !c.accepted(a, l, m) {
		c.state = established // there is a dialog to release, but nothing to tell the user
		return
	}
	c.establish()
}

// forkOf returns the dialog of a 2xx, even one that lost to an earlier 2xx, whose sequence numbers must go on.
func (a *attempt) forkOf(c *call, m *sip.Message) *leg {
	if c.attempt == a {
		return c.fork(a.leg, m)
	}
	for _, l := range a.losers {
		if strings.EqualFold(l.dialog.RemoteTag, m.To().Tag()) {
			return l
		}
	}
	return &leg{dialog: a.leg.dialog}
}

// callRefused takes a failure of the first INVITE.
func (c *call) callRefused(a *attempt, m *sip.Message) {
	c.dropForks()
	if c.state == ended {
		return
	}
	if c.timer.lengthen(m) {
		c.invite(a.leg, true)
		return
	}
	c.reportMSD(m)
	c.end(outcome(m))
	if wait, stated := seconds(m.Get("Retry-After")); stated && m.Status == 503 {
		c.backOff(wait)
	}
	c.link.registration.restoreAfter(m)
}

// backOff makes no new call for a time, and then tries this one once more if the phone is set to (TS 24.229 5.1.3.1).
func (c *call) backOff(wait time.Duration) {
	p := c.phone
	// Counted from the arrival of our ACK, which may need repeating.
	p.barred.Reset(wait + transaction.T1)
	if p.ue.Choices.Redial && c.emergency == nil && !c.redialled && len(p.waiting) == 0 && !p.switchingOff {
		p.waiting, p.redialling = append(p.waiting, c.dialled), true
	}
}
