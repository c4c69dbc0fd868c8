// Package sms codes the body of a MESSAGE that carries SMS over IP (TS 24.341): a message of the relay layer (TS 24.011 7.3),
// and within it one of the transfer layer (TS 23.040 9.2). It has no state and no clock.
package sms

import (
	"errors"
	"fmt"
)

// MediaType is that of the body.
const MediaType = "application/vnd.3gpp.sms"

// RPType is the kind of a relay layer message.
type RPType uint8

// The kinds, as half of the message type indicator.
const (
	RPData RPType = iota
	RPAck
	RPError
	RPSMMA // the UE has memory again
)

func (t RPType) String() string { return [...]string{"RP-DATA", "RP-ACK", "RP-ERROR", "RP-SMMA"}[t&3] }

// Some causes of an RP-ERROR (TS 24.011 8.2.5.4).
const (
	CauseRejected       = 21
	CauseInvalidMessage = 95
)

const (
	userDataTag = 0x41 // of the TPDU in an RP-ACK or RP-ERROR
	maxTPDU     = 233  // in an RP-DATA; one less in the others
)

// RPDU is a message of the relay layer.
type RPDU struct {
	Type   RPType
	FromUE bool
	// Reference pairs an RP-ACK or RP-ERROR with the message that it answers.
	Reference uint8
	// Centre is the service centre's address in an RP-DATA.
	Centre Address
	// Cause is that of an RP-ERROR.
	Cause uint8
	// TPDU is always there in an RP-DATA, and may be in an RP-ACK or RP-ERROR.
	TPDU *TPDU
}

// String names the message and what it holds, as in "RP-DATA with SMS-SUBMIT".
func (m RPDU) String() string {
	if m.TPDU == nil {
		return m.Type.String()
	}
	return m.Type.String() + " with " + m.TPDU.Type.String()
}

// Holds reports whether the message has a TPDU of this type.
func (m RPDU) Holds(t TPType) bool { return m.TPDU != nil && m.TPDU.Type == t }

// Decode reads a body. With an error it still returns the type and the reference, if it got that far.
// It ignores what follows the relay layer's last element, as a receiver does with elements that it does not know.
func Decode(body []byte) (RPDU, error) {
	r := &reader{rest: body}
	indicator := r.octet("the RP message type")
	m := RPDU{Type: RPType(indicator >> 1 & 3), FromUE: indicator&1 == 0, Reference: r.octet("the RP reference")}
	if indicator > 6 {
		return m, fmt.Errorf("0x%02x is no RP message type", indicator)
	}
	switch m.Type {
	case RPData:
		originator, destination := r.relayAddress("the RP originator"), r.relayAddress("the RP destination")
		if m.Centre = originator; m.FromUE {
			m.Centre = destination
		}
	case RPError:
		if cause := r.lengthValue("the RP cause"); len(cause) > 0 {
			m.Cause = cause[0] & 0x7f
		} else {
			r.fail("the RP cause is empty")
		}
	default:
	}
	if r.err != nil || m.Type == RPSMMA || m.Type != RPData && !r.skip(userDataTag) {
		return m, r.err
	}
	data := r.lengthValue("the RP user data")
	if r.err != nil {
		return m, r.err
	}
	if len(data) > m.maxTPDU() {
		return m, fmt.Errorf("the TPDU has %d octets, and may have %d", len(data), m.maxTPDU())
	}
	tpdu, err := decodeTPDU(data, m)
	if err == nil {
		m.TPDU = tpdu
	}
	return m, err
}

func (m RPDU) maxTPDU() int {
	if m.Type == RPData {
		return maxTPDU
	}
	return maxTPDU - 1
}

// Encode writes a body.
func Encode(m RPDU) ([]byte, error) {
	w := &writer{}
	indicator := uint8(m.Type) << 1
	if !m.FromUE {
		indicator++
	}
	w.add(indicator, m.Reference)
	switch {
	case m.Type == RPSMMA && (!m.FromUE || m.TPDU != nil):
		return nil, errors.New("an RP-SMMA comes from the UE, and holds no TPDU")
	case m.Type == RPData && m.TPDU == nil:
		return nil, errors.New("an RP-DATA needs a TPDU")
	case m.Type == RPData && m.FromUE:
		w.add(0)
		w.relayAddress(m.Centre)
	case m.Type == RPData:
		w.relayAddress(m.Centre)
		w.add(0)
	case m.Type == RPError:
		w.add(1, m.Cause&0x7f)
	}
	if m.TPDU == nil {
		return w.octets, w.err
	}
	data, err := encodeTPDU(m.TPDU, m)
	if err != nil {
		return nil, err
	}
	if len(data) > m.maxTPDU() {
		return nil, fmt.Errorf("the TPDU would have %d octets, and may have %d", len(data), m.maxTPDU())
	}
	if m.Type != RPData {
		w.add(userDataTag)
	}
	w.add(uint8(len(data)))
	w.add(data...)
	return w.octets, w.err
}
