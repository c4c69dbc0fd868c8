package table

import (
	"strings"
	"testing"

	"github.com/imsloop/imsloop/internal/proto/sdp"
	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/record/finding"
)

var testWords = &Vocabulary{
	Values: map[string]string{"addrtype": "-", "ss-address": "-", "ue-address": "-", "tag": "-", "either": "-", "unknown": "-"},
	Tests:  map[string]string{"even": "-"},
}

// testScope knows a few values. Of the names in conditions, "yes" holds, "maybe" is unknown and the rest do not hold.
type testScope struct{ earlier *sip.Message }

func (testScope) Holds(t Term) Truth {
	return map[string]Truth{"yes": True, "maybe": Unknown}[t.Name]
}

func (testScope) Values(name string) Values {
	return AnyOf(map[string][]string{
		"addrtype": {"IP6"}, "ss-address": {"2001:db8::1"}, "ue-address": {"2001:db8::100"},
		"tag": {"aBc"}, "either": {"sip:a@example.org", "sip:b@example.org"},
	}[name])
}

func (testScope) Test(_, value string) Outcome {
	if len(value)%2 == 1 {
		return Outcome{Problem: "odd"}
	}
	return Outcome{}
}

func (s testScope) Earlier(Reference) *sip.Message { return s.earlier }

func crlf(text string) []byte {
	return []byte(strings.ReplaceAll(strings.TrimLeft(text, "\n"), "\n", "\r\n"))
}

func message(t testing.TB, text string) *sip.Message {
	t.Helper()
	m, err := sip.Parse(crlf(text))
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func description(t testing.TB, text string) *sdp.Description {
	t.Helper()
	d, err := sdp.Parse(crlf(text))
	if err != nil {
		t.Fatal(err)
	}
	return d
}

func headerTable(t testing.TB, text string, sent bool) *Headers {
	t.Helper()
	var all []*HeaderRow
	for line := range strings.Lines(text) {
		rows, err := ParseHeaderRows(line, finding.Position{}, Origin{Words: testWords, Sent: sent})
		if err != nil {
			t.Fatal(err)
		}
		all = append(all, rows...)
	}
	for _, r := range all {
		if r.Defect != "" {
			t.Fatalf("%s: %s", r.Text, r.Defect)
		}
	}
	return NewHeaders(all)
}

func sdpTable(t testing.TB, base Base, text string, sent bool) *SDP {
	t.Helper()
	reader := SDPReader{Origin: Origin{Words: testWords, Sent: sent}}
	var all []*SDPRow
	for line := range strings.Lines(text) {
		rows, err := reader.Read(line, finding.Position{})
		if err != nil {
			t.Fatal(err)
		}
		all = append(all, rows...)
	}
	for _, r := range all {
		if r.Defect != "" {
			t.Fatalf("%s: %s", r.Text, r.Defect)
		}
	}
	return NewSDP(base, all)
}

// failures lists the rules that failed, and with a "?" those that were passed over.
func failures(results []Result) string {
	var ids []string
	for _, r := range results {
		switch {
		case r.Unknown:
			ids = append(ids, r.Row.Rule.ID+"?")
		case r.Problem != "":
			ids = append(ids, r.Row.Rule.ID)
		}
	}
	return strings.Join(ids, " ")
}
