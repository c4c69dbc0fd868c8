package sip_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/imsloop/imsloop/internal/proto/sip"
)

// Far more values than a Reader has places for, so that they push each other out.
func TestAReaderReadsEachMessageAsItsOwn(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var reader sip.Reader
	for range 5000 {
		from, to, hop, broken := random.IntN(900), random.IntN(900), random.IntN(900), random.IntN(4) == 0
		closing := map[bool]string{false: ">", true: ""}[broken]
		m, err := reader.Parse(fmt.Appendf(nil, "BYE sip:a SIP/2.0\r\nVia: SIP/2.0/UDP h;branch=%d\r\nFrom: <sip:%d@h>\r\nTo: <sip:%d@h%s\r\nRoute: <sip:p>, <sip:%[1]d%[4]s\r\n\r\n",
			hop, from, to, closing))
		if err != nil {
			t.Fatal(err)
		}
		toField, _ := m.Find("To")
		route, _ := m.Find("Route")
		got := fmt.Sprintln(m.TopVia().Branch(), m.From().URI.User, m.To().URI.User, m.FoundSound(toField), m.FoundSound(route), m.Contact().URI.IsZero())
		if want := fmt.Sprintln(hop, from, to, !broken, !broken, true); got != want {
			t.Fatalf("got %swant %sof\n%s", got, want, m)
		}
	}
}

func TestFieldsAreFoundBeyondTheReachOfTheIndex(t *testing.T) {
	m, err := sip.Parse([]byte("BYE sip:a SIP/2.0\r\n" + strings.Repeat("X: y\r\n", 300) + "k: a\r\nSUPPORTED: b\r\nodd-Name: c\r\n\r\n"))
	if err != nil {
		t.Fatal(err)
	}
	if m.Get("supported") != "a" || !m.HasToken("K", "b") || m.Get("Odd-name") != "c" || m.Has("Odd-game") || m.Has("") {
		t.Errorf("the fields are not found as they stand: %v", m.Headers[300:])
	}
	wantIndexAgrees(t, m)
}

// A name is a token, and so ASCII (RFC 3261 25.1). Unicode gives both of these an ASCII letter as their lower case.
func TestNoOtherLetterSpellsAKnownName(t *testing.T) {
	for _, name := range []string{"V\u0130a", "RAc\u212a"} {
		if got := sip.CanonicalName(name); got != name {
			t.Errorf("%+q was taken for %s", name, got)
		}
	}
}

// wantIndexAgrees compares a message's look-ups with a plain search through its fields.
func wantIndexAgrees(t *testing.T, m *sip.Message) {
	t.Helper()
	for _, h := range m.Headers[max(len(m.Headers)-50, 0):] {
		for _, name := range []string{h.Name, strings.ToUpper(h.Name), strings.ToLower(h.Name), h.Name + "x"} {
			got, _ := m.Find(name)
			if want, _ := m.Headers.Find(name); got != want || !slices.Equal(m.List(name), m.Headers.List(name)) {
				t.Fatalf("%q (-search +index):\n%s%s", name, cmp.Diff(want, got), cmp.Diff(m.Headers.List(name), m.List(name)))
			}
		}
	}
}
