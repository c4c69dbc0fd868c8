package registrar

import (
	"slices"
	"strconv"
	"strings"

	"github.com/imsloop/imsloop/internal/body/xmlbody"
	"github.com/imsloop/imsloop/internal/config"
)

// RegisteredIMPUs are the IMPUs that a registration covers (TS 34.229-1 A.1.3). The result is not to be changed.
func (g *Registrar) RegisteredIMPUs(r *Registration) []string {
	if r == &g.Emergency || g.config.UE.Auth == config.Digest {
		return g.Subscriber.IMPUs[:1]
	}
	return g.Subscriber.IMPUs
}

// PublicIdentities are the RegisteredIMPUs, then the tel URI.
func (g *Registrar) PublicIdentities(r *Registration) []string {
	impus := g.RegisteredIMPUs(r)
	if r == &g.Emergency || g.Subscriber.Tel == "" {
		return impus
	}
	return append(slices.Clip(impus), g.Subscriber.Tel)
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
	namespaces := ""
	if g.GRUU {
		namespaces = ` xmlns:gr="urn:ietf:params:xml:ns:gruuinfo"`
	}
	uri, instance, cseq := xmlbody.Escape(r.Contact.String()), xmlbody.Escape(r.instance), strconv.FormatUint(uint64(r.Last.CSeq().Number), 10)
	return g.regInfo(r, namespaces, version, "full", func(d *document, aor, id string) {
		event, details := "registered", ""
		switch {
		case aor == g.Subscriber.Tel:
			event, aor = "created", g.Subscriber.IMPUs[0] // a tel URI has no GRUUs of its own
		case g.GRUU:
			details = ` callid="` + xmlbody.Escape(r.Last.CallID()) + `" cseq="` + cseq + `"`
		}
		d.line(`  <contact id="`, id, `" state="active" event="`, event, `"`, details, ">")
		d.line("   <uri>", uri, "</uri>")
		if g.GRUU {
			d.line(`   <unknown-param name="+sip.instance">&#34;`, instance, "&#34;</unknown-param>")
			d.line(`   <gr:pub-gruu uri="`, xmlbody.Escape(r.PublicGRUU(aor)), `"/>`)
			d.line(`   <gr:temp-gruu uri="`, xmlbody.Escape(g.TemporaryGRUU(r)), `" first-cseq="`, cseq, `"/>`)
		}
	})
}

// ShortenedRegInfo writes the partial state that leaves the UE's contacts so many seconds (RFC 3680 5.1, TS 24.229 5.1.1.5A).
func (g *Registrar) ShortenedRegInfo(r *Registration, version uint32, seconds int) string {
	return g.regInfo(r, "", version, "partial", func(d *document, _, id string) {
		d.line(`  <contact id="`, id, `" state="active" event="shortened" expires="`, strconv.Itoa(seconds), `">`)
		d.line("   <uri>", xmlbody.Escape(r.Contact.String()), "</uri>")
	})
}

// regInfo writes an element for each identity, with a contact that it leaves open. The IDs are the same in every document.
func (g *Registrar) regInfo(r *Registration, namespaces string, version uint32, state string, openContact func(d *document, aor, id string)) string {
	identities := g.PublicIdentities(r)
	if last := len(identities) - 1; last > 1 && identities[last] == g.Subscriber.Tel {
		identities = append([]string{identities[0], identities[last]}, identities[1:last]...)
	}
	const usualElement = 700 // bytes
	d := &document{}
	d.Grow(usualElement * len(identities))
	d.line(`<?xml version="1.0" encoding="UTF-8"?>`)
	d.line(`<reginfo xmlns="urn:ietf:params:xml:ns:reginfo"`, namespaces, ` version="`, strconv.FormatUint(uint64(version), 10), `" state="`, state, `">`)
	for i, aor := range identities {
		d.line(` <registration aor="`, xmlbody.Escape(aor), `" id="a`, strconv.Itoa(100+i), `" state="active">`)
		openContact(d, aor, strconv.Itoa(980+i))
		d.line("  </contact>")
		d.line(" </registration>")
	}
	d.line("</reginfo>")
	return d.String()
}

type document struct{ strings.Builder }

func (d *document) line(pieces ...string) {
	for _, piece := range pieces {
		d.WriteString(piece)
	}
	d.WriteString("\r\n")
}
