package session

import (
	"bytes"

	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/proto/transaction"
	"github.com/imsloop/imsloop/internal/security/ipsec"
	"github.com/imsloop/imsloop/internal/sim/network"
	"github.com/imsloop/imsloop/ss/internal/registrar"
	"github.com/imsloop/imsloop/ss/internal/sequencer"
)

// espWatch sets up a session's security associations, and reports what is wrong on them. A session without ESP has none.
type espWatch struct {
	*Session
	// pending is the breach in a packet that is being delivered, until the message in it is judged.
	pending *ipsec.Breach
	// reported are the kinds of breach that have a finding. A UE that is wrong in one packet is mostly wrong in all.
	reported [ipsec.Malformed + 1]bool
	applied  bool
}

// Challenged is told of a 401 for a REGISTER before it leaves.
func (w *espWatch) Challenged(r *sequencer.StepRun) {
	var set *ipsec.Set
	set = w.UE.Registrar.Protect(w.UE.RegistrationOf(r), r.Trigger.Message, w.UE.Flow, ipsec.Observer{
		Wire:   w.Record.WirePacket,
		Breach: func(b ipsec.Breach) { w.onBreach(set, &b) },
	})
	if set != nil && w.Record.KeepPackets {
		w.Record.Trace.Associations = append(w.Record.Trace.Associations, set.Rows()...)
	}
}

// onBreach gives the message in the packet, if there is one, the time to be judged at its own step.
func (w *espWatch) onBreach(set *ipsec.Set, b *ipsec.Breach) {
	// A UE that has not sent one good packet cannot read the SS's either.
	hopeless := !set.Used() && (b.Kind == ipsec.Integrity || b.Kind == ipsec.Clear && b.Inner.To.Port() == set.Own.PortS)
	if hopeless && b.Kind == ipsec.Clear {
		b.Text += "; a UE that applies no ESP is tested without --esp"
	}
	if b.Delivered {
		w.pending = b
	}
	w.UE.Flow.Loop.After(0, func() {
		if w.pending == b {
			w.pending = nil
		}
		if w.Over() {
			return
		}
		if !w.reported[b.Kind] {
			w.reported[b.Kind] = true
			w.reportPacket(b)
		}
		if hopeless {
			w.abort()
		}
	})
}

func (w *espWatch) reportPacket(b *ipsec.Breach) {
	f := registrar.BreachFinding(*b)
	f.Subject = "a packet from the UE"
	if m, err := sip.Parse(b.Inner.Payload); err == nil {
		f.Subject = m.Label() + " from the UE"
	}
	w.Record.Note(f.Subject + " breaks the security associations")
	w.Record.Report(w.UE.Sequence.Due(), f)
}

// Received judges how a message of the UE was protected.
func (w *espWatch) Received(r *sequencer.StepRun, in transaction.Incoming) {
	if b := w.pending; b != nil && b.Inner.From == in.Source && (in.Transport == network.TCP || bytes.Equal(b.Inner.Payload, in.Message.Raw)) {
		w.pending, w.reported[b.Kind] = nil, true
		w.Record.Report(r, registrar.BreachFinding(*b))
		return
	}
	var sentFrom uint16
	if r.IsResponse() && r.Trigger != nil && r.Trigger.Client != nil {
		sentFrom = r.Trigger.Client.Hop().LocalPort
	}
	passed, f := w.UE.Registrar.JudgeESP(w.UE.RegistrationOf(r), in, sentFrom)
	w.applied = w.applied || passed != nil
	switch {
	case f != nil && f.Rule.ID == registrar.OldAssociation:
		w.Record.ReportUnlessLost(r, *f)
	case f != nil:
		w.Record.Report(r, *f)
	case passed != nil && w.Record.KeepChecks:
		w.Record.Entry().Checks = append(w.Record.Entry().Checks, *passed)
	}
}

// close does nothing on nil.
func (w *espWatch) close() {
	if w == nil {
		return
	}
	w.UE.Registrar.Release()
	if !w.applied {
		w.Record.Remark("no message came in ESP, which only a registration with AKA sets up")
	}
}
