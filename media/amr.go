package media

import (
	"github.com/imsloop/imsloop/internal/proto/payload"
	"github.com/imsloop/imsloop/internal/proto/payload/amr"
	"github.com/imsloop/imsloop/internal/proto/sdp"
)

type amrCoder struct {
	out, in amr.Format
	tone    amr.Tone
	clip    []amr.Frame

	modes           []amr.FrameType // that mode-set and b=AS allow, from the lowest; never empty
	current, wanted int             // in modes
	modeSet         amr.Modes

	frames   []amr.Frame
	received amr.Payload
}

func newAMRCoder(agreed sdp.Stream, options Options, perPacket int, fits func(size int) bool) *amrCoder {
	c := &amrCoder{
		out: payload.AMRFormat(agreed.Remote.Format), in: payload.AMRFormat(agreed.Local.Format),
		modeSet: payload.AMRModes(agreed),
	}
	if options.Tone == HighTone {
		c.tone = amr.High
	}
	if options.Clip != nil && options.Clip.file.Band == c.out.Band {
		c.clip = options.Clip.file.Frames
	}
	for mode := range c.out.Band.SID() {
		if c.modeSet.Has(mode) && (len(c.modes) == 0 || fits(c.out.Size(mode, perPacket))) {
			c.modes = append(c.modes, mode)
		}
	}
	c.current, c.wanted = len(c.modes)-1, len(c.modes)-1
	return c
}

func (c *amrCoder) packet(n, count int) (packet []byte, first, last bool) {
	c.frames = c.frames[:0]
	for i := range count {
		c.frames = append(c.frames, c.frame(n+i))
	}
	first, last = c.frames[0].Type < c.out.Band.SID(), c.frames[count-1].Type < c.out.Band.SID()
	// No packet ends in NO_DATA (RFC 4867 4.3.2).
	for count > 0 && c.frames[count-1].Type == amr.NoData {
		count--
	}
	if count == 0 {
		return nil, false, false
	}
	packet = newPacket(c.out.Size(c.modes[c.current], count))
	return c.out.Append(packet, amr.NoRequest, c.frames[:count]), first, last
}

func (c *amrCoder) frame(n int) amr.Frame {
	// One step on every other frame satisfies mode-change-neighbor and mode-change-period, asked for or not.
	if n%2 == 0 {
		c.current += min(max(c.wanted-c.current, -1), 1)
	}
	mode := c.modes[c.current]
	if len(c.clip) > 0 {
		frame := c.clip[n%len(c.clip)]
		if frame.Type >= c.out.Band.SID() || frame.Type <= mode && c.modeSet.Has(frame.Type) {
			return frame
		}
	}
	return c.tone.Frame(c.out.Band, mode, n)
}

func (c *amrCoder) heard(data []byte) {
	if c.in.Scan(data, &c.received) != nil {
		return
	}
	// A request for anything but a mode of the set is ignored (RFC 4867 4.3.1).
	if ceiling := c.received.Request; ceiling == amr.NoRequest || c.modeSet.Has(ceiling) {
		c.wanted = len(c.modes) - 1
		for c.wanted > 0 && c.modes[c.wanted] > ceiling {
			c.wanted--
		}
	}
}
