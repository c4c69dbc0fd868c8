// Package clock is the event queue of a run, and the only place that reads the wall clock.
//
// Everything in a run happens in callbacks of one Loop, on one goroutine, so nothing needs a lock.
package clock

import (
	"context"
	"errors"
	"hash/fnv"
	"math/rand/v2"
	"slices"
	"sync"
	"time"
)

// ErrIdle is returned by a virtual loop that ran out of events before it was stopped.
var ErrIdle = errors.New("nothing is left to happen")

// virtualEpoch is the date at which every virtual run starts, so that captures repeat.
var virtualEpoch = time.Date(2026, time.January, 1, 12, 0, 0, 0, time.UTC)

// Loop runs callbacks in order of time, and in order of scheduling within one instant.
// Only Post may be called from another goroutine.
type Loop struct {
	wall        bool
	seed        uint64
	epoch       time.Time
	now         time.Duration
	serial      uint64
	timers      timerQueue
	stopped     bool
	awake       bool // the wall clock has woken the loop, and its callbacks are running
	beforeSleep []func()
	spare       []func() // the last batch of posted, kept for its capacity

	mu     sync.Mutex
	posted []func()
	wake   chan struct{}
}

// NewVirtual returns a loop whose clock jumps to the next event.
func NewVirtual(seed uint64) *Loop {
	return &Loop{seed: seed, epoch: virtualEpoch, wake: make(chan struct{}, 1)}
}

// NewWall returns a loop that follows the wall clock.
func NewWall(seed uint64) *Loop {
	return &Loop{wall: true, seed: seed, epoch: time.Now(), wake: make(chan struct{}, 1)}
}

// RandomSeed returns a seed for a run that need not repeat. JSON readers hold it exactly.
func RandomSeed() uint64 { return rand.Uint64() >> 11 }

// Restart readies a stopped loop on the wall clock for another run, with other random streams. Its time goes on.
func (l *Loop) Restart(seed uint64) { l.seed, l.now = seed, time.Since(l.epoch) }

// Now is the time since the loop was made.
func (l *Loop) Now() time.Duration { return l.now }

// Epoch is the date at which Now was zero.
func (l *Loop) Epoch() time.Time { return l.epoch }

// Rand returns the random stream with the given name. Streams are independent,
// so what one party draws never shifts what another gets. Keep the result: each call starts afresh.
func (l *Loop) Rand(name string) *rand.Rand {
	h := fnv.New64a()
	_, _ = h.Write([]byte(name))
	return rand.New(rand.NewPCG(l.seed, h.Sum64()))
}

// NewTimer returns a timer that runs f each time it has been Reset and is due.
func (l *Loop) NewTimer(f func()) *Timer { return &Timer{loop: l, run: f, index: idle} }

// After schedules f to run once d has passed.
func (l *Loop) After(d time.Duration, f func()) *Timer {
	t := l.NewTimer(f)
	t.Reset(d)
	return t
}

// BeforeSleep runs f before a loop on the wall clock next sleeps or stops. At any other time f runs at once.
func (l *Loop) BeforeSleep(f func()) {
	if l.awake {
		l.beforeSleep = append(l.beforeSleep, f)
	} else {
		f()
	}
}

// Pending counts the timers that have yet to fire.
func (l *Loop) Pending() int { return len(l.timers) }

// Post hands f to the loop from any goroutine.
func (l *Loop) Post(f func()) {
	l.mu.Lock()
	l.posted = append(l.posted, f)
	l.mu.Unlock()
	l.signal()
}

func (l *Loop) signal() {
	select {
	case l.wake <- struct{}{}:
	default:
	}
}

// Stop makes Run return after the current callback. Pending timers stay, and Run may be called again.
func (l *Loop) Stop() { l.stopped = true }

// Run runs events until Stop is called or ctx ends.
func (l *Loop) Run(ctx context.Context) error {
	l.stopped = false
	if l.wall {
		return l.runWall(ctx)
	}
	return l.runVirtual(ctx)
}

// RunFor runs events until d has passed or Stop is called.
func (l *Loop) RunFor(ctx context.Context, d time.Duration) error {
	end := l.After(d, l.Stop)
	defer end.Stop()
	return l.Run(ctx)
}

func (l *Loop) runVirtual(ctx context.Context) error {
	const eventsBetweenPolls = 256
	for n := 0; !l.stopped; n++ {
		if n%eventsBetweenPolls == 0 {
			if err := ctx.Err(); err != nil {
				return err
			}
		}
		if len(l.wake) > 0 {
			<-l.wake
			l.runPosted()
			continue
		}
		if len(l.timers) == 0 {
			return ErrIdle
		}
		l.now = l.timers[0].due
		l.fireNext()
	}
	return nil
}

func (l *Loop) runWall(ctx context.Context) error {
	sleep := time.NewTimer(time.Hour)
	defer sleep.Stop()
	for {
		l.now = time.Since(l.epoch)
		l.runDue()
		if l.stopped {
			return nil
		}
		pause := time.Hour
		if len(l.timers) > 0 {
			pause = l.timers[0].due - time.Since(l.epoch)
		}
		sleep.Reset(pause)
		select {
		case <-ctx.Done():
			l.now = time.Since(l.epoch)
			return ctx.Err()
		case <-l.wake:
		case <-sleep.C:
		}
	}
}

func (l *Loop) runDue() {
	l.awake = true
	l.runPosted()
	for !l.stopped && len(l.timers) > 0 && l.timers[0].due <= l.now {
		l.fireNext()
	}
	l.awake = false
	for _, f := range l.beforeSleep {
		f()
	}
	clear(l.beforeSleep)
	l.beforeSleep = l.beforeSleep[:0]
}

func (l *Loop) fireNext() {
	t := l.timers[0].timer
	l.timers.remove(0)
	t.run()
}

func (l *Loop) runPosted() {
	l.mu.Lock()
	batch := l.posted
	l.posted, l.spare = l.spare, nil
	l.mu.Unlock()
	for i, f := range batch {
		if l.stopped {
			l.putBack(batch[i:])
			return
		}
		f()
	}
	clear(batch)
	l.spare = batch[:0]
}

// putBack keeps callbacks for the next Run, ahead of those posted since.
func (l *Loop) putBack(rest []func()) {
	l.mu.Lock()
	l.posted = slices.Concat(rest, l.posted)
	l.mu.Unlock()
	l.signal()
}
