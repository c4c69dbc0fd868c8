package ue

import (
	"net/netip"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/imsloop/imsloop/internal/check/rules"
	"github.com/imsloop/imsloop/internal/config"
	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/proto/transaction"
	"github.com/imsloop/imsloop/internal/sim/network"
)

// The ports of the scripted network.
const (
	openPort   = 5060
	clientPort = 5066
	serverPort = 5068
)

const peerContact = "<sip:peer@192.0.2.2:5060>"

const fieldSamples = "../testdata/field/"

// peer is a network at addrB that a test scripts by hand. Only what the phone sends is judged.
type peer struct {
	*world
	layer    *transaction.Layer
	inbox    []arrival
	toPhone  transaction.Hop
	branches int
}

type arrival struct {
	*sip.Message
	in transaction.Incoming
	tx *transaction.Server
	at time.Duration
}

func throughPCSCF(s *Setup) {
	s.PCSCF, s.Config.UE.Callee = netip.AddrPortFrom(addrB, openPort), "sip:callee@example.org"
}

func newPeer(t testing.TB, options ...option) (*peer, *handset) {
	n := &peer{world: newWorld(t, 1), toPhone: transaction.Hop{LocalPort: openPort, Remote: netip.AddrPortFrom(addrA, sip.DefaultPort)}}
	n.judged[rules.B] = false
	n.layer = transaction.New(n.loop, n.hostB(network.Impairment{}), transaction.Options{OnRequest: n.keep})
	for _, port := range []uint16{openPort, clientPort, serverPort} {
		if _, err := n.layer.Listen(port); err != nil {
			t.Fatal(err)
		}
	}
	noMedia := with(func(ue *config.UE) { ue.Inactivity = 0 })
	return n, n.attach(n.net.Host(addrA), append([]option{noMedia}, options...)...)
}

func (n *peer) keep(tx *transaction.Server, in transaction.Incoming) {
	if in.Message.Status != 100 {
		n.inbox = append(n.inbox, arrival{in.Message, in, tx, n.loop.Now()})
		n.loop.Stop()
	}
}

// await takes the phone's next message other than 100, which must have this method or status and these texts.
func (n *peer) await(want string, texts ...string) arrival {
	n.t.Helper()
	if len(n.inbox) == 0 {
		n.run(time.Hour)
	}
	if len(n.inbox) == 0 {
		n.t.Fatalf("no %s came after %s", want, n.flow())
	}
	got := n.inbox[0]
	n.inbox = n.inbox[1:]
	if label(got.Message) != want {
		n.t.Fatalf("want %s after %s, got\n%s", want, n.flow(), got.Message)
	}
	wantText(n.t, got.Message, texts...)
	return got
}

func (n *peer) wantSilence(d time.Duration) {
	n.t.Helper()
	if n.run(d); len(n.inbox) > 0 {
		n.t.Fatalf("want nothing for %v, got\n%s", d, n.inbox[0].Message)
	}
}

// complete adds lines such as "Expires: 60", and an SDP body for the one that starts with v=0.
func complete(b *sip.Builder, lines []string) *sip.Builder {
	for _, line := range lines {
		if strings.HasPrefix(line, "v=0") {
			b.SetBody(sip.SDPType, []byte(line))
		} else if body, isBody := strings.CutPrefix(line, "\n"); isBody {
			b.Body = []byte(body)
		} else {
			name, value, _ := strings.Cut(line, ": ")
			b.Set(name, value)
		}
	}
	return b
}

func (a arrival) reply(status int, lines ...string) { a.replyAs("net", status, lines...) }

func (a arrival) replyAs(tag string, status int, lines ...string) {
	b := sip.NewResponse(a.Message, status, "").SetToTag(tag)
	if a.Method != sip.Register {
		b.Add("Contact", peerContact)
	}
	a.tx.Respond(complete(b, lines))
}

func (n *peer) via() string {
	n.branches++
	return "SIP/2.0/UDP 192.0.2.2:" + strconv.Itoa(int(n.toPhone.LocalPort)) + ";branch=z9hG4bKnet" + strconv.Itoa(n.branches)
}

// request sends a request, and acknowledges a 2xx to INVITE unless that has an offer.
func (n *peer) request(d *peerDialog, method string, lines ...string) *transaction.Client {
	sequence := d.Next()
	b := complete(d.NewRequest(method, sequence).Prepend("Via", n.via()).Add("Contact", peerContact), lines)
	var client *transaction.Client
	client = n.layer.Request(b, n.toPhone, func(in transaction.Incoming) {
		if m := in.Message; method == sip.Invite && m.Status > 100 && m.Status < 300 {
			d.Establish(m)
			if m.Status == 200 && (len(b.Body) > 0 || len(m.Body) == 0) {
				client.Ack(m, d.NewRequest(sip.Ack, sequence).Prepend("Via", n.via()), n.toPhone)
			}
		}
		n.keep(nil, in)
	}, nil)
	return client
}

func (n *peer) newDialog() *peerDialog {
	target, _ := sip.ParseURI("sip:192.0.2.1")
	n.branches++
	d := startDialog("net-call-"+strconv.Itoa(n.branches), "<sip:caller@example.org>", "net", "<sip:phone@example.org>", target)
	return &d
}

func dialogOf(request arrival) *peerDialog {
	d := acceptDialog(request.Message, "net")
	return &d
}

func (n *peer) prack(d *peerDialog, provisional arrival, lines ...string) {
	n.t.Helper()
	n.request(d, sip.Prack, append(lines, "RAck: "+provisional.Get("RSeq")+" "+provisional.Get("CSeq"))...)
	n.await("200")
}

// speech is an offer or answer of AMR-WB, under the payload type that the phone's own offer has for it.
func speech(version int, more ...string) string {
	lines := slices.Concat([]string{
		"v=0", "o=- 1 " + strconv.Itoa(version) + " IN IP4 192.0.2.2", "s=-", "c=IN IP4 192.0.2.2", "b=AS:41", "t=0 0",
		"m=audio 40000 RTP/AVP 105", "b=AS:41", "b=RS:0", "b=RR:0", "a=rtpmap:105 AMR-WB/16000/1",
	}, more, []string{""})
	return strings.Join(lines, "\r\n")
}

// inactive keeps long calls free of media, and so quick.
const inactive = "a=inactive"

func wantWithin(t *testing.T, what string, got, low, high time.Duration) {
	t.Helper()
	if got < low || got > high {
		t.Errorf("%s came after %v, want %v to %v", what, got, low, high)
	}
}
