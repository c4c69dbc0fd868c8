package scenarios

import (
	"context"
	"fmt"

	"github.com/imsloop/imsloop/internal/command/runner"
	"github.com/imsloop/imsloop/internal/config"
	"github.com/imsloop/imsloop/internal/control/fault"
	"github.com/imsloop/imsloop/internal/sim/clock"
	"github.com/imsloop/imsloop/internal/sim/network"
	"github.com/imsloop/imsloop/ss"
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
	return ss.ResultOf(t), nil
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
