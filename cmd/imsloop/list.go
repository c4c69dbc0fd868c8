package main

import (
	"io"

	"github.com/spf13/cobra"

	"github.com/imsloop/imsloop/internal/command/catalogue"
	"github.com/imsloop/imsloop/internal/text/terminal"
)

func init() { commands = append(commands, newListCommand) }

type listFlags struct {
	filter   catalogue.Filter
	json     bool
	defaults bool
}

func newListCommand() *cobra.Command {
	var f listFlags
	cmd := &cobra.Command{
		Use:   "list [WORD...]",
		Short: "List the built-in cases",
		Long: `List the built-in test cases, generic procedures and extras (flows of our own). For each it says whether
the steps and the message contents were read in the specification, derived from it, or added by us.

With words, list the cases that have them all in their ID, title, group or source.`,
		Example: `  imsloop list
  imsloop list --group hold
  imsloop list --access nr video`,
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE:              f.run,
	}
	flags := cmd.Flags()
	flags.StringVar(&f.filter.Group, "group", "", "only the cases of one `GROUP`, such as registration or hold")
	flags.StringVar(&f.filter.Access, "access", "", "only the cases over one `ACCESS`: e-utran, nr, wlan or fixed")
	flags.BoolVar(&f.defaults, "defaults", false, "list the default messages instead")
	addJSONFlag(cmd, &f.json)
	for _, other := range []string{"group", "access", "json"} {
		cmd.MarkFlagsMutuallyExclusive("defaults", other)
	}
	_ = cmd.RegisterFlagCompletionFunc("group", completeFromCatalogue(catalogue.Groups))
	_ = cmd.RegisterFlagCompletionFunc("access", completeFromCatalogue(catalogue.Accesses))
	return cmd
}

func (f *listFlags) run(cmd *cobra.Command, words []string) error {
	if f.defaults {
		all, err := library().Defaults()
		if err == nil {
			_, err = io.WriteString(cmd.OutOrStdout(), catalogue.ListDefaults(all, words))
		}
		return err
	}
	entries, err := catalogue.Entries(library())
	if err != nil {
		return err
	}
	f.filter.Words = words
	if entries, err = f.filter.Apply(entries); err != nil {
		return err
	}
	out := cmd.OutOrStdout()
	if f.json {
		return catalogue.WriteJSON(out, entries)
	}
	_, err = io.WriteString(out, catalogue.List(entries, terminal.ColourFor(out)))
	return err
}

func completeFromCatalogue(values func([]catalogue.Entry) []string) cobra.CompletionFunc {
	return func(*cobra.Command, []string, string) ([]cobra.Completion, cobra.ShellCompDirective) {
		entries, _ := catalogue.Entries(library())
		return values(entries), cobra.ShellCompDirectiveNoFileComp
	}
}
