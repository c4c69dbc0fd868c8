package fault

import (
	"slices"

	"github.com/imsloop/imsloop/internal/proto/sdp"
	"github.com/imsloop/imsloop/internal/proto/sip"
)

// past is what the phone has put on the wire so far.
type past struct {
	calls     map[string]history // by Call-ID
	requests  []*sip.Message     // the latest few
	responses []*sip.Message     // the same
	msd       []byte             // the last one
}

// history is what the phone has sent under one Call-ID.
type history struct {
	description *sdp.Description // the last one
	answered    bool             // the first INVITE has had its 2xx

	event    string // of the latest SUBSCRIBE or REFER
	notified int    // the NOTIFYs that it has responded to since
	refers   int
}

func (p *past) learn(wire [][]byte) {
	const remembered, calls = 16, 256
	for _, raw := range wire {
		m, err := sip.Parse(raw)
		if err != nil {
			continue
		}
		if p.calls == nil || len(p.calls) > calls {
			p.calls = map[string]history{}
		}
		p.calls[m.CallID()] = p.calls[m.CallID()].after(m)
		if part, found := msdOf(m); found {
			p.msd = part.Body
		}
		if m.IsRequest() {
			p.requests = append(p.requests[max(0, len(p.requests)-remembered):], m)
		} else {
			p.responses = append(p.responses[max(0, len(p.responses)-remembered):], m)
		}
	}
}

func (h history) after(m *sip.Message) history {
	if d := descriptionOf(m); d != nil {
		h.description = d
	}
	switch {
	case m.Method == sip.Ack, m.Status/100 == 2 && m.CSeq().Method == sip.Invite:
		h.answered = true
	case m.Method == sip.Subscribe:
		h.event, h.notified = m.Get("Event"), 0
	case m.Method == sip.Refer:
		h.event, h.notified, h.refers = referEvent, 0, h.refers+1
	case !m.IsRequest() && m.CSeq().Method == sip.Notify:
		h.notified++
	}
	return h
}

// holds reports whether the phone's last description has a stream on which it does not listen.
func (h history) holds() bool {
	return h.description != nil && slices.ContainsFunc(h.description.Media, func(m sdp.Media) bool { return !m.Direction().Receives() })
}

// hasTransferred reports whether the phone has referred the peer of a held call, after which either may end it.
func (p *past) hasTransferred(callID string) bool {
	return p.calls[callID].refers > 0 && p.calls[callID].holds()
}

// firstRequest is the oldest that is remembered with a Call-ID and a method, or nil.
func (p *past) firstRequest(callID, method string) *sip.Message {
	if i := slices.IndexFunc(p.requests, func(m *sip.Message) bool { return m.CallID() == callID && m.Method == method }); i >= 0 {
		return p.requests[i]
	}
	return nil
}

// lastRequest is the latest request with a Call-ID, or nil.
func (p *past) lastRequest(callID string) *sip.Message {
	for _, m := range slices.Backward(p.requests) {
		if m.CallID() == callID {
			return m
		}
	}
	return nil
}

func descriptionOf(m *sip.Message) *sdp.Description {
	part, _ := m.SDP()
	d, _ := sdp.Parse(part.Body) // nil if there is none
	return d
}
