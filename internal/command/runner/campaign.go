package runner

import (
	"context"
	"errors"
	"fmt"
	"net/netip"
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/imsloop/imsloop/internal/config"
	"github.com/imsloop/imsloop/internal/control/mmi"
	"github.com/imsloop/imsloop/internal/control/user"
	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/record/trace"
	"github.com/imsloop/imsloop/internal/testcase/casefile"
	"github.com/imsloop/imsloop/internal/testcase/table"
	"github.com/imsloop/imsloop/internal/text/terminal"
	"github.com/imsloop/imsloop/ss"
)

// sqnStride is how far each case starts beyond the AKA sequence number of the one before, so that the USIM finds it fresh.
const sqnStride = 1 << 12

// Campaign plays cases in turn against one UE. Each gets an SS of its own on the same port.
type Campaign struct {
	// Alone is how each case is served. The campaign sets its Plan and Config.
	Alone
	Cases []CampaignCase
	// Declared is the user's configuration, before any case has changed it.
	Declared config.Config
	// CaseOver is called when all of a case has been reported.
	CaseOver func() error
}

// CampaignCase is a case, with the configuration that holds its pre-test conditions.
type CampaignCase struct {
	Plan   *casefile.Plan
	Config config.Config
}

// forecast is what is known of a case before it is played.
type forecast struct {
	skip  string // why it is left out
	lasts time.Duration
}

func (f forecast) isPlayed() bool { return f.skip == "" }

// Play hands each trace to report, those of skipped cases too. It returns how many cases an interruption kept from being played.
func (c Campaign) Play(ctx context.Context, report func([]*trace.Trace) error) (unplayed int, err error) {
	forecasts, left := c.forecastAll(ctx)
	serve := Alone.Serve
	// What a UE has sent before it is reset must not begin the next case.
	if _, resets := c.Operator.(mmi.Resetter); !resets && slices.ContainsFunc(forecasts, forecast.isPlayed) {
		at := newSite(c.Listen)
		defer at.close()
		if err := at.keepPort(); err != nil {
			return len(c.Cases), err
		}
		serve = func(a Alone, ctx context.Context, report func([]*trace.Trace) error) error {
			return a.serve(ctx, at, report)
		}
	}
	played, overview := 0, overviewOf(forecasts, left)
	for i, next := range c.Cases {
		if ctx.Err() != nil {
			return len(c.Cases) - i, nil
		}
		file, f := next.Plan.File, forecasts[i]
		if f.skip != "" {
			err = report([]*trace.Trace{{ID: file.ID, Title: file.Title, Verdict: finding.Skipped, Notes: []string{f.skip}}})
		} else {
			a := c.alone(next, played)
			a.isFollowed = slices.ContainsFunc(forecasts[i+1:], forecast.isPlayed)
			a.Listening = func(addr netip.AddrPort) {
				if played == 0 {
					c.Listen = addr // a free port is chosen once
					c.Listening(addr)
					c.Notice(overview)
				}
				c.Notice(fmt.Sprintf("case %d of %d: %s  %s (%s; in all, %s to go)", i+1, len(c.Cases), file.ID, file.Title, about(f.lasts), about(left)))
			}
			err = serve(a, ctx, report)
			played, left = played+1, left-f.lasts
		}
		if errors.Is(err, mmi.ErrUnreachable) {
			return len(c.Cases) - i - 1, c.CaseOver()
		}
		if err = errors.Join(err, c.CaseOver()); err != nil {
			return len(c.Cases) - i - 1, err
		}
	}
	return 0, nil
}

// alone is the run of one case, after so many others.
func (c Campaign) alone(next CampaignCase, played int) Alone {
	a := c.Alone
	a.Plan, a.Config = next.Plan, next.Config
	a.inCampaign, a.follows = true, played > 0
	a.Config.Subscriber.SQN += uint64(played) * sqnStride
	a.Config.SS.Subscribers = slices.Clone(a.Config.SS.Subscribers)
	for i := range a.Config.SS.Subscribers {
		a.Config.SS.Subscribers[i].SQN += uint64(played) * sqnStride
	}
	return a
}

func (c Campaign) forecastAll(ctx context.Context) (forecasts []forecast, total time.Duration) {
	_ = Each(len(c.Cases), runtime.GOMAXPROCS(0), // neither function fails
		func(i int) (forecast, error) { return c.forecast(ctx, c.Cases[i]), nil },
		func(f forecast) error {
			forecasts, total = append(forecasts, f), total+f.lasts
			return nil
		})
	return forecasts, total
}

func overviewOf(forecasts []forecast, total time.Duration) string {
	skipped := 0
	for _, f := range forecasts {
		if f.skip != "" {
			skipped++
		}
	}
	return fmt.Sprintf("%s to play and %d to skip; that takes %s, and the time that the UE and its user need",
		terminal.Count(len(forecasts)-skipped, "case"), skipped, about(total))
}

// forecast finds the length of a case by playing it in memory. Whatever keeps that from working, the real run reports.
func (c Campaign) forecast(ctx context.Context, next CampaignCase) forecast {
	if why := c.Declared.RulesOut(new(next.neededUE())); why != "" {
		return forecast{skip: why}
	}
	if err := c.canServe(next); err != nil {
		return forecast{skip: err.Error()}
	}
	t, err := Run(ctx, Job{Plan: next.Plan, Config: next.Config, Seed: DefaultSeed})
	if err != nil {
		return forecast{}
	}
	return forecast{lasts: t.Duration}
}

// neededUE is the UE of the pre-test conditions, with the features that the steps call on.
func (c CampaignCase) neededUE() config.UE {
	ue := c.Config.UE
	for _, step := range c.Plan.Steps {
		verb := step.Action.Verb
		ue.Video = ue.Video || verb == user.DialVideo || verb == user.AddVideo
		ue.ECall = ue.ECall || verb == user.ECall
		ue.SRVCC = ue.SRVCC || verb == user.SRVCC || verb == user.SRVCCFailed
		if step.Kind == casefile.Receive && step.SDP != nil && slices.ContainsFunc(step.SDP.Rows, demandsEVS) && !slices.Contains(ue.Codecs, config.EVS) {
			ue.Codecs = append([]config.Codec{config.EVS}, ue.Codecs...)
		}
	}
	return ue
}

// demandsEVS is asked of the one speech codec that a UE may lack and still conform (TS 26.114 5.2.1.1).
func demandsEVS(row *table.SDPRow) bool {
	return strings.Contains(row.Text, " EVS/") && row.If == nil && !row.Optional && !row.Absent
}

// canServe asks an SS in memory whether it takes the case, which with AssumeRegistered it may not.
func (c Campaign) canServe(next CampaignCase) error {
	st := newStage(Job{})
	st.ss.Config = next.Config
	sim, err := ss.Attach(st.loop, st.ssHost, st.ss)
	if err != nil {
		return nil //nolint:nilerr // the real run reports it
	}
	defer sim.Close()
	return sim.Serve(next.Plan, ss.Options{}, ss.Service{Calls: 1, AssumeRegistered: c.AssumeRegistered})
}
