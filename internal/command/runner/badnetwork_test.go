package runner_test

import (
	"flag"
	"fmt"
	"sync"
	"testing"
	"time"

	"github.com/imsloop/imsloop/internal/output/report"
	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/sim/network"
)

var (
	everyCase = flag.Bool("every-case", false, "play every built-in case on the bad network, not just the core ones")
	seeds     = flag.Uint64("seeds", 20, "how many seeds each case is played under on the bad network, with ESP and again without")
	firstSeed = flag.Uint64("first-seed", 0, "the first of those seeds")
)

var badNetwork = network.Impairment{Loss: 0.1, Duplicate: 0.05, Reorder: 0.1, Delay: 20 * time.Millisecond, Jitter: 30 * time.Millisecond}

// Media is nearly all the cost of a call of many minutes, so such a case has it under only some of the seeds.
const (
	longCall          = 5 * time.Minute
	seedsPerLongMedia = 50
)

// verdictCount counts the runs of several tests.
type verdictCount struct {
	mu   sync.Mutex
	runs map[finding.Verdict]int
}

func (c *verdictCount) add(v finding.Verdict) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.runs[v]++
}

func (c *verdictCount) String() string {
	return fmt.Sprintf("%d pass, %d inconclusive, %d fail, %d error",
		c.runs[finding.Pass], c.runs[finding.Inconclusive], c.runs[finding.Fail], c.runs[finding.Error])
}

// A bad network may leave a case undecided, but it never makes a correct UE wrong.
func TestABadNetworkNeverFailsTheUE(t *testing.T) {
	names := coreCases
	if *everyCase {
		names = library.IDs()
	}
	for _, esp := range []bool{false, true} {
		count := &verdictCount{runs: map[finding.Verdict]int{}}
		t.Run(fmt.Sprint("esp=", esp), func(t *testing.T) {
			for _, name := range names {
				t.Run(name, func(t *testing.T) {
					t.Parallel()
					playOnBadNetwork(t, name, esp, count)
				})
			}
		})
		fmt.Printf("on a bad network, esp=%t: %v\n", esp, count)
		if count.runs[finding.Inconclusive]*7 > count.runs[finding.Pass]*3 {
			t.Error("retransmission should carry 7 runs of 10 through")
		}
	}
}

// Such losses come about in one run of some hundred thousand.
func TestRareLossesLeaveTheCaseUndecided(t *testing.T) {
	for _, c := range []struct {
		name string
		esp  bool
		seed uint64
	}{
		{"34.229-5/8.34", true, 251}, // the next REFER comes while the SS still repeats a NOTIFY
		{"34.229-5/8.34", false, 762},
		{"34.229-5/8.34", false, 975},
		{"extra/no-bearer", false, 2680}, // the UE gives the call up while the SS still repeats its PRACK
		{"extra/no-bearer", true, 2680},
	} {
		job := newJob(t, c.name)
		job.Config.ESP, job.Impairment, job.Seed = c.esp, badNetwork, c.seed
		if result := play(t, job); result.Verdict != finding.Inconclusive {
			t.Errorf("%s, seed %d:\n%s", c.name, c.seed, report.Text{}.Case(result))
		}
	}
}

func playOnBadNetwork(t *testing.T, name string, esp bool, count *verdictCount) {
	job := newJob(t, name)
	job.Config.ESP, job.Config.SS.Media = esp, false
	isLong := play(t, job).Duration > longCall
	job.Impairment = badNetwork
	for job.Seed = *firstSeed; job.Seed < *firstSeed+*seeds; job.Seed++ {
		job.Config.SS.Media = !isLong || job.Seed%seedsPerLongMedia == 0
		result := play(t, job)
		if count.add(result.Verdict); result.Verdict != finding.Fail && result.Verdict != finding.Error {
			continue
		}
		if t.Failed() {
			t.Errorf("seed %d: %s too", job.Seed, result.Verdict)
		} else {
			t.Errorf("seed %d:\n%s", job.Seed, report.Text{Preamble: true}.Case(result))
		}
	}
}
