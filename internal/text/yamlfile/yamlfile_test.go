package yamlfile

import (
	"errors"
	"fmt"
	"net/netip"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/imsloop/imsloop/internal/text/textfile"
)

const sample = `# comment
steps:
  - step: 8.10   # comment
    sdp: |  # comment
      v=0  

      	a=x: # y
  - &second
    step: 2A
    imsi: 001010123456789
    empty:
    word: null
    quoted: "a\tb"
    folded: one
      two
    sdp: |-
      m=audio

  # comment
  - <<: *second
    step: 0x10
last: [1_0, +1.50, yes, ~, .inf]
`

func TestTextAndLinesSurvive(t *testing.T) {
	for _, text := range []string{sample, "\ufeff" + strings.ReplaceAll(sample, "\n", " \r\n")} {
		root, err := Parse("f", []byte(text))
		if err != nil {
			t.Fatal(err)
		}
		steps := root.Get("steps").Items
		var got []TextLine
		for _, step := range steps[:2] {
			for _, key := range step.Keys {
				got = append(got, key.Value.Lines()...)
			}
		}
		for _, n := range append([]*Node{steps[2].Get("step"), steps[2].Get("imsi")}, root.Get("last").Items...) {
			got = append(got, n.Lines()...)
		}
		want := []TextLine{
			{"8.10", 3}, {"v=0", 5}, {"", 6}, {"\ta=x: # y", 7},
			{"2A", 9}, {"001010123456789", 10}, {"null", 12}, {"a\tb", 13}, {"one two", 14}, {"m=audio", 17},
			{"0x10", 21}, {"001010123456789", 10}, {"1_0", 22}, {"+1.50", 22}, {"yes", 22}, {"~", 22}, {".inf", 22},
		}
		if diff := cmp.Diff(want, got); diff != "" {
			t.Error(diff)
		}
		if empty := steps[1].Get("empty"); empty.Kind != Empty || empty.Line != 11 {
			t.Errorf("empty value: %+v", empty)
		}
	}
}

type settings struct {
	Name  string        `yaml:"name"`
	On    *bool         `yaml:"on"`
	Count uint8         `yaml:"count"`
	Ratio float64       `yaml:"ratio"`
	Wait  time.Duration `yaml:"wait"`
	Tags  []string      `yaml:"tags"`
	Addr  netip.Addr    `yaml:"addr"`
	Raw   *Node         `yaml:"raw"`
	Inner struct {
		A int `yaml:"a"`
		B int `yaml:"b"`
	} `yaml:"inner"`
}

func load(text string, s *settings) error {
	root, err := Parse("f", []byte(text))
	if err != nil {
		return err
	}
	return root.Decode(s)
}

func TestDecodeOverlays(t *testing.T) {
	base := []string{"old"}
	s := settings{Name: "kept", Tags: base}
	s.Inner.A = 1
	if err := load("on: Yes\ncount: 0x10\nratio: -1.5\nwait: 5 s\ntags: new\naddr: ::1\nraw: {x: y}\ninner: {b: -2}", &s); err != nil {
		t.Fatal(err)
	}
	got := fmt.Sprintln(s.Name, *s.On, s.Count, s.Ratio, s.Wait, s.Tags, s.Addr, s.Raw.Get("x").Text, s.Inner, base)
	if want := "kept true 16 -1.5 5s [new] ::1 y {1 -2} [old]\n"; got != want {
		t.Errorf("got %swant %s", got, want)
	}
}

func TestMistakes(t *testing.T) {
	bomb := "a0: &a0 [x, x]\n"
	for i := range 30 {
		bomb += fmt.Sprintf("a%d: &a%[1]d [*a%d, *a%[2]d]\n", i+1, i)
	}
	for _, c := range []struct{ text, want string }{
		{"name: a\nwiat: 1s", `f:2: unknown key "wiat"; did you mean "wait"?`},
		{"inner:\n  other: 1", `f:2: unknown key "other"; expected one of: a, b`},
		{"name: a\n\nname: b", `f:3: key "name" is already given on line 1`},
		{"wait: 5", `f:1: wait: expected a duration with its unit`},
		{"count: 256", `f:1: count: expected a whole number from 0 to 255, found "256"`},
		{"count: 020", `f:1: count: expected a whole number without leading zeros`},
		{"ratio: 1,5", `f:1: ratio: expected a number`},
		{"on: maybe", `f:1: on: expected true or false, found "maybe"`},
		{"addr: x", `f:1: addr: ParseAddr`},
		{"name: [a]", `f:1: name: expected a single value, found a list`},
		{"inner:\n  a:1", `f:2: inner: expected keys with values, found a single value; a space must follow`},
		{"name: a: b", `f:1: not valid YAML: mapping value is not allowed in this context; check`},
		{"name: a\n\n  on: true", "f:3: not valid YAML: mapping value is not allowed"},
		{"name: a\tb", "f:1: a tab inside a value"},
		{"name: 1\t2", "f:1: a tab inside a value"},
		{strings.Repeat("k", maxKey+1) + ": a", "f:1: a key is longer than the limit of 128 bytes"},
		{"inner:\n\ta: 1", "f:2: a tab in the indentation"},
		{"inner:\n\u00a0\u00a0a: 1", "f:2: a non-breaking space"},
		{"on: true\nname:\u00a0a", "f:2: a non-breaking space"},
		{"name: a\n---\nname: b", "f:3: a second YAML document"},
		{"raw: &a [*a]", "f:1: no anchor of this name ends before this alias"},
		{"name: !x y", "f:1: YAML tags are not supported"},
		{"<<: a", "f:1: << needs keys with values"},
		{bomb, "aliases expand the file past the limit of 4 MiB"},
		{strings.Repeat("[", 9000), "f:1: nested deeper than the limit of 64 levels"},
		{strings.Repeat("- ", 9000), "f:1: nested deeper than the limit of 64 levels"},
		{strings.Repeat("- a\n", maxTokens), "f: more than the limit of"},
	} {
		if err := load(c.text, new(settings)); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%.40q: got %v, want %s", c.text, err, c.want)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add(sample)
	f.Add("%YAML 1.2\n---\n? a\n: !!str b\nraw: &x {a: [*y]}\n")
	f.Fuzz(func(t *testing.T, text string) {
		err := load(text, new(settings))
		if _, placed := errors.AsType[*textfile.Error](err); err != nil && !placed {
			t.Errorf("an error without a place: %v", err)
		}
	})
}
