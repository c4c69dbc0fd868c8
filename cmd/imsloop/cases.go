package main

import (
	"cmp"
	"errors"
	"fmt"
	"path"
	"runtime"
	"slices"
	"strings"
	"sync"

	"github.com/spf13/cobra"

	"github.com/imsloop/imsloop/internal/command/catalogue"
	"github.com/imsloop/imsloop/internal/command/runner"
	"github.com/imsloop/imsloop/internal/config"
	"github.com/imsloop/imsloop/internal/testcase/casefile"
	"github.com/imsloop/imsloop/internal/text/terminal"
	"github.com/imsloop/imsloop/scenarios"
)

var library = sync.OnceValue(func() *casefile.Library { return runner.NewLibrary(scenarios.Files()) })

// caseChoice is the flags that pick cases from the catalogue.
type caseChoice struct {
	all    bool
	groups []string
}

// addFlags takes the verb for what the command does to a case.
func (c *caseChoice) addFlags(cmd *cobra.Command, verb string) {
	cmd.Flags().BoolVar(&c.all, "all", false, verb+" every built-in case")
	cmd.Flags().StringSliceVar(&c.groups, "group", nil, verb+" the cases of a `GROUP`, such as registration or hold; may be repeated")
	_ = cmd.RegisterFlagCompletionFunc("group", completeFromCatalogue(catalogue.Groups))
}

// names returns the cases that a command was given: its arguments and then the groups, or with --all the catalogue.
func (c *caseChoice) names(args []string) ([]string, error) {
	switch {
	case c.all && len(args) > 0:
		return nil, usageError{errors.New("name cases or give --all, not both")}
	case c.all && len(c.groups) > 0:
		return nil, usageError{errors.New("give --group or --all, not both")}
	case c.all:
		return library().IDs(), nil
	case len(c.groups) > 0:
		members, err := groupMembers(c.groups)
		return slices.Concat(args, members), err
	case len(args) == 0:
		return nil, usageError{errors.New(`name a case or a case file, or give --group or --all; "imsloop list" shows the cases`)}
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

func groupMembers(groups []string) (ids []string, err error) {
	entries, err := catalogue.Entries(library())
	if err != nil {
		return nil, err
	}
	for _, group := range groups {
		members, err := catalogue.Filter{Group: cmp.Or(group, `""`)}.Apply(entries)
		if err != nil {
			return nil, usageError{fmt.Errorf("--group: %w", err)}
		}
		for _, e := range members {
			if !slices.Contains(ids, e.ID) {
				ids = append(ids, e.ID)
			}
		}
	}
	return ids, nil
}

// loadPlans reads the named cases, in their order.
func loadPlans(names []string, asPrinted bool) (plans []*casefile.Plan, err error) {
	err = runner.Each(len(names), runtime.GOMAXPROCS(0),
		func(i int) (*casefile.Plan, error) { return runner.Load(library(), names[i], asPrinted) },
		func(p *casefile.Plan) error { plans = append(plans, p); return nil })
	return plans, err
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
