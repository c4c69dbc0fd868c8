package mmi

import (
	"bufio"
	"fmt"
	"net/netip"
	"sync"
	"time"

	"github.com/imsloop/imsloop/internal/control/user"
)

// prompt asks a person. The SS goes on as soon as the UE acts, so Enter is needed only for what sends no SIP.
type prompt struct {
	console Console
	reading sync.Once

	mu     sync.Mutex
	latest func(error)
	ended  bool // nobody can press Enter
}

var instructions = map[user.Verb]string{
	user.SwitchOn:          "switch it on, or have it register afresh",
	user.SwitchOff:         "switch it off",
	user.Reregister:        "have it refresh its registration",
	user.RegisterEmergency: "have it make an emergency registration",
	user.ChangeAddress:     "have its access network give it another IP address",
	user.Dial:              "make a voice call",
	user.DialVideo:         "make a video call",
	user.DialEmergency:     "make an emergency call",
	user.ECall:             "start an eCall",
	user.Accept:            "accept the call, or the change to it",
	user.Reject:            "reject the call, or the change to it",
	user.HangUp:            "hang up",
	user.Hold:              "put the call on hold",
	user.Resume:            "resume the call",
	user.AddVideo:          "add video",
	user.RemoveVideo:       "remove the video",
	user.RefreshVideo:      "have it send FIR, and then press Enter here",
	user.LimitVideo:        "have it send TMMBR for this many kbit/s, and then press Enter here",
	user.DTMF:              "press these keys, and then Enter here",
	user.SendSMS:           "send an SMS to just this number, with just this text",
	user.SRVCC:             "hand the speech over to the CS domain",
	user.SRVCCFailed:       "have the handover to the CS domain fail",

	user.Privacy:          "have it withhold (on) or show (off) its identity as caller and as callee, and then press Enter here",
	user.Swap:             "put the active call on hold, and take the other",
	user.Conference:       "make a voice conference, and merge any calls into it",
	user.ConferenceVideo:  "make a video conference, and merge any calls into it",
	user.ConferenceAdd:    "add this user to the conference, by a REFER to the focus",
	user.ConferenceInvite: "invite this user to the conference, by a REFER to the user",
	user.Transfer:         "transfer the call to this user, or else to the peer of the other call",
	user.CheckMessages:    "have it subscribe to the message summary",
	user.USSD:             "send this USSD code or answer",
	user.USSDEnd:          "end the USSD session",
}

func (p *prompt) Do(action user.Action, ue netip.AddrPort, done func(error)) {
	where := "the UE"
	if ue.IsValid() {
		where += " at " + ue.String()
	}
	_, _ = fmt.Fprintf(p.console.Out, "On %s, %s: %s\n", where, instructions[action.Verb], action)
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.ended {
		done(nil)
		return
	}
	p.latest = done
	p.reading.Do(func() { go p.read() })
}

func (p *prompt) read() {
	lines := bufio.NewScanner(p.console.In)
	for more := true; more; {
		more = lines.Scan()
		p.mu.Lock()
		if p.latest != nil {
			p.latest(nil)
		}
		p.latest, p.ended = nil, !more
		p.mu.Unlock()
	}
}

func (*prompt) Patience() time.Duration { return 10 * time.Minute }

// Close leaves the reader, since a read from a terminal cannot be broken off.
func (*prompt) Close() {}
