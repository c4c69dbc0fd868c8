package service

import (
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/emiago/sipgo/sip"

	"github.com/imsloop/imsloop/ue/internal/call"
	"github.com/imsloop/imsloop/ue/internal/dialog"
	"github.com/imsloop/imsloop/ue/internal/event"
	"github.com/imsloop/imsloop/ue/internal/message"
	"github.com/imsloop/imsloop/ue/internal/ua"
)

// referee is a REFER that the phone has accepted: it makes the call, and tells the referrer how that goes (RFC 3515 2.4).
type referee struct {
	services *Services
	link     ua.Link
	dialog   *dialog.Dialog
	event    string

	notifying *ua.Request
	outcome   string // of the call, once it has one
	declined  bool   // the referrer wants no further NOTIFY
}

// Refer takes a REFER. One that concerns no call is followed only if it is trusted, and while there is no call.
func (s *Services) Refer(tx *ua.Server, link ua.Link, trusted bool) {
	m := tx.Request
	about, inDialog := s.callOf(m), m.To.Tag() != ""
	wanted, status := readReference(m)
	switch {
	case about == nil && (inDialog || m.Has("Target-Dialog")):
		status = 481
	case status != 0:
	case about == nil && !trusted, s.Calls.Any((*call.Call).IsEmergency), call.IsEmergencyNumber(s.agent, wanted.Target):
		status = 403
	case len(s.referees) == maxReferences, about == nil && len(s.Calls.Live()) > 0:
		status = 486
	}
	r := &referee{services: s, link: link, event: referEvent}
	if about != nil && inDialog {
		r.dialog, r.link = about.Usage()
		r.event += ";id=" + strconv.FormatUint(uint64(m.CSeq.SeqNo), 10)
		if !r.dialog.InOrder(m) {
			status = 500
		}
	} else {
		r.dialog = new(dialog.Accept(m, s.agent.Token()))
	}
	if status != 0 {
		tx.Reply(status)
		return
	}
	// TS 34.229-1 15.21 asks for 202, although RFC 7647 5 has since replaced it by 200.
	tx.Respond(tx.TaggedResponse(202, r.dialog.LocalTag).Copy(m, "Record-Route").Add("Contact", r.link.Contact()))
	s.referees = append(s.referees, r)
	s.agent.Emit(event.Referred, wanted.Target.String())
	if !inDialog {
		r.notify("100 Trying", "active;expires="+message.FormatSeconds(referTime), func() {})
		r.follow(wanted)
		return
	}
	// The hold shares the dialog, and must not overtake the NOTIFY.
	r.notify("100 Trying", "active;expires="+message.FormatSeconds(referTime), func() { r.follow(wanted) })
}

// callOf finds the call that a REFER is sent in, or names in Target-Dialog (RFC 4538 4).
func (s *Services) callOf(refer *message.Message) *call.Call {
	if tag := refer.To.Tag(); tag != "" {
		return s.Calls.Find(dialog.ID{CallID: refer.CallID(), LocalTag: tag, RemoteTag: refer.From.Tag()})
	}
	id, _ := dialog.ParseTargetDialog(refer.Get("Target-Dialog"))
	return s.Calls.Find(id)
}

// readReference returns the call that a REFER asks for, or the status that refuses it.
// Of the headers in Refer-To it takes Replaces alone (RFC 3261 19.1.5).
func readReference(refer *message.Message) (wanted Invitation, status int) {
	targets := refer.Addresses("Refer-To")
	if len(targets) != 1 {
		return wanted, 400
	}
	uri := targets[0].URI
	escaped, method := message.Param(uri.Headers, "Replaces"), message.Param(uri.UriParams, "method")
	value, _ := url.PathUnescape(escaped)
	replaces, readable := dialog.ParseReplaces(value)
	uri.Headers = nil
	uri.UriParams = slices.DeleteFunc(uri.UriParams, func(p sip.HeaderKV) bool { return strings.EqualFold(p.K, "method") })
	var err error
	switch wanted.Target, err = message.ParseURI(uri.String()); {
	case err != nil, escaped != "" && !readable:
		return wanted, 400
	case uri.Scheme != "sip" && uri.Scheme != "tel":
		return wanted, 416
	case method != "" && method != string(sip.INVITE):
		return wanted, 403
	}
	wanted.Fill = func(m *message.Message) {
		if m.Copy(refer, "Referred-By"); readable {
			m.Add("Replaces", replaces.Replaces()).AddToken("Require", ua.ReplacesTag)
		}
	}
	return wanted, 0
}

// follow holds the calls that there are, and makes the new one.
func (r *referee) follow(wanted Invitation) {
	const cannot = "503 Service Unavailable" // RFC 3515 2.4.5
	s, failure := r.services, cannot
	wanted.OnRefused = func(m *message.Message) { failure = m.Outcome() }
	wanted.Made = func(c *call.Call, err error) {
		if err != nil {
			r.end(cannot)
			return
		}
		s.when(func() bool { return c.Confirmed() || c.Ending() }, func() {
			if c.Confirmed() {
				r.end("200 OK")
			} else {
				r.end(failure)
			}
		})
	}
	dial := func(err error) {
		if err != nil {
			r.end(cannot)
		} else {
			s.Dial(wanted)
		}
	}
	if err := s.holdOthers(nil, dial); err != nil {
		dial(err)
	}
}

// notify sends a NOTIFY, and calls then at its final response.
func (r *referee) notify(outcome, state string, then func()) {
	r.notifying = &ua.Request{Link: r.link, Dialog: r.dialog, Method: sip.NOTIFY}
	r.notifying.Fill = func(m *message.Message) {
		m.Add("Contact", r.link.Contact()).Add("Event", r.event).Add("Subscription-State", state)
		m.SetBody(sipfragType+";version=2.0", []byte("SIP/2.0 "+outcome+"\r\n"))
	}
	r.notifying.OnResponse = func(m *message.Message) {
		if m.Status < 200 {
			return
		}
		r.notifying, r.declined = nil, !m.Succeeded()
		waiting := r.outcome
		if then(); waiting != "" {
			r.end(waiting)
		}
	}
	r.notifying.Send()
}

// end tells the outcome, once the NOTIFY before has been answered.
func (r *referee) end(outcome string) {
	leave := func() {
		r.services.referees = slices.DeleteFunc(r.services.referees, func(other *referee) bool { return other == r })
	}
	switch r.outcome = ""; {
	case r.notifying != nil:
		r.outcome = outcome
	case r.declined:
		leave()
	default:
		r.notify(outcome, "terminated;reason=noresource", leave)
	}
}
