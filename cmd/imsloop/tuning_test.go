package main

import "testing"

// The runtime's goal is live + (live+globals) * GOGC/100, as "A Guide to the Go Garbage Collector" gives it.
func TestGrowthReachesTheLeastHeapOrTwiceWhatLives(t *testing.T) {
	const mb = 1 << 20
	for _, c := range []struct {
		live, globals uint64
		want          int
	}{{0, 6 * mb, 400}, {4 * mb, 6 * mb, 200}, {9 * mb, 6 * mb, 100}, {18 * mb, 6 * mb, 75}, {594 * mb, 6 * mb, 99}, {0, 0, 600}} {
		if got := growthPercent(leastHeap, c.live, c.globals); got != c.want {
			t.Errorf("%d bytes live and %d of globals: got %d %%, want %d", c.live, c.globals, got, c.want)
		}
	}
}
