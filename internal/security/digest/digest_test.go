package digest

import (
	"encoding/hex"
	"encoding/json"
	"math/rand/v2"
	"os"
	"strconv"
	"strings"
	"testing"

	"github.com/imsloop/imsloop/internal/security/aka"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func unhex(s string) []byte { return must(hex.DecodeString(s)) }

func TestVectors(t *testing.T) {
	var file struct {
		Digest []struct{ Name, Username, Realm, Method, URI, Nonce, PasswordHex, QOP, NC, CNonce, AUTS, Response string }
	}
	if err := json.Unmarshal(must(os.ReadFile("testdata/vectors.json")), &file); err != nil || len(file.Digest) != 6 {
		t.Fatalf("the vectors are incomplete: %v", err)
	}
	for _, v := range file.Digest {
		challenge := Challenge{Realm: v.Realm, Nonce: v.Nonce, Algorithm: AKAv1, QOP: strings.Fields(v.QOP)}
		got := must(must(ParseChallenge(challenge.String())).Answer(Request{
			Username: v.Username, Password: unhex(v.PasswordHex), Method: v.Method, URI: v.URI,
			CNonce: v.CNonce, Count: int(must(strconv.ParseInt("0"+v.NC, 16, 32))), AUTS: v.AUTS,
		}))
		want := Credentials{
			Username: v.Username, Realm: v.Realm, Nonce: v.Nonce, URI: v.URI, Response: v.Response,
			Algorithm: AKAv1, QOP: v.QOP, NC: v.NC, CNonce: v.CNonce, AUTS: v.AUTS,
		}
		if got = must(ParseCredentials(got.String())); got != want {
			t.Errorf("%s:\n got %v\nwant %v", v.Name, got, want)
		}
		vector := aka.Vector{Keys: aka.Keys{RES: unhex(v.PasswordHex)}}
		if err := Verify(want, Expected{Challenge: challenge, Username: v.Username, Vector: vector, Method: v.Method}); err != nil {
			t.Errorf("%s: %v", v.Name, err)
		}
	}
}

func TestRFC2617Example(t *testing.T) {
	challenge := must(ParseChallenge(`digest Realm = "testrealm@host.com",	qop="auth-int, auth",nonce="dcd98b7102dd2f0e8b11d0f600bfb0c093"`))
	got := must(challenge.Answer(Request{
		Username: "Mufasa", Password: []byte("Circle Of Life"), Method: "GET", URI: "/dir/index.html", CNonce: "0a4f113b", Count: 1,
	}))
	if got.Response != "6629fae49393a05397450978507c4ef1" {
		t.Errorf("got %v", got)
	}
	expected := Expected{Challenge: challenge, Username: "Mufasa", Password: "Circle Of Life", Method: "GET"}
	if err := Verify(got, expected); err != nil {
		t.Error(err)
	}
	expected.Password = "other"
	if err := Verify(got, expected); err == nil || !strings.HasSuffix(err.Error(), "the same password") {
		t.Errorf("a wrong password gave %v", err)
	}
}

// fieldChallenge has a RES whose third octet is zero, as osmo-auc-gen confirms.
const fieldChallenge = `Digest realm="ims.mnc001.mcc001.3gppnetwork.org", nonce="nyuwxOygYb/TlZnR5nPWcxAwbg4PmYAAAySkPtHgL/Q=", ` +
	`algorithm=AKAv1-MD5, ck="4c1d3b200a42446b3502b34fc11a7571", ik="0aa3be7d906ebbe33cd059b9d61689ff", qop="auth,auth-int"`

func TestZeroOctetInRES(t *testing.T) {
	challenge := must(ParseChallenge(fieldChallenge))
	card := must(aka.NewUSIM(aka.Parameters{
		Algorithm: aka.Milenage, AMF: unhex("8000"), SQN: 32,
		K: unhex("3eb8f89d4cb95b7a3b42b587d32dc645"), OPc: unhex("7b1f2be20e35bb15c76e3542a491840a"),
	}))
	keys := must(card.Authenticate(challenge.Nonce)).Keys
	if got := hex.EncodeToString(keys.RES); got != "9186000ec7fd90e3" {
		t.Fatalf("RES is %s", got)
	}
	request := Request{
		Username: "001019000000108@" + challenge.Realm, Password: keys.RES,
		Method: "REGISTER", URI: "sip:" + challenge.Realm, CNonce: "fa08c", Count: 1,
	}
	credentials := must(challenge.Answer(request))
	if credentials.Response != "699e1dd1e781fd25c72fd6bacd961905" {
		t.Errorf("auth: %v", credentials)
	}
	credentials.Response = "32043a011d44dcb1169923929f56b526"
	err := Verify(credentials, Expected{Challenge: challenge, Username: request.Username, Vector: aka.Vector{Keys: keys}, Method: "REGISTER"})
	if err == nil || !strings.Contains(err.Error(), "RES was cut at its first zero octet") {
		t.Errorf("a cut RES gave %v", err)
	}
	cut := request
	cut.Password, keys.RES = nil, keys.RES[2:] // now the zero comes first
	err = Verify(must(challenge.Answer(cut)), Expected{Challenge: challenge, Username: request.Username, Vector: aka.Vector{Keys: keys}, Method: "REGISTER"})
	if err == nil || !strings.Contains(err.Error(), "RES was cut at its first zero octet") {
		t.Errorf("a RES cut to nothing gave %v", err)
	}
	challenge.QOP = []string{AuthInt}
	if got := must(challenge.Answer(request)); got.Response != "83cc291e466a95bd4ba99a5fcefd85da" {
		t.Errorf("auth-int: %v", got)
	}
}

func TestVerifySaysWhatDiffers(t *testing.T) {
	subscriber := aka.Parameters{ // TS 35.208 test set 1
		Algorithm: aka.Milenage, K: unhex("465b5ce8b199b49faa5f0a2ee238a6bc"), OP: unhex("cdc202d5123e20f62b6d676ac72cb318"), AMF: unhex("8000"), SQN: 32,
	}
	vectorWith := func(op, opc []byte) aka.Vector {
		s := subscriber
		s.OP, s.OPc = op, opc
		return must(aka.NewNetwork(s)).Challenge(rand.New(rand.NewPCG(1, 2)), aka.NoFlaw)
	}
	vector := vectorWith(subscriber.OP, nil)
	expected := Expected{
		Challenge: Challenge{Realm: "home", Nonce: vector.Nonce, Algorithm: AKAv1, QOP: []string{Auth}},
		Username:  "user@other", Vector: vector, Method: "REGISTER", RequestURI: "sip:proxy",
	}
	sent := must(expected.Challenge.Answer(Request{Username: "user@other", Password: vector.RES, Method: "REGISTER", URI: "sip:home", CNonce: "c", Count: 2}))
	check := func(c Credentials, want string) {
		t.Helper()
		err := Verify(c, expected)
		if err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), hex.EncodeToString(vector.RES)) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
	for want, miscompute := range map[string]func(*sum){
		"configured OP as its OPc":    func(s *sum) { s.password = vectorWith(nil, subscriber.OP).RES },
		"the OPc as its OP":           func(s *sum) { s.password = vectorWith(unhex("cd63cb71954a9f4e48a5994e37a02baf"), nil).RES },
		"first 4 of the 8 octets":     func(s *sum) { s.password = s.password[:4] },
		"as hex text":                 func(s *sum) { s.password = hex.AppendEncode(nil, s.password) },
		"an empty password":           func(s *sum) { s.password = nil },
		"the same K":                  func(s *sum) { s.password = []byte("x") },
		`username "user", not`:        func(s *sum) { s.Username = "user" },
		`realm "other", not "home"`:   func(s *sum) { s.Realm = "other" },
		`uri "sip:proxy", not`:        func(s *sum) { s.URI = "sip:proxy" },
		`method "INVITE", not "REGIS`: func(s *sum) { s.method = "INVITE" },
		`qop "", not "auth"`:          func(s *sum) { s.QOP = "" },
		`nc "00000001", not`:          func(s *sum) { s.NC = "00000001" },
	} {
		c, s := sent, expected.sum(sent)
		miscompute(&s)
		c.Response = must(s.response())
		check(c, want)
	}
	for want, change := range map[string]func(*Credentials){
		"in capitals":         func(c *Credentials) { c.Response = strings.ToUpper(c.Response) },
		"found the MAC":       func(c *Credentials) { c.Response = "" },
		"beside auts":         func(c *Credentials) { c.AUTS = "AAAA" },
		`username is "x"`:     func(c *Credentials) { c.Username = "x" },
		`realm is "x"`:        func(c *Credentials) { c.Realm = "x" },
		`nonce is "x"`:        func(c *Credentials) { c.Nonce = "x" },
		`algorithm is "MD5"`:  func(c *Credentials) { c.Algorithm = "" },
		`qop is "", but`:      func(c *Credentials) { c.QOP = "" },
		`nc is "2"; with qop`: func(c *Credentials) { c.NC = "2" },
		"cnonce is missing":   func(c *Credentials) { c.CNonce = "" },
	} {
		c := sent
		change(&c)
		check(c, want)
	}
}

func TestBrokenHeaders(t *testing.T) {
	for header, want := range map[string]string{
		`Basic abc`:                "not the word Digest",
		`Digest realm`:             "expected name=value",
		`Digest realm="a\"`:        "no closing quote",
		`Digest realm="a" nonce=b`: "no comma",
		`Digest nc=1, NC=2`:        "given twice",
		"Digest realm=\"a\r\nb\"":  "line end",
	} {
		if _, err := ParseChallenge(header); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", header, err, want)
		}
	}
}

func FuzzParseCredentials(f *testing.F) {
	f.Add(fieldChallenge)
	f.Add(`Digest nonce="",response="",uri="sip:a",username="a\"b\\"`)
	f.Fuzz(func(t *testing.T, header string) {
		c, err := ParseCredentials(header)
		if err != nil {
			return
		}
		c.Algorithm, c.QOP, c.NC = "", "", "" // written bare, so not every quoted value can return
		if again, err := ParseCredentials(c.String()); err != nil || again != c {
			t.Errorf("%v came back as %v, %v", c, again, err)
		}
	})
}
