package mediacheck

import (
	"time"

	"github.com/imsloop/imsloop/internal/proto/payload"
	"github.com/imsloop/imsloop/internal/proto/payload/evs"
	"github.com/imsloop/imsloop/internal/record/trace"
)

// modeChangeTime lets a sender walk down through every neighbouring mode, one in 40 ms, twice over (RFC 4867 8.1).
const modeChangeTime = 700 * time.Millisecond

// modes follows which speech mode a flow should be in, beyond the set that it may choose from.
type modes struct {
	startsInIO bool // evs-mode-switch=1
	started    bool // this phase has had a frame in that mode
	// peerAsked is set once the receiver has sent a CMR for an EVS mode, and peerAsksIO tells the last one's.
	peerAsked, peerAsksIO bool

	request request
}

// request is a CMR that a step has had the receiver send.
type request struct {
	step    string // empty if there is none
	mode    payload.Mode
	ceiling int
	io      bool
	at      time.Duration
	judged  bool // speech has come since it was due
}

func (m *modes) noteRequest(r evs.Request) {
	if ceiling, ok := r.Ceiling(); ok {
		m.peerAsked, m.peerAsksIO = true, ceiling.IsIO()
	}
}

func evsModeName(io bool) string {
	if io {
		return "the AMR-WB IO mode"
	}
	return "the EVS Primary mode"
}

// checkEVSMode judges the mode in which an agreement starts. Later a sender may change it.
func (f *flow) checkEVSMode(a *arrival, packet spoken) {
	m := &f.modes
	if packet.rate == 0 || m.started {
		return
	}
	m.started = packet.io == m.startsInIO || a.settled && m.peerAsked && m.peerAsksIO == packet.io
	if m.started || !a.settled || !f.wants(evsMode) {
		return
	}
	because := ", as evs-mode-switch is not 1"
	if m.startsInIO {
		because = ", as evs-mode-switch is 1"
	}
	f.report(evsMode, a.at, "the speech is not in the EVS mode that was agreed",
		evsModeName(m.startsInIO)+because, evsModeName(packet.io)+" at "+kbps(packet.rate)+" kbit/s")
}

// ExpectMode marks that the receiver of a party's speech starts to send a CMR, which holds until the next one or the
// next agreement. A request that the agreement does not allow goes unjudged.
func (j *Judge) ExpectMode(at time.Duration, from trace.Party, mode payload.Mode, step string) {
	f := j.audioFor(modeRequest, "mode", from, step)
	if f == nil {
		return
	}
	cmr, err := payload.ModeRequest(f.agreed.Reverse(), mode)
	if err != nil {
		f.leaveUnjudged(modeRequest, step, "mode", err.Error())
		return
	}
	f.endRequest()
	ceiling, _ := cmr.EVS.Ceiling()
	f.modes.request = request{step: step, mode: mode, ceiling: cmr.Ceiling, io: ceiling.IsIO(), at: at}
}

// checkRequest allows a lower mode than was asked for (RFC 4867 4.3.1), but not the other mode of EVS.
func (f *flow) checkRequest(a *arrival, packet spoken) {
	r := &f.modes.request
	if r.step == "" || packet.rate == 0 || f.judge.negotiating || a.at < r.at+f.judge.inFlight+modeChangeTime {
		return
	}
	if r.judged = true; packet.rate <= r.ceiling && packet.io == r.io || !f.wants(modeRequest) {
		return
	}
	expected, actual := r.mode.String()+" kbit/s or less", kbps(packet.rate)+" kbit/s"
	if packet.io != r.io {
		expected, actual = expected+" in "+evsModeName(r.io), actual+" in "+evsModeName(packet.io)
	}
	f.reportAt(r.step, modeRequest, a.at, "the codec mode request (CMR) is not obeyed", expected, actual+", "+seconds(a.at-r.at)+" after the first request")
}

func (f *flow) requestPending(now time.Duration) time.Duration {
	if r := f.modes.request; r.step != "" {
		return r.at + watchFor(modeChangeTime+rtpWindow(f.agreed)) - now
	}
	return 0
}

func (f *flow) endRequest() {
	if r := f.modes.request; r.step != "" && !r.judged {
		f.leaveUnjudged(modeRequest, r.step, "mode", "no speech came once the CMR was due to be obeyed")
	}
	f.modes.request = request{}
}
