package ue

import (
	"errors"
	"slices"
	"time"

	"github.com/imsloop/imsloop/internal/config"
	"github.com/imsloop/imsloop/internal/control/user"
	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/proto/transaction"
	"github.com/imsloop/imsloop/internal/sim/clock"
	"github.com/imsloop/imsloop/ue/internal/dialog"
	"github.com/imsloop/imsloop/ue/internal/offer"
)

// answerTime is how long an INVITE, in either direction, may wait for a user or for the peer's resources.
const answerTime = 3 * time.Minute

// handoverCancelled is the Reason that brings speech back after SRVCC (TS 24.237 12.2.4.1).
const handoverCancelled = `SIP;cause=487;text="handover cancelled"`

var (
	errNoVideo    = errors.New("the phone is set to have no video")
	errUnanswered = errors.New("the call has not been answered")
)

type callState int

const (
	early callState = iota
	established
	ended
)

// call is one call. Its handlers only record what happened; advance then does whatever has become possible,
// so the order in which messages and actions arrive does not matter.
type call struct {
	phone         *Phone
	link          link
	state         callState
	outgoing      bool
	preconditions bool // both sides may support them
	emergency     *emergency
	dialled       user.Action // that started an outgoing call
	redialled     bool        // the phone did, and not its user

	// legs has the dialog of the call. Until an outgoing call is answered it has one for each fork.
	legs       []*leg
	attempt    *attempt            // our INVITE, until its final response
	answered   *request            // our first INVITE, to which other forks may still send a 2xx
	invitation *invitation         // the peer's INVITE, until its ACK
	update     *transaction.Server // the peer's UPDATE, while its answer waits for the bearer
	byes       []*request

	wish     offer.Wish // what the user wants
	reason   string     // a Reason that must go out with an offer
	digits   string     // that wait for an answer to our offer
	farewell *farewell  // set once the call is to end
	pause    *clock.Timer
	retries  int
	noUpdate bool // the peer does not allow UPDATE

	media streams
	timer sessionTimer
	shown display
}

// leg is one dialog of a call, with its own offers and answers.
type leg struct {
	dialog  dialog.Dialog
	session offer.Session
	// pending is our PRACK, UPDATE or INFO. They go one at a time, so that loss cannot reorder them.
	pending       *request
	pendingOffers bool // it carries an offer

	// Of the responses to our INVITE:
	described  bool       // one had the SDP answer
	rseq       uint32     // of the last reliable one
	owedPRACKs []sip.RAck // not sent yet
}

func (p *Phone) newCall(l link, preconditions bool) *call {
	c := &call{phone: p, link: l, preconditions: preconditions}
	c.pause = p.loop.NewTimer(c.advance)
	c.media.start(c)
	c.timer.start(c)
	p.call, p.calls = c, append(p.calls, c)
	return c
}

func (c *call) newSession() offer.Session {
	return offer.New(offer.Setup{
		UE: c.phone.ue, Addr: c.link.addr(), ID: uint64(1 + c.phone.random.Uint32N(1<<30)),
		Preconditions: c.preconditions, Resources: &c.media,
	})
}

// leg is the dialog of an incoming or answered call.
func (c *call) leg() *leg { return c.legs[0] }

// contact is the value of Contact in the call. On E-UTRAN a call may move to the CS domain while it rings.
func (c *call) contact() string {
	p := c.phone
	contact := c.link.contact() + p.featureTags()
	if c.emergency != nil && c.link.registration == nil {
		contact += p.instanceTag()
	}
	if c.state == early && p.ue.Access == config.EUTRAN {
		contact += ";+g.3gpp.srvcc-alerting"
	}
	return contact
}

func (c *call) supported() string { return c.phone.supported(c.preconditions, c.timer.enabled()) }

// do records an action of the user.
func (c *call) do(a user.Action) error {
	switch a.Verb {
	case user.Accept:
		return c.accept()
	case user.Reject:
		return c.reject()
	case user.HangUp:
		c.hangUp(hungUp)
	case user.SRVCC:
		if c.phone.ue.Choices.DropOnSRVCC && c.state == established && !c.wish.Video {
			c.end("speech has moved to the CS domain")
			return nil
		}
		return change(&c.wish.NoSpeech, true, "speech has left the call already")
	case user.SRVCCFailed:
		c.wish.NoSpeech, c.reason = false, handoverCancelled
	default:
		if c.state == early && (c.outgoing || !c.invitation.accepted) {
			return errUnanswered
		}
		return c.modify(a)
	}
	return nil
}

func (c *call) modify(a user.Action) error {
	switch a.Verb {
	case user.Hold:
		if c.emergency != nil {
			return errors.New("an emergency call is never held") // TS 24.610 4.5.2.1
		}
		return change(&c.wish.Hold, true, "the call is on hold already")
	case user.Resume:
		return change(&c.wish.Hold, false, "the call was not put on hold here")
	case user.AddVideo:
		if !c.phone.ue.Video {
			return errNoVideo
		}
		return change(&c.wish.Video, true, "the call has video already")
	case user.RemoveVideo:
		return change(&c.wish.Video, false, "the call has no video")
	case user.RefreshVideo, user.LimitVideo:
		return c.askOfVideo(a)
	case user.DTMF:
		return c.press(a.Argument)
	default:
		return errors.New("there is no such action")
	}
}

func change(wish *bool, to bool, already string) error {
	if *wish == to {
		return errors.New(already)
	}
	*wish = to
	return nil
}

// reconcile makes the wish follow the outcome of an exchange, except where the user has moved on from basis since.
func (c *call) reconcile(basis offer.Wish) {
	now := c.leg().session.State()
	if c.wish.Hold == basis.Hold {
		c.wish.Hold = now.Hold
	}
	if c.wish.Video == basis.Video {
		c.wish.Video = now.Video
	}
	if c.wish.NoSpeech == basis.NoSpeech {
		c.wish.NoSpeech = now.NoSpeech
	}
}

// inviting reports whether an INVITE in either direction lacks its final response.
func (c *call) inviting() bool {
	return c.attempt != nil || c.invitation != nil && !c.invitation.tx.Answered()
}

// advance does whatever the call was waiting to do, and now can.
func (c *call) advance() {
	if c.state != ended {
		c.media.reserve()
		c.answerUpdate()
		c.advanceInvitation()
	}
	if c.state == established && !c.inviting() {
		c.media.follow(&c.leg().session)
		c.show()
		c.sendDigits()
	}
	if c.state != ended && c.farewell != nil {
		c.leave()
	}
	if c.state == ended {
		c.retire()
		return
	}
	for _, l := range c.legs {
		c.sendNext(l)
	}
}

// receive takes a request in one of the call's dialogs.
func (c *call) receive(l *leg, tx *transaction.Server) {
	p, m := c.phone, tx.Request.Message
	switch {
	case c.state == ended && m.Method == sip.Bye:
		p.respond(tx, 200) // it crossed ours
	case c.state == ended || m.Method == sip.Notify:
		p.respond(tx, 481)
	case !l.dialog.InOrder(m):
		p.respond(tx, 500)
	case m.Method == sip.Bye:
		c.released(l, tx)
	case m.Method == sip.Invite:
		c.reinvited(l, tx)
	case m.Method == sip.Prack:
		c.pracked(l, tx)
	case m.Method == sip.Update:
		c.updated(l, tx)
	case m.Method == sip.Info:
		c.informed(tx)
	default:
		p.describeSelf(tx)
	}
}

// response starts a response in the call. One that carries precondition lines requires them (TS 24.229 5.1.4.1).
func (c *call) response(l *leg, request *sip.Message, status int, description []byte) *sip.Builder {
	b := c.phone.taggedResponse(request, status, l.dialog.LocalTag)
	if status > 100 && status < 300 && (request.Method == sip.Invite || request.Method == sip.Update) {
		b.Copy(request, "Record-Route").Add("Contact", c.contact())
	}
	if status > 100 && status < 300 && request.Has("Recv-Info") {
		b.Add("Recv-Info", c.infoPackages()) // RFC 6086 5.2.3
	}
	if description != nil {
		b.SetBody(sip.SDPType, description)
		if l.session.UsesPreconditions() {
			b.Add("Require", preconditionTag)
		}
	}
	return b
}

// learnMethods notes whether the peer's Allow, if it sent one, has UPDATE.
func (c *call) learnMethods(m *sip.Message) {
	if m.Has("Allow") {
		c.noUpdate = !m.HasToken("Allow", sip.Update)
	}
}

func (c *call) dropLeg(l *leg) {
	l.pending.close()
	c.legs = slices.DeleteFunc(c.legs, func(other *leg) bool { return other == l })
}

// description returns the SDP of a message, or nil.
func description(m *sip.Message) []byte {
	if part, found := m.SDP(); found && len(part.Body) > 0 {
		return part.Body
	}
	return nil
}

// display is what the user was last told about the call.
type display struct{ hold, held, video bool }

func (c *call) display() display {
	session := &c.leg().session
	return display{hold: session.State().Hold, held: session.Held(), video: session.State().Video}
}

func (c *call) establish() {
	c.state, c.shown = established, display{video: c.display().video}
	c.phone.emit(Established, c.media.summary(&c.leg().session))
}

func (c *call) show() {
	before, now := c.shown, c.display()
	if c.leg().session.State().NoSpeech && !now.video {
		now.held = before.held // only a stream can tell
	}
	c.shown = now
	tell := func(was, is bool, on, off EventName, detail string) {
		if is && !was {
			c.phone.emit(on, detail)
		} else if was && !is {
			c.phone.emit(off, detail)
		}
	}
	tell(before.hold, now.hold, Held, Resumed, "by the user")
	tell(before.held, now.held, Held, Resumed, "by the peer")
	tell(before.video, now.video, VideoAdded, VideoRemoved, "")
}
