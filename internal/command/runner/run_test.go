package runner_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/imsloop/imsloop/internal/command/runner"
	"github.com/imsloop/imsloop/internal/config"
	"github.com/imsloop/imsloop/internal/output/report"
	"github.com/imsloop/imsloop/internal/record/capture"
	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/record/trace"
	"github.com/imsloop/imsloop/internal/sim/network"
	"github.com/imsloop/imsloop/scenarios"
)

var (
	library   = runner.NewLibrary(scenarios.Files())
	coreCases = []string{"H.17.1", "H.17.2", "C.11a", "C.24", "C.47", "8.29"}
)

func newJob(t testing.TB, name string) runner.Job {
	t.Helper()
	plan, err := runner.Load(library, name, false)
	if err != nil {
		t.Fatal(err)
	}
	return runner.Job{Plan: plan, Config: config.Default(), Seed: 1}
}

// play also makes sure that no timer outlives the run.
func play(t testing.TB, job runner.Job) *trace.Trace {
	t.Helper()
	result, timers, err := runner.RunAndCountTimers(t.Context(), job)
	if err != nil {
		t.Fatal(err)
	}
	if timers > 0 {
		t.Errorf("%d timers outlive %s with seed %d", timers, result.ID, job.Seed)
	}
	return result
}

func wantCleanPass(t testing.TB, result *trace.Trace) {
	t.Helper()
	if result.Verdict != finding.Pass || len(result.Findings) > 0 {
		t.Error(report.Text{Preamble: true}.Case(result))
	}
	if last := result.Entries[len(result.Entries)-1].State; last.Dialog != "none" && last.Dialog != "ended" {
		t.Errorf("%s leaves its call %s", result.ID, last.Dialog)
	}
}

func TestEveryCasePassesOverIPv4AndIPv6(t *testing.T) {
	for _, id := range library.IDs() {
		job := newJob(t, id)
		for _, job.IPv6 = range []bool{false, true} {
			wantCleanPass(t, play(t, job))
		}
	}
}

func TestTheSameSeedGivesTheSameCapture(t *testing.T) {
	for _, name := range coreCases {
		job := newJob(t, name)
		job.KeepPackets, job.Impairment.Loss = true, 0.1
		var captures [3]bytes.Buffer
		for i, seed := range []uint64{7, 7, 8} {
			job.Seed = seed
			result := play(t, job)
			if err := capture.Write(&captures[i], result.Start, result.Packets); err != nil {
				t.Fatal(err)
			}
		}
		if !bytes.Equal(captures[0].Bytes(), captures[1].Bytes()) || bytes.Equal(captures[0].Bytes(), captures[2].Bytes()) {
			t.Errorf("%s: captures must be equal exactly when the seeds are", name)
		}
	}
}

func TestCardsAndKeys(t *testing.T) {
	for _, text := range []string{
		"subscriber: {opc: cd63cb71954a9f4e48a5994e37a02baf}",
		"subscriber: {algorithm: xor, k: 000102030405060708090a0b0c0d0e0f, res-length: 8}",
		"subscriber: {imsi: 310150123456789, mnc-digits: 3}",
		"ss: {integrity: hmac-md5-96}",
		"ue: {gruu: false, location: true, vehicle: {msd-version: 2}}",
	} {
		job := newJob(t, "C.47")
		var err error
		if job.Config, err = config.Parse("config.yaml", []byte(text)); err != nil {
			t.Fatal(err)
		}
		wantCleanPass(t, play(t, job))
	}
}

func TestALostMessageIsOneRowOfTheLadder(t *testing.T) {
	job := newJob(t, "C.11c")
	job.Impairment.Loss, job.KeepPackets = 0.3, true
	lostFrom := map[trace.Party]int{}
	for job.Seed = range uint64(10) {
		result := play(t, job)
		var rows, packets []string
		for _, e := range result.Entries {
			if e.Lost {
				lostFrom[e.From]++
				rows = append(rows, fmt.Sprint(e.Source, string(e.Raw)))
			}
			if e.Kind == trace.Message && (e.From == trace.SS) != (e.Source.Addr().String() == "198.51.100.1") {
				t.Fatalf("%s from %v is drawn as from the %s", e.Label, e.Source, e.From)
			}
		}
		for _, p := range result.Packets {
			if p.Lost && bytes.Contains(p.Payload, []byte("SIP/2.0")) {
				packets = append(packets, fmt.Sprint(p.From, string(p.Payload)))
			}
		}
		if !slices.Equal(rows, packets) {
			t.Fatalf("%d messages were lost, and the ladder shows %d", len(packets), len(rows))
		}
	}
	if lostFrom[trace.UE] == 0 || lostFrom[trace.SS] == 0 {
		t.Errorf("the seeds must lose messages both ways: %v", lostFrom)
	}
}

func TestTotalLossIsInconclusive(t *testing.T) {
	job := newJob(t, "H.17.1")
	job.Impairment.Loss = 1
	if result := play(t, job); result.Verdict != finding.Inconclusive {
		t.Error(report.Text{}.Case(result))
	}
}

// openSockets counts those of this process, where the system lists them.
func openSockets() (n int) {
	names, _ := filepath.Glob("/dev/fd/*")
	for _, name := range names {
		if info, err := os.Stat(name); err == nil && info.Mode()&os.ModeSocket != 0 {
			n++
		}
	}
	return n
}

func TestCoreCasesSideBySideOnSockets(t *testing.T) {
	before, socketsBefore := runtime.NumGoroutine(), openSockets()
	var runs sync.WaitGroup
	for _, name := range coreCases {
		job := newJob(t, name)
		for _, job.Net = range []runner.Net{runner.UDP, runner.TCP} {
			for _, job.IPv6 = range []bool{false, true} {
				job := job
				runs.Go(func() {
					result, timers, err := runner.RunAndCountTimers(t.Context(), job)
					if err != nil || timers > 0 {
						t.Errorf("%s: got %v, and %d timers outlive it", name, err, timers)
						return
					}
					wantCleanPass(t, result)
					if job.Net == runner.TCP && slices.ContainsFunc(result.Entries, func(e trace.Entry) bool { return e.Transport == network.UDP }) {
						t.Errorf("%s sent SIP over UDP", name)
					}
				})
			}
		}
	}
	runs.Wait()
	if left := openSockets() - socketsBefore; left > 0 {
		t.Errorf("%d sockets outlive the runs", left)
	}
	for tries := 0; runtime.NumGoroutine() > before; tries++ {
		if time.Sleep(10 * time.Millisecond); tries == 500 {
			t.Fatalf("%d goroutines outlive the runs", runtime.NumGoroutine()-before)
		}
	}
}

func TestInterruptReleasesTheCall(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	job := newJob(t, "8.29")
	job.Progress = func(text string) {
		if text == "waiting for the end of the wait" {
			cancel()
		}
	}
	result, err := runner.Run(ctx, job)
	if err != nil {
		t.Fatal(err)
	}
	if last := result.Entries[len(result.Entries)-1]; result.Verdict != finding.Inconclusive || last.Label != "200 OK (BYE)" {
		t.Error(report.Text{}.Case(result))
	}
}

func TestEachKeepsOrderAndStopsAtAnError(t *testing.T) {
	broken := errors.New("broken")
	var used []string
	err := runner.Each(100, 3, func(i int) (string, error) {
		if i == 4 {
			return "", broken
		}
		return fmt.Sprint(i), nil
	}, func(s string) error {
		used = append(used, s)
		return nil
	})
	if !errors.Is(err, broken) || !slices.Equal(used, []string{"0", "1", "2", "3"}) {
		t.Errorf("got %v after %v", err, used)
	}
}
