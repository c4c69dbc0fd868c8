package vocabulary

import (
	"fmt"
	"maps"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/imsloop/imsloop/internal/body/confinfo"
	"github.com/imsloop/imsloop/internal/body/ussd"
	"github.com/imsloop/imsloop/internal/body/xmlbody"
	"github.com/imsloop/imsloop/internal/control/user"
	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/testcase/table"
	"github.com/imsloop/imsloop/ss/internal/dialog"
)

// The words of the supplementary services.
func init() {
	maps.Copy(facts, map[string]*fact{
		"privacy": {
			meaning: "the user has turned privacy on",
			holds:   func(c *Scope) bool { return c.argumentOf(user.Privacy) == "on" }, static: settled,
		},
		"another-event": {
			meaning: "this SUBSCRIBE, or the one answered, is for an event other than reg",
			holds:   requestIs(func(m *sip.Message) bool { return m.Method == sip.Subscribe && dialog.EventOf(m) != dialog.RegEvent }),
		},
		"conference-subscribed": {meaning: "the UE has subscribed to the state of a conference", holds: hasConferenceSubscription},
	})
	maps.Copy(placeholders, map[string]placeholder{
		"any-gruu":               registered("the temporary GRUU, or a public one", anyGRUU),
		"conference-uri":         text("the URI of the conference that the SS hosts", conferenceURI),
		"invitee":                text("whom the user has asked into the conference", invitee),
		"referred-conference":    anyOf("the conference's URI as Refer-To may have it, with or without method=INVITE", referred(conferenceURI)),
		"referred-invitee":       anyOf("the invitee's URI as Refer-To may have it, with or without method=INVITE", referred(invitee)),
		"refer-cseq":             text("the CSeq number of the REFER that this NOTIFY is for", referCSeq),
		"subscription-expiry":    text("the seconds that this subscription was asked for, 3600 if it did not say, and at most 7200", grantedExpiry),
		"conference-info":        text("the full state of a conference in which the UE is alone, as XML", conferenceState),
		"conference-info-joined": text("a partial state that adds the user of the UE's last REFER, as XML", conferenceJoined),
		"ussd-uri":               text("the user's USSD code as a dial string in a SIP URI", ussdURI),
	})
	maps.Copy(tests, map[string]test{
		"caller-privacy": {"a Privacy with id or header among its values", hasPrivacy("id", "header"), noPrivacy},
		"callee-privacy": {"a Privacy with id among its values", hasPrivacy("id"), noPrivacy},
		"replaces-call": {
			"a Refer-To with the far end of the UE's oldest other call, and a Replaces that names that call",
			testReplaces, replaced("another Call-ID", "Replaces=", "Replaces=x"),
		},
		"unused-call-id": {"a Call-ID that none of the UE's calls has had", testUnusedCallID, inviteCallID},
		"ussd-string":    {"a USSD body with the code or the answer that the user gave", testUSSD, replaced("another string", "<ussd-string>", "<ussd-string>0")},
	})
}

// argumentOf is that of the user's last action with one of these verbs before this step.
func (c *Scope) argumentOf(verbs ...user.Verb) string {
	steps := c.Plan.Steps
	if c.run.InSequence() {
		steps = steps[:c.run.Step.Index]
	}
	for _, step := range slices.Backward(steps) {
		if slices.Contains(verbs, step.Action.Verb) {
			return step.Action.Argument
		}
	}
	return ""
}

func anyGRUU(c *Scope) []string {
	return append(one(c.Registrar.TemporaryGRUU(c.registration())), publicGRUUs(c)...)
}

func hasPrivacy(wanted ...string) func(*Scope, string) table.Outcome {
	return func(_ *Scope, value string) table.Outcome {
		values := strings.FieldsFunc(strings.ToLower(value), func(r rune) bool { return r == ';' || r == ' ' || r == '\t' })
		return unless(slices.ContainsFunc(values, func(v string) bool { return slices.Contains(wanted, v) }), "it lacks "+strings.Join(wanted, " or "))
	}
}

func noPrivacy(table.Sample) []table.Breach { return breach("none", "none") }

// conferenceURI is that of TS 34.229-1 15.17.
func conferenceURI(c *Scope) string { return "sip:final@conf-factory." + c.Registrar.Subscriber.Domain }

func invitee(c *Scope) string { return c.argumentOf(user.ConferenceAdd, user.ConferenceInvite) }

// referred allows the method that Refer-To stands for anyway (RFC 3515 2.1).
func referred(uri func(*Scope) string) func(*Scope) []string {
	return func(c *Scope) []string {
		if uri(c) == "" {
			return nil
		}
		return []string{uri(c), uri(c) + ";method=INVITE"}
	}
}

func hasConferenceSubscription(c *Scope) bool {
	return c.Dialogs.Subscription(func(s *dialog.Subscription) bool { return s.SSNotifies && s.Event == confinfo.Event }) != nil
}

// subscribingRequest is the SUBSCRIBE or REFER that this message answers or notifies about; nil if there is none.
func subscribingRequest(c *Scope) *sip.Message {
	if c.run.IsResponse() {
		return c.request()
	}
	if s := c.SubscriptionOf(c.run); s != nil {
		return s.Request
	}
	return nil
}

func referCSeq(c *Scope) string {
	if m := subscribingRequest(c); m != nil {
		return number(m.CSeq().Number)
	}
	return ""
}

// grantedExpiry never lengthens a subscription (RFC 6665 4.2.1.1).
func grantedExpiry(c *Scope) string {
	const usual, longest = 3600, 7200 // RFC 4575 3.3 and RFC 3842 3.4; TS 34.229-1 A.5.3
	m := subscribingRequest(c)
	if m == nil {
		return ""
	}
	asked, err := strconv.ParseUint(m.Get("Expires"), 10, 32)
	if err != nil {
		asked = usual
	}
	return number(uint32(min(asked, longest)))
}

func conferenceState(c *Scope) string {
	return conferenceInfo(c, "full", c.Registrar.Subscriber.IMPUs[0], ueContact(c), "34567")
}

func conferenceJoined(c *Scope) string {
	s := c.Dialogs.Subscription(func(s *dialog.Subscription) bool { return s.SSNotifies && s.Event == dialog.ReferEvent })
	if s == nil {
		return ""
	}
	joiner := s.Request.RequestURI() // of a REFER to the user
	if target, err := sip.ParseAddress(s.Request.Get("Refer-To")); err == nil && s.Dialog.Call != nil {
		joiner = target.URI
	}
	joiner.Headers, joiner.Params = "", joiner.Params.Without("method")
	return conferenceInfo(c, "partial", joiner.String(), joiner.String(), "11223")
}

// conferenceInfo is the document of TS 34.229-1 A.5.3 and 15.18. Each in a subscription has the next version (RFC 4575 5.2).
func conferenceInfo(c *Scope, state, user, endpoint, label string) string {
	version := 0
	for _, r := range c.Sequence.Steps {
		if r.Message != nil && r.Dialog == c.run.Dialog && r.Message.ContentType() == confinfo.MediaType {
			version++
		}
	}
	const document = `<?xml version="1.0" encoding="UTF-8"?>
<conference-info xmlns="%s" entity="%s" state="%s" version="%d">
  <users state="%[3]s">
    <user entity="%[5]s">
      <endpoint entity="%s">
        <status>connected</status>
        <joining-method>dialed-in</joining-method>
        <media id="1">
          <type>audio</type>
          <label>%s</label>
          <status>sendrecv</status>
        </media>
      </endpoint>
    </user>
  </users>
</conference-info>
`
	return fmt.Sprintf(strings.ReplaceAll(document, "\n", "\r\n"), confinfo.Namespace, xmlbody.Escape(conferenceURI(c)), state, version,
		xmlbody.Escape(user), xmlbody.Escape(endpoint), label)
}

func testUnusedCallID(c *Scope, callID string) table.Outcome {
	i := slices.IndexFunc(c.Dialogs.Calls, func(call *dialog.Call) bool { return call.Dialog.CallID == callID })
	if i >= 0 {
		return table.Outcome{Problem: "the same as that of call " + c.Dialogs.Calls[i].Name}
	}
	return table.Outcome{}
}

func inviteCallID(s table.Sample) []table.Breach { return callIDOfEarlier(s, sip.Invite) }

func testReplaces(c *Scope, value string) table.Outcome {
	own := c.CallOf(c.run)
	i := slices.IndexFunc(c.Dialogs.Calls, func(other *dialog.Call) bool { return other != own && other.Confirmed() })
	if i < 0 {
		return table.Outcome{Unknown: true}
	}
	call := c.Dialogs.Calls[i]
	address, err := sip.ParseAddress(value)
	if err != nil {
		return outcome(err)
	}
	if d := call.Dialog; !isAddressOf(address.URI, d.SS.URI) && !isAddressOf(address.URI, d.SS.Contact) {
		return table.Outcome{Problem: "it is not the far end of call " + call.Name + ", " + d.SS.URI}
	}
	for header := range strings.SplitSeq(address.URI.Headers, "&") {
		if name, escaped, _ := strings.Cut(header, "="); strings.EqualFold(name, "Replaces") {
			replaces, _ := url.PathUnescape(escaped)
			return namesCall(replaces, call)
		}
	}
	return table.Outcome{Problem: "it has no Replaces, so the new call would not take the place of call " + call.Name}
}

// isAddressOf reports whether a SIP URI, whatever its parameters and headers, is a party's URI or the SIP form of its number.
func isAddressOf(uri sip.URI, party string) bool {
	want, _ := sip.ParseURI(party)
	if !want.IsSIP() {
		digits, _, _ := strings.Cut(strings.TrimPrefix(party, "tel:"), ";")
		user, _, _ := strings.Cut(uri.User, ";")
		return uri.IsSIP() && user == digits
	}
	uri.Headers, uri.Params, want.Params = "", nil, nil
	return uri.Equal(want)
}

// namesCall wants the tags as the far end, which gets the INVITE, sees them (RFC 3891 3).
func namesCall(replaces string, call *dialog.Call) table.Outcome {
	d := call.Dialog
	callID, params, _ := strings.Cut(replaces, ";")
	tags, _ := sip.ParseValue("replaces;" + params)
	return unless(callID == d.CallID && tags.Params.Get("to-tag") == d.SS.Tag && tags.Params.Get("from-tag") == d.UE.Tag,
		"its Replaces does not name call "+call.Name+", which is "+d.CallID+";to-tag="+d.SS.Tag+";from-tag="+d.UE.Tag)
}

func ussdURI(c *Scope) string {
	code, home := c.argumentOf(user.USSD), c.Registrar.Subscriber.Domain
	if code == "" {
		return ""
	}
	return "sip:" + strings.ReplaceAll(code, "#", "%23") + ";phone-context=" + home + "@" + home + ";user=dialstring"
}

func testUSSD(c *Scope, body string) table.Outcome {
	data, err := ussd.Parse([]byte(body))
	if err != nil {
		return outcome(err)
	}
	given := c.argumentOf(user.USSD)
	return unless(given == "" || data.Text == given, fmt.Sprintf("ussd-string is %q, and the user gave %q", data.Text, given))
}
