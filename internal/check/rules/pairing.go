package rules

import (
	"slices"

	"github.com/imsloop/imsloop/internal/proto/sip"
)

// RequestOf returns the request of the transaction that a message belongs to, by its branch and CSeq; nil if none was seen.
// A CANCEL and the ACK for a failure give their INVITE, and a retransmission gives its original.
func (x *Exchange) RequestOf(m *sip.Message, requester End) *sip.Message {
	if t := x.findCall(m.CallID()).transactionOf(m, requester); t != nil {
		return t.request
	}
	return nil
}

func (c *call) transactionOf(m *sip.Message, requester End) *transaction {
	if c == nil {
		return nil
	}
	cseq, branch := m.CSeq(), m.Branch()
	var related *transaction
	for _, list := range [...][]*transaction{c.transactions, c.acks} {
		for _, t := range slices.Backward(list) {
			switch {
			case t.from != requester || t.request.CSeq().Number != cseq.Number || t.request.Branch() != branch:
			case t.request.CSeq() == cseq:
				return t
			case related == nil || t.request.Method == sip.Invite:
				related = t
			}
		}
	}
	return related
}

// Siblings returns the requests of one end that have a message's Call-ID and CSeq, whatever their branch.
// A proxy makes such copies as it forwards or forks a request.
func (x *Exchange) Siblings(m *sip.Message, requester End) (requests []*sip.Message) {
	c := x.findCall(m.CallID())
	if c == nil {
		return nil
	}
	for _, list := range [...][]*transaction{c.transactions, c.acks} {
		for _, t := range list {
			if t.from == requester && t.request.CSeq() == m.CSeq() {
				requests = append(requests, t.request)
			}
		}
	}
	return requests
}

// Waiting reports whether a request still lacks its final response.
func (x *Exchange) Waiting() bool {
	return slices.ContainsFunc(x.calls, func(c *call) bool {
		return c.find(func(t *transaction) bool { return !t.finished() }) != nil
	})
}
