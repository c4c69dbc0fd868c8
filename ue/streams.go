package ue

import (
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/imsloop/imsloop/internal/config"
	"github.com/imsloop/imsloop/internal/control/faulthook"
	"github.com/imsloop/imsloop/internal/control/user"
	"github.com/imsloop/imsloop/internal/proto/sdp"
	"github.com/imsloop/imsloop/internal/proto/transaction"
	"github.com/imsloop/imsloop/internal/sim/clock"
	"github.com/imsloop/imsloop/media"
	"github.com/imsloop/imsloop/ue/internal/offer"
)

const (
	audio = sdp.Audio
	video = sdp.Video
)

// bearerTime is how long the phone waits for a bearer that never comes.
const bearerTime = 8 * time.Second

// streams are the media of a call, and the simulated bearers beneath them.
type streams struct {
	call       *call
	all        [2]stream
	inactivity *clock.Timer
}

type stream struct {
	kind     sdp.Kind
	rtp      *media.Stream // opened when a port is first needed
	exchange int           // the last that was put into effect
	live     bool

	reserved bool
	bearer   *clock.Timer // runs while it is being set up
}

func (s *streams) start(c *call) {
	s.call, s.all = c, [...]stream{{kind: audio}, {kind: video}}
	s.inactivity = c.phone.loop.NewTimer(s.checkActivity)
}

func (s *streams) of(kind sdp.Kind) *stream {
	if kind == video {
		return &s.all[1]
	}
	return &s.all[0]
}

// Port opens the ports of a stream, if they are not open yet.
func (s *streams) Port(kind sdp.Kind) uint16 {
	p, st := s.call.phone, s.of(kind)
	if st.rtp == nil {
		var err error
		st.rtp, err = media.Open(p.loop, p.host, media.Options{
			Name: "ue/" + p.token(), Tone: media.LowTone, Clip: p.clip, EVSHeaderFull: p.ue.Choices.EVSHeaderFull,
			OnDigit: func(key rune) { p.emit(DTMF, string(key)) },
		})
		if err != nil {
			p.emit(Error, err.Error())
			return 0
		}
	}
	return st.rtp.Port()
}

// Reserved holds from the start on WLAN and fixed access, which have no bearers to set up.
func (s *streams) Reserved(kind sdp.Kind) bool {
	ue := s.call.phone.ue
	return s.of(kind).reserved || !ue.NoBearer && (ue.Access == config.WLAN || ue.Access == config.Fixed)
}

// reserve starts the bearer of every stream whose preconditions wait for one.
func (s *streams) reserve() {
	p := s.call.phone
	for i := range s.all {
		st := &s.all[i]
		needed := slices.ContainsFunc(s.call.legs, func(l *leg) bool { return l.session.NeedsBearer(st.kind) })
		switch {
		case !needed:
			st.bearer.Stop()
		case s.Reserved(st.kind) || st.bearer.Pending():
		case p.ue.NoBearer:
			st.bearer = p.loop.After(bearerTime, s.call.bearerFailed)
		case p.ue.BearerDelay <= 0:
			st.reserved = true
		default:
			st.bearer = p.loop.After(p.ue.BearerDelay, func() {
				st.reserved = true
				s.call.advance()
			})
		}
	}
}

// bearerIsNear reports whether a bearer will be up before the peer would repeat its message.
func (s *streams) bearerIsNear() bool {
	ue := s.call.phone.ue
	return !ue.NoBearer && ue.BearerDelay < transaction.T1/2 && (s.all[0].bearer.Pending() || s.all[1].bearer.Pending())
}

// bearerFailed refuses a stream that the peer wants to add. Otherwise the call cannot go on (TS 24.229 5.1.3.1).
func (c *call) bearerFailed() {
	if c.invitation != nil && !c.invitation.tx.Answered() {
		c.refuse(noBearer.status, noBearer.detail)
	} else {
		c.hangUp(noBearer)
	}
	c.advance()
}

// follow puts what is agreed into effect. A phone that holds sends nothing (IR.92 2.3.10).
func (s *streams) follow(session *offer.Session) {
	for i := range s.all {
		st := &s.all[i]
		if st.rtp == nil || st.exchange == session.Exchanges() {
			continue
		}
		agreed := session.Stream(st.kind)
		if agreed.Waiting && !st.live {
			continue
		}
		if agreed.Removed && st.kind == video {
			st.reserved = false
		}
		agreed.Waiting = false
		st.exchange, st.live = session.Exchanges(), !agreed.Removed
		played := s.call.phone.setup.Fault.Play(faulthook.Playout{Stream: agreed, Muted: session.State().Hold})
		st.rtp.Mute(played.Muted)
		st.rtp.Apply(played.Stream)
	}
	if limit := s.call.phone.ue.Inactivity; limit > 0 && !s.inactivity.Pending() && s.call.farewell == nil {
		s.inactivity.Reset(limit)
	}
}

// checkActivity ends a call whose peer has vanished. On hold, its RTCP keeps the call alive.
func (s *streams) checkActivity() {
	p := s.call.phone
	quiet, anyLive := p.ue.Inactivity, false
	for _, st := range s.all {
		if st.live {
			quiet, anyLive = min(quiet, p.loop.Now()-st.rtp.LastHeard()), true
		}
	}
	switch {
	case !anyLive:
	case quiet < p.ue.Inactivity:
		s.inactivity.Reset(p.ue.Inactivity - quiet)
	default:
		s.call.hangUp(silent)
		s.call.advance()
	}
}

// summary names the codecs.
func (s *streams) summary(session *offer.Session) string {
	var codecs []string
	for _, st := range s.all {
		if agreed := session.Stream(st.kind); !agreed.Removed {
			codecs = append(codecs, string(agreed.Local.Format.Codec))
		}
	}
	return strings.Join(codecs, " ")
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
func (c *call) press(keys string) error {
	const maxKeys = 256
	if !c.negotiating() {
		return c.sendKeys(keys)
	}
	if len(c.digits)+len(keys) > maxKeys {
		return errors.New("at most 256 digits may wait to be sent")
	}
	c.digits += keys
	return nil
}

func (c *call) negotiating() bool { return c.inviting() || !c.leg().session.Stable() }

func (c *call) sendKeys(keys string) error {
	if speech := c.media.of(audio); speech.live {
		return speech.rtp.SendDigits(keys)
	}
	return errors.New("the call has no speech")
}

// askOfVideo sends the peer's video encoder a command in RTCP (RFC 5104).
func (c *call) askOfVideo(a user.Action) error {
	picture := c.media.of(video)
	if !picture.live {
		return errors.New("the call has no video")
	}
	if kilobits, ok := a.Kilobits(); ok {
		return picture.rtp.RequestRate(1000 * kilobits)
	}
	return picture.rtp.RequestRefresh()
}

func (c *call) sendDigits() {
	if c.digits == "" || c.negotiating() {
		return
	}
	if err := c.sendKeys(c.digits); err != nil {
		c.phone.emit(Error, "cannot dtmf: "+err.Error())
	}
	c.digits = ""
}
