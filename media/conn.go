package media

import (
	"context"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"slices"
	"sync"

	pionsdp "github.com/pion/sdp/v3"

	"github.com/imsloop/imsloop/internal/proto/sdp"
	"github.com/imsloop/imsloop/internal/sim/clock"
)

// Conn is one party's end of one m= line, on sockets that a program brings. It is safe for concurrent use,
// except from within Options.OnDigit.
type Conn struct {
	stream  *Stream
	local   netip.AddrPort // of the RTP socket
	index   int            // of the m= line
	stopped chan struct{}
	readers sync.WaitGroup
}

// Stats counts the packets of a Conn.
type Stats struct {
	SentRTP, ReceivedRTP, ReceivedRTCP int
	LostRTP                            int // by the sequence numbers of the peer's present source
}

// Connect starts to send and receive what an offer and its answer agree on. The program may be either party:
// the stream is the m= line, of either description, that has the address and port of the rtp socket.
// Preconditions are not waited for, so call it when media should flow.
// If it succeeds, the Conn owns both sockets.
func Connect(rtp, rtcp net.PacketConn, offer, answer *pionsdp.SessionDescription, options Options) (*Conn, error) {
	if rtp == nil || rtcp == nil {
		return nil, errors.New("media: a socket is needed for RTP, and one for RTCP")
	}
	local, err := addrPortOf(rtp.LocalAddr())
	if err != nil {
		return nil, fmt.Errorf("media: the RTP socket has no IP address and port: %w", err)
	}
	c := &Conn{local: local, index: -1, stopped: make(chan struct{})}
	agreed, err := c.agree(offer, answer)
	if err != nil {
		return nil, err
	}
	c.index = agreed.Index
	s := &Stream{loop: clock.NewWall(clock.RandomSeed()), rtp: packetSocket{rtp}, rtcp: packetSocket{rtcp}}
	c.stream = s
	s.prepare(agreed.Local.RTP.Addr(), options)
	s.Apply(agreed)
	go func() {
		defer close(c.stopped)
		_ = s.loop.Run(context.Background()) // which only a cancelled context makes fail
	}()
	c.readers.Go(func() { c.read(rtp, s.receiveRTP) })
	c.readers.Go(func() { c.read(rtcp, s.receiveRTCP) })
	return c, nil
}

// Update puts a later offer and answer into effect, such as a hold, another codec or port 0.
func (c *Conn) Update(offer, answer *pionsdp.SessionDescription) error {
	agreed, err := c.agree(offer, answer)
	if err != nil {
		return err
	}
	return c.onLoop(func() error { c.stream.Apply(agreed); return nil })
}

// SendDigits queues key presses, out of 0-9, *, # and A-D, as telephone-events (RFC 4733).
func (c *Conn) SendDigits(keys string) error {
	return c.onLoop(func() error { return c.stream.SendDigits(keys) })
}

// Stats returns the counts so far. After Close they are final.
func (c *Conn) Stats() Stats {
	var stats Stats
	count := func() error {
		s := c.stream
		stats = Stats{SentRTP: int(s.out.packets), ReceivedRTP: s.heardRTP, ReceivedRTCP: s.heardRTCP}
		if s.in.active {
			stats.LostRTP = max(int(int32(s.in.highest-s.in.first+1-s.in.received)), 0)
		}
		return nil
	}
	if c.onLoop(count) != nil {
		_ = count() // the loop has stopped
	}
	return stats
}

// Close says goodbye in RTCP, closes the sockets and waits for the Conn's goroutines.
func (c *Conn) Close() error {
	err := c.onLoop(func() error {
		c.stream.Close()
		c.stream.loop.Stop()
		return nil
	})
	<-c.stopped
	c.readers.Wait()
	return err
}

// onLoop runs f where the stream's state may be touched, and waits for it.
func (c *Conn) onLoop(f func() error) error {
	done := make(chan error, 1)
	select {
	case <-c.stopped:
	default:
		c.stream.loop.Post(func() { done <- f() })
	}
	select {
	case err := <-done:
		return err
	case <-c.stopped:
	}
	if len(done) > 0 {
		return <-done
	}
	return net.ErrClosed
}

func (c *Conn) read(socket net.PacketConn, receive func(netip.AddrPort, []byte)) {
	buffer := make([]byte, 1<<16)
	for {
		n, addr, err := socket.ReadFrom(buffer)
		if err != nil {
			return
		}
		from, _ := addrPortOf(addr)
		if c.onLoop(func() error { receive(from, buffer[:n]); return nil }) != nil {
			return
		}
	}
}

// agree returns the Conn's own stream, as it sees it.
func (c *Conn) agree(offer, answer *pionsdp.SessionDescription) (sdp.Stream, error) {
	offered, err := readDescription("offer", offer)
	if err != nil {
		return sdp.Stream{}, err
	}
	answered, err := readDescription("answer", answer)
	if err != nil {
		return sdp.Stream{}, err
	}
	var found []sdp.Stream
	for _, s := range sdp.Agree(offered, answered) {
		if s.Waiting = false; s.Removed && s.Index == c.index {
			return s, nil
		}
		found = append(found, s, s.Reverse())
	}
	found = slices.DeleteFunc(found, func(s sdp.Stream) bool { return !c.listensAt(s.Local.RTP) })
	switch {
	case len(found) == 0:
		return sdp.Stream{}, fmt.Errorf("media: no stream that the answer accepts is at %s, where the RTP socket is", c.local)
	case len(found) > 1:
		return sdp.Stream{}, fmt.Errorf("media: more than one m= line could be at %s: bind the RTP socket to one address and a port of its own", c.local)
	}
	return found[0], checkPlayable(found[0])
}

// listensAt allows for a socket on every address, and for a hold by the address 0.0.0.0 (RFC 3264 8.4).
func (c *Conn) listensAt(declared netip.AddrPort) bool {
	own, addr := c.local.Addr(), declared.Addr()
	return declared.IsValid() && declared.Port() == c.local.Port() && (addr == own || own.IsUnspecified() || addr.IsUnspecified())
}

func checkPlayable(s sdp.Stream) error {
	switch codec := s.Remote.Format.Codec; {
	case s.Encrypted:
		return errors.New("media: SRTP is not supported")
	case codec == "":
		return errors.New("media: the offer and the answer share no codec")
	case !slices.Contains([]sdp.Codec{sdp.AMR, sdp.AMRWB, sdp.EVS, sdp.H264}, codec):
		return fmt.Errorf("media: the agreed codec is %q, and only AMR, AMR-WB, EVS and H.264 can be sent", codec)
	case !s.Remote.RTP.IsValid():
		return errors.New("media: the peer's c= line has no IP address")
	}
	return nil
}

func readDescription(role string, d *pionsdp.SessionDescription) (*sdp.Description, error) {
	if d == nil {
		return nil, fmt.Errorf("media: the %s is nil", role)
	}
	text, err := d.Marshal()
	if err != nil {
		return nil, fmt.Errorf("media: the %s: %w", role, err)
	}
	description, err := sdp.Parse(text)
	if err != nil {
		return nil, fmt.Errorf("media: the %s: %w", role, err)
	}
	return description, nil
}

func addrPortOf(addr net.Addr) (netip.AddrPort, error) {
	if udp, ok := addr.(*net.UDPAddr); ok {
		return netip.AddrPortFrom(udp.AddrPort().Addr().Unmap(), uint16(udp.Port)), nil
	}
	return netip.ParseAddrPort(fmt.Sprint(addr))
}

// packetSocket is a network.Socket on a program's own socket.
type packetSocket struct{ conn net.PacketConn }

func (s packetSocket) LocalAddr() netip.AddrPort {
	local, _ := addrPortOf(s.conn.LocalAddr())
	return local
}

// Send reports no failure: a datagram that cannot leave is as good as lost on the way.
func (s packetSocket) Send(to netip.AddrPort, payload []byte) {
	_, _ = s.conn.WriteTo(payload, net.UDPAddrFromAddrPort(to))
}

func (packetSocket) Overflows() uint32 { return 0 }

func (s packetSocket) Close() { _ = s.conn.Close() }
