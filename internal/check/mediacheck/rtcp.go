package mediacheck

import (
	"fmt"
	"slices"
	"time"

	"github.com/pion/rtcp"

	"github.com/imsloop/imsloop/internal/proto/payload"
	"github.com/imsloop/imsloop/internal/proto/payload/compound"
	"github.com/imsloop/imsloop/internal/sim/network"
)

// Formats of transport layer feedback for which pion/rtcp has no name (RFC 5104 4.2).
const (
	formatTMMBR = 3
	formatTMMBN = 4
)

// rtcpBurst is how many packets a sender may run ahead of its rate: the interval is random.
const rtcpBurst = 8

// reports follows the RTCP of a flow.
type reports struct {
	largest       int // with IP and UDP
	sent, regular bucket
}

func (f *flow) rtcpPacket(p network.Packet) {
	if !f.played() {
		return
	}
	f.markRTCP(p.At)
	if f.agreed.Encrypted {
		f.heardReport(p.At)
		return
	}
	parts, err := compound.Parse(p.Payload)
	if err != nil {
		f.report(rtcpSyntax, p.At, "a datagram to the RTCP port is not RTCP", "well-formed RTCP packets", err.Error())
		return
	}
	if f.agreed.Removed && has[*rtcp.Goodbye](parts) || !f.allowed(p.At, "RTCP") {
		return
	}
	size := len(p.Payload) + payload.Overhead(p.To.Addr())
	f.reports.largest = max(f.reports.largest, size)
	f.checkComposition(p.At, parts)
	if isReport(parts[0]) {
		f.heardReport(p.At)
		f.checkReport(p.At, parts[0])
		f.noteReception(parts[0])
	}
	for _, part := range parts {
		f.checkFeedback(p.At, part)
	}
	if f.settled(p.At) {
		f.checkRTCPRate(p.At, size, parts)
	}
}

func (f *flow) heardReport(at time.Duration) {
	if at-f.presence.lastRTCP > f.rtcpWindow() {
		f.presence.stalls++
	}
	f.presence.seen.rtcp = true
	f.checkRTCPSilence(at)
	f.presence.lastRTCP = at
}

func has[T rtcp.Packet](parts []rtcp.Packet) bool { return slices.ContainsFunc(parts, is[T]) }

func is[T rtcp.Packet](part rtcp.Packet) bool {
	_, ok := part.(T)
	return ok
}

func isReport(part rtcp.Packet) bool {
	return is[*rtcp.SenderReport](part) || is[*rtcp.ReceiverReport](part)
}

func cnameOf(part rtcp.Packet) (cname string, found bool) {
	if sdes, ok := part.(*rtcp.SourceDescription); ok {
		for _, chunk := range sdes.Chunks {
			for _, item := range chunk.Items {
				if item.Type == rtcp.SDESCNAME {
					return item.Text, true
				}
			}
		}
	}
	return "", false
}

func hasCNAME(part rtcp.Packet) bool {
	_, found := cnameOf(part)
	return found
}

func hasEmptyCNAME(part rtcp.Packet) bool {
	cname, found := cnameOf(part)
	return found && cname == ""
}

func (f *flow) checkComposition(at time.Duration, parts []rtcp.Packet) {
	const expected = "SR or RR, then SDES with a CNAME"
	if slices.ContainsFunc(parts, hasEmptyCNAME) {
		f.report(rtcpEmptyCNAME, at, "the CNAME is empty, and so identifies nobody", "a name such as user@host", "a CNAME of length 0")
	}
	switch lead := parts[0]; {
	case isReport(lead) && slices.ContainsFunc(parts, hasCNAME), f.agreed.ReducedSize:
	case isReport(lead):
		f.report(rtcpCNAME, at, "every RTCP packet must carry the sender's CNAME", expected, describe(parts))
	case is[*rtcp.ApplicationDefined](lead) || is[*rtcp.Goodbye](lead):
		// Softphones open a NAT binding or take leave this way, and no report is the worse for it.
		f.report(rtcpLone, at, "APP and BYE should follow a report in a compound packet", expected, describe(parts))
	default:
		f.report(rtcpCompound, at, "RTCP must be sent as compound packets", expected, describe(parts))
	}
}

func (f *flow) checkFeedback(at time.Duration, part rtcp.Packet) {
	allowed, negotiated, attribute := f.agreed.Feedback, true, ""
	switch p := part.(type) {
	case *rtcp.TransportLayerNack:
		negotiated, attribute = allowed.NACK, "nack"
	case *rtcp.PictureLossIndication:
		negotiated, attribute = allowed.PLI, "nack pli"
	case *rtcp.FullIntraRequest:
		negotiated, attribute = allowed.FIR, "ccm fir"
	case *rtcp.RawPacket:
		if isRateControl(p, formatTMMBR) || isRateControl(p, formatTMMBN) {
			negotiated, attribute = allowed.TMMBR, "ccm tmmbr"
		}
		f.reverse.video.throttled = f.reverse.video.throttled || isRateControl(p, formatTMMBR)
	}
	if !negotiated && f.settled(at) {
		f.report(rtcpFeedback, at, "feedback of a kind that was not negotiated",
			"none, as the answer has no a=rtcp-fb with "+attribute+" under RTP/AVPF", name(part))
	}
}

func isRateControl(p *rtcp.RawPacket, format uint8) bool {
	header := p.Header()
	return header.Type == rtcp.TypeTransportSpecificFeedback && header.Count == format
}

func (f *flow) checkRTCPRate(at time.Duration, size int, parts []rtcp.Packet) {
	total := f.agreed.RS + f.agreed.RR
	if total <= 0 {
		f.report(rtcpWhenOff, at, "RTCP although b=RS:0 and b=RR:0 turn it off", "no RTCP", describe(parts))
		return
	}
	// Each of two parties has half the bandwidth. Twice all of it is beyond any run of short intervals.
	stall := 2 * f.judge.inFlight
	if cost := timeToSend(size, total) / 2; f.reports.sent.add(at, cost) > rtcpBurst*cost+stall {
		f.report(rtcpBandwidth, at, "RTCP uses more than the negotiated bandwidth",
			fmt.Sprintf("at most %d bit/s from both parties together", total), "over twice that from one")
	}
	isRegular := len(parts) == 2 && isReport(parts[0]) && hasCNAME(parts[1])
	if gap := shortestReportGap(f.agreed); isRegular && f.reports.regular.add(at, gap) > 3*gap+stall {
		f.report(rtcpInterval, at, "regular reports come too often", "at least "+seconds(gap)+" between them",
			fmt.Sprintf("%d RTCP packets in %s", f.phase().RTCP, seconds(at-f.phase().From)))
	}
}

func describe(parts []rtcp.Packet) string {
	const mostNamed = 8
	text := name(parts[0])
	if len(parts) == 1 {
		return text + " alone"
	}
	for _, part := range parts[1:min(len(parts), mostNamed)] {
		text += ", " + name(part)
	}
	return text
}

func name(part rtcp.Packet) string {
	switch p := part.(type) {
	case *rtcp.SenderReport:
		return "SR"
	case *rtcp.ReceiverReport:
		return "RR"
	case *rtcp.SourceDescription:
		if !hasCNAME(p) {
			return "SDES with no CNAME"
		}
		return "SDES"
	case *rtcp.Goodbye:
		return "BYE"
	case *rtcp.ApplicationDefined:
		return "APP"
	case *rtcp.TransportLayerNack:
		return "NACK"
	case *rtcp.PictureLossIndication:
		return "PLI"
	case *rtcp.FullIntraRequest:
		return "FIR"
	case *rtcp.RawPacket:
		if isRateControl(p, formatTMMBR) {
			return "TMMBR"
		}
		if isRateControl(p, formatTMMBN) {
			return "TMMBN"
		}
	}
	return "another packet type"
}
