package media

import (
	"github.com/imsloop/imsloop/internal/proto/payload"
	"github.com/imsloop/imsloop/internal/proto/payload/evs"
	"github.com/imsloop/imsloop/internal/proto/sdp"
)

// evsCoder sends filler frames of the right size.
type evsCoder struct {
	format    evs.Format
	perPacket int
	fits      func(size int) bool

	sendRates        evs.Rates
	current, ceiling evs.FrameType

	payload  []byte // of every packet, until the rate changes
	received evs.Payload
}

func newEVSCoder(agreed sdp.Stream, options Options, perPacket int, fits func(size int) bool) *evsCoder {
	c := &evsCoder{
		format: payload.EVSFormat(agreed), perPacket: perPacket, fits: fits,
		sendRates: payload.EVSRates(agreed), ceiling: evs.Highest,
	}
	c.format.HeaderFull = options.EVSHeaderFull
	if payload.EVSStartsInIO(agreed) {
		c.ceiling += evs.IO
	}
	c.choose()
	return c
}

// choose settles on the highest rate that the ceiling and b=AS allow.
func (c *evsCoder) choose() {
	c.current = highest(c.sendRates, c.ceiling.IsIO(), func(t evs.FrameType) bool {
		c.payload = c.format.Append(c.payload[:0], evs.NoRequest, t, c.perPacket)
		return t <= c.ceiling && c.fits(len(c.payload))
	})
	c.payload = c.format.Append(c.payload[:0], evs.NoRequest, c.current, c.perPacket)
}

// highest returns the highest acceptable rate of the set in one of the two modes, or else the lowest.
func highest(rates evs.Rates, io bool, acceptable func(evs.FrameType) bool) evs.FrameType {
	first, best := evs.Lowest+1, evs.NoData // 2.8 kbit/s cannot be sent on its own
	if io {
		first = evs.IO
	}
	for t := first; t.IsSpeech(); t++ {
		if rates.Has(t) && (best == evs.NoData || acceptable(t)) {
			best = t
		}
	}
	return best
}

func (c *evsCoder) packet(int, int) (packet []byte, first, last bool) {
	return append(newPacket(len(c.payload)), c.payload...), true, true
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
