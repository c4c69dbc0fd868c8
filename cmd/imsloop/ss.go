package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net/netip"
	"slices"

	"github.com/spf13/cobra"

	"github.com/imsloop/imsloop/internal/command/runner"
	"github.com/imsloop/imsloop/internal/control/mmi"
	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/record/trace"
	"github.com/imsloop/imsloop/internal/sim/network"
	"github.com/imsloop/imsloop/internal/text/terminal"
)

func init() { commands = append(commands, newSSCommand) }

// maxSharedNotes bounds the notes that are shown once for all calls.
const maxSharedNotes = 20

type ssFlags struct {
	listen, config, mmi, ue    string
	esp                        bool
	octetAlign, signallingOnly bool
	waive                      waiveFlag
	run                        runner.Campaign
	cases                      caseChoice
	out                        output
	page                       livePage
	notes                      []string // that have been shown
}

func newSSCommand() *cobra.Command {
	var f ssFlags
	cmd := &cobra.Command{
		Use:   "ss CASE|FILE... | --group GROUP | --all",
		Short: "Test your own UE: run the SS alone",
		Long: `Run the SS alone, and test any UE over UDP and TCP.

Give the UE the --listen address as its P-CSCF or outbound proxy. The SS waits until it registers.
Ctrl-C releases the call and still writes the report.

Several cases are a campaign: they are played in turn against one UE, with one report.
A case is skipped if the UE's ICS in --config says that it does not apply.

--mmi says who acts on the UE in steps such as "make the UE dial":
  prompt        you do, when asked on the terminal
  none          the UE acts by itself, as SIPp does
  exec:PROGRAM  a program, which gets the action as its arguments
  control:ADDR  the control port of "imsloop ue", which also sets its pre-test conditions`,
		Example: `  imsloop ss C.2 --listen 192.0.2.1:5060 --config phone.yaml
  imsloop ss 8.29 --mmi control:127.0.0.1:5070
  imsloop ss --group hold --config phone.yaml --out out
  imsloop ss C.11a --assume-registered --ue 127.0.0.1:5062
  imsloop ss C.21c --assume-registered --signalling-only --mmi none --calls 1000`,
		ValidArgsFunction: completeCases,
		PreRun:            noteNamesakes,
		RunE:              f.serve,
	}
	flags := cmd.Flags()
	f.cases.addFlags(cmd, "play")
	flags.StringVar(&f.listen, "listen", "127.0.0.1:5060", "the SS's SIP `ADDR`, for UDP and TCP; port 0 takes a free one")
	flags.StringVar(&f.config, "config", "", "read the USIM's keys and the UE's ICS and IXIT from `FILE`")
	flags.StringVar(&f.mmi, "mmi", "prompt", "`WHO` acts on the UE: prompt, none, exec:PROGRAM or control:ADDR")
	flags.IntVar(&f.run.Calls, "calls", 1, "serve `N` UEs or calls, with a verdict each")
	flags.BoolVar(&f.run.AssumeRegistered, "assume-registered", false, "start after the registration, and list the checks that this skips")
	flags.StringVar(&f.ue, "ue", "", "with --assume-registered, call the UE at this `ADDR` or SIP URI (default the first UE that sends anything)")
	addESPFlag(cmd, &f.esp)
	flags.BoolVar(&f.octetAlign, "octet-align", false, "offer octet-aligned AMR")
	flags.BoolVar(&f.signallingOnly, "signalling-only", false, "send no media, and judge none")
	flags.StringVar(&f.page.address, "serve", "", "show the run in the viewer at `ADDR`, such as :8229, and keep it there until Ctrl-C")
	f.waive.add(cmd)
	f.out.addFlags(cmd)
	_ = cmd.MarkFlagFilename("config", "yaml", "yml")
	_ = cmd.RegisterFlagCompletionFunc("mmi",
		cobra.FixedCompletions([]string{"prompt", "none", "exec:", "control:"}, cobra.ShellCompDirectiveNoFileComp|cobra.ShellCompDirectiveNoSpace))
	return cmd
}

func (f *ssFlags) serve(cmd *cobra.Command, args []string) (err error) {
	if err := f.checkFlags(); err != nil {
		return usageError{err}
	}
	names, err := f.cases.names(args)
	if err != nil {
		return err
	}
	if err := f.load(names); err != nil {
		return err
	}
	allowWindUp(cmd)
	if err := f.out.open(cmd, len(names)*f.run.Calls); err != nil {
		return err
	}
	stderr := besideProgress{f.out.status, cmd.ErrOrStderr()}
	if f.run.Operator, err = mmi.Open(f.mmi, mmi.Console{In: whileInForeground(cmd.InOrStdin()), Out: stderr}); err != nil {
		return usageError{fmt.Errorf("--mmi: %w", err)}
	}
	if f.run.Operator != nil {
		defer f.run.Operator.Close()
	}
	f.run.KeepPackets = f.out.wantsPackets()
	f.run.Notice = func(text string) { _, _ = fmt.Fprintln(stderr, terminal.Safe(text)) }
	f.run.Listening = func(addr netip.AddrPort) { f.run.Notice("listening on " + addr.String() + " (UDP and TCP)") }
	if f.run.Calls == 1 {
		f.run.Progress = f.out.progress
	}
	if cmd.Flags().Changed("serve") {
		if err := f.page.open(cmd, &f.run.Alone); err != nil {
			return err
		}
		defer func() { f.page.close(cmd, err) }()
	}
	if !f.run.KeepPackets {
		defer useOneThread()()
	}
	if f.run.Calls > 1 {
		expectGarbage(extraForCalls)
	}
	if len(args) == 1 && len(names) == 1 {
		return f.playOne(cmd)
	}
	return f.playCampaign(cmd.Context())
}

func (f *ssFlags) checkFlags() (err error) {
	if f.run.Calls < 1 {
		return fmt.Errorf("--calls is 1 or more, not %d", f.run.Calls)
	}
	if f.run.Listen, err = parseSIPAddr(f.listen); err != nil {
		return fmt.Errorf("--listen: %w", err)
	}
	if f.ue == "" {
		return nil
	}
	if !f.run.AssumeRegistered {
		return errors.New("--ue needs --assume-registered: a UE that registers says where it is")
	}
	if f.run.UE, err = parseUE(f.ue, f.run.Listen.Addr()); err != nil {
		return fmt.Errorf("--ue: %w", err)
	}
	return nil
}

// parseSIPAddr reads "IP:port". Without an IP it is on loopback, and without a port at 5060.
func parseSIPAddr(text string) (netip.AddrPort, error) {
	if addr, err := netip.ParseAddr(text); err == nil {
		return netip.AddrPortFrom(addr.Unmap(), sip.DefaultPort), nil
	}
	addr, err := network.ParseAddrPort(text)
	if err != nil {
		return addr, fmt.Errorf("write an IP address and a port, such as 127.0.0.1:5060 or [::1]:5060, not %q", text)
	}
	return addr, nil
}

func parseUE(text string, own netip.Addr) (sip.URI, error) {
	uri, err := sip.ParseURI(text)
	if addr, notAddr := parseSIPAddr(text); notAddr == nil && addr.Port() != 0 {
		uri, err = sip.URI{Scheme: "sip", Host: addr.Addr().String(), Port: int(addr.Port())}, nil
	}
	addr, isAddr := uri.AddrPort()
	switch ue := addr.Addr(); {
	case err != nil || uri.Scheme != "sip" || !isAddr || ue.IsUnspecified():
		return uri, fmt.Errorf("write an IP address and a port, or a SIP URI that has them, such as sip:bob@127.0.0.1:5062, not %q", text)
	case own.IsLoopback() && !ue.IsLoopback(), own.Is4() != ue.Is4() && own != netip.IPv6Unspecified():
		return uri, fmt.Errorf("an SS on %s cannot reach %s: --listen on an address that can", own, ue)
	}
	return uri, nil
}

// load reads the cases and the configuration.
func (f *ssFlags) load(names []string) error {
	plans, err := loadPlans(names, false)
	if err != nil {
		return err
	}
	if f.run.Declared, err = loadConfig(f.config); err != nil {
		return err
	}
	f.run.Declared.ESP = f.run.Declared.ESP || f.esp
	if err := f.waive.applyTo(&f.run.Declared, plans); err != nil {
		return err
	}
	for _, plan := range plans {
		c, err := plan.Configure(f.run.Declared)
		if err != nil {
			return err
		}
		c.ESP = c.ESP || f.run.Declared.ESP // no case turns it off
		c.SS.OctetAlign, c.SS.Media = c.SS.OctetAlign || f.octetAlign, c.SS.Media && !f.signallingOnly
		f.run.Cases = append(f.run.Cases, runner.CampaignCase{Plan: plan, Config: c})
	}
	return nil
}

// playOne plays a case that was named by itself, even if the configuration rules it out.
func (f *ssFlags) playOne(cmd *cobra.Command) error {
	one := f.run.Alone
	one.Plan, one.Config = f.run.Cases[0].Plan, f.run.Cases[0].Config
	forewarn(cmd, one.Plan, one.Config)
	if err := one.Serve(cmd.Context(), f.report); err != nil && !errors.Is(err, mmi.ErrUnreachable) {
		return err
	}
	return f.out.finish()
}

func (f *ssFlags) playCampaign(ctx context.Context) error {
	f.run.CaseOver = f.out.save
	unplayed, err := f.run.Play(ctx, f.report)
	if err != nil && len(f.out.tally) == 0 {
		return err
	}
	if unplayed > 0 {
		f.run.Notice(fmt.Sprintf("the campaign ended early, with %s not played", terminal.Count(unplayed, "case")))
		f.out.incomplete = true
	}
	return cmp.Or(err, f.out.finish())
}

// report adds calls. Several calls get a line each, which has no room for notes, so each note is shown once.
func (f *ssFlags) report(traces []*trace.Trace) error {
	f.page.add(traces)
	for _, t := range traces {
		for _, note := range t.Notes {
			if f.out.several && t.Verdict != finding.Skipped && len(f.notes) < maxSharedNotes && !slices.Contains(f.notes, note) {
				f.notes = append(f.notes, note)
				f.run.Notice("note: " + note)
			}
		}
	}
	if err := f.out.addAll(traces); err != nil || f.run.Calls == 1 {
		return err
	}
	return f.out.saveCheaply()
}

// besideProgress writes whole lines to a terminal that may be showing a line of progress.
type besideProgress struct {
	progress *terminal.Progress
	w        io.Writer
}

func (b besideProgress) Write(text []byte) (n int, err error) {
	err = b.progress.Clear(func() error {
		n, err = b.w.Write(text)
		return err
	})
	return n, err
}
