package call

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/imsloop/imsloop/internal/config"
	"github.com/imsloop/imsloop/internal/control/faulthook"
	"github.com/imsloop/imsloop/internal/control/user"
	"github.com/imsloop/imsloop/internal/proto/sdp"
	"github.com/imsloop/imsloop/internal/proto/transaction"
	"github.com/imsloop/imsloop/internal/sim/clock"
	"github.com/imsloop/imsloop/media"
	"github.com/imsloop/imsloop/ue/internal/event"
	"github.com/imsloop/imsloop/ue/internal/offer"
)

const (
	audio = sdp.Audio
	video = sdp.Video
	// bearerTime is how long the phone waits for a bearer that never comes.
	bearerTime = 8 * time.Second
	// maxKeys may wait for the answer to an offer.
	maxKeys = 256
)

// firstSpeech is where an offer that starts a call has its speech.
var firstSpeech = offer.Slot{Index: 0, Kind: audio}

// streams are the media of a call, one for each m= line that it has used, and the simulated bearers beneath them.
type streams struct {
	call       *Call
	all        []*stream
	inactivity *clock.Timer
	keys       string // that wait for an answer to our offer
}

type stream struct {
	slot     offer.Slot
	rtp      *media.Stream // opened when a port is first needed
	exchange int           // the last that was put into effect
	live     bool
	early    earlyPlay

	reserved bool
	bearer   *clock.Timer // runs while it is being set up
}

func (s *streams) start(c *Call) {
	s.call, s.inactivity = c, c.agent.Loop.NewTimer(s.checkActivity)
}

func (s *streams) at(slot offer.Slot) *stream {
	i := slices.IndexFunc(s.all, func(st *stream) bool { return st.slot == slot })
	if i < 0 {
		i, s.all = len(s.all), append(s.all, &stream{slot: slot})
	}
	return s.all[i]
}

// live returns the stream of a kind that is being played, or nil.
func (s *streams) live(kind sdp.Kind) *media.Stream {
	for _, st := range s.all {
		if st.live && st.slot.Kind == kind {
			return st.rtp
		}
	}
	return nil
}

// Port opens the ports of a stream, if they are not open yet.
func (s *streams) Port(slot offer.Slot) uint16 {
	c, a, st := s.call, s.call.agent, s.at(slot)
	if st.rtp == nil {
		var err error
		st.rtp, err = media.Open(a.Loop, a.Host, media.Options{
			Name: "ue/" + a.Token(), Tone: media.LowTone, Clip: c.table.options.Clip, EVSHeaderFull: a.UE.Choices.EVSHeaderFull,
			OnDigit: func(key rune) { c.emit(event.DTMF, string(key)) },
		})
		if err != nil {
			c.emit(event.Error, err.Error())
			return 0
		}
	}
	return st.rtp.Port()
}

// Reserved holds from the start on WLAN and fixed access, which have no bearers to set up.
func (s *streams) Reserved(slot offer.Slot) bool {
	ue := s.call.agent.UE
	return s.at(slot).reserved || !ue.NoBearer && (ue.Access == config.WLAN || ue.Access == config.Fixed)
}

// reserve starts the bearer of every stream whose preconditions wait for one.
func (s *streams) reserve() {
	loop, ue := s.call.agent.Loop, s.call.agent.UE
	for _, st := range s.all {
		needed := slices.ContainsFunc(s.call.legs, func(l *leg) bool { return !l.over && l.session.NeedsBearer(st.slot) })
		switch {
		case !needed:
			st.bearer.Stop()
		case s.Reserved(st.slot) || st.bearer.Pending():
		case ue.NoBearer:
			st.bearer = loop.After(bearerTime, s.bearerFailed)
		case ue.BearerDelay <= 0:
			st.reserved = true
		default:
			st.bearer = loop.After(ue.BearerDelay, func() {
				st.reserved = true
				s.call.advance()
			})
		}
	}
}

// bearerIsNear reports whether a bearer will be up before the peer would repeat its message.
func (s *streams) bearerIsNear() bool {
	ue := s.call.agent.UE
	return !ue.NoBearer && ue.BearerDelay < transaction.T1/2 && slices.ContainsFunc(s.all, func(st *stream) bool { return st.bearer.Pending() })
}

// bearerFailed refuses a stream that the peer wants to add. Otherwise the call cannot go on (TS 24.229 5.1.3.1).
func (s *streams) bearerFailed() {
	c := s.call
	if c.uas != nil && !c.uas.tx.Answered() {
		c.uas.refuse(noBearer.status, noBearer.detail)
	} else {
		c.hangUp(noBearer)
	}
	c.advance()
}

// follow puts what is agreed into effect. A phone that holds sends nothing (IR.92 2.3.10).
func (s *streams) follow(session *offer.Session) {
	for _, st := range s.all {
		if st.rtp == nil || st.exchange == session.Exchanges() {
			continue
		}
		agreed := session.Stream(st.slot)
		if agreed.Waiting && !st.live {
			continue
		}
		if agreed.Removed && st.slot.Kind == video {
			st.reserved = false
		}
		agreed.Waiting = false
		st.exchange, st.live = session.Exchanges(), !agreed.Removed
		played := s.call.agent.Fault.Play(faulthook.Playout{Stream: agreed, Muted: session.State().Hold})
		st.rtp.Mute(played.Muted)
		st.rtp.Apply(played.Stream)
	}
	if limit := s.call.agent.UE.Inactivity; limit > 0 && !s.inactivity.Pending() && s.call.release == nil {
		s.inactivity.Reset(limit)
	}
}

// checkActivity ends a call whose peer has vanished. On hold, its RTCP keeps the call alive.
func (s *streams) checkActivity() {
	limit := s.call.agent.UE.Inactivity
	quiet, anyLive := limit, false
	for _, st := range s.all {
		if st.live {
			quiet, anyLive = min(quiet, s.call.agent.Loop.Now()-st.rtp.LastHeard()), true
		}
	}
	switch {
	case !anyLive:
	case quiet < limit:
		s.inactivity.Reset(limit - quiet)
	default:
		s.call.hangUp(silent)
		s.call.advance()
	}
}

func (s *streams) close() {
	s.inactivity.Stop()
	for _, st := range s.all {
		st.bearer.Stop()
		if st.rtp != nil {
			st.rtp.Close()
		}
	}
}

// press sends keys as telephone-events, once no offer is open.
func (s *streams) press(keys string) error {
	if s.call.state == early && s.call.outgoing || !s.call.negotiating() {
		return s.sendKeys(keys)
	}
	if len(s.keys)+len(keys) > maxKeys {
		return fmt.Errorf("at most %d digits may wait to be sent", maxKeys)
	}
	s.keys += keys
	return nil
}

func (s *streams) sendKeys(keys string) error {
	if speech := s.live(audio); speech != nil {
		return speech.SendDigits(keys)
	}
	return errors.New("the call has no speech")
}

func (s *streams) sendWaitingKeys() {
	if s.keys == "" || s.call.negotiating() {
		return
	}
	if err := s.sendKeys(s.keys); err != nil {
		s.call.emit(event.Error, "cannot dtmf: "+err.Error())
	}
	s.keys = ""
}

// askOfVideo sends the peer's video encoder a command in RTCP (RFC 5104).
func (s *streams) askOfVideo(a user.Action) error {
	picture := s.live(video)
	if picture == nil {
		return errors.New("the call has no video")
	}
	if kilobits, ok := a.Kilobits(); ok {
		return picture.RequestRate(1000 * kilobits)
	}
	return picture.RequestRefresh()
}
