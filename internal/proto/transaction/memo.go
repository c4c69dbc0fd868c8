package transaction

import (
	"time"

	"github.com/imsloop/imsloop/internal/sim/clock"
)

const (
	// maxMemo bounds a memo; beyond it the oldest entry goes early. That is 30,000 messages a second.
	maxMemo = 1 << 20
	// sweepInterval is the least time between two sweeps, so that a busy layer does not wake for every entry.
	sweepInterval = time.Second
)

// memo remembers values for a fixed time. It stands in for timers D, I, J, K and L with one timer for all entries.
type memo[V any] struct {
	loop     *clock.Loop
	lifetime time.Duration
	entries  map[id]memoEntry[V] // nil once stopped
	order    []id
	sweeper  *clock.Timer
	swept    func() // if set, is called by each sweep
}

type memoEntry[V any] struct {
	expires time.Duration
	value   V
}

func (m *memo[V]) start(loop *clock.Loop, lifetime time.Duration) {
	*m = memo[V]{loop: loop, lifetime: lifetime, entries: map[id]memoEntry[V]{}, sweeper: loop.NewTimer(m.sweep)}
}

func (m *memo[V]) stop() {
	m.sweeper.Stop()
	m.entries, m.order = nil, nil
}

func (m *memo[V]) get(key id) (V, bool) {
	if entry, ok := m.entries[key]; ok && m.loop.Now() < entry.expires {
		return entry.value, true
	}
	var none V
	return none, false
}

func (m *memo[V]) has(key id) bool {
	_, ok := m.get(key)
	return ok
}

func (m *memo[V]) put(key id, value V) {
	if m.entries == nil {
		return
	}
	if len(m.order) == maxMemo {
		m.dropOldest()
	}
	if m.entries[key] = (memoEntry[V]{expires: m.loop.Now() + m.lifetime, value: value}); len(m.entries) > len(m.order) {
		m.order = append(m.order, key)
	}
	if !m.sweeper.Pending() {
		m.sweeper.Reset(m.lifetime)
	}
}

func (m *memo[V]) dropOldest() {
	delete(m.entries, m.order[0])
	m.order = m.order[1:]
}

func (m *memo[V]) sweep() {
	if m.swept != nil {
		m.swept()
	}
	for len(m.order) > 0 {
		if left := m.entries[m.order[0]].expires - m.loop.Now(); left > 0 {
			m.sweeper.Reset(max(left, sweepInterval))
			return
		}
		m.dropOldest()
	}
	m.entries, m.order = map[id]memoEntry[V]{}, nil // a map keeps its largest size
}
