package confinfo

import (
	"fmt"
	"strings"
	"testing"
)

func document(state string, version int, users string) []byte {
	return fmt.Appendf(nil, `<conference-info xmlns=%q entity="sip:c@x" state=%q version="%d"><users>%s</users></conference-info>`,
		Namespace, state, version, users)
}

func user(name, attributes, status string) string {
	return fmt.Sprintf(`<user entity=%q %s><endpoint entity="phone"><status>%s</status></endpoint></user>`, name, attributes, status)
}

func TestRosterFollowsTheDocuments(t *testing.T) {
	var r Roster
	for _, c := range []struct {
		body []byte
		want string
	}{
		{document("full", 0, user("a", "", "connected")+user("b", "", "alerting")), "a"},
		{document("partial", 1, user("b", `state="partial"`, "connected")), "a b"},
		{document("partial", 1, user("c", "", "connected")), "a b"},
		{document("partial", 2, user("a", `state="partial"`, "")+user("c", "", "on-hold")), "a b c"},
		{document("partial", 3, `<user entity="a" state="deleted"/>`+user("b", "", "disconnected")), "c"},
		{document("full", 9, user("d", "", "connected")), "d"},
	} {
		if err := r.Apply(c.body); err != nil || strings.Join(r.Participants(), " ") != c.want {
			t.Fatalf("after %s: %q, %v; want %q", c.body, r.Participants(), err, c.want)
		}
	}
}

func TestBadDocumentChangesNothing(t *testing.T) {
	var crowd strings.Builder
	for i := range maxEndpoints + 1 {
		fmt.Fprintf(&crowd, `<endpoint entity="%d"/>`, i)
	}
	var r Roster
	_ = r.Apply(document("full", 0, user("a", "", "connected")))
	for want, body := range map[string][]byte{
		"version":        document("full", -1, ""),
		"namespace":      []byte("<conference-info/>"),
		"1000 endpoints": document("full", 1, `<user entity="b">`+crowd.String()+"</user>"),
	} {
		if err := r.Apply(body); err == nil || !strings.Contains(err.Error(), want) || len(r.Participants()) != 1 {
			t.Errorf("got %v and %q, want %q", err, r.Participants(), want)
		}
	}
}

func FuzzApply(f *testing.F) {
	f.Add(document("full", 0, user("a", "", "connected")), document("partial", 1, user("a", `state="partial"`, "disconnected")))
	f.Fuzz(func(t *testing.T, first, second []byte) {
		var r Roster
		_ = r.Apply(first)
		_ = r.Apply(second)
		once := fmt.Sprint(r.Participants())
		if _ = r.Apply(second); fmt.Sprint(r.Participants()) != once {
			t.Errorf("a repeated document changed %s to %s", once, r.Participants())
		}
	})
}
