package main

import (
	"fmt"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/imsloop/imsloop/internal/control/fault"
)

func init() { commands = append(commands, newFaultsCommand) }

func newFaultsCommand() *cobra.Command {
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "faults",
		Short: "List the faults that the reference UE can be given",
		Long: `List the named faults that the reference UE can be given with --fault.

Each is one mistake of a kind that phones make, and works with any case. "imsloop validate" tries them all.`,
		Example: `  imsloop faults
  imsloop run 8.29 --fault ignore-hold`,
		Args:              cobra.NoArgs,
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if asJSON {
				return writeFaultsJSON(cmd)
			}
			columns := tabwriter.NewWriter(cmd.OutOrStdout(), 0, 0, 2, ' ', 0)
			for _, f := range fault.All() {
				fmt.Fprintf(columns, "%s\t%s\n", f.Name, f.Description)
			}
			return columns.Flush()
		},
	}
	addJSONFlag(cmd, &asJSON)
	return cmd
}

func writeFaultsJSON(cmd *cobra.Command) error {
	type entry struct {
		Name        string `json:"name"`
		Description string `json:"description"`
	}
	list := struct {
		Format int     `json:"format"`
		Faults []entry `json:"faults"`
	}{Format: 1}
	for _, f := range fault.All() {
		list.Faults = append(list.Faults, entry{f.Name, f.Description})
	}
	return printJSON(cmd, list)
}

// faultFlag is the value of --fault.
type faultFlag struct{ chosen **fault.Fault }

func addFaultFlag(cmd *cobra.Command, chosen **fault.Fault) {
	cmd.Flags().Var(faultFlag{chosen}, "fault", "give the UE the fault `NAME`; \"imsloop faults\" lists them")
	_ = cmd.RegisterFlagCompletionFunc("fault", completeFaults)
}

func completeFaults(*cobra.Command, []string, string) (names []cobra.Completion, _ cobra.ShellCompDirective) {
	for _, f := range fault.All() {
		names = append(names, cobra.CompletionWithDesc(f.Name, f.Description))
	}
	return names, cobra.ShellCompDirectiveNoFileComp
}

func (f faultFlag) Set(name string) (err error) {
	if *f.chosen != nil {
		return fmt.Errorf("the UE takes one fault at a time, and has %s", (*f.chosen).Name)
	}
	*f.chosen, err = fault.ByName(name)
	return err
}

func (f faultFlag) String() string {
	if *f.chosen == nil {
		return ""
	}
	return (*f.chosen).Name
}

func (faultFlag) Type() string { return "string" }
