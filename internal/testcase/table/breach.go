package table

import (
	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/sim/network"
)

// Breaker lists wrong values that a named test must refuse, so that the test can be shown to work.
type Breaker func(Sample) []Breach

// Sample is a value that passes a named test, with what is around it.
type Sample struct {
	Value     string
	Message   *sip.Message
	Transport network.Transport
	// Before returns the latest of the UE's earlier messages that fits, or nil.
	Before func(fits func(*sip.Message) bool) *sip.Message
	// Altered is the value with one character changed.
	Altered string
}

// Breach is a wrong value, and in a few words what is wrong with it.
type Breach struct{ Name, Value string }
