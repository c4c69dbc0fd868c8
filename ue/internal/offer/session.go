// Package offer is the phone's side of offer and answer (RFC 3264, TS 26.114 6.2), with preconditions (RFC 3312).
// It knows nothing of SIP, sockets or time.
package offer

import (
	"errors"
	"fmt"
	"net/netip"
	"slices"

	"github.com/imsloop/imsloop/internal/config"
	"github.com/imsloop/imsloop/internal/proto/sdp"
	"github.com/imsloop/imsloop/ue/internal/description"
)

// Slot is an m= line, by its index from 0, with the kind of media that it carries. A line that has been
// removed may come back with another kind (RFC 3264 8.1).
type Slot struct {
	Index int
	Kind  sdp.Kind
}

// Resources are what a stream needs from the phone.
type Resources interface {
	// Port is the RTP port of a stream, or 0 if there is none to be had.
	Port(Slot) uint16
	// Reserved reports whether the bearer of a stream is up.
	Reserved(Slot) bool
}

// Setup is what stays the same throughout a session.
type Setup struct {
	UE            *config.UE
	Addr          netip.Addr
	ID            uint64 // the session id, and the first version
	Preconditions bool   // whether they may be used at all
	Resources     Resources
}

// DesiredMedia is what the user wants of the session.
type DesiredMedia struct{ Hold, Video, NoSpeech bool }

// Session is the state of one dialog's descriptions. A copy is independent, which suits a forked offer.
type Session struct {
	setup Setup
	sent  document // the last description written, agreed or not
	agreement
	// numbered has a format for each payload type that an offer of speech has used.
	numbered []sdp.Format

	// An exchange under way has the offer, and the lines that we wrote or will write.
	offer   *description.Description
	ours    bool
	pending []line
	holding bool // what our offer says
}

// agreement is the result of the last exchange.
type agreement struct {
	exchanges     int
	lines         []line
	streams       []sdp.Stream
	hold, held    bool // by us, and by the peer
	preconditions bool // in use, so a new stream gets them too
	quiet         bool // RTCP is off whenever the call is plain two-way speech
}

// New returns a session in which nothing has been said.
func New(setup Setup) Session {
	return Session{setup: setup, agreement: agreement{preconditions: setup.Preconditions, quiet: !setup.UE.SpeechRTCP}}
}

// Stable reports whether no offer is waiting for its answer.
func (s *Session) Stable() bool { return s.offer == nil }

// Offering reports whether an offer of ours is waiting for its answer.
func (s *Session) Offering() bool { return s.offer != nil && s.ours }

// Agreed reports whether an exchange has been completed.
func (s *Session) Agreed() bool { return s.lines != nil }

// Exchanges counts the exchanges that stand.
func (s *Session) Exchanges() int { return s.exchanges }

// Held reports whether the peer holds the call.
func (s *Session) Held() bool { return s.held }

// State is what the session now gives the user.
func (s *Session) State() DesiredMedia {
	return DesiredMedia{Hold: s.hold, Video: find(s.lines, sdp.Video) >= 0, NoSpeech: s.Agreed() && find(s.lines, sdp.Audio) < 0}
}

// Current returns the agreed stream of a kind, on whichever line it is.
func (s *Session) Current(kind sdp.Kind) sdp.Stream { return s.Stream(Slot{find(s.lines, kind), kind}) }

// Stream returns the agreed stream of an m= line, as the phone sees it. It is Removed if there is none.
func (s *Session) Stream(slot Slot) sdp.Stream {
	if !carries(s.lines, slot) {
		return sdp.Stream{Kind: slot.Kind, Removed: true}
	}
	stream, q := s.streams[slot.Index], s.lines[slot.Index].qos
	stream.Waiting = q.used && (!s.setup.Resources.Reserved(slot) || q.unreported() || q.asking)
	return stream
}

// Offer writes an offer for a request.
func (s *Session) Offer(desired DesiredMedia) []byte { return s.propose(desired, false) }

// OfferInResponse writes the offer that an INVITE without one asks for.
func (s *Session) OfferInResponse(desired DesiredMedia) []byte { return s.propose(desired, true) }

func (s *Session) propose(desired DesiredMedia, inResponse bool) []byte {
	lines := slices.Clone(s.lines)
	lines = s.proposeSpeech(lines, desired)
	if i := find(lines, sdp.Audio); inResponse && i >= 0 && s.Agreed() {
		lines[i].formats = s.widen(lines[i].formats)
	}
	lines = s.proposeVideo(lines, desired)
	for i := range lines {
		if l := &lines[i]; l.active() {
			starts := !inResponse && (i >= len(s.lines) || !s.lines[i].active())
			l.direction = s.proposedDirection(desired)
			l.qos.propose(s.setup.Resources.Reserved(l.Slot), starts)
			l.qos.asking = inResponse && l.qos.used && !s.Agreed()
			l.dormant = s.setup.UE.Choices.InactiveUntilReserved && (starts || l.dormant) && l.qos.unreported()
			if l.dormant {
				l.direction = sdp.Inactive
			}
		}
	}
	s.sent = s.write(lines, timing{})
	s.offer, s.ours, s.pending, s.holding = s.sent.description, true, lines, desired.Hold
	s.remember(s.offer)
	return s.sent.body
}

// proposedDirection follows TS 24.610 4.5.2.1 to hold and resume. Otherwise being held does not
// change what we ask for (RFC 6337 5.3).
func (s *Session) proposedDirection(desired DesiredMedia) sdp.Direction {
	return sdp.DirectionOf(!s.held || !desired.Hold && !s.hold, !desired.Hold)
}

// TakeAnswer completes the exchange that our offer began. After an error the earlier agreement stands.
func (s *Session) TakeAnswer(body []byte) error {
	defer s.Drop()
	answer, err := description.Parse(body)
	if err != nil {
		return fmt.Errorf("no usable SDP answer: %w", err)
	}
	lines, streams := slices.Clone(s.pending), description.Agree(s.offer, answer)
	for i := range lines {
		switch l := &lines[i]; {
		case !l.active():
		case streams[i].Removed || streams[i].Local.Format.Codec == "":
			l.remove()
		default:
			l.narrow(&streams[i], &answer.Media[i])
		}
	}
	if anyActive(s.pending) && !anyActive(lines) {
		return errors.New("the SDP answer takes none of the streams and codecs offered")
	}
	if i := lead(lines); i >= 0 && lines[i].direction.Sends() {
		s.held = !streams[i].Direction.Sends() && (lines[i].direction.Receives() || s.held)
	}
	s.hold = s.holding
	s.agree(lines, streams)
	return nil
}

// Refusal is why an offer cannot be answered, with the SIP status that says so.
type Refusal struct {
	Status int
	Cause  string
	// Description, if there is one, names the preconditions that are the cause (RFC 3312 8).
	Description []byte
}

func unacceptable(cause string) *Refusal { return &Refusal{Status: 488, Cause: cause} }

// Receive reads the peer's offer and chooses what to take. Answer or Drop must follow, unless it is refused.
func (s *Session) Receive(body []byte) *Refusal {
	offer, err := description.Parse(body)
	switch {
	case err != nil:
		return unacceptable(err.Error())
	case len(offer.Media) == 0 || len(offer.Media) < len(s.lines):
		return unacceptable("the offer lacks a media line")
	}
	lines := make([]line, 0, len(offer.Media))
	for i := range offer.Media {
		l, refusal := s.choose(&offer.Media[i], lines)
		if refusal != nil && refusal.Status == preconditionFailure {
			refusal.Description = s.unmeetable(offer)
		}
		if refusal != nil {
			return refusal
		}
		lines = append(lines, l)
	}
	if !anyActive(lines) && !s.Agreed() || losesSpeech(offer, s.lines, lines) {
		return unacceptable("the offer has no codec, transport and address that the phone can use")
	}
	s.offer, s.ours, s.pending = offer, false, lines
	s.remember(offer)
	return nil
}

// losesSpeech reports whether the peer wants to keep the speech that there is, but in a form that we cannot take.
func losesSpeech(offer *description.Description, before, after []line) bool {
	i := find(before, sdp.Audio)
	return i >= 0 && !offer.Media[i].Removed() && find(after, sdp.Audio) < 0
}

// choose decides on one offered stream. The phone plays one stream of each kind.
func (s *Session) choose(m *description.Media, chosen []line) (line, *Refusal) {
	if len(m.Payloads) == 0 {
		return line{}, unacceptable("a media line of the offer cannot be read")
	}
	l := refusedLine(m)
	if m.Removed() || find(chosen, m.Kind) >= 0 || !s.reaches(m) || !s.chooseFormats(&l, m) {
		return l, nil
	}
	if m.Index < len(s.lines) && s.lines[m.Index].active() {
		l.qos.tell = s.lines[m.Index].qos.tell
	}
	if s.setup.Preconditions {
		if refusal := l.qos.receive(m); refusal != nil {
			return l, refusal
		}
	}
	l.port = s.setup.Resources.Port(l.Slot)
	l.answerBandwidths(m)
	return l, nil
}

func (s *Session) chooseFormats(l *line, m *description.Media) bool {
	switch {
	case m.Proto != avp && m.Proto != avpf:
		return false
	case m.Kind == sdp.Audio:
		return s.chooseSpeech(l, m)
	default:
		return m.Kind == sdp.Video && s.setup.UE.Video && chooseVideo(l, m)
	}
}

// reaches reports whether the stream has an address of our own family. No name is resolved.
func (s *Session) reaches(m *description.Media) bool {
	addr := m.RTP().Addr()
	return addr.IsValid() && (addr.IsUnspecified() || addr.Is4() == s.setup.Addr.Is4())
}

// Adds reports whether the exchange under way would start a stream of a kind.
func (s *Session) Adds(kind sdp.Kind) bool {
	return find(s.pending, kind) >= 0 && find(s.lines, kind) < 0
}

// DeclineVideo makes the coming answer refuse the video stream.
func (s *Session) DeclineVideo() {
	if i := find(s.pending, sdp.Video); i >= 0 {
		s.pending = slices.Clone(s.pending)
		s.pending[i].remove()
	}
}

// Answer writes the answer to the offer that was received, and completes the exchange.
func (s *Session) Answer() []byte {
	defer s.Drop()
	lines := slices.Clone(s.pending)
	for i := range lines {
		if l := &lines[i]; l.active() {
			l.direction = s.answeredDirection(s.offer.Media[i].Direction())
			l.qos.answer(s.setup.Resources.Reserved(l.Slot))
		}
	}
	s.sent = s.write(lines, s.offer.Timing) // RFC 3264 6
	streams := description.Agree(s.offer, s.sent.description)
	for i := range streams {
		streams[i] = streams[i].Reverse()
	}
	if i := lead(lines); i >= 0 {
		s.held = !s.offer.Media[i].Direction().Receives() || streams[i].Remote.RTP.Addr().IsUnspecified()
	}
	s.agree(lines, streams)
	return s.sent.body
}

// answeredDirection is the most that RFC 3264 6.1 allows, less what our own hold takes away.
func (s *Session) answeredDirection(offered sdp.Direction) sdp.Direction {
	if offered == sdp.SendOnly && s.setup.UE.Choices.HoldInactive {
		return sdp.Inactive
	}
	return sdp.DirectionOf(offered.Receives(), offered.Sends() && !s.hold)
}

func (s *Session) agree(lines []line, streams []sdp.Stream) {
	s.lines, s.streams = lines, streams
	s.exchanges++
	if anyActive(lines) {
		s.preconditions = slices.ContainsFunc(lines, func(l line) bool { return l.active() && l.qos.used })
	} else {
		s.held = false // with no stream to say it on, the peer may resume unseen
	}
	if i := find(lines, sdp.Audio); i >= 0 && find(lines, sdp.Video) < 0 && !s.hold && !s.held {
		s.quiet = streams[i].RS == 0 && streams[i].RR == 0
	}
}

// Drop forgets the offer under way, whoever made it.
func (s *Session) Drop() { s.offer, s.pending = nil, nil }

// Restore goes back to an earlier agreement, as after a re-INVITE that failed (RFC 3261 14.1). The version goes on.
// An offer under way is not dropped.
func (s *Session) Restore(earlier *Session) { s.agreement = earlier.agreement }
