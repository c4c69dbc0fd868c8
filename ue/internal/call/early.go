package call

import (
	"slices"
	"strings"

	"github.com/imsloop/imsloop/internal/control/faulthook"
	"github.com/imsloop/imsloop/internal/proto/sdp"
	"github.com/imsloop/imsloop/ue/internal/event"
	"github.com/imsloop/imsloop/ue/internal/message"
	"github.com/imsloop/imsloop/ue/internal/offer"
)

// earlyDialog is what the provisional responses of one dialog have said of its media.
type earlyDialog struct {
	// allowed are the directions of the last P-Early-Media that had any, as the network sees them.
	allowed []sdp.Direction
	// answer came in an unreliable response, and previewed is the session as it would be with it.
	answer    []byte
	previewed *offer.Session
}

// authorise follows the P-Early-Media of a message (RFC 5009 8).
func (e *earlyDialog) authorise(m *message.Message) {
	var allowed []sdp.Direction
	for _, word := range m.List("P-Early-Media") {
		switch d := sdp.Direction(strings.ToLower(word)); d {
		case sdp.SendRecv, sdp.SendOnly, sdp.RecvOnly, sdp.Inactive:
			allowed = append(allowed, d)
		}
	}
	if allowed != nil {
		e.allowed = allowed
	}
}

// allows returns the direction for an m= line. The last one stands for all lines that remain.
func (e *earlyDialog) allows(line int) sdp.Direction {
	if len(e.allowed) == 0 {
		return sdp.Inactive
	}
	return e.allowed[min(line, len(e.allowed)-1)]
}

// preview keeps the first usable answer of an unreliable response. It works on its own copy of the session.
func (e *earlyDialog) preview(session offer.Session, answer []byte) {
	if answer != nil && e.answer == nil && session.Offering() && session.TakeAnswer(answer) == nil {
		e.answer, e.previewed = answer, &session
	}
}

// earlySession is the agreement that early media follows.
func (l *leg) earlySession() *offer.Session {
	if !l.described && l.early.previewed != nil {
		return l.early.previewed
	}
	return &l.session
}

// endEarly follows a 199: the dialog needs no BYE, and only that response may still need its PRACK (RFC 6228 4).
func (l *leg) endEarly(m *message.Message) {
	l.pending.Close()
	l.over, l.pending, l.pendingOffers = true, nil, false
	if _, reliable := m.RSeq(); reliable {
		l.duePRACKs = l.duePRACKs[len(l.duePRACKs)-1:]
	} else {
		l.duePRACKs = nil
	}
}

// earlyMediaLeg is the newest early dialog in which the network has authorised media, or nil. The user can hear only one.
func (c *Call) earlyMediaLeg() *leg {
	for _, l := range slices.Backward(c.legs) {
		authorised := slices.ContainsFunc(l.early.allowed, func(d sdp.Direction) bool { return d != sdp.Inactive })
		if authorised && !l.over && l.earlySession().Agreed() && c.agent.UE.EarlyMedia {
			return l
		}
	}
	return nil
}

// earlyPlay is what a stream was last set to do before the answer. The zero value is silence.
type earlyPlay struct {
	leg      *leg
	exchange int
	allowed  sdp.Direction
}

// followEarly plays the media of an early dialog, or for nil none. The phone speaks only if the network will receive
// (TS 24.628 4.7.2.1).
func (s *streams) followEarly(l *leg) {
	for _, st := range s.all {
		var now earlyPlay
		agreed := sdp.Stream{Removed: true}
		if l != nil {
			session := l.earlySession()
			if stream, allowed := session.Stream(st.slot), l.early.allows(st.slot.Index); !stream.Removed && !stream.Waiting && allowed != sdp.Inactive {
				agreed, now = stream, earlyPlay{l, session.Exchanges(), allowed}
			}
		}
		if st.rtp == nil || now == st.early {
			continue
		}
		if st.slot.Kind == audio && now.allowed.Sends() && agreed.Direction.Receives() && (st.early.leg != l || !st.early.allowed.Sends()) {
			s.call.emit(event.EarlyMedia, string(agreed.Local.Format.Codec))
		}
		st.early, st.live = now, !agreed.Removed
		played := s.call.agent.Fault.Play(faulthook.Playout{Stream: agreed, Muted: !now.allowed.Receives()})
		st.rtp.Mute(played.Muted)
		st.rtp.Apply(played.Stream)
	}
}

// leaveEarly stops early media that is not of the dialog that was answered.
func (s *streams) leaveEarly(answered *leg) {
	if slices.ContainsFunc(s.all, func(st *stream) bool { return st.early.leg != nil && st.early.leg != answered }) {
		s.followEarly(nil)
	}
}
