package capture

import (
	"bytes"
	"net/netip"
	"slices"
	"time"

	"github.com/gopacket/gopacket/layers"
)

// The limits of reassembly. gopacket's own follows the wall clock and refuses small fragments.
const (
	maxDatagrams     = 4096 // in pieces at once
	maxDatagramSize  = 1 << 16
	maxFragments     = 1024 // of one datagram
	fragmentLifetime = time.Minute
)

type fragmentKey struct {
	from, to netip.Addr
	id       uint32
	protocol layers.IPProtocol
}

// datagram is an IP payload that is still in pieces.
type datagram struct {
	since  time.Duration
	pieces []piece // by offset
	stored int
	size   int // 0 until the last piece has come
}

type piece struct {
	offset int
	data   []byte
}

func (d *decoder) fragment(id uint32, protocol layers.IPProtocol, offset int, more bool, data []byte) {
	if d.isCopy(d.from, d.to, 1<<63|uint64(id)<<16|uint64(offset), data) {
		return
	}
	key := fragmentKey{d.from, d.to, id, protocol}
	g := d.fragments[key]
	if g != nil && d.now-g.since > fragmentLifetime {
		d.skip(LoneFragment, len(g.pieces))
		g = nil
	}
	if g == nil {
		if len(d.fragments) >= maxDatagrams {
			d.dropFragments()
		}
		g = &datagram{since: d.now}
		d.fragments[key] = g
	}
	i, known := slices.BinarySearchFunc(g.pieces, offset, func(p piece, offset int) int { return p.offset - offset })
	if known {
		return
	}
	if len(g.pieces) == maxFragments || max(offset, g.stored)+len(data) > maxDatagramSize {
		d.skip(Malformed, 1)
		return
	}
	g.pieces, g.stored = slices.Insert(g.pieces, i, piece{offset, bytes.Clone(data)}), g.stored+len(data)
	if !more {
		g.size = offset + len(data)
	}
	if whole := g.join(); whole != nil {
		delete(d.fragments, key)
		d.transport(protocol, whole)
	}
}

// join returns nil while a piece is missing.
func (g *datagram) join() []byte {
	reached := 0
	for _, p := range g.pieces {
		if p.offset > reached {
			return nil
		}
		reached = max(reached, p.offset+len(p.data))
	}
	if g.size == 0 || reached < g.size {
		return nil
	}
	whole := make([]byte, reached)
	for _, p := range g.pieces {
		copy(whole[p.offset:], p.data)
	}
	return whole[:g.size]
}

func (d *decoder) dropFragments() {
	lone := 0
	for _, g := range d.fragments {
		lone += len(g.pieces)
	}
	d.skip(LoneFragment, lone)
	clear(d.fragments)
}
