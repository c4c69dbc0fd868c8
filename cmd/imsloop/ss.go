package main

import (
	"errors"
	"fmt"
	"io"
	"net/netip"
	"slices"

	"github.com/spf13/cobra"

	"github.com/imsloop/imsloop/internal/command/runner"
	"github.com/imsloop/imsloop/internal/config"
	"github.com/imsloop/imsloop/internal/control/mmi"
	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/record/trace"
	"github.com/imsloop/imsloop/internal/sim/network"
	"github.com/imsloop/imsloop/internal/testcase/casefile"
	"github.com/imsloop/imsloop/internal/text/terminal"
)

func init() { commands = append(commands, newSSCommand) }

// maxSharedNotes bounds the notes that are shown once for all calls.
const maxSharedNotes = 20

type ssFlags struct {
	listen, config, mmi, ue    string
	octetAlign, signallingOnly bool
	waive                      waiveFlag
	run                        runner.Alone
	out                        output
	notes                      []string // that have been shown
}

func newSSCommand() *cobra.Command {
	var f ssFlags
	cmd := &cobra.Command{
		Use:   "ss CASE|FILE",
		Short: "Run the SS alone, and test any UE",
		Long: `Run the SS alone, and test any UE over UDP and TCP.

Give the UE the --listen address as its P-CSCF or outbound proxy. The SS waits for it without a limit.
Ctrl-C releases the call and still writes the report.

--mmi says who carries out the user's steps:
  prompt        you do, when asked on the terminal
  none          the UE acts by itself, as SIPp does
  exec:PROGRAM  a program, which gets the action as its arguments
  control:ADDR  the control port of "imsloop ue"`,
		Example: `  imsloop ss C.2 --listen 192.0.2.1:5060 --config card.yaml
  imsloop ss 8.29 --mmi control:127.0.0.1:5070
  imsloop ss C.11a --assume-registered --ue 127.0.0.1:5062
  imsloop ss C.21c --assume-registered --signalling-only --mmi none --calls 1000`,
		Args:              cobra.ExactArgs(1),
		ValidArgsFunction: completeCases,
		PreRun:            noteNamesakes,
		RunE:              f.serve,
	}
	flags := cmd.Flags()
	flags.StringVar(&f.listen, "listen", "127.0.0.1:5060", "the SS's SIP `ADDR`, for UDP and TCP; port 0 takes a free one")
	flags.StringVar(&f.config, "config", "", "read the subscribers, and what the UE can do, from `FILE`")
	flags.StringVar(&f.mmi, "mmi", "prompt", "`WHO` acts on the UE: prompt, none, exec:PROGRAM or control:ADDR")
	flags.IntVar(&f.run.Calls, "calls", 1, "serve `N` UEs or calls, with a verdict each")
	flags.BoolVar(&f.run.AssumeRegistered, "assume-registered", false, "start after the registration, and list the checks that this skips")
	flags.StringVar(&f.ue, "ue", "", "with --assume-registered, call the UE at this `ADDR` or SIP URI (default the first that is heard from)")
	flags.BoolVar(&f.octetAlign, "octet-align", false, "offer octet-aligned AMR")
	flags.BoolVar(&f.signallingOnly, "signalling-only", false, "send no media, and judge none")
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
	if err := f.load(args[0]); err != nil {
		return err
	}
	if err := f.out.open(cmd, f.run.Calls); err != nil {
		return err
	}
	forewarn(cmd, f.run.Plan, f.run.Config)
	stderr := besideProgress{f.out.status, cmd.ErrOrStderr()}
	if f.run.Operator, err = mmi.Open(f.mmi, mmi.Console{In: cmd.InOrStdin(), Out: stderr}); err != nil {
		return usageError{fmt.Errorf("--mmi: %w", err)}
	}
	if f.run.Operator != nil {
		defer f.run.Operator.Close()
	}
	f.run.KeepPackets = f.out.wantsPackets()
	f.run.Notice = func(text string) { _, _ = fmt.Fprintln(stderr, terminal.Safe(text)) }
	f.run.Listening = func(addr netip.AddrPort) {
		f.run.Notice("listening on " + addr.String() + " (UDP and TCP)")
		f.run.Notice(expectations(f.run.Config))
	}
	if f.run.Calls == 1 {
		f.run.Progress = f.out.progress
	}
	if !f.out.wantsPackets() {
		defer useOneThread()()
	}
	if err := f.run.Serve(cmd.Context(), f.report); err != nil {
		return err
	}
	return f.out.finish()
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

func (f *ssFlags) load(name string) (err error) {
	if f.run.Plan, err = runner.Load(library(), name, false); err != nil {
		return err
	}
	users, err := loadConfig(f.config)
	if err != nil {
		return err
	}
	if err := f.waive.applyTo(&users, []*casefile.Plan{f.run.Plan}); err != nil {
		return err
	}
	f.run.Config, err = f.run.Plan.Configure(users)
	settings := &f.run.Config.SS
	settings.OctetAlign, settings.Media = settings.OctetAlign || f.octetAlign, settings.Media && !f.signallingOnly
	return err
}

// expectations are the pre-test conditions that most often differ from how a UE is set, as a configuration file has them.
func expectations(c config.Config) string {
	return fmt.Sprintf("the case expects ue: {auth: %s, access: %s, preconditions: %t, video: %t, session-timer: %t, location: %t}",
		c.UE.Auth, c.UE.Access, c.UE.Preconditions, c.UE.Video, c.UE.SessionTimer, c.UE.Location)
}

// report adds calls. Several calls get a line each, which has no room for notes, so each note is shown once.
func (f *ssFlags) report(traces []*trace.Trace) error {
	for _, t := range traces {
		for _, note := range t.Notes {
			if f.run.Calls > 1 && len(f.notes) < maxSharedNotes && !slices.Contains(f.notes, note) {
				f.notes = append(f.notes, note)
				f.run.Notice("note: " + note)
			}
		}
	}
	return f.out.addAll(traces)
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
