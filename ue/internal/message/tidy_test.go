package message

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/emiago/sipgo/sip"
)

// request is an INFO in which each line replaces the one of its name, or else is added.
func request(lines ...string) string {
	usual := []string{"Via: SIP/2.0/UDP h;branch=z9hG4bK1", "From: <sip:a@h>;tag=0", "To: <sip:b@h>", "Call-ID: c", "CSeq: 1 INFO"}
	for _, line := range lines {
		name, _, _ := strings.Cut(line, ":")
		usual = slices.DeleteFunc(usual, func(other string) bool { return strings.HasPrefix(other, name+":") })
	}
	return strings.Join(slices.Concat([]string{"INFO sip:b@h SIP/2.0"}, usual, lines, []string{"\r\n"}), "\r\n")
}

func field(name string) func(*Message) string {
	return func(m *Message) string { return strings.Join(m.List(name), "|") }
}

func contactParam(name string) func(*Message) string {
	return func(m *Message) string { return Param(m.Addresses("Contact")[0].Params, name) }
}

func toTag(m *Message) string { return m.To.Tag() }

func body(m *Message) string { return string(m.Body()) }

func problem(m *Message) string { return fmt.Sprint(m.CheckRequest()) }

func via(m *Message) string {
	v := m.Via()
	return fmt.Sprint(v.Transport, " ", v.Host, " ", v.Port, " ", Param(v.Params, "branch"))
}

// Each row is a spelling that sipgo alone misreads, repairs or refuses. The readings are those of RFC 3261 7 and 25.
func TestSpellings(t *testing.T) {
	var octets []byte
	for i := range 256 {
		octets = append(octets, byte(i))
	}
	const gruu = "sip:b@h;gr=urn:uuid:1"
	for _, tc := range []struct {
		name, raw string
		read      func(*Message) string
		want      string
	}{
		{"compact name", request("k: 100rel", "K : timer"), field("Supported"), "100rel|timer"},
		{"compact typed name", request("m: <sip:c@h>;q=1"), contactParam("q"), "1"},
		{"folded line", request("Subject: one\r\n\t two"), field("Subject"), "one two"},
		{"comma list", request(`Route: "a, b" <sip:x,y@h;lr>, <sip:g;lr>`), field("Route"), `"a, b" <sip:x,y@h;lr>|<sip:g;lr>`},
		{"joined Via", request("Via: SIP/2.0/TCP a:1;branch=x, SIP/2.0/UDP b;branch=y"), via, "TCP a 1 x"},
		{"space before tag", request("To: <sip:b@h>; tag=1"), toTag, "1"},
		{"spaces round tag", request("To: sip:b@h ; tag = 1"), toTag, "1"},
		{"upper-case tag", request("To: <sip:b@h>;TAG=1"), toTag, "1"},
		{"tag in a display name", request(`To: "x\";tag=2 <" <sip:b@h;tag=3>;tag=1`), toTag, "1"},
		{"spaces in Via", request("Via: SIP / 2.0 / UDP  h : 5062 ; branch = x"), via, "UDP h 5062 x"},
		{"port of Via is no number", request("Via: SIP/2.0/UDP h:x;branch=x"), problem, "it has no Via with a host"},
		{"two spaces in CSeq", request("CSeq: 09  INFO"), func(m *Message) string { return m.CSeq.Value() }, "9 INFO"},
		{"spaces in RAck", request("RAck: 1 \t2  INVITE"), func(m *Message) string { r, _ := m.RAck(); return r.String() }, "1 2 INVITE"},
		{"outside the brackets", request(`Record-Route: P <sip:h;lr>;x=1`), field("Record-Route"), "P <sip:h;lr>;x=1"},
		{"quoted space", request(`Contact: <sip:c@h>;x="a b"`), contactParam("x"), "a b"},
		{"quoted space, sent back", request(`From: <sip:a@h>;x="a b"`), func(m *Message) string { return NewResponse(200, "").Copy(m, "From").Get("From") }, `<sip:a@h>;x="a b"`},
		{"repeated parameter", request("To: <sip:b@h>;tag=1;tag=2"), toTag, "2"},
		{"pub-gruu", request(`Contact: <sip:c@h>;pub-gruu="` + gruu + `";expires=5`), contactParam("pub-gruu"), gruu},
		{"instance", request(`Contact: <sip:c@h>;+sip.instance="<urn:gsma:imei:1-2-0>"`), contactParam("+sip.instance"), "<urn:gsma:imei:1-2-0>"},
		{"ICSI", request(`Contact: <sip:c@h>;+g.3gpp.icsi-ref="urn%3Aa,urn%3Ab";audio`), contactParam("+g.3gpp.icsi-ref"), "urn%3Aa,urn%3Ab"},
		{"URI headers", request("Refer-To: <sip:c@h;lr?Subject=x>"), func(m *Message) string { return m.Addresses("Refer-To")[0].URI.String() }, "sip:c@h;lr?Subject=x"},
		{"lower-case method", "info" + request()[4:], func(m *Message) string { return string(m.Method) }, "info"},
		{"other version", strings.Replace(request(), "SIP/2.0\r", "SIP/7.0\r", 1), (*Message).Version, "SIP/7.0"},
		{"status 999", "SIP/2.0 999 Odd  one\r\n\r\n", (*Message).Outcome, "999 Odd  one"},
		{"no reason", "SIP/2.0 200\r\n\r\n", (*Message).Outcome, "200 "},
		{"missing field", "INFO sip:b@h SIP/2.0\r\n\r\n", problem, "it has no Call-ID"},
		{"bare LF ends a line", request("Subject: a\nRequire: b"), field("Require"), "b"},
		{"LF only", strings.ReplaceAll(request(), "\r", "") + "x\r\n", body, "x\r\n"},
		{"empty lines first", "\r\n\r\n" + request(), problem, "<nil>"},
		{"length too small", request("l: 2") + "abcd", body, "ab"},
		{"length twice", request("Content-Length: 2", "Content-Length: 2") + "ab", body, "ab"},
		{"length missing", request() + "abcd", body, "abcd"},
		{"Max-Forwards is no number", request("Max-Forwards: many"), problem, "<nil>"},
		{"empty Content-Type", request("Content-Type:"), problem, "<nil>"},
		{"binary part", request(`c: Multipart / Mixed ; boundary = "a;b"`) + "--a;b\r\nContent-Type: x/Y\r\n\r\n" + string(octets) + "\r\n--a;b--",
			func(m *Message) string { p, _ := m.Part("x/y"); return string(p.Body) }, string(octets)},
		{"tel", request("To: <tel:+1;ext=2>;tag=1"), func(m *Message) string { return m.To.URI.String() }, "tel:+1;ext=2"},
		{"urn", strings.Replace(request(), "sip:b@h", "urn:service:sos", 1), func(m *Message) string { return m.URI.String() }, "urn:service:sos"},
		{"IPv6 in a URI", request("To: <sip:b@[::1]>"), func(m *Message) string { a, _ := AddrPort(m.To.URI); return a.String() }, "[::1]:5060"},
		{"IPv6 in Via", request("Via: SIP/2.0/UDP [::1] : 7;branch=x"), via, "UDP ::1 7 x"},
	} {
		if m, err := Parse([]byte(tc.raw)); err != nil {
			t.Errorf("%s: %v", tc.name, err)
		} else if got := tc.read(m); got != tc.want {
			t.Errorf("%s: got %q, want %q", tc.name, got, tc.want)
		}
	}
}

func TestWhatIsNoSIPStaysRefused(t *testing.T) {
	for _, raw := range []string{"", request("Content-Length: 5") + "abcd", request("no colon"), request("Content-Length: x"), request("Subject: a\rb")} {
		if _, err := Parse([]byte(raw)); err == nil {
			t.Errorf("no error for %q", raw)
		}
	}
}

func TestURIs(t *testing.T) {
	for _, text := range []string{"sip:", "tel:", "sip:a@", "sip:a b@h", "sip:a@h>", "sip:a@h:70000", "sip:%zz@h", "sip:*21#@h", "*", "bob"} {
		if _, err := ParseURI(text); err == nil {
			t.Errorf("no error for %q", text)
		}
	}
	// The pairs follow the rules of RFC 3261 19.1.4.
	for pair, want := range map[[2]string]bool{
		{"sip:%61@H;Transport=TCP", "sip:a@h;transport=tcp"}: true,
		{"sip:a@h;x=1", "sip:a@h;y=2"}:                       true,
		{"sip:[::1]:5", "sip:[0::01]:5"}:                     true,
		{"sip:A@h", "sip:a@h"}:                               false,
		{"sip:a@h", "sip:a@h:5060"}:                          false,
		{"sip:a@h", "sip:a@h;transport=udp"}:                 false,
		{"sip:a@h;x=1", "sip:a@h;x=2"}:                       false,
	} {
		a, errA := ParseURI(pair[0])
		b, errB := ParseURI(pair[1])
		if errA != nil || errB != nil || SameURI(a, b) != want {
			t.Errorf("%q: want %v; errors %v, %v", pair, want, errA, errB)
		}
	}
}

func TestEditChangesOnlyWhatIsEdited(t *testing.T) {
	const odd = `Record-Route: P <sip:h;lr>;x=1`
	raw := request(odd, `Contact: <sip:c@h>;x="a b"`, "Expires: 5", "Content-Length: 2") + "ab"
	got, err := Edit([]byte(raw), func(m sip.Message) {
		m.CSeq().SeqNo = 7
		m.(*sip.Request).RemoveHeader("Expires")
		m.SetBody([]byte("abc"))
	})
	want := strings.NewReplacer("CSeq: 1", "CSeq: 7", "Expires: 5\r\n", "", "Length: 2", "Length: 3").Replace(raw) + "c"
	if err != nil || string(got) != want {
		t.Errorf("got %v and\n%s\nwant\n%s", err, got, want)
	}
}

func FuzzParse(f *testing.F) {
	files, _ := filepath.Glob("../../../testdata/field/*.sip")
	for _, file := range files {
		raw, err := os.ReadFile(file)
		if err != nil {
			f.Fatal(err)
		}
		if _, err := Parse(raw); err != nil {
			f.Errorf("%s: %v", file, err)
		}
		f.Add(raw)
	}
	f.Add([]byte(request(`m: "a" <sip:c@[::1];lr?a=b> ; x = "y;z"`, "RAck: 1 2 INVITE")))
	f.Fuzz(func(t *testing.T, raw []byte) {
		m, err := Parse(raw)
		if err != nil {
			return
		}
		_ = m.CheckRequest()
		m.RAck()
		for _, h := range m.Headers() {
			if strings.ContainsAny(h.Value(), "\r\n") {
				t.Errorf("a line break in %q", h.Value())
			}
			m.Addresses(h.Name())
			ParseValue(h.Value())
		}
		if same, err := Edit(raw, func(sip.Message) {}); err != nil || !bytes.Equal(same, raw) {
			t.Errorf("an edit of nothing gave %q, %v", same, err)
		}
	})
}
