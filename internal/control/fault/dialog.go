package fault

import (
	"bytes"
	"slices"
	"strings"

	"github.com/imsloop/imsloop/internal/proto/sdp"
	"github.com/imsloop/imsloop/internal/proto/sip"
)

var dialogFaults = []*Fault{
	{
		Name: "wrong-route", Description: "Puts the entries of Route in reverse order.",
		shownBy: []string{"dialog.route", "header.route*"},
		message: func(o *outgoing) bool {
			route := values(o.List("Route"))
			slices.Reverse(route)
			return len(route) > 1 && o.set("Route", strings.Join(route, ", "))
		},
	},
	{
		Name: "ignore-record-route", Description: "Sends requests within a dialog without the recorded route.",
		shownBy: []string{"dialog.route", "header.route*"},
		message: func(o *outgoing) bool { return o.inDialog() && o.remove("Route") },
	},
	{
		Name: "drop-record-route", Description: "Does not copy Record-Route into the responses that make a dialog.",
		shownBy: []string{"dialog.record-route", "header.record-route*"},
		message: func(o *outgoing) bool {
			// A response to a re-INVITE need not have it.
			return o.answersInvite() && !o.past.calls[o.CallID()].answered && o.remove("Record-Route")
		},
	},
	{
		Name: "wrong-target", Description: "Addresses requests within a dialog to the To URI, not to the peer's Contact.",
		shownBy: []string{"dialog.target", "header.request-uri"},
		message: func(o *outgoing) bool {
			if !o.inDialog() || o.RequestURI().Equal(o.To().URI) {
				return false
			}
			o.edit().StartLine = o.Method + " " + o.To().URI.String() + " " + sip.Version
			return true
		},
	},
	{
		Name: "stale-cseq", Description: "Does not raise CSeq for a new request within a dialog.",
		shownBy: []string{"dialog.cseq", "header.cseq*"},
		message: func(o *outgoing) bool {
			last := o.past.lastRequest(o.CallID())
			return o.inDialog() && o.Method != sip.Ack && o.Method != sip.Cancel && last != nil &&
				o.set("CSeq", sip.CSeq{Number: last.CSeq().Number, Method: o.Method}.String())
		},
	},
	{
		Name: "no-to-tag", Description: "Answers an INVITE without a To tag.",
		shownBy: []string{"dialog.tags", "header.to.tag", "transaction.echo"},
		message: func(o *outgoing) bool {
			to := o.To()
			to.Params = to.Params.Without("tag")
			return o.answersInvite() && o.set("To", to.String())
		},
	},
	{
		Name: "no-contact", Description: "Leaves Contact out of an INVITE and of the 200 to one.",
		shownBy: []string{"sip.contact", "header.contact*"},
		message: func(o *outgoing) bool {
			return (o.Method == sip.Invite || o.answersInvite() && o.Status >= 200) && o.remove("Contact")
		},
	},
	{
		Name: "top-via-only", Description: "Copies only the first Via of a request into its response.",
		shownBy: []string{"transaction.echo", "header.via*"},
		message: func(o *outgoing) bool {
			vias := o.List("Via")
			return !o.IsRequest() && len(vias) > 1 && o.set("Via", vias[0].Value)
		},
	},
	{
		Name: "no-magic-cookie", Description: "Makes Via branches as RFC 2543 did, without z9hG4bK.",
		shownBy: []string{"sip.branch", "header.via.branch"},
		message: func(o *outgoing) bool {
			return o.IsRequest() && o.set("Via", strings.Replace(o.Get("Via"), sip.MagicCookie, "", 1))
		},
	},
	{
		Name: "no-max-forwards", Description: "Leaves Max-Forwards out of its requests.",
		shownBy: []string{"sip.mandatory-header", "header.max-forwards"},
		message: func(o *outgoing) bool { return o.remove("Max-Forwards") },
	},
	{
		Name: "bare-line-feeds", Description: "Ends its header lines in LF alone.",
		shownBy: []string{"syntax.line-ending"},
		message: func(o *outgoing) bool {
			head := o.Raw[:len(o.Raw)-len(o.Tail)]
			return o.send(slices.Concat(bytes.ReplaceAll(head, []byte("\r\n"), []byte("\n")), o.Tail))
		},
	},
	{
		Name: "no-ack", Description: "Never acknowledges a final response to its INVITE.",
		withholds: sip.Ack,
		message:   func(o *outgoing) bool { return o.Method == sip.Ack && o.send() },
	},
	{
		Name: "ack-new-cseq", Description: "Counts ACK as a new request, and raises its CSeq.",
		shownBy: []string{"transaction.ack", "header.cseq*"},
		message: func(o *outgoing) bool {
			return o.Method == sip.Ack && o.set("CSeq", sip.CSeq{Number: o.CSeq().Number + 1, Method: sip.Ack}.String())
		},
	},
	{
		Name: "no-prack", Description: "Never acknowledges a reliable provisional response.",
		withholds: sip.Prack,
		message:   func(o *outgoing) bool { return o.Method == sip.Prack && o.send() },
	},
	{
		Name: "wrong-rack", Description: "Puts the PRACK's own CSeq number into RAck, not the INVITE's.",
		shownBy: []string{"100rel.rack", "header.rack*"},
		message: func(o *outgoing) bool {
			rack, found := o.RAck()
			rack.CSeq.Number = o.CSeq().Number
			return found && o.set("RAck", rack.String())
		},
	},
	{
		Name: "no-rseq", Description: "Requires 100rel in a provisional response, and gives it no RSeq.",
		shownBy: []string{"100rel.headers", "header.rseq"},
		message: func(o *outgoing) bool { return o.remove("RSeq") },
	},
	{
		Name: "alert-before-preconditions", Description: "Rings straight after its 183, although the caller has not reported the resources that it must have.",
		shownBy: []string{"precondition.alerting", "sequence.order"}, message: ringEarly,
	},
	{
		Name: "no-bye", Description: "Ends a call without telling the peer.",
		withholds: sip.Bye,
		message:   func(o *outgoing) bool { return o.Method == sip.Bye && !o.past.hasTransferred(o.CallID()) && o.send() },
	},
}

func ringEarly(o *outgoing) bool {
	if o.Status != 183 || o.sdp == nil || o.earlierSDP() != nil ||
		!slices.ContainsFunc(o.sdp.Media, func(m sdp.Media) bool { return !m.Removed() && !m.Preconditions()[sdp.Remote].Met() }) {
		return false
	}
	ringing := sip.Edit(o.Message).SetStatus(180, "").SetBody("", nil).Remove("RSeq").Set("Require", "precondition")
	return o.send(o.Raw, ringing.Bytes())
}
