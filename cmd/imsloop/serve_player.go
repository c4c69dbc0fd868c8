package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/imsloop/imsloop/internal/command/catalogue"
	"github.com/imsloop/imsloop/internal/command/inspect"
	"github.com/imsloop/imsloop/internal/command/runner"
	"github.com/imsloop/imsloop/internal/command/validate"
	"github.com/imsloop/imsloop/internal/config"
	"github.com/imsloop/imsloop/internal/control/fault"
	"github.com/imsloop/imsloop/internal/output/report"
	"github.com/imsloop/imsloop/internal/output/viewer"
	"github.com/imsloop/imsloop/internal/record/trace"
	"github.com/imsloop/imsloop/internal/sim/network"
	"github.com/imsloop/imsloop/internal/testcase/casefile"
	"github.com/imsloop/imsloop/internal/text/textfile"
	"github.com/imsloop/imsloop/internal/text/yamlfile"
)

// firstShown is the case of a link that names none: it has preconditions, video and hold.
const firstShown = "34.229-5/8.29"

// ueChoices are the keys under ue.choices of the configuration, and ueAbilities some of those under ue.
var (
	ueChoices = []viewer.Option{
		ueOption("send-100", "Send 100 Trying"),
		ueOption("send-180", "Send 180 Ringing"),
		ueOption("reliable-180", "Send the 180 reliably"),
		ueOption("answer-in", "Put the SDP answer in", "183", "180", "200"),
		ueOption("eager-ringing", "Ring before the 183 is confirmed"),
		ueOption("offer-in-prack", "Report the bearer in PRACK"),
		ueOption("hold-by-update", "Hold with UPDATE"),
		ueOption("hold-inactive", "Answer a hold with inactive"),
		ueOption("video-capneg", "Offer video as AVP with tcap and pcfg"),
		ueOption("octet-align", "Offer octet-aligned AMR first"),
		ueOption("evs-header-full", "Send EVS header-full"),
		ueOption("unsubscribe", "Unsubscribe before de-registering"),
		ueOption("redial", "Redial after a 503"),
		ueOption("refresh-by-invite", "Refresh the session with re-INVITE"),
		ueOption("drop-on-srvcc", "Forget the call at an SRVCC handover"),
		ueOption("inactive-until-reserved", "Offer inactive until the bearer is ready"),
		ueOption("re-invite-183", "Answer an added stream in a 183"),
		ueOption("no-conference-events", "Do not subscribe to a conference's state"),
		ueOption("tcp", "Send every request over TCP"),
	}
	ueAbilities = []viewer.Option{
		ueOption("speech-rtcp", "Use RTCP in a speech-only call"),
		ueOption("evs", "EVS configuration", "A1", "A2", "B0", "B1", "B2"),
		ueOption("bearer-delay", "Time until the bearer is ready", "0s", "150ms", "1s", "3s"),
	}
)

func ueOption(name, text string, values ...string) viewer.Option {
	if values == nil {
		values = []string{"true", "false"}
	}
	return viewer.Option{Item: viewer.Item{Name: name, Text: text}, Values: values}
}

// player makes the runs that the page asks for. The viewer lets through only the names of its catalogue.
type player struct {
	config  config.Config
	hasKeys bool // the subscribers are the user's, and may open a capture's ESP
}

// catalogue lists the user's files and then the built-in cases.
func (p player) catalogue(ctx context.Context, files []string) (viewer.Catalogue, error) {
	c := viewer.Catalogue{Start: firstShown, Options: slices.Concat(ueChoices, ueAbilities)}
	for _, name := range files {
		if err := p.addFile(ctx, &c, name); err != nil {
			return c, err
		}
	}
	entries, err := catalogue.Entries(library())
	if err != nil {
		return c, err
	}
	for _, e := range entries {
		c.Cases = append(c.Cases, viewer.Item{Name: e.ID, Text: e.Title, Group: e.Group, Tags: []string{string(e.Kind), string(e.Access)}})
	}
	for _, f := range fault.All() {
		c.Faults = append(c.Faults, viewer.Item{Name: f.Name, Text: f.Description, Group: f.Topic()})
	}
	return c, nil
}

// addFile lists a case, or else the calls of a capture or a log. The page opens with the first.
func (p player) addFile(ctx context.Context, c *viewer.Catalogue, name string) error {
	f, notACase := library().Open(name)
	if notACase == nil {
		if c.Cases = append(c.Cases, viewer.Item{Name: name, Text: f.Title}); len(c.Cases) == 1 {
			c.Start, c.Home = name, cmp.Or(c.Home, "view=flow")
		}
		return nil
	}
	ext := strings.ToLower(filepath.Ext(name))
	if ext == ".yaml" || ext == ".yml" {
		return notACase
	}
	file, err := os.Open(name)
	if pathError, ok := errors.AsType[*fs.PathError](err); ok {
		if slices.Contains([]string{".pcap", ".pcapng", ".cap", ".txt", ".log", ".sip"}, ext) {
			return textfile.Errorf(name, 0, "%v", pathError.Err)
		}
		return notACase
	}
	defer file.Close()
	traffic, err := p.Inspect(ctx, name, file)
	c.Traffic, c.Home = append(c.Traffic, traffic), cmp.Or(c.Home, "traffic=1")
	return cmp.Or(ctx.Err(), err)
}

func (p player) Inspect(ctx context.Context, name string, r io.Reader) (report.File, error) {
	options := inspect.Options{Waive: p.config.Waive, Everything: true}
	if p.hasKeys {
		options.Subscribers = append([]config.Subscriber{p.config.Subscriber}, p.config.SS.Subscribers...)
	}
	return inspect.Read(name, interruptible{ctx, r}, options)
}

func (p player) job(c viewer.Choice) (job runner.Job, err error) {
	job = runner.Job{Seed: c.Seed, Impairment: network.Impairment{Loss: c.Loss}, KeepChecks: true, KeepPackets: c.Packets}
	if job.Config, err = p.configure(c.Settings); err != nil {
		return job, err
	}
	job.Config.ESP = job.Config.ESP || c.ESP
	if job.Fault, err = fault.ByName(c.Fault); err != nil {
		return job, err
	}
	if c.Draft == nil {
		job.Plan, err = runner.Load(library(), c.Case, c.AsPrinted)
		return job, err
	}
	file, err := chosenFile(c)
	if err != nil {
		return job, err
	}
	if job.Plan, err = library().Resolve(file, casefile.Reading{}); err != nil {
		return job, err
	}
	return job, job.Plan.Err()
}

func chosenFile(c viewer.Choice) (*casefile.File, error) {
	if c.Draft != nil {
		return casefile.ParseDraft(viewer.DraftName, c.Draft)
	}
	return library().Open(c.Case)
}

func (player) Source(name string) (string, error) {
	if name == "" {
		return catalogue.Starter, nil
	}
	file, err := library().Open(name)
	if err != nil {
		return "", err
	}
	return file.Text, nil
}

func (p player) Run(ctx context.Context, c viewer.Choice) (*trace.Trace, error) {
	job, err := p.job(c)
	if err != nil {
		return nil, err
	}
	return runner.RunAndExplain(ctx, job)
}

func (p player) TryFault(ctx context.Context, c viewer.Choice) (viewer.FaultEffect, error) {
	job, err := p.job(c)
	if err != nil {
		return viewer.FaultEffect{}, err
	}
	effect, err := runner.TryFault(ctx, job)
	// Media that the preamble agreed on flows during the case's own steps.
	early := len(effect.Shown) > 0 && effect.Shown[0].Preamble && !job.Fault.OfMedia()
	return viewer.FaultEffect{Changes: effect.Changes, Preamble: early, Shown: effect.Shown}, err
}

func (p player) Validate(ctx context.Context, c viewer.Choice) (*trace.Trace, error) {
	file, err := chosenFile(c)
	if err != nil {
		return nil, err
	}
	return validate.Case(ctx, library(), file, validate.Options{Config: p.config, AsPrinted: c.AsPrinted, KeepPackets: c.Packets})
}

// configure lays settings over the configuration as a file with those keys would.
func (p player) configure(settings []viewer.Setting) (config.Config, error) {
	var choices, abilities []string
	for _, s := range settings {
		if slices.ContainsFunc(ueChoices, func(o viewer.Option) bool { return o.Name == s.Name }) {
			choices = append(choices, s.Name+": "+s.Value)
		} else {
			abilities = append(abilities, ", "+s.Name+": "+s.Value)
		}
	}
	text := fmt.Appendf(nil, "ue: {choices: {%s}%s}", strings.Join(choices, ", "), strings.Join(abilities, ""))
	block, err := yamlfile.Parse("UE options", text)
	if err == nil {
		err = config.Apply(&p.config, block)
	}
	return p.config, err
}
