package user

import (
	"strings"
	"testing"
)

func TestParse(t *testing.T) {
	for line, want := range map[string]Action{
		"hold":            {Verb: Hold},
		"hold call=2":     {Verb: Hold, Call: 2},
		"dtmf call=3 12#": {Verb: DTMF, Argument: "12#", Call: 3},
		"dial sip:a@h":    {Verb: Dial, Argument: "sip:a@h"},
	} {
		got, err := Parse(" " + strings.ReplaceAll(line, " ", " \t") + "\r\n")
		if err != nil || got != want || got.String() != line {
			t.Errorf("%q: got %+v, %v", line, got, err)
		}
	}
	for line, cause := range map[string]string{
		" ":           "is not an action",
		"wave":        `unknown action "wave"`,
		"hold 2":      "hold takes no argument",
		"hold call=0": "write call=1 for the first",
		"hold call=B": "write call=1 for the first",
		"dial call=2": "dial cannot name a call",
		"dial 1 2":    "at most one argument",
		"dtmf call=1": "dtmf needs digits",
	} {
		if _, err := Parse(line); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("%q: got %v, want %q", line, err, cause)
		}
	}
}

func TestADialNamesNoCall(t *testing.T) {
	if got := (Action{Verb: Dial, Call: 2}).String(); got != "dial" {
		t.Errorf("got %q, which Parse would refuse", got)
	}
}

func FuzzParse(f *testing.F) {
	f.Add("dtmf call=2 1#")
	f.Fuzz(func(t *testing.T, line string) {
		a, err := Parse(line)
		if err != nil {
			return
		}
		if again, err := Parse(a.String()); err != nil || again != a {
			t.Errorf("%+v came back as %+v, %v", a, again, err)
		}
	})
}
