package main

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/imsloop/imsloop/internal/output/outdir"
	"github.com/imsloop/imsloop/internal/output/report"
	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/record/trace"
	"github.com/imsloop/imsloop/internal/text/terminal"
)

// The forms of --ladder.
const (
	ladderText    = "text"
	ladderSVG     = "svg"
	ladderMermaid = "mermaid"
)

// output is the reporting that run, ss, validate and inspect share: addFlags, open,
// then add for each case or addCall and addFile for each file, and finish. Only progress may be called from several goroutines.
type output struct {
	json     bool
	dirName  string
	preamble bool
	ladder   string
	markdown bool // of validate --as-printed

	stdout     io.Writer
	unheard    error // why standard output took no more
	incomplete bool  // some results never came
	several    bool
	text       report.Text
	status     *terminal.Progress
	dir        *outdir.Dir
	tally      report.Tally
	waived     report.Waivers
	stream     *report.JSONStream // for --json
	pending    bytes.Buffer       // text for standard output
	calls      report.CallSpool   // of the file that is being inspected
	files      int                // inspected so far
}

func (o *output) addFlags(cmd *cobra.Command) {
	flags := cmd.Flags()
	addJSONFlag(cmd, &o.json)
	flags.StringVar(&o.dirName, "out", "", "write reports, captures and the viewer into `DIR`")
	flags.BoolVar(&o.preamble, "preamble", false, "draw the preamble in full")
	flags.StringVar(&o.ladder, "ladder", "", "draw the call flow in this `FORM`: text (for each case), svg or mermaid (for one case, and nothing else)")
	cmd.MarkFlagsMutuallyExclusive("json", "ladder")
	_ = cmd.MarkFlagDirname("out")
	_ = cmd.RegisterFlagCompletionFunc("ladder",
		cobra.FixedCompletions([]string{ladderText, ladderSVG, ladderMermaid}, cobra.ShellCompDirectiveNoFileComp))
}

// open checks the flags before any work is done. One result is shown in full; several get a line each.
func (o *output) open(cmd *cobra.Command, results int) (err error) {
	switch o.ladder {
	case "", ladderText:
	case ladderSVG, ladderMermaid:
		if results != 1 {
			return usageError{fmt.Errorf("--ladder %s draws one case; --out writes the ladders of several", o.ladder)}
		}
	default:
		return usageError{fmt.Errorf("--ladder is text, svg or mermaid, not %q", o.ladder)}
	}
	o.stdout, o.several, o.tally = cmd.OutOrStdout(), results != 1, report.Tally{}
	o.text = report.Text{Colour: terminal.ColourFor(o.stdout), Preamble: o.preamble, Width: terminal.WidthFor(o.stdout)}
	o.stream = report.NewJSONStream(jsonWriter{o})
	o.status = terminal.NewProgress(cmd.ErrOrStderr())
	if cmd.Flags().Changed("out") && o.dirName == "" {
		return usageError{errors.New("--out needs the name of a folder")}
	}
	if o.dirName != "" {
		o.dir, err = outdir.Open(o.dirName)
	}
	return err
}

// wantsPackets reports whether traces should keep their packets.
func (o *output) wantsPackets() bool { return o.dir != nil }

// progress shows what is going on, if standard error is a terminal.
func (o *output) progress(text string) { o.status.Show(text) }

// add reports one case.
func (o *output) add(t *trace.Trace) error { return o.addAll([]*trace.Trace{t}) }

// addAll reports cases with one write.
func (o *output) addAll(traces []*trace.Trace) error {
	for _, t := range traces {
		if err := o.record(t); err != nil {
			return errors.Join(o.flush(), err)
		}
	}
	return o.flush()
}

func (o *output) record(t *trace.Trace) error {
	o.tally[t.Verdict]++
	summary := report.NewCase(t)
	o.waived.Add(summary.Waived)
	if o.dir != nil {
		if err := o.dir.Add(t, &summary); err != nil {
			return err
		}
	}
	if o.json {
		return o.stream.AddCase(summary)
	}
	o.pending.WriteString(o.render(t, summary))
	return nil
}

func (o *output) flush() error {
	defer o.pending.Reset()
	return o.print(o.pending.String())
}

// jsonWriter adds to the pending text, and prints that before it gets large.
type jsonWriter struct{ *output }

func (w jsonWriter) Write(text []byte) (int, error) {
	const large = 1 << 16
	if w.pending.Write(text); w.pending.Len() < large {
		return len(text), nil
	}
	return len(text), w.flush()
}

func (o *output) render(t *trace.Trace, summary report.Case) string {
	switch {
	case o.drawsPicture():
		return o.picture(t)
	case o.markdown:
		return report.ChangeRequest(summary) + "\n"
	case !o.several:
		return o.text.Case(t)
	case o.ladder == ladderText:
		return o.text.Case(t) + "\n"
	default:
		return o.text.Line(summary)
	}
}

// addCall takes an inspected call as it ends, for the reports that list every one.
func (o *output) addCall(t *trace.Trace) error {
	summary := report.NewInspectedCall(t)
	if o.dir != nil {
		if err := o.dir.AddCall(t, &summary.Case); err != nil {
			return err
		}
	}
	return o.calls.Add(summary)
}

// addFile reports one inspected file, after its calls.
func (o *output) addFile(f report.File) error {
	defer o.calls.Close()
	o.tally[report.NewFileSummary(f).Verdict]++
	if o.dir != nil {
		if err := o.dir.AddFile(f, &o.calls); err != nil {
			return err
		}
	}
	switch o.files++; {
	case o.json:
		return cmp.Or(o.stream.AddFile(f, &o.calls), o.flush())
	case o.drawsPicture() && len(f.Calls) != 1:
		return fmt.Errorf("--ladder %s draws one call and %s holds %d; --call picks one, and --out writes the ladders of several", o.ladder, f.Name, len(f.Calls)+f.Unlisted)
	case o.drawsPicture():
		return o.print(o.picture(f.Calls[0]))
	case o.files > 1:
		return o.print("\n" + o.text.File(f))
	default:
		return o.print(o.text.File(f))
	}
}

// save brings the files that cover all results up to date, so that they outlast a process that is killed.
func (o *output) save() error {
	if o.dir == nil {
		return nil
	}
	return o.dir.Save()
}

// saveCheaply is save for results that come by the thousand.
func (o *output) saveCheaply() error {
	if o.dir == nil {
		return nil
	}
	return o.dir.SaveCheaply()
}

// finish writes what covers all results, and returns the exit status. A failure outranks what was left undecided,
// and to have skipped every case is no pass.
func (o *output) finish() error {
	err := o.status.Clear(func() error {
		if o.unheard != nil {
			return o.unheard
		}
		if o.json {
			_, err := io.WriteString(o.stdout, o.stream.Ending())
			return err
		}
		if o.several && o.files == 0 && !o.markdown {
			_, err := io.WriteString(o.stdout, "\n"+o.text.Waivers(o.waived)+o.text.Summary(o.tally))
			return err
		}
		return nil
	})
	if o.dir != nil {
		err = cmp.Or(o.dir.Finish(), err)
	}
	switch {
	case err != nil:
		return err
	case o.tally[finding.Fail] > 0:
		return statusFail
	case o.incomplete, o.tally[finding.Inconclusive]+o.tally[finding.Error] > 0, o.tally[finding.Skipped] > 0 && o.tally[finding.Pass] == 0:
		return statusUndecided
	default:
		return nil
	}
}

func (o *output) listsEveryCall() bool { return o.json || o.dir != nil }

func (o *output) drawsPicture() bool { return o.ladder == ladderSVG || o.ladder == ladderMermaid }

func (o *output) picture(t *trace.Trace) string {
	if o.ladder == ladderSVG {
		return o.text.Ladder(t).SVG()
	}
	return o.text.Ladder(t).Mermaid()
}

// print leaves a failure to finish when there are files to write: those are still wanted.
func (o *output) print(text string) error {
	if o.unheard == nil && text != "" {
		o.unheard = o.status.Clear(func() error {
			_, err := io.WriteString(o.stdout, text)
			return err
		})
	}
	if o.dir != nil {
		return nil
	}
	return o.unheard
}
