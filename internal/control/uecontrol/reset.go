package uecontrol

import (
	"strings"

	"github.com/imsloop/imsloop/internal/config"
	"github.com/imsloop/imsloop/internal/text/yamlfile"
)

// Reset starts the line by which an SS sets a case's pre-test conditions. Settings may follow, as in the
// config block of a case file but on one line, or a list of such blocks: reset {ue: {auth: digest}}.
const Reset = "reset"

// ParseReset reports whether a line is a reset, and returns the phone's own configuration with the line's settings laid over it.
func ParseReset(line string, own config.Config) (c config.Config, isReset bool, err error) {
	verb, settings, _ := strings.Cut(strings.TrimSpace(line), " ")
	if !strings.EqualFold(verb, Reset) {
		return own, false, nil
	}
	root, err := yamlfile.Parse(Reset, []byte(settings))
	if err != nil {
		return own, true, err
	}
	layers := []*yamlfile.Node{root}
	if root.Kind == yamlfile.List {
		layers = root.Items
	}
	for _, layer := range layers {
		if err := config.Apply(&own, layer); err != nil {
			return own, true, err
		}
	}
	return own, true, nil
}
