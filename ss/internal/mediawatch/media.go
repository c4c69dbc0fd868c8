// Package mediawatch is the media of one call at the SS: the streams that it plays, and the judge of the UE's.
package mediawatch

import (
	"slices"
	"strconv"

	"github.com/imsloop/imsloop/internal/check/mediacheck"
	"github.com/imsloop/imsloop/internal/check/rules"
	"github.com/imsloop/imsloop/internal/proto/payload"
	"github.com/imsloop/imsloop/internal/proto/sdp"
	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/record/trace"
	"github.com/imsloop/imsloop/internal/sim/network"
	"github.com/imsloop/imsloop/media"
	"github.com/imsloop/imsloop/ss/internal/pcscf"
)

// discardPort stands in SDP when the SS is set to signalling only, or the call is over.
const discardPort = 50000

// Settings are the same for all calls of a session.
type Settings struct {
	// Play is false when the SS is set to signalling only, and Judge when the case's own rows alone count.
	Play, Judge bool
	Clip        *media.Clip
	// Bind is told when a pair of ports is taken, and when it is given back.
	Bind func(rtpPort uint16, taken bool)
}

// Media follows one call. Its State and Streams are right even when nothing is played.
type Media struct {
	*mediacheck.Call
	// Agreement is the step that made the agreement in force, and Watched says that this has had a watch.
	Agreement string
	Watched   bool

	settings *Settings
	flow     *pcscf.Flow
	name     string
	streams  []*media.Stream // by m= line
	closed   bool
	pulse    *pulse // nil in memory, and until a stream is open
}

// New starts before the call's INVITE. The name sets the call's random streams apart.
func New(settings *Settings, flow *pcscf.Flow, name string) *Media {
	var judge *mediacheck.Judge
	if settings.Play {
		judge = mediacheck.New(mediacheck.Options{
			Parties: [2]trace.Party{trace.UE, trace.SS}, Judged: [2]bool{settings.Judge, false},
			Lossy: flow.Lossy, RealTime: flow.RealTime,
		})
	}
	return &Media{Call: mediacheck.NewCall(judge), settings: settings, flow: flow, name: name}
}

// Port is the SS's RTP port for an m= line. It opens the stream if need be.
func (m *Media) Port(index int) (uint16, error) {
	if !m.settings.Play || m.closed {
		return discardPort + 2*uint16(index), nil
	}
	for len(m.streams) <= index {
		m.streams = append(m.streams, nil)
	}
	if m.streams[index] == nil {
		name := "ss " + strconv.Itoa(index) + " " + m.name
		stream, err := media.Open(m.flow.Loop, m.flow.Host, media.Options{Name: name, Tone: media.HighTone, Clip: m.settings.Clip})
		if err != nil {
			return 0, err
		}
		stream.Mute(m.State() != rules.Confirmed)
		m.streams[index] = stream
		m.settings.Bind(stream.Port(), true)
		if m.pulse == nil && m.flow.RealTime {
			m.pulse = newPulse(m.flow.Loop)
		}
	}
	return m.streams[index].Port(), nil
}

// Follow takes the next message of the call, and plays what it agrees.
func (m *Media) Follow(message *sip.Message, from rules.End, seen rules.Observation, step string) {
	wasEarly := m.State() == rules.Early
	if !m.Observe(m.flow.Now(), message, from, seen, step) {
		return
	}
	if seen.Streams != nil || wasEarly && m.Watched && m.State() == rules.Confirmed {
		m.Agreement, m.Watched = step, false
	}
	agreed := m.Streams()
	for i, stream := range m.streams {
		if stream != nil && i < len(agreed) && m.State() != rules.Ended {
			ours := agreed[i].Reverse()
			stream.Apply(ours)
			inCall := m.State() == rules.Confirmed && ours.Direction != sdp.SendOnly // a hold has no announcement
			stream.Mute(!inCall && !m.EarlyMedia(i).Sends())
		}
	}
}

// RequestMode has the SS send a CMR in its speech, and the judge hold the UE to it.
func (m *Media) RequestMode(mode payload.Mode, step string) {
	i := slices.IndexFunc(m.Streams(), func(s sdp.Stream) bool { return s.Kind == sdp.Audio && !s.Removed })
	if i >= 0 && i < len(m.streams) && m.streams[i] != nil {
		_ = m.streams[i].RequestMode(int(mode)) // the judge finds the same obstacle, and reports it
	}
	m.ExpectMode(m.flow.Now(), trace.UE, mode, step)
}

// Unwatchable says why the call has no media to judge now; "" if it has.
func (m *Media) Unwatchable() string {
	switch {
	case !m.settings.Play:
		return "the SS is set to signalling only"
	case m.State() == rules.Ended:
		return "the call is over"
	case m.State() != rules.Confirmed:
		return m.NoEarlyMedia()
	case len(m.Streams()) == 0:
		return "no media is agreed"
	}
	return ""
}

// Carries reports whether a packet came to or from one of the call's ports. RTCP has the odd port above that of RTP.
func (m *Media) Carries(p network.Packet) bool {
	port := p.To.Port()
	if p.From.Addr() == m.flow.SS() && m.hasPort(p.From.Port()) {
		port = p.From.Port()
	}
	return m.hasPort(port)
}

func (m *Media) hasPort(port uint16) bool {
	return slices.ContainsFunc(m.streams, func(s *media.Stream) bool { return s != nil && s.Port() == port&^1 })
}

// Close stops the streams and returns the judgement. ok is false if that was done before.
func (m *Media) Close() (result mediacheck.Result, ok bool) {
	if m.closed {
		return result, false
	}
	m.closed = true
	if m.pulse != nil && m.pulse.stop() {
		m.Overloaded()
	}
	for _, stream := range m.streams {
		if stream != nil {
			if stream.Overflows() > 0 {
				m.Overloaded()
			}
			stream.Close()
			m.settings.Bind(stream.Port(), false)
		}
	}
	m.streams = nil
	return m.End(m.flow.Now()), true
}
