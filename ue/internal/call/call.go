package call

import (
	"slices"
	"time"

	"github.com/imsloop/imsloop/internal/proto/sdp"
	"github.com/imsloop/imsloop/internal/sim/clock"
	"github.com/imsloop/imsloop/ue/internal/dialog"
	"github.com/imsloop/imsloop/ue/internal/event"
	"github.com/imsloop/imsloop/ue/internal/message"
	"github.com/imsloop/imsloop/ue/internal/offer"
	"github.com/imsloop/imsloop/ue/internal/ua"
)

// answerTime is how long an INVITE, in either direction, may wait for a user or for the peer's resources.
const answerTime = 3 * time.Minute

// state is that of the call's dialog (RFC 3261 12).
type state int

const (
	early state = iota
	confirmed
	terminated
)

// Call is one call. Its handlers only record what happened; advance then does whatever has become possible,
// so the order in which messages and actions arrive does not matter.
type Call struct {
	table  *Table
	agent  *ua.Agent
	link   ua.Link
	number int
	callID string
	state  state

	outgoing      bool
	onRefused     func(*message.Message)
	redirects     redirects
	preconditions bool // both sides may support them
	emergency     *emergency
	noUpdate      bool // the peer does not allow UPDATE

	fillInvite    func(*message.Message) // adds a service's headers to our first INVITE; may be nil
	besideAnother bool                   // it came in while there was another call
	replaces      *Call                  // that its INVITE names in Replaces, until it is answered

	// legs has the dialog of the call. Until an outgoing call is answered it has one for each fork.
	legs     []*leg
	uac      *uacInvite  // our INVITE, until its final response
	answered *ua.Request // our first INVITE, to which other forks may still send a 2xx
	uas      *uasInvite  // the peer's INVITE, until its ACK
	update   *ua.Server  // the peer's UPDATE, while its answer waits for the bearer
	byes     []*ua.Request

	desired offer.DesiredMedia
	reason  string          // a Reason that must go out with an offer
	release *pendingRelease // set once the call is to end
	pause   *clock.Timer    // before a refused offer is tried again
	retries int

	media   streams
	timer   sessionTimer
	display display
}

func (t *Table) newCall(link ua.Link, callID string, preconditions bool) *Call {
	c := &Call{table: t, agent: t.agent, link: link, number: t.Number(callID), callID: callID, preconditions: preconditions}
	c.pause = t.agent.Loop.NewTimer(c.advance)
	c.media.start(c)
	c.timer.start(c)
	c.display.call = c
	for _, other := range t.Live() {
		c.display.ambiguous, other.display.ambiguous = true, true
	}
	t.calls = append(t.calls, c)
	return c
}

func (c *Call) newLeg(d dialog.Dialog) *leg {
	return &leg{call: c, dialog: d, session: offer.New(offer.Setup{
		UE: c.agent.UE, Addr: c.link.Addr(), ID: uint64(1 + c.agent.Random.Uint32N(1<<30)),
		Preconditions: c.preconditions, Resources: &c.media,
	})}
}

// Number is the call's place among those that the phone has had, from 1.
func (c *Call) Number() int { return c.number }

// IsEmergency reports whether the call is an emergency call or an eCall, other than a test.
func (c *Call) IsEmergency() bool { return c.emergency != nil && c.emergency.service.IsSOS() }

// Ending reports whether the call is over, or only waits for its turn to say so.
func (c *Call) Ending() bool { return c.release != nil || c.state == terminated }

// Active reports whether the call has the user's ear: it is neither ending nor put on hold here.
func (c *Call) Active() bool { return !c.Ending() && !c.desired.Hold }

// Settled reports whether the call is answered, is as the user wants it, and has no request open.
func (c *Call) Settled() bool {
	return c.state == confirmed && c.release == nil && c.uas == nil && !c.negotiating() && !c.pause.Pending() &&
		c.leg().pending == nil && c.desired == c.leg().session.State()
}

// Playing returns the agreed stream of a kind, and whether it is being played.
func (c *Call) Playing(kind sdp.Kind) (sdp.Stream, bool) {
	return c.leg().session.Current(kind), c.media.live(kind) != nil
}

// leg is the dialog of an incoming or answered call.
func (c *Call) leg() *leg { return c.legs[0] }

// contact is the value of Contact in the call.
func (c *Call) contact() string {
	contact := c.link.Contact() + c.agent.FeatureTags()
	if c.emergency != nil && c.link.Registration == nil {
		contact += c.agent.InstanceTag()
	}
	if c.state == early {
		contact += c.agent.EarlyDialogTags(c.uas == nil)
	}
	return contact
}

func (c *Call) supported() string { return ua.Supported(c.preconditions, c.timer.enabled()) }

func (c *Call) emit(name event.Name, detail string) {
	c.agent.Deliver(event.Event{Name: name, Detail: detail, Call: c.number, Ambiguous: c.display.ambiguous})
}

// reconcile makes the desired media follow the outcome of an exchange, except where the user has moved on from basis since.
func (c *Call) reconcile(basis offer.DesiredMedia) {
	now := c.leg().session.State()
	if c.desired.Hold == basis.Hold {
		c.desired.Hold = now.Hold
	}
	if c.desired.Video == basis.Video {
		c.desired.Video = now.Video
	}
	if c.desired.NoSpeech == basis.NoSpeech {
		c.desired.NoSpeech = now.NoSpeech
	}
}

// inviting reports whether an INVITE in either direction lacks its final response.
func (c *Call) inviting() bool { return c.uac != nil || c.uas != nil && !c.uas.tx.Answered() }

func (c *Call) negotiating() bool { return c.inviting() || !c.leg().session.Stable() }

// advance does whatever the call was waiting to do, and now can.
func (c *Call) advance() {
	if c.state != terminated {
		c.media.reserve()
		c.answerUpdate()
		if c.uas != nil {
			c.uas.advance()
		}
	}
	if c.state == early && c.outgoing {
		c.media.followEarly(c.earlyMediaLeg())
	}
	if c.state == confirmed && !c.inviting() {
		c.media.follow(&c.leg().session)
		c.display.refresh()
		c.media.sendWaitingKeys()
	}
	if c.state != terminated && c.release != nil {
		c.leave()
	}
	if c.state != terminated {
		for _, l := range c.legs {
			l.sendNext()
		}
	} else if c.uac == nil && len(c.byes) == 0 {
		c.forget()
	}
	c.table.options.OnChange()
}

func (c *Call) confirm() {
	c.state = confirmed
	c.media.leaveEarly(c.leg())
	c.display.start()
	c.releaseReplaced()
}

// learnMethods notes whether the peer's Allow, if it sent one, has UPDATE.
func (c *Call) learnMethods(m *message.Message) {
	if m.Has("Allow") {
		c.noUpdate = !m.HasToken("Allow", "UPDATE")
	}
}

func (c *Call) dropLeg(l *leg) {
	l.pending.Close()
	c.legs = slices.DeleteFunc(c.legs, func(other *leg) bool { return other == l })
}
