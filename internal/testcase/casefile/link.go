package casefile

import (
	"cmp"
	"slices"
	"strings"

	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/testcase/table"
)

// link gives each response and acknowledgement the step that it belongs to, and each step its parallel ones.
func (r *resolver) link() {
	answered := map[*Step]bool{}
	for _, s := range r.plan.Steps {
		r.linkParallel(s)
		if !s.IsMessage() {
			continue
		}
		fits, what := s.triggerRule()
		if fits == nil {
			if s.draft.to != "" {
				r.note(s.draft.node.Get("to").Errorf("to belongs only to a response, ACK, PRACK or CANCEL"), s.OwnPosition())
			}
			continue
		}
		if s.Trigger = r.findTrigger(s, fits, answered); s.Trigger == nil {
			if !r.lacksSteps {
				r.note(s.draft.node.Errorf("no %s comes before this step%s", what, r.otherSender(s, answered)), s.OwnPosition())
			}
			r.lacksSteps, s.draft.unread = true, true // its rows may be those of the other side
			continue
		}
		if s.Kind == Receive { // the UE reacts when the SS sends, whatever else is under way
			s.Parallel = append(s.Parallel, s.Trigger.Parallel...)
		}
		if !s.IsProvisional() && !s.Has(sip.Cancel) {
			answered[s.Trigger] = true
		}
		for i := range s.Forms {
			if s.Forms[i].Status != 0 {
				s.Forms[i].Method = s.Trigger.Forms[0].Method
			}
		}
	}
}

// otherSender asks whether the other side is meant to send a message, if it then has a step to belong to.
func (r *resolver) otherSender(s *Step, answered map[*Step]bool) string {
	swapped, key := *s, "ss"
	if swapped.Kind = Send; s.Kind == Send {
		swapped.Kind, key = Receive, "ue"
	}
	swapped.draft.to = ""
	if fits, _ := swapped.triggerRule(); r.findTrigger(&swapped, fits, answered) == nil {
		return ""
	}
	return "; are ss and ue the wrong way round, here or at the message before? This step would fit as " + key
}

// triggerRule says which earlier steps s can belong to; nil if it starts a transaction of its own.
func (s *Step) triggerRule() (fits func(*Step) bool, what string) {
	fromPeer := func(t *Step) bool { return t.IsMessage() && t.Kind != s.Kind }
	switch {
	case s.IsProvisional():
		return func(t *Step) bool { return fromPeer(t) && t.Has(sip.Invite) }, "unanswered INVITE from the other side"
	case !s.IsRequest():
		return func(t *Step) bool { return fromPeer(t) && t.IsRequest() && !t.Has(sip.Ack) }, "unanswered request from the other side"
	case s.Has(sip.Prack):
		return func(t *Step) bool { return fromPeer(t) && t.IsProvisional() && t.Forms[0].Status != 100 },
			"unacknowledged provisional response from the other side"
	case s.Has(sip.Ack):
		return func(t *Step) bool {
				return fromPeer(t) && t.Forms[0].Status >= 200 && t.Trigger != nil && t.Trigger.Has(sip.Invite)
			},
			"unacknowledged final response to an INVITE"
	case s.Has(sip.Cancel):
		return func(t *Step) bool { return t.Kind == s.Kind && t.Has(sip.Invite) }, "unanswered INVITE from the same side"
	}
	return nil, ""
}

func (r *resolver) findTrigger(s *Step, fits func(*Step) bool, answered map[*Step]bool) *Step {
	if s.draft.to != "" {
		named := s.Refer(s.draft.to)
		if named != nil && named.Index >= 0 && named.Index < s.Index && fits(named) {
			return named
		}
		r.defect(s, undefinedStep, position(s.draft.node.Get("to")), false,
			"to names step "+s.draft.to+", which is no earlier message that this one can belong to")
	}
	for _, t := range slices.Backward(r.plan.Steps[:s.Index]) {
		if !answered[t] && fits(t) && s.mayShareCall(t.Root()) {
			return t
		}
	}
	return nil
}

// mayShareCall is false if the step and an earlier request name different calls.
func (s *Step) mayShareCall(request *Step) bool {
	return s.draft.call == nil || request.draft.call == nil || s.draft.call.Text == request.draft.call.Text
}

func (r *resolver) linkParallel(s *Step) {
	n := s.draft.parallel
	if n == nil {
		return
	}
	steps, err := s.scope.span(n.Text)
	if err != nil {
		r.defect(s, undefinedStep, position(n), false, "parallel: "+err.Error())
	}
	for _, e := range steps {
		if e.step.Index >= s.Index {
			r.defect(s, undefinedStep, position(n), false, "parallel names step "+e.label+", which does not come before")
			return
		}
		s.Parallel = append(s.Parallel, e.step)
	}
}

// mergeTables lays each step's rows over those of its default message.
func (r *resolver) mergeTables() error {
	for _, s := range r.plan.Steps {
		for i := range s.Forms {
			f := &s.Forms[i]
			var err error
			if f.Default, err = r.defaultOf(s, i); err != nil && (s.IsRequest() || s.Trigger != nil) {
				r.note(err, s.OwnPosition())
			}
			if f.Headers, err = f.Default.Headers(s.Kind == Send); err != nil {
				return err
			}
			if len(s.draft.headers) > 0 {
				f.Headers = table.NewHeaders(slices.Concat(f.Headers.Rows, s.draft.headers))
			}
		}
		if s.Has(sip.Subscribe) || s.Has(sip.Notify) {
			s.Event = literalOf(s.Forms[0].Headers.Rows, "Event")
		}
		if s.draft.hasSDP {
			s.SDP = table.NewSDP(s.draft.sdpTable())
		}
	}
	return nil
}

// defaultOf returns the default message that a step names for its first form, or else the one for that message.
func (r *resolver) defaultOf(s *Step, form int) (*Default, error) {
	f, sent := s.Forms[form], s.Kind == Send
	usual := defaultFor(r.plan.defaults, sent, f.Status, f.Method)
	if event := literalOf(s.draft.headers, "Event"); event != "" && !strings.EqualFold(event, "reg") && f.Status == 0 {
		usual = cmp.Or(defaultForOtherEvent(r.plan.defaults, sent, f.Method), usual)
	}
	// The default INFOs are those of an eCall, and would put their own body beside the step's.
	if f.Method == sip.Info && f.Status == 0 && s.draft.bodyType != "" && !strings.Contains(strings.ToLower(s.draft.bodyType), "emergencycalldata") {
		usual = defaultFor(r.plan.defaults, sent, 0, "request")
	}
	if s.draft.defaultID == "" || form > 0 {
		return usual, nil
	}
	n := s.draft.node.Get("default")
	i := slices.IndexFunc(r.plan.defaults, func(d *Default) bool { return d.ID == n.Text })
	if i < 0 {
		return usual, n.Errorf("there is no default message %q; the one for this step is %s", n.Text, usual.ID)
	}
	if named := r.plan.defaults[i]; named.fits(sent, f.Status, f.Method) {
		return named, nil
	}
	return usual, n.Errorf("%s is %s; the default message for this step is %s", n.Text, r.plan.defaults[i].Title, usual.ID)
}
