package ss_test

import (
	"fmt"
	"net/netip"
	"slices"
	"strconv"
	"strings"

	"github.com/imsloop/imsloop/internal/config"
	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/security/digest"
	"github.com/imsloop/imsloop/internal/sim/network"
)

const (
	mmtel  = `+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mmtel"`
	access = `ADSL;dsl-location="line 1"`
)

// phone is a scripted fixed-line terminal without GRUUs. It does nothing by itself.
type phone struct {
	*rig
	subscriber config.Subscriber
	host       network.Host
	socket     network.Socket
	conn       network.Conn
	framer     sip.Framer
	inbox      []*sip.Message
	serial     int
}

func (r *rig) phone(addr string) *phone {
	at := netip.MustParseAddrPort(addr)
	p := &phone{rig: r, subscriber: r.config.Subscriber, host: r.memory.Host(at.Addr())}
	var err error
	p.socket, err = p.host.ListenUDP(at.Port(), func(_ netip.AddrPort, raw []byte) { p.hear(raw) })
	must(r.t, err)
	return p
}

func (p *phone) hear(raw []byte) {
	if m, err := sip.Parse(raw); err == nil {
		p.inbox = append(p.inbox, m)
	}
}

func (*phone) Opened()      {}
func (*phone) Closed(error) {}

func (p *phone) Data(chunk []byte) {
	p.framer.Add(chunk)
	for raw, _ := p.framer.Next(); raw != nil; raw, _ = p.framer.Next() {
		p.hear(raw)
	}
}

func (p *phone) addr() string { return p.socket.LocalAddr().String() }

func (p *phone) send(b *sip.Builder) { p.socket.Send(ssAddr, b.Bytes()) }

func (p *phone) sendTCP(raw []byte) {
	if p.conn == nil {
		p.conn = p.host.DialTCP(0, ssAddr, p)
	}
	p.conn.Write(raw)
}

func overTCP(b *sip.Builder) []byte {
	return b.Set("Via", strings.Replace(b.Get("Via"), "UDP", "TCP", 1)).Bytes()
}

// expect takes the first message whose label starts so, and has the Call-ID of the request if one is given.
func (p *phone) expect(label string, request ...*sip.Builder) *sip.Message {
	p.t.Helper()
	find := func() int {
		return slices.IndexFunc(p.inbox, func(m *sip.Message) bool {
			return strings.HasPrefix(m.Label(), label) && (request == nil || m.CallID() == request[0].Get("Call-ID") && m.Get("CSeq") == request[0].Get("CSeq"))
		})
	}
	if !p.until(func() bool { return find() >= 0 }) {
		p.t.Fatalf("no %s came, but %d other messages\n%s", label, len(p.inbox), p.reports())
	}
	i := find()
	m := p.inbox[i]
	p.inbox = slices.Delete(p.inbox, i, i+1)
	return m
}

// ask sends a request and waits for a response with this status.
func (p *phone) ask(request *sip.Builder, status int) *sip.Message {
	p.t.Helper()
	p.send(request)
	return p.expect(strconv.Itoa(status), request)
}

func (p *phone) unique() string {
	p.serial++
	return fmt.Sprintf("%d-%d", p.socket.LocalAddr().Port(), p.serial)
}

func (p *phone) via() string { return "SIP/2.0/UDP " + p.addr() + ";branch=z9hG4bK" + p.unique() }

func (p *phone) contact() string { return "<sip:" + p.addr() + ">;video;" + mmtel }

func (p *phone) request(method, uri, to string) *sip.Builder {
	return sip.NewRequest(method, uri).Add("Via", p.via()).Add("Max-Forwards", "70").
		Add("From", "<"+p.subscriber.IMPUs[0]+">;tag="+p.unique()).Add("To", "<"+to+">").
		Add("Call-ID", "call"+p.unique()).Add("CSeq", "1 "+method).Add("P-Access-Network-Info", access)
}

func (p *phone) routed(method, uri string) *sip.Builder {
	return p.request(method, uri, uri).Add("Route", "<sip:"+ssAddr.String()+";lr>, <sip:scscf.3gpp.org;lr>").Add("Contact", p.contact())
}

// again makes a request the next of its Call-ID.
func (p *phone) again(b *sip.Builder) *sip.Builder {
	cseq, _ := sip.ParseCSeq(b.Get("CSeq"))
	cseq.Number++
	return b.Set("Via", p.via()).Set("CSeq", cseq.String())
}

func (p *phone) firstRegister() *sip.Builder {
	return p.request(sip.Register, "sip:"+p.subscriber.Domain, p.subscriber.IMPUs[0]).
		Add("Contact", p.contact()).Add("Expires", "600000").Add("Supported", "path")
}

func (p *phone) authorised(register *sip.Builder, challenge *sip.Message) *sip.Builder {
	p.t.Helper()
	c, err := digest.ParseChallenge(challenge.Get("WWW-Authenticate"))
	must(p.t, err)
	credentials, err := c.Answer(digest.Request{
		Username: p.subscriber.IMPI, Password: []byte(p.subscriber.Password), Method: sip.Register, URI: "sip:" + p.subscriber.Domain, CNonce: "c", Count: 1,
	})
	must(p.t, err)
	return p.again(register).Set("Authorization", credentials.String())
}

// register returns the REGISTER that was accepted.
func (p *phone) register() *sip.Builder {
	p.t.Helper()
	register := p.firstRegister()
	p.ask(p.authorised(register, p.ask(register, 401)), 200)
	return register
}

func (p *phone) subscription() *sip.Builder {
	return p.routed(sip.Subscribe, p.subscriber.IMPUs[0]).Add("Event", "reg").Add("Expires", "600000")
}

func (p *phone) subscribe() {
	p.t.Helper()
	p.ask(p.subscription(), 200)
	p.send(p.response(p.expect(sip.Notify), 200))
}

func (p *phone) switchOn() *sip.Builder {
	p.t.Helper()
	defer p.subscribe()
	return p.register()
}

func (p *phone) response(request *sip.Message, status int) *sip.Builder {
	b := sip.NewResponse(request, status, "").SetToTag("callee").Add("P-Access-Network-Info", access)
	if request.Method == sip.Invite {
		b.Copy(request, "Record-Route").Add("Contact", p.contact())
	}
	return b
}

// speech is the SDP of C.21c step 2, which also answers C.11c step 1.
func (p *phone) speech() []byte {
	return []byte(strings.NewReplacer("\n", "\r\n", "ADDR", p.host.Addr().String()).Replace(`v=0
o=- 1 1 IN IP4 ADDR
s=-
c=IN IP4 ADDR
b=AS:37
t=0 0
m=audio 4000 RTP/AVP 99 100
b=AS:37
b=RS:0
b=RR:2000
a=rtpmap:99 AMR/8000
a=fmtp:99 mode-change-capability=2; max-red=0
a=rtpmap:100 telephone-event/8000
a=ptime:20
a=maxptime:240
`))
}

func (p *phone) invite() *sip.Builder {
	return p.routed(sip.Invite, p.config.UE.Callee).Add("Supported", "100rel").Add("Accept", "application/sdp, application/3gpp-ims+xml").
		Add("P-Preferred-Service", "urn:urn-7:3gpp-service.ims.icsi.mmtel").Add("Accept-Contact", "*;"+mmtel).SetBody(sip.SDPType, p.speech())
}

// within makes a request in the dialog of a response from the SS.
func (p *phone) within(response *sip.Message, method string, cseq int) *sip.Builder {
	b := sip.NewRequest(method, response.Contact().URI.String()).Add("Via", p.via()).Add("Max-Forwards", "70").
		Copy(response, "From", "To", "Call-ID").Add("CSeq", strconv.Itoa(cseq)+" "+method).Add("P-Access-Network-Info", access)
	for _, route := range slices.Backward(response.List("Record-Route")) {
		b.Add("Route", route.Value)
	}
	return b
}

func (p *phone) prack(ringing *sip.Message) *sip.Builder {
	return p.within(ringing, sip.Prack, 2).Add("RAck", ringing.Get("RSeq")+" 1 INVITE")
}

// connect plays C.21c from step 4 on, and returns the 200.
func (p *phone) connect(invite *sip.Builder) *sip.Message {
	p.t.Helper()
	p.ask(p.prack(p.expect("180", invite)), 200)
	ok := p.expect("200", invite)
	p.send(p.within(ok, sip.Ack, 1))
	return ok
}

func (p *phone) call() *sip.Message {
	p.t.Helper()
	invite := p.invite()
	p.send(invite)
	return p.connect(invite)
}

func (p *phone) hangUp(ok *sip.Message) {
	p.t.Helper()
	p.ask(p.within(ok, sip.Bye, 3), 200)
}

// takeCall plays C.11c, and returns the INVITE.
func (p *phone) takeCall() *sip.Message {
	p.t.Helper()
	invite := p.expect(sip.Invite)
	answer := func(b *sip.Builder) {
		if invite.TopVia().Transport == "TCP" {
			p.sendTCP(b.Bytes())
		} else {
			p.send(b)
		}
	}
	answer(p.response(invite, 200).SetBody(sip.SDPType, p.speech()))
	p.expect(sip.Ack)
	answer(p.response(p.expect(sip.Bye), 200))
	return invite
}
