package ss

import (
	"fmt"
	"net/netip"
	"slices"
	"strconv"
	"strings"

	"github.com/imsloop/imsloop/internal/body/ecall"
	"github.com/imsloop/imsloop/internal/control/user"
	"github.com/imsloop/imsloop/internal/proto/sdp"
	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/security/aka"
)

type value = word[func(*scope) []string]

// values are the placeholders that the run fills in. Where there are several, the UE may use any.
var values = map[string]value{
	"domain":           {"the home domain", func(c *scope) []string { return c.one(c.subscriber.Domain) }},
	"impi":             {"the private identity", func(c *scope) []string { return c.one(c.subscriber.IMPI) }},
	"impu":             {"the default public identity, which is also the emergency identity", func(c *scope) []string { return c.subscriber.IMPUs[:1] }},
	"temporary-impu":   {"the public identity derived from the IMSI", func(c *scope) []string { return c.one(c.temporaryIMPU()) }},
	"any-impu":         {"any public identity, the temporary one included", (*scope).anyIMPU},
	"registered-impu":  {"any SIP URI that the registration covers", (*scope).registeredIMPUs},
	"subscribing-impu": {"the default public identity, or the one that was registered", (*scope).subscribingIMPUs},
	"associated-uris":  {"the list for P-Associated-URI", (*scope).associatedURIs},
	"callee":           {"what the user dialled", (*scope).callee},

	"addrtype":   {"IP4 or IP6", func(c *scope) []string { return c.one(sdp.AddrType(c.address())) }},
	"ss-address": {"the SS's IP address", func(c *scope) []string { return c.one(c.sim.ownText.of(c.address())) }},
	"ue-address": {"the IP address that the UE sends from", (*scope).ueAddress},
	"pcscf":      {"the SS's address and server port: the protected one once there are security associations", (*scope).pcscf},
	"ue-port":    {"the UE's protected server port, or without security associations the port that it registered", (*scope).uePort},
	"transport":  {"UDP or TCP, as this message travels", func(c *scope) []string { return c.one(string(c.turn.transport)) }},

	"registered-contact": {"the Contact URI that the UE registered", func(c *scope) []string { return c.one(c.registration().contact.String()) }},
	"pub-gruu":           {"the public GRUU; a UE may use that of any registered identity", (*scope).publicGRUUs},
	"temp-gruu":          {"the temporary GRUU", func(c *scope) []string { return c.one(c.temporaryGRUU(c.registration())) }},
	"new-nonce":          {"a fresh challenge", nonceWith(aka.NoFlaw)},
	"bad-mac-nonce":      {"an AKA challenge with a wrong MAC", nonceWith(aka.BadMAC)},
	"bad-sqn-nonce":      {"an AKA challenge whose SQN is out of range", nonceWith(aka.BadSQN)},
	"nonce":              {"the nonce of the SS's last 401", func(c *scope) []string { return c.one(c.registration().challenge.Nonce) }},
	"nonce-count":        {"how often that nonce has been used, this time included", (*scope).nonceCount},
	"opaque":             {"the opaque value of the SS's challenges", func(c *scope) []string { return c.one("op" + c.registration().tag) }},
	"security-server":    {"two ipsec-3gpp entries with the SS's protected ports", ofRequest((*scope).offerSecurity)},
	"reginfo":            {"the full registration state, as XML", (*scope).registrationInfo},

	"call-id":     {"the dialog's Call-ID", ofDialog(func(d *dialog) string { return d.callID })},
	"ss-uri":      {"the SS's URI in From or To", ofDialog(func(d *dialog) string { return d.ssURI })},
	"ss-tag":      {"the SS's tag", (*scope).ssTag},
	"ss-contact":  {"the SS's Contact URI in the dialog", ofDialog(func(d *dialog) string { return d.ssContact })},
	"ss-cseq":     {"the SS's next CSeq number", ofDialog(func(d *dialog) string { return number(d.ssCSeq + 1) })},
	"ue-uri":      {"the UE's URI in From or To", ofDialog(func(d *dialog) string { return d.ueURI })},
	"ue-tag":      {"the UE's tag", ofDialog(func(d *dialog) string { return d.ueTag })},
	"ue-contact":  {"the UE's Contact URI in the dialog", (*scope).ueContact},
	"ue-cseq":     {"one more than the UE's last CSeq number, if it has had one", (*scope).ueCSeq},
	"route-set":   {"the dialog's route, as the UE must put it in Route", ofDialog(func(d *dialog) string { return d.routeSet })},
	"next-rseq":   {"one more than the sender's last RSeq", func(c *scope) []string { return c.one(number(c.lastRSeq() + 1)) }},
	"next-origin": {"the o= value of the UE's last SDP, with its version one higher", ofDialog(nextOrigin)},
	"rack":        {"the RAck for the response that this PRACK acknowledges", (*scope).rack},

	"branch":       {"a fresh Via branch", func(c *scope) []string { return c.one(sip.MagicCookie + c.sim.token()) }},
	"method":       {"the method of this request", func(c *scope) []string { return c.one(c.turn.method()) }},
	"usual-phrase": {"the usual reason phrase of this status code", func(c *scope) []string { return c.one(sip.StatusText(c.turn.status())) }},
	"from-uri":     {"the From URI of this request", ofRequest(func(_ *scope, m *sip.Message) string { return m.From().URI.String() })},
	"invite-via":   {"the top Via of the INVITE", ofRequest(func(_ *scope, m *sip.Message) string { return m.TopVia().String() })},
	"invite-cseq":  {"the CSeq number of the INVITE", ofRequest(func(_ *scope, m *sip.Message) string { return number(m.CSeq().Number) })},

	"msd-received":     {"a control block that acknowledges the INVITE's MSD, if that could be read", ofRequest(acknowledgeMSD(true))},
	"msd-not-received": {"a control block that says the INVITE's MSD did not arrive", ofRequest(acknowledgeMSD(false))},
	"msd-request":      {"a control block that asks for a new MSD", func(c *scope) []string { return c.one(string(ecall.RequestMSD().Bytes())) }},
}

// one is a single value, or none for "".
func (c *scope) one(s string) []string {
	if s == "" {
		return nil
	}
	c.given = append(c.given, s)
	return slices.Clip(c.given[len(c.given)-1:])
}

// addressText is the text of the last address that was asked for, which is nearly always the next one too.
type addressText struct {
	addr netip.Addr
	text string
}

func (a *addressText) of(addr netip.Addr) string {
	if a.addr != addr || a.text == "" {
		*a = addressText{addr, addr.String()}
	}
	return a.text
}

func number(n uint32) string { return strconv.FormatUint(uint64(n), 10) }

func ofDialog(get func(*dialog) string) func(*scope) []string {
	return func(c *scope) []string {
		if c.turn.dialog == nil {
			return nil
		}
		return c.one(get(c.turn.dialog))
	}
}

func ofRequest(get func(*scope, *sip.Message) string) func(*scope) []string {
	return func(c *scope) []string {
		if c.request() == nil {
			return nil
		}
		return c.one(get(c, c.request()))
	}
}

func nonceWith(flaw aka.Flaw) func(*scope) []string {
	return func(c *scope) []string { return c.one(c.newNonce(c.turn, flaw)) }
}

func (c *scope) temporaryIMPU() string { return "sip:" + c.subscriber.IMSI + "@" + c.subscriber.Domain }

func (c *scope) anyIMPU() []string {
	return append(slices.Clone(c.subscriber.IMPUs), c.temporaryIMPU())
}

func (c *scope) registeredIMPUs() []string {
	return slices.DeleteFunc(slices.Clone(c.publicIdentities(c.registration())), func(uri string) bool { return uri == c.subscriber.Tel })
}

func (c *scope) subscribingIMPUs() []string {
	return slices.Compact(append(c.one(c.subscriber.IMPUs[0]), c.one(c.registration().impu.String())...))
}

func (c *scope) associatedURIs() []string {
	return c.one("<" + strings.Join(c.publicIdentities(c.registration()), ">, <") + ">")
}

func (c *scope) callee() []string {
	if dialled := c.intent.Verb == user.Dial || c.intent.Verb == user.DialVideo; dialled && c.intent.Argument != "" {
		return c.one(c.intent.Argument)
	}
	return c.one(c.config.UE.Callee)
}

func (c *scope) ueAddress() []string {
	if !c.peer.Source.IsValid() {
		return nil
	}
	return c.one(c.sim.peerText.of(c.peer.Source.Addr()))
}

// pcscf lets the UE leave out an unprotected port, as the default messages do.
func (c *scope) pcscf() []string {
	if c.registration().protected() {
		return c.one(netip.AddrPortFrom(c.address(), c.sim.protectedServer).String())
	}
	full := netip.AddrPortFrom(c.address(), c.sim.port).String()
	return []string{full, full[:strings.LastIndexByte(full, ':')]}
}

func (c *scope) uePort() []string {
	switch r := c.registration(); {
	case r.protected():
		return c.one(strconv.Itoa(int(r.ueEnds().PortS)))
	case r.contact.IsZero():
		return nil
	case r.contact.Port == 0:
		return c.one(strconv.Itoa(sip.DefaultPort))
	default:
		return c.one(strconv.Itoa(r.contact.Port))
	}
}

func (c *scope) publicGRUUs() []string {
	r := c.registration()
	if c.turn.method() == sip.Register && c.request() != nil {
		return c.one(r.publicGRUU(c.request().To().URI.String()))
	}
	if r.impu.IsZero() {
		return nil
	}
	gruus := c.one(r.publicGRUU(r.impu.String()))
	for _, impu := range c.registeredIMPUs() {
		if gruu := r.publicGRUU(impu); gruu != gruus[0] {
			gruus = append(gruus, gruu)
		}
	}
	return gruus
}

func (c *scope) nonceCount() []string {
	return c.one(fmt.Sprintf("%08x", c.registration().nonceUses+1))
}

func (c *scope) registrationInfo() []string {
	if c.turn.dialog == nil || c.registration().last == nil {
		return nil
	}
	return c.one(c.reginfo(c.registration(), c.turn.dialog.ssCSeq))
}

func (c *scope) ssTag() []string {
	switch {
	case c.turn.dialog != nil:
		return c.one(c.turn.dialog.ssTag)
	case c.turn.method() == sip.Register:
		return c.one(c.registration().tag)
	case c.turn.fromSS():
		return c.one(c.sim.token())
	}
	return nil
}

// ueContact falls back on the registered Contact, so that a call can go on with a UE that gave none.
func (c *scope) ueContact() []string {
	if d := c.turn.dialog; d == nil || d.ueContact != "" {
		return ofDialog(func(d *dialog) string { return d.ueContact })(c)
	}
	return c.one(c.registration().contact.String())
}

func (c *scope) ueCSeq() []string {
	if last := c.registration().last; c.turn.method() == sip.Register && last != nil {
		return c.one(number(last.CSeq().Number + 1))
	}
	if d := c.turn.dialog; d != nil && d.ueHasCSeq && !c.outOfOrder(c.turn) {
		return c.one(number(d.ueCSeq + 1))
	}
	return nil
}

func (c *scope) rack() []string {
	if c.turn.trigger == nil || c.turn.trigger.message == nil {
		return nil
	}
	rseq, _ := c.turn.trigger.message.RSeq()
	return c.one(sip.RAck{RSeq: rseq, CSeq: c.request().CSeq()}.String())
}

func nextOrigin(d *dialog) string {
	if d.theirs == nil {
		return ""
	}
	origin, ok := d.theirs.Origin()
	if !ok || !origin.Version.Valid() {
		return ""
	}
	origin.Version = origin.Version.Next()
	return origin.String()
}

func acknowledgeMSD(received bool) func(*scope, *sip.Message) string {
	return func(_ *scope, invite *sip.Message) string {
		part, _ := invite.Part(ecall.MSDType)
		_, err := decodeMSD(part.Body)
		return string(ecall.Acknowledge(part.ContentID, received && err == nil).Bytes())
	}
}
