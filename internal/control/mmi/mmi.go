// Package mmi carries the user's steps of a case to a UE that the SS cannot reach by itself:
// through a person, a program or the control port of our own UE.
package mmi

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/netip"
	"strings"
	"time"

	"github.com/imsloop/imsloop/internal/control/user"
)

// Operator acts on a UE.
type Operator interface {
	// Do starts an action and returns at once. done is called at most once, on any goroutine.
	// The address is not valid before the UE has been heard from.
	Do(action user.Action, ue netip.AddrPort, done func(error))
	// Patience is the time to allow for an action, beyond what a machine needs.
	Patience() time.Duration
	// Close ends whatever is still going on.
	Close()
}

// Resetter is an Operator that can set a UE's pre-test conditions.
type Resetter interface {
	// Reset has the UE start afresh and switched off, with each layer of settings, in JSON, laid over its own configuration.
	Reset(ctx context.Context, layers []string) error
}

// ErrUnreachable is why no action can be carried out at all.
var ErrUnreachable = errors.New("nothing listens at the control port")

// SwitchesOff reports whether a campaign has the operator switch the UE off after a case.
// A Resetter has no need, and a person is asked to have it register afresh instead.
func SwitchesOff(operator Operator) bool {
	_, isProgram := operator.(*program)
	return isProgram
}

// Console is the terminal of whoever runs the SS.
type Console struct {
	In  io.Reader
	Out io.Writer
}

// Open reads "prompt", "none", "exec:PROGRAM" or "control:ADDR". For none there is no Operator.
func Open(text string, console Console) (Operator, error) {
	switch kind, argument, _ := strings.Cut(text, ":"); {
	case text == "none":
		return nil, nil
	case text == "prompt":
		return &prompt{console: console}, nil
	case kind == "exec" && argument != "":
		return newProgram(argument, console.Out)
	case kind == "control" && argument != "":
		return newControl(argument)
	}
	return nil, fmt.Errorf("write prompt, none, exec:PROGRAM or control:ADDR, not %q", text)
}
