package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/imsloop/imsloop/internal/command/runner"
	"github.com/imsloop/imsloop/internal/config"
	"github.com/imsloop/imsloop/internal/testcase/casefile"
)

// waiveFlag is the rules named with --waive.
type waiveFlag []string

func (w *waiveFlag) add(cmd *cobra.Command) {
	cmd.Flags().StringArrayVar((*[]string)(w), "waive", nil, "do not fail the UE for the `RULE` with this ID, but count its breaches; may be repeated")
	_ = cmd.RegisterFlagCompletionFunc("waive", cobra.NoFileCompletions)
}

// applyTo adds the flag's rules to those of the configuration, and refuses an ID that no rule has. plans are the cases to be played.
func (w *waiveFlag) applyTo(c *config.Config, plans []*casefile.Plan) error {
	for _, list := range *w {
		for rule := range strings.SplitSeq(list, ",") {
			if err := c.AddWaiver(rule); err != nil {
				return usageError{fmt.Errorf("--waive: %q %w", rule, err)}
			}
		}
	}
	for _, id := range c.Waive {
		if err := runner.CheckRuleID(id, library(), plans); err != nil {
			if slices.ContainsFunc(*w, func(list string) bool { return strings.Contains(strings.ToLower(list), id) }) {
				return usageError{fmt.Errorf("--waive: %w", err)}
			}
			return fmt.Errorf("waive, in the configuration: %w", err)
		}
	}
	return nil
}
