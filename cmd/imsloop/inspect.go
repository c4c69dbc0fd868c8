package main

import (
	"cmp"
	"context"
	"errors"
	"io"
	"io/fs"
	"os"
	"slices"

	"github.com/spf13/cobra"

	"github.com/imsloop/imsloop/internal/command/inspect"
	"github.com/imsloop/imsloop/internal/config"
	"github.com/imsloop/imsloop/internal/output/report"
	"github.com/imsloop/imsloop/internal/record/trace"
	"github.com/imsloop/imsloop/internal/text/textfile"
)

func init() { commands = append(commands, newInspectCommand) }

// inspectFlags are the flags of inspect.
type inspectFlags struct {
	output
	picks   []string
	allHops bool
	config  string
	waive   waiveFlag
}

func newInspectCommand() *cobra.Command {
	var f inspectFlags
	cmd := &cobra.Command{
		Use:   "inspect FILE...",
		Short: "Explain and check the calls in a capture or a log",
		Long: `Read a pcap or pcapng file, a log, pasted SIP messages or an SDP. A FILE of - is standard input.

The report starts with a table of calls and registrations, which says why any of them failed.
Then come each call's ladder, its breaches of the general rules, and its RTP and RTCP.

The exit status follows the rules, not the calls: 1 if a rule is broken, 3 if nothing could be judged.`,
		Example: `  imsloop inspect logcat.txt
  imsloop inspect lab.pcapng --call 3 --all-hops
  imsloop inspect lab.pcapng --config usim.yaml --out report`,
		Args: cobra.MinimumNArgs(1),
		RunE: f.run,
	}
	f.addFlags(cmd)
	f.waive.add(cmd)
	flags := cmd.Flags()
	flags.StringArrayVar(&f.picks, "call", nil, "report only on the `CALL` with this number, Call-ID or party; may be repeated")
	flags.BoolVar(&f.allHops, "all-hops", false, "draw the messages between proxies too")
	flags.StringVar(&f.config, "config", "", "read the subscribers' keys, for IPsec and AKA, from `FILE`")
	_ = cmd.RegisterFlagCompletionFunc("call", cobra.NoFileCompletions)
	_ = cmd.MarkFlagFilename("config", "yaml", "yml")
	_ = flags.MarkHidden("preamble")
	return cmd
}

func (f *inspectFlags) options() (inspect.Options, error) {
	if slices.Contains(f.picks, "") {
		return inspect.Options{}, usageError{errors.New("--call needs a number, a Call-ID or a party")}
	}
	c, err := loadConfig(f.config)
	if err == nil {
		err = f.waive.applyTo(&c, nil)
	}
	options := inspect.Options{Calls: f.picks, Waive: c.Waive}
	if f.config != "" {
		options.Subscribers = append([]config.Subscriber{c.Subscriber}, c.SS.Subscribers...)
	}
	return options, err
}

func (f *inspectFlags) run(cmd *cobra.Command, names []string) error {
	options, err := f.options()
	if err == nil {
		err = f.open(cmd, len(names))
	}
	if err != nil {
		return err
	}
	// A call that cannot be written ends the reading, as Ctrl-C does.
	ctx, stop := context.WithCancelCause(cmd.Context())
	defer stop(nil)
	defer f.calls.Close()
	f.text.AllHops, options.Everything, options.OnlyShown = f.allHops, f.wantsPackets(), true
	if f.listsEveryCall() {
		options.Finished = func(t *trace.Trace) {
			if ctx.Err() != nil {
				return
			}
			if err := f.addCall(t); err != nil {
				stop(err)
			}
		}
	}
	// A file that cannot be read does not keep the others from being judged.
	var unread []error
	for _, name := range names {
		f.progress("reading " + name)
		file, err := inspectFile(ctx, name, cmd.InOrStdin(), options)
		if ctx.Err() != nil {
			return cmp.Or(cmd.Context().Err(), context.Cause(ctx))
		}
		if err != nil {
			unread = append(unread, err)
			continue
		}
		if len(file.Keys) > 0 {
			file.Notes = append(file.Notes, "the file esp_sa in the --out folder holds the session keys, for Wireshark: keep it secret")
		}
		if err := f.addFile(file); err != nil {
			return err
		}
	}
	if len(unread) < len(names) {
		err = f.finish()
	}
	return cmp.Or(errors.Join(unread...), err)
}

func inspectFile(ctx context.Context, name string, stdin io.Reader, options inspect.Options) (report.File, error) {
	if name == "-" {
		return inspect.Read("stdin", interruptible{ctx, stdin}, options)
	}
	file, err := os.Open(name)
	if pathError, ok := errors.AsType[*fs.PathError](err); ok {
		return report.File{}, textfile.Errorf(name, 0, "%v", pathError.Err)
	}
	defer file.Close()
	return inspect.Read(name, interruptible{ctx, file}, options)
}

// interruptible is a reader that ends at Ctrl-C.
type interruptible struct {
	ctx context.Context
	io.Reader
}

func (r interruptible) Read(p []byte) (int, error) {
	if err := r.ctx.Err(); err != nil {
		return 0, err
	}
	return r.Reader.Read(p)
}
