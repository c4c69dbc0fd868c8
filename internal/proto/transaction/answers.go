package transaction

import (
	"encoding/binary"
	"time"

	"github.com/imsloop/imsloop/internal/sim/clock"
)

// The sizes of a shelf. The first is small, because most layers see one call.
const (
	firstShelf = 1 << 10
	maxShelf   = 32 << 10
)

// answers is the memo of fingerprints, each with the response to send again if it is that of a request.
// A busy layer keeps tens of thousands, so their bytes share shelves, and an entry has no pointer for the collector to follow.
type answers struct {
	memo[spot]
	shelves []shelf // the oldest first
	dropped uint32  // shelves so far
}

// shelf holds wires. Each message follows its length plus one, and a zero ends the wire.
type shelf struct {
	bytes   []byte
	expires time.Duration // with its last entry
}

// spot is where a wire starts. Shelves are numbered from 1, so the zero spot has none.
type spot struct{ shelf, offset uint32 }

func (a *answers) start(loop *clock.Loop, lifetime time.Duration) {
	a.memo.start(loop, lifetime)
	a.swept = a.dropShelves
}

func (a *answers) stop() {
	a.memo.stop()
	a.shelves = nil
}

func (a *answers) put(key id, w wire) {
	if len(w) == 0 {
		a.memo.put(key, spot{})
		return
	}
	s := a.shelfFor(w)
	a.memo.put(key, spot{a.dropped + uint32(len(a.shelves)), uint32(len(s.bytes))})
	for _, raw := range w {
		s.bytes = append(binary.AppendUvarint(s.bytes, uint64(len(raw)+1)), raw...)
	}
	s.bytes, s.expires = append(s.bytes, 0), a.loop.Now()+a.lifetime
}

func (a *answers) shelfFor(w wire) *shelf {
	size := 1
	for _, raw := range w {
		size += binary.MaxVarintLen32 + len(raw)
	}
	var last []byte
	if len(a.shelves) > 0 {
		last = a.shelves[len(a.shelves)-1].bytes
	}
	if cap(last)-len(last) < size {
		a.shelves = append(a.shelves, shelf{bytes: make([]byte, 0, max(size, min(2*cap(last), maxShelf), firstShelf))})
	}
	return &a.shelves[len(a.shelves)-1]
}

func (a *answers) dropShelves() {
	for len(a.shelves) > 0 && a.shelves[0].expires <= a.loop.Now() {
		a.shelves[0] = shelf{}
		a.shelves, a.dropped = a.shelves[1:], a.dropped+1
	}
}

func (a *answers) get(key id) (w wire, known bool) {
	at, known := a.memo.get(key)
	if at.shelf == 0 {
		return nil, known
	}
	for rest := a.shelves[at.shelf-a.dropped-1].bytes[at.offset:]; rest[0] != 0; {
		length, n := binary.Uvarint(rest)
		end := n + int(length) - 1
		w, rest = append(w, rest[n:end:end]), rest[end:]
	}
	return w, true
}
