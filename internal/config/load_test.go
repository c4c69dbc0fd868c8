package config

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/imsloop/imsloop/internal/text/yamlfile"
)

const example = "../../examples/config.yaml"

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func parse(text string) (Config, error) { return Parse("f", []byte(text)) }

func block(text string) *yamlfile.Node { return must(yamlfile.Parse("case", []byte(text))) }

func TestExampleIsTheDefaultsAndNamesEveryKey(t *testing.T) {
	for _, c := range []Config{must(Load(example)), must(parse("# nothing\n"))} {
		if diff := cmp.Diff(Default(), c, cmpopts.EquateEmpty(), cmpopts.IgnoreFields(Config{}, "Declared")); diff != "" {
			t.Error(diff)
		}
	}
	var visit func(reflect.Type, *yamlfile.Node, string)
	visit = func(section reflect.Type, n *yamlfile.Node, path string) {
		for field := range section.Fields() {
			key := field.Tag.Get("yaml")
			if key != "" && key != "-" && n.Get(key) == nil {
				t.Errorf("examples/config.yaml lacks %s%s", path, key)
			} else if field.Type.Kind() == reflect.Struct {
				visit(field.Type, n.Get(key), path+key+".")
			}
		}
	}
	visit(reflect.TypeFor[Config](), block(string(must(os.ReadFile(example)))), "")
}

func TestSamplesInTheManualLoad(t *testing.T) {
	samples := strings.Split(string(must(os.ReadFile("../../docs/configuration.md"))), "```yaml")[1:]
	if len(samples) == 0 {
		t.Fatal("no samples found")
	}
	for _, sample := range samples {
		text, _, _ := strings.Cut(sample, "```")
		if _, err := parse(text); err != nil {
			t.Error(err)
		}
	}
}

func TestIdentitiesFollow(t *testing.T) {
	for given, want := range map[string]string{
		"imsi: 234150999999999":                "ims.mnc015.mcc234.3gppnetwork.org 234150999999999@D [sip:234150999999999@D]",
		"imsi: 310150123456789, mnc-digits: 3": "ims.mnc150.mcc310.3gppnetwork.org 310150123456789@D [sip:310150123456789@D]",
		"domain: lab.test":                     "lab.test 001010123456789@D [sip:+12025550100@D sip:user2@D sip:user3@D]",
		"domain: lab.test, impi: al":           "lab.test al [sip:al@D]",
		"imsi: 001019, impus: ['sip:a@b']":     "ims.mnc001.mcc001.3gppnetwork.org 001019@D [sip:a@b]",
	} {
		s := must(parse("subscriber: {" + given + "}")).Subscriber
		if got := s.Domain + strings.ReplaceAll(fmt.Sprint(" ", s.IMPI, " ", s.IMPUs), s.Domain, "D"); got != want {
			t.Errorf("%s:\n got %s\nwant %s", given, got, want)
		}
	}
}

func TestKeysAndFurtherSubscribers(t *testing.T) {
	c := must(parse(`
subscriber:
  domain: lab.test
  k: 00 01 02 03 04 05 06 07 08 09 0A 0B 0C 0D 0E 0F
  opc: 00:01:02:03:04:05:06:07:08:09:0a:0b:0c:0d:0e:0f
  amf: 0000
ue: {codecs: amr-wb}
ss:
  subscribers:
    - imsi: 001010000000002
      op: 0x000102030405060708090a0b0c0d0e0f
`))
	key := Hex{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15}
	first, second := c.Subscriber, c.SS.Subscribers[0]
	if diff := cmp.Diff([]Hex{key, nil, key, {0, 0}, key, key, nil}, []Hex{first.K, first.OP, first.OPc, first.AMF, second.K, second.OP, second.OPc}); diff != "" {
		t.Error(diff)
	}
	if second.IMPI != "001010000000002@lab.test" || c.UE.Codecs[0] != AMRWB {
		t.Errorf("got %s and %s", second.IMPI, c.UE.Codecs)
	}
}

func TestMistakes(t *testing.T) {
	for text, want := range map[string]string{
		"format: 2\nnew: 1":                                 "f:1: format: this version of imsloop reads format 1",
		"ue:\n  choices:\n    send100: no":                  `f:3: unknown key "send100"; did you mean "send-100"?`,
		"ue:\n  access: eutran":                             `f:2: access: "eutran" is not known; did you mean "e-utran"?`,
		"ue:\n  codecs:\n  - AMR\n  - opus":                 `f:4: codecs: "opus" is not known; expected one of: EVS, AMR-WB, AMR`,
		"ue:\n  codecs: [AMR, amr]":                         `f:2: codecs: "AMR" is listed twice`,
		"ue:\n  codecs: []":                                 "f:2: codecs: the UE needs at least one",
		"ue:\n  imei: 1.01E+12":                             `f:2: imei: "1.01E+12" is not 15 digits`,
		"ue:\n  callee: \"sip:a@b\\r\\nX: y\"":              "f:2: the value holds a line break",
		"ue:\n  callee: sip:a@b>;tag=1":                     `f:2: callee: "sip:a@b>;tag=1" may not hold '>'`,
		"ue:\n  callee: sip:a@b?X=y":                        `f:2: callee: "sip:a@b?X=y" may not carry headers`,
		"ue:\n  callee: 12345":                              `f:2: callee: "12345" is not a URI that starts with sip: or tel: or urn:`,
		"ue:\n  audio-file: missing.amr":                    "f:2: audio-file: there is no file missing.amr",
		"ue:\n  vehicle: {latitude: 91}":                    "f:2: latitude: 91 is outside the range from -90 to 90",
		"ue:\n  vehicle: {vin: TESTCARO000000100}":          `f:2: vin: "TESTCARO000000100" is not 17`,
		"ue:\n  vehicle: {msd-version: 2, category: SC}":    `f:2: category: "SC" needs msd-version 3`,
		"ss:\n  timeout: 0s":                                "f:2: timeout: 0s is outside the range from 1ms to 1h0m0s",
		"ss:\n  subscribers:\n  - password: x":              "f:3: impi: two subscribers are 001010123456789@",
		"subscriber:\n  imsi: 001":                          `f:2: imsi: "001" is not 6 to 15 digits`,
		"subscriber:\n  domain: a;lr":                       `f:2: domain: "a;lr" is not a domain name`,
		"subscriber:\n  impi: a\"b":                         `f:2: impi: "a\"b" may not hold '"'`,
		"subscriber:\n  impi: sip:a@b":                      `f:2: impi: "sip:a@b" is not of the form user@domain`,
		"subscriber:\n  k: 465b":                            "f:2: k: expected 32 hexadecimal digits, found 4",
		"subscriber:\n  k: 465x":                            "f:2: k: digit 4 is not hexadecimal",
		"subscriber:\n  op: 465b\n  opc: 465b":              "f:3: opc: give op or opc, not both",
		"subscriber:\n  algorithm: xor\n  amf: FFFF":        "f:3: amf: with ffff",
		"subscriber:\n  impi: " + strings.Repeat("a", 1025): "f:2: the value is longer than the limit of 1024 bytes",
	} {
		if _, err := parse(text); err == nil || !strings.HasPrefix(err.Error(), want) || strings.Contains(err.Error(), "465") {
			t.Errorf("%.60q: got %v, want %s", text, err, want)
		}
	}
}

func TestAudioFileIsBesideTheConfiguration(t *testing.T) {
	dir := t.TempDir()
	clip := filepath.Join(dir, "hello.amr")
	if err := os.WriteFile(clip, nil, 0o600); err != nil {
		t.Fatal(err)
	}
	c := must(Parse(filepath.Join(dir, "c.yaml"), []byte("ss: {audio-file: hello.amr}")))
	if err := Apply(&c, block("ss: {tcp: true}")); err != nil || c.SS.AudioFile != clip || !c.SS.TCP {
		t.Errorf("got %+v, %v", c.SS, err)
	}
}

func TestApplyIsAllOrNothing(t *testing.T) {
	for text, want := range map[string]string{
		"ue:\n  video: no\n  audio-file: a.amr": "case:3: audio-file: a case may not name a file",
		"ue:\n  video: no\n  evs: C1":           "case:3: evs:",
	} {
		c := Default()
		if err := Apply(&c, block(text)); err == nil || !strings.HasPrefix(err.Error(), want) || !cmp.Equal(c, Default()) {
			t.Errorf("%q: got %v, want %s and no change", text, err, want)
		}
	}
}

func TestApplySharesNoMemory(t *testing.T) {
	var compare func(a, b reflect.Value)
	compare = func(a, b reflect.Value) {
		if a.Kind() == reflect.Struct {
			for i := range a.NumField() {
				compare(a.Field(i), b.Field(i))
			}
		} else if a.Kind() == reflect.Slice && a.Len() > 0 {
			if a.Pointer() == b.Pointer() {
				t.Errorf("a %s is shared", a.Type())
			}
			compare(a.Index(0), b.Index(0))
		}
	}
	base := must(parse("ss: {subscribers: [{impi: other}]}"))
	for _, n := range []*yamlfile.Node{nil, block("ue: {video: no}")} {
		c := base
		if err := Apply(&c, n); err != nil {
			t.Fatal(err)
		}
		compare(reflect.ValueOf(base), reflect.ValueOf(c))
	}
}

func TestSecretsDoNotPrint(t *testing.T) {
	c := must(parse("ss: {subscribers: [{impi: other}]}"))
	k := c.Subscriber.K
	shown := fmt.Sprintf("%v %+[1]v %#[1]v %v %x %[3]s %[3]d %s", c, &c.Subscriber, k, must(json.Marshal(c)))
	for _, secret := range []string{c.Subscriber.Password, "465b", "70 91", "0x46", string(k), "Rltc"} {
		if strings.Contains(shown, secret) {
			t.Errorf("%q shows in %s", secret, shown)
		}
	}
}

func FuzzApply(f *testing.F) {
	f.Add("subscriber: {imsi: 310150, mnc-digits: 3, impi: a}\nss: {subscribers: [{impi: b}]}")
	f.Add(strings.ReplaceAll(string(must(os.ReadFile(example))), "audio-file", "#"))
	f.Fuzz(func(t *testing.T, text string) {
		c := Default()
		n, err := yamlfile.Parse("f", []byte(text))
		if err != nil || Apply(&c, n) != nil {
			return
		}
		s := c.Subscriber
		inHeaders := strings.Join(append(s.IMPUs, s.Domain, s.IMPI, s.Tel, c.UE.Callee, c.SS.Caller, c.SS.CalleeContact), "")
		if strings.ContainsAny(inHeaders, "\r\n<>\" ") || len(s.IMPUs) == 0 || len(s.OP)+len(s.OPc) != keySize {
			t.Errorf("accepted %q", text)
		}
	})
}

func BenchmarkApply(b *testing.B) {
	base, n := Default(), block("ue: {auth: digest, access: fixed, choices: {send-100: no}}")
	for b.Loop() {
		if c := base; Apply(&c, n) != nil {
			b.Fatal("refused")
		}
	}
}
