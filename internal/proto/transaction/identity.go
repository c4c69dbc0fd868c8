package transaction

import (
	"hash/maphash"
	"math/bits"
	"net/netip"
	"strings"

	"github.com/imsloop/imsloop/internal/proto/sip"
)

// id is a hash that stands for a message or a transaction. Unlike a string cut from a message,
// it does not keep that message in memory. Its value never leaves the package.
type id uint64

// Each kind of id starts from a value of its own.
const (
	messageKind id = iota + 1
	clientKind
	inviteKind
	garbageKind
)

var idSeed = maphash.MakeSeed()

func (h id) number(n uint64) id {
	const odd = 0x9e3779b97f4a7c15
	return id(bits.RotateLeft64(uint64(h)*odd, 29) ^ n)
}

func (h id) text(s string) id  { return h.number(maphash.String(idSeed, s)) }
func (h id) bytes(b []byte) id { return h.number(maphash.Bytes(idSeed, b)) }

// token adds text whose case does not matter (RFC 3261 7.3.1).
func (h id) token(s string) id {
	lower := make([]byte, 0, 96)
	for _, c := range []byte(s) {
		if 'A' <= c && c <= 'Z' {
			c += 'a' - 'A'
		}
		lower = append(lower, c)
	}
	return h.bytes(lower)
}

// content covers all that a sender may not change when it says the same thing again.
func content(m *sip.Message) id {
	const usualHead = 1024
	head := append(make([]byte, 0, usualHead), m.StartLine...)
	for i := range m.Headers {
		if field := &m.Headers[i]; field.Name != "Via" && field.Name != "Timestamp" && field.Name != "Date" {
			head = append(append(append(append(head, '\n'), field.Name...), ':'), field.Value...)
		}
	}
	return messageKind.bytes(head).bytes(m.Body)
}

// fingerprint is the same for a message and its retransmissions. It is stricter than the branch
// of RFC 3261 17.2.3, so that a peer that reuses or omits branches loses no message.
func fingerprint(m *sip.Message) id {
	if rseq, ok := m.RSeq(); ok && m.IsReliable() {
		return clientID(m).text(m.StartLine).token(m.ToTag()).number(uint64(rseq)) // RFC 3262 4
	}
	via := m.TopVia()
	return content(m).token(m.Branch()).text(via.Host).number(uint64(via.Port))
}

// clientID is the same for a request and its responses (RFC 3261 17.1.3).
func clientID(m *sip.Message) id {
	return clientKind.token(m.Branch()).number(uint64(m.CSeq().Number)).text(m.CSeq().Method)
}

// ackID is the same for the final responses that one ACK answers.
func ackID(response *sip.Message) id { return clientID(response).token(response.ToTag()) }

// inviteID is the same for an INVITE and the requests that refer to it by its sequence number.
func inviteID(m *sip.Message, number uint32) id {
	return inviteKind.text(m.CallID()).token(m.FromTag()).number(uint64(number))
}

func garbageID(raw []byte, source netip.AddrPort) id {
	return garbageKind.bytes(raw).number(maphash.Comparable(idSeed, source))
}

func sameBranch(a, b *sip.Message) bool {
	return strings.EqualFold(a.Branch(), b.Branch())
}
