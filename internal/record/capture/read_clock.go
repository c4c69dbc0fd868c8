package capture

import (
	"encoding/binary"
	"hash/maphash"
	"net/netip"
	"time"
)

// maxDisorder is how far a frame's time may lie before that of the one before it, as it does between two interfaces,
// without counting as a step of the clock.
const maxDisorder = 50 * time.Millisecond

// Step is a place where the times of a capture go backwards.
type Step struct {
	Frame int // the first after the step
	Back  time.Duration
}

// timeline turns the time stamps of frames into times that never go back. After a step it goes on from where it was.
type timeline struct {
	start  time.Time
	stamp  time.Duration // of this frame, from start
	now    time.Duration
	offset time.Duration // the sum of the steps
	epoch  int

	lastBack, beforeStep time.Duration
}

// advance returns how far the time stepped back, or 0.
func (t *timeline) advance(stamp time.Time) (back time.Duration) {
	previous := t.stamp
	t.stamp = stamp.Sub(t.start)
	switch behind := t.now - t.offset - t.stamp; {
	case behind > maxDisorder:
		back, t.lastBack, t.beforeStep = behind, behind, previous
		t.offset += behind
		t.epoch++
	case t.lastBack > 0 && t.stamp >= t.beforeStep:
		// A leap to where the time was before the step shows that only a few frames were out of place.
		if t.stamp-previous > t.lastBack/2 {
			t.offset -= t.lastBack
			t.epoch++
		}
		t.lastBack = 0
	}
	t.now = max(t.now, t.stamp+t.offset)
	return back
}

const (
	// CopyWindow is how far apart two interfaces may see one packet. It is a tenth of SIP's T1, the least time
	// after which a sender repeats a message.
	CopyWindow = 50 * time.Millisecond
	// A packet is remembered for this long, or for this many packets, and at most twice that.
	copyMemory  = time.Second
	copyPackets = 1 << 16
)

// copyFilter recognises a packet that the capture has already seen on another interface, or in another tunnel.
type copyFilter struct {
	current, former map[uint64]time.Duration // the time stamp, by hash
	since           time.Duration
}

var copySeed = maphash.MakeSeed()

// isCopy takes a packet's addresses, whatever else sets it apart, and its payload.
func (d *decoder) isCopy(from, to netip.Addr, detail uint64, payload []byte) bool {
	f := &d.copies
	if f.current == nil {
		f.current, f.former = map[uint64]time.Duration{}, map[uint64]time.Duration{}
	}
	if d.now-f.since > copyMemory || len(f.current) == copyPackets {
		clear(f.former)
		f.current, f.former, f.since = f.former, f.current, d.now
	}
	var identity [48]byte
	*(*[16]byte)(identity[:]), *(*[16]byte)(identity[16:]) = from.As16(), to.As16()
	binary.LittleEndian.PutUint64(identity[32:], detail)
	binary.LittleEndian.PutUint64(identity[40:], maphash.Bytes(copySeed, payload))
	key := maphash.Bytes(copySeed, identity[:])
	stamp, seen := f.current[key]
	if !seen {
		stamp, seen = f.former[key]
	}
	if seen && (d.stamp-stamp).Abs() < CopyWindow {
		d.Copies++
		return true
	}
	f.current[key] = d.stamp
	return false
}
