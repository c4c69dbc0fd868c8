package catalogue_test

import (
	"path"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/imsloop/imsloop/internal/command/catalogue"
	"github.com/imsloop/imsloop/internal/command/runner"
)

// releasedInPart5 are the clauses of TS 34.229-5 that users' commands and case files name bare. A case of
// TS 34.229-1 with one of these numbers would take the name away.
const releasedInPart5 = "7.12 7.13 8.27 8.29 11.1 A.2 A.4.1 A.4.2 A.5.1 A.5.2 A.6 A.7 A.11 A.15.1 A.16.1 A.18 A.23 A.28"

func TestBareNamesKeepTheirMeaning(t *testing.T) {
	wanted := []string{"34.229-1/8.1", "34.229-1/8.2", "34.229-1/9.1", "34.229-1/9.2", "34.229-1/10.1", "extra/cancel"}
	for clause := range strings.FieldsSeq(releasedInPart5) {
		wanted = append(wanted, "34.229-5/"+clause)
	}
	for _, id := range wanted {
		if f, err := library.Open(path.Base(id)); err != nil || f.ID != id {
			t.Errorf("%s no longer means %s (error: %v)", path.Base(id), id, err)
		}
	}
}

func TestAClauseOfBothPartsMeansTheLower(t *testing.T) {
	file := &fstest.MapFile{Data: []byte("steps: [{user: switch-on}]")}
	both := runner.NewLibrary(fstest.MapFS{"34.229-5/9.1.yaml": file, "34.229-1/9.1.yaml": file})
	if f, err := both.Open("9.1"); err != nil || f.ID != "34.229-1/9.1" {
		t.Errorf("9.1 does not mean that of part 1 (error: %v)", err)
	}
	if got := strings.Join(both.Named("9.1"), " "); got != "34.229-1/9.1 34.229-5/9.1" {
		t.Errorf("9.1 may stand for %s", got)
	}
}

// The specification has its generic procedures in annex C of part 1 and annex A of part 5.
func TestKindsFollowTheSpecification(t *testing.T) {
	entries, err := catalogue.Entries(library)
	if err != nil {
		t.Fatal(err)
	}
	for _, e := range entries {
		want := catalogue.TestCase
		switch {
		case strings.HasPrefix(e.ID, "extra/"):
			want = catalogue.Extra
		case strings.HasPrefix(e.ID, "34.229-1/C."), strings.HasPrefix(e.ID, "34.229-5/A."):
			want = catalogue.Procedure
		}
		if e.Kind != want {
			t.Errorf("%s is listed as %s, want %s: test cases have purposes, and procedures none", e.ID, e.Kind, want)
		}
	}
}
