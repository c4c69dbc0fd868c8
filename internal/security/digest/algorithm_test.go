package digest

import (
	"strings"
	"testing"

	"github.com/imsloop/imsloop/internal/security/aka"
)

func TestRFC7616Examples(t *testing.T) {
	first := Challenge{Realm: "http-auth@example.org", Nonce: "7ypf/xlj9XXwfDPEoM4URrv/xwf94BcCAzFZH4GiTo0v"}
	mufasa := Request{Username: "Mufasa", Password: []byte("Circle of Life"), URI: "/dir/index.html", CNonce: "f2/wE4q74E6zIJEtWaHKaf5wv/H5QzzpXusqGemxURZJ"}
	second := Challenge{Realm: "api@example.org", Nonce: "5TsQWLVdgBdmrQ0XsxbDODV+57QdFR34I9HAbC/RVvkK"}
	doe := Request{Username: "Jäsøn Doe", Password: []byte("Secret, or not?"), URI: "/doe.json", CNonce: "NTg6RKcb9boFIAS3KrFK9BGeh+iDa/sm6jUMp2wds69v"}
	for algorithm, c := range map[string]struct {
		Challenge
		Request
		want string
	}{
		MD5:       {first, mufasa, "8ca523f5e9506fed4657c9700eebdbec"},
		"sha-256": {first, mufasa, "753927fa0e85d155564e2e272a28d1802ca10daf4496794697cf8db5856cb6c1"},
		SHA512:    {second, doe, "3798d4131c277846293534c3edc11bd8a5e4cdcbff78b05db9d95eeb1cec68a5"}, // erratum 4897
	} {
		c.Algorithm, c.QOP, c.Method, c.Count = algorithm, []string{Auth}, "GET", 1
		got := must(c.Answer(c.Request))
		err := Verify(got, Expected{Challenge: c.Challenge, Username: c.Username, Password: string(c.Password), Method: "GET"})
		if got.Response != c.want || err != nil {
			t.Errorf("%s: got %s, %v", algorithm, got.Response, err)
		}
	}
	if _, err := (Challenge{Algorithm: "MD5-sess"}).Answer(mufasa); err == nil {
		t.Error("MD5-sess was answered")
	}
}

// RFC 4169 has no vector. These responses were computed with Python's hashlib, from the keys of TS 35.208 test set 1.
func TestAKAv2(t *testing.T) {
	keys := aka.Keys{RES: unhex("a54211d5e3ba50bf"), CK: unhex("b40ba9a3c58b2a05bbf0d987b21bf8cb"), IK: unhex("f769bcd751044604127672711c6d3441")}
	for algorithm, want := range map[string]string{
		AKAv2:       "333d1c328c4fc0e03e2e023d49133c7f",
		AKAv2SHA256: "01f02f02bf0893ee7529e113d633369dba7f6ebede661ebf6373468198b69484",
	} {
		c := Challenge{Realm: "home", Nonce: "n", Algorithm: algorithm, QOP: []string{Auth}}
		request := Request{Username: "user", Password: c.AKAPassword(keys), Method: "REGISTER", URI: "sip:home", CNonce: "c", Count: 1}
		expected := Expected{Challenge: c, Username: "user", Vector: aka.Vector{Keys: keys}, Method: "REGISTER"}
		if got := must(c.Answer(request)); got.Response != want || Verify(got, expected) != nil {
			t.Errorf("%s: got %s, %v", algorithm, got.Response, Verify(got, expected))
		}
		request.Password = keys.RES
		if err := Verify(must(c.Answer(request)), expected); err == nil || !strings.Contains(err.Error(), "as for AKAv1") {
			t.Errorf("%s with RES: %v", algorithm, err)
		}
	}
}

// The request is the example of RFC 2617 3.5. Its rspauth was computed with Python's hashlib.
func TestAuthenticationInfo(t *testing.T) {
	const password, header = "Circle Of Life", `nextnonce="next", qop=auth, rspauth="376602cfd2f4e8e5e78b948a85263e85", cnonce="0a4f113b", nc=00000001`
	c := Challenge{Realm: "testrealm@host.com", Nonce: "dcd98b7102dd2f0e8b11d0f600bfb0c093", QOP: []string{Auth}}
	sent := must(c.Answer(Request{Username: "Mufasa", Password: []byte(password), Method: "GET", URI: "/dir/index.html", CNonce: "0a4f113b", Count: 1}))
	info := Confirm(sent, Expected{Challenge: c, Password: password, Method: "GET"})
	if info.NextNonce = "next"; info.String() != header || must(ParseInfo("Digest "+header)) != info {
		t.Errorf("got %s", info)
	}
	for text, want := range map[string]string{
		header:                            "",
		`nextnonce="next"`:                "",
		`rspauth="` + sent.Response + `"`: "rspauth is wrong",
		`rspauth="0", cnonce="other"`:     `cnonce is "other"`,
		`rspauth="0", nc=00000002`:        `nc is "00000002"`,
	} {
		err := must(ParseInfo(text)).Check(sent, []byte(password), nil)
		if (err == nil) != (want == "") || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", text, err, want)
		}
	}
}

func FuzzParseInfo(f *testing.F) {
	f.Add(`nextnonce="a\"b", qop=auth, rspauth="00", cnonce="c", nc=00000001`)
	f.Fuzz(func(t *testing.T, header string) {
		info, err := ParseInfo(header)
		if info.QOP, info.NC = "", ""; err != nil || info == (Info{}) {
			return
		}
		if again, err := ParseInfo(info.String()); err != nil || again != info {
			t.Errorf("%v came back as %v, %v", info, again, err)
		}
	})
}
