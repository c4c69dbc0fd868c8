package runner

import (
	"cmp"
	"context"
	"errors"
	"net/netip"
	"sync"
	"time"

	"github.com/imsloop/imsloop/internal/config"
	"github.com/imsloop/imsloop/internal/control/mmi"
	"github.com/imsloop/imsloop/internal/control/user"
	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/record/trace"
	"github.com/imsloop/imsloop/internal/sim/clock"
	"github.com/imsloop/imsloop/internal/testcase/casefile"
	"github.com/imsloop/imsloop/ss"
)

// Traces are reported in batches, because a write for every call costs a busy SS a tenth of its time.
const (
	batchDelay = 100 * time.Millisecond
	maxBatch   = 128
	// maxUnreported batches may wait for a slow terminal or disk before the SS has to.
	maxUnreported = 4
)

// Alone is a run of the SS on sockets, against any UE.
type Alone struct {
	Plan *casefile.Plan
	// Config already holds the case's pre-test conditions.
	Config config.Config
	Listen netip.AddrPort
	// Calls, AssumeRegistered and UE are as in ss.Service.
	Calls            int
	AssumeRegistered bool
	UE               sip.URI
	Operator         mmi.Operator // nil if the UE acts by itself
	KeepPackets      bool

	// Listening is told the SS's address before anything happens.
	Listening func(netip.AddrPort)
	// Notice is told of what belongs to no call. Progress, which may be nil, is told what a call is waiting for.
	Notice, Progress func(text string)
	// Snapshots, which may be nil, gets copies of the traces of the calls in progress, a few times a second. It must not block.
	Snapshots func([]*trace.Trace)

	// The case's place in a campaign.
	inCampaign, follows, isFollowed bool
}

// Serve plays the calls and hands their traces to report, on the caller's goroutine, as they end.
// When ctx ends or report fails, the calls are released and their verdict is inconclusive.
// So it is when the UE's control port cannot be reached, and then the error is mmi.ErrUnreachable.
func (a Alone) Serve(ctx context.Context, report func([]*trace.Trace) error) error {
	at := newSite(a.Listen)
	defer at.close()
	return a.serve(ctx, at, report)
}

func (a Alone) serve(ctx context.Context, at *site, report func([]*trace.Trace) error) error {
	seed, loop := clock.RandomSeed(), at.loop
	sim, err := at.attach(seed, ss.Setup{Config: a.Config})
	if err != nil {
		return err
	}
	defer sim.Close()
	traces := newBatcher(loop)
	options := ss.Options{
		KeepChecks: a.KeepPackets, KeepPackets: a.KeepPackets, Progress: a.Progress,
		Done: func(t *trace.Trace) {
			t.Seed = seed
			traces.add(t)
		},
	}
	if err := sim.Serve(a.Plan, options, a.service(ctx, at)); err != nil {
		return err
	}
	a.Listening(sim.Addr())
	defer a.takeSnapshots(loop, sim).Stop()
	var unreachable error
	if err := a.prepareUE(ctx); err != nil && ctx.Err() == nil {
		unreachable = err
		loop.Post(func() { sim.Interrupt(err.Error()) })
	}

	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	defer context.AfterFunc(ctx, func() { loop.Post(func() { sim.Interrupt("interrupted") }) })()
	var loopErr error
	go func() {
		defer traces.close()
		loopErr = loop.Run(context.WithoutCancel(ctx))
	}()
	for batch := range traces.ready {
		if err == nil {
			err = report(batch)
		}
		if err != nil {
			cancel()
		}
	}
	return cmp.Or(errors.Join(err, loopErr), unreachable)
}

func (a Alone) takeSnapshots(loop *clock.Loop, sim *ss.Simulator) (timer *clock.Timer) {
	const interval, mostCalls = 250 * time.Millisecond, 16
	if a.Snapshots != nil {
		timer = loop.After(interval, func() {
			a.Snapshots(sim.Snapshots(mostCalls))
			timer.Reset(interval)
		})
	}
	return timer
}

// batcher takes traces from the loop to another goroutine.
type batcher struct {
	ready   chan []*trace.Trace
	pending []*trace.Trace
	timer   *clock.Timer
}

func newBatcher(loop *clock.Loop) *batcher {
	b := &batcher{ready: make(chan []*trace.Trace, maxUnreported)}
	b.timer = loop.NewTimer(b.flush)
	return b
}

func (b *batcher) add(t *trace.Trace) {
	switch b.pending = append(b.pending, t); len(b.pending) {
	case 1:
		b.timer.Reset(batchDelay)
	case maxBatch:
		b.flush()
	}
}

func (b *batcher) flush() {
	b.timer.Stop()
	b.ready <- b.pending
	b.pending = nil
}

func (b *batcher) close() {
	b.flush()
	close(b.ready)
}

func (a Alone) service(ctx context.Context, at *site) ss.Service {
	loop, stop := at.loop, sync.OnceFunc(at.stop) // a timer that is left over must not end the next case
	service := ss.Service{Calls: a.Calls, AssumeRegistered: a.AssumeRegistered, UE: a.UE, Notice: a.Notice, Finished: stop}
	var lastUE netip.AddrPort
	if a.isFollowed && !a.AssumeRegistered && mmi.SwitchesOff(a.Operator) {
		service.Finished = sync.OnceFunc(func() {
			if ctx.Err() != nil {
				stop()
				return
			}
			a.switchOff(loop, lastUE, stop)
		})
	}
	if a.Operator != nil {
		service.Patience = a.Operator.Patience()
		service.Ask = func(action user.Action, ue netip.AddrPort, done func(error)) {
			lastUE = ue
			// The first action waits for the loop to run, and so for the UE to be prepared.
			loop.Post(func() { a.Operator.Do(action, ue, func(err error) { loop.Post(func() { done(err) }) }) })
		}
	}
	if a.follows {
		service.Arrival = a.Config.SS.Timeout + service.Patience
	}
	return service
}
