package scenarios_test

import (
	"bytes"
	"net/netip"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/imsloop/imsloop/internal/control/user"
	"github.com/imsloop/imsloop/internal/proto/sdp"
	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/sim/network"
)

// fieldPhone sends one of the samples in testdata/field, and carries the call on as RFC 3261, 3262 and 3312 have it.
// It shares nothing with the reference UE.
type fieldPhone struct {
	t      *testing.T
	sample *sip.Message
	socket network.Socket
	toSS   *tcpEnd
	addr   netip.AddrPort

	cseq     int
	response *sip.Message // the SS's last to the sample INVITE
	invite   *sip.Message // the SS's
	reply    func([]byte) // to that INVITE
	// stuck is called when the SS asks for what the samples do not hold: credentials, or another MSD.
	stuck func()
}

// tcpEnd is the phone's end of a connection.
type tcpEnd struct {
	phone  *fieldPhone
	conn   network.Conn
	framer sip.Framer
}

func (*tcpEnd) Opened()      {}
func (*tcpEnd) Closed(error) {}

func (e *tcpEnd) Data(chunk []byte) {
	e.framer.Add(chunk)
	for raw, _ := e.framer.Next(); raw != nil; raw, _ = e.framer.Next() {
		e.phone.receive(raw, e.conn.Write)
	}
}

var sampleAddress = regexp.MustCompile(`(127\.0\.0\.2|\[::1\]):410\d\d`)

// newFieldPhone opens the phone's ports, and puts them into the sample in the place of those that it names.
func newFieldPhone(t *testing.T, host network.Host, name string) *fieldPhone {
	t.Helper()
	p := &fieldPhone{t: t, cseq: 1}
	var err error
	for range 10 { // the port that is free for UDP may be taken for TCP
		if p.socket, err = host.ListenUDP(0, func(from netip.AddrPort, raw []byte) {
			p.receive(raw, func(reply []byte) { p.socket.Send(from, reply) })
		}); err != nil {
			break
		}
		p.addr = p.socket.LocalAddr()
		if _, err = host.ListenTCP(p.addr.Port(), func(c network.Conn) network.Receiver { return &tcpEnd{phone: p, conn: c} }); err == nil {
			break
		}
	}
	raw, readErr := os.ReadFile("../testdata/field/" + name + ".sip")
	if err != nil || readErr != nil {
		t.Fatal(err, readErr)
	}
	m := p.parse(sampleAddress.ReplaceAll(raw, []byte(p.addr.String())))
	b, own := sip.Edit(m), "IN IP4 "+host.Addr().String()
	b.Body = []byte(strings.NewReplacer("IN IP4 127.0.0.2", own, "IN IP6 ::1", own).Replace(string(m.Body)))
	p.sample = p.parse(b.Bytes())
	return p
}

func (p *fieldPhone) parse(raw []byte) *sip.Message {
	m, err := sip.Parse(raw)
	if err != nil {
		p.t.Fatal(err)
	}
	return m
}

// start sends the sample, if it is a request.
func (p *fieldPhone) start(host network.Host, ss netip.AddrPort) {
	if p.sample.IsRequest() {
		p.toSS = &tcpEnd{phone: p}
		p.toSS.conn = host.DialTCP(0, ss, p.toSS)
		p.toSS.conn.Write(p.sample.Raw)
	}
}

func (p *fieldPhone) receive(raw []byte, reply func([]byte)) {
	switch m := p.parse(raw); {
	case m.IsRequest():
		p.onRequest(m, reply)
	case m.Status == 401:
		p.stuck()
	case m.CSeq().Method == sip.Invite && m.Status > 100:
		p.onInviteResponse(m)
	case m.CSeq().Method == sip.Prack && p.response.Status == 183 && p.response.HasToken("Require", "precondition"):
		p.send(p.request(sip.Update).Add("Require", "precondition").Copy(p.sample, "Contact").SetBody(sip.SDPType, p.reserved("none")))
	}
}

func (p *fieldPhone) onInviteResponse(m *sip.Message) {
	switch p.response = m; {
	case m.Status >= 300:
		p.send(sip.NewRequest(sip.Ack, p.sample.RequestURIText()).
			Copy(p.sample, "Via", "Max-Forwards", "Route").Copy(m, "From", "To", "Call-ID").Add("CSeq", "1 ACK"))
	case m.Status >= 200:
		p.send(p.request(sip.Ack))
	case m.IsReliable():
		p.send(p.request(sip.Prack).Add("RAck", m.Get("RSeq")+" 1 INVITE"))
	}
}

func (p *fieldPhone) send(b *sip.Builder) { p.toSS.conn.Write(b.Bytes()) }

// request is one within the dialog of the sample INVITE.
func (p *fieldPhone) request(method string) *sip.Builder {
	number := 1
	if method != sip.Ack {
		p.cseq++
		number = p.cseq
	}
	b := sip.NewRequest(method, p.response.Contact().URI.String()).
		Add("Via", "SIP/2.0/TCP "+p.addr.String()+";branch=z9hG4bK"+method+strconv.Itoa(number)).
		Copy(p.sample, "Max-Forwards", "P-Access-Network-Info").Copy(p.response, "From", "To", "Call-ID").
		Add("CSeq", strconv.Itoa(number)+" "+method)
	for _, route := range slices.Backward(p.response.List("Record-Route")) {
		b.Add("Route", route.Value)
	}
	return b
}

// reserved is the sample's description once the phone has its resources, with what it knows of the peer's.
func (p *fieldPhone) reserved(remote string) []byte {
	d, _ := sdp.Parse(p.sample.Body)
	origin, _ := d.Origin()
	origin.Version = origin.Version.Next()
	lines := d.Lines.Replace("o=", "o="+origin.String()).Replace("a=inactive", "a=sendrecv").Without("a=conf:").
		Replace("a=curr:qos local", "a=curr:qos local sendrecv").Replace("a=curr:qos remote", "a=curr:qos remote "+remote).Bytes()
	if p.response != nil && bytes.Contains(p.response.Body, []byte("a=acfg:")) {
		lines = regexp.MustCompile(`(m=video \d+ RTP/AVP) `).ReplaceAll(lines, []byte("${1}F "))
		lines = regexp.MustCompile(`a=(tcap|pcfg):.*\r\n`).ReplaceAll(lines, nil)
	}
	return lines
}

func (p *fieldPhone) respond(request *sip.Message, status int) *sip.Builder {
	return sip.NewResponse(request, status, "").SetToTag("field").Copy(request, "Record-Route").Copy(p.sample, "Contact", "P-Access-Network-Info")
}

func (p *fieldPhone) onRequest(m *sip.Message, reply func([]byte)) {
	switch m.Method {
	case sip.Ack:
	case sip.Invite:
		p.invite, p.reply = m, reply
		progress := sip.Edit(p.sample).Set("To", m.Get("To")).SetToTag("field")
		for _, name := range []string{"Via", "Record-Route", "From", "Call-ID", "CSeq"} {
			progress.Set(name, strings.ReplaceAll(m.Get(name), ", ", ","))
		}
		reply(progress.Bytes())
	case sip.Update:
		reply(p.respond(m, 200).Add("Require", "precondition").SetBody(sip.SDPType, p.reserved("sendrecv")).Bytes())
		p.reply(p.respond(p.invite, 180).Bytes())
	case sip.Info:
		reply(p.respond(m, 200).Bytes())
		p.stuck()
	default:
		reply(p.respond(m, 200).Bytes())
	}
}

// act does what the SS asks of the user. The phone has dialled by itself.
func (p *fieldPhone) act(action user.Action, _ netip.AddrPort, done func(error)) {
	switch action.Verb {
	case user.Accept:
		p.reply(p.respond(p.invite, 200).Bytes())
	case user.HangUp:
		p.send(p.request(sip.Bye))
	default:
	}
	done(nil)
}
