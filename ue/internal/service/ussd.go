package service

import (
	"cmp"
	"errors"
	"strings"
	"time"

	"github.com/emiago/sipgo/sip"

	"github.com/imsloop/imsloop/internal/body/ussd"
	"github.com/imsloop/imsloop/internal/control/user"
	"github.com/imsloop/imsloop/internal/sim/clock"
	"github.com/imsloop/imsloop/ue/internal/dialog"
	"github.com/imsloop/imsloop/ue/internal/event"
	"github.com/imsloop/imsloop/ue/internal/message"
	"github.com/imsloop/imsloop/ue/internal/offer"
	"github.com/imsloop/imsloop/ue/internal/ua"
)

// ussdTime is how long a session may stand still.
const ussdTime = 3 * time.Minute

// ussdSession is an INVITE dialog without media, in which the network and the user take turns (TS 24.390 4.5.4).
type ussdSession struct {
	services *Services
	link     ua.Link
	first    dialog.Dialog // as the INVITE left it
	dialog   dialog.Dialog
	invite   *ua.Request
	guard    *clock.Timer

	rseq      uint32 // of the last reliable provisional response
	confirmed bool
	asked     bool // it is the user's turn
}

func ussdBody(text string) []byte { return ussd.Data{Language: "en", Text: text}.Bytes() }

// sendUSSD starts a session with a code, or answers the network in the one that there is.
func (s *Services) sendUSSD(a user.Action) error {
	if s.ussd != nil {
		return s.ussd.answer(a.Argument)
	}
	if strings.Trim(a.Argument, "0123456789*#+") != "" {
		return errors.New("no menu is open, and a code has only digits, *, # and +")
	}
	link, registered := s.Registered()
	if !registered {
		return errNotRegistered
	}
	target, err := message.ParseURI(message.DialString(a.Argument, s.agent.Subscriber.Domain))
	if err != nil {
		return err
	}
	u := &ussdSession{services: s, link: link, first: *startDialog(link, target)}
	s.ussd = u
	s.Calls.Number(u.first.CallID) // every INVITE counts
	u.guard = s.agent.Loop.After(ussdTime, func() { u.release("nothing happened for " + ussdTime.String()) })
	description := offer.WithoutMedia(link.Addr(), uint64(1+s.agent.Random.Uint32N(1<<30)))
	u.invite = &ua.Request{Link: link, Dialog: &u.first, Method: sip.INVITE, OnResponse: u.receive}
	u.invite.Fill = func(m *message.Message) {
		m.Add("Contact", link.Contact()+s.agent.FeatureTags()).Add("Allow", s.agent.Allow()).Add("Supported", ua.ReliableTag).
			Add("Accept", ua.Accept+", "+ussd.MediaType).Add("Recv-Info", ussd.InfoPackage).
			Add("P-Preferred-Identity", "<"+link.Identity()+">")
		m.SetParts(s.agent.Token(), message.Part{Type: message.SDPType, Body: description},
			message.Part{Type: ussd.MediaType, Disposition: "render;handling=optional", Body: ussdBody(a.Argument)})
	}
	u.invite.Send()
	return nil
}

func (u *ussdSession) open() bool { return u.services.ussd == u }

func (u *ussdSession) receive(m *message.Message) {
	if m.Status >= 300 {
		u.end(m.Outcome())
		u.link.RequestFailed(m)
		return
	}
	rseq, reliable := m.RSeq()
	if m.Status < 200 && (!reliable || u.confirmed) {
		return
	}
	d := &u.dialog
	if d.CallID == "" || !strings.EqualFold(d.RemoteTag, m.To.Tag()) {
		if u.confirmed {
			d = new(dialog.Dialog) // a second answer, which is only released
		}
		*d, u.rseq = u.first, 0
	}
	d.Establish(m)
	if m.Status < 200 {
		if rseq > u.rseq {
			u.rseq = rseq
			u.send(d, sip.PRACK, func(prack *message.Message) { prack.Add("RAck", message.RAck{RSeq: rseq, CSeq: m.CSeq}.String()) })
		}
		return
	}
	u.invite.Acknowledge(d)
	if u.confirmed = true; !u.open() || d != &u.dialog {
		u.send(d, sip.BYE, nil)
	}
}

func (u *ussdSession) send(d *dialog.Dialog, method sip.RequestMethod, fill func(*message.Message)) {
	r := &ua.Request{Link: u.link, Dialog: d, Method: method, Fill: fill}
	r.OnResponse = func(m *message.Message) {
		if method == sip.INFO && m.Status >= 300 {
			u.release("the answer got " + m.Outcome())
		}
	}
	r.Send()
}

func (u *ussdSession) answer(text string) error {
	if !u.asked || !u.confirmed {
		return errors.New("it is the network's turn; ussd-end ends the session")
	}
	u.asked = false
	u.guard.Reset(ussdTime)
	u.send(&u.dialog, sip.INFO, func(m *message.Message) {
		m.Add("Info-Package", ussd.InfoPackage).Add("Content-Disposition", "Info-Package").SetBody(ussd.MediaType, ussdBody(text))
	})
	return nil
}

// TakesUSSD takes a request if it belongs to the USSD session, and reports whether it did.
func (s *Services) TakesUSSD(tx *ua.Server) bool {
	u, m := s.ussd, tx.Request
	// A request may overtake the 200, so the network's tag is not asked for.
	if u == nil || m.CallID() != u.first.CallID || !strings.EqualFold(m.To.Tag(), u.first.LocalTag) {
		return false
	}
	part, _ := m.Part(ussd.MediaType)
	data, err := ussd.Parse(part.Body)
	switch {
	case m.Method == sip.BYE:
		tx.Reply(200)
		if err == nil {
			u.show(data)
		} else if part.Type != "" {
			s.agent.Emit(event.Error, "cannot read the USSD body: "+err.Error())
		}
		u.end("released by the network")
	case m.Method != sip.INFO:
		tx.Reply(488)
	case !m.HasToken("Info-Package", ussd.InfoPackage):
		tx.Respond(tx.Response(469).Add("Recv-Info", ussd.InfoPackage))
	case err != nil:
		tx.Reply(400)
	default:
		tx.Reply(200)
		u.asked = true
		u.guard.Reset(ussdTime)
		u.show(data)
	}
	return true
}

func (u *ussdSession) show(data ussd.Data) {
	u.services.agent.Emit(event.USSD, cmp.Or(data.Text, "error "+data.ErrorCode))
}

func (s *Services) endUSSD(user.Action) error {
	if s.ussd == nil {
		return errors.New("there is no USSD session")
	}
	s.EndUSSD()
	return nil
}

// EndUSSD releases the USSD session, if there is one.
func (s *Services) EndUSSD() {
	if s.ussd != nil {
		s.ussd.release("ended by the user")
	}
}

func (u *ussdSession) release(detail string) {
	switch {
	case !u.open():
	case u.confirmed:
		u.send(&u.dialog, sip.BYE, nil)
	default:
		u.invite.Cancel("")
	}
	u.end(detail)
}

// end takes the session from the user. The INVITE's transaction goes on, so that a late 200 is acknowledged and released.
func (u *ussdSession) end(detail string) {
	if u.open() {
		u.guard.Stop()
		u.services.ussd = nil
		u.services.agent.Emit(event.USSDEnded, detail)
	}
}

// close drops the session with no signalling. It does nothing on nil.
func (u *ussdSession) close() {
	if u != nil {
		u.guard.Stop()
		u.invite.Close()
	}
}
