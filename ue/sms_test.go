package ue

import (
	"encoding/hex"
	"strings"
	"testing"
	"time"

	"github.com/imsloop/imsloop/internal/config"
)

// The bodies in these tests are as tshark reads them.
const (
	deliverHello = "010307912120550591f90018040b912120550501f100006210203040504005e8329bfd06"
	submitReport = "03014109010062102030405040"
	statusReport = "010207912120550591f9001906070b912120550501f2621020304050406210203040504000"
)

var withSMS = with(func(ue *config.UE) { ue.SMSOverIP, ue.SMSCIdentity = true, "sip:smsc@"+addrB.String() })

func (n *peer) sendSMS(body string, lines ...string) (callID string) {
	n.t.Helper()
	octets, err := hex.DecodeString(body)
	if err != nil {
		n.t.Fatal(err)
	}
	d := n.newDialog()
	n.request(d, "MESSAGE", append(lines, "Content-Type: application/vnd.3gpp.sms", "\n"+string(octets))...)
	return d.CallID
}

// awaitSMS takes a MESSAGE whose body starts with these octets, and accepts it.
func (n *peer) awaitSMS(body string, texts ...string) arrival {
	n.t.Helper()
	m := n.await("MESSAGE", append(texts, "!Contact")...)
	if got := hex.EncodeToString(m.Body); !strings.HasPrefix(got, body) {
		n.t.Fatalf("the body is %s, want %s", got, body)
	}
	m.reply(202)
	return m
}

func TestAnSMSIsSubmittedAndItsStatusReportAcknowledged(t *testing.T) {
	n, h := newPeer(t, withSMS, with(func(ue *config.UE) { ue.SMSStatusReport = true }))
	h.do("send-sms +12025550102 hello")
	submit := n.awaitSMS("00010007912120550591f91221010b912120550501f2000005e8329bfd06", "MESSAGE sip:smsc@")
	n.sendSMS(submitReport, "In-Reply-To: another")
	n.await("488")
	n.sendSMS(submitReport, "In-Reply-To: "+submit.CallID())
	n.await("200", "!Contact")
	callID := n.sendSMS(statusReport, "P-Asserted-Identity: <sip:gateway.example>")
	n.await("200")
	n.awaitSMS("020241020000", "MESSAGE sip:gateway.example ", "To: <sip:gateway.example>", "In-Reply-To: "+callID)
	n.wantSilence(time.Minute)
	h.wantEvents("sms-sent +12025550102", "sms-delivered +12025550102")
}

func TestAnSMSThatFailsDoesNotHoldUpTheNext(t *testing.T) {
	n, h := newPeer(t, withSMS)
	h.do("send-sms 1 "+strings.Repeat("long ", 40), "send-sms 2 b", "send-sms 3 c")
	n.awaitSMS("0001")
	n.sendSMS("05010129")
	n.await("200")
	n.await("MESSAGE").reply(403)
	n.awaitSMS("0003")
	n.wantSilence(time.Minute)
	h.wantEvents("sms-failed 1 the service centre refused it with RP cause 41", "sms-failed 2 403", "sms-failed 3 the service centre sent no report")
}

func TestPartsAreJoinedInWhateverOrderTheyCome(t *testing.T) {
	const head = "440b912120550501f1000062102030405040" // an SMS-DELIVER with a user data header
	n, h := newPeer(t, withSMS)
	for _, body := range []string{
		"010607912120550591f9001e" + head + "0c0500032a0202e8e8b2bc0c",
		deliverHello,
		"010507912120550591f9001c" + head + "0a0500032a0201906910",
	} {
		n.sendSMS(body)
		n.await("200")
		n.awaitSMS("02" + body[2:4])
	}
	h.wantEvents("sms-received +12025550101 hello", "sms-received +12025550101 Hi there")
}

func TestWhatIsNoSMSIsRefused(t *testing.T) {
	n, h := newPeer(t, withSMS)
	n.request(n.newDialog(), "MESSAGE", "Content-Type: text/plain", "\nhello")
	n.await("415", "Accept: application/vnd.3gpp.sms")
	n.sendSMS("01")
	n.await("400")
	n.sendSMS(deliverHello[:40])
	n.await("200")
	n.awaitSMS("0403015f")
	h.wantEvents("error cannot read an SMS")
}

func TestWithoutTheSettingThereIsNoSMS(t *testing.T) {
	n, h := newPeer(t)
	n.sendSMS(deliverHello)
	n.await("405")
	if err := h.try("send-sms 1 hello"); err == nil || !strings.Contains(err.Error(), "ue.sms-over-ip") {
		t.Errorf("got %v", err)
	}
}
