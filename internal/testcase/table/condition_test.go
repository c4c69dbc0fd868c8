package table

import (
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

func TestConditionsDecide(t *testing.T) {
	for text, want := range map[string]Truth{
		"yes":                       True,
		"not yes":                   False,
		"no, yes":                   True,
		"yes or no and no":          True, // "and" binds tighter
		"(yes or no) and no":        False,
		"not (no, no) and not no":   True,
		"maybe and yes":             Unknown,
		"maybe and no":              False,
		"not maybe or yes":          True,
		"step 2A and has Accept":    False,
		"step 3 yes and not step 4": True,
	} {
		c, err := ParseCondition(text)
		if err != nil {
			t.Fatal(err)
		}
		if got := c.Decide(testScope{}); got != want {
			t.Errorf("%s = %d, want %d", text, got, want)
		}
	}
}

func TestConditionTerms(t *testing.T) {
	c, err := ParseCondition("step 3 reliable and (A1, has Accept) or step 2A")
	if err != nil {
		t.Fatal(err)
	}
	want := []Term{{Step: "3", Name: "reliable"}, {Name: "A1"}, {Header: "Accept"}, {Step: "2A"}}
	if diff := cmp.Diff(want, slices.Collect(c.Terms)); diff != "" {
		t.Error(diff)
	}
}

func TestBadConditions(t *testing.T) {
	for text, want := range map[string]string{
		"":                          "a name is missing",
		"A1 and":                    "a name is missing",
		"(A1":                       "not closed",
		"A1 A2":                     `"A2" is out of place`,
		"step":                      "needs a step number",
		strings.Repeat("not ", 200): "at most 100 words",
	} {
		if _, err := ParseCondition(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.20q: got %v, want %q", text, err, want)
		}
	}
}
