package main

import (
	"errors"
	"path"
	"strings"
	"sync"

	"github.com/spf13/cobra"

	"github.com/imsloop/imsloop/internal/command/runner"
	"github.com/imsloop/imsloop/internal/config"
	"github.com/imsloop/imsloop/internal/testcase/casefile"
	"github.com/imsloop/imsloop/internal/text/terminal"
	"github.com/imsloop/imsloop/scenarios"
)

var library = sync.OnceValue(func() *casefile.Library { return runner.NewLibrary(scenarios.Files()) })

// caseNames returns the cases that a command was given: its arguments, or with --all the catalogue.
func caseNames(args []string, all bool) ([]string, error) {
	switch {
	case all && len(args) > 0:
		return nil, usageError{errors.New("name cases or give --all, not both")}
	case all:
		return library().IDs(), nil
	case len(args) == 0:
		return nil, usageError{errors.New(`name a case or a case file, or give --all; "imsloop list" shows the cases`)}
	}
	return args, nil
}

// noteNamesakes says on standard error which case a bare clause means, where both parts of the specification have it.
func noteNamesakes(cmd *cobra.Command, args []string) {
	for _, name := range args {
		if ids := library().Named(name); len(ids) > 1 {
			cmd.PrintErrf("note: %s means %s; there is also %s\n", name, ids[0], strings.Join(ids[1:], " and "))
		}
	}
}

// completeCases offers IDs and bare clauses, and lets the shell offer files when none fits.
func completeCases(_ *cobra.Command, _ []string, typed string) ([]cobra.Completion, cobra.ShellCompDirective) {
	var names []cobra.Completion
	for _, id := range library().IDs() {
		name := id
		if !strings.HasPrefix(name, typed) {
			name = path.Base(id)
		}
		if !strings.HasPrefix(name, typed) {
			continue
		}
		if f, err := library().ByName(name); err == nil && f.ID == id {
			names = append(names, cobra.CompletionWithDesc(name, f.Title))
		}
	}
	return names, cobra.ShellCompDirectiveDefault
}

// forewarn says on standard error when a case will take minutes in real time.
func forewarn(cmd *cobra.Command, plan *casefile.Plan, c config.Config) {
	if warning := runner.Forewarn(cmd.Context(), plan, c); warning != "" {
		cmd.PrintErrln(terminal.Safe(warning))
	}
}

// loadConfig reads --config, if it was given.
func loadConfig(file string) (config.Config, error) {
	if file == "" {
		return config.Default(), nil
	}
	return config.Load(file)
}
