//go:build bench

package main

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/imsloop/imsloop/internal/config"
)

const (
	callsPerSecond = "1000"
	phoneScenario  = "interop/testdata/sipp/C.21c-release.xml"
	ssScenario     = "bench/testdata/network.xml"
)

func (b *bench) calls() error {
	took, err := compare(b.runs, b.ourSS(10_000), b.sippAsSS(10_000), b.ourSS(1000))
	if err != nil {
		return err
	}
	fmt.Println("  no call failed")
	b.atMost("CPU time over SIPp's", ratio(took[0].cpu, took[1].cpu), 1.5)
	b.atMost("peak memory over SIPp's", took[0].peak/took[1].peak, 2)
	b.atMost("CPU time for ten times the calls", ratio(took[0].cpu, took[2].cpu), tenfoldLimit)
	return nil
}

// memory needs runs of more than 32 s: for so long a call that is over leaves the responses that the UE may ask for again.
func (b *bench) memory() error {
	took, err := compare(1, b.ourSS(40_000), b.ourSS(80_000))
	if err != nil {
		return err
	}
	b.atMost("peak memory for twice the calls", took[1].peak/took[0].peak, twofoldMemoryLimit)
	return b.inspectMemory()
}

// twofoldMemoryLimit is how many times the memory twice the work may take, and still count as the same.
const twofoldMemoryLimit = 1.1

func (b *bench) ourSS(calls int) contender {
	return contender{fmt.Sprintf("imsloop ss, %d calls", calls), func() (usage, error) {
		u, stdout, err := b.drive(calls, func(ports portBlock) (*process, error) {
			return b.start(b.imsloop, "ss", "C.21c", "--listen", ports.addr(),
				"--assume-registered", "--signalling-only", "--mmi", "none", "--calls", strconv.Itoa(calls))
		})
		if err == nil && !strings.HasSuffix(stdout, fmt.Sprintf(": %d pass\n", calls)) {
			err = fmt.Errorf("not every call has passed:\n%s", tail(stdout))
		}
		return u, err
	}}
}

func (b *bench) sippAsSS(calls int) contender {
	return contender{fmt.Sprintf("SIPp as the SS, %d calls", calls), func() (usage, error) {
		u, _, err := b.drive(calls, func(ports portBlock) (*process, error) { return b.startSIPp(ssScenario, ports, calls) })
		return u, err
	}}
}

// drive has SIPp call an SS, and returns what the SS took and printed. A call that fails at either end is an error.
func (b *bench) drive(calls int, startSS func(portBlock) (*process, error)) (usage, string, error) {
	ssPorts, phonePorts, err := freePorts()
	if err != nil {
		return usage{}, "", err
	}
	ss, err := startSS(ssPorts)
	if err != nil {
		return usage{}, "", err
	}
	defer ss.close()
	letListen()
	phone, err := b.startSIPp(phoneScenario, phonePorts, calls,
		"-r", callsPerSecond, "-l", "10000", "-key", "impu", config.Default().Subscriber.IMPUs[0], ssPorts.addr())
	if err != nil {
		return usage{}, "", err
	}
	defer phone.close()
	if _, err := phone.wait(); err != nil {
		return usage{}, "", fmt.Errorf("%w\nthe SS said:\n%s", err, tail(ss.output("stderr")))
	}
	u, err := ss.wait()
	return u, ss.output("stdout"), err
}
