package rules_test

import (
	"encoding/hex"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/imsloop/imsloop/internal/check/rules"
	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/sim/network"
)

// step is one message of a flow. Its text has LF line ends, and $length for a true Content-Length.
type step struct {
	name string
	from rules.End
	text string
}

type flow []step

func (s step) message(t testing.TB) *sip.Message {
	t.Helper()
	text := strings.ReplaceAll(s.text, "\n", "\r\n")
	text = strings.ReplaceAll(text, "$lf", "\n")
	for {
		before, rest, found := strings.Cut(text, "$hex(")
		if !found {
			break
		}
		digits, after, _ := strings.Cut(rest, ")")
		octets, err := hex.DecodeString(digits)
		if err != nil {
			t.Fatal(err)
		}
		text = before + string(octets) + after
	}
	_, body, _ := strings.Cut(text, "\r\n\r\n")
	m, err := sip.Parse([]byte(strings.Replace(text, "$length", strconv.Itoa(len(body)), 1)))
	if err != nil {
		t.Fatalf("%s: %v", s.name, err)
	}
	return m
}

func (f flow) index(name string) int {
	i := slices.IndexFunc(f, func(s step) bool { return s.name == name })
	if i < 0 {
		panic("no step " + name)
	}
	return i
}

// with replaces text in one step: old, new, old, new...
func (f flow) with(name string, changes ...string) flow {
	f = slices.Clone(f)
	s := &f[f.index(name)]
	for ; len(changes) > 0; changes = changes[2:] {
		if !strings.Contains(s.text, changes[0]) {
			panic(fmt.Sprintf("step %s has no %q", name, changes[0]))
		}
		s.text = strings.Replace(s.text, changes[0], changes[1], 1)
	}
	return f
}

func (f flow) withoutBody(name string) flow {
	_, body, _ := strings.Cut(f[f.index(name)].text, "\n\n")
	return f.with(name, "\n\n"+body, "\n\n", "Content-Type: application/sdp\n", "")
}

func (f flow) without(names ...string) flow {
	return slices.DeleteFunc(slices.Clone(f), func(s step) bool { return slices.Contains(names, s.name) })
}

func (f flow) moved(name, before string) flow {
	rest := f.without(name)
	return slices.Insert(rest, rest.index(before), f[f.index(name)])
}

func (f flow) observe(t testing.TB, options rules.Options) []rules.Observation {
	t.Helper()
	x := rules.NewExchange(options)
	observations := make([]rules.Observation, len(f))
	for i, s := range f {
		observations[i] = x.Observe(s.message(t), s.from, network.TCP)
	}
	return observations
}

// The parties, indexed by End. B is a proxy with a party behind it.
var (
	addresses = [2]string{"192.0.2.1", "192.0.2.2"}
	contacts  = [2]string{"sip:a@192.0.2.1:5060", "sip:b@far.example"}
	names     = [2]string{"<sip:a@example.com>", "<sip:b@example.com>"}
	tags      = [2]string{";tag=ta", ";tag=tb"}
)

const (
	recordRoute   = "Record-Route: <sip:near.example;lr>, <sip:far.example;lr>\n"
	reversedRoute = "Record-Route: <sip:far.example;lr>, <sip:near.example;lr>\n"
	route         = "Route: <sip:near.example;lr>, <sip:far.example;lr>\n"
	supported     = "Supported: 100rel, precondition, timer\n"
)

func compose(start, head, body string) string {
	if strings.HasPrefix(body, "v=0") {
		head += "Content-Type: application/sdp\n"
	}
	return start + "\n" + head + "Content-Length: $length\n\n" + body
}

func identity(requester rules.End, cseq int, method, branch, toTag string) string {
	return fmt.Sprintf("Via: SIP/2.0/TCP %s;branch=z9hG4bK%d-%d%s\nFrom: %s%s\nTo: %s%s\nCall-ID: call\nCSeq: %d %s\n",
		addresses[requester], requester, cseq, branch, names[requester], tags[requester], names[requester.Other()], toTag, cseq, method)
}

func contact(of rules.End) string { return "Contact: <" + contacts[of] + ">\n" }

// opening is a request outside a dialog.
func opening(name string, from rules.End, method, head, body string) step {
	head = identity(from, 1, method, "", "") + "Max-Forwards: 70\n" + contact(from) + head
	return step{name, from, compose(method+" sip:callee@example.com SIP/2.0", head, body)}
}

func request(name string, from rules.End, cseq int, method, head, body string) step {
	branch := ""
	if method == sip.Ack && !strings.Contains(name, "failure") {
		branch = "ack"
	}
	if from == rules.A {
		head = route + head
	}
	head = identity(from, cseq, method, branch, tags[from.Other()]) + "Max-Forwards: 70\n" + contact(from) + head
	return step{name, from, compose(method+" "+contacts[from.Other()]+" SIP/2.0", head, body)}
}

func response(name string, from rules.End, status, cseq int, method, head, body string) step {
	head = identity(from.Other(), cseq, method, "", tags[from]) + contact(from) + head
	return step{name, from, compose(fmt.Sprintf("SIP/2.0 %d %s", status, sip.StatusText(status)), head, body)}
}

func reliably(rseq int) string { return "Require: 100rel\nRSeq: " + strconv.Itoa(rseq) + "\n" }

func session(of rules.End, version int, media ...string) string {
	return fmt.Sprintf("v=0\no=- 7 %d IN IP4 %[2]s\ns=-\nc=IN IP4 %[2]s\nb=AS:352\nt=0 0\n", version, addresses[of]) + strings.Join(media, "")
}

func preconditions(local, remote, remoteStrength string) string {
	return fmt.Sprintf("a=curr:qos local %s\na=curr:qos remote %s\na=des:qos mandatory local sendrecv\na=des:qos %s remote sendrecv\n",
		local, remote, remoteStrength)
}

const (
	audioHead = "b=AS:37\nb=RS:0\nb=RR:2000\na=ptime:20\na=maxptime:240\n"
	amrWB     = "a=rtpmap:97 AMR-WB/16000/1\na=fmtp:97 mode-change-capability=2; max-red=220\n"
	events    = "a=rtpmap:98 telephone-event/16000\na=fmtp:98 0-15\n"
	amr       = "a=rtpmap:99 AMR/8000/1\na=fmtp:99 mode-change-capability=2; max-red=220\n"
	evs       = "m=audio 4000 RTP/AVP 96\n" + audioHead + "a=rtpmap:96 EVS/16000\na=fmtp:96 br=5.9-13.2; bw=nb-swb\n"

	audioOffer = "m=audio 4000 RTP/AVP 97 98 99\n" + audioHead + amrWB + events + amr
	audio      = "m=audio 4000 RTP/AVP 97 98\n" + audioHead + amrWB + events

	videoBody = "b=AS:315\nb=RS:0\nb=RR:2500\na=rtpmap:101 H264/90000\n" +
		"a=fmtp:101 packetization-mode=1;profile-level-id=42e00c\na=rtcp-fb:* nack\n"
	videoOffer  = "m=video 4002 RTP/AVP 101\n" + videoBody + "a=tcap:1 RTP/AVPF\na=pcfg:1 t=1\n"
	videoAnswer = "m=video 4002 RTP/AVPF 101\n" + videoBody + "a=acfg:1 t=1\n"
	video       = "m=video 4002 RTP/AVPF 101\n" + videoBody
	noVideo     = "m=video 0 RTP/AVPF 101\n"
)

const (
	a = rules.A
	b = rules.B
)

// terminated is a call to A with preconditions, in which video is added, held, refused a change and removed.
var terminated = flow{
	opening("invite", b, sip.Invite, recordRoute+supported+"Session-Expires: 1800\n", session(b, 1, audioOffer, preconditions("none", "none", "optional"))),
	response("100", a, 100, 1, sip.Invite, "", ""),
	response("183", a, 183, 1, sip.Invite, recordRoute+reliably(5), session(a, 1, audio, preconditions("none", "none", "mandatory"))),
	request("prack", b, 2, sip.Prack, "RAck: 5 1 INVITE\n", ""),
	response("prack ok", a, 200, 2, sip.Prack, "", ""),
	request("update", b, 3, sip.Update, "Require: precondition\n", session(b, 2, audio, preconditions("sendrecv", "none", "mandatory"))),
	response("update ok", a, 200, 3, sip.Update, "", session(a, 2, audio, preconditions("sendrecv", "sendrecv", "mandatory"))),
	response("180", a, 180, 1, sip.Invite, recordRoute+reliably(6), ""),
	request("prack 180", b, 4, sip.Prack, "RAck: 6 1 INVITE\n", ""),
	response("prack 180 ok", a, 200, 4, sip.Prack, "", ""),
	response("200", a, 200, 1, sip.Invite, recordRoute+"Require: timer\nSession-Expires: 1800;refresher=uac\n", ""),
	request("ack", b, 1, sip.Ack, "", ""),
	request("add", a, 10, sip.Invite, "", session(a, 3, audio, videoOffer)),
	response("added", b, 200, 10, sip.Invite, "", session(b, 3, audio, videoAnswer)),
	request("add ack", a, 10, sip.Ack, "", ""),
	request("hold", b, 5, sip.Invite, "", session(b, 4, audio, "a=sendonly\n", video, "a=sendonly\n")),
	response("held", a, 200, 5, sip.Invite, "", session(a, 4, audio, "a=recvonly\n", video, "a=recvonly\n")),
	request("hold ack", b, 5, sip.Ack, "", ""),
	request("change", b, 6, sip.Invite, "", session(b, 5, evs, video)),
	response("488", a, 488, 6, sip.Invite, "", ""),
	request("failure ack", b, 6, sip.Ack, "", ""),
	request("remove", b, 7, sip.Update, "", session(b, 6, audio, noVideo)),
	response("removed", a, 200, 7, sip.Update, "", session(a, 5, audio, noVideo)),
	request("bye", a, 11, sip.Bye, "", ""),
	response("bye ok", b, 200, 11, sip.Bye, "", ""),
}

// offerless is a call from A without an offer, and then a re-INVITE without one.
var offerless = flow{
	opening("invite", a, sip.Invite, supported, ""),
	response("183", b, 183, 1, sip.Invite, reversedRoute+reliably(1), session(b, 1, evs)),
	request("prack", a, 2, sip.Prack, "RAck: 1 1 INVITE\n", session(a, 1, evs)),
	response("prack ok", b, 200, 2, sip.Prack, "", ""),
	response("200", b, 200, 1, sip.Invite, reversedRoute, session(b, 1, evs)),
	request("ack", a, 1, sip.Ack, "", ""),
	request("reinvite", a, 3, sip.Invite, "", ""),
	response("offer", b, 200, 3, sip.Invite, "", session(b, 2, evs, video)),
	request("answer", a, 3, sip.Ack, "", session(a, 2, evs, video)),
	request("update", a, 4, sip.Update, "", session(a, 3, evs, noVideo)),
	response("update ok", b, 200, 4, sip.Update, "", session(b, 3, evs, noVideo)),
	request("bye", b, 1, sip.Bye, "", ""),
	response("bye ok", a, 200, 1, sip.Bye, "", ""),
}

// forked is a call from A that rings at two callees, each with its own SDP, and has an offer in a PRACK.
var forked = flow{
	opening("invite", a, sip.Invite, supported, session(a, 1, audioOffer)),
	response("other 183", b, 183, 1, sip.Invite, reversedRoute, session(b, 90, audio)),
	response("183", b, 183, 1, sip.Invite, reversedRoute+reliably(1), session(b, 1, audio)),
	request("prack", a, 2, sip.Prack, "RAck: 1 1 INVITE\n", session(a, 2, audio)),
	response("prack ok", b, 200, 2, sip.Prack, "", session(b, 1, audio)),
	response("200", b, 200, 1, sip.Invite, reversedRoute, ""),
	request("ack", a, 1, sip.Ack, "", ""),
	request("glare a", a, 3, sip.Update, "", session(a, 3, audio, "a=sendonly\n")),
	request("glare b", b, 1, sip.Update, "", session(b, 2, audio, "a=sendonly\n")),
	response("491 a", a, 491, 1, sip.Update, "", ""),
	response("491 b", b, 491, 3, sip.Update, "", ""),
	request("retry", a, 4, sip.Update, "", session(a, 3, audio, "a=sendonly\n")),
	response("retry ok", b, 200, 4, sip.Update, "", session(b, 2, audio, "a=recvonly\n")),
}.with("other 183", "tag=tb", "tag=other", "sip:b@far", "sip:other@far")

// behindGRUU ends with a request that a proxy has sent on to A's registered contact.
var behindGRUU = forked.with("invite", contact(a), "Contact: <sip:a@example.com;gr=1>\n")[:3].
	then(request("bye", b, 1, sip.Bye, "Via: SIP/2.0/UDP far.example;branch=z9hG4bKx\n", ""))

var cancelled = flow{
	opening("invite", a, sip.Invite, "", session(a, 1, audioOffer)),
	response("180", b, 180, 1, sip.Invite, "", ""),
	opening("cancel", a, sip.Cancel, "", ""),
	response("cancel ok", b, 200, 1, sip.Cancel, "", ""),
	response("487", b, 487, 1, sip.Invite, "", ""),
	opening("ack", a, sip.Ack, "", ""),
}.with("ack", "To: "+names[b], "To: "+names[b]+tags[b])

// The MSD of the field sample, which a separate ASN.1 decoder read as automatic and no test.
const automaticMSD = "0324101a034732d1853000000000000200c416ac0d0a089a7ec8079900d005a80dfc815fa010"

func eCallPart(kind, id, content string) string {
	return "--x\nContent-Type: application/EmergencyCallData." + kind + "\nContent-ID: <" + id + ">\nContent-Disposition: by-reference\n\n" + content + "\n--x--\n"
}

func controlPart(id, element string) string {
	return eCallPart("Control+xml", id,
		`<EmergencyCallData.Control xmlns="urn:ietf:params:xml:ns:EmergencyCallData:control">`+element+`</EmergencyCallData.Control>`)
}

func callInfo(id, purpose string) string {
	return "Call-Info: <cid:" + id + ">;purpose=EmergencyCallData." + purpose + "\nContent-Type: multipart/mixed;boundary=x\n"
}

const (
	recvInfo    = "Recv-Info: EmergencyCallData.eCall.MSD\n"
	infoPackage = "Info-Package: EmergencyCallData.eCall.MSD\nContent-Disposition: Info-Package\n"
	sdpPart     = "--x\nContent-Type: application/sdp\n\n"
)

// eCall has the answer of TS 34.229-1 C.47, which turns RTCP off.
var eCall = flow{
	opening("invite", a, sip.Invite, recvInfo+callInfo("m1@a", "eCall.MSD"),
		sdpPart+session(a, 1, audioOffer)+eCallPart("eCall.MSD", "m1@a", "$hex("+automaticMSD+")")),
	response("200", b, 200, 1, sip.Invite, reversedRoute+recvInfo+callInfo("c1@b", "Control"),
		sdpPart+session(b, 1, audio)+controlPart("c1@b", `<ack ref="m1@a" received="true"/>`)),
	request("ack", a, 1, sip.Ack, "", ""),
	request("ask", b, 1, sip.Info, infoPackage+callInfo("c2@b", "Control"), controlPart("c2@b", `<request action="send-data" datatype="eCall.MSD"/>`)),
	response("ask ok", a, 200, 1, sip.Info, "", ""),
	request("msd", a, 2, sip.Info, infoPackage+callInfo("m2@a", "eCall.MSD"), eCallPart("eCall.MSD", "m2@a", "$hex("+automaticMSD+")")),
	response("msd ok", b, 200, 2, sip.Info, "", ""),
}.with("invite", "sip:callee@example.com", "urn:service:sos.ecall.automatic").with("200", "b=RR:2000", "b=RR:0")

// asCall gives a flow another Call-ID, and other tags and branches.
func (f flow) asCall(suffix string) flow {
	rename := strings.NewReplacer("Call-ID: call", "Call-ID: call"+suffix, "tag=ta", "tag=ta"+suffix, "tag=tb", "tag=tb"+suffix,
		"z9hG4bK", "z9hG4bK"+suffix)
	renamed := make(flow, len(f))
	for i, s := range f {
		renamed[i] = step{s.name + " " + suffix, s.from, rename.Replace(s.text)}
	}
	return renamed
}

const (
	active     = "Subscription-State: active;expires=600\n"
	noResource = "Subscription-State: terminated;reason=noresource\n"
	sipfrag    = "Content-Type: message/sipfrag;version=2.0\n"
	referTo    = "Refer-To: <sip:c@example.com?Replaces=call2%3Bto-tag%3Dtb2%3Bfrom-tag%3Dta2&Require=replaces>\n"
)

var subscribed = flow{
	opening("subscribe", a, sip.Subscribe, "Event: conference\nExpires: 600\n", ""),
	response("ok", b, 200, 1, sip.Subscribe, reversedRoute+"Expires: 600\n", ""),
	request("notify", b, 1, sip.Notify, recordRoute+"Event: conference\n"+active, ""),
	response("notify ok", a, 200, 1, sip.Notify, recordRoute, ""),
	request("refresh", a, 2, sip.Subscribe, "Event: conference\nExpires: 600\n", ""),
	response("refreshed", b, 200, 2, sip.Subscribe, "Expires: 300\n", ""),
	request("last", b, 2, sip.Notify, "Event: conference\n"+noResource, ""),
	response("last ok", a, 200, 2, sip.Notify, "", ""),
}

// transfer has two calls. A refers twice in the first, and the second subscription outlives the call.
var transfer = slices.Concat(offerless[:6], offerless[:6].asCall("2"), flow{
	request("refer", a, 4, sip.Refer, referTo, ""),
	response("accepted", b, 202, 4, sip.Refer, "", ""),
	request("trying", b, 1, sip.Notify, "Event: refer\n"+active+sipfrag, "SIP/2.0 100 Trying\n"),
	response("trying ok", a, 200, 1, sip.Notify, "", ""),
	request("done", b, 2, sip.Notify, "Event: refer;id=4\n"+noResource+sipfrag, "SIP/2.0 200 OK\n"),
	response("done ok", a, 200, 2, sip.Notify, "", ""),
	request("second refer", a, 5, sip.Refer, "Refer-To: <tel:+12025550102>\n", ""),
	request("second trying", b, 3, sip.Notify, "Event: refer;id=5\n"+active+sipfrag, "SIP/2.0 100 Trying\n"),
	response("second accepted", b, 202, 5, sip.Refer, "", ""),
	response("second trying ok", a, 200, 3, sip.Notify, "", ""),
	request("bye", a, 6, sip.Bye, "", ""),
	response("bye ok", b, 200, 6, sip.Bye, "", ""),
	request("second done", b, 4, sip.Notify, "Event: refer;id=5\n"+noResource+sipfrag, "SIP/2.0 486 Busy Here\n"),
	response("second done ok", a, 200, 4, sip.Notify, "", ""),
})

var paged = flow{
	opening("message", a, "MESSAGE", "Content-Type: application/vnd.3gpp.sms\n", "$hex(020341020000)"),
	response("ok", b, 200, 1, "MESSAGE", "", ""),
}.with("message", contact(a), "").with("ok", contact(b), "")

var soundFlows = map[string]flow{
	"subscribed": subscribed, "transfer": transfer, "paged": paged,
	"terminated": terminated, "offerless": offerless, "forked": forked, "cancelled": cancelled, "eCall": eCall,
}
