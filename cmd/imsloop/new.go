package main

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/imsloop/imsloop/internal/command/catalogue"
	"github.com/imsloop/imsloop/internal/text/terminal"
)

func init() { commands = append(commands, newNewCommand) }

func newNewCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "new [FILE]",
		Short: "Write a commented case file to start from",
		Long: `Write a small valid case, with comments that explain its keys. Without FILE it goes to standard output.
An existing file is never overwritten. To start from a built-in case instead, use "imsloop show CASE --source".`,
		Example: `  imsloop new my-case.yaml
  imsloop validate my-case.yaml`,
		Args: cobra.MaximumNArgs(1),
		RunE: writeStarter,
	}
}

func writeStarter(cmd *cobra.Command, args []string) error {
	if len(args) == 0 || args[0] == "-" {
		_, err := io.WriteString(cmd.OutOrStdout(), catalogue.Starter)
		return err
	}
	name := args[0]
	if filepath.Base(name) == "." || os.IsPathSeparator(name[len(name)-1]) {
		return usageError{fmt.Errorf("%q is no name for a file", name)}
	}
	if ext := strings.ToLower(filepath.Ext(name)); ext != ".yaml" && ext != ".yml" {
		name += ".yaml"
	}
	file, err := os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o644)
	if errors.Is(err, fs.ErrExist) {
		return fmt.Errorf("%s exists already; choose another name", name)
	}
	if err != nil {
		return err
	}
	_, err = file.WriteString(catalogue.Starter)
	if err = errors.Join(err, file.Close()); err != nil {
		return err
	}
	_, err = fmt.Fprintf(cmd.OutOrStdout(), "Wrote %[1]s. Edit it, then: imsloop validate %[1]s\n", terminal.Safe(name))
	return err
}
