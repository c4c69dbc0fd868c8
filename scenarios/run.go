package scenarios

import (
	"context"
	"fmt"
	"time"

	"github.com/imsloop/imsloop/internal/command/runner"
	"github.com/imsloop/imsloop/internal/config"
	"github.com/imsloop/imsloop/internal/control/fault"
	"github.com/imsloop/imsloop/internal/output/report"
	"github.com/imsloop/imsloop/internal/record/trace"
	"github.com/imsloop/imsloop/internal/sim/clock"
	"github.com/imsloop/imsloop/internal/sim/network"
)

// Options are those of "imsloop run". The zero value plays a case in memory with the default configuration.
type Options struct {
	Net       string // "memory", "udp" or "tcp"
	IPv6      bool
	Seed      uint64  // 0 is 1 in memory, and random on sockets
	Config    string  // the path of a configuration file
	Fault     string  // the name of a fault that the UE has, as "imsloop faults" lists them
	AsPrinted bool    // use the clause's printed values and only its own checks
	Loss      float64 // the share of datagrams that the network drops, from 0 to 1
}

// Verdict is the outcome of a case.
type Verdict string

// The verdicts.
const (
	Pass         Verdict = "pass"
	Fail         Verdict = "fail"
	Inconclusive Verdict = "inconclusive" // the preamble or the network kept the case from being judged
	Error        Verdict = "error"        // the case or the tester is at fault
)

// Result is one case played.
type Result struct {
	ID        string
	Verdict   Verdict
	Findings  []Finding // warnings included
	Simulated time.Duration

	trace *trace.Trace
}

// Finding is one breach of a rule. Its fields are the keys of a finding in "imsloop run --json".
type Finding struct {
	Step     string
	Side     string // "ue" or "case"
	Rule     string
	Level    string // "shall" fails, "should" warns
	Basis    string // "read", "derived", "unverified" or "added"
	Source   string
	Message  string
	Expected string
	Actual   string
}

// String is the ladder with its findings, as "imsloop run" prints it.
func (r Result) String() string {
	if r.trace == nil {
		return ""
	}
	return report.Text{}.Case(r.trace)
}

// Run plays a case, named by its ID, by its bare clause or by the path of a case file. It is safe for concurrent use.
// An error is a mistake in the name, the options or a file; a UE that fails is a Result.
func Run(ctx context.Context, name string, options Options) (Result, error) {
	job, err := options.job()
	if err != nil {
		return Result{}, err
	}
	if job.Plan, err = runner.Load(library(), name, options.AsPrinted); err != nil {
		return Result{}, err
	}
	t, err := runner.Run(ctx, job)
	if err != nil {
		return Result{}, err
	}
	result := Result{ID: t.ID, Verdict: Verdict(t.Verdict), Simulated: t.Duration, trace: t}
	for _, f := range report.NewFindings(t.Findings) {
		result.Findings = append(result.Findings, Finding{
			Step: f.Step, Side: string(f.Side), Rule: f.Rule, Level: string(f.Level), Basis: string(f.Basis),
			Source: f.Source, Message: f.Message, Expected: f.Expected, Actual: f.Actual,
		})
	}
	return result, nil
}

func (o Options) job() (job runner.Job, err error) {
	job = runner.Job{Config: config.Default(), IPv6: o.IPv6, Seed: o.Seed, Impairment: network.Impairment{Loss: o.Loss}}
	if job.Net, err = runner.ParseNet(o.Net); err != nil {
		return job, err
	}
	if job.Fault, err = fault.ByName(o.Fault); err != nil {
		return job, err
	}
	if !(o.Loss >= 0 && o.Loss <= 1) {
		return job, fmt.Errorf("the loss is a share from 0 to 1, not %v", o.Loss)
	}
	if job.Seed == 0 {
		if job.Seed = runner.DefaultSeed; job.Net.RealTime() {
			job.Seed = clock.RandomSeed()
		}
	}
	if o.Config != "" {
		job.Config, err = config.Load(o.Config)
	}
	return job, err
}
