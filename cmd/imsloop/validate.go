package main

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"sync/atomic"

	"github.com/spf13/cobra"

	"github.com/imsloop/imsloop/internal/command/runner"
	"github.com/imsloop/imsloop/internal/command/validate"
	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/record/trace"
	"github.com/imsloop/imsloop/internal/testcase/casefile"
)

func init() { commands = append(commands, newValidateCommand) }

type validateFlags struct {
	cases     caseChoice
	asPrinted bool
	config    string
	out       output
}

func newValidateCommand() *cobra.Command {
	var f validateFlags
	cmd := &cobra.Command{
		Use:   "validate CASE|FILE... | --group GROUP | --all",
		Short: "Find the mistakes in a test case",
		Long: `Find the mistakes in a test case, by playing it some hundreds of times against correct and faulty UEs.

  Consistent  It has no misprint and no missing step, and what the SS sends follows the RFCs.
  Passable    Every variation of a correct UE passes, whatever legal choices it makes.
  Sharp       Every mutant fails. A mutant is a UE that breaks one check, or has one named fault.

Every finding points at a line of the case file. The exit status is 1 unless all are warnings.`,
		Example: `  imsloop validate my-case.yaml
  imsloop validate 8.29 --as-printed
  imsloop validate 8.29 --as-printed --markdown > change-request.md
  imsloop validate --all --out out`,
		ValidArgsFunction: completeCases,
		PreRun:            noteNamesakes,
		RunE:              f.run,
	}
	flags := cmd.Flags()
	f.cases.addFlags(cmd, "validate")
	flags.BoolVar(&f.asPrinted, "as-printed", false, "judge the clause as it is printed, with only its own checks")
	flags.StringVar(&f.config, "config", "", "start from the identities, keys and choices in `FILE`")
	flags.BoolVar(&f.out.markdown, "markdown", false, "with --as-printed, write the defects of the clause as a change request in Markdown")
	f.out.addFlags(cmd)
	cmd.MarkFlagsMutuallyExclusive("markdown", "json")
	cmd.MarkFlagsMutuallyExclusive("markdown", "ladder")
	_ = cmd.MarkFlagFilename("config", "yaml", "yml")
	return cmd
}

func (f *validateFlags) run(cmd *cobra.Command, args []string) error {
	if f.out.markdown && !f.asPrinted {
		return usageError{errors.New("--markdown describes a clause as it is printed; add --as-printed")}
	}
	names, err := f.cases.names(args)
	if err != nil {
		return err
	}
	base, err := loadConfig(f.config)
	if err != nil {
		return err
	}
	expectGarbage(extraForMutants)
	var files []*casefile.File
	err = runner.Each(len(names), runtime.GOMAXPROCS(0),
		func(i int) (*casefile.File, error) { return validate.Load(library(), names[i]) },
		func(file *casefile.File) error { files = append(files, file); return nil })
	if err != nil {
		return err
	}
	allowWindUp(cmd)
	if err := f.out.open(cmd, len(files)); err != nil {
		return err
	}
	err = f.validate(cmd.Context(), files, validate.Options{Config: base, AsPrinted: f.asPrinted, KeepPackets: f.out.wantsPackets()})
	if errors.Is(err, context.Canceled) {
		f.out.tally[finding.Inconclusive]++
	} else if err != nil {
		return err
	}
	return f.out.finish()
}

func (f *validateFlags) validate(ctx context.Context, files []*casefile.File, options validate.Options) error {
	// Each case uses every core, except between its phases. A second one fills those gaps.
	const atOnce = 2
	var finished atomic.Int32
	return runner.Each(len(files), atOnce, func(i int) (*trace.Trace, error) {
		defer finished.Add(1)
		own := options
		own.Progress = func(text string) {
			f.out.progress(fmt.Sprintf("%d of %d done; %s: %s", finished.Load(), len(files), files[i].ID, text))
		}
		return validate.Case(ctx, library(), files[i], own)
	}, f.out.add)
}
