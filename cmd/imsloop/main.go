// Command imsloop plays 3GPP TS 34.229 test cases between a reference IMS UE and a System Simulator.
package main

import (
	"os"
	"runtime/debug"

	"github.com/spf13/cobra"
)

// version is set by the release build, with -ldflags "-X main.version=...".
var version string

// commands makes the subcommands. The file of each adds its own.
var commands []func() *cobra.Command

func main() {
	paceCollector()
	outliveClosedPipes()
	cmd, err := newRootCommand().ExecuteContextC(untilInterrupted())
	os.Exit(int(explain(cmd, err)))
}

func newRootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "imsloop",
		Short: "A reference IMS phone and a 3GPP TS 34.229 System Simulator",
		Long: `imsloop is a reference IMS phone (UE) and a 3GPP TS 34.229 System Simulator (SS).
It plays test cases between the two, judges every message and media stream, and shows why.

Exit status:
  0  pass, with or without warnings
  1  fail; for diff, a difference
  2  bad usage or input
  3  inconclusive, or an error in the case or the SS

The manual is README.md and the folder docs; docs/glossary.md explains the terms.`,
		Example: `  imsloop list                  list the built-in cases
  imsloop run 8.29              play one, and draw its call flow
  imsloop run --all --out out   play all, and write reports and captures
  imsloop serve                 open lessons and call flows in a browser
  imsloop ss C.2                test your own UE
  imsloop inspect lab.pcapng    find out why a call failed`,
		Version:       buildVersion(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	for _, newCommand := range commands {
		root.AddCommand(newCommand())
	}
	markUsageErrors(root)
	return root
}

func buildVersion() string {
	if version != "" {
		return version
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}
