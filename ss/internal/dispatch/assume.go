package dispatch

import (
	"fmt"

	"github.com/imsloop/imsloop/internal/control/user"
	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/proto/transaction"
	"github.com/imsloop/imsloop/internal/sim/network"
	"github.com/imsloop/imsloop/ss/internal/dialog"
	"github.com/imsloop/imsloop/ss/internal/sequencer"
	"github.com/imsloop/imsloop/ss/internal/session"
)

const assumedNote = "assumed registered: the preamble's registration and subscription were not played, " +
	"so authentication and the use of protected ports were not checked"

// findAssumedSteps marks the registrations of the preamble. What the user does to cause one stays if it also makes a call.
func (v *service) findAssumedSteps() error {
	plan, emergency := v.options.Plan, false
	for i, step := range plan.Steps {
		root, verb := step.Root(), step.Action.Verb
		emergency = emergency || sequencer.IsEmergency(step.Action)
		registers := root.Has(sip.Register) || root.Event == dialog.RegEvent
		switch {
		case step.Preamble:
			v.assumed[i] = registers || verb == user.SwitchOn || verb == user.RegisterEmergency
		case registers && (!emergency || !root.Has(sip.Register)):
			return fmt.Errorf("%s tests the registration itself, at its %s, so that cannot be assumed", plan.File.ID, step.Label())
		}
	}
	return nil
}

func (v *service) assumeRegistered(s *session.Session) {
	g := s.UE.Registrar
	g.Normal.Assumed, g.Emergency.Assumed = true, true
	for i, r := range s.UE.Sequence.Steps {
		switch {
		case v.assumed[i]:
			r.State = sequencer.Skipped
		case r.Step.Has(sip.Register):
			g.Emergency.Assumed = false
		}
	}
	s.Record.Remark(assumedNote)
}

// contactOf is the Request-URI for a UE that has not registered here.
func (v *service) contactOf(s *session.Session, first transaction.Incoming) sip.URI {
	uri := v.UE
	if uri.IsZero() && first.Message != nil {
		uri = first.Message.Contact().URI
	}
	if !uri.IsSIP() {
		uri = sip.URI{Scheme: "sip", Host: first.Source.Addr().WithZone("").String(), Port: int(first.Source.Port())}
		if first.Transport == network.TCP {
			uri.Params = uri.Params.With("transport", "tcp")
		}
	}
	if impu, _ := sip.ParseURI(s.UE.Registrar.Subscriber.IMPUs[0]); uri.User == "" {
		uri.User = impu.User
	}
	return uri
}
