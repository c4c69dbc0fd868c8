package runner

import (
	"fmt"
	"net/netip"

	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/sim/clock"
	"github.com/imsloop/imsloop/internal/sim/network"
	"github.com/imsloop/imsloop/ss"
)

// site is the loop and the sockets on which an SS stands. The cases of a campaign may follow each other on one.
type site struct {
	loop    *clock.Loop
	sockets network.Host
	port    uint16
	kept    *network.Kept // nil if the site serves one case
}

func newSite(listen netip.AddrPort) *site {
	loop := clock.NewWall(0)
	return &site{loop: loop, sockets: network.NewSockets(loop, listen.Addr()), port: listen.Port()}
}

// keepPort has the SIP port and its connections stay open from one case to the next.
func (s *site) keepPort() (err error) {
	if s.kept, err = network.Keep(s.sockets, s.loop, s.port, newSIPCutter); err != nil {
		return fmt.Errorf("the SS cannot listen: %w", err)
	}
	s.port = s.kept.Port()
	return nil
}

// newSIPCutter leaves it to the SS to refuse a stream that cannot be followed.
func newSIPCutter() network.Cutter {
	var framer sip.Framer
	return func(chunk []byte) (pieces [][]byte) {
		framer.Take(chunk)
		for message, _ := framer.Next(); message != nil; message, _ = framer.Next() {
			end := len(chunk) - framer.Buffered()
			pieces, chunk = append(pieces, chunk[:end:end]), chunk[end:]
		}
		if len(chunk) > 0 {
			pieces = append(pieces, chunk)
		}
		return pieces
	}
}

func (s *site) attach(seed uint64, setup ss.Setup) (*ss.Simulator, error) {
	s.loop.Restart(seed)
	setup.Port, setup.RealTime = s.port, true
	if s.kept == nil {
		return ss.Attach(s.loop, s.sockets, setup)
	}
	s.kept.Resume()
	return ss.Attach(s.loop, s.kept, setup)
}

// stop ends a case.
func (s *site) stop() {
	if s.loop.Stop(); s.kept != nil {
		s.kept.Hold()
	}
}

func (s *site) close() { s.sockets.Close() }
