// Package media sends and receives the RTP and RTCP of one m= line, as offer and answer agreed it.
//
// It sends AMR and AMR-WB tones, EVS and an H.264 test picture, with the RTCP that goes with them.
// A program starts with [Connect], which takes two sockets and two pion/sdp descriptions.
// [Stream] is the same thing on the event queue of a simulated run, for packages ss and ue.
package media

import (
	"fmt"
	"net/netip"
	"strconv"
	"time"

	"github.com/imsloop/imsloop/internal/proto/sdp"
	"github.com/imsloop/imsloop/internal/sim/clock"
	"github.com/imsloop/imsloop/internal/sim/network"
)

// Tone tells the two ends of a call apart, by ear and by eye.
type Tone uint8

// The tones.
const (
	LowTone  Tone = iota // 440 Hz, and a blue picture
	HighTone             // 660 Hz, and an orange picture
)

// user keeps the CNAMEs of two ends apart when they share an address (RFC 3550 6.5.1).
func (t Tone) user() string {
	if t == HighTone {
		return "tone660"
	}
	return "tone440"
}

// Options are the choices that offer and answer leave to the sender.
type Options struct {
	Name          string // of the random stream that SSRC, first numbers and RTCP timing are drawn from
	Tone          Tone
	Clip          *Clip // sent in place of the tone wherever its codec and mode are allowed
	EVSHeaderFull bool  // sends EVS header-full even where compact would do
	// OnDigit, if set, is called once for each key that the peer presses.
	OnDigit func(key rune)
}

// Stream is one party's end of one m= line, inside a run. Other programs use [Conn].
// Every method is called on the run's loop, and no packet leaves inside a call other than Close.
type Stream struct {
	loop      *clock.Loop
	rtp, rtcp network.Socket
	agreed    sdp.Stream // in use; zero before the first agreement that is not waiting
	muted     bool
	closed    bool
	lastHeard time.Duration

	heardRTP, heardRTCP int // packets, from any source

	out     sender
	speech  speech
	video   video
	in      receiver
	reports reporter
}

// Open binds a pair of ports. The stream is silent until Apply.
func Open(loop *clock.Loop, host network.Host, options Options) (*Stream, error) {
	s := &Stream{loop: loop}
	var err error
	if s.rtp, s.rtcp, err = network.ListenPair(host, s.receiveRTP, s.receiveRTCP); err != nil {
		return nil, fmt.Errorf("opening media ports: %w", err)
	}
	s.prepare(host.Addr(), options)
	return s, nil
}

// prepare readies a stream that has its loop and sockets.
func (s *Stream) prepare(addr netip.Addr, options Options) {
	random := s.loop.Rand(options.Name + "/media/" + strconv.Itoa(int(s.Port())))
	s.out = newSender(s.rtp, random)
	s.speech.options, s.video.tone = options, options.Tone
	s.out.timer = s.loop.NewTimer(s.tick)
	s.reports = reporter{random: random, cname: options.Tone.user() + "@" + addr.String(), timer: s.loop.NewTimer(s.reportDue)}
}

// Port is the RTP port, for the m= line. RTCP uses the next one.
func (s *Stream) Port() uint16 { return s.rtp.LocalAddr().Port() }

// Overflows counts the datagrams that the system dropped before the stream could read them. Only Linux tells.
func (s *Stream) Overflows() uint32 { return s.rtp.Overflows() + s.rtcp.Overflows() }

// Apply puts an agreement into effect. One that waits for preconditions leaves things as they are (RFC 3312 6):
// apply it again once they are met.
func (s *Stream) Apply(agreed sdp.Stream) {
	if s.closed || agreed.Waiting && !agreed.Removed {
		return
	}
	if agreed.Removed {
		agreed = sdp.Stream{}
	}
	before := s.agreed
	s.agreed, s.lastHeard = agreed, s.loop.Now()
	s.out.aim(agreed.Remote, s.loop.Now())
	if agreed.Kind == sdp.Video {
		s.video.configure(agreed, before)
	} else {
		s.speech.configure(agreed, before)
	}
	s.startOrStop()
	if agreed.RS != before.RS || agreed.RR != before.RR || agreed.AVPF != before.AVPF || !s.reports.timer.Pending() {
		s.scheduleReport()
	}
}

// Mute stops RTP although the direction allows it, as before a call is answered and while
// holding it (IR.92 2.3.10). RTCP goes on.
func (s *Stream) Mute(muted bool) {
	if muted != s.muted {
		s.muted, s.lastHeard = muted, s.loop.Now()
		s.startOrStop()
	}
}

// LastHeard is the loop's time at the peer's last packet, or at the last change if that is later.
// While the agreement has the peer send nothing, it is the present time. Where it has the peer send only
// RTCP, and more rarely than every 5 s, the time is put forward to match.
func (s *Stream) LastHeard() time.Duration {
	if s.agreed.Direction == sdp.SendRecv && !s.muted {
		return s.lastHeard
	}
	td, on := s.deterministicInterval()
	if !on || s.agreed.RR == 0 || !reachable(s.agreed.Local.RTCP) {
		return s.loop.Now()
	}
	const intervalsToTimeOut = 5 // RFC 3550 6.3.5
	rarer := max(td, s.agreed.Feedback.TRRInterval, minInterval) - minInterval
	return min(s.lastHeard+intervalsToTimeOut*rarer, s.loop.Now())
}

// Close says goodbye in RTCP and frees the ports.
func (s *Stream) Close() {
	if s.closed {
		return
	}
	s.sayGoodbye()
	s.closed, s.agreed = true, sdp.Stream{}
	s.out.timer.Stop()
	s.reports.timer.Stop()
	s.rtp.Close()
	s.rtcp.Close()
}

// reachable is false for port 0 and for the address 0.0.0.0, which stop RTP and RTCP alike (RFC 3264 8.2, 8.4).
func reachable(to netip.AddrPort) bool {
	return to.IsValid() && to.Port() != 0 && !to.Addr().IsUnspecified()
}

func (s *Stream) maySend() bool {
	playable := s.speech.coder != nil
	if s.agreed.Kind == sdp.Video {
		playable = s.agreed.Remote.Format.Codec == sdp.H264
	}
	return playable && s.agreed.Direction.Sends() && !s.muted && reachable(s.agreed.Remote.RTP)
}

func (s *Stream) startOrStop() {
	if !s.maySend() {
		s.out.timer.Stop()
		s.speech.digits = digits{}
		return
	}
	if !s.out.timer.Pending() {
		s.speech.talking, s.video.refresh = false, true
		s.out.due = max(s.out.due, nextSlot(s.loop.Now()))
		s.out.timer.Reset(s.out.due - s.loop.Now())
	}
}

// tick sends what is due. A loop that ran late catches up, so that the peer misses nothing.
func (s *Stream) tick() {
	now := s.loop.Now()
	if now-s.out.due > maxCatchUp {
		s.out.due, s.speech.talking = nextSlot(now), false
	}
	for s.out.due <= now {
		if s.agreed.Kind == sdp.Video {
			s.out.due += s.video.send(&s.out)
		} else {
			s.out.due += s.speech.send(&s.out)
		}
	}
	s.out.timer.Reset(s.out.due - now)
	if s.agreed.RR == 0 && s.agreed.RS > 0 && !s.reports.timer.Pending() {
		s.scheduleReport()
	}
}
