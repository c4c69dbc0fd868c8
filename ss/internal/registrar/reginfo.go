package registrar

import (
	"fmt"
	"strings"

	"github.com/imsloop/imsloop/internal/body/xmlbody"
	"github.com/imsloop/imsloop/internal/config"
)

// PublicIdentities are the IMPUs that a registration covers, then the tel URI (TS 34.229-1 A.1.3).
func (g *Registrar) PublicIdentities(r *Registration) []string {
	impus := g.Subscriber.IMPUs
	if r == &g.Emergency {
		return impus[:1]
	}
	if g.config.UE.Auth == config.Digest {
		impus = impus[:1]
	}
	if g.Subscriber.Tel == "" {
		return impus
	}
	return append(impus[:len(impus):len(impus)], g.Subscriber.Tel)
}

// PublicGRUU is the public GRUU of an identity (RFC 5627 3.1.1).
func (r *Registration) PublicGRUU(impu string) string { return impu + ";gr=" + r.gruuID }

// GRUUID is the gr value of its public GRUUs.
func (r *Registration) GRUUID() string { return r.gruuID }

// TemporaryGRUU is the temporary GRUU of a registration (RFC 5627 3.1.2).
func (g *Registrar) TemporaryGRUU(r *Registration) string {
	return "sip:tgruu." + r.gruuID + "@" + g.Subscriber.Domain + ";gr"
}

// RegInfo writes the body of TS 34.229-1 A.1.6: the default IMPU, the tel URI, then the other IMPUs.
func (g *Registrar) RegInfo(r *Registration, version uint32) string {
	const usualContact = 640 // bytes
	var b strings.Builder
	b.Grow(usualContact * len(g.PublicIdentities(r)))
	b.WriteString(regInfoStart)
	if g.GRUU {
		b.WriteString(` xmlns:gr="urn:ietf:params:xml:ns:gruuinfo"`)
	}
	fmt.Fprintf(&b, ` version="%d" state="full">`+"\r\n", version)
	g.writeRegistrations(&b, r, func(aor string, id int) { g.writeContact(&b, r, aor, id) })
	return b.String()
}

// ShortenedRegInfo writes the partial state that leaves the UE's contacts so many seconds (RFC 3680 5.1, TS 24.229 5.1.1.5A).
func (g *Registrar) ShortenedRegInfo(r *Registration, version uint32, seconds int) string {
	var b strings.Builder
	fmt.Fprintf(&b, regInfoStart+` version="%d" state="partial">`+"\r\n", version)
	g.writeRegistrations(&b, r, func(_ string, id int) {
		fmt.Fprintf(&b, `  <contact id="%d" state="active" event="shortened" expires="%d">`+"\r\n", id, seconds)
		fmt.Fprintf(&b, "   <uri>%s</uri>\r\n  </contact>\r\n", xmlbody.Escape(r.Contact.String()))
	})
	return b.String()
}

const regInfoStart = `<?xml version="1.0" encoding="UTF-8"?>` + "\r\n" + `<reginfo xmlns="urn:ietf:params:xml:ns:reginfo"`

// writeRegistrations ends a document with an element for each identity. Their IDs are the same in every document.
func (g *Registrar) writeRegistrations(b *strings.Builder, r *Registration, writeContact func(aor string, id int)) {
	identities := g.PublicIdentities(r)
	if last := len(identities) - 1; identities[last] == g.Subscriber.Tel {
		identities = append([]string{identities[0], identities[last]}, identities[1:last]...)
	}
	for i, aor := range identities {
		fmt.Fprintf(b, ` <registration aor="%s" id="a%d" state="active">`+"\r\n", xmlbody.Escape(aor), 100+i)
		writeContact(aor, 980+i)
		b.WriteString(" </registration>\r\n")
	}
	b.WriteString("</reginfo>\r\n")
}

func (g *Registrar) writeContact(b *strings.Builder, r *Registration, aor string, id int) {
	event, details := "registered", ""
	switch {
	case aor == g.Subscriber.Tel:
		event, aor = "created", g.Subscriber.IMPUs[0] // a tel URI has no GRUUs of its own
	case g.GRUU:
		details = fmt.Sprintf(` callid="%s" cseq="%d"`, xmlbody.Escape(r.Last.CallID()), r.Last.CSeq().Number)
	}
	fmt.Fprintf(b, `  <contact id="%d" state="active" event="%s"%s>`+"\r\n", id, event, details)
	fmt.Fprintf(b, "   <uri>%s</uri>\r\n", xmlbody.Escape(r.Contact.String()))
	if g.GRUU {
		fmt.Fprintf(b, `   <unknown-param name="+sip.instance">%s</unknown-param>`+"\r\n", xmlbody.Escape(`"`+r.instance+`"`))
		fmt.Fprintf(b, `   <gr:pub-gruu uri="%s"/>`+"\r\n", xmlbody.Escape(r.PublicGRUU(aor)))
		fmt.Fprintf(b, `   <gr:temp-gruu uri="%s" first-cseq="%d"/>`+"\r\n", xmlbody.Escape(g.TemporaryGRUU(r)), r.Last.CSeq().Number)
	}
	b.WriteString("  </contact>\r\n")
}
