//go:build bench

package main

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/imsloop/imsloop/internal/config"
)

const callsPerSecond = "1000"

// load is what each UE does, as SIPp scenarios of both ends and as flags of "imsloop ss".
type load struct {
	phone, network string
	flags          []string
}

var callsAlone = load{"interop/testdata/sipp/C.21c-release.xml", "bench/testdata/network.xml", []string{"--assume-registered"}}

func (b *bench) calls() error {
	took, err := compare(2*b.runs+1, b.ourSS(callsAlone, 10_000), b.sippAsSS(callsAlone, 10_000), b.ourSS(callsAlone, 1000))
	if err != nil {
		return err
	}
	b.atMost("10,000 calls with none failed, CPU time over SIPp's", cpuRatio(took[0], took[1]), 1.25)
	b.atMost("memory over SIPp's", peakRatio(took[0], took[1]), 2)
	b.atMost("10,000 calls over 1000, CPU time", cpuRatio(took[0], took[2]), tenfoldLimit)
	return nil
}

func (b *bench) register() error {
	l, err := b.registeringFirst()
	if err != nil {
		return err
	}
	took, err := compare(2*b.runs+1, b.ourSS(l, 5000), b.sippAsSS(l, 5000))
	if err != nil {
		return err
	}
	b.atMost("5000 registrations and calls with none failed, CPU time over SIPp's", cpuRatio(took[0], took[1]), 1.5)
	return nil
}

// registeringFirst puts C.2b before the call, which then has the GRUU as its Contact.
func (b *bench) registeringFirst() (l load, err error) {
	call, err := b.fillIn(callsAlone.phone, "Contact: <sip:[local_ip]:[local_port]>", "Contact: <[$gruu]>")
	if err != nil {
		return l, err
	}
	if l.phone, err = b.join("bench/testdata/register.xml", call); err != nil {
		return l, err
	}
	l.network, err = b.join("bench/testdata/registrar.xml", callsAlone.network)
	return l, err
}

// memory needs runs of more than 32 s: for so long a call that is over leaves the responses that the UE may ask for again.
// No time is compared, so the two run side by side.
func (b *bench) memory() error {
	var once, twice []usage
	var onceErr, twiceErr error
	var both sync.WaitGroup
	both.Go(func() { once, onceErr = compare(1, b.ourSS(callsAlone, 40_000)) })
	both.Go(func() { twice, twiceErr = compare(1, b.ourSS(callsAlone, 80_000)) })
	if both.Wait(); onceErr != nil || twiceErr != nil {
		return errors.Join(onceErr, twiceErr)
	}
	b.atMost("`ss`, 80,000 calls over 40,000", peakRatio(twice[0], once[0]), twofoldMemoryLimit)
	return b.inspectMemory()
}

// twofoldMemoryLimit is how many times the memory twice the work may take, and still count as the same.
const twofoldMemoryLimit = 1.1

func (b *bench) ourSS(l load, calls int) contender {
	calls /= b.divisor
	return contender{fmt.Sprintf("imsloop ss, %d calls", calls), func() (usage, error) {
		u, stdout, err := b.drive(l, calls, func(ports portBlock) (*process, error) {
			return b.start(b.imsloop, slices.Concat(
				[]string{"ss", "C.21c", "--listen", ports.addr(), "--signalling-only", "--mmi", "none", "--calls", strconv.Itoa(calls)}, l.flags)...)
		})
		if err == nil && !strings.HasSuffix(stdout, fmt.Sprintf(": %d pass\n", calls)) {
			err = fmt.Errorf("not every call has passed:\n%s", tail(stdout))
		}
		return u, err
	}}
}

func (b *bench) sippAsSS(l load, calls int) contender {
	calls /= b.divisor
	return contender{fmt.Sprintf("SIPp as the SS, %d calls", calls), func() (usage, error) {
		u, _, err := b.drive(l, calls, func(ports portBlock) (*process, error) {
			return b.startSIPp(l.network, ports, calls, subscriberKeys()...)
		})
		return u, err
	}}
}

// subscriberKeys give SIPp the default subscriber.
func subscriberKeys() []string {
	s := config.Default().Subscriber
	return []string{"-key", "impu", s.IMPUs[0], "-key", "domain", s.Domain, "-au", s.IMPI, "-ap", s.Password, "-auth_uri", s.Domain}
}

// drive has SIPp call an SS, and returns what the SS took and printed. A call that fails at either end is an error.
func (b *bench) drive(l load, calls int, startSS func(portBlock) (*process, error)) (usage, string, error) {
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
	phone, err := b.startSIPp(l.phone, phonePorts, calls, append(subscriberKeys(), "-r", callsPerSecond, "-l", "10000", ssPorts.addr())...)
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
