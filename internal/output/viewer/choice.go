package viewer

import (
	"context"
	"fmt"
	"io"
	"maps"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/imsloop/imsloop/internal/output/report"
	"github.com/imsloop/imsloop/internal/record/trace"
)

const (
	optionPrefix = "ue."
	defaultSeed  = 1
	maxLoss      = 0.5
)

// Catalogue is all that a visitor may choose from. A request can name nothing else.
type Catalogue struct {
	Cases   []Item   `json:"cases"`
	Faults  []Item   `json:"faults"`
	Options []Option `json:"options"`
	Start   string   `json:"start"`          // the case shown when the URL names none
	Home    string   `json:"home,omitempty"` // the link that a bare URL opens, if that is not the start page
	// Traffic is the captures and logs that were named at the start. Links number them from 1.
	Traffic []report.File `json:"-"`
}

// Item is a case or a fault.
type Item struct {
	Name  string   `json:"name"`
	Text  string   `json:"text"`
	Group string   `json:"group,omitempty"`
	Tags  []string `json:"tags,omitempty"` // of a case: its kind and its access
}

// Option is one of the UE's legal choices.
type Option struct {
	Item
	Values []string `json:"values"`
}

// Choice is what a visitor asked for. Every name in it is one of the Catalogue's.
type Choice struct {
	Case      string
	Draft     []byte // unless nil, the text of a case that takes the place of Case
	Fault     string // may be empty
	Loss      float64
	AsPrinted bool
	ESP       bool
	Seed      uint64
	Settings  []Setting // the options that were set, by name
	Packets   bool      // the trace must keep its packets
}

// Setting is the value chosen for an Option.
type Setting struct{ Name, Value string }

// Player makes runs in memory. Its methods are called from several goroutines.
type Player interface {
	Run(context.Context, Choice) (*trace.Trace, error)
	Validate(context.Context, Choice) (*trace.Trace, error)
	// TryFault tells what the choice's fault does to its case.
	TryFault(context.Context, Choice) (FaultEffect, error)
	// Source is the text of a case of the Catalogue, or for the empty name that of one to start from.
	Source(name string) (string, error)
	// Inspect reads a capture or a log that a visitor has sent. The name is only for display.
	Inspect(ctx context.Context, name string, r io.Reader) (report.File, error)
}

// parse reads a choice from the query of a URL.
func (c *Catalogue) parse(query string) (Choice, error) {
	choice := Choice{Case: c.Start, Seed: defaultSeed}
	values, err := url.ParseQuery(query)
	if err != nil {
		return choice, err
	}
	for _, key := range slices.Sorted(maps.Keys(values)) {
		if err := c.set(&choice, key, values.Get(key)); err != nil {
			return choice, err
		}
	}
	return choice, nil
}

func (c *Catalogue) set(choice *Choice, key, value string) (err error) {
	named := func(item Item) bool { return item.Name == value }
	switch key {
	case "case":
		if choice.Case = value; !slices.ContainsFunc(c.Cases, named) {
			return fmt.Errorf("there is no case %q", value)
		}
	case "fault":
		if choice.Fault = value; value != "" && !slices.ContainsFunc(c.Faults, named) {
			return fmt.Errorf("there is no fault %q", value)
		}
	case "loss":
		choice.Loss, err = strconv.ParseFloat(value, 64)
		if inRange := choice.Loss >= 0 && choice.Loss <= maxLoss; err != nil || !inRange {
			return fmt.Errorf("loss is a share from 0 to %v, not %q", maxLoss, value)
		}
	case "printed":
		if choice.AsPrinted, err = strconv.ParseBool(value); err != nil {
			return fmt.Errorf("printed is 1 or 0, not %q", value)
		}
	case "esp":
		if choice.ESP, err = strconv.ParseBool(value); err != nil {
			return fmt.Errorf("esp is 1 or 0, not %q", value)
		}
	case "seed":
		if choice.Seed, err = strconv.ParseUint(value, 10, 64); err != nil {
			return fmt.Errorf("seed is a whole number, not %q", value)
		}
	default:
		i := slices.IndexFunc(c.Options, func(o Option) bool { return optionPrefix+o.Name == key })
		if i < 0 {
			return fmt.Errorf("there is no setting %q", key)
		}
		if !slices.Contains(c.Options[i].Values, value) {
			return fmt.Errorf("%s is one of %s, not %q", key, strings.Join(c.Options[i].Values, ", "), value)
		}
		choice.Settings = append(choice.Settings, Setting{c.Options[i].Name, value})
	}
	return nil
}
