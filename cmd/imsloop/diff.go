package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/imsloop/imsloop/internal/output/diff"
	"github.com/imsloop/imsloop/internal/text/terminal"
)

func init() { commands = append(commands, newDiffCommand) }

func newDiffCommand() *cobra.Command {
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "diff OLD NEW",
		Short: "Compare two --out folders",
		Long: `Compare two --out folders by verdict, finding and message, and exit 1 if they differ.

What a seed changes is ignored: tags, branches, Call-IDs, nonces, ports, times,
retransmissions and the starting values of counters.`,
		Example: `  imsloop run --all --out before
  imsloop run --all --out after
  imsloop diff before after`,
		Args: cobra.ExactArgs(2),
		ValidArgsFunction: func(*cobra.Command, []string, string) ([]string, cobra.ShellCompDirective) {
			return nil, cobra.ShellCompDirectiveFilterDirs
		},
		RunE: func(cmd *cobra.Command, args []string) error {
			result, err := diff.Folders(args[0], args[1])
			if err != nil {
				return err
			}
			stdout := cmd.OutOrStdout()
			if asJSON {
				err = printJSON(cmd, result)
			} else {
				_, err = fmt.Fprint(stdout, result.Text(terminal.ColourFor(stdout)))
			}
			if err == nil && len(result.Differences) > 0 {
				return statusFail
			}
			return err
		},
	}
	addJSONFlag(cmd, &asJSON)
	return cmd
}
