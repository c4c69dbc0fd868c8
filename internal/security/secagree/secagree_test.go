package secagree

import (
	"strings"
	"testing"
)

const ends = ";spi-c=70303;spi-s=70304;port-c=41033;port-s=41034"

func parse(t *testing.T, values ...string) []Mechanism {
	t.Helper()
	list, err := Parse(values...)
	if err != nil {
		t.Fatal(err)
	}
	return list
}

func TestOfferIsWritten(t *testing.T) {
	got := Format(Offer(Endpoint{70303, 70304, 41033, 41034}, Algorithms{HMACSHA1, AESCBC}, Algorithms{HMACMD5, Null}))
	want := "ipsec-3gpp;alg=hmac-sha-1-96;ealg=aes-cbc;prot=esp;mod=trans" + ends +
		", ipsec-3gpp;alg=hmac-md5-96;ealg=null;prot=esp;mod=trans" + ends
	if got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func TestChoose(t *testing.T) {
	list := parse(t,
		`digest;d-ver="a,b;c";q=1, ipsec-3gpp;q=0.95;alg=aes-gmac`+ends,
		"ipsec-3gpp;q=0.9;alg=hmac-md5-96;ealg=aes-cbc;prot=ah"+ends,
		"ipsec-3gpp;q=0.1;alg=hmac-md5-96;ealg=aes-cbc"+ends+" , IPSEC-3gpp ; Q = 0.7 ; alg=HMAC-SHA-1-96"+ends)
	best, found := Choose(list, Algorithms{HMACMD5, AESCBC}, Algorithms{HMACSHA1, Null})
	if !found || best.Algorithms != (Algorithms{HMACSHA1, Null}) || best.Endpoint != (Endpoint{70303, 70304, 41033, 41034}) {
		t.Errorf("chose %+v", best)
	}
	if best, found := Choose(list, Algorithms{HMACSHA1, TripleDES}); found {
		t.Errorf("chose %+v", best)
	}
}

func TestCompare(t *testing.T) {
	server := parse(t, "ipsec-3gpp;q=0.9;alg=a;prot=esp;spi-c=1;x;y=1, tls")
	for verify, want := range map[string]string{
		"ipsec-3gpp; y=1; x; spi-c=01; ALG=A; q=0.900,tls": "",
		"ipsec-3gpp;q=0.9;alg=a;spi-c=1;x;y=1":             "the number of mechanisms is 1, not 2",
		"tls, ipsec-3gpp;q=0.9;alg=a;spi-c=1;x;y=1":        "mechanism 1: the name is tls, not ipsec-3gpp",
		"ipsec-3gpp;alg=a;spi-c=1;x;y=1, tls":              "mechanism 1: q is absent, not 0.9",
		"ipsec-3gpp;q=0.9;alg=a;spi-c=2;x;y=1, tls":        "mechanism 1: spi-c is 2, not 1",
		"ipsec-3gpp;q=0.9;alg=a;spi-c=1;x, tls":            "mechanism 1: the rest is x, not x;y=1",
	} {
		got := ""
		if err := Compare(server, parse(t, verify)); err != nil {
			got = err.Error()
		}
		if got != want {
			t.Errorf("%s: got %q, want %q", verify, got, want)
		}
	}
}

func TestMistakes(t *testing.T) {
	for value, want := range map[string]string{
		"":                                  "not a mechanism name",
		"a;;b":                              "not a parameter",
		"a;alg=x;alg=y":                     "alg is given twice",
		"a;q=1.5":                           "not a preference",
		"a;port-c=65536":                    "not a decimal number up to 65535",
		"a;spi-c=0x10":                      "not a decimal number up to 4294967295",
		strings.Repeat("a,", 99):            "limit of 64",
		"tls":                               "not ipsec-3gpp",
		"ipsec-3gpp" + ends:                 "alg is missing",
		"ipsec-3gpp;alg=a;mod=tun" + ends:   "mod is tun",
		"ipsec-3gpp;alg=a;spi-c=1":          "spi-s is missing",
		"ipsec-3gpp;alg=a;spi-c=1;spi-s=02": "port-s is missing",
	} {
		list, err := Parse(value)
		if err == nil {
			err = list[0].Check()
		}
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", value, err, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add("ipsec-3gpp;q=0.1;alg=hmac-sha-1-96;ealg=null" + ends + `, digest;d-ver="a\",b"`)
	f.Fuzz(func(t *testing.T, value string) {
		if list, err := Parse(value); err == nil {
			if err := Compare(list, parse(t, Format(list))); err != nil {
				t.Error(err)
			}
		}
	})
}
