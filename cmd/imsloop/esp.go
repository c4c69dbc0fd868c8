package main

import "github.com/spf13/cobra"

// addESPFlag adds --esp, which does what "esp: true" does in the configuration.
func addESPFlag(cmd *cobra.Command, on *bool) {
	cmd.Flags().BoolVar(on, "esp", false, "apply IPsec ESP after the AKA challenge; on sockets this needs CAP_NET_RAW")
}
