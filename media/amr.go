package media

import (
	"github.com/imsloop/imsloop/internal/proto/payload"
	"github.com/imsloop/imsloop/internal/proto/payload/amr"
	"github.com/imsloop/imsloop/internal/proto/sdp"
)

// amrSource gives AMR or AMR-WB frames in the mode that is wanted, whatever payload format will carry them.
type amrSource struct {
	band amr.Band
	tone amr.Tone
	clip []amr.Frame

	modes           []amr.FrameType // that mode-set and b=AS allow, from the lowest; never empty
	current, wanted int             // in modes
	modeSet         amr.Modes

	frames []amr.Frame
}

func newAMRSource(band amr.Band, modeSet amr.Modes, options Options, fits func(amr.FrameType) bool) amrSource {
	s := amrSource{band: band, modeSet: modeSet}
	if options.Tone == HighTone {
		s.tone = amr.High
	}
	if options.Clip != nil && options.Clip.file.Band == band {
		s.clip = options.Clip.file.Frames
	}
	for mode := range band.SID() {
		if modeSet.Has(mode) && (len(s.modes) == 0 || fits(mode)) {
			s.modes = append(s.modes, mode)
		}
	}
	s.current, s.wanted = len(s.modes)-1, len(s.modes)-1
	return s
}

// take returns the frames of one packet, which are none if all are silent. first and last are as in coder.
func (s *amrSource) take(n, count int) (frames []amr.Frame, first, last bool) {
	s.frames = s.frames[:0]
	for i := range count {
		s.frames = append(s.frames, s.frame(n+i))
	}
	first, last = s.frames[0].Type < s.band.SID(), s.frames[count-1].Type < s.band.SID()
	// No packet ends in NO_DATA (RFC 4867 4.3.2).
	for count > 0 && s.frames[count-1].Type == amr.NoData {
		count--
	}
	return s.frames[:count], first, last
}

func (s *amrSource) frame(n int) amr.Frame {
	// One step on every other frame satisfies mode-change-neighbor and mode-change-period, asked for or not.
	if n%2 == 0 {
		s.current += min(max(s.wanted-s.current, -1), 1)
	}
	mode := s.modes[s.current]
	if len(s.clip) > 0 {
		frame := s.clip[n%len(s.clip)]
		if frame.Type >= s.band.SID() || frame.Type <= mode && s.modeSet.Has(frame.Type) {
			return frame
		}
	}
	return s.tone.Frame(s.band, mode, n)
}

// obey ignores a request for anything but a mode of the set (RFC 4867 4.3.1).
func (s *amrSource) obey(ceiling amr.FrameType) {
	if ceiling == amr.NoRequest || s.modeSet.Has(ceiling) {
		s.wanted = len(s.modes) - 1
		for s.wanted > 0 && s.modes[s.wanted] > ceiling {
			s.wanted--
		}
	}
}

type amrCoder struct {
	source   amrSource
	out, in  amr.Format
	request  amr.FrameType
	received amr.Payload
}

func newAMRCoder(agreed sdp.Stream, options Options, perPacket int, fits func(size int) bool) *amrCoder {
	out := payload.AMRFormat(agreed.Remote.Format)
	modeFits := func(mode amr.FrameType) bool { return fits(out.Size(mode, perPacket)) }
	return &amrCoder{
		source: newAMRSource(out.Band, payload.AMRModes(agreed), options, modeFits),
		out:    out, in: payload.AMRFormat(agreed.Local.Format), request: amr.NoRequest,
	}
}

func (c *amrCoder) packet(out *sender, n, count int) (packet []byte, first, last bool) {
	frames, first, last := c.source.take(n, count)
	if len(frames) == 0 {
		return nil, false, false
	}
	packet = out.newPacket(c.out.Size(c.source.modes[c.source.current], len(frames)))
	return c.out.Append(packet, c.request, frames), first, last
}

func (c *amrCoder) heard(data []byte) {
	if c.in.Scan(data, &c.received) == nil {
		c.source.obey(c.received.Request)
	}
}

func (c *amrCoder) ask(r payload.Request) { c.request = r.AMR }
