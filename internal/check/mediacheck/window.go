package mediacheck

import (
	"time"

	"github.com/imsloop/imsloop/internal/proto/sdp"
)

// allowance is what the network and the clock may do to a correct sender's packets.
type allowance struct {
	// exact is set when every packet arrives, in order, after the same delay.
	exact bool
	// inFlight is how late a packet may be, and so how long a change may take to show.
	inFlight time.Duration
}

func allowanceFor(o Options) allowance {
	switch {
	case o.RealTime:
		return allowance{inFlight: realTimeInFlight}
	case o.Lossy:
		return allowance{inFlight: time.Second}
	default:
		return allowance{exact: true, inFlight: exactInFlight}
	}
}

const (
	exactInFlight = 200 * time.Millisecond
	// realTimeInFlight covers a busy machine that keeps a process waiting.
	realTimeInFlight = 2 * time.Second
	// overtaking is how far media may run ahead of the SIP message that permits it.
	overtaking = 50 * time.Millisecond
	// lossyPatience multiplies a window in a flow that has shown itself, so that a few lost packets go unremarked.
	lossyPatience = 4
	// longestWatch is the most that Needs asks for. Rarer RTCP is judged only in a phase that happens to be long enough.
	longestWatch = 30 * time.Second
	// usualRTCPSize is above that of a report with one block and a CNAME, with IPv6 and UDP headers.
	usualRTCPSize = 160
)

// Needs is how long an agreement must stand for missing RTP and RTCP, or forbidden RTCP, to be seen.
// On a lossy network it is twice as long, so that one lost report seldom leaves the matter undecided.
func (j *Judge) Needs(streams []sdp.Stream) time.Duration {
	var longest time.Duration
	for _, s := range streams {
		if s.Direction == sdp.SendRecv {
			longest = max(longest, rtpWindow(s), rtpWindow(s.Reverse()))
		}
		if window := rtcpWindow(s, usualRTCPSize); window <= longestWatch {
			longest = max(longest, window)
		}
	}
	if longest == 0 {
		return 0
	}
	if j.options.Lossy {
		longest *= 2
	}
	return watchFor(longest)
}

// rtpWindow is the longest that the local party may go without RTP while it sends.
func rtpWindow(s sdp.Stream) time.Duration {
	switch {
	case s.Kind == sdp.Video && s.Remote.AS > 0:
		const largePictureKbits = 100
		return 2*time.Second + largePictureKbits*time.Second/time.Duration(s.Remote.AS)
	case s.Kind == sdp.Video, s.Remote.Format.Codec == sdp.EVS: // whose comfort noise may be this rare
		return 2 * time.Second
	default:
		return time.Second
	}
}

// rtcpWindow is the longest gap between reports of the given size (RFC 3550 6.3.1, RFC 4585 3.5).
// With RTCP off, it is the time in which a sender that ignores this would give itself away.
func rtcpWindow(s sdp.Stream, size int) time.Duration {
	share := s.RR
	if share <= 0 {
		share = s.RS
	}
	var td time.Duration
	if share > 0 {
		td = 2 * 8 * time.Duration(size) * time.Second / time.Duration(share)
	}
	window := longestDraw(max(td, 5*time.Second))
	if s.AVPF {
		// An early packet skips one slot, and trr-int suppresses those that come too soon.
		slot := longestDraw(max(td, time.Second))
		window = max(window, 2*slot, s.Feedback.TRRInterval*3/2+slot)
	}
	return window
}

// longestDraw is 1.5 Td over e-3/2.
func longestDraw(td time.Duration) time.Duration { return td / 1000 * 1232 }

// shortestReportGap is the least time between regular reports, with the reduced minimum of RFC 3550 6.2.
func shortestReportGap(s sdp.Stream) time.Duration {
	if s.AVPF {
		return s.Feedback.TRRInterval / 2
	}
	td := 5 * time.Second
	if as := max(s.Local.AS, s.Remote.AS); as > 0 {
		td = min(td, 360*time.Second/time.Duration(as))
	}
	return td * 41 / 100
}

// bucket tells when what is sent runs ahead of an allowed rate.
type bucket struct{ paidUntil time.Duration }

// add takes something that uses up cost, and returns how far ahead the sender now is.
func (b *bucket) add(at, cost time.Duration) time.Duration {
	b.paidUntil = max(b.paidUntil, at) + cost
	return b.paidUntil - at
}

func timeToSend(bytes, bitsPerSecond int) time.Duration {
	return 8 * time.Duration(bytes) * time.Second / time.Duration(bitsPerSecond)
}
