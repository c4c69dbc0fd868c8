package ss

import (
	"fmt"

	"github.com/imsloop/imsloop/internal/config"
	"github.com/imsloop/imsloop/internal/control/user"
	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/proto/transaction"
	"github.com/imsloop/imsloop/internal/sim/network"
	"github.com/imsloop/imsloop/internal/testcase/casefile"
)

const assumedNote = "assumed registered: the preamble's registration and subscription were not played, " +
	"so authentication and the use of protected ports were not checked"

// findAssumedSteps marks the registrations of the preamble. What the user does to cause one stays if it also makes a call.
func (v *service) findAssumedSteps() error {
	emergency := false
	for i, step := range v.plan.Steps {
		verb, method := step.Action.Verb, rootMethod(step)
		emergency = emergency || verb == user.RegisterEmergency || verb == user.DialEmergency || verb == user.ECall
		registers := method == sip.Register || method == sip.Subscribe || method == sip.Notify
		switch {
		case step.Preamble:
			v.assumed[i] = registers || verb == user.SwitchOn || verb == user.RegisterEmergency
		case registers && (!emergency || method != sip.Register):
			return fmt.Errorf("%s tests the registration itself, at its %s, so that cannot be assumed", v.plan.File.ID, step.Label())
		}
	}
	return nil
}

// rootMethod is that of the request that a step's message belongs to; "" if the step has no message.
func rootMethod(step *casefile.Step) string {
	for step.Trigger != nil {
		step = step.Trigger
	}
	if !step.IsMessage() {
		return ""
	}
	return step.Forms[0].Method
}

func (s *Session) assumeRegistered(assumed []bool) {
	s.normal.assumed, s.emergency.assumed = true, true
	for i, t := range s.turns {
		switch {
		case assumed[i]:
			t.state = skipped
		case t.step.Has(sip.Register):
			s.emergency.assumed = false
		}
	}
	s.trace.Notes = append(s.trace.Notes, assumedNote)
}

// cannotKnow reports whether judging by a fact or placeholder would need the registration that was assumed.
// For its own messages the SS takes the plainest one: no security associations, and the configured identity.
func (c *scope) cannotKnow(name string) bool {
	if !c.normal.assumed || c.turn.fromSS() || !c.registration().assumed {
		return false
	}
	switch name {
	case "protected":
		return c.config.UE.Auth == config.AKA
	case "gruu":
		return c.gruu
	case "pcscf", "impu", "any-impu", "registered-impu", "subscribing-impu", "pub-gruu", "temp-gruu", "ue-port":
		return true // only a registration gives these a value
	}
	return false
}

// contactOf is the Request-URI for a UE that has not registered here.
func (v *service) contactOf(s *Session, first transaction.Incoming) sip.URI {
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
	if impu, _ := sip.ParseURI(s.subscriber.IMPUs[0]); uri.User == "" {
		uri.User = impu.User
	}
	return uri
}
