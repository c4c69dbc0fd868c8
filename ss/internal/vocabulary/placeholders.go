package vocabulary

import (
	"fmt"
	"net/netip"
	"slices"
	"strconv"
	"strings"

	"github.com/imsloop/imsloop/internal/body/ecall"
	"github.com/imsloop/imsloop/internal/config"
	"github.com/imsloop/imsloop/internal/control/user"
	"github.com/imsloop/imsloop/internal/proto/sdp"
	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/security/aka"
	"github.com/imsloop/imsloop/internal/testcase/table"
	"github.com/imsloop/imsloop/ss/internal/dialog"
	"github.com/imsloop/imsloop/ss/internal/registrar"
)

// placeholder is a value that the run fills in.
type placeholder struct {
	meaning string
	// values is empty if the run cannot know. The SS sends the first, and the UE may use any.
	values func(*Scope) table.Values
	// needsRegistration says that only a registration that the SS has seen gives it a value.
	needsRegistration bool
}

var placeholders = map[string]placeholder{
	"domain":         text("the home domain", func(c *Scope) string { return c.Registrar.Subscriber.Domain }),
	"impi":           text("the private identity", func(c *Scope) string { return c.Registrar.Subscriber.IMPI }),
	"temporary-impu": text("the public identity derived from the IMSI", temporaryIMPU),
	"impu": registered("the default public identity, which is also the emergency identity",
		func(c *Scope) []string { return c.Registrar.Subscriber.IMPUs[:1] }),
	"any-impu":         registered("any public identity, the temporary one included", anyIMPU),
	"registered-impu":  registered("any SIP URI that the registration covers", registeredIMPUs),
	"subscribing-impu": registered("the default public identity, or the one that was registered", subscribingIMPUs),
	"associated-uris":  text("the list for P-Associated-URI", associatedURIs),
	"callee":           text("what the user dialled; for a conference, the factory's URI", callee),

	"addrtype":   text("IP4 or IP6", func(c *Scope) string { return sdp.AddrType(c.Flow.SS()) }),
	"ss-address": text("the SS's IP address", func(c *Scope) string { return c.Flow.SS().String() }),
	"ue-address": text("the IP address that the UE sends from", ueAddress),
	"pcscf":      registered("the SS's address and server port: the protected one once there are security associations", pcscf),
	"ue-port":    registered("the UE's protected server port, or without security associations the port that it registered", uePort),
	"transport":  text("UDP or TCP, as this message travels", func(c *Scope) string { return string(c.run.Transport) }),

	"registered-contact": text("the Contact URI that the UE registered", func(c *Scope) string { return c.registration().Contact.String() }),
	"pub-gruu":           registered("the public GRUU; a UE may use that of any registered identity", publicGRUUs),
	"temp-gruu":          registered("the temporary GRUU", func(c *Scope) []string { return one(c.Registrar.TemporaryGRUU(c.registration())) }),
	"new-nonce":          text("a fresh challenge", nonceWith(aka.NoFlaw)),
	"bad-mac-nonce":      text("an AKA challenge with a wrong MAC", nonceWith(aka.BadMAC)),
	"bad-sqn-nonce":      text("an AKA challenge whose SQN is out of range", nonceWith(aka.BadSQN)),
	"nonce":              text("the nonce of the SS's last 401", func(c *Scope) string { return c.registration().Challenge.Nonce }),
	"nonce-count": text("how often that nonce has been used, this time included",
		func(c *Scope) string { return fmt.Sprintf("%08x", c.registration().NonceUses+1) }),
	"opaque": text("the opaque value of the SS's challenges", func(c *Scope) string { return "op" + c.registration().Tag }),
	"security-server": ofRequest("two ipsec-3gpp entries with the SS's protected ports",
		func(c *Scope, m *sip.Message) string { return c.Registrar.SecurityServer(c.registration(), m) }),
	"digest-algorithm": text("the algorithm of the setting ss.aka-algorithm, or with SIP Digest of ss.digest-algorithm",
		func(c *Scope) string { return registrar.Algorithm(c.Config) }),
	"authentication-info": text("rspauth for the REGISTER's credentials, and with SIP Digest a nextnonce",
		func(c *Scope) string { return c.Registrar.AuthenticationInfo(c.registration()) }),
	"reginfo":           text("the full registration state, as XML", regInfo),
	"reginfo-shortened": text("a partial registration state that leaves the UE 60 seconds, as XML", shortenedRegInfo),

	"call-id":     ofDialog("the dialog's Call-ID", func(d *dialog.Dialog) string { return d.CallID }),
	"ss-uri":      ofDialog("the SS's URI in From or To", func(d *dialog.Dialog) string { return d.SS.URI }),
	"ss-tag":      text("the SS's tag", ssTag),
	"ss-contact":  ofDialog("the SS's Contact URI in the dialog", func(d *dialog.Dialog) string { return d.SS.Contact }),
	"ss-cseq":     ofDialog("the SS's next CSeq number", func(d *dialog.Dialog) string { return number(d.SS.CSeq + 1) }),
	"ue-uri":      ofDialog("the UE's URI in From or To", func(d *dialog.Dialog) string { return d.UE.URI }),
	"ue-tag":      ofDialog("the UE's tag", func(d *dialog.Dialog) string { return d.UE.Tag }),
	"ue-contact":  text("the UE's Contact URI in the dialog", ueContact),
	"ue-cseq":     text("one more than the UE's last CSeq number, if it has had one", ueCSeq),
	"route-set":   ofDialog("the dialog's route, as the UE must put it in Route", func(d *dialog.Dialog) string { return d.RouteSet }),
	"next-rseq":   text("one more than the sender's last RSeq", func(c *Scope) string { return number(lastRSeq(c) + 1) }),
	"next-origin": ofDialog("the o= value of the UE's last SDP, with its version one higher", nextOrigin),
	"rack":        text("the RAck for the response that this PRACK acknowledges", rack),

	"branch":       text("a fresh Via branch", func(c *Scope) string { return sip.MagicCookie + c.Flow.Token() }),
	"method":       text("the method of this request", func(c *Scope) string { return c.run.Method() }),
	"usual-phrase": text("the usual reason phrase of this status code", func(c *Scope) string { return sip.StatusText(c.run.Status()) }),
	"from-uri":     ofRequest("the From URI of this request", func(_ *Scope, m *sip.Message) string { return m.AddrSpec("From") }),
	"invite-via":   ofRequest("the top Via of the INVITE", func(_ *Scope, m *sip.Message) string { return m.TopVia().String() }),
	"invite-cseq":  ofRequest("the CSeq number of the INVITE", func(_ *Scope, m *sip.Message) string { return number(m.CSeq().Number) }),

	"msd-received":     ofRequest("a control block that acknowledges the INVITE's MSD, if that could be read", acknowledgeMSD(true)),
	"msd-not-received": ofRequest("a control block that says the INVITE's MSD did not arrive", acknowledgeMSD(false)),
	"msd-request":      text("a control block that asks for a new MSD", func(*Scope) string { return string(ecall.RequestMSD().Bytes()) }),
}

// text is a placeholder with one value, or none for "".
func text(meaning string, value func(*Scope) string) placeholder {
	return placeholder{meaning: meaning, values: func(c *Scope) table.Values {
		if v := value(c); v != "" {
			return table.Only(v)
		}
		return table.Values{}
	}}
}

func anyOf(meaning string, values func(*Scope) []string) placeholder {
	return placeholder{meaning: meaning, values: func(c *Scope) table.Values { return table.AnyOf(values(c)) }}
}

func registered(meaning string, values func(*Scope) []string) placeholder {
	p := anyOf(meaning, values)
	p.needsRegistration = true
	return p
}

func ofDialog(meaning string, value func(*dialog.Dialog) string) placeholder {
	return text(meaning, func(c *Scope) string {
		if c.run.Dialog == nil {
			return ""
		}
		return value(c.run.Dialog)
	})
}

func ofRequest(meaning string, value func(*Scope, *sip.Message) string) placeholder {
	return text(meaning, func(c *Scope) string {
		if c.request() == nil {
			return ""
		}
		return value(c, c.request())
	})
}

func one(s string) []string {
	if s == "" {
		return nil
	}
	return []string{s}
}

func number(n uint32) string { return strconv.FormatUint(uint64(n), 10) }

func nonceWith(flaw aka.Flaw) func(*Scope) string {
	return func(c *Scope) string {
		if c.Config.UE.Auth != config.AKA || c.run.Method() != sip.Register {
			return c.Registrar.DigestNonce()
		}
		// A UE that fails the registration cases for a hard challenge can still take the others.
		easy := c.Policy.Foreign && (!c.run.InSequence() || c.run.Step.Preamble)
		return c.Registrar.AKANonce(c.registration(), flaw, easy)
	}
}

func temporaryIMPU(c *Scope) string {
	return "sip:" + c.Registrar.Subscriber.IMSI + "@" + c.Registrar.Subscriber.Domain
}

func anyIMPU(c *Scope) []string {
	return append(slices.Clone(c.Registrar.Subscriber.IMPUs), temporaryIMPU(c))
}

func registeredIMPUs(c *Scope) []string {
	return c.Registrar.RegisteredIMPUs(c.registration())
}

func subscribingIMPUs(c *Scope) []string {
	return slices.Compact(append(one(c.Registrar.Subscriber.IMPUs[0]), one(c.registration().IMPU)...))
}

func associatedURIs(c *Scope) string {
	return "<" + strings.Join(c.Registrar.PublicIdentities(c.registration()), ">, <") + ">"
}

func callee(c *Scope) string {
	if verb := c.Sequence.Intent.Verb; verb == user.Conference || verb == user.ConferenceVideo {
		return c.Config.UE.ConferenceFactory(c.Registrar.Subscriber)
	}
	if intent := c.Sequence.Intent; (intent.Verb == user.Dial || intent.Verb == user.DialVideo) && intent.Argument != "" {
		return intent.Argument
	}
	return c.Config.UE.Callee
}

func ueAddress(c *Scope) string {
	if !c.Flow.UE().IsValid() {
		return ""
	}
	return c.Flow.UE().String()
}

// pcscf lets the UE leave out an unprotected port, as the default messages do.
func pcscf(c *Scope) []string {
	if c.registration().Protected() {
		return one(netip.AddrPortFrom(c.Flow.SS(), c.Flow.Ports.Server).String())
	}
	full := netip.AddrPortFrom(c.Flow.SS(), c.Flow.Ports.Unprotected).String()
	return []string{full, full[:strings.LastIndexByte(full, ':')]}
}

func uePort(c *Scope) []string {
	switch r := c.registration(); {
	case r.Protected():
		return one(strconv.Itoa(int(r.Newest().PortS)))
	case r.Contact.IsZero():
		return nil
	case r.Contact.Port == 0:
		return one(strconv.Itoa(sip.DefaultPort))
	default:
		return one(strconv.Itoa(r.Contact.Port))
	}
}

func publicGRUUs(c *Scope) []string {
	r := c.registration()
	if c.run.Method() == sip.Register && c.request() != nil {
		return one(r.PublicGRUU(c.request().AddrSpec("To")))
	}
	if r.IMPU == "" {
		return nil
	}
	gruus := one(r.PublicGRUU(r.IMPU))
	for _, impu := range registeredIMPUs(c) {
		if impu != r.IMPU {
			gruus = append(gruus, r.PublicGRUU(impu))
		}
	}
	return gruus
}

func regInfo(c *Scope) string {
	if c.run.Dialog == nil || c.registration().Last == nil {
		return ""
	}
	return c.Registrar.RegInfo(c.registration(), c.run.Dialog.SS.CSeq)
}

func shortenedRegInfo(c *Scope) string {
	const seconds = 60 // TS 34.229-1 H.11.2
	if c.run.Dialog == nil || c.registration().Last == nil {
		return ""
	}
	return c.Registrar.ShortenedRegInfo(c.registration(), c.run.Dialog.SS.CSeq, seconds)
}

func ssTag(c *Scope) string {
	switch {
	case c.run.Dialog != nil:
		return c.run.Dialog.SS.Tag
	case c.run.Method() == sip.Register:
		return c.registration().Tag
	case c.run.FromSS():
		return c.Flow.Token()
	}
	return ""
}

// ueContact falls back on the registered Contact, so that a call can go on with a UE that gave none.
func ueContact(c *Scope) string {
	switch d := c.run.Dialog; {
	case d == nil:
		return ""
	case d.UE.Contact != "":
		return d.UE.Contact
	}
	return c.registration().Contact.String()
}

func ueCSeq(c *Scope) string {
	if last := c.registration().Last; c.run.Method() == sip.Register && last != nil {
		return number(last.CSeq().Number + 1)
	}
	if d := c.run.Dialog; d != nil && d.UE.HasCSeq && !c.Sequence.OutOfOrder(c.run) {
		return number(d.UE.CSeq + 1)
	}
	return ""
}

func rack(c *Scope) string {
	if c.run.Trigger == nil || c.run.Trigger.Message == nil {
		return ""
	}
	rseq, _ := c.run.Trigger.Message.RSeq()
	return sip.RAck{RSeq: rseq, CSeq: c.request().CSeq()}.String()
}

func nextOrigin(d *dialog.Dialog) string {
	if d.UE.SDP == nil {
		return ""
	}
	origin, ok := d.UE.SDP.Origin()
	if !ok || !origin.Version.Valid() {
		return ""
	}
	origin.Version = origin.Version.Next()
	return origin.String()
}

func acknowledgeMSD(received bool) func(*Scope, *sip.Message) string {
	return func(_ *Scope, invite *sip.Message) string {
		part, _ := invite.Part(ecall.MSDType)
		_, err := decodeMSD(part.Body)
		return string(ecall.Acknowledge(part.ContentID, received && err == nil).Bytes())
	}
}
