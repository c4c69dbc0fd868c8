package main

import (
	"context"
	"fmt"
	"runtime"
	"sync/atomic"

	"github.com/spf13/cobra"

	"github.com/imsloop/imsloop/internal/command/runner"
	"github.com/imsloop/imsloop/internal/record/trace"
	"github.com/imsloop/imsloop/internal/sim/clock"
	"github.com/imsloop/imsloop/internal/testcase/casefile"
)

func init() { commands = append(commands, newRunCommand) }

// realTimeWorkers is how many cases run side by side on sockets, where they mostly wait.
const realTimeWorkers = 128

type runFlags struct {
	cases          caseChoice
	asPrinted, esp bool
	net, config    string
	waive          waiveFlag
	job            runner.Job
	out            output
}

func newRunCommand() *cobra.Command {
	var f runFlags
	cmd := &cobra.Command{
		Use:   "run CASE|FILE... | --group GROUP | --all",
		Short: "Play cases between the reference UE and the SS",
		Long: `Play cases between the reference UE and the SS, and judge the UE.

A case is an ID such as 34.229-5/8.29, a bare clause such as C.11a, or a case file.
By default the network and the clock are simulated, so a run takes milliseconds,
and the same seed gives the same bytes. With --net udp or tcp it takes as long as the real call.`,
		Example: `  imsloop run 8.29
  imsloop run C.11a H.17.1 --net tcp --ipv6
  imsloop run --all --out out`,
		ValidArgsFunction: completeCases,
		PreRun:            noteNamesakes,
		RunE:              f.run,
	}
	flags := cmd.Flags()
	f.cases.addFlags(cmd, "play")
	flags.StringVar(&f.net, "net", string(runner.Memory), "the `NETWORK`: memory, or udp or tcp on loopback")
	flags.BoolVar(&f.job.IPv6, "ipv6", false, "use IPv6")
	flags.Uint64Var(&f.job.Seed, "seed", 0, "take tags, nonces and all else that is random from seed `N` (default 1 in memory, random on sockets)")
	flags.StringVar(&f.config, "config", "", "read identities, keys and the UE's choices from `FILE`")
	flags.BoolVar(&f.asPrinted, "as-printed", false, "play the clause as printed, without our corrections and added checks")
	flags.Float64Var(&f.job.Impairment.Loss, "loss", 0, "drop this `SHARE` of datagrams: 0.1 is 10 %")
	addESPFlag(cmd, &f.esp)
	addFaultFlag(cmd, &f.job.Fault)
	f.waive.add(cmd)
	f.out.addFlags(cmd)
	_ = cmd.MarkFlagFilename("config", "yaml", "yml")
	_ = cmd.RegisterFlagCompletionFunc("net", cobra.FixedCompletions([]string{"memory", "udp", "tcp"}, cobra.ShellCompDirectiveNoFileComp))
	return cmd
}

func (f *runFlags) run(cmd *cobra.Command, args []string) error {
	startOnHugePages()
	names, err := f.cases.names(args)
	if err != nil {
		return err
	}
	if err := f.prepare(cmd); err != nil {
		return err
	}
	// A built-in case that nothing has to look at beforehand is read when its turn comes, which halves the memory of --all.
	readFirst := names
	if !f.job.Net.RealTime() && len(f.waive)+len(f.job.Config.Waive) == 0 {
		readFirst = args
	}
	plans, err := loadPlans(readFirst, f.asPrinted)
	if err != nil {
		return err
	}
	if err := f.waive.applyTo(&f.job.Config, plans); err != nil {
		return err
	}
	allowWindUp(cmd)
	if err := f.out.open(cmd, len(names)); err != nil {
		return err
	}
	if f.job.Net.RealTime() {
		for _, plan := range plans {
			forewarn(cmd, plan, f.job.Config)
		}
	}
	f.job.KeepChecks, f.job.KeepPackets = f.out.wantsPackets(), f.out.wantsPackets()
	if err := f.play(cmd.Context(), names, plans); err != nil {
		return err
	}
	return f.out.finish()
}

func (f *runFlags) prepare(cmd *cobra.Command) (err error) {
	if f.job.Net, err = runner.ParseNet(f.net); err != nil {
		return usageError{fmt.Errorf("--net: %w", err)}
	}
	if loss := f.job.Impairment.Loss; !(loss >= 0 && loss <= 1) {
		return usageError{fmt.Errorf("--loss is a share from 0 to 1, such as 0.1, not %v", loss)}
	}
	if !cmd.Flags().Changed("seed") {
		if f.job.Seed = runner.DefaultSeed; f.job.Net.RealTime() {
			f.job.Seed = clock.RandomSeed()
		}
	}
	f.job.Config, err = loadConfig(f.config)
	f.job.Config.ESP = f.job.Config.ESP || f.esp
	return err
}

// play plays the named cases. The first of them have been read, as plans.
func (f *runFlags) play(ctx context.Context, names []string, plans []*casefile.Plan) error {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	workers := runtime.GOMAXPROCS(0)
	if f.job.Net.RealTime() {
		workers = realTimeWorkers
	}
	var finished atomic.Int32
	work := func(i int) (t *trace.Trace, err error) {
		job := f.job
		if i < len(plans) {
			job.Plan = plans[i]
		} else if job.Plan, err = runner.Load(library(), names[i], f.asPrinted); err != nil {
			return nil, err
		}
		if job.Net.RealTime() {
			job.Progress = func(text string) {
				f.out.progress(fmt.Sprintf("%d of %d done; %s: %s", finished.Load(), len(names), job.Plan.File.ID, text))
			}
		}
		defer finished.Add(1)
		if t, err = runner.RunAndExplain(ctx, job); err != nil {
			cancel()
		}
		return t, err
	}
	// A call of half an hour takes as long as dozens of others, which may pass it unless their traces hold packets.
	held := 32 * workers
	if f.job.KeepPackets {
		held = 2 * workers
	}
	return runner.EachAhead(len(names), workers, held, work, func(t *trace.Trace) error {
		err := f.out.add(t)
		if err != nil {
			cancel() // or the error would wait for the longest call
		}
		return err
	})
}
