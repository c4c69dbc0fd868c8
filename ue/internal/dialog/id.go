package dialog

import (
	"strings"

	"github.com/emiago/sipgo/sip"

	"github.com/imsloop/imsloop/ue/internal/message"
)

// ID names a dialog as one of its ends sees it (RFC 3261 12).
type ID struct{ CallID, LocalTag, RemoteTag string }

// PeerID names the dialog as the peer sees it.
func (d *Dialog) PeerID() ID { return ID{d.CallID, d.RemoteTag, d.LocalTag} }

// Is reports whether an ID names the dialog as we see it.
func (d *Dialog) Is(id ID) bool {
	return id.CallID == d.CallID && strings.EqualFold(id.LocalTag, d.LocalTag) && strings.EqualFold(id.RemoteTag, d.RemoteTag)
}

// Target is the peer's Contact.
func (d *Dialog) Target() sip.Uri { return d.target }

// RemoteURI is the peer's address in From or To.
func (d *Dialog) RemoteURI() sip.Uri {
	peer, _ := message.ParseAddress(d.to)
	return peer.URI
}

// Replaces is the value of that header in an INVITE to the end that sees the dialog so (RFC 3891 3).
func (id ID) Replaces() string {
	return id.CallID + ";to-tag=" + id.LocalTag + ";from-tag=" + id.RemoteTag
}

// TargetDialog is the value of that header in a request to the end that sees the dialog so (RFC 4538 3).
func (id ID) TargetDialog() string {
	return id.CallID + ";local-tag=" + id.LocalTag + ";remote-tag=" + id.RemoteTag
}

// ParseReplaces reads a Replaces header.
func ParseReplaces(value string) (ID, bool) { return parseID(value, "to-tag", "from-tag") }

// ParseTargetDialog reads a Target-Dialog header.
func ParseTargetDialog(value string) (ID, bool) { return parseID(value, "local-tag", "remote-tag") }

func parseID(value, local, remote string) (ID, bool) {
	callID, params := message.ParseValue(value)
	id := ID{callID, message.Param(params, local), message.Param(params, remote)}
	isWord := func(s string) bool {
		return s != "" && !strings.ContainsFunc(s, func(r rune) bool { return r <= ' ' || r > '~' || r == ';' })
	}
	return id, isWord(id.CallID) && isWord(id.LocalTag) && isWord(id.RemoteTag)
}
