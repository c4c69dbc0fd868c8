// Package user names what a person can do to a phone. Case files, the UE's console and the MMI share these words.
package user

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/imsloop/imsloop/internal/body/sms"
)

// Verb is one kind of action.
type Verb string

// The actions. Those marked take an argument.
const (
	SwitchOn          Verb = "switch-on"  // register and subscribe
	SwitchOff         Verb = "switch-off" // end calls and de-register
	Reregister        Verb = "re-register"
	ChangeAddress     Verb = "change-address" // the access network gives the phone another IP address
	RegisterEmergency Verb = "register-emergency"
	Dial              Verb = "dial"       // optional URI; otherwise the configured callee
	DialVideo         Verb = "dial-video" // the same
	DialEmergency     Verb = "dial-emergency"
	ECall             Verb = "ecall" // "manual", "automatic" or "test"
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
	SendSMS           Verb = "send-sms"      // a number, and then the text
	SRVCC             Verb = "srvcc"         // the radio moved speech to the CS domain
	SRVCCFailed       Verb = "srvcc-failed"  // the handover failed: speech comes back
)

// syntax is what may follow a verb.
type syntax struct {
	verb Verb
	// onCall is set for an action on a call that exists, which it may name.
	onCall bool
	// argument says what is wrong with an argument, in words that follow the verb. nil allows none.
	argument func(string) error
}

var syntaxes = append([]syntax{
	{verb: SwitchOn},
	{verb: SwitchOff},
	{verb: Reregister},
	{verb: RegisterEmergency},
	{verb: ChangeAddress},
	{verb: Dial, argument: checkCallee},
	{verb: DialVideo, argument: checkCallee},
	{verb: DialEmergency},
	{verb: ECall, argument: checkTrigger},
	{verb: Accept, onCall: true},
	{verb: Reject, onCall: true},
	{verb: HangUp, onCall: true},
	{verb: Hold, onCall: true},
	{verb: Resume, onCall: true},
	{verb: AddVideo, onCall: true},
	{verb: RemoveVideo, onCall: true},
	{verb: RefreshVideo, onCall: true},
	{verb: LimitVideo, onCall: true, argument: checkRate},
	{verb: DTMF, onCall: true, argument: checkKeys},
	{verb: SendSMS, argument: checkSMS},
	{verb: SRVCC, onCall: true},
	{verb: SRVCCFailed, onCall: true},
}, serviceSyntaxes...)

// Verbs lists every action.
func Verbs() []Verb {
	verbs := make([]Verb, len(syntaxes))
	for i, s := range syntaxes {
		verbs[i] = s.verb
	}
	return verbs
}

func (v Verb) syntax() syntax {
	if i := slices.IndexFunc(syntaxes, func(s syntax) bool { return s.verb == v }); i >= 0 {
		return syntaxes[i]
	}
	return syntax{}
}

// ActsOnCall reports whether the action is done to a call that exists. Any other ignores Action.Call.
func (v Verb) ActsOnCall() bool { return v.syntax().onCall }

// callPrefix starts the word that names a call. It comes straight after the verb, so that an argument may be any text.
const callPrefix = "call="

// Action is a verb and its argument, if any.
type Action struct {
	Verb Verb
	// Argument is the rest of the line. It may have several words, which CutWord takes apart.
	Argument string
	// Call is the call that the action is for: 1 is the first that the phone made or was offered. 0 is the current one.
	Call int
}

// String is the line that Parse reads.
func (a Action) String() string {
	text := string(a.Verb)
	if a.Call != 0 && a.Verb.ActsOnCall() {
		text += " " + callPrefix + strconv.Itoa(a.Call)
	}
	return strings.TrimSpace(text + " " + a.Argument)
}

// Kilobits is the argument of LimitVideo.
func (a Action) Kilobits() (int, bool) {
	n, err := strconv.ParseUint(a.Argument, 10, 16)
	return int(n), err == nil && n > 0
}

// CutWord cuts the first word off a text. The rest keeps its inner spaces.
func CutWord(text string) (word, rest string) {
	text = strings.TrimSpace(text)
	if i := strings.IndexFunc(text, unicode.IsSpace); i >= 0 {
		return text[:i], strings.TrimSpace(text[i:])
	}
	return text, ""
}

// Parse reads an action such as "dial sip:bob@example.org" or "dtmf call=2 123#".
func Parse(line string) (Action, error) {
	verb, rest := CutWord(line)
	a := Action{Verb: Verb(strings.ToLower(verb)), Argument: rest}
	switch {
	case verb == "":
		return Action{}, fmt.Errorf("%q is not an action: write a verb, and then its argument if it has one", line)
	case a.Verb.syntax().verb == "":
		return Action{}, fmt.Errorf("unknown action %q; the actions are %v", verb, Verbs())
	case !strings.HasPrefix(rest, callPrefix):
		return a, a.Check()
	case !a.Verb.ActsOnCall():
		return Action{}, fmt.Errorf("%s cannot name a call", a.Verb)
	}
	name, argument := CutWord(rest)
	number, err := strconv.ParseUint(name[len(callPrefix):], 10, 31)
	if err != nil || number == 0 {
		return Action{}, fmt.Errorf("%q names no call: write %s1 for the first, %s2 for the second", name, callPrefix, callPrefix)
	}
	a.Call, a.Argument = int(number), argument
	return a, a.Check()
}

// Check says what is wrong with the argument.
func (a Action) Check() error {
	check := a.Verb.syntax().argument
	if check == nil {
		check = checkNone
	}
	if err := check(a.Argument); err != nil {
		return fmt.Errorf("%s %w", a.Verb, err)
	}
	return nil
}

func require(holds bool, otherwise string) error {
	if holds {
		return nil
	}
	return errors.New(otherwise)
}

func checkNone(argument string) error { return require(argument == "", "takes no argument") }

func checkCallee(argument string) error {
	_, rest := CutWord(argument)
	return require(rest == "", "takes at most one argument, a number or a URI without spaces")
}

func checkTrigger(argument string) error {
	return require(argument == "manual" || argument == "automatic" || argument == "test", "needs manual, automatic or test after it")
}

func checkRate(argument string) error {
	_, ok := Action{Argument: argument}.Kilobits()
	return require(ok, "needs a rate from 1 to 65535 kbit/s after it")
}

func checkKeys(argument string) error {
	return require(argument != "" && strings.Trim(argument, "0123456789*#ABCD") == "", "needs digits out of 0-9, *, # and A-D after it")
}

func checkSMS(argument string) error {
	number, text := CutWord(argument)
	if _, err := sms.ParseNumber(number); err != nil || text == "" {
		return errors.New("needs a number and then a text after it, such as +12025550102 hello")
	}
	if _, err := sms.Split(text, 0); err != nil {
		return fmt.Errorf("cannot take so much: %w", err)
	}
	return nil
}
