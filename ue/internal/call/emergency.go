package call

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/emiago/sipgo/sip"

	"github.com/imsloop/imsloop/internal/body/ecall"
	"github.com/imsloop/imsloop/internal/body/msd"
	"github.com/imsloop/imsloop/internal/body/pidf"
	"github.com/imsloop/imsloop/ue/internal/event"
	"github.com/imsloop/imsloop/ue/internal/message"
	"github.com/imsloop/imsloop/ue/internal/ua"
)

// Service is the URN of an emergency service (RFC 5031).
type Service string

// The emergency services.
const (
	SOS            Service = "urn:service:sos"
	ManualECall    Service = ecall.ManualURN
	AutomaticECall Service = ecall.AutomaticURN
	// TestECall has the data of an eCall, but is an ordinary call to a test centre (TS 23.167 annex N).
	TestECall Service = ecall.TestURN
)

// IsSOS reports whether a text is urn:service:sos or one of its sub-services.
func (s Service) IsSOS() bool {
	sub, found := strings.CutPrefix(strings.ToLower(string(s)), string(SOS))
	return found && (sub == "" || sub[0] == '.' && strings.Trim(sub, "abcdefghijklmnopqrstuvwxyz0123456789.-") == "")
}

// IsEmergencyNumber reports whether a URI stands for a number that the phone knows as one for emergencies.
// A user of another domain does not, whatever its name.
func IsEmergencyNumber(a *ua.Agent, uri sip.Uri) bool {
	number := uri.User
	switch kind := message.Param(uri.UriParams, "user"); {
	case uri.Scheme == "tel":
		number = strings.TrimPrefix(uri.String(), "tel:")
	case !a.PCSCF.IsValid(), kind == "" && !strings.EqualFold(uri.Host, a.Subscriber.Domain):
		return false
	}
	number, _, _ = strings.Cut(number, ";")
	return a.UE.IsEmergencyNumber(number)
}

// callBackTime is how long after an eCall the PSAP may call back and ask for the MSD.
const callBackTime = time.Hour

// maxReplies is how many requests of the PSAP may wait for our INFO.
const maxReplies = 16

// emergency is what an emergency call has beyond an ordinary one (TS 24.229 5.1.6.8, RFC 8147).
type emergency struct {
	agent    *ua.Agent
	service  Service
	incident time.Time
	ended    time.Time    // its latest call
	initial  message.Part // the MSD of the INVITE
	sent     uint8        // MSDs so far
	replies  []message.Part
}

// newEmergency returns nil for an ordinary call.
func newEmergency(a *ua.Agent, service Service) (e *emergency, err error) {
	if service != "" {
		e = &emergency{agent: a, service: service, incident: a.Date()}
	}
	if e.isECall() {
		e.initial, err = e.nextMSD(ecall.ByReferenceOptional)
	}
	return e, err
}

func (e *emergency) isECall() bool {
	return e != nil && (e.service == ManualECall || e.service == AutomaticECall || e.service == TestECall)
}

func (e *emergency) hasReply() bool { return e != nil && len(e.replies) > 0 }

// infoPackages is the value of Recv-Info.
func (e *emergency) infoPackages() string {
	if e.isECall() {
		return ecall.InfoPackage
	}
	return ""
}

func (e *emergency) nextMSD(disposition string) (message.Part, error) {
	e.sent++
	set := msd.FromVehicle(e.agent.UE.Vehicle, e.service == AutomaticECall, e.sent, e.incident)
	set.Test = e.service == TestECall
	data, err := msd.Encode(set)
	if err != nil {
		return message.Part{}, fmt.Errorf("ue.vehicle makes no MSD: %w", err)
	}
	return e.newPart(ecall.MSDType, disposition, data), nil
}

func (e *emergency) newPart(mediaType, disposition string, body []byte) message.Part {
	return message.Part{Type: mediaType, ContentID: e.agent.Token() + "@ue.invalid", Disposition: disposition, Body: body}
}

func callInfo(part message.Part) string {
	purpose := ecall.ControlPurpose
	if part.Type == ecall.MSDType {
		purpose = ecall.MSDPurpose
	}
	return "<cid:" + part.ContentID + ">;purpose=" + purpose
}

// fillInvite adds the location and the MSD to an INVITE that has its SDP.
func (e *emergency) fillInvite(m *message.Message, identity string) {
	parts := []message.Part{{Type: message.SDPType, Body: m.Body()}}
	if e.agent.UE.Location && e.service.IsSOS() {
		parts = append(parts, e.addLocation(m, identity))
	}
	if e.isECall() {
		m.AddToken("Accept", ecall.ControlType).Add("Call-Info", callInfo(e.initial)).Add("Recv-Info", ecall.InfoPackage)
		parts = append(parts, e.initial)
	}
	if len(parts) > 1 {
		m.SetParts(e.agent.Token(), parts...)
	}
}

// addLocation returns the part that the headers name (RFC 6442).
func (e *emergency) addLocation(m *message.Message, identity string) message.Part {
	at := &e.agent.UE.Vehicle
	location := e.newPart(pidf.MediaType, "render;handling=optional", pidf.Build(identity, at.Latitude, at.Longitude, e.incident))
	m.Add("Geolocation", "<cid:"+location.ContentID+">").Add("Geolocation-Routing", "yes")
	return location
}

// detectEmergency follows a response that shows an ordinary call to have reached a PSAP (TS 24.229 5.1.6.10).
// The phone's Contact is always right, so only a location can be owed.
func (l *leg) detectEmergency(m *message.Message) {
	c := l.call
	isPSAP := func(a message.Address) bool {
		return Service(a.URI.String()).IsSOS() || IsEmergencyNumber(c.agent, a.URI)
	}
	if c.emergency == nil && c.link.Registration != nil && slices.ContainsFunc(m.Addresses("P-Asserted-Identity"), isPSAP) {
		c.emergency = &emergency{agent: c.agent, service: SOS, incident: c.agent.Date()}
		l.owesLocation = c.agent.UE.Location
	}
}

func (l *leg) sendLocation() {
	c := l.call
	l.owesLocation = false
	l.send(sip.UPDATE, func(m *message.Message) {
		m.Add("Contact", c.contact()).SetParts(c.agent.Token(), c.emergency.addLocation(m, c.link.Identity()))
	}, func(m *message.Message) {
		if !m.Succeeded() {
			c.emit(event.Error, "the PSAP refused the location: "+m.Outcome())
		}
	})
}

// calledBack returns the eCall that an INVITE calls back (RFC 7090), or nil. Its MSDs go on counting.
func (t *Table) calledBack(invite *message.Message) *emergency {
	e := t.lastECall
	isCallBack := invite.HasToken("Priority", "psap-callback") || invite.HasToken("Recv-Info", ecall.InfoPackage)
	if e == nil || !isCallBack || t.agent.Date().Sub(e.ended) > callBackTime {
		return nil
	}
	e.replies = nil
	return e
}

// controlBlock finds the control block of a message, also under the type that TS 34.229-1 A.3.1 prints.
func controlBlock(m *message.Message) (message.Part, ecall.Control, error) {
	part, found := m.Part(ecall.ControlType)
	if !found {
		part, _ = m.Part("application/EmergencyCallData.eCall.Control+xml")
	}
	control, err := ecall.ParseControl(part.Body)
	return part, control, err
}

// reportMSD reads the final response to an eCall, which may acknowledge the MSD even if it declines the call.
func (c *Call) reportMSD(m *message.Message) {
	if !c.emergency.isECall() {
		return
	}
	id := c.emergency.initial.ContentID
	if _, control, err := controlBlock(m); err == nil && (control.Confirms(id) || control.Confirms("cid:"+id)) {
		c.emit(event.MSDAcknowledged, "")
	} else {
		c.emit(event.MSDNotAcknowledged, "")
	}
}

// onInfo takes an INFO (RFC 6086 4.2.2). The only package is that of an eCall.
func (l *leg) onInfo(tx *ua.Server) {
	e := l.call.emergency
	switch name, _ := message.ParseValue(tx.Request.Get("Info-Package")); {
	case name == "" && len(tx.Request.Body()) == 0:
		tx.Reply(200)
	case name == "":
		tx.Respond(tx.Response(415).Add("Accept", ua.Accept))
	case name != e.infoPackages():
		tx.Respond(tx.Response(469).Add("Recv-Info", e.infoPackages()))
	default:
		e.obeyPSAP(tx)
	}
}

// obeyPSAP prepares the INFO that answers each request in a control block (RFC 8147 9.1.3).
func (e *emergency) obeyPSAP(tx *ua.Server) {
	switch part, control, err := controlBlock(tx.Request); {
	case part.Type == "":
		tx.Respond(tx.Response(415).Add("Accept", ecall.ControlType))
	case err != nil:
		tx.Reply(400)
	case len(e.replies)+len(control.Requests) > maxReplies:
		tx.AskToRetry()
	default:
		tx.Reply(200)
		for _, request := range control.Requests {
			e.replies = append(e.replies, e.replyTo(part.ContentID, request))
		}
	}
}

func (e *emergency) replyTo(ref string, request ecall.Request) message.Part {
	reason := ecall.Unsupported
	if request.AsksForMSD() {
		part, err := e.nextMSD(ecall.ByReference)
		if err == nil {
			return part
		}
		reason = ecall.Unable
	} else if request.Action == ecall.SendData {
		reason = ecall.DataUnsupported
	}
	return e.newPart(ecall.ControlType, ecall.ByReference, ecall.Refuse(ref, request.Action, reason).Bytes())
}

func (l *leg) sendReplyToPSAP() {
	e := l.call.emergency
	part := e.replies[0]
	e.replies = e.replies[1:]
	l.send(sip.INFO, func(m *message.Message) {
		m.Add("Info-Package", ecall.InfoPackage).Add("Call-Info", callInfo(part)).Add("Content-Disposition", ecall.InfoDisposition)
		m.SetParts(e.agent.Token(), part)
	}, func(m *message.Message) {
		if !m.Succeeded() {
			l.call.emit(event.Error, "the PSAP refused an INFO: "+m.Outcome())
		}
	})
}
