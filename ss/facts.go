package ss

import (
	"slices"

	"github.com/imsloop/imsloop/internal/config"
	"github.com/imsloop/imsloop/internal/control/user"
	"github.com/imsloop/imsloop/internal/proto/sdp"
	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/sim/network"
)

type fact = word[func(*scope) bool]

// facts are what a condition may ask about.
var facts = withCapabilities(map[string]fact{
	"always": {"always holds", func(*scope) bool { return true }},

	"aka":           {"the UE is set to register with IMS AKA", registersWith(config.AKA)},
	"digest":        {"the UE is set to register with SIP Digest", registersWith(config.Digest)},
	"giba":          {"the UE is set to register with GIBA", registersWith(config.GIBA)},
	"e-utran":       {"the access is E-UTRAN", accessIs(config.EUTRAN)},
	"nr":            {"the access is NR", accessIs(config.NR)},
	"wlan":          {"the access is WLAN", accessIs(config.WLAN)},
	"fixed":         {"the access is fixed broadband", accessIs(config.Fixed)},
	"gruu":          {"the UE uses GRUUs", func(c *scope) bool { return c.gruu }},
	"video-capable": {"the UE has the video feature tag", func(c *scope) bool { return c.config.UE.Video }},
	"preconditions": {"the UE is set to use preconditions", func(c *scope) bool { return c.config.UE.Preconditions }},
	"session-timer": {"the UE supports the session timer", func(c *scope) bool { return c.config.UE.SessionTimer }},
	"location":      {"the UE knows where it is", func(c *scope) bool { return c.config.UE.Location }},

	"emergency":       {"the user has started an emergency registration or call", (*scope).inEmergency},
	"ecall-manual":    {"the user has started a manual eCall", intentIs(user.ECall, "manual")},
	"ecall-automatic": {"the vehicle has started an automatic eCall", intentIs(user.ECall, "automatic")},
	"video-call":      {"the user has dialled a video call", func(c *scope) bool { return c.intent.Verb == user.DialVideo }},

	"protected":        {"the UE and the SS have security associations", func(c *scope) bool { return c.registration().protected() }},
	"proxy-challenged": {"the SS has sent a 407", func(c *scope) bool { return c.findTurn(isProxyChallenge) != nil }},
	"mo":               {"the UE made the call", func(c *scope) bool { return c.call != nil && !c.call.invite.fromSS() }},
	"answered":         {"the current INVITE's offer has had its answer", dialogIs(func(d *dialog) bool { return d.answered })},
	"offer-open":       {"an offer from the UE awaits its answer", dialogIs(func(d *dialog) bool { return d.offerOpen })},
	"waiting":          {"a mandatory precondition is unmet", agreedHas(func(st sdp.Stream) bool { return st.Waiting })},
	"video":            {"a video stream is agreed", agreedHas(func(st sdp.Stream) bool { return st.Kind == sdp.Video })},

	"from-ss":        {"the SS sends this message", func(c *scope) bool { return c.turn.fromSS() }},
	"udp":            {"this message goes over UDP", func(c *scope) bool { return c.turn.transport == network.UDP }},
	"sdp":            {"this message has SDP", (*scope).hasSDP},
	"video-avp":      {"this message's video stream has the profile RTP/AVP", (*scope).videoIsAVP},
	"reliable":       {"this response from the UE has Require: 100rel or an RSeq", (*scope).claimsReliable},
	"first-reliable": {"its sender has not yet sent a reliable response to this INVITE", func(c *scope) bool { return c.lastRSeq() == 0 }},
	"trying":         {"this message is a 100", func(c *scope) bool { return c.turn.status() == 100 }},
	"success":        {"this ACK is for a 2xx", func(c *scope) bool { return c.turn.trigger != nil && c.turn.trigger.status()/100 == 2 }},
	"invite":         {"this message is an INVITE or answers one", methodIs(sip.Invite)},
	"cancel":         {"this message is a CANCEL or answers one", methodIs(sip.Cancel)},
	"re-invite":      {"this message is, answers or acknowledges a re-INVITE", func(c *scope) bool { return c.turn.isReInvite() }},
	"target-refresh": {"this message is, or accepts, an INVITE, UPDATE or SUBSCRIBE", func(c *scope) bool { return refreshesTarget(c.turn) }},
	"in-dialog":      {"this request, or the one answered, has a To tag", requestIs(func(m *sip.Message) bool { return m.To().Tag() != "" })},
	"deregistering":  {"this REGISTER, or the one answered, asks for an expiry of 0", requestIs(isDeregistration)},
	"contact-expires": {"the Contact of this request has an expires parameter",
		requestIs(func(m *sip.Message) bool { return m.Contact().Params.Has("expires") })},
	"wildcard-contact": {"this REGISTER de-registers with Contact: *",
		requestIs(func(m *sip.Message) bool { return m.Get("Contact") == "*" && isDeregistration(m) })},
})

// withCapabilities adds a fact for each capability of the UE, under its key in the configuration.
func withCapabilities(facts map[string]fact) map[string]fact {
	for _, capability := range config.Capabilities() {
		facts[capability.Key] = fact{capability.Meaning, func(c *scope) bool { return capability.Of(&c.config.UE) }}
	}
	return facts
}

func registersWith(auth config.Auth) func(*scope) bool {
	return func(c *scope) bool { return c.config.UE.Auth == auth }
}

func accessIs(access config.Access) func(*scope) bool {
	return func(c *scope) bool { return c.config.UE.Access == access }
}

func intentIs(verb user.Verb, argument string) func(*scope) bool {
	return func(c *scope) bool { return c.intent == user.Action{Verb: verb, Argument: argument} }
}

func methodIs(method string) func(*scope) bool {
	return func(c *scope) bool { return c.turn.method() == method }
}

func requestIs(holds func(*sip.Message) bool) func(*scope) bool {
	return func(c *scope) bool { return c.request() != nil && holds(c.request()) }
}

// dialogIs asks about the message's dialog. A step's own condition comes before its message, and means the call's.
func dialogIs(holds func(*dialog) bool) func(*scope) bool {
	return func(c *scope) bool {
		d := c.turn.dialog
		if d == nil && c.turn.form == nil {
			d = c.call.dialogWithTag("")
		}
		return d != nil && holds(d)
	}
}

func agreedHas(holds func(sdp.Stream) bool) func(*scope) bool {
	return func(c *scope) bool {
		return slices.ContainsFunc(c.agreedStreams(), func(st sdp.Stream) bool { return !st.Removed && holds(st) })
	}
}

func isProxyChallenge(t *turn) bool { return t.message != nil && t.message.Status == 407 && t.fromSS() }

func (c *scope) claimsReliable() bool {
	m := c.turn.message
	return m != nil && (m.HasToken("Require", "100rel") || m.Has("RSeq"))
}

func (c *scope) hasSDP() bool {
	if c.turn.message == nil {
		return c.turn.built != nil
	}
	_, has := c.turn.message.SDP()
	return has
}

func (c *scope) videoIsAVP() bool {
	if c.turn.message == nil {
		return false
	}
	part, _ := c.turn.message.SDP()
	d, err := sdp.Parse(part.Body)
	if err != nil {
		return false
	}
	video, ok := d.Current(sdp.Video)
	return ok && video.Proto == "RTP/AVP"
}

// lastRSeq is that of this turn's sender, for the current INVITE.
func (c *scope) lastRSeq() uint32 {
	switch d := c.turn.dialog; {
	case d == nil:
		return 0
	case c.turn.fromSS():
		return d.ssRSeq
	default:
		return d.ueRSeq
	}
}
