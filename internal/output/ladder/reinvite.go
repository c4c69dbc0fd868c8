package ladder

import (
	"strings"

	"github.com/imsloop/imsloop/internal/proto/sip"
)

// reinvites are the INVITE transactions that were sent inside a dialog (RFC 3261 14).
type reinvites map[transactionKey]bool

type transactionKey struct {
	callID, fromTag string
	number          uint32
}

// relabel writes re-INVITE in the label of such a request, and of the responses to it.
func (seen reinvites) relabel(label string, m *sip.Message) string {
	if m.CSeq().Method != sip.Invite {
		return label
	}
	key := transactionKey{m.CallID(), m.FromTag(), m.CSeq().Number}
	if m.Method == sip.Invite {
		seen[key] = m.ToTag() != ""
	}
	switch name, isResponse := strings.CutSuffix(label, "(INVITE)"); {
	case !seen[key]:
		return label
	case isResponse:
		return name + "(re-INVITE)"
	case label == sip.Invite:
		return "re-INVITE"
	default:
		return label
	}
}
