package trace

import (
	"net/netip"
	"time"
)

// Overview is what became of one Call-ID in a capture or a log: its row in the table of calls.
// It says whether the call worked, which is apart from the Verdict on whether it kept the rules.
type Overview struct {
	Number   int // in its file, from 1
	CallID   string
	Method   string // of its first request; INVITE for a call that was joined late
	From, To string // URIs
	// At is the time of its first message from the start of the file. Text has no times.
	At    time.Duration
	Timed bool

	Outcome CallOutcome
	Lasted  time.Duration // from the answer to the BYE, or to the last packet
	Codecs  []string      // of the last agreement
	Ending  *Ending       // nil while nothing has ended or refused it
	Senders []Party       // that each of Trace.Findings is against
	Proxies []Proxy       // the parties that passed messages on, in order
}

// CallOutcome is how a call, a registration or another request turned out.
type CallOutcome string

// The outcomes of a call.
const (
	Answered     CallOutcome = "answered"
	Registered   CallOutcome = "registered"
	Deregistered CallOutcome = "deregistered"
	Accepted     CallOutcome = "accepted" // a request other than INVITE and REGISTER
	Redirected   CallOutcome = "redirected"
	Challenged   CallOutcome = "challenged" // and no credentials followed
	Cancelled    CallOutcome = "cancelled"
	Failed       CallOutcome = "failed"
	Incomplete   CallOutcome = "incomplete" // the file does not show the outcome
)

// Cause is why a call failed, as far as its messages and media show.
type Cause string

// The causes.
const (
	PreconditionsUnmet Cause = "preconditions never met"
	NoCommonCodec      Cause = "no common codec"
	OfferRefused       Cause = "offer refused"
	CredentialsRefused Cause = "credentials refused"
	NoResponse         Cause = "no response"
	NoAck              Cause = "no ACK"
	OneWayMedia        Cause = "media one way only"
)

// Ending is the message that refused or ended a call, and what explains it.
type Ending struct {
	Status   int    // 0 for a BYE, or when no final response came
	Message  string // "580 Precondition Failure", "BYE"; empty if there was none
	Step     string
	By       Party // that made the message; proxies only passed it on
	Reasons  []string
	Warnings []string
	Cause    Cause  // empty if the file does not show one
	Evidence string // for the cause
}

// Proxy is a party that passed messages on, and what it changed in them.
type Proxy struct {
	Party   Party
	Changes []Change
}

// Change is how messages differed after a proxy, apart from the headers that route them.
type Change struct {
	Messages                []string // their labels
	Added, Removed, Changed []string // header names, "Request-URI", "SDP c="
}

// Stream is RTP that no offer and answer in the capture describes.
type Stream struct {
	From, To    netip.AddrPort
	SSRC        uint32
	PayloadType uint8
	ClockRate   int // estimated from the timestamps
	Span
	Packets, Lost int
	Jitter        time.Duration
}
