package ss

import (
	"fmt"
	"strings"

	"github.com/imsloop/imsloop/internal/body/xmlbody"
	"github.com/imsloop/imsloop/internal/config"
)

// publicIdentities are the IMPUs that a registration covers, then the tel URI (TS 34.229-1 A.1.3).
func (s *Session) publicIdentities(r *registration) []string {
	impus := s.subscriber.IMPUs
	if r == &s.emergency {
		return impus[:1]
	}
	if s.config.UE.Auth == config.Digest {
		impus = impus[:1]
	}
	if s.subscriber.Tel == "" {
		return impus
	}
	return append(impus[:len(impus):len(impus)], s.subscriber.Tel)
}

func (r *registration) publicGRUU(impu string) string { return impu + ";gr=" + r.gruuID }

func (s *Session) temporaryGRUU(r *registration) string {
	return "sip:tgruu." + r.gruuID + "@" + s.subscriber.Domain + ";gr"
}

// reginfo writes the body of TS 34.229-1 A.1.6: the default IMPU, the tel URI, then the other IMPUs.
func (s *Session) reginfo(r *registration, version uint32) string {
	identities := s.publicIdentities(r)
	if last := len(identities) - 1; identities[last] == s.subscriber.Tel {
		identities = append([]string{identities[0], identities[last]}, identities[1:last]...)
	}
	var b strings.Builder
	b.WriteString(`<?xml version="1.0" encoding="UTF-8"?>` + "\r\n" + `<reginfo xmlns="urn:ietf:params:xml:ns:reginfo"`)
	if s.gruu {
		b.WriteString(` xmlns:gr="urn:ietf:params:xml:ns:gruuinfo"`)
	}
	fmt.Fprintf(&b, ` version="%d" state="full">`+"\r\n", version)
	for i, aor := range identities {
		fmt.Fprintf(&b, ` <registration aor="%s" id="a%d" state="active">`+"\r\n", xmlbody.Escape(aor), 100+i)
		s.writeContact(&b, r, aor, 980+i)
		b.WriteString(" </registration>\r\n")
	}
	b.WriteString("</reginfo>\r\n")
	return b.String()
}

func (s *Session) writeContact(b *strings.Builder, r *registration, aor string, id int) {
	event, details := "registered", ""
	switch {
	case aor == s.subscriber.Tel:
		event, aor = "created", s.subscriber.IMPUs[0] // a tel URI has no GRUUs of its own
	case s.gruu:
		details = fmt.Sprintf(` callid="%s" cseq="%d"`, xmlbody.Escape(r.last.CallID()), r.last.CSeq().Number)
	}
	fmt.Fprintf(b, `  <contact id="%d" state="active" event="%s"%s>`+"\r\n", id, event, details)
	fmt.Fprintf(b, "   <uri>%s</uri>\r\n", xmlbody.Escape(r.contact.String()))
	if s.gruu {
		fmt.Fprintf(b, `   <unknown-param name="+sip.instance">%s</unknown-param>`+"\r\n", xmlbody.Escape(`"`+r.instance+`"`))
		fmt.Fprintf(b, `   <gr:pub-gruu uri="%s"/>`+"\r\n", xmlbody.Escape(r.publicGRUU(aor)))
		fmt.Fprintf(b, `   <gr:temp-gruu uri="%s" first-cseq="%d"/>`+"\r\n", xmlbody.Escape(s.temporaryGRUU(r)), r.last.CSeq().Number)
	}
	b.WriteString("  </contact>\r\n")
}
