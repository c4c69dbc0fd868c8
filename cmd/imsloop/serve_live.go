package main

import (
	"context"
	"errors"

	"github.com/spf13/cobra"

	"github.com/imsloop/imsloop/internal/command/runner"
	"github.com/imsloop/imsloop/internal/output/viewer"
	"github.com/imsloop/imsloop/internal/record/trace"
)

// livePage is the viewer of "ss --serve". Until it is opened it does nothing.
type livePage struct {
	address string
	live    *viewer.Live
	stop    context.CancelFunc
	stopped chan error
}

// open starts serving, and has the run tell the page what happens.
func (p *livePage) open(cmd *cobra.Command, run *runner.Alone) error {
	l, err := listenForPage("--serve", p.address)
	if err != nil {
		return err
	}
	warnIfOpenToOthers(cmd, l)
	notice := run.Notice
	notice("the viewer is at http://" + l.Addr().String() + "/")
	p.live, p.stopped = &viewer.Live{}, make(chan error, 1)
	run.KeepPackets, run.Snapshots = true, p.live.Update
	run.Notice = func(text string) {
		notice(text)
		p.live.Notice(text)
	}
	// The page outlasts a Ctrl-C for as long as the call takes to be released.
	var ctx context.Context
	ctx, p.stop = context.WithCancel(context.WithoutCancel(cmd.Context()))
	go func() { p.stopped <- viewer.ServeLive(ctx, l, p.live) }()
	return nil
}

func (p *livePage) add(traces []*trace.Trace) {
	if p.live != nil {
		p.live.Update(traces)
	}
}

// close keeps the page until Ctrl-C, if the run came to its verdicts.
func (p *livePage) close(cmd *cobra.Command, outcome error) {
	p.live.End()
	if _, hasVerdict := errors.AsType[status](outcome); (outcome == nil || hasVerdict) && cmd.Context().Err() == nil {
		cmd.PrintErrln("the run is over; the viewer stays until Ctrl-C")
		<-cmd.Context().Done()
	}
	p.stop()
	if err := <-p.stopped; err != nil {
		cmd.PrintErrln("imsloop: the viewer stopped:", err)
	}
}
