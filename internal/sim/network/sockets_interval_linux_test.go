package network

import (
	"testing"
	"time"
)

func TestABusierSocketIsReadMoreOften(t *testing.T) {
	for perSecond, want := range map[int]time.Duration{
		0: 0, 999: 0, 1000: 20 * time.Millisecond, 6400: 20 * time.Millisecond, 12_800: 10 * time.Millisecond, 128_000: time.Millisecond,
	} {
		if got := readInterval(perSecond, time.Second); got != want {
			t.Errorf("%d datagrams a second: read every %v, want %v", perSecond, got, want)
		}
	}
}
