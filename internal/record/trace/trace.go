// Package trace is the record of one run. Every report is drawn from it and from nothing else.
package trace

import (
	"net/netip"
	"time"

	"github.com/imsloop/imsloop/internal/proto/sdp"
	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/security/esp"
	"github.com/imsloop/imsloop/internal/sim/network"
)

// Party is a column of the ladder: UE and SS in a run, addresses in a capture.
type Party string

// The parties of a run.
const (
	UE Party = "UE"
	SS Party = "SS"
)

// Trace is one case played, or one call found in a capture. Times count from Start.
type Trace struct {
	ID        string
	Title     string
	Seed      uint64
	Start     time.Time
	Duration  time.Duration
	Parties   []Party  // left to right
	Preambles []string // the procedures that came before the case's own steps

	Verdict  finding.Verdict
	Purposes []Purpose
	Findings []finding.Finding // all of them, in order
	Notes    []string          // limits of this run: synthetic payloads, skipped checks
	Unjudged []string          // what the case should have judged and did not, in a few words each: "media", "TP2"
	Waived   Waivers           // a finding that they accept is not among Findings
	// IdleFault names the fault that the UE was given, if that changed nothing in this case.
	IdleFault string

	Entries []Entry
	Flows   []Flow
	Packets []network.Packet // everything on the wire, when it was asked for
	// Associations have the session keys of the ESP among Packets.
	Associations []esp.Row

	Validation *Validation // nil unless the case itself was judged
	Overview   *Overview   // nil unless the call was found in a capture or a log
}

// Purpose is the outcome of one of the clause's test purposes.
type Purpose struct {
	ID      string
	Text    string
	Verdict finding.Verdict
}

// Section is the part of a run that an entry belongs to.
type Section string

// The sections, in order.
const (
	Preamble  Section = "preamble"
	Body      Section = "body"
	Postamble Section = "postamble" // releases what the case left up
)

// Kind says what an entry is.
type Kind string

// The kinds of entry.
const (
	Message Kind = "message"
	Action  Kind = "action"  // the user acts
	Watch   Kind = "watch"   // the SS waits, and watches the media
	Note    Kind = "note"    // such as a timeout
	Skipped Kind = "skipped" // a step that was not played; Label holds the reason
)

// Entry is one row of the ladder.
type Entry struct {
	At      time.Duration
	Kind    Kind
	Section Section
	Step    string // as finding.Finding.Step; empty for what belongs to no step
	Label   string // "INVITE", "200 OK (PRACK)", "hold"
	Why     string // the case file's explanation of the step
	Call    string // the name of its call, when the run has several

	// Lasts is the length of a Watch.
	Lasts time.Duration

	// The rest describes a Message.
	From, To       Party
	Source, Dest   netip.AddrPort
	Transport      network.Transport
	Raw            []byte
	Retransmission bool
	Lost           bool
	SDP            SDPRole
	Checks         []finding.Check
	Findings       []finding.Finding // those of Trace.Findings that concern this entry

	// State is the state after this entry. Entries share it until it changes; nil before there is any.
	State *State
}

// SDPRole is the part that a message's SDP plays in offer/answer.
type SDPRole string

// The roles. Repeat is an answer that was already given.
const (
	NoSDP  SDPRole = ""
	Offer  SDPRole = "offer"
	Answer SDPRole = "answer"
	Repeat SDPRole = "repeat"
)

// State is where registration, call and media stand.
type State struct {
	Registration string       // "none", "challenged", "registered", "registered, with emergency"
	Dialog       string       // "none", "calling", "early", "confirmed", "ended"
	Call         string       // the call that Dialog and Streams are about, as in Entry
	Streams      []sdp.Stream // Local is the first of Trace.Parties
}
