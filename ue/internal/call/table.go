// Package call is the phone's calls: each is an INVITE usage of a dialog, with its offers, answers and media.
package call

import (
	"errors"
	"slices"

	"github.com/emiago/sipgo/sip"

	"github.com/imsloop/imsloop/media"
	"github.com/imsloop/imsloop/ue/internal/dialog"
	"github.com/imsloop/imsloop/ue/internal/message"
	"github.com/imsloop/imsloop/ue/internal/ua"
)

// Options join the calls to the rest of the phone.
type Options struct {
	AutoAnswer bool
	// Clip is what the phone says. Without one it sends a tone.
	Clip *media.Clip
	// OnChange runs after anything has happened to a call.
	OnChange func()
}

// Table has the phone's calls.
type Table struct {
	agent   *ua.Agent
	options Options
	calls   []*Call // oldest first; an ended call stays until its last request is answered

	count      int    // of the calls so far, refused ones included
	lastCallID string // of the latest
	crossing   crossingPRACK
	lastECall  *emergency // which the PSAP may call back
	restarts   int        // how often every call was forgotten
}

// NewTable returns a table without calls.
func NewTable(agent *ua.Agent, options Options) *Table {
	return &Table{agent: agent, options: options}
}

// Live returns the calls that the user has, oldest first.
func (t *Table) Live() []*Call {
	return slices.DeleteFunc(slices.Clone(t.calls), func(c *Call) bool { return c.state == terminated })
}

// Empty reports whether every call has ended, and has had its last request answered.
func (t *Table) Empty() bool { return len(t.calls) == 0 }

// Any reports whether a live call meets a condition.
func (t *Table) Any(condition func(*Call) bool) bool {
	return slices.ContainsFunc(t.calls, func(c *Call) bool { return c.state != terminated && condition(c) })
}

// Uses reports whether a live call is under a registration, or for nil under none.
func (t *Table) Uses(r ua.Registration) bool {
	return t.Any(func(c *Call) bool { return c.link.Registration == r })
}

// Number counts the call of an initial INVITE, from 1. An INVITE that is tried again under its Call-ID keeps its number.
func (t *Table) Number(callID string) int {
	for _, c := range t.calls {
		if c.callID == callID {
			return c.number
		}
	}
	if callID != t.lastCallID {
		t.count, t.lastCallID = t.count+1, callID
	}
	return t.count
}

// HangUpAll ends every call.
func (t *Table) HangUpAll() {
	for _, c := range t.Live() {
		c.hangUp(hungUp)
		c.advance()
	}
}

// Abandon drops the calls under a registration that is gone, with no signalling.
func (t *Table) Abandon(r ua.Registration) {
	for _, c := range t.Live() {
		if c.link.Registration == r {
			c.abandon(registrationGone)
		}
	}
}

// Forget drops every call with no signalling, and counts from 1 again.
func (t *Table) Forget() {
	for _, c := range slices.Clone(t.calls) {
		c.abandon(startedAfresh)
	}
	t.count, t.lastCallID, t.lastECall = 0, "", nil
	t.restarts++
}

// Outgoing is a call to be made.
type Outgoing struct {
	Link    ua.Link
	From    string // the value of that header, without a tag
	Target  sip.Uri
	Video   bool
	Service Service // empty for an ordinary call
	// OnRefused gets the final response that has ended the call before it was answered.
	OnRefused func(*message.Message)
	// Fill, if set, adds to the INVITE.
	Fill func(*message.Message)
}

// Dial sends the INVITE of a new call.
func (t *Table) Dial(o Outgoing) (*Call, error) {
	help, err := newEmergency(t.agent, o.Service)
	if err != nil {
		return nil, err
	}
	d := o.Link.StartDialog(o.From, o.Target)
	c := t.newCall(o.Link, d.CallID, t.agent.UE.Preconditions && help == nil)
	c.outgoing, c.onRefused, c.emergency, c.desired.Video = true, o.OnRefused, help, o.Video
	c.redirects.known = []sip.Uri{o.Target}
	c.fillInvite = o.Fill
	root := c.newLeg(d)
	if c.media.Port(firstSpeech) == 0 {
		c.abandon(errNoPort.Error())
		return nil, errNoPort
	}
	c.sendInvite(root, true)
	return c, nil
}

var errNoPort = errors.New("no media port is free")

// Invited takes an INVITE that starts a call.
func (t *Table) Invited(tx *ua.Server, link ua.Link) {
	if refusal := t.screen(tx); refusal != nil {
		tx.Respond(refusal)
		return
	}
	m := tx.Request
	c := t.newCall(link, m.CallID(), t.agent.UE.Preconditions && m.Supports(ua.PreconditionTag) && m.Supports(ua.ReliableTag))
	c.legs = []*leg{c.newLeg(dialog.Accept(m, t.agent.Token()))}
	c.emergency = t.calledBack(m)
	t.placeBesideOthers(c, m)
	c.takeInvite(tx, true)
	c.advance()
}

// screen returns the refusal of an initial INVITE, or nil.
func (t *Table) screen(tx *ua.Server) *message.Message {
	m := tx.Request
	merged := func(c *Call) bool {
		return !c.outgoing && c.callID == m.CallID() && c.leg().dialog.RemoteTag == m.From.Tag()
	}
	switch status := t.refusalBesideOthers(m); {
	case t.Any(merged):
		return tx.Response(482) // the same INVITE by another path (RFC 3261 8.2.2.2)
	case status != 0:
		return tx.Response(status)
	case m.HasToken("Require", ua.PreconditionTag) && !m.Supports(ua.ReliableTag):
		return tx.Response(421).Add("Require", ua.ReliableTag)
	default:
		return screenInterval(t.agent.UE, tx)
	}
}

// legHandlers take the requests of a call, by method.
var legHandlers = map[sip.RequestMethod]func(*leg, *ua.Server){
	sip.INVITE:  (*leg).onInvite,
	sip.BYE:     (*leg).onBye,
	sip.PRACK:   (*leg).onPrack,
	sip.UPDATE:  (*leg).onUpdate,
	sip.INFO:    (*leg).onInfo,
	sip.OPTIONS: (*leg).onOptions,
}

// Request takes a request that belongs in the dialog of a call.
func (t *Table) Request(tx *ua.Server) {
	m := tx.Request
	l, handle := t.findLeg(m), legHandlers[m.Method]
	if t.crossing.is(m) {
		t.crossing.answer(tx, l)
		return
	}
	switch {
	case l == nil || handle == nil:
		tx.Reply(481)
		return
	case l.call.state == terminated && m.Method == sip.BYE:
		tx.Reply(200) // it crossed ours
	case l.call.state == terminated, l.over:
		tx.Reply(481)
	case !l.dialog.InOrder(m):
		tx.Reply(500)
	default:
		handle(l, tx)
	}
	l.call.advance()
}

// Ack takes an ACK.
func (t *Table) Ack(ack *message.Message) {
	if l := t.findLeg(ack); l != nil {
		if inv := l.call.uas; inv != nil {
			inv.acknowledged(ack)
		}
		l.call.advance()
	}
}

// Cancel takes a CANCEL (RFC 3261 9.2).
func (t *Table) Cancel(tx *ua.Server) {
	i := slices.IndexFunc(t.calls, func(c *Call) bool { return c.uas != nil && tx.RefersTo(c.uas.tx) })
	switch {
	case !tx.FindsInvite():
		tx.Reply(481)
	case i < 0:
		tx.Reply(200)
	default:
		c := t.calls[i]
		tx.Respond(tx.TaggedResponse(200, c.leg().dialog.LocalTag))
		if !c.uas.tx.Answered() {
			c.uas.refuse(487, "cancelled by the caller")
			c.advance()
		}
	}
}

func (t *Table) findLeg(request *message.Message) *leg {
	for _, c := range t.calls {
		for _, l := range c.legs {
			if l.dialog.Has(request) {
				return l
			}
		}
	}
	return nil
}
