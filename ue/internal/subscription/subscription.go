package subscription

import (
	"slices"
	"strings"
	"time"

	"github.com/emiago/sipgo/sip"

	"github.com/imsloop/imsloop/internal/control/faulthook"
	"github.com/imsloop/imsloop/internal/proto/transaction"
	"github.com/imsloop/imsloop/internal/sim/clock"
	"github.com/imsloop/imsloop/ue/internal/dialog"
	"github.com/imsloop/imsloop/ue/internal/event"
	"github.com/imsloop/imsloop/ue/internal/message"
	"github.com/imsloop/imsloop/ue/internal/ua"
)

// Options say what to subscribe to.
type Options struct {
	Link ua.Link
	// Event is the event package, and ID tells apart two subscriptions to it in one dialog.
	Event, ID string
	// Accept is the media type of the notifications.
	Accept string
	Expiry time.Duration
	// Target is the resource. The zero URI stands for the phone's own public identity.
	Target sip.Uri
	// Dialog, if set, is shared with another usage such as a call, and either may outlive the other (RFC 5057).
	// Such a subscription leaves the table when it is terminated. Any other has a dialog of its own.
	Dialog *dialog.Dialog
	// OnNotify gets each NOTIFY, after its 200.
	OnNotify func(*message.Message)
	// OnRefused, if set, gets a refusal that is final. Unless it has handled that, the user hears of it.
	OnRefused func(*message.Message) (handled bool)
}

// Subscription is one subscription of the phone.
type Subscription struct {
	table      *Table
	options    Options
	dialog     *dialog.Dialog
	pending    *ua.Request
	timer      *clock.Timer
	terminated bool
	started    time.Duration // when its dialog began
	pause      time.Duration // before the latest new dialog that the notifier invited
	ended      func()        // set while we end it
}

func (s *Subscription) start() {
	if l, target := s.options.Link, s.options.Target; s.options.Dialog == nil {
		if target.Scheme == "" {
			target, _ = message.ParseURI(l.Identity())
		}
		s.dialog = new(l.StartDialog("<"+l.Identity()+">", target))
	}
	s.terminated, s.started = false, s.options.Link.Agent.Loop.Now()
	s.send()
}

func (s *Subscription) send() {
	s.pending.Close()
	s.pending = &ua.Request{Link: s.options.Link, Dialog: s.dialog, Method: sip.SUBSCRIBE, Fill: s.fill, OnResponse: s.receive}
	s.pending.Send()
}

func (s *Subscription) fill(m *message.Message) {
	o := &s.options
	name := o.Event
	if o.ID != "" {
		name += ";id=" + o.ID
	}
	m.Add("Contact", o.Link.Contact()).Add("Event", name).Add("Expires", message.FormatSeconds(o.Expiry)).Add("Accept", o.Accept)
}

func (s *Subscription) timeUp() {
	switch {
	case s.ended != nil:
		s.finish()
	case s.terminated:
		s.start()
	default:
		s.send()
	}
}

// Refresh subscribes again now, which brings a NOTIFY.
func (s *Subscription) Refresh() {
	if s.pending == nil {
		s.timer.Reset(0)
	}
}

// Stop forgets the subscription, with no signalling. It does nothing on nil.
func (s *Subscription) Stop() {
	if s == nil {
		return
	}
	s.pending.Close()
	s.timer.Stop()
	s.pending, s.ended = nil, nil
	s.table.all = slices.DeleteFunc(s.table.all, func(other *Subscription) bool { return other == s })
}

// End unsubscribes and then calls done. It reports whether there was anything to end, which there is not on nil.
func (s *Subscription) End(done func()) bool {
	if s == nil || s.terminated || s.dialog.RemoteTag == "" {
		return false
	}
	s.timer.Stop()
	s.options.Expiry, s.ended = 0, done
	s.send()
	return true
}

// finish leaves the subscription in the table, where a late NOTIFY still finds it.
func (s *Subscription) finish() {
	done := s.ended
	s.pending.Close()
	s.timer.Stop()
	s.pending, s.ended, s.terminated = nil, nil, true
	done()
}

func (s *Subscription) receive(m *message.Message) {
	if m.Status < 200 {
		return
	}
	s.pending = nil
	switch {
	case s.ended != nil && m.Succeeded() && !s.terminated:
		s.timer.Reset(transaction.T2) // for the last NOTIFY
	case s.ended != nil:
		s.finish()
	case m.Succeeded():
		s.follow(m)
		s.refreshIn(m.Get("Expires"))
	default:
		s.refused(m)
	}
}

func (s *Subscription) follow(m *message.Message) {
	if s.dialog.RemoteTag == "" {
		s.dialog.Establish(m)
	} else {
		s.dialog.Retarget(m)
	}
}

func (s *Subscription) refreshIn(expires string) {
	if expiry, _ := message.ParseSeconds(expires); expiry > 0 && !s.terminated && s.ended == nil {
		s.timer.Reset(ua.RefreshTime(expiry))
	}
}

// refused tries again only when the network says when or how, and then in a new dialog.
func (s *Subscription) refused(m *message.Message) {
	wait, retry := m.Seconds("Retry-After")
	least, _ := m.Seconds("Min-Expires")
	s.terminated = true
	switch {
	case retry && faulthook.IgnoresRetryAfter(s.options.Link.Agent.Fault):
		s.timer.Reset(time.Second)
	case retry:
		s.timer.Reset(max(wait, time.Second))
	case m.Status == 423 && least > s.options.Expiry:
		s.options.Expiry = least
		s.start()
	case m.Status == 481 && s.dialog.RemoteTag != "" && s.options.Dialog == nil:
		s.start()
	default:
		if s.options.Dialog != nil {
			s.Stop()
		}
		if s.options.OnRefused != nil && s.options.OnRefused(m) {
			return
		}
		s.options.Link.Agent.Emit(event.Error, "the subscription to "+s.options.Event+" failed: "+m.Outcome())
		s.options.Link.RequestFailed(m)
	}
}

// inDialog reports whether a NOTIFY is in the subscription's dialog, even one that overtook the 2xx.
func (s *Subscription) inDialog(m *message.Message) bool {
	if s.dialog.RemoteTag != "" {
		return s.dialog.Has(m)
	}
	return !s.terminated && m.CallID() == s.dialog.CallID && strings.EqualFold(m.To.Tag(), s.dialog.LocalTag)
}

func (s *Subscription) notified(tx *ua.Server) {
	m := tx.Request
	if !s.dialog.InOrder(m) {
		tx.Reply(500)
		return
	}
	s.follow(m)
	tx.Respond(tx.Response(200).Copy(m, "Record-Route").Add("Contact", s.options.Link.Contact()))
	state, params := message.ParseValue(m.Get("Subscription-State"))
	s.terminated = s.terminated || strings.EqualFold(state, "terminated")
	s.refreshIn(message.Param(params, "expires"))
	switch {
	case !s.terminated:
	case s.ended != nil && s.pending == nil:
		s.finish()
	case s.ended == nil && s.options.Dialog != nil:
		s.Stop()
	case s.ended == nil && strings.EqualFold(state, "terminated"):
		s.comeBack(params)
	}
	s.options.OnNotify(m)
}

// comeBack subscribes anew if the reason for the end invites that (RFC 6665 4.1.3). It waits ever longer for
// a notifier that ends each new subscription at once.
func (s *Subscription) comeBack(state sip.HeaderParams) {
	const later, longest = 30 * time.Second, 30 * time.Minute
	s.pending.Close()
	if s.options.Link.Agent.Loop.Now()-s.started > transaction.Timeout {
		s.pause = 0
	}
	s.pause = min(max(2*s.pause, transaction.T1), longest)
	wait, stated := message.ParseSeconds(message.Param(state, "retry-after"))
	switch reason := strings.ToLower(message.Param(state, "reason")); {
	case reason == "deactivated", reason == "timeout":
		s.timer.Reset(s.pause)
	case stated && reason != "rejected" && reason != "noresource" && reason != "invariant":
		s.timer.Reset(max(wait, s.pause))
	case reason == "probation", reason == "giveup":
		s.timer.Reset(max(later, s.pause))
	default:
		s.timer.Stop()
	}
}
