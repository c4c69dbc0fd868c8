package ue

import (
	"strings"
	"testing"
	"time"

	"github.com/imsloop/imsloop/internal/body/ecall"
	"github.com/imsloop/imsloop/internal/body/msd"
	"github.com/imsloop/imsloop/internal/body/pidf"
	"github.com/imsloop/imsloop/internal/config"
	"github.com/imsloop/imsloop/internal/proto/sip"
)

// namedPart follows a header such as Call-Info to its body part.
func namedPart(t *testing.T, m arrival, header string) sip.Part {
	t.Helper()
	url, _, _ := strings.Cut(m.Get(header), ";")
	part, found := m.PartByCID(url)
	if !found {
		t.Fatalf("%s names no part of\n%s", header, m.Message)
	}
	return part
}

func withControl(control ecall.Control, others ...sip.Part) []string {
	contentType, body := sip.Multipart("b", append(others, sip.Part{Type: ecall.ControlType, ContentID: "psap@example.org", Body: control.Bytes()})...)
	return []string{"Call-Info: <cid:psap@example.org>;purpose=" + ecall.ControlPurpose, "Content-Type: " + contentType, "\n" + string(body)}
}

func TestECall(t *testing.T) {
	r, phone, _ := registered(t)
	normal := r.toPhone.Remote.Port()
	phone.do("ecall automatic")
	if own := r.authenticate(r.await("REGISTER", ";sos>", "!Security-Verify"), 600000); own.PortS == normal {
		t.Error("the emergency registration has the ports of the normal one")
	}
	invite := r.await("INVITE", "INVITE urn:service:sos.ecall.automatic ", "Route: <sip:192.0.2.2:5068;lr>\r", "Recv-Info: EmergencyCallData.eCall.MSD",
		"Content-Disposition: by-reference;handling=optional", ecall.ControlType, "P-Preferred-Identity: <sip:+12025550100@", "!precondition", "!Geolocation")
	wantMSD := func(m arrival, identifier uint8) sip.Part {
		part := namedPart(t, m, "Call-Info")
		if data, err := msd.Decode(part.Body); err != nil || data.Identifier != identifier || !data.Automatic || data.VIN != "TESTCAR0000000100" {
			t.Errorf("MSD %d is %+v, %v", identifier, data, err)
		}
		return part
	}
	ack := ecall.Acknowledge(wantMSD(invite, 1).ContentID, true)
	invite.reply(200, append(withControl(ack, sip.Part{Type: sip.SDPType, Body: []byte(speech(1))}), "Recv-Info: "+ecall.InfoPackage)...)
	r.await("ACK")
	phone.wantEvents("emergency-registered", "msd-acknowledged", "established AMR-WB")
	if phone.try("hold") == nil {
		t.Error("an emergency call was held")
	}

	d := dialogOf(invite)
	ask := func(control ecall.Control) arrival {
		r.request(d, sip.Info, append(withControl(control), "Info-Package: "+ecall.InfoPackage)...)
		r.await("200", "Content-Length: 0")
		info := r.await("INFO", "Info-Package: EmergencyCallData.eCall.MSD", "Content-Disposition: Info-Package")
		info.reply(200)
		return info
	}
	wantMSD(ask(ecall.RequestMSD()), 2)
	wantText(t, ask(ecall.Control{Requests: []ecall.Request{{Action: "honk"}}}).Message, `ref="psap@example.org"`, `reason="unsupported"`)
	r.request(d, sip.Info, "Info-Package: other")
	r.await("469", "Recv-Info: EmergencyCallData.eCall.MSD")
}

func TestDeclinedECall(t *testing.T) {
	for received, event := range map[bool]string{true: "msd-acknowledged", false: "msd-not-acknowledged"} {
		n, phone := newPeer(t)
		phone.do("ecall manual")
		invite := n.await("INVITE", "To: <urn:service:sos.ecall.manual>")
		invite.reply(486, withControl(ecall.Acknowledge(namedPart(t, invite, "Call-Info").ContentID, received))...)
		n.await("ACK")
		n.wantSilence(time.Minute)
		phone.wantEvents(event, "ended 486")
	}
}

func TestEmergencyCallWithoutRegistration(t *testing.T) {
	r, phone, _ := registered(t, with(func(ue *config.UE) { ue.Location = true }))
	phone.do("dial-emergency")
	r.await("REGISTER", ";sos>").reply(403)
	invite := r.await("INVITE", "INVITE urn:service:sos ", `From: "Anonymous"`, "+sip.instance", "Route: <sip:192.0.2.2:5060;lr>\r",
		"Geolocation-Routing: yes", "!sec-agree", "!P-Preferred-Identity")
	if err := pidf.Check(namedPart(t, invite, "Geolocation").Body); err != nil {
		t.Error(err)
	}
}
