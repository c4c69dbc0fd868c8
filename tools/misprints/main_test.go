package main

import (
	"slices"
	"strings"
	"testing"

	"github.com/imsloop/imsloop/internal/command/runner"
	"github.com/imsloop/imsloop/scenarios"
)

func TestFreeTextIsLeftAlone(t *testing.T) {
	text := `title: Words
purposes:
  TP1: Words.
steps: # words
  - why: >
      Words
      and words.
    sdp: |
      b=AS:1   [added; source Words 1]
      b=WORDS  [printed e]
  - {ue: ACK, why: "Words, words"}
errata:
  e:
    printed: words`
	got := strings.Join(strings.Fields(strings.Join(withoutFreeText(strings.Split(text, "\n")), " ")), " ")
	if want := "title: purposes: TP1: steps: - why: sdp: | b=AS:1 [added; source ] [printed e] - {ue: ACK, why: } errata: e: printed:"; got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func TestAMisprintCountsOnlyIfTheCaseFaresWorse(t *testing.T) {
	o, err := newOriginal(t.Context(), runner.NewLibrary(scenarios.Files()), "C.30")
	if err != nil {
		t.Fatal(err)
	}
	line := slices.IndexFunc(o.lines, func(l string) bool { return l == "    ss: 200" })
	for text, want := range map[string]outcome{"ss": unnoticed, "ue": failed, "sss": failed} {
		if got, err := try(t.Context(), misprint{o, sidesExchanged, line, 4, 6, text}); err != nil || got.outcome != want {
			t.Errorf("%s: got %v, %v; want %v", text, got.outcome, err, want)
		}
	}
}
