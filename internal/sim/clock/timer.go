package clock

import "time"

// idle is the index of a timer that is not in the queue.
const idle = -1

// Timer is one scheduled callback.
type Timer struct {
	loop  *Loop
	run   func()
	index int
}

// Stop cancels the timer. It does nothing on a nil, fired or stopped timer.
func (t *Timer) Stop() {
	if t.Pending() {
		t.loop.timers.remove(t.index)
	}
}

// Pending reports whether the timer has yet to fire.
func (t *Timer) Pending() bool { return t != nil && t.index != idle }

// Reset schedules the callback again, d from now, in place of any earlier schedule.
func (t *Timer) Reset(d time.Duration) {
	l := t.loop
	l.serial++
	if !t.Pending() {
		t.index = len(l.timers)
		l.timers = append(l.timers, entry{})
	}
	l.timers.place(t.index, entry{due: l.now + min(max(d, 0), never), serial: l.serial, timer: t})
}

// ResetCoarsely is Reset for a timer that may be late. On the wall clock it fires at a multiple of grain,
// so that many such timers share one wake-up.
func (t *Timer) ResetCoarsely(d, grain time.Duration) {
	if l := t.loop; l.wall && d > 0 && d < never {
		d = (l.now + d + grain - 1).Truncate(grain) - l.now
	}
	t.Reset(d)
}

// never caps a delay, so that the sum with the time of day cannot overflow into the past.
const never = 100 * 365 * 24 * time.Hour

// entry keeps the sort key beside the timer, so that ordering the queue reads no other memory.
type entry struct {
	due    time.Duration
	serial uint64
	timer  *Timer
}

func (e entry) before(other entry) bool {
	return e.due < other.due || e.due == other.due && e.serial < other.serial
}

// timerQueue is a binary heap. It spares the interface calls of container/heap on the hottest path of a run.
type timerQueue []entry

func (q *timerQueue) remove(i int) {
	last := len(*q) - 1
	(*q)[i].timer.index = idle
	moved := (*q)[last]
	(*q)[last] = entry{}
	*q = (*q)[:last]
	if i < last {
		q.place(i, moved)
	}
}

// place puts e into the heap, starting from the vacant index i.
func (q timerQueue) place(i int, e entry) {
	for i > 0 && e.before(q[(i-1)/2]) {
		q.set(i, q[(i-1)/2])
		i = (i - 1) / 2
	}
	for child := 2*i + 1; child < len(q); child = 2*i + 1 {
		if child+1 < len(q) && q[child+1].before(q[child]) {
			child++
		}
		if !q[child].before(e) {
			break
		}
		q.set(i, q[child])
		i = child
	}
	q.set(i, e)
}

func (q timerQueue) set(i int, e entry) {
	q[i] = e
	e.timer.index = i
}
