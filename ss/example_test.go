package ss_test

import (
	"context"
	"fmt"
	"log"
	"net"

	"github.com/emiago/sipgo"
	"github.com/emiago/sipgo/sip"

	"github.com/imsloop/imsloop/scenarios"
	"github.com/imsloop/imsloop/ss"
)

// A stock sipgo user agent, given the headers that TS 24.229 asks for, passes the registration with SIP Digest.
func ExampleListen() {
	tester := check(ss.Listen(scenarios.Files(), "C.2b", ss.Settings{}))
	defer tester.Close()
	phone := newAgent(tester)
	defer phone.Close()

	ctx := context.Background()
	phone.register(ctx)

	result := check(tester.Wait(ctx))
	fmt.Println(result.ID, result.Verdict)
	// Output: 34.229-1/C.2b pass
}

// The same agent fails a call, because its offer has nothing that TS 26.114 asks for. This one runs in memory.
func ExampleListen_call() {
	tester := check(ss.Listen(scenarios.Files(), "C.21c", ss.Settings{Memory: true, SignallingOnly: true}))
	defer tester.Close()
	phone := newAgent(tester)
	defer phone.Close()

	ctx := context.Background()
	phone.register(ctx)
	phone.call(ctx)

	result := check(tester.Wait(ctx))
	first := result.Findings[0]
	fmt.Println(result.Verdict, "at step", first.Step, "by", first.Rule)
	// Output: fail at step 2 by sdp.session.b-as
}

// The identities of the default configuration.
const (
	domain   = "ims.mnc001.mcc001.3gppnetwork.org"
	impi     = "001010123456789@" + domain
	impu     = "sip:+12025550100@" + domain
	password = "imsloop-digest-secret"
	callee   = "sip:callee@3gpp.org"
	icsi     = `+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mmtel"`
)

// agent is the UE under test.
type agent struct {
	*sipgo.UserAgent
	client   *sipgo.Client
	local    string
	pcscf    string
	notified chan struct{}
}

func newAgent(tester *ss.Tester) *agent {
	socket := check(tester.ListenUDP(0))
	a := &agent{UserAgent: check(sipgo.NewUA()), local: socket.LocalAddr().String(), pcscf: tester.Addr().String(), notified: make(chan struct{})}
	a.client = check(sipgo.NewClient(a.UserAgent, sipgo.WithClientConnectionAddr(a.local)))
	server := check(sipgo.NewServer(a.UserAgent))
	server.OnNotify(func(request *sip.Request, tx sip.ServerTransaction) {
		response := sip.NewResponseFromRequest(request, 200, "OK", nil)
		response.AppendHeader(accessNetwork())
		_ = tx.Respond(response)
		close(a.notified)
	})
	served := &announcing{PacketConn: socket, reading: make(chan struct{}, 1)}
	go func() { _ = server.ServeUDP(served) }()
	<-served.reading
	return a
}

// announcing tells when sipgo has begun to read. Until then it would open a socket of its own to send from.
type announcing struct {
	net.PacketConn
	reading chan struct{}
}

func (a *announcing) ReadFrom(p []byte) (int, net.Addr, error) {
	select {
	case a.reading <- struct{}{}:
	default:
	}
	return a.PacketConn.ReadFrom(p)
}

func accessNetwork() sip.Header {
	return sip.NewHeader("P-Access-Network-Info", `ADSL;dsl-location="line 1"`)
}

func uri(text string) (u sip.Uri) {
	if err := sip.ParseUri(text, &u); err != nil {
		log.Fatal(err)
	}
	return u
}

func (a *agent) request(method sip.RequestMethod, target, to string, headers ...sip.Header) *sip.Request {
	r := sip.NewRequest(method, uri(target))
	r.SetDestination(a.pcscf)
	r.AppendHeader(&sip.FromHeader{Address: uri(impu), Params: sip.HeaderParams{{K: "tag", V: sip.GenerateTagN(8)}}})
	r.AppendHeader(&sip.ToHeader{Address: uri(to)})
	r.AppendHeader(sip.NewHeader("Contact", "<sip:"+a.local+">;video;"+icsi))
	if method != sip.REGISTER {
		r.AppendHeader(sip.NewHeader("Route", "<sip:"+a.pcscf+";lr>, <sip:scscf.3gpp.org;lr>"))
	}
	for _, h := range append(headers, accessNetwork()) {
		r.AppendHeader(h)
	}
	return r
}

func (a *agent) register(ctx context.Context) {
	expires := sip.NewHeader("Expires", "600000")
	register := a.request(sip.REGISTER, "sip:"+domain, impu, expires, sip.NewHeader("Supported", "path"))
	challenge := check(a.client.Do(ctx, register))
	check(a.client.DoDigestAuth(ctx, register, challenge, sipgo.DigestAuth{Username: impi, Password: password}))
	check(a.client.Do(ctx, a.request(sip.SUBSCRIBE, impu, impu, expires, sip.NewHeader("Event", "reg"))))
	<-a.notified
}

func (a *agent) call(ctx context.Context) {
	invite := a.request(sip.INVITE, callee, callee,
		sip.NewHeader("Supported", "100rel"), sip.NewHeader("Accept", "application/sdp, application/3gpp-ims+xml"),
		sip.NewHeader("P-Preferred-Service", "urn:urn-7:3gpp-service.ims.icsi.mmtel"), sip.NewHeader("Accept-Contact", "*;"+icsi),
		sip.NewHeader("Content-Type", "application/sdp"))
	invite.SetBody([]byte("v=0\r\no=- 1 1 IN IP4 127.0.0.1\r\ns=-\r\nc=IN IP4 127.0.0.1\r\nt=0 0\r\nm=audio 4000 RTP/AVP 0\r\n"))
	check(a.client.Do(ctx, invite))
}

func check[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}
