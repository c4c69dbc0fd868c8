package rules

import (
	"slices"
	"strconv"
	"strings"

	"github.com/imsloop/imsloop/internal/body/ecall"
	"github.com/imsloop/imsloop/internal/body/msd"
	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/record/finding"
)

var (
	ecallURN = shall("ecall.urn", finding.Read, "RFC 8147 7, 8",
		"An eCall URN is urn:service:sos.ecall.manual, urn:service:sos.ecall.automatic or urn:service:test.sos.ecall.")
	ecallPart = shall("ecall.part", finding.Read, "RFC 8147 6",
		"An MSD or control block is a part of a multipart body, by reference, and Call-Info names its Content-ID and purpose.")
	ecallInfo = shall("ecall.info", finding.Read, "RFC 8147 14.9, 14.9.6",
		"An INFO with eCall data names the eCall package, has the disposition Info-Package and holds at most one MSD.")
	ecallControl = shall("ecall.control", finding.Read, "RFC 8147 9.1",
		"A control block is well-formed XML with the defined root and the mandatory attributes.")
	ecallAck = shall("ecall.ack", finding.Read, "RFC 8147 6, 9.1.1",
		"An MSD is acknowledged in the final response, by its Content-ID, saying whether it was received.")
	ecallRequest = shall("ecall.request", finding.Derived, "RFC 8147 14.9, RFC 6086 4.2.1",
		"A party that asks for an MSD has listed the eCall package in its own Recv-Info, or no INFO may bring one.")
	ecallMSD = shall("ecall.msd", finding.Derived, "RFC 8147 6, EN 15722",
		"The MSD decodes, and its values are possible.")
	ecallMSDAdvice = should("ecall.msd-plausible", finding.Unverified, "TS 24.229 5.1.6.11, EN 15722",
		"The MSD has at most 140 octets, and its values agree with each other.")
	ecallActivation = shall("ecall.activation", finding.Added, "RFC 8147 7, 8, EN 15722",
		"The MSD says automatic or manual, and test or emergency, as the URN does.")
)

// purposeOf is the Call-Info purpose of a part that holds eCall data, or "".
func purposeOf(p sip.Part) string {
	switch {
	case strings.EqualFold(p.Type, ecall.MSDType):
		return ecall.MSDPurpose
	case strings.EqualFold(p.Type, ecall.ControlType):
		return ecall.ControlPurpose
	}
	return ""
}

func (j *judge) eCall(m *sip.Message, parts []sip.Part) {
	urn := j.serviceURN(m)
	referenced := j.references(m)
	blocks, msds := 0, 0
	for _, p := range parts {
		purpose := purposeOf(p)
		if purpose == "" {
			continue
		}
		blocks++
		j.dataPart(m, p, purpose, slices.Contains(referenced, p.ContentID))
		if purpose == ecall.MSDPurpose {
			msds++
			j.msd(p, urn, m.Method == sip.Invite && m.ToTag() == "")
		} else {
			j.control(m, p)
		}
	}
	if blocks > 0 && m.Method == sip.Info {
		j.eCallInfo(m, msds)
	}
}

// serviceURN returns the Request-URI of an INVITE in lower case, if it is a URN.
func (j *judge) serviceURN(m *sip.Message) string {
	if m.Method != sip.Invite || m.RequestURI().Scheme != "urn" {
		return ""
	}
	urn := strings.ToLower(m.RequestURIText())
	if strings.Contains(urn, "ecall") {
		if b := j.check(ecallURN, m.FirstLine, urn == ecall.ManualURN || urn == ecall.AutomaticURN || urn == ecall.TestURN); b != nil {
			b.say("the Request-URI is none of the eCall URNs").want(ecall.ManualURN+", "+ecall.AutomaticURN+" or "+ecall.TestURN, urn)
		}
	}
	return urn
}

// references judges the Call-Info values with an eCall purpose, and returns the Content-IDs of the parts they name.
func (j *judge) references(m *sip.Message) (contentIDs []string) {
	values := m.List("Call-Info")
	for _, h := range values[:min(len(values), sip.MaxParts)] {
		a, _ := sip.ParseAddress(h.Value)
		purpose := a.Params.Get("purpose")
		if a.URI.Scheme != "cid" || !strings.EqualFold(purpose, ecall.MSDPurpose) && !strings.EqualFold(purpose, ecall.ControlPurpose) {
			continue
		}
		p, found := m.PartByCID(a.URI.String())
		if !found {
			j.fail(ecallPart, h.Line).say("no part of the body has the Content-ID that Call-Info names").want("<"+a.URI.Opaque+">", absent)
			continue
		}
		contentIDs = append(contentIDs, p.ContentID)
		if b := j.check(ecallPart, h.Line, strings.EqualFold(purpose, purposeOf(p))); b != nil {
			b.say("the purpose " + purpose + " does not fit the part that Call-Info names, which is " + p.Type)
		}
	}
	return contentIDs
}

func (j *judge) dataPart(m *sip.Message, p sip.Part, purpose string, referenced bool) {
	typeLine, _ := p.Headers.Find("Content-Type")
	disposition, _ := p.Headers.Find("Content-Disposition")
	switch {
	case !isMultipart(m):
		j.fail(ecallPart, typeLine.Line).say("eCall data must be in a multipart body, even as its only part").want("multipart/mixed", p.Type)
		return
	case p.ContentID == "":
		j.fail(ecallPart, typeLine.Line).say("the part has no Content-ID").want("Content-ID", absent)
	case !referenced:
		j.fail(ecallPart, typeLine.Line).say("no Call-Info names this part").want("Call-Info: <cid:"+p.ContentID+">;purpose="+purpose, absent)
	}
	if b := j.check(ecallPart, max(disposition.Line, typeLine.Line), strings.EqualFold(p.Disposition.Token, ecall.ByReference)); b != nil {
		b.say("the part's Content-Disposition must be "+ecall.ByReference).want(ecall.ByReference, orAbsent(p.Disposition.Token))
	}
}

func (j *judge) msd(p sip.Part, urn string, startsCall bool) {
	// The octets are no text, so a finding points at the part's Content-Type.
	h, _ := p.Headers.Find("Content-Type")
	data, err := msd.Decode(p.Body)
	if b := j.check(ecallMSD, h.Line, err == nil); b != nil {
		b.say("the MSD does not decode: " + err.Error())
		return
	}
	for _, problem := range msd.Check(data, len(p.Body)) {
		r := ecallMSD
		if problem.Unverified {
			r = ecallMSDAdvice
		}
		j.fail(r, h.Line).say(problem.Message)
	}
	if startsCall && data.Identifier != 1 {
		j.fail(ecallMSDAdvice, h.Line).say("the messageIdentifier of a new eCall should be 1").want("1", strconv.Itoa(int(data.Identifier)))
	}
	agrees := func(field string, got, wanted bool) {
		if b := j.check(ecallActivation, h.Line, got == wanted); b != nil {
			b.say("the MSD's "+field+" does not agree with "+urn).want(strconv.FormatBool(wanted), strconv.FormatBool(got))
		}
	}
	switch urn {
	case ecall.ManualURN, ecall.AutomaticURN:
		agrees("automaticActivation", data.Automatic, urn == ecall.AutomaticURN)
		agrees("testCall", data.Test, false)
	case ecall.TestURN:
		agrees("testCall", data.Test, true)
	}
}

func (j *judge) control(m *sip.Message, p sip.Part) {
	block, err := ecall.ParseControl(p.Body)
	if b := j.check(ecallControl, p.Line, err == nil); b != nil {
		b.say("the control block: " + err.Error())
	} else if len(block.Acks) > 0 && !m.IsRequest() && m.Status < 200 {
		j.fail(ecallAck, p.Line).say("an acknowledgement belongs in the final response, not in a provisional one")
	}
}

func (j *judge) eCallInfo(m *sip.Message, msds int) {
	has := func(header, wanted string, same func(a, b string) bool) {
		h, _ := m.Find(header)
		v, _ := sip.ParseValue(h.Value)
		if b := j.check(ecallInfo, h.Line, same(v.Token, wanted)); b != nil {
			b.say("an INFO with eCall data must have "+header+": "+wanted).want(wanted, orAbsent(v.Token))
		}
	}
	has("Info-Package", ecall.InfoPackage, func(a, b string) bool { return a == b })
	has("Content-Disposition", ecall.InfoDisposition, strings.EqualFold)
	if msds > 1 {
		j.fail(ecallInfo, lineOf(m, "Content-Type")).say("an INFO holds at most one MSD")
	}
}

// askedForMSD judges an INFO by the packages that its sender has said it receives.
func (o *observer) askedForMSD(line int, listed []string) {
	p, found := o.m.Part(ecall.ControlType)
	if block, err := ecall.ParseControl(p.Body); !found || err != nil || !slices.ContainsFunc(block.Requests, ecall.Request.AsksForMSD) {
		return
	}
	if b := o.check(ecallRequest, line, slices.Contains(listed, ecall.InfoPackage)); b != nil {
		b.say("the sender asks for an MSD, but has not listed the eCall package in Recv-Info; names compare with their case").
			want(ecall.InfoPackage, orAbsent(strings.Join(listed, ", ")))
	}
}

// acknowledgedMSD judges a final response that has a control block. One without is not handled as an eCall, which is allowed.
func (o *observer) acknowledgedMSD(request *sip.Message) {
	if request.Method != sip.Invite || o.m.Status < 200 || !isMultipart(o.m) {
		return
	}
	sent, hasMSD := request.Part(ecall.MSDType)
	p, hasControl := o.m.Part(ecall.ControlType)
	if !hasMSD || !hasControl {
		return
	}
	block, err := ecall.ParseControl(p.Body)
	if err != nil {
		return
	}
	i := slices.IndexFunc(block.Acks, func(a ecall.Ack) bool { return a.Ref == sent.ContentID })
	if b := o.check(ecallAck, p.Line, i >= 0); b != nil {
		refs := make([]string, len(block.Acks))
		for n, a := range block.Acks {
			refs[n] = a.Ref
		}
		b.say("no ack has the Content-ID of the INVITE's MSD as its ref").want(sent.ContentID, orAbsent(strings.Join(refs, ", ")))
	} else if block.Acks[i].Received == nil {
		o.fail(ecallAck, p.Line).say("the ack must say whether the MSD was received").want("received", absent)
	}
}
