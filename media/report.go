package media

import (
	"net/netip"
	"time"

	"github.com/pion/rtcp"

	"github.com/imsloop/imsloop/internal/proto/payload"
	"github.com/imsloop/imsloop/internal/proto/payload/compound"
)

// weSent reports whether RTP has left since the report before the last (RFC 3550 6.4).
func (s *Stream) weSent() bool { return s.out.packets != s.reports.packetsAt[1] }

// sendReport sends a compound packet: SR or RR, the CNAME, waiting feedback, and then any more.
func (s *Stream) sendReport(more ...rtcp.Packet) {
	now, r := s.loop.Now(), &s.reports
	var first rtcp.Packet
	if blocks := s.in.report(now); s.weSent() {
		first = &rtcp.SenderReport{
			SSRC: s.out.ssrc, NTPTime: ntpTime(s.loop.Epoch().Add(now)), RTPTime: s.out.timestamp(now),
			PacketCount: s.out.packets, OctetCount: s.out.octets, Reports: blocks,
		}
	} else {
		first = &rtcp.ReceiverReport{SSRC: s.out.ssrc, Reports: blocks}
	}
	packets := append([]rtcp.Packet{first, rtcp.NewCNAMESourceDescription(s.out.ssrc, r.cname)}, s.takeFeedback()...)
	datagram, err := rtcp.Marshal(append(packets, more...))
	if err != nil {
		panic("media: a report of ours does not encode: " + err.Error())
	}
	s.rtcp.Send(s.agreed.Remote.RTCP, datagram)
	r.note(len(datagram) + payload.Overhead(s.agreed.Remote.RTCP.Addr()))
	r.packetsAt = [2]uint32{s.out.packets, r.packetsAt[0]}
	r.heardAt = [2]uint32{s.in.received, r.heardAt[0]}
	r.reported = true
}

// sayGoodbye sends BYE at once, as a small session may, unless the peer never heard of us (RFC 3550 6.3.7).
func (s *Stream) sayGoodbye() {
	if _, on := s.deterministicInterval(); on && (s.reports.reported || s.out.packets > 0) {
		s.reports.feedback = feedback{}
		s.sendReport(&rtcp.Goodbye{Sources: []uint32{s.out.ssrc}})
	}
}

func ntpTime(t time.Time) uint64 {
	const secondsFrom1900To1970 = 2208988800
	return uint64(t.Unix()+secondsFrom1900To1970)<<32 | uint64(t.Nanosecond())<<32/uint64(time.Second)
}

func (s *Stream) receiveRTCP(from netip.AddrPort, datagram []byte) {
	if s.agreed.Kind == "" {
		return
	}
	packets, err := compound.Parse(datagram)
	if err != nil {
		return
	}
	s.lastHeard = s.loop.Now()
	s.heardRTCP++
	s.reports.note(len(datagram) + payload.Overhead(from.Addr()))
	for _, packet := range packets {
		if sr, ok := packet.(*rtcp.SenderReport); ok {
			s.in.lastSR, s.in.lastSRFrom, s.in.lastSRAt = uint32(sr.NTPTime>>16), sr.SSRC, s.loop.Now()
		} else {
			s.obey(packet)
		}
	}
}
