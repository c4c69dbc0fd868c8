// Package stdnet shows a host of a run's network through the types of package net, to code that has goroutines of its own.
// Everything here waits on channels and timers alone, so it works inside testing/synctest.
package stdnet

import (
	"net"

	"github.com/imsloop/imsloop/internal/sim/clock"
	"github.com/imsloop/imsloop/internal/sim/network"
)

// Host may be used from any goroutine but the loop's.
type Host struct {
	Loop *clock.Loop
	Host network.Host
	// Stopped is closed once the loop no longer runs. Every socket then counts as closed.
	Stopped <-chan struct{}
}

// do runs f on the loop, and waits for it.
func (h Host) do(f func() error) error {
	done := make(chan error, 1)
	h.Loop.Post(func() { done <- f() })
	select {
	case err := <-done:
		return err
	case <-h.Stopped:
		return net.ErrClosed
	}
}
