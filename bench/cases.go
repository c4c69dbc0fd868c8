//go:build bench

package main

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/imsloop/imsloop/internal/output/report"
	"github.com/imsloop/imsloop/scenarios"
)

var coreCases = []string{"34.229-1/H.17.1", "34.229-1/H.17.2", "34.229-1/C.11a", "34.229-1/C.24", "34.229-1/C.47", "34.229-5/8.29"}

// shortRuns is how often work of a second or less is repeated.
func (b *bench) shortRuns() int { return 5 * b.runs }

func (b *bench) core() error {
	realTime, err := b.coreInRealTime()
	if err != nil {
		return err
	}
	fmt.Printf("  %-44s %.1f s, the sum of the six\n", "on loopback UDP", realTime.Seconds())
	took, err := compare(b.shortRuns(),
		b.command("in memory, whole process", b.imsloop, append([]string{"run"}, coreCases...)...),
		inThisProcess("in memory, by scenarios.Run", b.playCoreCases))
	if err != nil {
		return err
	}
	b.atLeast("the six core cases as a process: real time over CPU time", seconds(realTime).over(seconds(took[0].cpu)), 1500)
	b.atLeast("the same by `scenarios.Run`", seconds(realTime).over(seconds(took[1].cpu)), 1000)
	return nil
}

// coreInRealTime adds up how long each core case lasts on sockets. One run will do, since timers set that.
func (b *bench) coreInRealTime() (sum time.Duration, err error) {
	_, stdout, err := b.run(b.imsloop, slices.Concat([]string{"run", "--net", "udp", "--json"}, coreCases)...)
	if err != nil {
		return 0, err
	}
	var document report.Document
	err = json.Unmarshal([]byte(stdout), &document)
	for _, c := range document.Cases {
		sum += time.Duration(c.SimulatedMS) * time.Millisecond
	}
	return sum, err
}

func (b *bench) playCoreCases() error {
	for _, id := range coreCases {
		result, err := scenarios.Run(b.ctx, id, scenarios.Options{})
		if err != nil {
			return err
		}
		if result.Verdict != scenarios.Pass {
			return fmt.Errorf("%s does not pass:\n%s", id, result)
		}
	}
	return nil
}

// all and validate have targets for two cores, so they are in elapsed time.
func (b *bench) all() error {
	name := fmt.Sprintf("`run --all`, %d cases", len(scenarios.IDs()))
	took, err := compare(3*b.runs, b.command(name, b.imsloop, "run", "--all"), b.command("with --esp", b.imsloop, "run", "--all", "--esp"))
	if err != nil {
		return err
	}
	b.under(name+", elapsed", seconds(took[0].wall), 1)
	b.under("its memory", mebibytes(took[0].peak), 100)
	b.atMost("with `--esp` over without, elapsed", seconds(took[1].wall).over(seconds(took[0].wall)), 1.5)
	b.atMost("with `--esp` over without, memory", peakRatio(took[1], took[0]), 1.5)
	return nil
}

// validate takes each case once to find the slowest, and then measures that one beside the core cases.
func (b *bench) validate() error {
	var slowest string
	var longest time.Duration
	for _, id := range scenarios.IDs()[:len(scenarios.IDs())/b.divisor] {
		u, _, err := b.run(b.imsloop, "validate", id)
		if err != nil {
			return err
		}
		if u.wall > longest {
			slowest, longest = id, u.wall
		}
	}
	var contenders []contender
	for _, id := range append([]string{slowest}, coreCases...) {
		contenders = append(contenders, b.command(id, b.imsloop, "validate", id))
	}
	took, err := compare(b.runs, contenders...)
	if err != nil {
		return err
	}
	b.under("the slowest core case, elapsed", seconds(slices.Max(sorted(took[1:], func(u usage) time.Duration { return u.wall }))), 0.5)
	b.under("the slowest of all, "+slowest+", elapsed", seconds(took[0].wall), 3)
	if b.divisor > 1 {
		return nil
	}
	if took, err = compare(1, b.command("--all", b.imsloop, "validate", "--all")); err != nil {
		return err
	}
	b.under("`validate --all`, elapsed", seconds(took[0].wall), 30)
	return nil
}

// longCall is a case with a video call that lasts some minutes.
const longCall = `title: A long call
preamble: [34.229-5/A.2, 34.229-5/A.15.1]
steps:
  - watch: %dm
`

func (b *bench) length() error {
	var contenders []contender
	for _, minutes := range []int{10, 100} {
		path := filepath.Join(b.dir, fmt.Sprintf("call-%d.yaml", minutes))
		if err := os.WriteFile(path, fmt.Appendf(nil, longCall, minutes), 0o600); err != nil {
			return err
		}
		contenders = append(contenders, b.command(fmt.Sprintf("a video call of %d minutes, in memory", minutes), b.imsloop, "run", path))
	}
	took, err := compare(b.shortRuns(), contenders...)
	if err != nil {
		return err
	}
	b.atMost("a video call of 100 minutes over one of 10, CPU time", cpuRatio(took[1], took[0]), tenfoldLimit)
	return nil
}

// tenfoldLimit is how many times as long ten times the work may take.
const tenfoldLimit = 11
