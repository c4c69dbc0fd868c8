package rules

import (
	"bytes"
	"net/url"
	"strconv"
	"strings"

	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/record/finding"
)

var (
	referTo = shall("refer.refer-to", finding.Read, "RFC 3515 2.4.1",
		"A REFER has exactly one Refer-To value.")
	referReplaces = shall("refer.replaces", finding.Derived, "RFC 3891 3, 6.1",
		"Replaces, also within Refer-To, has one to-tag and one from-tag. For a call of the referrer, from-tag is the referrer's tag and to-tag the other party's.")
	referNotify = shall("refer.notify", finding.Read, "RFC 3515 2.4.5, 2.4.7",
		"A NOTIFY for a REFER holds a message/sipfrag that starts with a status line. If it ends the subscription with a 2xx, its reason is noresource.")
)

const sipfragType = "message/sipfrag"

func (j *judge) referHeaders(m *sip.Message) {
	switch m.Method {
	case sip.Refer:
		values := m.List("Refer-To")
		if b := j.check(referTo, lineOf(m, "Refer-To"), len(values) == 1); b != nil {
			b.say("a REFER must have exactly one Refer-To value").want("one", joined(values))
		} else if _, replaces, found := referredReplaces(m); found {
			j.replacesForm(values[0].Line, replaces)
		}
	case sip.Invite:
		if h, found := m.Find("Replaces"); found {
			j.replacesForm(h.Line, h.Value)
		}
	case sip.Notify:
		if event, _ := eventOf(m); event == referEvent {
			j.referProgress(m)
		}
	}
}

// referredReplaces returns the target of a REFER, and the Replaces header that its URI carries.
func referredReplaces(m *sip.Message) (target sip.URI, replaces string, found bool) {
	a, _ := sip.ParseAddress(m.Get("Refer-To"))
	target, target.Headers = a.URI, ""
	for header := range strings.SplitSeq(a.URI.Headers, "&") {
		if name, escaped, _ := strings.Cut(header, "="); strings.EqualFold(name, "Replaces") {
			replaces, _ = url.PathUnescape(escaped)
			return target, replaces, true
		}
	}
	return target, "", false
}

// replacedDialog is the value of Replaces. The tags are as the party that gets the INVITE sees them: to is its own.
type replacedDialog struct{ callID, toTag, fromTag string }

func parseReplaces(value string) (d replacedDialog, ok bool) {
	callID, params, _ := strings.Cut(value, ";")
	d.callID = strings.TrimSpace(callID)
	tags := 0
	for param := range strings.SplitSeq(params, ";") {
		name, tag, _ := strings.Cut(param, "=")
		switch strings.ToLower(strings.TrimSpace(name)) {
		case "to-tag":
			d.toTag, tags = strings.TrimSpace(tag), tags+1
		case "from-tag":
			d.fromTag, tags = strings.TrimSpace(tag), tags+1
		}
	}
	return d, sip.IsCallID(d.callID) && d.toTag != "" && d.fromTag != "" && tags == 2
}

func (j *judge) replacesForm(line int, value string) {
	_, ok := parseReplaces(value)
	if b := j.check(referReplaces, line, ok); b != nil {
		b.say("Replaces is a Call-ID with one to-tag and one from-tag").want("<Call-ID>;to-tag=<tag>;from-tag=<tag>", orAbsent(value))
	}
}

// referredDialog judges a Replaces that names another call on this hop. One that names an unknown call may be a third party's.
func (o *observer) referredDialog() {
	target, value, _ := referredReplaces(o.m)
	named, ok := parseReplaces(value)
	c := o.x.findCall(named.callID)
	if !ok || c == nil || len(c.dialogs) == 0 || !o.x.whole() {
		return
	}
	invited := o.from.Other()
	if target.Equal(o.m.Contact().URI) || target.Equal(o.m.From().URI) {
		invited = o.from
	}
	var tags [2]string
	tags[invited], tags[invited.Other()] = named.toTag, named.fromTag
	if b := o.check(referReplaces, lineOf(o.m, "Refer-To"), c.dialog(tags) != nil); b != nil {
		d := c.dialogs[len(c.dialogs)-1]
		b.say("the tags in Replaces are not those of the call that it names, as the party in Refer-To sees them").
			want("to-tag="+d.tags[invited]+";from-tag="+d.tags[invited.Other()], "to-tag="+named.toTag+";from-tag="+named.fromTag)
	}
}

func (j *judge) referProgress(m *sip.Message) {
	p, found := m.Part(sipfragType)
	if b := j.check(referNotify, lineOf(m, "Content-Type"), found); b != nil {
		b.say("a NOTIFY for a REFER must hold a "+sipfragType+" body").want(sipfragType, orAbsent(m.ContentType()))
		return
	}
	first, _, _ := bytes.Cut(p.Body, []byte("\n"))
	version, rest, _ := strings.Cut(strings.TrimSpace(string(first)), " ")
	code, _, _ := strings.Cut(rest, " ")
	status, _ := strconv.Atoi(code)
	if b := j.check(referNotify, p.Line, strings.EqualFold(version, sip.Version) && status >= 100 && status <= 699); b != nil {
		b.say("the body must start with a status line").want("a line such as SIP/2.0 200 OK", strings.TrimSpace(string(first)))
	}
	// After a refusal, the reason may say when to try again.
	if terminated, reason := subscriptionState(m); terminated && status/100 == 2 {
		if b := j.check(referNotify, lineOf(m, "Subscription-State"), strings.EqualFold(reason, "noresource")); b != nil {
			b.say("the last NOTIFY for a REFER must give the reason noresource").want("noresource", orAbsent(reason))
		}
	}
}
