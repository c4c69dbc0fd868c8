package main

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"os"

	"github.com/spf13/cobra"

	"github.com/imsloop/imsloop/internal/command/inspect"
	"github.com/imsloop/imsloop/internal/output/report"
	"github.com/imsloop/imsloop/internal/text/textfile"
)

func init() { commands = append(commands, newInspectCommand) }

func newInspectCommand() *cobra.Command {
	var out output
	cmd := &cobra.Command{
		Use:   "inspect FILE...",
		Short: "Judge a SIP message, an SDP or a capture by the general rules",
		Long: `Judge SIP messages, an SDP, or a pcap or pcapng file by the general rules, and exit 1 if one fails.

A capture is grouped by call. Each gets a ladder, its findings, and its RTP and RTCP
by hold phase. Text may be pasted from a log or a mail. A FILE of - is standard input.`,
		Example: `  imsloop inspect invite.txt
  imsloop inspect lab.pcapng --out report`,
		Args: cobra.MinimumNArgs(1),
		RunE: func(cmd *cobra.Command, names []string) error {
			if err := out.open(cmd, len(names)); err != nil {
				return err
			}
			// A file that cannot be read does not keep the others from being judged.
			var unread []error
			for _, name := range names {
				out.progress("reading " + name)
				file, err := inspectFile(cmd, name, inspect.Options{Everything: out.wantsPackets(), OnlyShown: !out.listsEveryCall()})
				if stopped := cmd.Context().Err(); stopped != nil {
					return stopped
				}
				if err != nil {
					unread = append(unread, err)
				} else if err := out.addFile(file); err != nil {
					return err
				}
			}
			if len(unread) == len(names) {
				return errors.Join(unread...)
			}
			err := out.finish()
			if len(unread) > 0 {
				return errors.Join(unread...)
			}
			return err
		},
	}
	out.addFlags(cmd)
	_ = cmd.Flags().MarkHidden("preamble")
	return cmd
}

func inspectFile(cmd *cobra.Command, name string, options inspect.Options) (report.File, error) {
	if name == "-" {
		return inspect.Read("stdin", interruptible{cmd.Context(), cmd.InOrStdin()}, options)
	}
	file, err := os.Open(name)
	if pathError, ok := errors.AsType[*fs.PathError](err); ok {
		return report.File{}, textfile.Errorf(name, 0, "%v", pathError.Err)
	}
	defer file.Close()
	return inspect.Read(name, interruptible{cmd.Context(), file}, options)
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
