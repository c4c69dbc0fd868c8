package inspect

import (
	"fmt"
	"net/netip"
	"slices"
	"time"

	"github.com/imsloop/imsloop/internal/check/rules"
	"github.com/imsloop/imsloop/internal/proto/sdp"
	"github.com/imsloop/imsloop/internal/record/capture"
	"github.com/imsloop/imsloop/internal/sim/network"
	"github.com/imsloop/imsloop/internal/text/terminal"
)

// path is the two ports between which the RTP, or the RTCP, of one stream flows. Arrays are indexed by rules.End.
type path struct {
	declared [2]netip.AddrPort // in the SDP
	source   [2]netip.AddrPort // that the end's packets came from, where that is another
	movedTo  [2]netip.AddrPort // that packets for the end went to, where that is another
	moved    [2]int
	direct   [2]int // packets that went to the declared port
}

// agree adds the paths of an agreement. The latest come first.
func (l *leg) agree(streams []sdp.Stream) {
	const maxPaths = 4 * sdp.MaxMedia
	for _, s := range streams {
		for _, declared := range [...][2]netip.AddrPort{{s.Local.RTCP, s.Remote.RTCP}, {s.Local.RTP, s.Remote.RTP}} {
			p := path{declared: declared}
			if i := slices.IndexFunc(l.paths, func(p path) bool { return p.declared == declared }); i >= 0 {
				p = l.paths[i]
				l.paths = slices.Delete(l.paths, i, i+1)
			}
			l.paths = slices.Insert(l.paths[:min(len(l.paths), maxPaths)], 0, p)
		}
	}
}

// learn notes the way that a packet for a declared port really took.
func (l *leg) learn(packet network.Packet, port netip.AddrPort) {
	for i := range l.paths {
		p := &l.paths[i]
		receiver := slices.Index(p.declared[:], port)
		if receiver < 0 {
			continue
		}
		if sender := receiver ^ 1; packet.From != p.declared[sender] {
			p.source[sender] = packet.From
		}
		if packet.To == port {
			p.direct[receiver]++
		} else {
			p.movedTo[receiver] = packet.To
			p.moved[receiver]++
		}
		return
	}
}

// behindNAT returns the declared port that a packet to another is meant for. A peer that finds a party behind a NAT
// sends to where that party's packets come from (RFC 4961, RFC 7362), which is also the host from which it signals.
func (l *leg) behindNAT(from, to netip.AddrPort) (netip.AddrPort, bool) {
	for _, p := range l.paths {
		for receiver, port := range p.declared {
			sender := receiver ^ 1
			atHost := to.Addr() == l.hosts[receiver] && to.Addr() != port.Addr()
			fromPeer := from == p.declared[sender] || from == netip.AddrPortFrom(l.hosts[sender], p.declared[sender].Port())
			if port.IsValid() && (fromPeer && (atHost || to == p.source[receiver]) ||
				to.Port() == port.Port() && (atHost || to == port) && from.Addr() == l.hosts[sender]) {
				return port, true
			}
		}
	}
	return netip.AddrPort{}, false
}

func (l *leg) busiest() (busiest path) {
	packets := func(p path) int { return p.moved[0] + p.moved[1] + p.direct[0] + p.direct[1] }
	for _, p := range l.paths {
		if packets(p) > packets(busiest) {
			busiest = p
		}
	}
	return busiest
}

// elsewhere says where an end's media are, if a B2BUA or a proxy has given them to another host than its own.
func (l *leg) elsewhere(end rules.End) string {
	p := l.busiest()
	if host := p.declared[end].Addr(); host.IsValid() && host != l.hosts[end] && !p.source[end].IsValid() && p.moved[end] == 0 {
		return " (media at " + host.String() + ")"
	}
	return ""
}

// natNotes says for each party where a NAT moved its media to, or seems to have cut it off.
func (l *leg) natNotes() (notes []string) {
	for end, party := range l.parties {
		busiest := l.busiest()
		declared, source := busiest.declared[end], busiest.source[end]
		switch {
		case busiest.moved[end] > 0:
			notes = append(notes, fmt.Sprintf("a NAT moved the media of %s: its SDP says %s, and %s went to %s",
				party, declared, terminal.Count(busiest.moved[end], "packet"), busiest.movedTo[end]))
		case busiest.direct[end] > 0 && source.IsValid() && declared.Addr().IsPrivate() && !source.Addr().IsPrivate():
			notes = append(notes, fmt.Sprintf("%s seems to be behind a NAT and may hear nothing: its media come from %s, but %s sends to %s, as the SDP says",
				party, source, l.parties[rules.End(end).Other()], declared))
		}
	}
	return notes
}

// recentPackets remembers the last few packets of a leg, since a capture on a NAT has each under two addresses.
type recentPackets struct {
	packets [4]recentPacket
	next    int
}

type recentPacket struct {
	head     [16]byte
	size     int
	from, to netip.AddrPort
	at       time.Duration
}

func (r *recentPackets) seenBeforeNAT(p network.Packet) bool {
	this := recentPacket{size: len(p.Payload), from: p.From, to: p.To, at: p.At}
	copy(this.head[:], p.Payload)
	for i := range r.packets {
		// A NAT changes one of the two addresses. A relay that passes a packet on changes both.
		if old := &r.packets[i]; old.head == this.head && old.size == this.size && p.At-old.at < capture.CopyWindow && (old.from == p.From) != (old.to == p.To) {
			return true
		}
	}
	r.packets[r.next], r.next = this, (r.next+1)%len(r.packets)
	return false
}
