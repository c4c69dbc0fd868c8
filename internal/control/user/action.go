// Package user names what a person can do to a phone. Case files, the UE's console and the MMI share these words.
package user

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// Verb is one kind of action.
type Verb string

// The actions. Those marked take an argument.
const (
	SwitchOn          Verb = "switch-on"  // register and subscribe
	SwitchOff         Verb = "switch-off" // end calls and de-register
	Reregister        Verb = "re-register"
	RegisterEmergency Verb = "register-emergency"
	Dial              Verb = "dial"       // optional URI; otherwise the configured callee
	DialVideo         Verb = "dial-video" // the same
	DialEmergency     Verb = "dial-emergency"
	ECall             Verb = "ecall" // "manual" or "automatic"
	Accept            Verb = "accept"
	Reject            Verb = "reject"
	HangUp            Verb = "hang-up" // BYE, or CANCEL before the answer
	Hold              Verb = "hold"
	Resume            Verb = "resume"
	AddVideo          Verb = "add-video"
	RemoveVideo       Verb = "remove-video"
	RefreshVideo      Verb = "refresh-video" // ask the peer for a whole picture
	LimitVideo        Verb = "limit-video"   // kbit/s
	DTMF              Verb = "dtmf"          // digits
	SRVCC             Verb = "srvcc"         // the radio moved speech to the CS domain
	SRVCCFailed       Verb = "srvcc-failed"  // the handover failed: speech comes back
)

// Verbs lists every action.
func Verbs() []Verb {
	return []Verb{
		SwitchOn, SwitchOff, Reregister, RegisterEmergency, Dial, DialVideo, DialEmergency, ECall,
		Accept, Reject, HangUp, Hold, Resume, AddVideo, RemoveVideo, RefreshVideo, LimitVideo, DTMF, SRVCC, SRVCCFailed,
	}
}

// Action is a verb and its argument, if any.
type Action struct {
	Verb     Verb
	Argument string
	// Call is the call that the action is for: 1 is the first that the phone made or was offered. 0 is the current one.
	Call int
}

func (a Action) String() string { return strings.TrimSpace(string(a.Verb) + " " + a.Argument) }

// Kilobits is the argument of LimitVideo.
func (a Action) Kilobits() (int, bool) {
	n, err := strconv.ParseUint(a.Argument, 10, 16)
	return int(n), err == nil && n > 0
}

// Parse reads an action such as "dial sip:bob@example.org".
func Parse(line string) (Action, error) {
	words := strings.Fields(line)
	if len(words) == 0 || len(words) > 2 {
		return Action{}, fmt.Errorf("%q is not an action: write a verb and at most one argument", line)
	}
	a := Action{Verb: Verb(strings.ToLower(words[0]))}
	if len(words) == 2 {
		a.Argument = words[1]
	}
	if !slices.Contains(Verbs(), a.Verb) {
		return Action{}, fmt.Errorf("unknown action %q; the actions are %v", words[0], Verbs())
	}
	return a, a.checkArgument()
}

func (a Action) checkArgument() error {
	switch a.Verb {
	case Dial, DialVideo:
	case ECall:
		if a.Argument != "manual" && a.Argument != "automatic" {
			return fmt.Errorf("%s needs manual or automatic after it", a.Verb)
		}
	case LimitVideo:
		if _, ok := a.Kilobits(); !ok {
			return fmt.Errorf("%s needs a rate from 1 to 65535 kbit/s after it", a.Verb)
		}
	case DTMF:
		if a.Argument == "" || strings.Trim(a.Argument, "0123456789*#ABCD") != "" {
			return fmt.Errorf("%s needs digits out of 0-9, *, # and A-D after it", a.Verb)
		}
	default:
		if a.Argument != "" {
			return fmt.Errorf("%s takes no argument", a.Verb)
		}
	}
	return nil
}
