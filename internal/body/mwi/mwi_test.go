package mwi

import (
	"strings"
	"testing"
)

const twoClasses = "Messages-Waiting: YES\r\nMessage-Account: sip:alice@vmail.example.com\r\n" +
	"Voice-Message: 4 / 8 (1/2)\r\nFax-Message: 0/1\r\n\r\nText-Message: 9/9\r\n"

func TestParse(t *testing.T) {
	for body, want := range map[string]string{
		twoClasses:                     "yes voice-message 4/8 fax-message 0/1",
		"messages-waiting:no\nnone: x": "no",
		"Messages-Waiting: maybe":      "",
		"Voice-Message: 1/0":           "",
	} {
		if s, err := Parse([]byte(body)); (err != nil) != (want == "") || err == nil && s.String() != want {
			t.Errorf("%q gave %q, %v; want %q", body, s, err, want)
		}
	}
}

func TestClassesPastTheLimitAreLeftOut(t *testing.T) {
	s, err := Parse([]byte("Messages-Waiting: yes\r\n" + strings.Repeat("Voice-Message: 1/0\r\n", maxClasses+1)))
	if err != nil || len(s.Counts) != maxClasses {
		t.Errorf("%d classes, %v", len(s.Counts), err)
	}
}

func FuzzParse(f *testing.F) {
	f.Add([]byte(twoClasses))
	f.Fuzz(func(t *testing.T, body []byte) {
		if s, _ := Parse(body); len(s.Counts) > maxClasses {
			t.Errorf("%d classes", len(s.Counts))
		}
	})
}
