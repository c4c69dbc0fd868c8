package dialog

import (
	"github.com/imsloop/imsloop/internal/check/rules"
	"github.com/imsloop/imsloop/internal/proto/sdp"
	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/ss/internal/mediawatch"
)

// Call is what one initial INVITE made: its dialogs and its media.
type Call struct {
	Name string // as the case's steps have it
	// MO says that the UE sent the INVITE, and Number counts the UE's calls from 1. A second try keeps its number.
	MO     bool
	Number int
	Media  *mediawatch.Media
	// Dialog carries the call. Fork is the early dialog with a second callee, or the one that lost; it may be nil.
	Dialog, Fork *Dialog

	// Proceeding says that the INVITE has a response, and so may be cancelled.
	Proceeding, Cancelled bool
	// SetUp says that the call has been answered, and has had its first agreement judged.
	SetUp bool
	// Released says that the postamble has tried a BYE.
	Released bool
	// FirstFromUE is the UE's first SDP in the call; nil before that.
	FirstFromUE *sdp.Description

	invite     *sip.Message
	firstOffer *sdp.Description
}

// Live reports whether the call is there, and has not ended. c may be nil.
func (c *Call) Live() bool { return c != nil && c.Media.State() != rules.Ended }

// Confirmed reports whether the call is answered, and has not ended. c may be nil.
func (c *Call) Confirmed() bool { return c != nil && c.Media.State() == rules.Confirmed }

// Streams is the agreement in force, with the UE as Local. c may be nil.
func (c *Call) Streams() []sdp.Stream {
	if c == nil {
		return nil
	}
	return c.Media.Streams()
}

// DialogWithTag returns the forked dialog if the SS's tag is that one's, else the call's own. c may be nil.
func (c *Call) DialogWithTag(tag string) *Dialog {
	switch {
	case c == nil:
		return nil
	case c.Fork != nil && c.Fork.SS.Tag == tag:
		return c.Fork
	}
	return c.Dialog
}

// Learn follows the call through a message of one of its dialogs.
func (c *Call) Learn(m Message, in *Dialog, step string) {
	if !c.Live() {
		return
	}
	if c.invite == nil {
		c.invite, c.firstOffer = m.Message, m.Seen.SDP
	}
	if c.FirstFromUE == nil && !m.FromSS {
		c.FirstFromUE = m.Seen.SDP
	}
	toInvite := m.Request == c.invite && !m.IsRequest()
	c.Proceeding = c.Proceeding || toInvite
	c.Cancelled = c.Cancelled || m.Method == sip.Cancel
	if toInvite && m.Status/100 == 2 && in == c.Fork && !c.Confirmed() {
		c.Dialog, c.Fork = c.Fork, c.Dialog
	}
	from := rules.A
	if m.FromSS {
		from = rules.B
	}
	c.Media.Follow(m.Message, from, m.Seen, step)
}
