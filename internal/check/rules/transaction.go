package rules

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/imsloop/imsloop/internal/proto/sdp"
	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/record/trace"
)

var (
	responseEcho = shall("transaction.echo", finding.Read, "RFC 3261 8.2.6.2",
		"A response repeats the Via, From, To and CSeq of its request.")
	responseStray = shall("transaction.stray-response", finding.Derived, "RFC 3261 8.2.6.2, 17.1.3",
		"A response answers a request that was sent.")
	transactionCancel = shall("transaction.cancel", finding.Read, "RFC 3261 9.1",
		"A CANCEL repeats the Request-URI, top Via, Route, From, To and CSeq number of its INVITE.")
	transactionAck = shall("transaction.ack", finding.Read, "RFC 3261 13.2.2.4, 17.1.1.3",
		"An ACK has the CSeq number of an answered INVITE, and after a failure its Request-URI, top Via and Route too.")
)

// transaction is a request and what became of it.
type transaction struct {
	request *sip.Message
	from    End
	order   int              // among the transactions of the Exchange
	late    bool             // a later request of its sender overtook it
	dialog  *dialog          // that it was sent in; nil outside one
	offer   *sdp.Description // that it carried
	status  int              // of its first final response
	alerted bool             // an INVITE has had a 180 or a 2xx; only kept for a capture
	// invitations has one entry for each dialog in which an INVITE was answered.
	invitations []*invitation
}

func (t *transaction) finished() bool { return t.status != 0 }

func (c *call) find(match func(*transaction) bool) *transaction {
	for _, t := range slices.Backward(c.transactions) {
		if match(t) {
			return t
		}
	}
	return nil
}

// invite finds the INVITE of one end by its CSeq number. A proxy that forks sends several, each with its branch.
func (c *call) invite(from End, number uint32, branch string) *transaction {
	return c.closest(from, sip.CSeq{Number: number, Method: sip.Invite}, branch)
}

func (c *call) closest(from End, cseq sip.CSeq, branch string) *transaction {
	same := func(t *transaction) bool { return t.from == from && t.request.CSeq() == cseq }
	if t := c.find(func(t *transaction) bool { return same(t) && t.request.Branch() == branch }); t != nil {
		return t
	}
	return c.find(same)
}

func (o *observer) request() {
	m := o.m
	if m.Method == sip.Ack {
		o.ack()
		o.call.acks = append(o.call.acks[max(len(o.call.acks)-maxAcks, 0):], &transaction{request: m, from: o.from})
		return
	}
	if o.repeated() {
		return
	}
	o.x.count++
	t := &transaction{request: m, from: o.from, order: o.x.count}
	switch {
	case m.Method == sip.Cancel:
		o.cancel()
	case m.ToTag() != "" && m.Method != sip.Register:
		o.inDialog(t)
	case m.Method == sip.Invite:
		o.initialInvite(t)
	}
	switch m.Method {
	case sip.Subscribe:
		o.subscribe(t)
	case sip.Refer:
		o.subscribe(t)
		o.referredDialog()
	case sip.Notify:
		o.notify(t)
	}
	o.call.transactions = append(makeRoom(o.x, o.call.transactions, maxTransactions, (*transaction).finished), t)
}

// repeated reports whether the request is a retransmission, and judges a new one that has an old branch.
func (o *observer) repeated() bool {
	m, branch := o.m, o.m.Branch()
	old := o.call.find(func(t *transaction) bool {
		return t.from == o.from && t.request.Branch() == branch && (t.request.Method == sip.Cancel) == (m.Method == sip.Cancel)
	})
	switch {
	case old == nil:
		if m.Method != sip.Cancel {
			o.newBranch(o.call.acks)
			o.newBranchAmongCalls()
		}
		return false
	case old.request.CSeq() == m.CSeq():
		if old.request.TopVia().Transport != m.TopVia().Transport {
			old.request = m // TCP was refused, and this is the one to answer (RFC 3261 18.1.1)
		}
		if o.SDP != nil {
			o.Role = trace.Repeat
		}
		return true
	}
	o.newBranch(o.call.transactions)
	return false
}

// newBranch judges a request that starts a transaction of its own against its sender's earlier ones.
func (o *observer) newBranch(earlier []*transaction) {
	branch := o.m.Branch()
	i := slices.IndexFunc(earlier, func(t *transaction) bool {
		ownAck := t.request.Method == sip.Ack && t.request.CSeq().Number == o.m.CSeq().Number // seen out of order
		return t.from == o.from && t.request.Branch() == branch && !ownAck
	})
	if i < 0 || !strings.HasPrefix(branch, sip.MagicCookie) {
		return
	}
	text := "the branch is that of an earlier " + earlier[i].request.Method
	if o.m.Method == sip.Ack {
		text += "; the ACK for a 2xx is a transaction of its own"
	}
	o.fail(sipBranch, lineOf(o.m, "Via")).say(text).want("a new branch", branch)
}

// newBranchAmongCalls looks under the other Call-IDs. One end of a capture may be many parties, so there it does not.
func (o *observer) newBranchAmongCalls() {
	for _, c := range o.x.calls {
		if c != o.call && !o.x.options.Capture {
			o.newBranch(c.transactions)
		}
	}
}

func (o *observer) cancel() {
	m := o.m
	t := o.call.invite(o.from, m.CSeq().Number, m.Branch())
	if t == nil {
		if o.x.whole() {
			o.fail(transactionCancel, lineOf(m, "CSeq")).say("no INVITE has this CSeq number, so there is nothing to cancel")
		}
		return
	}
	if o.x.whole() || t.request.Branch() == m.Branch() {
		o.sameHop(transactionCancel, t.request)
		o.sameAddress(transactionCancel, "From", t.request, true)
		o.sameAddress(transactionCancel, "To", t.request, true)
	}
}

// sameHop judges a CANCEL, or the ACK for a failure, which belong to the transaction of their INVITE.
func (o *observer) sameHop(r *Rule, invite *sip.Message) {
	m := o.m
	if b := o.check(r, m.FirstLine, m.RequestURI().Equal(invite.RequestURI())); b != nil {
		b.say("the Request-URI must be that of the INVITE").want(invite.RequestURIText(), m.RequestURIText())
	}
	if b := o.check(r, lineOf(m, "Via"), sameVia(invite.TopVia(), m.TopVia())); b != nil {
		b.say("the top Via must be that of the INVITE").want(invite.TopVia().String(), m.TopVia().String())
	}
	wanted, got := invite.List("Route"), m.List("Route")
	if b := o.check(r, lineOf(m, "Route"), len(wanted) == 0 || sameRoutes(wanted, got)); b != nil {
		b.say("Route must be that of the INVITE").want(joined(wanted), joined(got))
	}
}

func (o *observer) ack() {
	m := o.m
	t := o.call.invite(o.from, m.CSeq().Number, m.Branch())
	switch {
	case t != nil && t.status >= 300 && !t.accepted(m.ToTag()):
		if o.x.whole() || t.request.Branch() == m.Branch() {
			o.sameHop(transactionAck, t.request)
		}
	case t != nil && t.finished():
		o.newBranch(o.call.transactions)
		o.ackForSuccess(t)
	case o.x.whole():
		o.fail(transactionAck, lineOf(m, "CSeq")).say("no INVITE with this CSeq number has had a final response")
	case o.SDP != nil:
		o.Role = trace.Answer
	}
}

// accepted reports whether the INVITE had a 2xx with this To tag.
func (t *transaction) accepted(tag string) bool {
	return slices.ContainsFunc(t.invitations, func(inv *invitation) bool { return inv.accepted && inv.dialog.tags[t.from.Other()] == tag })
}

func (o *observer) response() {
	m := o.m
	t := o.requestOf()
	if t == nil {
		o.unmatchedResponse()
		return
	}
	o.echo(t.request)
	o.answeredInterval(t.request)
	o.reliabilityAgreed(t.request)
	o.acknowledgedMSD(t.request)
	o.grantedExpiry(t.request)
	first := !t.finished() && m.Status >= 200
	switch {
	case t.request.Method == sip.Invite:
		o.inviteResponse(t)
	case t.dialog != nil && t.request.Method != sip.Cancel:
		o.responseInDialog(t, first)
	case isSuccess(m) && (t.request.Method == sip.Subscribe || t.request.Method == sip.Refer):
		o.establish(t)
	}
	if first {
		t.status = m.Status
	}
}

// requestOf finds a response's request by its branch. Where no request can have been missed,
// the CSeq alone will do, so that a wrong Via is named as such.
func (o *observer) requestOf() *transaction {
	cseq, branch, sender := o.m.CSeq(), o.m.Branch(), o.from.Other()
	t := o.call.closest(sender, cseq, branch)
	if t != nil && (o.x.whole() || t.request.Branch() == branch) {
		return t
	}
	return o.call.find(func(t *transaction) bool {
		return t.from == sender && branch != "" && t.request.Branch() == branch &&
			(t.request.Method == sip.Cancel) == (cseq.Method == sip.Cancel)
	})
}

func (o *observer) unmatchedResponse() {
	m := o.m
	if o.x.whole() {
		o.fail(responseStray, lineOf(m, "CSeq")).say("no request was sent with this Call-ID and CSeq")
		return
	}
	method := m.CSeq().Method
	if d := o.call.dialog(o.tagsByEnd()); d != nil {
		d.missedSomething()
		o.Dialog = d.visibleState()
	}
	if o.SDP != nil && m.Status < 300 && (method == sip.Invite || method == sip.Update || method == sip.Prack) {
		o.Role = trace.Answer
	}
}

func (o *observer) echo(request *sip.Message) {
	m := o.m
	o.sameAddress(responseEcho, "From", request, true)
	o.sameAddress(responseEcho, "To", request, request.ToTag() != "")
	if b := o.check(responseEcho, lineOf(m, "CSeq"), m.CSeq() == request.CSeq()); b != nil {
		b.say("CSeq must be that of the request").want(request.CSeq().String(), m.CSeq().String())
	}
	wanted, got := request.List("Via"), m.List("Via")
	same := 0
	if len(wanted) > 0 && len(got) > 0 && m.Branch() != "" && sameVia(request.TopVia(), m.TopVia()) {
		same = 1 // these have been read already
	}
	for same < min(len(wanted), len(got)) && sameViaText(wanted[same].Value, got[same].Value) {
		same++
	}
	line := lineOf(m, "Via")
	if same < len(got) {
		line = got[same].Line
	}
	if b := o.check(responseEcho, line, same == len(wanted) && same == len(got)); b != nil {
		b.say("the Via values must be those of the request, in order; value "+strconv.Itoa(same+1)+" differs").
			want(joined(wanted[same:min(same+1, len(wanted))]), joined(got[same:min(same+1, len(got))]))
	}
}

func sameViaText(a, b string) bool {
	if a == b {
		return true
	}
	x, _ := sip.ParseVia(a)
	y, _ := sip.ParseVia(b)
	return sameVia(x, y)
}

func (o *observer) sameAddress(r *Rule, header string, request *sip.Message, withTag bool) {
	line := lineOf(o.m, header)
	if line == 0 || request.AddrSpec(header) == "" {
		return
	}
	same := sameParty(o.m, request, header) && (!withTag || o.m.Tag(header) == request.Tag(header))
	if b := o.check(r, line, same); b != nil {
		b.say(header+" must be that of the request").want(request.Address(header).String(), o.m.Address(header).String())
	}
}

// sameParty compares the URIs of From or To. It ignores what they may not hold (RFC 3261 19.1.1).
func sameParty(a, b *sip.Message, header string) bool {
	return a.AddrSpec(header) == b.AddrSpec(header) || asParty(a.Address(header).URI).Equal(asParty(b.Address(header).URI))
}

func asParty(u sip.URI) sip.URI {
	u.Port, u.Headers = 0, ""
	for _, name := range [...]string{"method", "maddr", "ttl", "transport", "lr"} {
		u.Params = u.Params.Without(name)
	}
	return u
}

// sameVia leaves out received and rport, which the receiver fills in.
func sameVia(a, b sip.Via) bool {
	return a.Transport == b.Transport && strings.EqualFold(a.Host, b.Host) && a.Branch() == b.Branch() &&
		cmp.Or(a.Port, sip.DefaultPort) == cmp.Or(b.Port, sip.DefaultPort)
}

func joined(headers []sip.Header) string {
	values := make([]string, len(headers))
	for i, h := range headers {
		values[i] = h.Value
	}
	return orAbsent(strings.Join(values, ", "))
}
