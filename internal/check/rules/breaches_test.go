package rules_test

import (
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/imsloop/imsloop/internal/check/rules"
	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/record/finding"
)

// breach is a flow whose first finding is of one rule, at one step, on a line that starts with some text.
type breach struct {
	rule, step, line string
	flow             flow
}

func changed(rule string, f flow, step, line string, changes ...string) breach {
	return breach{rule, step, line, f.with(step, changes...)}
}

var breaches = []breach{
	changed("syntax.start-line", terminated, "bye", "BYE", "BYE sip", "BYE  sip"),
	changed("syntax.start-line", terminated, "bye", "BYE", "example SIP/2.0", "example SIP/7.0"),
	changed("syntax.start-line", terminated, "bye", "BYE", "example SIP/2.0", "example?Route=x SIP/2.0"),
	changed("syntax.start-line", terminated, "bye ok", "SIP", "200 OK", "200"),
	changed("syntax.start-line", terminated, "bye ok", "SIP", "200 OK", "999 OK"),
	changed("syntax.line-ending", terminated, "bye", "Max-Forwards", "70\n", "70$lf"),
	changed("syntax.header", terminated, "bye", "no colon", "Max-", "no colon\nMax-"),
	changed("syntax.header", terminated, "bye", "Max-Forwards", ": 70", ": 256"),
	changed("syntax.header", terminated, "bye", "Subject", "Max-", "Subject: a\x00b\nMax-"),
	changed("syntax.header", terminated, "bye", "Authorization", "Max-", "Authorization: Digest realm=\"x\",stale\nMax-"),
	changed("syntax.header", terminated, "bye", "Date", "Max-", "Date: Fri, 01 Jan 2010 16:00:00 EST\nMax-"),
	changed("syntax.header", terminated, "invite", "Supported", "100rel,", "100rel,,"),
	changed("syntax.header", terminated, "invite", "From", "From: <", `From: "Bob <`),
	changed("syntax.header-repeated", terminated, "bye", "i:", "Max-", "i: call\nMax-"),
	changed("syntax.cseq-method", terminated, "bye", "CSeq", "11 BYE", "11 INFO"),
	changed("syntax.content-length", terminated, "bye", "Content-Length", "$length", "5"),
	changed("syntax.multipart", eCall, "msd", "Content-Type", "\n--x--\n", ""),
	changed("syntax.multipart", eCall, "invite", "v=0", "application/sdp\n\n", "application/sdp\n"),
	changed("syntax.sdp", terminated, "invite", "b=AS: 37", "b=AS:37", "b=AS: 37"),
	changed("syntax.sdp", terminated, "invite", "", "t=0 0\n", ""),
	changed("syntax.sdp", terminated, "invite", "b=AS", "b=AS:352\nt=0 0", "t=0 0\nb=AS:352"),
	changed("syntax.sdp", terminated, "invite", "c=", "c=IN IP4", "c=IN IP6"),
	changed("syntax.sdp", terminated, "invite", "m=", "AVP 97 98 99", "AVP 97 98 99 128"),
	changed("syntax.sdp", terminated, "invite", "o=", "o=- 7 1", "o=- 7 one"),
	changed("syntax.sdp-line-ending", terminated, "invite", "v=0", "s=-\n", "s=-$lf"),
	changed("syntax.sdp-rtpmap", terminated, "invite", "a=rtpmap", "rtpmap:97", "rtpmap: 97"),
	changed("syntax.sdp-fmtp", terminated, "add", "a=fmtp:101", "101 packetization", "101packetization"),
	changed("syntax.sdp-precondition", terminated, "invite", "a=curr", "local none", "local sendonly"),
	changed("syntax.sdp-attribute", terminated, "invite", "a=ptime", "ptime:20", "ptime:short"),
	changed("syntax.sdp-attribute", terminated, "added", "a= acfg", "a=acfg", "a= acfg"),

	changed("sip.mandatory-header", terminated, "bye", "", "Max-Forwards: 70\n", ""),
	changed("sip.mandatory-header", terminated, "488", "", "488 Not", "420 Not"),
	changed("sip.branch", terminated, "bye", "Via", "z9hG4bK", ""),
	changed("sip.branch", terminated, "bye", "Via", "z9hG4bK0-11", "z9hG4bK0-10"),
	changed("sip.branch", terminated, "ack", "Via", "z9hG4bK1-1ack", "z9hG4bK1-1"),
	changed("sip.branch", terminated, "add ack", "Via", "z9hG4bK0-10ack", "z9hG4bK0-10"),
	changed("sip.branch", terminated, "bye", "Via", "z9hG4bK0-11", "z9hG4bK0-10ack"),
	changed("sip.contact", terminated, "200", "", contact(a), ""),
	changed("sip.contact", terminated, "183", "", contact(a), ""),
	changed("sip.contact", transfer, "refer", "", contact(a), ""),
	changed("sip.contact", transfer, "trying", "", contact(b), ""),
	changed("sip.via-transport", terminated, "bye", "Via", "/TCP", "/UDP"),
	changed("sip.stream-length", terminated, "bye", "", "Content-Length: $length\n", ""),
	changed("sip.trailing-bytes", terminated, "bye", "Content-Length", "$length\n\n", "0\n\nmore"),

	changed("transaction.echo", terminated, "bye ok", "Via", "z9hG4bK0-11", "z9hG4bKother"),
	changed("transaction.echo", terminated, "bye ok", "CSeq", "11 BYE", "12 BYE"),
	changed("transaction.echo", terminated, "bye ok", "To", "tag=tb", "tag=other"),
	changed("transaction.stray-response", terminated, "bye ok", "CSeq", "Call-ID: call", "Call-ID: other"),
	changed("transaction.cancel", cancelled, "cancel", "CANCEL", "sip:callee", "sip:other"),
	changed("transaction.cancel", cancelled, "cancel", "CSeq", "1 CANCEL", "2 CANCEL"),
	{"transaction.cancel", "cancel", "", cancelled.with("invite", "Max-", route+"Max-")},
	{"transaction.ack", "ack", "", cancelled.with("invite", "Max-", route+"Max-").with("cancel", "Max-", route+"Max-")},
	changed("transaction.ack", cancelled, "ack", "Via", "z9hG4bK0-1", "z9hG4bKnew"),
	changed("transaction.ack", terminated, "ack", "CSeq", "1 ACK", "4 ACK"),

	changed("dialog.tags", terminated, "bye", "To", tags[b], ""),
	changed("dialog.tags", terminated, "add", "To", tags[b], ""),
	changed("dialog.unknown", terminated, "bye", "To", "tag=tb", "tag=other"),
	changed("dialog.unknown", terminated, "bye", "Call-ID", "Call-ID: call", "Call-ID: other"),
	changed("dialog.cseq", terminated, "hold", "CSeq", "5 INVITE", "4 INVITE"),
	changed("dialog.target", terminated, "hold", "INVITE", "INVITE "+contacts[a], "INVITE "+contacts[b]),
	{"dialog.target", "hold", "INVITE", terminated.with("add", contact(a), "Contact: <sip:moved@192.0.2.1>\n")},
	changed("dialog.target", behindGRUU, "bye", "BYE", "BYE "+contacts[a], "BYE "+contacts[b]),
	{"dialog.target", "prack", "PRACK", terminated.with("183", "5060>", "5060;ob>")},
	{"dialog.route", "prack", "Route", offerless.with("183", "near.example;lr>", "near.example;lr;did=1>")},
	{"dialog.route", "prack", "Route", offerless.with("183", "near.example;lr>", "near.example;lr>;x=1")},
	{"dialog.record-route", "183", "Record-Route", terminated.with("invite", "near.example;lr>", "near.example;lr;ftag=tb>")},
	{"dialog.record-route", "183", "Record-Route", terminated.with("invite", "near.example;lr>", "near.example;lr>;x")},
	changed("dialog.record-route", terminated, "183", "Record-Route", "near.example;lr>", "near.example;lr;added=1>"),
	changed("dialog.record-route", terminated, "183", "Record-Route", "near.example;lr>", "near.example;lr>;added"),
	changed("dialog.route", terminated, "bye", "", route, ""),
	changed("dialog.route", offerless, "ack", "Route", route, strings.TrimPrefix(reversedRoute, "Record-")),
	changed("dialog.record-route", terminated, "183", "Record-Route", recordRoute, reversedRoute),
	{"dialog.ended", "late", "INVITE", append(slices.Clone(offerless), request("late", b, 2, sip.Invite, "", ""))},
	{"dialog.ended", "late", "INVITE", append(slices.Clone(terminated), request("late", b, 8, sip.Invite, "", ""))},

	changed("100rel.headers", terminated, "183", "Require", "RSeq: 5\n", ""),
	changed("100rel.headers", terminated, "183", "RSeq", "Require: 100rel\n", ""),
	changed("100rel.headers", terminated, "prack", "", "RAck: 5 1 INVITE\n", ""),
	{"100rel.agreed", "183", "Require", terminated.with("invite", "100rel, ", "")},
	{"100rel.agreed", "180", "SIP", cancelled.with("invite", "Max-", "Require: 100rel\nMax-")},
	changed("100rel.rseq", terminated, "180", "RSeq", "RSeq: 6", "RSeq: 7"),
	changed("100rel.rseq", terminated, "183", "RSeq", "RSeq: 5", "RSeq: 2147483648"),
	changed("100rel.rack", terminated, "prack", "RAck", "RAck: 5", "RAck: 6"),
	changed("100rel.rack", terminated, "prack", "RAck", "5 1 INVITE", "5 2 INVITE"),
	{"100rel.overlap", "180", "SIP", terminated.with("180", "180 Ringing", "183 Progress").moved("180", "prack")},
	{"100rel.early-success", "200", "SIP", forked.moved("200", "prack")},

	changed("session-timer.interval", terminated, "invite", "Session-Expires", "1800", "89"),
	changed("session-timer.interval", terminated, "200", "Session-Expires", "1800", "1801"),
	changed("session-timer.refresher", terminated, "200", "Session-Expires", ";refresher=uac", ""),
	changed("session-timer.refresher", terminated, "200", "Session-Expires", "Require: timer\n", ""),

	changed("sdp.connection", terminated, "invite", "m=audio", "c=IN IP4 192.0.2.2\n", ""),
	changed("sdp.rtpmap-missing", terminated, "invite", "m=audio", "a=rtpmap:99 AMR/8000/1\n", ""),
	changed("sdp.format-unlisted", terminated, "invite", "a=fmtp:100", "a=fmtp:98", "a=fmtp:100"),
	changed("sdp.repeated", terminated, "invite", "a=fmtp:98 0-9", "0-15\n", "0-15\na=fmtp:98 0-9\n"),
	changed("sdp.repeated", terminated, "hold", "a=inactive", "a=sendonly\n", "a=sendonly\na=inactive\n"),
	changed("sdp.duplicate", terminated, "invite", "a=fmtp:98", "0-15\n", "0-15\na=fmtp:98 0-15\n"),
	changed("sdp.ptime-zero", terminated, "invite", "a=ptime", "ptime:20", "ptime:0"),
	changed("sdp.ptime", terminated, "invite", "a=ptime", "ptime:20", "ptime:260"),
	changed("sdp.session-bandwidth", terminated, "added", "b=AS:30", "b=AS:352", "b=AS:30"),
	changed("codec.clock-rate", terminated, "invite", "a=rtpmap:99", "AMR/8000", "AMR/16000"),
	changed("codec.event-rate", terminated, "invite", "a=rtpmap:98", "event/16000", "event/48000"),
	changed("codec.parameter", terminated, "invite", "a=fmtp:97", "max-red=220", "max-red=220; mode-set=0,9"),
	changed("codec.parameter", terminated, "add", "a=fmtp:101", "42e00c", "42e0"),
	changed("codec.max-red", terminated, "invite", "a=fmtp:97", "max-red=220", "max-red=240"),
	changed("rtcp-bandwidth.limit", terminated, "invite", "b=RR", "RR:2000", "RR:6001"),
	changed("rtcp-bandwidth.zero-kept", terminated, "183", "b=RS", "RS:0", "RS:600"),
	changed("rtcp-bandwidth.rr", terminated, "add", "b=RR:0", "RR:2000", "RR:0"),
	changed("rtcp-bandwidth.rr", forked, "retry ok", "b=RR:0", "RR:2000", "RR:0"),

	changed("offer-answer.direction", terminated, "held", "a=sendrecv", "a=recvonly", "a=sendrecv"),
	changed("offer-answer.direction", terminated, "held", "m=audio", "a=recvonly\n", ""),
	changed("offer-answer.streams", terminated, "added", "", videoAnswer, ""),
	changed("offer-answer.streams", terminated, "added", "m=video", audio+videoAnswer, videoAnswer+audio),
	changed("offer-answer.streams-kept", terminated, "remove", "", noVideo, ""),
	changed("offer-answer.port-zero", terminated, "removed", "m=video", noVideo, video),
	changed("offer-answer.common-codec", offerless, "prack", "m=audio", "EVS/16000", "G7221/16000"),
	changed("offer-answer.formats", terminated, "183", "m=audio", "97 98", "97 98 13"),
	changed("offer-answer.one-speech-codec", terminated, "183", "m=audio", audio, audioOffer),
	changed("offer-answer.feedback", terminated, "added", "a=rtcp-fb", "* nack", "* nack pli"),
	{"offer-answer.feedback", "added", "a=rtcp-fb", terminated.with("add", "* nack", "* ccm tmmbr").with("added", "* nack", "* ccm tmmbr smaxpr=120")},
	changed("offer-answer.profile", terminated, "183", "m=audio", "RTP/AVP", "RTP/AVPF"),
	changed("offer-answer.version", terminated, "added", "o=", "o=- 7 3", "o=- 7 2"),
	changed("offer-answer.version", terminated, "held", "o=", "o=- 7 4", "o=- 7 5"),
	changed("offer-answer.version", terminated, "hold", "o=", "o=- 7 4", "o=- 7 1"),
	changed("offer-answer.origin", terminated, "hold", "o=", "4 IN IP4 192.0.2.2", "4 IN IP4 192.0.2.1"),
	changed("offer-answer.payload-type", terminated, "change", "a=rtpmap:97", "AVP 96", "AVP 97", "rtpmap:96", "rtpmap:97", "fmtp:96", "fmtp:97"),
	// The first offer had 99 for AMR, and three agreements since have left it out.
	changed("offer-answer.payload-type", terminated, "change", "a=rtpmap:99", "AVP 96", "AVP 99", "rtpmap:96", "rtpmap:99", "fmtp:96", "fmtp:99"),
	changed("offer-answer.payload-type", terminated, "hold", "a=rtpmap:97", "WB/16000/1", "WB/16000/2"),
	changed("offer-answer.repeat", offerless, "200", "m=audio", "audio 4000", "audio 4010"),
	{"offer-answer.in-ack", "add ack", "v=0", terminated.with("add ack", "Content-Length: $length\n\n", "Content-Type: application/sdp\nContent-Length: $length\n\n"+session(a, 4, audio, noVideo))},
	{"offer-answer.pending", "remove", "v=0", terminated.moved("remove", "488")},
	{"offer-answer.missing", "held", "", terminated.withoutBody("held")},
	{"offer-answer.missing", "removed", "", terminated.withoutBody("removed")},
	{"offer-answer.missing", "183", "", offerless.withoutBody("183")},
	{"offer-answer.missing", "prack", "", offerless.withoutBody("prack")},
	{"offer-answer.missing", "answer", "", offerless.withoutBody("answer")},

	changed("amr.framing", terminated, "183", "a=fmtp:97", "max-red=220", "max-red=220; octet-align=1"),
	changed("amr.framing", terminated, "183", "a=rtpmap:97", "WB/16000/1", "WB/16000/2"),
	{"amr.mode-set", "183", "a=fmtp:97", terminated.with("invite", "max-red=220", "max-red=220; mode-set=0,1,2")},
	changed("evs.range", offerless, "prack", "a=fmtp:96", "13.2", "24.4"),
	changed("h264.packetization-mode", terminated, "added", "a=fmtp:101", "packetization-mode=1;", ""),
	changed("h264.profile", terminated, "added", "a=fmtp:101", "42e00c", "640c0c"),
	changed("h264.level", terminated, "added", "a=fmtp:101", "42e00c", "42e01f"),
	{"h264.level", "added", "a=fmtp:101", terminated.with("add", "42e00c", "42f00b").with("added", "42e00c", "42e00b")}, // 1b, then 1.1
	changed("capneg.pcfg", terminated, "add", "a=pcfg", "a=tcap:1 RTP/AVPF\n", ""),
	changed("capneg.acfg", terminated, "added", "m=video", "RTP/AVPF", "RTP/AVP"),
	changed("capneg.acfg", terminated, "added", "a=acfg", "acfg:1", "acfg:2"),
	changed("capneg.acfg-missing", terminated, "added", "m=video", "a=acfg:1 t=1\n", ""),

	changed("precondition.table", terminated, "invite", "m=audio", "a=curr:qos remote none\n", ""),
	changed("precondition.strength", terminated, "183", "a=des:qos optional remote", "mandatory remote", "optional remote"),
	changed("precondition.status", terminated, "update ok", "a=curr:qos remote", "remote sendrecv", "remote none"),
	changed("precondition.dropped", terminated, "update ok", "m=audio", preconditions("sendrecv", "sendrecv", "mandatory"), ""),
	{"precondition.alerting", "180", "SIP", terminated.moved("180", "update")},
	changed("precondition.alerting", terminated, "183", "SIP", "183 Session Progress", "180 Ringing"),
	{"precondition.alerting", "183", "", terminated.with("180", reliably(6), "").moved("180", "183")},

	changed("event.headers", subscribed, "subscribe", "", "Event: conference\n", ""),
	changed("event.headers", subscribed, "ok", "", "Expires: 600\n", ""),
	changed("event.headers", subscribed, "notify", "", active, ""),
	changed("event.expires", subscribed, "ok", "Expires", "600", "601"),
	changed("notify.subscription", subscribed, "notify", "Event", "conference", "presence"),
	changed("notify.subscription", subscribed, "notify", "Event", "conference", "conference;id=1"),
	{"notify.subscription", "more", "Event", subscribed.then(request("more", b, 3, sip.Notify, "Event: conference\n"+active, ""))},
	changed("notify.subscription", transfer, "second trying", "Event", ";id=5", ""),
	changed("notify.subscription", transfer, "second trying", "Event", ";id=5", ";id=6"),
	{"notify.subscription", "trying", "Event", transfer.without("refer", "accepted")},
	{"notify.unsolicited", "mwi", "To", flow{opening("mwi", b, sip.Notify, "Event: message-summary\n"+active, "")}},
	changed("refer.refer-to", transfer, "refer", "", referTo, ""),
	changed("refer.refer-to", transfer, "refer", "Refer-To", referTo, referTo+"r: <sip:d@example.com>\n"),
	changed("refer.replaces", transfer, "refer", "Refer-To", "%3Bfrom-tag%3Dta2", ""),
	changed("refer.replaces", transfer, "refer", "Refer-To", "to-tag%3Dtb2%3Bfrom-tag%3Dta2", "to-tag%3Dta2%3Bfrom-tag%3Dtb2"),
	changed("refer.replaces", cancelled, "invite", "Replaces", "Max-", "Replaces: x@y;to-tag=1\nMax-"),
	changed("refer.notify", transfer, "trying", "Content-Type", "message/sipfrag", "text/plain"),
	changed("refer.notify", transfer, "trying", "100 Trying", "SIP/2.0 100", "100"),
	changed("refer.notify", transfer, "done", "Subscription-State", "noresource", "timeout"),
	changed("message.contact", paged, "message", "Contact", "Max-", contact(a)+"Max-"),
	changed("message.contact", paged, "ok", "Contact", "CSeq", contact(b)+"CSeq"),
	changed("sms.body", paged, "message", "Content-Type", "41020000", "4102"),
	changed("sms.body", paged, "message", "Content-Type", "$hex(020341020000)", ""),
	changed("message.response-body", paged, "ok", "hi", "Content-Length: $length\n\n", "Content-Type: text/plain\nContent-Length: $length\n\nhi"),

	changed("info.recv-info", eCall, "msd", "Recv-Info", "Max-", recvInfo+"Max-"),
	{"ecall.request", "ask", "Info-Package", eCall.with("200", recvInfo, "")},
	{"info.package", "ask", "Info-Package", eCall.with("invite", recvInfo, "")},
	changed("ecall.urn", eCall, "invite", "INVITE", "sos.ecall", "sos:ecall"),
	changed("ecall.part", eCall, "invite", "Call-Info", "cid:m1@a", "cid:other@a"),
	changed("ecall.part", eCall, "invite", "Content-Disposition", "by-reference", "render"),
	changed("ecall.part", eCall, "200", "Call-Info", "Data.Control+xml", "Data.eCall.Control+xml"),
	changed("ecall.info", eCall, "msd", "", "Content-Disposition: Info-Package\n", ""),
	changed("ecall.control", eCall, "200", "<Emergency", "</EmergencyCallData.Control>", "</emergencyCallData.Control>"),
	changed("ecall.ack", eCall, "200", "<Emergency", `ref="m1@a"`, `ref="cid:m1@a"`),
	changed("ecall.msd", eCall, "invite", "Content-Type", automaticMSD, automaticMSD[:20]),
	changed("ecall.msd-plausible", eCall, "invite", "Content-Type", automaticMSD, automaticMSD+strings.Repeat("00", 103)),
	changed("ecall.msd-plausible", eCall, "invite", "Content-Type", "0324101a", "0324102a"), // the second message of an eCall
	changed("ecall.activation", eCall, "invite", "Content-Type", "ecall.automatic", "ecall.manual"),
}

func firstFinding(observations []rules.Observation) (int, finding.Finding) {
	for i, o := range observations {
		if len(o.Findings) > 0 {
			return i, o.Findings[0]
		}
	}
	return -1, finding.Finding{}
}

func TestABreachIsFoundOnItsLine(t *testing.T) {
	for _, c := range breaches {
		t.Run(c.rule+"/"+c.step, func(t *testing.T) {
			i, f := firstFinding(c.flow.observe(t, rules.Options{}))
			if i < 0 {
				t.Fatal("no finding")
			}
			if c.flow[i].name != c.step || f.Rule.ID != c.rule || f.Message == "" {
				t.Fatalf("the first finding is at %s: %+v", c.flow[i].name, f)
			}
			if !strings.HasPrefix(f.Text, c.line) || (c.line == "") != (f.Line == 0) {
				t.Errorf("line %d is %q, want one that starts with %q", f.Line, f.Text, c.line)
			}
		})
	}
}

func TestEveryRuleHasABreach(t *testing.T) {
	for _, r := range rules.All() {
		if r.ID != "name.near-miss" && !slices.ContainsFunc(breaches, func(c breach) bool { return c.rule == r.ID }) {
			t.Errorf("no test breaks %s", r.ID)
		}
	}
}

func TestTheWordsOfAFinding(t *testing.T) {
	_, got := firstFinding(terminated.with("held", "a=recvonly", "a=sendrecv").observe(t, rules.Options{}))
	want := finding.Finding{
		Rule:    finding.Rule{ID: "offer-answer.direction", Level: finding.Shall, Basis: finding.Read, Source: "RFC 3264 6.1"},
		Message: "audio: the answer to a sendonly offer must be recvonly or inactive",
		Line:    27, Text: "a=sendrecv", Expected: "recvonly or inactive", Actual: "sendrecv",
	}
	if got != want {
		t.Errorf("got  %+v\nwant %+v", got, want)
	}
}

func TestANearMissWarnsInACaptureOnly(t *testing.T) {
	f := terminated.with("invite", "Supported", "Suported", "a=ptime", "a=ptme", "Max-", "X-Trace: 1\nLab-Trace: 1\nMax-", "max-red=220", "max-red=220; octet-algn=1")[:1]
	var got []string
	for _, found := range f.observe(t, rules.Options{Capture: true})[0].Findings {
		if found.Rule.ID == "name.near-miss" && !found.Fails() && strings.Contains(found.Text, found.Actual) {
			got = append(got, found.Message)
		}
	}
	want := []string{
		`unknown header field "Suported"; did you mean "Supported"?`,
		`unknown SDP attribute "ptme"; did you mean "ptime"?`,
		`unknown fmtp parameter of AMR-WB "octet-algn"; did you mean "octet-align"?`,
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
	if found := f.observe(t, rules.Options{})[0].Findings; len(found) > 0 {
		t.Errorf("a run finds %+v", found)
	}
}

func TestRememberedDescriptionsChangeNoObservation(t *testing.T) {
	shared := rules.Options{Descriptions: &rules.SoundDescriptions{}}
	for _, c := range breaches {
		want := c.flow.observe(t, rules.Options{})
		for range 2 {
			got := c.flow.observe(t, shared)
			if !reflect.DeepEqual(got, want) {
				t.Fatalf("%s at %s: got %+v, want %+v", c.rule, c.step, got, want)
			}
			for i, o := range got {
				if o.SDP != nil && slices.ContainsFunc(got[:i], func(earlier rules.Observation) bool { return earlier.SDP == o.SDP }) {
					t.Fatalf("%s at %s: %s shares its description with an earlier message", c.rule, c.step, c.flow[i].name)
				}
			}
		}
	}
}
