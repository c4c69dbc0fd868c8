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
	b.atLeast("real time over CPU time, whole process", ratio(realTime, took[0].cpu), 1000)
	b.atLeast("real time over CPU time, by scenarios.Run", ratio(realTime, took[1].cpu), 1000)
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

func (b *bench) all() error {
	took, err := compare(b.shortRuns(), b.command(fmt.Sprintf("%d cases", len(scenarios.IDs())), b.imsloop, "run", "--all"))
	if err != nil {
		return err
	}
	b.under("CPU seconds", took[0].cpu.Seconds(), 1)
	b.under("peak MiB", took[0].peak, 100)
	return nil
}

// validate has targets for two cores, so they are in elapsed time.
func (b *bench) validate() error {
	var contenders []contender
	for _, name := range append([]string{"--all"}, coreCases...) {
		contenders = append(contenders, b.command(name, b.imsloop, "validate", name))
	}
	took, err := compare(b.runs, contenders...)
	if err != nil {
		return err
	}
	slowest := slices.Max(sorted(took[1:], func(u usage) time.Duration { return u.wall }))
	b.under("seconds for the slowest core case", slowest.Seconds(), 5)
	b.under("seconds for all cases", took[0].wall.Seconds(), 45)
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
	b.atMost("CPU time for ten times the length", ratio(took[1].cpu, took[0].cpu), tenfoldLimit)
	return nil
}

// tenfoldLimit is how many times as long ten times the work may take.
const tenfoldLimit = 11
