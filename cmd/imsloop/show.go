package main

import (
	"errors"
	"io"

	"github.com/spf13/cobra"

	"github.com/imsloop/imsloop/internal/command/catalogue"
	"github.com/imsloop/imsloop/internal/command/runner"
	"github.com/imsloop/imsloop/internal/text/terminal"
)

func init() { commands = append(commands, newShowCommand) }

type showFlags struct {
	asPrinted, source bool
	config            string
	view              catalogue.View
}

func newShowCommand() *cobra.Command {
	var f showFlags
	cmd := &cobra.Command{
		Use:   "show CASE|FILE|DEFAULT",
		Short: "Print the steps and message contents of a case, or a default message",
		Long: `Print a case: its pre-test conditions, test purposes and sequence, then each message with the rows
of its default message merged in, and its errata. Each row has its basis and its source.

Rows that do not apply to this step and configuration are left out. If only a run can tell, the row keeps its condition.

A default message is printed with its conditions and all of its rows; "imsloop list --defaults" names them.`,
		Example: `  imsloop show 8.29
  imsloop show 8.29 --step 1 --as-printed
  imsloop show A.2.1
  imsloop show C.11a --source > my-case.yaml`,
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) != 1 {
				return errors.New(`name one case or case file; "imsloop list" shows the cases`)
			}
			return nil
		},
		ValidArgsFunction: completeCases,
		PreRun:            noteNamesakes,
		RunE:              f.run,
	}
	flags := cmd.Flags()
	flags.BoolVar(&f.asPrinted, "as-printed", false, "show the clause's printed values")
	flags.BoolVar(&f.view.Preamble, "preamble", false, "show the preamble's steps too")
	flags.StringVar(&f.view.Step, "step", "", "show only the message of step `N`")
	flags.StringVar(&f.config, "config", "", "decide conditions by the configuration in `FILE`")
	flags.BoolVar(&f.source, "source", false, "print the case file itself")
	for _, other := range []string{"as-printed", "preamble", "step", "config"} {
		cmd.MarkFlagsMutuallyExclusive("source", other)
	}
	_ = cmd.MarkFlagFilename("config", "yaml", "yml")
	return cmd
}

func (f *showFlags) run(cmd *cobra.Command, args []string) error {
	out := cmd.OutOrStdout()
	text, err := f.text(args[0], out)
	if err == nil {
		_, err = io.WriteString(out, text)
	}
	return err
}

func (f *showFlags) text(name string, out io.Writer) (string, error) {
	f.view.Colour = terminal.ColourFor(out)
	switch d, err := catalogue.FindDefault(library(), name); {
	case err != nil:
		return "", err
	case d != nil && f.source:
		return d.Text, nil
	case d != nil && (f.asPrinted || f.view.Preamble || f.view.Step != "" || f.config != ""):
		return "", usageError{errors.New(d.ID + " is a default message, and is always shown whole")}
	case d != nil:
		return f.view.ShowDefault(d)
	}
	if f.source {
		file, err := library().Open(name)
		switch {
		case err != nil:
			return "", err
		case terminal.Attached(out):
			return terminal.SafeLines(file.Text), nil
		}
		return file.Text, nil
	}
	plan, err := runner.Load(library(), name, f.asPrinted)
	if err != nil {
		return "", err
	}
	if f.view.Config, err = loadConfig(f.config); err != nil {
		return "", err
	}
	return f.view.Show(plan)
}
