package inspect

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/imsloop/imsloop/internal/check/rules"
	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/record/trace"
)

// inviteUsage are the methods that belong to a call.
var inviteUsage = []string{sip.Invite, sip.Ack, sip.Bye, sip.Cancel, sip.Prack, sip.Update, sip.Info}

// explainer works out what became of a call that is over, and why.
type explainer struct {
	*history
	overview  *trace.Overview // which it fills in
	opening   *sip.Message
	hops      []*hop
	duration  time.Duration
	inherited trace.CallOutcome
	auth      *registration
	oneWay    string // the evidence that audio flowed in one direction only
}

// attempt is a request that starts a call or stands alone, with its final response. Either may be none.
type attempt struct {
	request, final int
	cseq           sip.CSeq
}

// findOutcome fills in the overview. The file went on until now, in the call's time.
func (x *explainer) findOutcome(now time.Duration) {
	o, first := x.overview, x.opening
	o.From, o.To, o.Method = first.From().URI.String(), first.To().URI.String(), first.CSeq().Method
	if slices.Contains(inviteUsage, o.Method) || x.inherited == trace.Answered || x.first(0, func(m *sip.Message) bool { return m.Method == sip.Invite }) != none {
		o.Method = sip.Invite
	}
	o.Codecs = x.codecs()
	a := x.decisiveAttempt(now)
	status := 0
	if a.final != none {
		status = x.sightings[a.final].m.Status
	}
	cancel := x.first(max(a.request, 0), func(m *sip.Message) bool { return m.Method == sip.Cancel })
	switch {
	case o.Method == sip.Invite && (status/100 == 2 || a.request == none && status == 0 && x.wasConfirmed()):
		x.answered(a)
	case status/100 == 2:
		o.Outcome = x.success(a)
	case status == 487, status == 0 && cancel != none && x.silence(a, now) == "":
		o.Outcome, o.Ending = trace.Cancelled, x.ending(a.final, cancel)
		x.blamePreconditions()
	case status == 0:
		o.Outcome = cmp.Or(x.inherited, trace.Incomplete)
		if evidence := x.silence(a, now); evidence != "" {
			o.Outcome, o.Ending = trace.Failed, &trace.Ending{Cause: trace.NoResponse, Evidence: evidence}
		}
	case status/100 == 3:
		o.Outcome, o.Ending = trace.Redirected, x.ending(a.final)
	default:
		x.refused(a, now)
	}
}

// decisiveAttempt is the last attempt that came to something. One that the file ends on says nothing against those before it.
func (x *explainer) decisiveAttempt(now time.Duration) attempt {
	method := x.overview.Method
	last := attempt{request: none, final: none}
	for i, s := range slices.Backward(x.sightings) {
		if s.m == nil || s.m.Method != method || s.hop != x.hops[0] || s.from != rules.A || method == sip.Invite && s.m.ToTag() != "" {
			continue
		}
		a := attempt{request: i, cseq: s.m.CSeq()}
		a.final = x.finalResponse(a)
		if last.request != none && (a.final == none || x.sightings[a.final].m.Status >= 300) {
			return last
		}
		if last = a; a.final != none || x.silence(a, now) != "" {
			return a
		}
	}
	if first := x.opening; last.request == none && !first.IsRequest() && first.CSeq().Method == method {
		last.cseq = first.CSeq()
		last.final = x.finalResponse(last)
	}
	return last
}

// finalResponse is the one that reached the requester. A log of what a proxy receives has it only on the next hop.
func (x *explainer) finalResponse(a attempt) int {
	own, other, heard := none, none, false
	for i := max(a.request, 0); i < len(x.sightings); i++ {
		s := x.sightings[i]
		if s.m == nil || s.m.IsRequest() || s.from != rules.B || s.m.CSeq() != a.cseq {
			continue
		}
		best := &other
		if s.hop == x.hops[0] {
			best, heard = &own, true
		}
		if s.m.Status >= 200 && (*best == none || x.sightings[*best].m.Status >= 300) {
			*best = i
		}
	}
	if heard {
		return own
	}
	return other
}

// wasConfirmed reports whether a call that the file joins late must have been answered.
func (x *explainer) wasConfirmed() bool {
	return x.inherited == trace.Answered || x.first(0, func(m *sip.Message) bool {
		return m.CSeq().Method == sip.Bye || m.Method == sip.Invite && m.ToTag() != "" || m.CSeq().Method == sip.Invite && m.Status/100 == 2
	}) != none
}

func (x *explainer) success(a attempt) trace.CallOutcome {
	if x.overview.Method != sip.Register {
		return trace.Accepted
	}
	if a.request == none {
		return trace.Registered
	}
	request := x.sightings[a.request].m
	if len(request.List("Contact")) == 0 { // it only asks for the bindings (RFC 3261 10.2.3)
		return trace.Accepted
	}
	for _, contact := range request.Addresses("Contact") {
		if expires, stated := contact.Params.Lookup("expires"); stated && expires != "0" || !stated && request.Get("Expires") != "0" {
			return trace.Registered
		}
	}
	return trace.Deregistered
}

func (x *explainer) answered(a attempt) {
	o := x.overview
	o.Outcome = trace.Answered
	since, until := time.Duration(0), x.duration
	if a.final != none {
		since = x.entries[a.final].At
	}
	if bye := x.first(max(a.final, 0), func(m *sip.Message) bool { return m.Method == sip.Bye }); bye != none {
		until, o.Ending = x.entries[bye].At, x.ending(bye)
	}
	o.Lasted = until - since
	if cause, evidence := x.faultAfterAnswer(a); cause != "" {
		if o.Outcome = trace.Failed; o.Ending == nil {
			o.Ending = &trace.Ending{}
		}
		o.Ending.Cause, o.Ending.Evidence = cause, evidence
	}
}

// ending describes the last of some messages that was seen, as its maker sent it. The status is that of any among them.
func (x *explainer) ending(messages ...int) *trace.Ending {
	e := &trace.Ending{}
	for _, i := range messages {
		if i == none {
			continue
		}
		made := x.origin(i)
		m := x.sightings[made].m
		e.Message, e.Step, e.By = m.Method, x.entries[made].Step, x.entries[made].From
		if !m.IsRequest() {
			e.Status, e.Message = m.Status, strings.TrimSpace(fmt.Sprint(m.Status, " ", m.Reason))
		}
		for _, seen := range []*sip.Message{m, x.sightings[i].m} { // a proxy may add its own, or strip them
			e.Reasons, e.Warnings = withValues(e.Reasons, seen.List("Reason")), withValues(e.Warnings, seen.List("Warning"))
		}
	}
	return e
}

func withValues(values []string, headers []sip.Header) []string {
	const most = 10
	for _, h := range headers {
		if len(values) < most && !slices.Contains(values, h.Value) {
			values = append(values, h.Value)
		}
	}
	return values
}

// codecs are those of the last agreement on the first hop that had one.
func (x *explainer) codecs() (names []string) {
	for _, h := range x.hops {
		for _, s := range h.agreed {
			if codec := string(s.Local.Format.Codec); codec != "" && !slices.Contains(names, codec) {
				names = append(names, codec)
			}
		}
		if names != nil {
			break
		}
	}
	return names
}
