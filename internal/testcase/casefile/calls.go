package casefile

import (
	"slices"
	"strings"

	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/text/yamlfile"
)

// noCall, as a step's call, puts its request outside any dialog although a call is up.
const noCall = "none"

// OpensCall reports whether the step is an initial INVITE.
func (s *Step) OpensCall() bool { return s.Has(sip.Invite) && !s.ReInvite }

// Root is the request that a step's message belongs to, or else the step itself.
func (s *Step) Root() *Step {
	for s.Trigger != nil {
		s = s.Trigger
	}
	return s
}

// nameCalls gives each initial INVITE the name of its call, and tells the requests that belong to no dialog.
// An unnamed call has the first free letter. A refused one frees its letter, so that a second try is the same call.
func (r *resolver) nameCalls() error {
	var named, live []string
	for _, s := range r.plan.Steps {
		if err := s.readCall(); err != nil {
			return err
		}
		switch root := s.Root(); {
		case s.OpensCall():
			if s.Call == "" {
				s.Call = freeLetter(named)
			}
			named, live = append(named, s.Call), append(live, s.Call)
			if !slices.Contains(r.plan.Calls, s.Call) {
				r.plan.Calls = append(r.plan.Calls, s.Call)
			}
		case s != root && root.OpensCall() && s.Trigger == root && s.Forms[0].Status >= 300 && s.If == nil:
			named, live = without(named, root.Call), without(live, root.Call)
		case s.Has(sip.Bye) && !s.Optional && len(live) > 0:
			ended := s.Call
			if ended == "" {
				ended = live[len(live)-1]
			}
			live = without(live, ended)
		case s == root && s.IsRequest():
			s.Standalone = s.Standalone || s.Call == "" && s.standsAlone(len(live) > 0)
		}
	}
	return r.checkCallNames()
}

func (s *Step) readCall() error {
	n := s.draft.call
	if n == nil {
		return nil
	}
	if !sip.IsToken(n.Text) {
		return n.Errorf("a call's name is one word, such as B")
	}
	if n.Text != noCall {
		s.Call = n.Text
		return nil
	}
	if s.Trigger == nil && (!s.IsRequest() || s.needsDialog()) {
		return n.Errorf("call: %s is for a request that can stand outside a dialog, such as MESSAGE or REFER", noCall)
	}
	s.Standalone = s.Trigger == nil
	return nil
}

func (s *Step) needsDialog() bool {
	return slices.ContainsFunc([]string{sip.Invite, sip.Bye, sip.Update, sip.Info}, s.Has)
}

// standsAlone reports whether a request that names no call is outside any dialog.
// A NOTIFY and the UE's SUBSCRIBE find their subscription by the event package.
func (s *Step) standsAlone(inCall bool) bool {
	switch {
	case s.needsDialog(), s.Has(sip.Register), s.Has(sip.Notify), s.Has(sip.Subscribe) && s.Kind == Receive:
		return false
	case s.Has(sip.Subscribe), s.Has("PUBLISH"):
		return true
	}
	return !inCall
}

func (r *resolver) checkCallNames() error {
	for i, s := range r.plan.Steps {
		opened := func(t *Step) bool { return t.OpensCall() && t.Call == s.Call }
		switch root := s.Root(); {
		case s.Call == "":
		case !slices.Contains(r.plan.Calls, s.Call):
			return s.draft.call.Errorf("no INVITE opens a call %s; the calls are %s", s.Call, callList(r.plan.Calls))
		case s.IsMessage() && !slices.ContainsFunc(r.plan.Steps[:i+1], opened):
			return s.draft.call.Errorf("call %s has not begun at this step", s.Call)
		case root.Call != "" && root.Call != s.Call:
			return s.draft.call.Errorf("this step belongs to the %s of call %s; name another with to", root.Label(), root.Call)
		}
	}
	return nil
}

func callList(calls []string) string {
	if len(calls) == 0 {
		return "none"
	}
	return strings.Join(calls, ", ")
}

func freeLetter(taken []string) string {
	for name := ""; ; name += "Z" {
		for letter := 'A'; letter <= 'Z'; letter++ {
			if !slices.Contains(taken, name+string(letter)) {
				return name + string(letter)
			}
		}
	}
}

func without(names []string, name string) []string {
	return slices.DeleteFunc(names, func(other string) bool { return other == name })
}

// inCall gives the steps of an include its call, unless they name their own. The preamble of a call stays outside it.
func inCall(steps []numbered, call *yamlfile.Node) {
	for _, e := range steps {
		if s := e.step; s.draft.call == nil && s.Kind != Pause && !s.Has(sip.Register) && !s.Has(sip.Subscribe) && !s.Has(sip.Notify) {
			s.draft.call = call
		}
	}
}
