package clock_test

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"
	"strconv"
	"sync"
	"testing"
	"time"

	"github.com/imsloop/imsloop/internal/sim/clock"
)

func drain(t testing.TB, loop *clock.Loop) {
	t.Helper()
	if err := loop.Run(t.Context()); !errors.Is(err, clock.ErrIdle) {
		t.Fatalf("Run = %v, want ErrIdle", err)
	}
}

// Timers are set, moved and stopped at random; a stable sort says in which order the rest must fire.
func TestTimersFireByTimeThenByScheduling(t *testing.T) {
	type firing struct {
		timer int
		at    time.Duration
	}
	for seed := range uint64(50) {
		loop := clock.NewVirtual(seed)
		random := loop.Rand("test")
		var got, want []firing
		timers := make([]*clock.Timer, 200)
		for i := range timers {
			timers[i] = loop.NewTimer(func() { got = append(got, firing{i, loop.Now()}) })
		}
		for range 1000 {
			i, delay := random.IntN(len(timers)), time.Duration(random.IntN(40))*time.Second
			want = slices.DeleteFunc(want, func(f firing) bool { return f.timer == i })
			if random.IntN(4) == 0 {
				timers[i].Stop()
			} else {
				timers[i].Reset(delay)
				want = append(want, firing{i, delay})
			}
		}
		if loop.Pending() != len(want) {
			t.Fatalf("seed %d: %d timers pending, want %d", seed, loop.Pending(), len(want))
		}
		drain(t, loop)
		slices.SortStableFunc(want, func(a, b firing) int { return cmp.Compare(a.at, b.at) })
		if !slices.Equal(got, want) {
			t.Fatalf("seed %d:\n got %v\nwant %v", seed, got, want)
		}
	}
}

func TestTimeNeverRunsBackwards(t *testing.T) {
	loop := clock.NewVirtual(1)
	var fired []time.Duration
	note := func() { fired = append(fired, loop.Now()) }
	loop.After(time.Second, func() {
		loop.After(math.MaxInt64, note)
		loop.After(-time.Hour, note)
	})
	drain(t, loop)
	if len(fired) != 2 || fired[0] != time.Second || fired[1] < time.Hour {
		t.Errorf("fired at %v, want 1s and the far future", fired)
	}
}

func TestTimerThatIsNotPending(t *testing.T) {
	loop := clock.NewVirtual(1)
	var none *clock.Timer
	none.Stop()
	fired := loop.After(0, func() {})
	drain(t, loop)
	other := loop.After(0, func() {})
	fired.Stop()
	if none.Pending() || fired.Pending() || !other.Pending() {
		t.Errorf("pending: nil %v, fired %v, other %v", none.Pending(), fired.Pending(), other.Pending())
	}
}

func TestStopKeepsTheRestForTheNextRun(t *testing.T) {
	for name, loop := range map[string]*clock.Loop{"virtual": clock.NewVirtual(1), "wall": clock.NewWall(1)} {
		order := ""
		step := func(s string) func() { return func() { order += s; loop.Stop() } }
		loop.After(0, step("c"))
		loop.After(0, step("d"))
		loop.Post(step("a"))
		loop.Post(step("b"))
		for _, want := range []string{"a", "ab", "abc", "abcd"} {
			if err := loop.Run(t.Context()); err != nil || order != want {
				t.Errorf("%s: ran %q (%v), want %q", name, order, err, want)
			}
		}
	}
}

func TestRunForReachesItsTime(t *testing.T) {
	for _, loop := range []*clock.Loop{clock.NewVirtual(1), clock.NewWall(1)} {
		late := loop.After(time.Hour, func() {})
		if err := loop.RunFor(t.Context(), 5*time.Millisecond); err != nil || loop.Now() < 5*time.Millisecond || !late.Pending() {
			t.Errorf("RunFor = %v at %v; the later timer is pending: %v", err, loop.Now(), late.Pending())
		}
	}
}

func TestContextEndsAnEndlessRun(t *testing.T) {
	for _, loop := range []*clock.Loop{clock.NewVirtual(1), clock.NewWall(1)} {
		ctx, cancel := context.WithCancel(t.Context())
		var tick *clock.Timer
		tick = loop.After(0, func() { cancel(); tick.Reset(time.Millisecond) })
		if err := loop.Run(ctx); !errors.Is(err, context.Canceled) {
			t.Errorf("Run = %v, want context.Canceled", err)
		}
	}
}

func TestPostKeepsEachSendersOrder(t *testing.T) {
	const senders, posts = 4, 500
	loop := clock.NewWall(1)
	var next [senders]int
	var group sync.WaitGroup
	for sender := range senders {
		group.Go(func() {
			for n := range posts {
				loop.Post(func() {
					if next[sender] == n {
						next[sender]++
					}
				})
			}
		})
	}
	go func() { group.Wait(); loop.Post(loop.Stop) }()
	if err := loop.RunFor(t.Context(), time.Minute); err != nil || next != [senders]int{posts, posts, posts, posts} {
		t.Errorf("ran %v in order (%v), want %d each", next, err, posts)
	}
}

func TestRandDependsOnSeedAndNameAlone(t *testing.T) {
	draw := func(seed uint64, name string) uint64 { return clock.NewVirtual(seed).Rand(name).Uint64() }
	if got := clock.NewWall(1).Rand("ue").Uint64(); got != draw(1, "ue") || got == draw(2, "ue") || got == draw(1, "ss") {
		t.Errorf("drew %d; with seed 1 %d, with seed 2 %d, by another name %d", got, draw(1, "ue"), draw(2, "ue"), draw(1, "ss"))
	}
}

// BenchmarkEvent fires and rearms one timer among others that do the same.
func BenchmarkEvent(b *testing.B) {
	for _, timers := range []int{10, 10_000} {
		b.Run(strconv.Itoa(timers)+" timers", func(b *testing.B) {
			loop, left := clock.NewVirtual(1), b.N
			for i := range timers {
				var timer *clock.Timer
				timer = loop.After(time.Duration(i), func() {
					if left--; left == 0 {
						loop.Stop()
					}
					timer.Reset(20 * time.Millisecond)
				})
			}
			b.ReportAllocs()
			b.ResetTimer()
			if err := loop.Run(b.Context()); err != nil {
				b.Fatal(err)
			}
		})
	}
}

func TestCoarseTimersShareAWakeUpOnTheWallClockAlone(t *testing.T) {
	const grain = 20 * time.Millisecond
	for _, c := range []struct {
		loop *clock.Loop
		want []string
	}{
		{clock.NewVirtual(1), []string{"coarse", "exact"}},
		{clock.NewWall(1), []string{"exact", "coarse"}},
	} {
		var fired []string
		c.loop.NewTimer(func() { fired = append(fired, "coarse") }).ResetCoarsely(time.Millisecond, grain)
		c.loop.After(grain-time.Nanosecond, func() { fired = append(fired, "exact") })
		if err := c.loop.RunFor(t.Context(), grain); err != nil || !slices.Equal(fired, c.want) {
			t.Errorf("got %v and %v, want %v", fired, err, c.want)
		}
	}
}
