// Package sender builds the SS's messages from their tables, and hands them to the transaction layer.
package sender

import (
	"errors"
	"strings"

	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/proto/transaction"
	"github.com/imsloop/imsloop/internal/sim/network"
	"github.com/imsloop/imsloop/internal/testcase/casefile"
	"github.com/imsloop/imsloop/internal/testcase/table"
	"github.com/imsloop/imsloop/ss/internal/dialog"
	"github.com/imsloop/imsloop/ss/internal/judge"
	"github.com/imsloop/imsloop/ss/internal/record"
	"github.com/imsloop/imsloop/ss/internal/sequencer"
	"github.com/imsloop/imsloop/ss/internal/uecontext"
	"github.com/imsloop/imsloop/ss/internal/vocabulary"
)

// UAC is told what becomes of the SS's requests.
type UAC interface {
	OnResponse(request *sequencer.StepRun, in transaction.Incoming)
	OnFailure(request *sequencer.StepRun, err error)
}

// Sender sends the messages of one session.
type Sender struct {
	UE     *uecontext.Context
	Record *record.Record
	Judge  *judge.Judge
	Tables vocabulary.DecidedTables
	Shared *Shared
	UAC    UAC
	// Sending is told when a message enters the transaction layer, and when that has returned.
	Sending func(bool)

	sending *sequencer.StepRun
}

// Shared is what the senders of one case have in common. They send one message at a time. The zero value is ready.
type Shared struct {
	draft    sip.Builder
	defaults []*casefile.Step
}

func (sh *Shared) defaultStep(plan *casefile.Plan, status int, method string) *casefile.Step {
	const kept = 16 // a peer chooses the method
	for _, step := range sh.defaults {
		if form := &step.Forms[0]; form.Status == status && form.Method == method {
			return step
		}
	}
	step := plan.DefaultStep(status, strings.Clone(method))
	sh.defaults = append(sh.defaults[max(len(sh.defaults)+1-kept, 0):], step)
	return step
}

// Reply answers a request with a default message.
func (s *Sender) Reply(request *sequencer.StepRun, status int) {
	s.sendDefault(&sequencer.StepRun{Trigger: request}, status, request.Method())
}

// AcceptRefresh answers a re-INVITE or UPDATE that changes nothing. Where SDP is due, it is the SS's last (RFC 4028 9).
func (s *Sender) AcceptRefresh(request *sequencer.StepRun) {
	r := &sequencer.StepRun{Trigger: request}
	if _, hasSDP := request.Message.SDP(); hasSDP || request.Method() == sip.Invite {
		r.Built = &table.Built{Bytes: request.Dialog.SS.Agreed.Lines.Bytes()}
	}
	s.sendDefault(r, 200, request.Method())
}

// Follow sends the default ACK or PRACK for a response, or the CANCEL for a request.
func (s *Sender) Follow(trigger *sequencer.StepRun, method string) bool {
	return s.sendDefault(&sequencer.StepRun{Trigger: trigger}, 0, method)
}

// Within sends a default request within a dialog.
func (s *Sender) Within(d *dialog.Dialog, method string) bool {
	return s.sendDefault(&sequencer.StepRun{Dialog: d}, 0, method)
}

// sendDefault sends a default message outside the sequence. One that cannot be built is not sent:
// the UE has then left out something that it was already faulted for.
func (s *Sender) sendDefault(r *sequencer.StepRun, status int, method string) bool {
	r.Step = s.Shared.defaultStep(s.UE.Plan, status, method)
	s.UE.Sequence.Extras = append(s.UE.Sequence.Extras, r)
	if r.Trigger != nil && !r.Step.Has(sip.Cancel) && !r.Step.IsProvisional() {
		r.Trigger.Settled = true
	}
	return s.Send(r) == nil
}

// Send sends the message of a step, unless its tables cannot be filled in.
func (s *Sender) Send(r *sequencer.StepRun) *table.RowError {
	r.Form, r.Dialog = &r.Step.Forms[0], s.UE.DialogToSend(r)
	hop := hopFor(s.UE, r)
	r.Transport = hop.Transport
	b := &s.Shared.draft
	if err := s.build(b, r); err != nil {
		return err
	}
	if !r.IsResponse() && !hop.Remote.IsValid() {
		return &table.RowError{Row: &table.Row{Text: r.Step.Label()}, Err: errors.New("the UE has not yet been heard from")}
	}
	r.State, r.At = sequencer.Done, s.UE.Flow.Now()
	s.transmit(r, b, hop)
	if r.Message == nil {
		return &table.RowError{Row: &table.Row{Text: b.StartLine}, Err: errors.New("the result is no SIP message")}
	}
	return nil
}

func (s *Sender) transmit(r *sequencer.StepRun, b *sip.Builder, hop transaction.Hop) {
	s.sending = r
	s.Sending(true)
	switch {
	case r.IsResponse():
		r.Trigger.Server.Respond(b)
	case r.Method() == sip.Ack:
		r.Request().Client.Ack(r.Trigger.Message, b, hop)
	default:
		r.Client = s.UE.Flow.Layer.Request(b, hop,
			func(in transaction.Incoming) { s.UAC.OnResponse(r, in) },
			func(err error) { s.UAC.OnFailure(r, err) })
	}
	s.Sending(false)
	s.sending = nil
}

func (s *Sender) build(b *sip.Builder, r *sequencer.StepRun) *table.RowError {
	scope := vocabulary.NewScope(s.UE, r)
	if rows := sdpTableOf(r, scope); rows != nil {
		built, err := rows.Build(s.negotiation(r), scope)
		if err != nil {
			return err
		}
		r.Built = &built
	}
	var description []byte
	if r.Built != nil {
		description = r.Built.Bytes
	}
	if r.IsResponse() {
		b.StartResponse(r.Trigger.Message, r.Form.Status, "")
	} else {
		b.StartRequest(r.Form.Method, "")
	}
	return s.Tables.Headers(scope).Build(b, description, scope)
}

// mirroredOffer answers an offer that a case has no table for.
var mirroredOffer = table.NewSDP(table.Offer, nil)

// sdpTableOf returns the table of a message's description, or nil if it is to have none. A UE may put an offer
// into any PRACK (RFC 3262 5), so that is answered whether or not the step has foreseen it.
func sdpTableOf(r *sequencer.StepRun, scope *vocabulary.Scope) *table.SDP {
	if r.Step.SDP != nil && r.Step.SDPIf.Decide(scope) == table.True {
		return r.Step.SDP
	}
	if r.Form.Status/100 == 2 && r.Method() == sip.Prack && r.Dialog != nil && r.Dialog.OfferOpen {
		if _, hasOffer := r.Trigger.Message.SDP(); hasOffer {
			return mirroredOffer
		}
	}
	return nil
}

// negotiation is what an SDP table needs to know of the call.
func (s *Sender) negotiation(r *sequencer.StepRun) table.Negotiation {
	n := table.Negotiation{OctetAlign: s.UE.Config.SS.OctetAlign, Unexpected: s.Record.UEHasFailed()}
	d := r.Dialog
	if d == nil || d.Call == nil {
		n.Port = func(int) (uint16, error) { return 0, errors.New("there is no call") }
		return n
	}
	n.Port, n.Last, n.Theirs, n.TheirFirst = d.Call.Media.Port, d.SS.SDP, d.UE.SDP, d.Call.FirstFromUE
	// In glare the SS makes an offer of its own while the UE's is open.
	n.Answering = d.OfferOpen && (r.IsResponse() || r.Method() == sip.Prack || r.Method() == sip.Ack)
	for _, stream := range d.Call.Streams() {
		n.Streams = append(n.Streams, stream.Reverse())
	}
	return n
}

// OnEvent puts a message of the SS on the ladder as it leaves. The first time, it is judged too.
func (s *Sender) OnEvent(e transaction.Event) {
	if e.Retransmission && s.fellBackToUDP(e) {
		return
	}
	r := s.sending
	if s.Record.Message(e, r); r != nil && r.Message == nil && !e.Retransmission {
		r.Message, r.Transport = e.Message, e.Transport
		s.Judge.Sent(r)
	}
}

// fellBackToUDP reports whether a request, moved to TCP for its size, now leaves over UDP because the UE
// refused the connection (RFC 3261 18.1.1). It then takes the place of the one that never left.
func (s *Sender) fellBackToUDP(e transaction.Event) bool {
	if e.Transport != network.UDP || !e.Message.IsRequest() {
		return false
	}
	r := s.UE.Sequence.Find(func(r *sequencer.StepRun) bool {
		return r.FromSS() && r.Transport == network.TCP && r.Message != nil && r.Message.Method == e.Message.Method &&
			r.Message.Branch() == e.Message.Branch()
	})
	if r == nil {
		return false
	}
	s.UE.Flow.NoteRefusal(e.Dest)
	s.Record.Replace(r.Message.Raw, e)
	r.Message, r.Transport = e.Message, e.Transport
	s.Judge.Resent(r)
	return true
}
