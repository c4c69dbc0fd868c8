package main

import (
	"fmt"
	"os"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/imsloop/imsloop/internal/body/msd"
	"github.com/imsloop/imsloop/internal/text/suggest"
	"github.com/imsloop/imsloop/internal/text/textfile"
)

func init() { commands = append(commands, newMSDCommand) }

func newMSDCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "msd",
		Short: "Decode and encode the Minimum Set of Data of an eCall",
		Long: `Decode and encode the Minimum Set of Data (MSD) of an eCall: EN 15722, versions 2 and 3.
A value that can be coded but makes no sense draws a warning on standard error.`,
		Example: `  imsloop msd decode 0324101a01c614a2873c52aba870010010089af166285c59a4c86408fe29c16c01054010f010
  imsloop msd decode msd.bin --json > msd.json
  imsloop msd encode msd.json`,
		// Left alone, cobra answers a mistyped subcommand with the help and exit status 0.
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) > 0 {
				return fmt.Errorf("unknown command %q; %s", args[0], suggest.Hint(args[0], []string{"decode", "encode"}))
			}
			return nil
		},
		RunE: func(cmd *cobra.Command, _ []string) error { return cmd.Help() },
	}
	cmd.AddCommand(newMSDDecodeCommand(), &cobra.Command{
		Use:   "encode FILE",
		Short: "Turn the JSON form of an MSD into hex",
		Long:  `Turn the JSON that "msd decode --json" prints into hex. FILE may be - for standard input.`,
		Args:  cobra.ExactArgs(1),
		RunE:  func(cmd *cobra.Command, args []string) error { return encodeMSD(cmd, args[0]) },
	})
	return cmd
}

func newMSDDecodeCommand() *cobra.Command {
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "decode HEX|FILE",
		Short: "Show the fields of an MSD",
		Long: `Show the fields of an MSD. HEX may have spaces or colons between its octets.
FILE holds hex text or the raw octets, and may be - for standard input.`,
		Args: cobra.MinimumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error { return decodeMSD(cmd, strings.Join(args, " "), asJSON) },
	}
	cmd.Flags().BoolVar(&asJSON, "json", false, `print the ASN.1 fields as JSON, which "msd encode" reads`)
	return cmd
}

func decodeMSD(cmd *cobra.Command, source string, asJSON bool) error {
	name, data, err := readMSD(cmd, source)
	if err != nil {
		return err
	}
	m, err := msd.Decode(data)
	if err != nil {
		return textfile.Errorf(name, 0, "%v", err)
	}
	warnOfMSD(cmd, m, len(data))
	if asJSON {
		return printJSON(cmd, m)
	}
	table := tabwriter.NewWriter(cmd.OutOrStdout(), 0, 0, 2, ' ', 0)
	for _, field := range m.Fields() {
		fmt.Fprintf(table, "%s\t%s\n", field.Name, field.Value)
	}
	return table.Flush()
}

func encodeMSD(cmd *cobra.Command, path string) error {
	name, text, err := readFileOrStdin(cmd, path)
	if err != nil {
		return err
	}
	m, err := msd.ParseJSON(name, text)
	if err != nil {
		return err
	}
	data, err := msd.Encode(m)
	if err != nil {
		return textfile.Errorf(name, 0, "%v", err)
	}
	warnOfMSD(cmd, m, len(data))
	_, err = fmt.Fprintf(cmd.OutOrStdout(), "%x\n", data)
	return err
}

func warnOfMSD(cmd *cobra.Command, m msd.MSD, size int) {
	for _, problem := range msd.Check(m, size) {
		if problem.Unverified {
			problem.Message += " (unverified)"
		}
		cmd.PrintErrln("warning:", problem.Message)
	}
}

// readMSD takes source as a file if there is one of that name, and as hex otherwise.
func readMSD(cmd *cobra.Command, source string) (name string, data []byte, err error) {
	if _, err := os.Stat(source); err != nil && source != "-" {
		if data, err = textfile.ParseHex(source); err != nil {
			return "", nil, fmt.Errorf("%.200q is neither a file nor hex: %w", source, err)
		}
		return "the hex", data, nil
	}
	if name, data, err = readFileOrStdin(cmd, source); err != nil {
		return "", nil, err
	}
	data, err = msd.FromFile(name, data)
	return name, data, err
}

func readFileOrStdin(cmd *cobra.Command, path string) (name string, data []byte, err error) {
	if path != "-" {
		data, err = textfile.ReadBytes(path)
		return path, data, err
	}
	const stdin = "standard input"
	data, err = textfile.ReadAll(stdin, cmd.InOrStdin())
	return stdin, data, err
}
