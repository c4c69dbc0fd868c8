package table

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/record/finding"
)

// invite is spelled in ways that RFC 3261 7.3 allows and that a check by text would trip over.
const invite = `
INVITE sip:b@EXAMPLE.org;user=phone SIP/2.0
v: SIP/2.0/udp [2001:DB8:0::100]:5060 ; branch=z9hG4bKx;rport
f: "A" <sip:a@example.org> ;TAG=aBc
t: sip:b@example.org
k: 100rel
Supported: PRECONDITION ,
  timer
Route: <sip:p.example.org;lr>
Route: <sip:s.example.org;lr>
CSeq: 7   INVITE
m: <sip:[2001:db8::100]:5070;sos>;+g.x="one, two";video
Authorization: Digest nonce="",username="me"
Session-Expires: 1800 ; refresher=uac
c: application/sdp

v=0
`

func TestHeaderChecks(t *testing.T) {
	for _, c := range []struct{ rows, want string }{
		{"Request-URI: sip:b@example.org;user=phone", ""},
		{"Request-URI: sip:B@example.org;user=phone", "header.request-uri"},
		{"Request-URI: sip:b@example.org", "header.request-uri"}, // RFC 3261 19.1.4: user is never ignored
		{"Via host: (ue-address)\nVia port: 5060\nVia transport: UDP\nVia;rport: (present)", ""},
		{"Via host: (ss-address)", "header.via.host"},
		{"From;tag: (tag)\nFrom URI: (either)\nTo URI: (either)\nTo;tag: (absent)", ""},
		{"From;tag: (absent)", "header.from.tag"},
		{"Supported: precondition, 100rel, timer", ""},
		{"Supported: 100rel, gruu", "header.supported.gruu"},
		{"Supported: timer [absent]", "header.supported.timer"},
		{"Require: timer [absent]", ""},
		{"Route: <sip:p.example.org;lr>, <sip:s.example.org;lr>", ""},
		{"Route: <sip:s.example.org;lr>, <sip:p.example.org;lr>", "header.route"},
		{"Route: <sip:p.example.org;lr>", "header.route"},
		{"CSeq: 7 INVITE\nCSeq number: (1..7)", ""},
		{"CSeq number: (8..)", "header.cseq.number"},
		{"Contact;+g.x: two\nContact;video: (present)\nContact URI;sos: (present)\nContact port: 5070", ""},
		{"Contact;+g.x: three", "header.contact.+g.x"},
		{"Contact;sos: (present)", "header.contact.sos"},
		{"Authorization: Digest\nAuthorization;nonce:\nAuthorization;username: (even)", ""},
		{"Authorization;username:", "header.authorization.username"},
		{"Authorization;response:", "header.authorization.response"},
		{"Session-Expires: (90..)\nSession-Expires;refresher: (uac|uas)", ""},
		{"Session-Expires: 1800;refresher=uas", "header.session-expires"},
		{"Expires: 600000 [optional]", ""},
		{"Session-Expires: 90 [optional]", "header.session-expires"},
		{"Body application/sdp: (present)\nBody application/pidf+xml: (absent)", ""},
		{"Body: (absent)", "header.body"},
		{"Expires: 1 [if no]", ""},
		{"Expires: 1 [if maybe]\nCall-ID: x [if no]\nFrom;tag: (unknown)", "header.expires? header.from.tag?"},

		// A later row takes the place of an earlier one only when it applies.
		{"CSeq number: 1\nCSeq number: 7", ""},
		{"CSeq number: 1\nCSeq number: 7 [if no]", "header.cseq.number"},
		{"Contact;audio: (present)\nContact: (unchecked)", ""},
		{"Route: (absent)\nRoute: (present)", ""},
		{"Supported: gruu\nSupported: timer", "header.supported.gruu"},
		{"Supported: gruu\nSupported: gruu [optional]", ""},
	} {
		got := failures(headerTable(t, c.rows, false).Check(message(t, invite), testScope{}, false, nil))
		if got != c.want {
			t.Errorf("%q failed %q, want %q", c.rows, got, c.want)
		}
	}
}

func TestEchoAllowsWhatAReceiverAdds(t *testing.T) {
	request := message(t, "BYE sip:a SIP/2.0\nVia: SIP/2.0/UDP a;branch=z9hG4bK1;rport, SIP/2.0/UDP b;branch=z9hG4bK2\nCall-ID: Abc\n\n")
	rows := headerTable(t, "Via: (echo)\nCall-ID: (echo)\nRecord-Route: (echo)", false)
	for _, c := range []struct{ headers, want string }{
		{"Via: SIP/2.0/UDP a;branch=z9hG4bK1;rport=9;received=::1\nVia: SIP/2.0/UDP b;branch=z9hG4bK2\nCall-ID: Abc", ""},
		{"Via: SIP/2.0/UDP a;branch=z9hG4bK1\nCall-ID: abc", "header.via header.call-id"},
	} {
		response := message(t, "SIP/2.0 200 OK\n"+c.headers+"\n\n")
		if got := failures(rows.Check(response, testScope{request}, false, nil)); got != c.want {
			t.Errorf("%q failed %q, want %q", c.headers, got, c.want)
		}
	}
}

func TestFailureText(t *testing.T) {
	results := headerTable(t, "Supported: gruu\nTo URI: sip:(tag)@example.org", false).Check(message(t, invite), testScope{}, false, nil)
	for i := range results {
		results[i].Row = nil
	}
	want := []Result{
		{Problem: "Supported: gruu is missing", Line: 5, Wanted: "Supported: gruu", Actual: "100rel, PRECONDITION, timer"},
		{Problem: "To URI: not the value that the table asks for", Line: 4, Wanted: "To URI: sip:aBc@example.org", Actual: "sip:b@example.org"},
	}
	if diff := cmp.Diff(want, results); diff != "" {
		t.Error(diff)
	}
}

func TestBuildHeaders(t *testing.T) {
	rows := headerTable(t, `
		Request-URI: (either)
		Supported: 100rel, timer
		Contact: <sip:x@example.org>
		Contact;audio: (present)
		Contact;expires: 600000
		Expires: 1
		Subject: \(none)
		Body text/plain: hello
		Body text/plain Content-ID: <a@b>
		# the step's exceptions
		Supported: precondition
		Supported: timer [absent]
		Contact URI: sip:y@example.org
		Contact;expires: 120
		Expires: (absent)
		Allow: ACK [if no]`, true)
	b := sip.NewRequest("INVITE", "")
	if err := rows.Build(b, []byte("v=0\r\n"), testScope{}); err != nil {
		t.Fatal(err)
	}
	want := `INVITE sip:a@example.org SIP/2.0
Supported: 100rel, precondition
Contact: <sip:y@example.org>;audio;expires=120
Subject: (none)
Content-Type: multipart/mixed;boundary=boundary1
Content-Length: 135

--boundary1
Content-Type: application/sdp

v=0

--boundary1
Content-Type: text/plain
Content-ID: <a@b>

hello
--boundary1--
`
	if diff := cmp.Diff(string(crlf(want)), string(b.Bytes())); diff != "" {
		t.Error(diff)
	}
	err := headerTable(t, "Call-ID: (unknown)", true).Build(b, nil, testScope{})
	if err == nil || err.Error() != "Call-ID: (unknown): (unknown) has no value at this point" {
		t.Errorf("got %v", err)
	}
}

func TestBadHeaderRows(t *testing.T) {
	for _, c := range []struct {
		row  string
		sent bool
		want string
	}{
		{"Supported", false, `write "Field: value"`},
		{"Via URI: x", false, `Via has no part "URI"`},
		{"Expires: 1 [sometimes]", false, "unknown tag [sometimes]"},
		{"Expires: 1 [if A1 and]", false, "a name is missing"},
		{"Expires: (tga)", false, "did you mean (tag)?"},
		{"Expires: (tag", false, "not closed"},
		{"Expires: x(even)", false, "cannot stand beside other text"},
		{"Subject: a\x1b[2J", false, "control character"},
		{"Expires: (number)", true, "gives the SS no value"},
		{"Expires: (present)", true, "gives the SS no value"},
		{"Via port: 1", true, "cannot set Via port alone"},
		{"Subject: " + strings.Repeat("(a|b)", 9), false, "256 combinations"},
	} {
		rows, err := ParseHeaderRows(c.row, finding.Position{}, Origin{Words: testWords, Sent: c.sent})
		var got string
		if err != nil {
			got = err.Error()
		} else {
			got = rows[0].Defect
		}
		if !strings.Contains(got, c.want) {
			t.Errorf("%q: got %q, want %q", c.row, got, c.want)
		}
	}
}

func TestUnverifiedRowsOnlyWarn(t *testing.T) {
	rule := headerTable(t, "Expires: 1 [unverified; source RFC 3261 20.19]", false).Rows[0].Rule
	want := finding.Rule{ID: "header.expires", Level: finding.Should, Basis: finding.Unverified, Source: "RFC 3261 20.19"}
	if rule != want {
		t.Errorf("got %+v", rule)
	}
}

// A backtracking matcher would take longer than the age of the test runner over this.
func TestManyWildcardsDoNotBacktrack(t *testing.T) {
	p, err := parsePattern(strings.Repeat("(any)a", 15)+"b", Origin{Words: testWords}, nil)
	if err != nil {
		t.Fatal(err)
	}
	if long := strings.Repeat("a", 100_000); p.matches(long, testScope{}) || !p.matches(long+"b", testScope{}) {
		t.Error("only the text that ends in b fits")
	}
}

func FuzzHeaderRow(f *testing.F) {
	for _, row := range []string{"Contact;+g.x: (a|b)", "Via: (echo)", "Body a/b Content-ID: <x>", "Reason-Phrase: x", "To;tag: (absent) [if yes]"} {
		f.Add(row)
	}
	m := message(f, invite)
	f.Fuzz(func(_ *testing.T, row string) {
		if rows, err := ParseHeaderRows(row, finding.Position{}, Origin{Words: testWords}); err == nil {
			NewHeaders(rows).Check(m, testScope{m}, true, nil)
		}
		if rows, err := ParseHeaderRows(row, finding.Position{}, Origin{Words: testWords, Sent: true}); err == nil {
			_ = NewHeaders(rows).Build(sip.Edit(m), nil, testScope{m})
		}
	})
}
