package main

import (
	"bytes"
	"os"
	"strings"
	"testing"
)

func author(args ...string) (string, error) {
	var out bytes.Buffer
	root := newRootCommand()
	root.SetOut(&out)
	root.SetArgs(args)
	err := root.Execute()
	return out.String(), err
}

func TestNewWritesACaseThatRunsAndOverwritesNothing(t *testing.T) {
	t.Chdir(t.TempDir())
	if _, err := author("new", "mine"); err != nil {
		t.Fatal(err)
	}
	if out, err := author("run", "mine.yaml"); err != nil {
		t.Fatal(out, err)
	}
	if err := os.WriteFile("mine.yaml", []byte("edited"), 0o600); err != nil {
		t.Fatal(err)
	}
	_, err := author("new", "mine.yaml")
	if kept, _ := os.ReadFile("mine.yaml"); err == nil || string(kept) != "edited" {
		t.Errorf("got %v, and the file has %q", err, kept)
	}
}

func TestAFindingOnAUsersPurposeIsNoAddedCheck(t *testing.T) {
	t.Chdir(t.TempDir())
	if _, err := author("new", "mine"); err != nil {
		t.Fatal(err)
	}
	out, _ := author("run", "mine.yaml", "--fault", "no-bandwidth")
	if before, _, _ := strings.Cut(out, "Added checks"); !strings.Contains(before, "sdp.audio.b-as") {
		t.Error(out)
	}
}

func TestShowPrintsADefaultMessage(t *testing.T) {
	out, err := author("show", "A.2.1")
	for _, want := range []string{"A5", "by itself if re-invite", "Request-URI: (ss-contact)  [if A5]"} {
		if err != nil || !strings.Contains(out, want) {
			t.Fatalf("no %q in %s, %v", want, out, err)
		}
	}
	if out, err = author("list", "--defaults", "invite"); err != nil || !strings.Contains(out, "defaults/A.2.9") || strings.Contains(out, "A.1.1") {
		t.Error(out, err)
	}
}
