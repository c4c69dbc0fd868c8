package sdp

import (
	"slices"
	"strings"
)

// Flow is a direction tag of a precondition (RFC 3312 4), as a set.
type Flow uint8

// The direction tags.
const (
	FlowNone Flow = iota
	FlowSend
	FlowRecv
	FlowSendRecv
)

var flowNames = []string{"none", "send", "recv", "sendrecv"}

func (f Flow) String() string { return flowNames[f] }

// Reverse is the same flow as the other party sees it.
func (f Flow) Reverse() Flow { return f&FlowSend<<1 | f&FlowRecv>>1 }

// Covers reports whether f includes all of o.
func (f Flow) Covers(o Flow) bool { return f&o == o }

// Strength is a strength tag. The first three are in rising order.
type Strength uint8

// The strength tags.
const (
	StrengthNone Strength = iota
	Optional
	Mandatory
	Failure
	Unknown
)

var strengthNames = []string{"none", "optional", "mandatory", "failure", "unknown"}

func (s Strength) String() string { return strengthNames[s] }

// Segment is a status type.
type Segment uint8

// The status types.
const (
	Local Segment = iota
	Remote
	EndToEnd
)

var segmentNames = []string{"local", "remote", "e2e"}

func (s Segment) String() string { return segmentNames[s] }

// Reverse is the same segment as the other party names it.
func (s Segment) Reverse() Segment { return [...]Segment{Remote, Local, EndToEnd}[s] }

// Precondition is one curr, des or conf line.
type Precondition struct {
	Attribute string // "curr", "des" or "conf"
	Type      string // "qos"
	Strength  Strength
	Segment   Segment
	Flow      Flow
}

// IsPrecondition reports whether the line is a curr, des or conf attribute, well formed or not.
func (l Line) IsPrecondition() bool {
	if l.Type != 'a' || l.Value == "" || l.Value[0] != 'c' && l.Value[0] != 'd' {
		return false // the quick way out for most lines
	}
	return l.Is('a', "curr") || l.Is('a', "des") || l.Is('a', "conf")
}

// Precondition reads the line, and reports whether it fits the grammar of RFC 3312 4.
func (l Line) Precondition() (Precondition, bool) {
	if !l.IsPrecondition() {
		return Precondition{}, false
	}
	p := Precondition{Attribute: l.Name()}
	var rest string
	p.Type, rest = cutWord(strings.ToLower(l.Arg()))
	next := func(names []string) int {
		var word string
		word, rest = cutWord(rest)
		return slices.Index(names, word)
	}
	strength := 0
	if p.Attribute == "des" {
		strength = next(strengthNames)
	}
	segment, flow := next(segmentNames), next(flowNames)
	if strength < 0 || segment < 0 || flow < 0 || rest != "" {
		return Precondition{}, false
	}
	p.Strength, p.Segment, p.Flow = Strength(strength), Segment(segment), Flow(flow)
	return p, true
}

// Status is what a description says of one segment.
type Status struct {
	Current, Confirm       Flow
	Send, Recv             Strength // as desired
	HasCurrent, HasDesired bool
}

// Required is the directions whose strength is mandatory.
func (s Status) Required() Flow {
	var f Flow
	if s.Send == Mandatory {
		f |= FlowSend
	}
	if s.Recv == Mandatory {
		f |= FlowRecv
	}
	return f
}

// Met reports whether all that is mandatory holds.
func (s Status) Met() bool { return s.Current.Covers(s.Required()) }

// Preconditions is the qos status table of one stream (RFC 3312 5.1), indexed by Segment.
type Preconditions [3]Status

// Preconditions are those of the section's well-formed qos lines.
func (m *Media) Preconditions() Preconditions { return m.preconditions }

func readPreconditions(lines Lines) Preconditions {
	var table Preconditions
	for _, l := range lines {
		p, ok := l.Precondition()
		if !ok || p.Type != "qos" {
			continue
		}
		switch s := &table[p.Segment]; p.Attribute {
		case "curr":
			s.Current, s.HasCurrent = s.Current|p.Flow, true
		case "conf":
			s.Confirm |= p.Flow
		default:
			s.HasDesired = true
			if p.Flow.Covers(FlowSend) {
				s.Send = p.Strength
			}
			if p.Flow.Covers(FlowRecv) {
				s.Recv = p.Strength
			}
		}
	}
	return table
}

// Present reports whether the stream has preconditions at all.
func (t Preconditions) Present() bool { return t != Preconditions{} }

// Met reports whether all that is mandatory holds, as far as this table tells.
func (t Preconditions) Met() bool { return t[Local].Met() && t[Remote].Met() && t[EndToEnd].Met() }

// Reverse is the same table as the other party writes it (RFC 3312 5.2).
func (t Preconditions) Reverse() Preconditions {
	var reversed Preconditions
	for segment, s := range t {
		s.Current, s.Confirm, s.Send, s.Recv = s.Current.Reverse(), s.Confirm.Reverse(), s.Recv, s.Send
		reversed[Segment(segment).Reverse()] = s
	}
	return reversed
}

// agreePreconditions is the table after an offer and its answer, as the answerer writes it.
// It is empty if the answer has no preconditions.
func agreePreconditions(offer, answer *Media) Preconditions {
	table := answer.Preconditions()
	if !table.Present() {
		return table
	}
	offered := offer.Preconditions().Reverse()
	table[Remote].Current |= offered[Remote].Current
	for i := range table {
		table[i].Send, table[i].Recv = max(table[i].Send, offered[i].Send), max(table[i].Recv, offered[i].Recv)
	}
	return table
}
