package known

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

// judge takes a line as it stands in a message. An fmtp line has its codec after " # ".
func judge(line string) []Problem {
	line = strings.ReplaceAll(line, "(?)", Wildcard)
	if len(line) > 1 && line[1] == '=' {
		line, codec, _ := strings.Cut(line, " # ")
		return SDPLine(line, codec)
	}
	name, value, _ := strings.Cut(line, ": ")
	return Header(name, value)
}

func TestTheTableIsWellFormed(t *testing.T) {
	for id, s := range sets() {
		if s.title == "" || len(s.entries) == 0 {
			t.Errorf("the set %q is named, but not defined", id)
		}
		for _, e := range slices.Concat(s.entries, s.prefixes) {
			if e.source == "" || slices.ContainsFunc(e.value, func(f form) bool { return f.low > f.high || f.span && f.names == nil }) {
				t.Errorf("%s in %s: %+v", e.name, id, e)
			}
		}
	}
}

func TestRightLinesDrawNothing(t *testing.T) {
	for line := range strings.Lines(`k: 100rel,Precondition, 199
Via: SIP / 2.0 / UDP host;branch=z9hG4bK1;rport, SIP/2.0/(?) (?);keep
From: "A; <b>" <sip:*135%23;phone-context=home@home;user=dialstring>;tag=1
To: urn:service:sos.country-specific.fi.1
Contact: <sip:a@[::1]:5060;ob>;+sip.instance="<urn:gsma:imei:1-2-3>";+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mmtel";audio
Contact: *
Refer-To: <sip:b@home?Replaces=c%3Bto-tag%3D1%3Bfrom-tag%3D2&Require=replaces>
History-Info: <sip:b@home>;index=1, <sip:c@home;cause=302>;index=1.1;mp=1
Alert-Info: <urn:alert:service:call-waiting>
Accept: application/*, */*;q=0.1, application/vnd.3gpp.ussd+xml
WWW-Authenticate: Digest realm="a,b", qop="auth,auth-int", algorithm=AKAv1-MD5
Reason: RELEASE_CAUSE;cause=1;text="User ends call"
Privacy: id;header
Event: refer;id=5
Subscription-State: terminated;reason=noresource
Request-Disposition: no-fork
Retry-After: 10 (busy);duration=60
Subject: Suported; tiemr
o=- 1 2 IN (?) (?)
o=(?)
m=audio (?) (?)
a=(?)
a=curr:qos local (?)
a=rtcp-fb:* ccm tmmbr smaxpr=120
a=rtcp-xr:rcvr-rtt=all:10000 ecn-sum
a=rtpmap:(?) telephone-event/(?)
a=fmtp:98 0-15,32
a=fmtp:96 br=5.9-24.4; bw=nb-swb; ch-aw-recv=-1; mode-set=0,1,2 # EVS
a=fmtp:96 useinbandfec=1 # opus
a=fmtp:96 sprop-parameter-sets=J0LgDJWgUH6Af1A=,KM46gA==; octet-align=1`) {
		if problems := judge(strings.TrimSpace(line)); len(problems) > 0 {
			t.Errorf("%s: %v", line, problems)
		}
	}
}

func TestWrongLines(t *testing.T) {
	for line, want := range map[string]string{
		"Suported: preconditon":                                            "misprint Supported, misprint precondition",
		"P-Early-Media: sendrcv":                                           "misprint sendrecv",
		"P-Acess-Network-Info: 3GPP-NR-FD":                                 "misprint P-Access-Network-Info, misprint 3GPP-NR-FDD",
		"Session-Expires: 80;refresher=ue":                                 "illegal a number from 90 to 4294967295, illegal one of: uac, uas",
		"Reason: SIP;cause=48":                                             "illegal a number from 100 to 699",
		"Route: <sip:(?);rl>":                                              "misprint lr",
		"Contact: <spi:a@b>":                                               "misprint sip",
		"Contact: <(?)>;+sip.instance=urn:gsma:imi:1":                      "misprint urn:gsma:imei:1",
		"Refer-To: <sip:b?Replaces=c%3Btotag%3D1>":                         "misprint to-tag",
		"To: <urn:service:sos.ecal.manual>":                                "misprint urn:service:sos.ecall.manual",
		"Allow: INVITE, AKC, bye":                                          "misprint ACK, misprint BYE",
		"Authorization: Digest algorithmm=MD5":                             "misprint algorithm",
		`a: *;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mmtl"`: "misprint urn:urn-7:3gpp-service.ims.icsi.mmtel",
		"X-Call-ID: 1":                                                     "unknown",
		"Lab-Trace: 1":                                                     "unknown",
		"Supported: teleport":                                              "unknown",
		"Route: <sip:a;r2=on>":                                             "unknown",
		"b=SA:37":                                                          "misprint AS",
		"a=ptme:20":                                                        "misprint ptime",
		"m=audoi 9 RTP/AVVPF 0":                                            "misprint audio, misprint RTP/AVPF",
		"a=des:qos mandatry local sendonly":                                "misprint mandatory, illegal one of: none, send, recv, sendrecv",
		"a=rtcp-fb:* nack pil":                                             "misprint pli",
		"a=rtpmap:97 AMR-BW/1600":                                          "misprint AMR-WB, illegal 16000",
		"a=fmtp:97 mode-set=0,8 # AMR":                                     "illegal a number from 0 to 7",
		"a=fmtp:97 br=13.2-5.9 # EVS":                                      "illegal the lower end first",
		"a=fmtp:97 bw=nb-sbw # EVS":                                        "misprint swb",
		"a=fmtp:97 maxred=220 # AMR-WB":                                    "misprint max-red",
		"a=fmtp:97 octet-align=1 # H264":                                   "unknown",
	} {
		var got []string
		for _, p := range judge(line) {
			got = append(got, strings.TrimSpace(fmt.Sprint([...]string{"unknown ", "misprint ", "illegal "}[p.Kind], p.Wanted)))
		}
		if strings.Join(got, ", ") != want {
			t.Errorf("%s: got %q, want %s", line, got, want)
		}
	}
}

// Whatever the name, one slip of the finger gives another known name or fails.
func TestEverySlipInAKnownNameIsCaught(t *testing.T) {
	for id, s := range sets() {
		for _, e := range s.entries {
			n := e.name
			for i := 0; i < len(n) && len(n) > 1; i += 1 + len(n)/8 {
				slips := []string{n[:i] + n[i+1:], n[:i+1] + n[i:]}
				if i > 0 {
					slips = append(slips, n[:i-1]+n[i:i+1]+n[i-1:i]+n[i+1:])
				}
				for _, slip := range slips {
					if problems := lookUp(id, slip); len(problems) > 0 && problems[0].Kind == Unknown {
						t.Errorf("%s for %s is taken for an extension", slip, n)
					}
				}
			}
		}
	}
}

func FuzzLine(f *testing.F) {
	for _, seed := range []string{"Contact: \"a\\", "Refer-To: <sip:b;x@c?Replaces=c%3Bto-tag>;video", "a=fmtp:1 br=1-", "a=rtpmap:1 /", "To: urn:"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, line string) {
		if problems := judge(line); len(problems) > maxProblems {
			t.Errorf("%d problems", len(problems))
		}
	})
}

func BenchmarkReadTable(b *testing.B) {
	for b.Loop() {
		readTable(tableText)
	}
}
