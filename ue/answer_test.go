package ue

import (
	"io"
	"net"
	"strings"
	"testing"
	"time"

	"github.com/imsloop/imsloop/internal/proto/sip"
)

func TestRingsEveryMinute(t *testing.T) {
	n, _ := newPeer(t)
	d := n.newDialog()
	n.request(d, sip.Invite, speech(1))
	n.await("180")
	for range 2 { // the repeats are alike, so only the wire shows them
		n.wire = nil
		if n.run(time.Minute); n.flow() != ">180" {
			t.Errorf("a minute of ringing has %q", n.flow())
		}
	}
}

// The cases are those of RFC 3312 9.
func TestUnknownPreconditions(t *testing.T) {
	const tags = "Supported: 100rel, precondition"
	n, phone := newPeer(t)
	n.request(n.newDialog(), sip.Invite, tags, speech(1, "a=curr:foo e2e none", "a=des:foo mandatory e2e send"))
	n.await("580", "m=audio 0 ", "a=des:foo unknown e2e recv")

	d := n.newDialog()
	n.request(d, sip.Invite, tags, speech(1, "a=curr:foo local none", "a=des:foo mandatory local sendrecv", "a=des:bar optional e2e sendrecv"))
	n.prack(d, n.await("183", "a=conf:foo remote sendrecv", "!bar"))
	n.wantSilence(5 * time.Second)
	n.request(d, sip.Update, speech(2, "a=curr:foo local sendrecv", "a=des:foo mandatory local sendrecv"))
	n.await("200", "a=curr:foo remote sendrecv", "!a=conf")
	n.await("180")
	phone.wantEvents("ended the mandatory precondition foo is unknown", "incoming-call")
}

func TestSendsOnlyTheEventsThatThePeerLists(t *testing.T) {
	for list, refused := range map[string]string{"0-9,11": "*AD", "0-11": "AD", "0-15": "", "": ""} {
		n, phone, invite := earlyCall(t)
		answer := speech(1, "a=rtpmap:107 telephone-event/16000")
		if list != "" {
			answer += "a=fmtp:107 " + list + "\r\n"
		}
		invite.reply(200, strings.Replace(answer, "AVP 105", "AVP 105 107", 1))
		n.await("ACK")
		for _, key := range "09*#AD" {
			if err := phone.try("dtmf " + string(key)); err != nil != strings.ContainsRune(refused, key) {
				t.Errorf("%c with the list %q: %v", key, list, err)
			}
		}
	}
}

func TestUnknownBodies(t *testing.T) {
	mixed := func(disposition string) []string {
		return []string{
			"Content-Type: multipart/mixed;boundary=b",
			"\n--b\r\nContent-Type: application/sdp\r\n\r\n" + speech(1) + "\r\n--b\r\nContent-Type: application/isup\r\n" + disposition + "\r\nx\r\n--b--\r\n",
		}
	}
	for _, c := range []struct {
		lines        []string
		status, text string
	}{
		{mixed(""), "415", "Accept: application/sdp"},
		{mixed("Content-Disposition: signal;handling=required\r\n"), "415", "Accept: application/sdp"},
		{mixed("Content-Disposition: signal; handling=optional\r\n"), "180", ""},
		{[]string{"Content-Type: text/plain", "Content-Disposition: render;handling=optional", "\nx"}, "180", ""},
		{[]string{speech(1), "Content-Encoding: gzip"}, "415", "Accept-Encoding: identity"},
	} {
		n, _ := newPeer(t)
		n.request(n.newDialog(), sip.Invite, c.lines...)
		n.await(c.status, c.text)
	}
}

func TestAPRACKWithAnUnusableOfferGets200(t *testing.T) {
	n, _ := newPeer(t)
	d := n.newDialog()
	n.request(d, sip.Invite, "Supported: 100rel", speech(1))
	progress := n.await("183")
	n.request(d, sip.Prack, "RAck: "+progress.Get("RSeq")+" 1 INVITE", strings.Replace(speech(2), "AMR-WB/16000/1", "opus/48000/2", 1))
	n.await("200", "PRACK", "m=audio 0 ")
	n.await("488", "1 INVITE")
}

func TestOffersEveryCodecToAReInviteWithoutSDP(t *testing.T) {
	n, _ := newPeer(t, autoAnswer)
	d := n.newDialog()
	n.request(d, sip.Invite, strings.Replace(speech(1, "a=rtpmap:96 opus/48000/2", inactive), "AVP 105", "AVP 105 96", 1))
	n.await("180")
	n.await("200", "!EVS")
	n.request(d, sip.Invite)
	n.await("200", "RTP/AVP 105 ", "a=rtpmap:105 AMR-WB/16000", " EVS/16000", " AMR/8000", "telephone-event/8000", "!a=rtpmap:96 ")
}

func TestAResetConnectionFailsTheCallAtOnce(t *testing.T) {
	listener, err := net.ListenTCP("tcp", &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1)})
	if err != nil {
		t.Fatal(err)
	}
	defer listener.Close()
	go func() {
		if conn, err := listener.AcceptTCP(); err == nil {
			_, _ = io.ReadFull(conn, make([]byte, 100))
			_ = conn.SetLinger(0)
			_ = conn.Close()
		}
	}()
	call, err := startDevice(t, Options{}).Dial(t.Context(), "sip:"+listener.Addr().String()+";transport=tcp")
	if err != nil {
		t.Fatal(err)
	}
	// A timeout would be a 408.
	if ended, err := call.Await(t.Context(), Ended); !strings.HasPrefix(ended.Detail, "503 (the TCP connection to") {
		t.Errorf("the call ended with %q, %v", ended.Detail, err)
	}
}
