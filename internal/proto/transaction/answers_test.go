package transaction

import (
	"bytes"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/imsloop/imsloop/internal/sim/clock"
)

func TestAnswersLastTheirLifetimeAndThenFreeTheirShelves(t *testing.T) {
	const gap, lifetime, count = 100 * time.Millisecond, 5 * time.Second, 300
	loop := clock.NewVirtual(1)
	var a answers
	a.start(loop, lifetime)
	// From nothing to several messages, some of them empty and some larger than a shelf.
	wireOf := func(n int) (w wire) {
		for i := range n % 4 {
			w = append(w, bytes.Repeat([]byte{byte(n)}, (n*n*i)%(maxShelf+5000)))
		}
		return w
	}
	pass := func(d time.Duration) {
		if err := loop.RunFor(t.Context(), d); err != nil {
			t.Fatal(err)
		}
	}
	for now := range count {
		a.put(id(now), wireOf(now))
		for n := range now + 1 {
			got, known := a.get(id(n))
			if alive := time.Duration(now-n)*gap < lifetime; known != alive || alive && !cmp.Equal(got, wireOf(n), cmp.Comparer(bytes.Equal)) {
				t.Fatalf("entry %d at %v: known is %t, with %d messages", n, loop.Now(), known, len(got))
			}
		}
		pass(gap)
	}
	if pass(lifetime + sweepInterval); len(a.shelves) > 0 || loop.Pending() > 0 {
		t.Errorf("%d shelves and %d timers are left", len(a.shelves), loop.Pending())
	}
}
