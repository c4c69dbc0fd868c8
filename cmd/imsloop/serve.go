package main

import (
	"errors"
	"fmt"
	"net"

	"github.com/spf13/cobra"

	"github.com/imsloop/imsloop/internal/output/viewer"
	"github.com/imsloop/imsloop/internal/sim/network"
)

func init() { commands = append(commands, newServeCommand) }

// defaultServeAddress stays the same from day to day, so that links to the page keep working.
const defaultServeAddress = "127.0.0.1:8229"

func newServeCommand() *cobra.Command {
	var listen, configFile string
	cmd := &cobra.Command{
		Use:   "serve [FILE...]",
		Short: "Serve the call-flow viewer",
		Long: `Serve the call-flow viewer: follow a lesson, step through a case with or without a fault,
write a case, or look at your own traffic. The page works offline, and every run is made in memory.

A FILE is a case file, which is listed beside the built-in cases and read again for each run,
or a capture or a log, which opens with its table of calls.`,
		Example: `  imsloop serve
  imsloop serve lab.pcapng --config usim.yaml
  imsloop serve my-case.yaml --listen 127.0.0.1:9000`,
		RunE: func(cmd *cobra.Command, files []string) error {
			cfg, err := loadConfig(configFile)
			if err != nil {
				return err
			}
			p := player{config: cfg, hasKeys: configFile != ""}
			catalogue, err := p.catalogue(cmd.Context(), files)
			if err != nil {
				return err
			}
			l, err := listenForPage("--listen", listen)
			if err != nil {
				return err
			}
			warnIfOpenToOthers(cmd, l)
			_, _ = fmt.Fprintf(cmd.OutOrStdout(), "The viewer is at http://%s/ until Ctrl-C.\n", l.Addr())
			return viewer.Serve(cmd.Context(), l, catalogue, p)
		},
	}
	cmd.Flags().StringVar(&listen, "listen", defaultServeAddress, "the `ADDR` to serve on; a bare :PORT is on loopback, and port 0 is a free one")
	cmd.Flags().StringVar(&configFile, "config", "", "read identities, keys and the UE's choices from `FILE`")
	_ = cmd.MarkFlagFilename("config", "yaml", "yml")
	return cmd
}

func warnIfOpenToOthers(cmd *cobra.Command, l net.Listener) {
	if addr, ok := l.Addr().(*net.TCPAddr); ok && !addr.IP.IsLoopback() {
		cmd.PrintErrln("imsloop: whoever can reach this address can use the page; it asks for no password")
	}
}

// listenForPage resolves no name, and stays on loopback unless it is given another address.
func listenForPage(flag, address string) (net.Listener, error) {
	addr, err := network.ParseAddrPort(address)
	if err != nil {
		return nil, usageError{fmt.Errorf("%s is an IP address and a port, such as %s, not %q", flag, defaultServeAddress, address)}
	}
	l, err := net.ListenTCP("tcp", net.TCPAddrFromAddrPort(addr))
	if err != nil {
		return nil, fmt.Errorf("cannot serve on %s: %w; %s chooses another address", addr, errors.Unwrap(err), flag)
	}
	return l, nil
}
