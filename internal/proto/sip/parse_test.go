package sip_test

import (
	"bytes"
	"encoding/hex"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/imsloop/imsloop/internal/proto/sip"
)

func parse(t testing.TB, text string) *sip.Message {
	t.Helper()
	m, err := sip.Parse([]byte(strings.ReplaceAll(text, "\n", "\r\n")))
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func sample(t testing.TB, name string) *sip.Message {
	t.Helper()
	raw, err := os.ReadFile(filepath.Join("../../../testdata/field", name))
	if err != nil {
		t.Fatal(err)
	}
	m, err := sip.Parse(raw)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func samples(t testing.TB) (all []*sip.Message) {
	paths, _ := filepath.Glob("../../../testdata/field/*.sip")
	for _, path := range paths {
		all = append(all, sample(t, filepath.Base(path)))
	}
	return all
}

func equal[T any](t *testing.T, what string, got, want T) {
	t.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("%s (-want +got):\n%s", what, diff)
	}
}

const oddlySpelled = `
INVITE sip:bob@[2001:db8::1]:5070;user=phone SIP/2.0
TO :
 sip:bob@example.com ;  TAG  = one
f: "Smith, \"A\" <x>;" <sip:alice@example.com;lr>
  ;tag=two
i:id@host
cseq: 0009
	INVITE
v: SIP / 2.0
 / tcp [::1] : 5061 ; branch = z9hG4bKx , SIP/2.0/UDP b.example
k: timer
Supported: 100REL , path
m: "a, b" <sip:a,b@c>;x="1,2", <sip:second@c>
no colon
c: Application / SDP;charset=x
l: 5

v=0
trailing`

func TestEverySpellingIsRead(t *testing.T) {
	m := parse(t, oddlySpelled)
	equal(t, "Request-URI", m.RequestURI(), sip.URI{Scheme: "sip", User: "bob", Host: "2001:db8::1", Port: 5070, Params: sip.Params{{"user", "phone"}}})
	equal(t, "To", m.To().URI.String()+" "+m.To().Tag(), "sip:bob@example.com one")
	equal(t, "From", m.From().Display+" "+m.From().Tag(), `Smith, "A" <x>; two`)
	equal(t, "Call-ID", m.CallID(), "id@host")
	equal(t, "CSeq", m.CSeq(), sip.CSeq{Number: 9, Method: "INVITE"})
	equal(t, "Via", m.TopVia().String(), "SIP/2.0/TCP [::1]:5061;branch=z9hG4bKx")
	equal(t, "Supported", m.List("supported"), []sip.Header{{"Supported", "timer", 12}, {"Supported", "100REL", 13}, {"Supported", "path", 13}})
	equal(t, "tokens", [2]bool{m.HasToken("Supported", "100rel"), m.HasToken("Supported", "100")}, [2]bool{true, false})
	equal(t, "Contact", m.Contact().URI.User+" "+m.Contact().Params.Get("X"), "a,b 1,2")
	equal(t, "contacts", len(m.Addresses("Contact")), 2)
	equal(t, "the broken line", m.Headers[8], sip.Header{Value: "no colon", Line: 15})
	equal(t, "lines", []string{m.LineText(m.FirstLine)[:6], m.LineText(15), m.LineText(m.BodyLine), m.LineText(99)}, []string{"INVITE", "no colon", "v=0", ""})
	part, _ := m.SDP()
	equal(t, "body", string(part.Body)+"|"+string(m.Tail), "v=0\r\n|v=0\r\ntrailing")
}

func TestWhatIsRefused(t *testing.T) {
	for text, want := range map[string]error{
		"":                           sip.ErrNotSIP,
		"\r\n\r\n":                   sip.ErrNotSIP,
		"GET / HTTP/1.1\r\n\r\n":     sip.ErrNotSIP,
		"SIP/2.0 OK\r\n\r\n":         sip.ErrNotSIP,
		"SIP/2.0 4294967301 big\r\n": sip.ErrNotSIP,
		"SIP/2.0 200 OK\r\n" + strings.Repeat("a: b\r\n", sip.MaxHeaders+1): sip.ErrLimit,
		"SIP/2.0 200 OK\r\n\r\n" + strings.Repeat("x", sip.MaxSize):         sip.ErrLimit,
	} {
		if _, err := sip.Parse([]byte(text)); !errors.Is(err, want) {
			t.Errorf("%.30q: got %v, want %v", text, err, want)
		}
	}
}

func TestFieldSamples(t *testing.T) {
	joined := sample(t, "183-joined-via.sip")
	rseq, _ := joined.RSeq()
	equal(t, "label", joined.Label(), "183 Session Progress (INVITE)")
	equal(t, "RAck", sip.RAck{RSeq: rseq, CSeq: joined.CSeq()}.String(), "1 1 INVITE")
	equal(t, "lists", [2]int{len(joined.List("Via")), len(joined.List("Record-Route"))}, [2]int{3, 3})
	equal(t, "reliable", joined.IsReliable(), true)

	equal(t, "tel", sample(t, "invite-evs-inactive.sip").RequestURI().User, "+12025550150")
	octet := sample(t, "invite-octet-align-first.sip")
	equal(t, "user", octet.RequestURI().User, "5550150;phone-context=ims.mnc001.mcc001.3gppnetwork.org")
	equal(t, "instance", octet.Contact().Params.Get("+sip.instance"), "<urn:gsma:imei:00101000-000102-0>")
	addr, _ := octet.Contact().URI.AddrPort()
	equal(t, "contact", addr.String(), "[::1]:41002")

	equal(t, "offers", len(sample(t, "register-security-list.sip").List("Security-Client")), 6)
	challenge, err := sip.ParseAuth(sample(t, "401-aka-res-zero.sip").Get("WWW-Authenticate"))
	equal(t, "qop", challenge.Params.Get("qop"), "auth,auth-int")
	equal(t, "error", err, nil)

	eCall := sample(t, "invite-ecall-binary-msd.sip")
	msd, _ := eCall.PartByCID(eCall.Addresses("Call-Info")[0].URI.String())
	equal(t, "MSD", hex.EncodeToString(msd.Body), "0324101a034732d1853000000000000200c416ac0d0a089a7ec8079900d005a80dfc815fa010")
	description, _ := eCall.SDP()
	equal(t, "SDP line", eCall.LineText(description.Line), "v=0")
}

func TestURIEquality(t *testing.T) {
	// The SIP pairs are the examples of RFC 3261 19.1.4.
	for _, c := range []struct {
		a, b  string
		equal bool
	}{
		{"sip:%61lice@atlanta.com;transport=TCP", "sip:alice@AtLanTa.CoM;Transport=tcp", true},
		{"sip:carol@chicago.com", "sip:carol@chicago.com;newparam=5", true},
		{"sip:biloxi.com;transport=tcp;method=REGISTER?to=sip:bob%40biloxi.com", "sip:biloxi.com;method=REGISTER;transport=tcp?to=sip:bob%40biloxi.com", true},
		{"sip:alice@atlanta.com?subject=project%20x&priority=urgent", "sip:alice@atlanta.com?priority=urgent&subject=project%20x", true},
		{"SIP:ALICE@AtLanTa.CoM;Transport=udp", "sip:alice@AtLanTa.CoM;Transport=UDP", false},
		{"sip:bob@biloxi.com", "sip:bob@biloxi.com:5060", false},
		{"sip:bob@biloxi.com", "sip:bob@biloxi.com;transport=udp", false},
		{"sip:carol@chicago.com", "sip:carol@chicago.com?Subject=next%20meeting", false},
		{"sip:carol@chicago.com;security=on", "sip:carol@chicago.com;security=off", false},
		{"sip:a@[::1]", "sip:a@[0:0::1]", true},
		{"sip:a@b", "sips:a@b", false},
		{"tel:+1-202-555-0100", "tel:+12025550100", true},
		{"tel:100;phone-context=a", "tel:100", false},
		{"urn:service:SOS", "urn:service:sos", true},
	} {
		a, errA := sip.ParseURI(c.a)
		b, errB := sip.ParseURI(c.b)
		if errA != nil || errB != nil || a.Equal(b) != c.equal || b.Equal(a) != c.equal || b.String() != c.b {
			t.Errorf("%s and %s: equal %v, errors %v, %v", a, b, a.Equal(b), errA, errB)
		}
	}
}

func TestBrokenAddressesSayWhy(t *testing.T) {
	for text, want := range map[string]string{
		`"Bob <sip:b@c>`:        "closing quote",
		`Bell, A <sip:b@c>`:     "display name",
		`<sip:b@c`:              "closing bracket",
		`< sip:b@c >`:           "white space",
		`<sip:b@c> tag=1`:       "without a semicolon",
		`sip:b@c?Route=x`:       "angle brackets",
		`<sip:b@c>;;tag=1`:      "empty",
		`<sip:b@c>;tag=a b`:     "value of tag",
		`<sip:b@c:99999>`:       "not a port",
		`<sip:b@::1>`:           "in brackets",
		`<sip:b%zz@c>`:          "hex digits",
		`<scscf.3gpp.org>`:      "scheme",
		`<sip:b@[192.0.2.1]:1>`: "IPv6",
	} {
		if _, err := sip.ParseAddress(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", text, err, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add([]byte(oddlySpelled))
	for _, m := range samples(f) {
		f.Add(m.Raw)
	}
	f.Fuzz(func(t *testing.T, raw []byte) {
		m, err := sip.Parse(raw)
		if err != nil {
			return
		}
		wantIndexAgrees(t, m)
		for _, p := range m.Parts() {
			if !bytes.Contains(raw, p.Body) {
				t.Fatalf("a part holds %q", p.Body)
			}
		}
		for _, h := range m.Headers {
			a, _ := sip.ParseAddress(h.Value)
			if again, _ := sip.ParseAddress(h.Value); !a.URI.Equal(again.URI) {
				t.Fatalf("%q differs from itself", a.URI)
			}
			_, _ = sip.ParseAuth(h.Value)
			_, _ = sip.ParseVia(h.Value)
		}
	})
}

func BenchmarkParse(b *testing.B) {
	raw := sample(b, "invite-evs-inactive.sip").Raw
	b.ReportAllocs()
	for b.Loop() {
		_, _ = sip.Parse(raw)
	}
}
