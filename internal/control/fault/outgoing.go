package fault

import (
	"bytes"
	"slices"

	"github.com/imsloop/imsloop/internal/proto/sdp"
	"github.com/imsloop/imsloop/internal/proto/sip"
)

// outgoing is a correct SIP message, and what a fault makes of it. Methods that return a bool report a change.
type outgoing struct {
	*sip.Message
	sdp  *sdp.Description // nil if it has none
	past *past

	edited   *sip.Builder
	replaced bool
	instead  [][]byte
}

func (o *outgoing) wire() [][]byte {
	if o.replaced {
		return o.instead
	}
	return [][]byte{o.edit().Bytes()}
}

func (o *outgoing) edit() *sip.Builder {
	if o.edited == nil {
		o.edited = sip.Edit(o.Message)
	}
	return o.edited
}

// send puts these on the wire in place of the message; with none, it is withheld.
func (o *outgoing) send(messages ...[]byte) bool {
	o.replaced, o.instead = true, messages
	return true
}

func (o *outgoing) set(header, value string) bool {
	if o.Get(header) == value {
		return false
	}
	o.edit().Set(header, value)
	return true
}

func (o *outgoing) remove(header string) bool {
	if !o.Has(header) {
		return false
	}
	o.edit().Remove(header)
	return true
}

// setPart gives the body, or one part of it, other contents.
func (o *outgoing) setPart(part sip.Part, body []byte) bool {
	if bytes.Equal(part.Body, body) {
		return false
	}
	o.edit().Body = bytes.Replace(o.Body, part.Body, body, 1)
	return true
}

func (o *outgoing) setSDP(lines sdp.Lines) bool {
	part, _ := o.SDP()
	return o.setPart(part, lines.Bytes())
}

// eachStream rewrites every media section that has a port.
func (o *outgoing) eachStream(change func(*sdp.Media) sdp.Lines) bool {
	return o.sdp != nil && o.setSDP(o.sdp.Rewrite(func(m *sdp.Media) sdp.Lines {
		if m.Removed() {
			return m.Lines
		}
		return change(m)
	}))
}

// earlierSDP is the phone's last description in this call, if the message has one too.
func (o *outgoing) earlierSDP() *sdp.Description {
	if o.sdp == nil {
		return nil
	}
	return o.past.calls[o.CallID()].description
}

func (o *outgoing) inDialog() bool {
	return o.IsRequest() && o.ToTag() != "" && !o.endsTransaction()
}

// endsTransaction is true of the ACK for a failure, which copies the INVITE rather than follows the dialog.
func (o *outgoing) endsTransaction() bool {
	return o.Method == sip.Ack && slices.ContainsFunc(o.past.requests, func(m *sip.Message) bool {
		return m.Branch() == o.Branch()
	})
}

func (o *outgoing) startsCall() bool { return o.Method == sip.Invite && o.ToTag() == "" }

// answersInvite is true of a response that makes or refreshes a dialog.
func (o *outgoing) answersInvite() bool {
	return o.Status > 100 && o.Status < 300 && o.CSeq().Method == sip.Invite
}

func values(headers []sip.Header) []string {
	texts := make([]string, len(headers))
	for i, h := range headers {
		texts[i] = h.Value
	}
	return texts
}
