package ue

import (
	"fmt"
	"strings"
	"time"

	"github.com/imsloop/imsloop/internal/body/ecall"
	"github.com/imsloop/imsloop/internal/body/msd"
	"github.com/imsloop/imsloop/internal/body/pidf"
	"github.com/imsloop/imsloop/internal/control/user"
	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/proto/transaction"
)

// maxReplies is how many requests of the PSAP may wait for our INFO.
const maxReplies = 16

// emergency is what an emergency call has beyond an ordinary one (TS 24.229 5.1.6.8, RFC 8147).
type emergency struct {
	ecall     bool
	automatic bool
	incident  time.Time
	initial   sip.Part // the MSD of the INVITE
	sent      uint8    // MSDs so far
	replies   []sip.Part
}

// serviceURN is the target of an emergency call, and empty for any other action.
func serviceURN(a user.Action) string {
	switch {
	case a.Verb == user.DialEmergency:
		return "urn:service:sos"
	case a.Verb != user.ECall:
		return ""
	case a.Argument == "automatic":
		return ecall.AutomaticURN
	default:
		return ecall.ManualURN
	}
}

// newEmergency returns nil for an ordinary call.
func (p *Phone) newEmergency(a user.Action) (e *emergency, err error) {
	if urn := serviceURN(a); urn != "" {
		e = &emergency{ecall: a.Verb == user.ECall, automatic: urn == ecall.AutomaticURN, incident: p.date()}
	}
	if e != nil && e.ecall {
		e.initial, err = e.nextMSD(p, ecall.ByReferenceOptional)
	}
	return e, err
}

func (e *emergency) nextMSD(p *Phone, disposition string) (sip.Part, error) {
	e.sent++
	data, err := msd.Encode(msd.FromVehicle(p.ue.Vehicle, e.automatic, e.sent, e.incident))
	if err != nil {
		return sip.Part{}, fmt.Errorf("ue.vehicle makes no MSD: %w", err)
	}
	return p.newPart(ecall.MSDType, disposition, data), nil
}

func (p *Phone) newPart(mediaType, disposition string, body []byte) sip.Part {
	value, _ := sip.ParseValue(disposition)
	return sip.Part{Type: mediaType, ContentID: p.token() + "@ue.invalid", Disposition: value, Body: body}
}

func callInfo(part sip.Part) string {
	purpose := ecall.ControlPurpose
	if part.Type == ecall.MSDType {
		purpose = ecall.MSDPurpose
	}
	return "<cid:" + part.ContentID + ">;purpose=" + purpose
}

// fillEmergency adds the location and the MSD to an INVITE that has its SDP.
func (c *call) fillEmergency(b *sip.Builder) {
	p, e := c.phone, c.emergency
	parts := []sip.Part{{Type: sip.SDPType, Body: b.Body}}
	if p.ue.Location {
		body := pidf.Build(c.link.identity(), p.ue.Vehicle.Latitude, p.ue.Vehicle.Longitude, e.incident)
		location := p.newPart(pidf.MediaType, "render;handling=optional", body)
		b.Add("Geolocation", "<cid:"+location.ContentID+">").Add("Geolocation-Routing", "yes")
		parts = append(parts, location)
	}
	if e.ecall {
		addToken(b, "Accept", ecall.ControlType)
		b.Add("Call-Info", callInfo(e.initial)).Add("Recv-Info", ecall.InfoPackage)
		parts = append(parts, e.initial)
	}
	if len(parts) > 1 {
		b.SetBody(sip.Multipart(p.token(), parts...))
	}
}

// controlBlock finds the control block of a message, also under the type that TS 34.229-1 A.3.1 prints.
func controlBlock(m *sip.Message) (sip.Part, ecall.Control, error) {
	part, found := m.Part(ecall.ControlType)
	if !found {
		part, _ = m.Part("application/EmergencyCallData.eCall.Control+xml")
	}
	control, err := ecall.ParseControl(part.Body)
	return part, control, err
}

// reportMSD reads the final response to an eCall, which may acknowledge the MSD even if it declines the call.
func (c *call) reportMSD(m *sip.Message) {
	if !c.emergency.isECall() {
		return
	}
	id := c.emergency.initial.ContentID
	if _, control, err := controlBlock(m); err == nil && (control.Confirms(id) || control.Confirms("cid:"+id)) {
		c.phone.emit(MSDAcknowledged, "")
	} else {
		c.phone.emit(MSDNotAcknowledged, "")
	}
}

func (e *emergency) isECall() bool { return e != nil && e.ecall }

func (e *emergency) owesReply() bool { return e != nil && len(e.replies) > 0 }

// infoPackages is the value of Recv-Info.
func (c *call) infoPackages() string {
	if c.emergency.isECall() {
		return ecall.InfoPackage
	}
	return ""
}

// informed takes an INFO (RFC 6086 4.2.2). The only package is that of an eCall.
func (c *call) informed(tx *transaction.Server) {
	p, m := c.phone, tx.Request.Message
	name, _, _ := strings.Cut(m.Get("Info-Package"), ";")
	switch name = strings.TrimSpace(name); {
	case name == "" && len(m.Body) == 0:
		p.respond(tx, 200)
	case name == "":
		tx.Respond(p.response(m, 415).Add("Accept", accept))
	case name != c.infoPackages():
		tx.Respond(p.response(m, 469).Add("Recv-Info", c.infoPackages()))
	default:
		c.obeyPSAP(tx)
	}
}

// obeyPSAP prepares the INFO that answers each request in a control block (RFC 8147 9.1.3).
func (c *call) obeyPSAP(tx *transaction.Server) {
	p, e, m := c.phone, c.emergency, tx.Request.Message
	part, control, err := controlBlock(m)
	switch {
	case part.Type == "":
		tx.Respond(p.response(m, 415).Add("Accept", ecall.ControlType))
		return
	case err != nil:
		p.respond(tx, 400)
		return
	case len(e.replies)+len(control.Requests) > maxReplies:
		c.askToRetry(tx)
		return
	}
	p.respond(tx, 200)
	for _, request := range control.Requests {
		e.replies = append(e.replies, e.replyTo(p, part.ContentID, request))
	}
}

func (e *emergency) replyTo(p *Phone, ref string, request ecall.Request) sip.Part {
	reason := ecall.Unsupported
	if request.AsksForMSD() {
		part, err := e.nextMSD(p, ecall.ByReference)
		if err == nil {
			return part
		}
		reason = ecall.Unable
	} else if request.Action == ecall.SendData {
		reason = ecall.DataUnsupported
	}
	return p.newPart(ecall.ControlType, ecall.ByReference, ecall.Refuse(ref, request.Action, reason).Bytes())
}

func (c *call) sendReply(l *leg) {
	p, e := c.phone, c.emergency
	part := e.replies[0]
	e.replies = e.replies[1:]
	c.send(l, sip.Info, func(b *sip.Builder) {
		b.Add("Info-Package", ecall.InfoPackage).Add("Call-Info", callInfo(part)).Add("Content-Disposition", ecall.InfoDisposition)
		b.SetBody(sip.Multipart(p.token(), part))
	}, func(m *sip.Message) {
		if !succeeded(m) {
			p.emit(Error, "the PSAP refused an INFO: "+outcome(m))
		}
	})
}
