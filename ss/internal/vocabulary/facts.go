package vocabulary

import (
	"slices"

	"github.com/imsloop/imsloop/internal/config"
	"github.com/imsloop/imsloop/internal/control/user"
	"github.com/imsloop/imsloop/internal/proto/sdp"
	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/security/digest"
	"github.com/imsloop/imsloop/internal/sim/network"
	"github.com/imsloop/imsloop/internal/testcase/casefile"
	"github.com/imsloop/imsloop/internal/testcase/table"
	"github.com/imsloop/imsloop/ss/internal/dialog"
	"github.com/imsloop/imsloop/ss/internal/registrar"
	"github.com/imsloop/imsloop/ss/internal/sequencer"
)

// fact is something that a condition may ask about.
type fact struct {
	meaning string
	holds   func(*Scope) bool
	// static decides it before any run; nil if only a run can.
	static staticRule
	// needsRegistration, if set and true, makes the fact unknown when the registration was only assumed.
	needsRegistration func(*Scope) bool
}

var facts = withCapabilities(map[string]*fact{
	"always": setting("always holds", func(*config.UE) bool { return true }),

	"aka":           registersWith("IMS AKA", config.AKA),
	"digest":        registersWith("SIP Digest", config.Digest),
	"giba":          registersWith("GIBA", config.GIBA),
	"e-utran":       accessIs("E-UTRAN", config.EUTRAN),
	"nr":            accessIs("NR", config.NR),
	"wlan":          accessIs("WLAN", config.WLAN),
	"fixed":         accessIs("fixed broadband", config.Fixed),
	"video-capable": setting("the UE has the video feature tag", func(ue *config.UE) bool { return ue.Video }),
	"preconditions": setting("the UE is set to use preconditions", func(ue *config.UE) bool { return ue.Preconditions }),
	"session-timer": setting("the UE supports the session timer", func(ue *config.UE) bool { return ue.SessionTimer }),
	"location":      setting("the UE knows where it is", func(ue *config.UE) bool { return ue.Location }),
	"gruu":          {meaning: "the UE uses GRUUs", holds: usesGRUU, static: settled, needsRegistration: usesGRUU},

	"emergency": {
		meaning: "the user has started an emergency registration or call",
		holds:   func(c *Scope) bool { return c.Sequence.InEmergency() }, static: settled,
	},
	"ecall-manual":    {meaning: "the user has started a manual eCall", holds: startedECall("manual"), static: settled},
	"ecall-automatic": {meaning: "the vehicle has started an automatic eCall", holds: startedECall("automatic"), static: settled},
	"video-call": {
		meaning: "the user has dialled a video call",
		holds:   dialledVideo, static: settled,
	},

	"protected": {
		meaning: "the UE and the SS have security associations",
		holds:   func(c *Scope) bool { return c.registration().Protected() }, static: willBeProtected, needsRegistration: usesAKA,
	},
	"other-algorithm": {
		meaning: "the SS is set to challenge a REGISTER with another algorithm than AKAv1-MD5 or MD5",
		holds:   usesOtherAlgorithm, static: settled,
	},
	"authentication-info": {
		meaning: "the SS is set to send Authentication-Info",
		holds:   func(c *Scope) bool { return c.Config.SS.AuthenticationInfo }, static: settled,
	},
	"proxy-challenged": {
		meaning: "the SS has sent a 407",
		holds:   func(c *Scope) bool { return c.Sequence.Find(isProxyChallenge) != nil }, static: mayBeProxyChallenged,
	},
	"mo":         {meaning: "the UE made the call", holds: isMO},
	"answered":   {meaning: "the current INVITE's offer has had its answer", holds: dialogIs(func(d *dialog.Dialog) bool { return d.Answered })},
	"offer-open": {meaning: "an offer from the UE awaits its answer", holds: dialogIs(func(d *dialog.Dialog) bool { return d.OfferOpen })},
	"waiting":    {meaning: "a mandatory precondition is unmet", holds: agreedHas(func(st sdp.Stream) bool { return st.Waiting })},
	"video":      {meaning: "a video stream is agreed", holds: agreedHas(func(st sdp.Stream) bool { return st.Kind == sdp.Video })},

	"from-ss":   {meaning: "the SS sends this message", holds: func(c *Scope) bool { return c.run.FromSS() }, static: settled},
	"udp":       {meaning: "this message goes over UDP", holds: func(c *Scope) bool { return c.run.Transport == network.UDP }},
	"sdp":       {meaning: "this message has SDP", holds: hasSDP, static: willHaveSDP},
	"video-avp": {meaning: "this message's video stream has the profile RTP/AVP", holds: videoIsAVP},
	"reliable":  {meaning: "this response from the UE has Require: 100rel or an RSeq", holds: claimsReliable, static: neverFromSS},
	"first-reliable": {
		meaning: "its sender has not yet sent a reliable response to this INVITE", holds: func(c *Scope) bool { return lastRSeq(c) == 0 },
	},
	"trying": {meaning: "this message is a 100", holds: func(c *Scope) bool { return c.run.Status() == 100 }, static: settled},
	"success": {
		meaning: "this ACK is for a 2xx",
		holds:   func(c *Scope) bool { return c.run.Trigger != nil && c.run.Trigger.Status()/100 == 2 }, static: byStatus,
	},
	"invite": {meaning: "this message is an INVITE or answers one", holds: methodIs(sip.Invite), static: byMethod},
	"cancel": {meaning: "this message is a CANCEL or answers one", holds: methodIs(sip.Cancel), static: byMethod},
	"subscribing": {
		meaning: "this message is a SUBSCRIBE or a REFER, or answers one",
		holds:   func(c *Scope) bool { return dialog.Subscribes(c.run.Method()) }, static: byMethod,
	},
	"re-invite": {
		meaning: "this message is, answers or acknowledges a re-INVITE", holds: func(c *Scope) bool { return c.run.IsReInvite() }, static: byMethod,
	},
	"target-refresh": {meaning: "this message is, or accepts, an INVITE, UPDATE or SUBSCRIBE", holds: refreshesTarget, static: byStatus},
	"in-dialog": {
		meaning: "this request, or the one answered, has a To tag",
		holds:   requestIs(func(m *sip.Message) bool { return m.ToTag() != "" }), static: willBeInDialog,
	},
	"standalone": {
		meaning: "the step has this request, or the one answered, outside any dialog, as a MESSAGE usually is",
		holds:   func(c *Scope) bool { return c.run.Request().InSequence() && c.run.Request().Step.Standalone }, static: settled,
	},
	"unsubscribed":  {meaning: "the UE has ended the subscription of this NOTIFY, with an expiry of 0", holds: hasUnsubscribed},
	"deregistering": {meaning: "this REGISTER, or the one answered, asks for an expiry of 0", holds: requestIs(registrar.IsDeregistration)},
	"contact-expires": {
		meaning: "the Contact of this request has an expires parameter",
		holds:   requestIs(func(m *sip.Message) bool { return m.Contact().Params.Has("expires") }),
	},
	"request-expires": {
		meaning: "this request, or the one answered, has an Expires header",
		holds:   requestIs(func(m *sip.Message) bool { return m.Has("Expires") }),
	},
	"wildcard-contact": {
		meaning: "this REGISTER de-registers with Contact: *",
		holds:   requestIs(func(m *sip.Message) bool { return m.Get("Contact") == "*" && registrar.IsDeregistration(m) }),
	},
})

// withCapabilities adds a fact for each item of the UE's ICS, under its key in the configuration.
func withCapabilities(all map[string]*fact) map[string]*fact {
	for _, capability := range config.Capabilities() {
		all[capability.Key] = setting(capability.Meaning, capability.Of)
	}
	return all
}

func setting(meaning string, holds func(*config.UE) bool) *fact {
	return &fact{meaning: meaning, holds: func(c *Scope) bool { return holds(&c.Config.UE) }, static: settled}
}

func registersWith(name string, auth config.Auth) *fact {
	return setting("the UE is set to register with "+name, func(ue *config.UE) bool { return ue.Auth == auth })
}

func accessIs(name string, access config.Access) *fact {
	return setting("the access is "+name, func(ue *config.UE) bool { return ue.Access == access })
}

func dialledVideo(c *Scope) bool {
	return c.Sequence.Intent.Verb == user.DialVideo || c.Sequence.Intent.Verb == user.ConferenceVideo
}

func usesGRUU(c *Scope) bool { return c.Registrar.GRUU }

func usesAKA(c *Scope) bool { return c.Config.UE.Auth == config.AKA }

func usesOtherAlgorithm(c *Scope) bool {
	algorithm := registrar.Algorithm(c.Config)
	return algorithm != digest.AKAv1 && algorithm != digest.MD5
}

func startedECall(how string) func(*Scope) bool {
	return func(c *Scope) bool { return c.Sequence.Intent.Verb == user.ECall && c.Sequence.Intent.Argument == how }
}

func methodIs(method string) func(*Scope) bool {
	return func(c *Scope) bool { return c.run.Method() == method }
}

func requestIs(holds func(*sip.Message) bool) func(*Scope) bool {
	return func(c *Scope) bool { return c.request() != nil && holds(c.request()) }
}

// dialogIs asks about the message's dialog. A step's own condition comes before its message, and means its call's.
func dialogIs(holds func(*dialog.Dialog) bool) func(*Scope) bool {
	return func(c *Scope) bool {
		d := c.run.Dialog
		if d == nil && c.run.Form == nil {
			d = c.CallOf(c.run).DialogWithTag("")
		}
		return d != nil && holds(d)
	}
}

func agreedHas(holds func(sdp.Stream) bool) func(*Scope) bool {
	return func(c *Scope) bool {
		return slices.ContainsFunc(c.CallOf(c.run).Streams(), func(st sdp.Stream) bool { return !st.Removed && holds(st) })
	}
}

func isMO(c *Scope) bool {
	call := c.CallOf(c.run)
	return call != nil && call.MO
}

func isProxyChallenge(r *sequencer.StepRun) bool {
	return r.Message != nil && r.Message.Status == 407 && r.FromSS()
}

func refreshesTarget(c *Scope) bool {
	method, status := c.run.Method(), c.run.Status()
	return (method == sip.Invite || method == sip.Update || method == sip.Subscribe) && status != 100 && status < 300
}

func claimsReliable(c *Scope) bool {
	m := c.run.Message
	return m != nil && (m.HasToken("Require", "100rel") || m.Has("RSeq"))
}

func hasSDP(c *Scope) bool {
	if c.run.Message == nil {
		return c.run.Built != nil
	}
	_, has := c.run.Message.SDP()
	return has
}

func videoIsAVP(c *Scope) bool {
	if c.run.Message == nil {
		return false
	}
	part, _ := c.run.Message.SDP()
	d, err := sdp.Parse(part.Body)
	if err != nil {
		return false
	}
	video, ok := d.Current(sdp.Video)
	return ok && video.Proto == "RTP/AVP"
}

func hasUnsubscribed(c *Scope) bool {
	s := c.SubscriptionOf(c.run)
	return s != nil && s.Request.Get("Expires") == "0"
}

// lastRSeq is that of the message's sender, for the current INVITE.
func lastRSeq(c *Scope) uint32 {
	switch d := c.run.Dialog; {
	case d == nil:
		return 0
	case c.run.FromSS():
		return d.SS.RSeq
	default:
		return d.UE.RSeq
	}
}

func willBeProtected(c *Scope, _ func(*Scope) bool) table.Truth {
	if usesAKA(c) && c.run.Request().Step.Has(sip.Register) {
		return table.Unknown
	}
	return table.TruthOf(usesAKA(c) && !c.Config.UE.NoUSIM)
}

func mayBeProxyChallenged(c *Scope, _ func(*Scope) bool) table.Truth {
	if slices.ContainsFunc(c.Sequence.Steps[:c.run.Step.Index], func(r *sequencer.StepRun) bool { return r.Status() == 407 }) {
		return table.Unknown
	}
	return table.False
}

func willBeInDialog(c *Scope, _ func(*Scope) bool) table.Truth {
	switch request := c.run.Request().Step; {
	case request.Has(sip.Register), request.Has(sip.Invite), request.Standalone:
		return table.TruthOf(request.ReInvite)
	case slices.ContainsFunc([]string{sip.Prack, sip.Update, sip.Info, sip.Bye, sip.Notify}, request.Has):
		return table.True
	}
	return table.Unknown
}

func willHaveSDP(c *Scope, _ func(*Scope) bool) table.Truth {
	if step := c.run.Step; step.Kind == casefile.Send && step.SDPIf == nil {
		return table.TruthOf(step.SDP != nil)
	}
	return table.Unknown
}

func neverFromSS(c *Scope, _ func(*Scope) bool) table.Truth {
	if c.run.FromSS() {
		return table.False
	}
	return table.Unknown
}
