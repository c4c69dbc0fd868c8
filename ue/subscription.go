package ue

import (
	"bytes"
	"encoding/xml"
	"strings"
	"time"

	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/proto/transaction"
	"github.com/imsloop/imsloop/internal/sim/clock"
	"github.com/imsloop/imsloop/ue/internal/dialog"
)

const reginfoType = "application/reginfo+xml"

// subscription is that to the reg event package (TS 24.229 5.1.1.3, RFC 3680).
type subscription struct {
	registration *registration
	dialog       dialog.Dialog
	expiry       time.Duration // that we ask for
	pending      *request
	timer        *clock.Timer
	terminated   bool
	ended        func() // set while we end it
}

func (r *registration) subscribe() *subscription {
	s := &subscription{registration: r, expiry: longExpiry}
	s.timer = r.phone.loop.NewTimer(s.timeUp)
	s.start()
	return s
}

func (s *subscription) start() {
	l := s.registration.link()
	identity, _ := sip.ParseURI(l.identity())
	s.dialog, s.terminated = l.startDialog("<"+l.identity()+">", identity), false
	s.send()
}

func (s *subscription) send() {
	l := s.registration.link()
	s.pending.close()
	s.pending = &request{link: l, dialog: &s.dialog, method: sip.Subscribe, onResponse: s.receive, fill: func(b *sip.Builder) {
		b.Add("Contact", l.contact()).Add("Event", "reg").Add("Expires", inSeconds(s.expiry)).Add("Accept", reginfoType)
	}}
	s.pending.send()
}

func (s *subscription) timeUp() {
	switch {
	case s.ended != nil:
		s.finish()
	case s.terminated:
		s.start()
	default:
		s.send()
	}
}

// stop forgets the subscription. It does nothing on nil.
func (s *subscription) stop() {
	if s != nil {
		s.pending.close()
		s.timer.Stop()
		s.pending, s.ended = nil, nil
	}
}

// end unsubscribes and then calls done. It reports whether there was anything to end.
func (s *subscription) end(done func()) bool {
	if s == nil || s.terminated || s.dialog.RemoteTag == "" {
		return false
	}
	s.timer.Stop()
	s.expiry, s.ended = 0, done
	s.send()
	return true
}

func (s *subscription) finish() {
	done := s.ended
	s.stop()
	done()
}

func (s *subscription) receive(m *sip.Message) {
	if m.Status < 200 {
		return
	}
	s.pending = nil
	switch {
	case s.ended != nil && succeeded(m) && !s.terminated:
		s.timer.Reset(transaction.T2) // for the last NOTIFY
	case s.ended != nil:
		s.finish()
	case succeeded(m):
		s.follow(m)
		s.refreshIn(m.Get("Expires"))
	default:
		s.refused(m)
	}
}

func (s *subscription) follow(m *sip.Message) {
	if s.dialog.RemoteTag == "" {
		s.dialog.Establish(m)
	} else {
		s.dialog.Retarget(m)
	}
}

func (s *subscription) refreshIn(expires string) {
	if expiry, _ := seconds(expires); expiry > 0 && !s.terminated && s.ended == nil {
		s.timer.Reset(refreshTime(expiry))
	}
}

// refused tries again only when the network says when or how, and then in a new dialog.
func (s *subscription) refused(m *sip.Message) {
	wait, retry := seconds(m.Get("Retry-After"))
	least, _ := seconds(m.Get("Min-Expires"))
	s.terminated = true
	switch {
	case retry:
		s.timer.Reset(max(wait, time.Second))
	case m.Status == 423 && least > s.expiry:
		s.expiry = least
		s.start()
	case m.Status == 481 && s.dialog.RemoteTag != "":
		s.start()
	default:
		s.registration.phone.emit(Error, "the subscription to reg failed: "+outcome(m))
		s.registration.restoreAfter(m)
	}
}

// has reports whether a NOTIFY belongs here, even one that overtook the 2xx. It is false on nil.
func (s *subscription) has(m *sip.Message) bool {
	if s == nil || s.dialog.RemoteTag != "" {
		return s != nil && s.dialog.Has(m)
	}
	return !s.terminated && m.CallID() == s.dialog.CallID && strings.EqualFold(m.To().Tag(), s.dialog.LocalTag)
}

func (s *subscription) notified(tx *transaction.Server) {
	r, m := s.registration, tx.Request.Message
	switch {
	case !m.HasToken("Event", "reg"):
		r.phone.respond(tx, 489)
		return
	case !s.dialog.InOrder(m):
		r.phone.respond(tx, 500)
		return
	}
	s.follow(m)
	tx.Respond(r.phone.response(m, 200).Copy(m, "Record-Route").Add("Contact", r.link().contact()))
	state, _ := sip.ParseValue(m.Get("Subscription-State"))
	s.terminated = s.terminated || strings.EqualFold(state.Token, "terminated")
	s.refreshIn(state.Params.Get("expires"))
	switch {
	case s.ended != nil && s.terminated && s.pending == nil:
		s.finish()
	case s.ended == nil && s.terminated:
		s.timer.Stop()
	}
	if part, found := m.Part(reginfoType); found && !r.leaving {
		r.obey(part.Body)
	}
}

// reginfo is the part of RFC 3680 5 that the phone acts on.
type reginfo struct {
	Registrations []struct {
		AOR      string `xml:"aor,attr"`
		Contacts []struct {
			State   string `xml:"state,attr"`
			Event   string `xml:"event,attr"`
			Expires string `xml:"expires,attr"`
			URI     string `xml:"uri"`
		} `xml:"contact"`
	} `xml:"registration"`
}

// obey follows a network that shortens the registration or ends it (TS 24.229 5.1.1.5A, 5.1.1.7).
func (r *registration) obey(body []byte) {
	var info reginfo
	if !bytes.Contains(body, []byte("terminated")) && !bytes.Contains(body, []byte("shortened")) || xml.Unmarshal(body, &info) != nil {
		return
	}
	for _, registration := range info.Registrations {
		for _, contact := range registration.Contacts {
			uri, _ := sip.ParseURI(strings.TrimSpace(contact.URI))
			if registration.AOR != r.defaultIdentity || !r.isOwnContact(uri) {
				continue
			}
			if expiry, stated := seconds(contact.Expires); stated && contact.Event == "shortened" {
				r.timer.Reset(refreshTime(expiry))
			} else if contact.State == "terminated" {
				r.endedByNetwork(contact.Event)
				return
			}
		}
	}
}

func (r *registration) endedByNetwork(event string) {
	p := r.phone
	if c := p.call; c != nil && c.link.registration == r {
		c.abandon()
	}
	p.emit(Deregistered, event)
	if r.stop(); event == "deactivated" {
		r.start()
	}
	p.advance()
}
