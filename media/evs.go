package media

import (
	"slices"

	"github.com/imsloop/imsloop/internal/proto/payload"
	"github.com/imsloop/imsloop/internal/proto/payload/amr"
	"github.com/imsloop/imsloop/internal/proto/payload/evs"
	"github.com/imsloop/imsloop/internal/proto/sdp"
)

// evsCoder sends filler frames of the right size in the Primary mode, and AMR-WB frames in the AMR-WB IO mode.
type evsCoder struct {
	format    evs.Format
	options   Options
	perPacket int
	fits      func(size int) bool
	sendRates evs.Rates
	request   evs.Request

	ceiling evs.FrameType // which tells the mode too
	filler  []byte        // the payload of every Primary packet
	io      *amrSource    // nil in the Primary mode

	received evs.Payload
}

func newEVSCoder(agreed sdp.Stream, options Options, perPacket int, fits func(size int) bool) *evsCoder {
	c := &evsCoder{
		format: payload.EVSFormat(agreed), options: options, perPacket: perPacket, fits: fits,
		sendRates: payload.EVSRates(agreed), request: evs.NoRequest, ceiling: evs.Highest,
	}
	c.format.HeaderFull = options.EVSHeaderFull
	if payload.EVSStartsInIO(agreed) {
		c.ceiling = evs.IO + evs.FrameType(amr.NoRequest)
	}
	c.choose()
	return c
}

// choose settles on the highest rate that the ceiling and b=AS allow, or else on the lowest of the set.
func (c *evsCoder) choose() {
	if c.ceiling.IsIO() {
		c.chooseIO()
		return
	}
	c.io, c.filler = nil, nil
	for t := evs.Lowest + 1; t <= evs.Highest; t++ { // 2.8 kbit/s cannot be sent on its own
		if !c.sendRates.Has(t) {
			continue
		}
		if filler := c.format.Append(nil, c.request, t, c.perPacket); c.filler == nil || t <= c.ceiling && c.fits(len(filler)) {
			c.filler = filler
		}
	}
}

func (c *evsCoder) chooseIO() {
	entering := c.io == nil
	if entering {
		source := newAMRSource(amr.Wide, amr.Modes(c.sendRates>>evs.IO), c.options, func(mode amr.FrameType) bool {
			frames := slices.Repeat([]amr.Frame{amr.Low.Frame(amr.Wide, mode, 0)}, c.perPacket)
			return c.fits(len(c.format.AppendIO(nil, c.request, frames)))
		})
		c.io = &source
	}
	if c.io.obey(amr.FrameType(c.ceiling - evs.IO)); entering {
		c.io.current = c.io.wanted
	}
}

func (c *evsCoder) packet(out *sender, n, count int) (packet []byte, first, last bool) {
	if c.io == nil {
		return append(out.newPacket(len(c.filler)), c.filler...), true, true
	}
	frames, first, last := c.io.take(n, count)
	if len(frames) == 0 {
		return nil, false, false
	}
	const headerAndPadding = 4
	return c.format.AppendIO(out.newPacket(count*(len(frames[0].Data)+headerAndPadding)), c.request, frames), first, last
}

func (c *evsCoder) heard(data []byte) {
	if c.format.Scan(data, &c.received) != nil {
		return
	}
	if ceiling, ok := c.received.Request.Ceiling(); ok && ceiling != c.ceiling && c.sendRates.Has(ceiling) {
		c.ceiling = ceiling
		c.choose()
	}
}

func (c *evsCoder) ask(r payload.Request) {
	c.request = r.EVS
	c.choose()
}
