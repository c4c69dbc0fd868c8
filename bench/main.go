//go:build bench

// Command bench measures the figures of docs/performance.md, each beside its peer or its target.
// Run it from the top of the repository, with "make bench" or "make bench ROWS='calls streams'".
//
// It ends with the table of that page. A missed target is printed as such.
// The exit status is 1 only if something could not be measured.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
)

// row is one piece of work that can be measured by itself.
type row struct {
	name, work string
	tools      []tool
	measure    func(*bench) error
}

// tool is an outside program, and the Debian package that has it.
type tool struct{ name, debian string }

var (
	gnuTime = tool{"time", "time"}
	sipp    = tool{"sipp", "sip-tester"}
	tshark  = tool{"tshark", "tshark"}
)

var rows = []row{
	{"core", "the six core cases with media, in memory against real time", nil, (*bench).core},
	{"all", "run --all, with and without --esp", nil, (*bench).all},
	{"validate", "validate, of each case and of all", nil, (*bench).validate},
	{"length", "a call of ten times the length", nil, (*bench).length},
	{"calls", "ss --calls at 1000 calls/s, against SIPp as the SS", []tool{sipp}, (*bench).calls},
	{"register", "the same with each UE registering first, by SIP Digest", []tool{sipp}, (*bench).register},
	{"memory", "ss --calls and inspect, for twice the work", []tool{sipp}, (*bench).memory},
	{"streams", "200 RTP streams with RTCP, against SIPp's rtp_stream", []tool{sipp}, (*bench).streams},
	{"inspect", "inspect, against tshark extracting SIP fields", []tool{tshark}, (*bench).inspect},
}

// bench is what the rows share.
type bench struct {
	ctx     context.Context
	runs    int
	divisor int    // of the number of calls and the size of captures
	dir     string // for scratch files
	imsloop string

	row     string // being measured
	figures []figure
}

func main() {
	runs := flag.Int("runs", 3, "take the median of `N` interleaved runs")
	divisor := flag.Int("divide", 1, "divide the calls and captures by `N`, to try the rows; the targets then mean little")
	sink := flag.String(senderFlag, "", "be the sender of the row \"streams\", to the RTP port at `ADDR`")
	bare := flag.Bool(bareFlag, false, "as that sender, make only the system calls")
	flag.Parse()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	var err error
	if *sink != "" {
		err = sendStreams(ctx, *sink, *bare)
	} else {
		err = measureRows(&bench{ctx: ctx, runs: max(*runs, 1), divisor: max(*divisor, 1)}, flag.Args())
	}
	if stop(); err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func measureRows(b *bench, names []string) error {
	chosen, err := choose(names)
	if err != nil {
		return err
	}
	dir, err := os.MkdirTemp("", "imsloop-bench")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(dir) }()
	b.dir, b.imsloop = dir, filepath.Join(dir, "imsloop")
	if out, err := exec.CommandContext(b.ctx, "go", "build", "-o", b.imsloop, "./cmd/imsloop").CombinedOutput(); err != nil {
		return fmt.Errorf("building imsloop: %w\n%s", err, out)
	}
	fmt.Printf("%s, %s/%s, %d cores; medians of %d runs\n", runtime.Version(), runtime.GOOS, runtime.GOARCH, runtime.NumCPU(), b.runs)
	var failures error
	for _, r := range chosen {
		fmt.Printf("\n%s: %s\n", r.name, r.work)
		b.row = r.name
		if err := r.measure(b); b.ctx.Err() != nil {
			return b.ctx.Err()
		} else if err != nil {
			fmt.Println("  NOT MEASURED")
			failures = errors.Join(failures, fmt.Errorf("%s: %w", r.name, err))
		}
	}
	b.printTable()
	return failures
}

// choose returns the named rows, or all of them, once it has found the tools that they need.
func choose(names []string) ([]row, error) {
	var known []string
	var chosen []row
	needed := []tool{gnuTime}
	for _, r := range rows {
		if known = append(known, r.name); len(names) == 0 || slices.Contains(names, r.name) {
			chosen, needed = append(chosen, r), append(needed, r.tools...)
		}
	}
	for _, name := range names {
		if !slices.Contains(known, name) {
			return nil, fmt.Errorf("there is no row %q; the rows are %s", name, strings.Join(known, ", "))
		}
	}
	for _, t := range needed {
		if _, err := exec.LookPath(t.name); err != nil {
			return nil, fmt.Errorf("%s is missing: install the Debian package %s", t.name, t.debian)
		}
	}
	return chosen, nil
}
