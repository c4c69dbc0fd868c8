package mmi

import (
	"context"
	"fmt"
	"io"
	"net/netip"
	"os/exec"
	"strconv"
	"sync"
	"time"

	"github.com/imsloop/imsloop/internal/control/user"
)

const (
	maxPrograms = 64 // at once; the others wait
	// pipeWait is how long something that the program left running may hold on to its output.
	pipeWait = 200 * time.Millisecond
)

// program runs a program for each action, with the verb and its argument as arguments.
type program struct {
	path    string
	out     io.Writer
	ctx     context.Context
	cancel  func()
	slots   chan struct{}
	running sync.WaitGroup
}

func newProgram(name string, out io.Writer) (Operator, error) {
	path, err := exec.LookPath(name)
	if err != nil {
		return nil, fmt.Errorf("%w; name one program, without arguments", err)
	}
	p := &program{path: path, out: out, slots: make(chan struct{}, maxPrograms)}
	p.ctx, p.cancel = context.WithCancel(context.Background())
	return p, nil
}

func (p *program) Do(action user.Action, ue netip.AddrPort, done func(error)) {
	cmd := exec.CommandContext(p.ctx, p.path, string(action.Verb))
	if action.Argument != "" {
		cmd.Args = append(cmd.Args, action.Argument)
	}
	if ue.IsValid() {
		cmd.Env = append(cmd.Environ(), "IMSLOOP_UE="+ue.String())
	}
	if action.Call != 0 {
		cmd.Env = append(cmd.Environ(), "IMSLOOP_CALL="+strconv.Itoa(action.Call))
	}
	cmd.Stdout, cmd.Stderr, cmd.WaitDelay = p.out, p.out, pipeWait
	p.running.Go(func() {
		p.slots <- struct{}{}
		defer func() { <-p.slots }()
		if err := cmd.Run(); err != nil && (cmd.ProcessState == nil || !cmd.ProcessState.Success()) {
			done(fmt.Errorf("%s: %w", p.path, err))
			return
		}
		done(nil)
	})
}

func (*program) Patience() time.Duration { return time.Minute }

func (p *program) Close() {
	p.cancel()
	p.running.Wait()
}
