package rules

import (
	"slices"
	"strconv"

	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/record/trace"
	"github.com/imsloop/imsloop/internal/sim/network"
)

var (
	dialogUnknown = shall("dialog.unknown", finding.Read, "RFC 3261 12.2.1.1",
		"A request with a To tag has the Call-ID and the tags of a dialog.")
	dialogEnded = shall("dialog.ended", finding.Derived, "RFC 3261 15",
		"No new request is sent in a dialog that BYE has ended.")
	dialogCSeq = shall("dialog.cseq", finding.Read, "RFC 3261 12.2.1.1",
		"Each new request of a party in a dialog has a higher CSeq number.")
)

// dialog is what the two ends of a hop share. Arrays are indexed by End.
type dialog struct {
	tags   [2]string
	state  string
	isCall bool         // made by INVITE, not by SUBSCRIBE or REFER
	bye    *transaction // that ended it
	missed bool         // a capture lacks one of its requests
	cseqs  [2]sequence
	routing
	negotiation
	infoPackages [2][]string // that each end has said it receives
}

func (d *dialog) ended() bool { return d.state == Ended }

func (d *dialog) visibleState() string {
	if !d.isCall {
		return ""
	}
	return d.state
}

// end frees the descriptions, and keeps what it takes to judge a request that comes too late.
func (d *dialog) end() { d.state, d.negotiation = Ended, negotiation{} }

// missedSomething forgets the targets, which a request that was not seen may have refreshed.
func (d *dialog) missedSomething() { d.targets, d.missed = [2][]target{}, true }

// tagsByEnd returns the message's tags by the end that chose them.
func (o *observer) tagsByEnd() (tags [2]string) {
	requester := o.from
	if !o.m.IsRequest() {
		requester = requester.Other()
	}
	tags[requester], tags[requester.Other()] = o.m.FromTag(), o.m.ToTag()
	return tags
}

func (c *call) dialog(tags [2]string) *dialog {
	for _, d := range slices.Backward(c.dialogs) {
		if d.tags == tags {
			return d
		}
	}
	return nil
}

func (o *observer) addDialog(state string, isCall bool) *dialog {
	d := &dialog{tags: o.tagsByEnd(), state: state, isCall: isCall}
	o.call.dialogs = append(makeRoom(o.x, o.call.dialogs, maxDialogs, (*dialog).ended), d)
	return d
}

// establish returns the dialog that a response to a request outside any dialog makes, or has made.
func (o *observer) establish(t *transaction) *dialog {
	isCall := t.request.Method == sip.Invite
	d := o.call.dialog(o.tagsByEnd())
	// After a challenge, a callee may answer the next INVITE with the same tag.
	if d == nil || d.ended() && d.bye == nil && len(t.invitations) == 0 && !t.finished() {
		d = o.addDialog(Early, isCall)
	}
	if !d.cseqs[t.from].fromStart {
		d.cseqs[t.from].start(t.request.CSeq().Number)
		d.addTarget(t.from, t.request, nil)
		d.noteInfoPackages(t.from, t.request)
	}
	if isSuccess(o.m) && d.state == Early {
		d.state = Confirmed
	}
	o.learnRoutes(d, t)
	if !isCall {
		d.addTarget(o.from, o.m, t)
	}
	return d
}

// dialogOfRequest finds the dialog of a request that has a To tag. It is nil if there is none and should be.
func (o *observer) dialogOfRequest() *dialog {
	m := o.m
	d := o.call.dialog(o.tagsByEnd())
	if d != nil {
		o.check(dialogUnknown, lineOf(m, "Call-ID"), true)
		return d
	}
	// A NOTIFY may overtake the 2xx that makes its dialog or come from another fork, and a subscription may be older than the run.
	isEvent := m.Method == sip.Notify || m.Method == sip.Subscribe
	if !o.x.whole() || isEvent && len(o.call.dialogs) == 0 && len(o.call.subscriptions) == 0 || o.notifyMakesDialog() {
		return o.addDialog(Confirmed, !isEvent)
	}
	if len(o.call.dialogs) == 0 {
		o.fail(dialogUnknown, lineOf(m, "Call-ID")).say("the " + m.Method + " has a To tag, but no dialog has this Call-ID and these tags")
		return nil
	}
	d = o.call.dialogs[len(o.call.dialogs)-1]
	header, end := "To", o.from.Other()
	if d.tags[o.from] != m.FromTag() {
		header, end = "From", o.from
	}
	o.fail(dialogUnknown, lineOf(m, header)).say("the "+header+" tag is not that of the dialog").want(d.tags[end], orAbsent(o.tagsByEnd()[end]))
	return d
}

func (o *observer) inDialog(t *transaction) {
	m := o.m
	d := o.dialogOfRequest()
	if d == nil {
		return
	}
	t.dialog = d
	t.late = o.sequence(d)
	if o.afterBye(d) || d.ended() {
		o.Dialog = d.visibleState()
		return
	}
	if !t.late {
		o.routed(d)
	}
	switch m.Method {
	case sip.Invite, sip.Update:
		d.addTarget(o.from, m, t)
		o.offerInRequest(t)
	case sip.Subscribe, sip.Notify, sip.Refer:
		d.addTarget(o.from, m, t)
	case sip.Prack:
		o.prack(t)
	case sip.Info:
		o.infoPackage(d)
	case sip.Bye:
		d.bye, d.state = t, Ended
	}
	d.noteInfoPackages(o.from, m)
	o.Dialog = d.visibleState()
}

// afterBye judges a request in a dialog that BYE ended. The other party's may have crossed the BYE,
// or be a retransmission that comes after its own response to it.
func (o *observer) afterBye(d *dialog) bool {
	m, bye := o.m, d.bye
	if bye == nil || m.Method == sip.Notify || m.Method == sip.Subscribe {
		return false
	}
	var knew bool
	if bye.from == o.from {
		// A BYE is sent again after a challenge, which a capture may lack.
		knew = m.CSeq().Number > bye.request.CSeq().Number && (m.Method != sip.Bye || bye.finished())
	} else {
		inOrder := o.transport == network.TCP || o.from == B
		knew = bye.finished() && inOrder && !o.x.options.Capture
	}
	if knew {
		o.fail(dialogEnded, m.FirstLine).say("there is no dialog for this " + m.Method + ": BYE has ended it")
	}
	return true
}

func (o *observer) responseInDialog(t *transaction, first bool) {
	m, d := o.m, t.dialog
	switch {
	case !first:
	case d.bye == t && (m.Status == 401 || m.Status == 407):
		d.bye, d.state = nil, Confirmed
	case d.bye == t:
		d.end()
	case d.ended():
	case isSuccess(m):
		if method := t.request.Method; method == sip.Update || method == sip.Subscribe || method == sip.Notify {
			d.addTarget(o.from, m, t)
			d.targetSeen(t.from, t)
		}
		d.noteInfoPackages(o.from, m)
		o.answerInResponse(t)
	case t.offer != nil:
		o.Refused = true
	}
	if o.SDP != nil && o.Role == trace.NoSDP && isSuccess(m) && t.offer != nil {
		o.Role = trace.Repeat
	}
	o.Dialog = d.visibleState()
}

// sequence is the CSeq numbers that one end has used in a dialog.
type sequence struct {
	used      []uint32 // the latest, in order of arrival
	first     uint32
	fromStart bool // first is the number of the request that made the dialog
}

func (s *sequence) start(n uint32) {
	s.first, s.fromStart = n, true
	s.used = append(s.used, n)
}

// sequence judges the CSeq number, and reports whether the request was overtaken. A number that was
// skipped may still come, and a gap may be due to a challenge on another hop.
func (o *observer) sequence(d *dialog) (late bool) {
	s, n := &d.cseqs[o.from], o.m.CSeq().Number
	if len(s.used) > 0 {
		highest := slices.Max(s.used)
		stale := slices.Contains(s.used, n) || s.fromStart && n < s.first
		if b := o.check(dialogCSeq, lineOf(o.m, "CSeq"), !stale); b != nil {
			b.say("the CSeq number must be above that of the sender's earlier requests in the dialog").
				want(strconv.FormatUint(uint64(highest)+1, 10), strconv.FormatUint(uint64(n), 10))
		}
		late = !stale && n < highest
		if n > highest+1 && o.x.options.Capture {
			d.missedSomething()
		}
	}
	s.used = append(s.used[max(len(s.used)-maxTransactions, 0):], n)
	return late
}
