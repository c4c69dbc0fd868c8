// Package validate judges a case itself: is it consistent, can every correct UE pass it, and does every wrong one fail?
// docs/validation.md describes the method.
package validate

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"strconv"
	"sync"
	"sync/atomic"

	"github.com/imsloop/imsloop/internal/command/runner"
	"github.com/imsloop/imsloop/internal/config"
	"github.com/imsloop/imsloop/internal/control/fault"
	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/record/trace"
	"github.com/imsloop/imsloop/internal/testcase/casefile"
	"github.com/imsloop/imsloop/internal/text/textfile"
)

// MaxSteps bounds a case, since each of its checks costs a run of it. The longest built-in one has under a hundred.
const MaxSteps = 400

// Options say how a case is validated.
type Options struct {
	Config config.Config
	// AsPrinted judges the clause as it is printed, and not our reading of it.
	AsPrinted bool
	// KeepPackets puts the packets of the plain run into the trace.
	KeepPackets bool
	// FirstFailure ends the work after the first pass in which the case fails.
	FirstFailure bool
	// Progress, if set, is told how far the work is. It is called from several goroutines.
	Progress func(text string)
}

// validation is the work on one case.
type validation struct {
	ctx     context.Context
	library *casefile.Library
	file    *casefile.File
	options Options
	// plan is the reading under which the UE is judged.
	plan *casefile.Plan
	// ours is the same, unless the clause is judged as printed.
	ours *casefile.Plan

	plain run
	runs  []run // of correct UEs, the plain one first

	findings []finding.Finding
	// causes are the failures that show before any variation is played.
	causes []finding.Finding
	// blamed is the erratum under whose printed value a finding came about, where its line does not tell.
	blamed map[finding.Position]*casefile.Erratum
	// survivors are the named faults that no check noticed, by the message of their finding.
	survivors map[string]*fault.Fault
	notes     []string
	result    trace.Validation
}

// Load opens a case, named as on the command line, and refuses one that cannot be validated at all.
func Load(library *casefile.Library, name string) (*casefile.File, error) {
	file, err := library.Open(name)
	if err == nil {
		_, err = resolve(library, file, casefile.Reading{})
	}
	return file, err
}

// Case validates a case. The trace is its plain run, with the findings and the verdict of the validation.
// An error is a mistake that leaves nothing to play, or the end of ctx.
func Case(ctx context.Context, library *casefile.Library, file *casefile.File, options Options) (*trace.Trace, error) {
	v := &validation{ctx: ctx, library: library, file: file, options: options}
	v.blamed, v.survivors = map[finding.Position]*casefile.Erratum{}, map[string]*fault.Fault{}
	ours, err := resolve(library, file, casefile.Reading{})
	if err != nil {
		return nil, err
	}
	if v.plan = ours; options.AsPrinted {
		if v.plan, err = resolve(library, file, printedChecks(ours)); err != nil {
			return nil, err
		}
	}
	v.ours = ours
	plain := variation{name: plainName, job: v.job(v.plan)}
	plain.job.KeepPackets = options.KeepPackets
	if v.plain, err = v.play(plain); err != nil {
		return nil, err
	}
	v.plain.job.KeepPackets = false
	if err := cmp.Or(v.judge(), ctx.Err()); err != nil {
		return nil, err
	}
	if options.AsPrinted {
		if err := v.groupByPrintedDefect(); err != nil {
			return nil, err
		}
	} else {
		slices.SortStableFunc(v.findings, func(a, b finding.Finding) int { return v.order(a) - v.order(b) })
	}
	inOwnFiles(v.plan, v.findings)
	v.result.Files = filesOf(v.plan, v.findings, v.result.Mutants)
	t := v.plain.Trace
	t.Findings, t.Notes, t.Validation, t.Verdict = v.findings, append(t.Notes, v.notes...), &v.result, finding.Pass
	if v.fails() {
		t.Verdict = finding.Fail
	}
	return t, nil
}

// order puts findings as their steps come, and those that have none first.
func (v *validation) order(f finding.Finding) int {
	if s := stepOf(v.plan, f.Step); s != nil {
		return s.Index
	}
	return -1
}

func (v *validation) fails() bool { return slices.ContainsFunc(v.findings, finding.Finding.Fails) }

// judge does the passes, the cheap ones first.
func (v *validation) judge() error {
	v.add(staticFindings(v.ours)...)
	v.causes = slices.DeleteFunc(slices.Clone(v.findings), func(f finding.Finding) bool { return !f.Fails() })
	if !isPlayable(v.ours) {
		v.notes = append(v.notes, "no variation or mutant was tried, since a step cannot be executed")
		return nil
	}
	for _, pass := range []func() error{v.judgeSwitches, v.judgePrinted, v.judgePlain, v.judgeVariations, v.judgePairs, v.tryMutants} {
		if v.options.FirstFailure && v.fails() {
			return nil
		}
		if err := pass(); err != nil {
			return err
		}
	}
	return nil
}

func (v *validation) judgePlain() error {
	for _, pass := range runPasses {
		found := pass(v.plan, v.plain.Trace)
		v.add(found...)
		v.causes = append(v.causes, slices.DeleteFunc(found, func(f finding.Finding) bool { return !f.Fails() })...)
	}
	if err := v.findTwin(&v.plain); err != nil {
		return err
	}
	v.judgeRuns([]run{v.plain})
	if v.options.FirstFailure || v.options.AsPrinted {
		return nil
	}
	return v.suggestSettings()
}

func (v *validation) judgeVariations() error {
	runs, err := v.playVariations(v.plain, true)
	if err == nil {
		v.judgeRuns(runs[1:])
	}
	return err
}

func (v *validation) judgePairs() error {
	if v.plain.derailed() {
		return v.explainDerailment()
	}
	runs, err := v.playPairs()
	if err == nil {
		v.judgeRuns(runs)
		v.add(v.unjudgedPurposes()...)
	}
	return err
}

func (v *validation) tryMutants() error {
	if v.plain.derailed() || slices.ContainsFunc(v.findings, breaksSequence) {
		v.notes = append(v.notes, "no mutant was tried, since a step is missing or a correct UE does not get to the end")
		return nil
	}
	targets := findTargets(v.runs)
	v.result.Unreached = unreached(v.plan, v.runs, targets)
	if v.plain.Verdict == finding.Error && !v.options.AsPrinted {
		v.notes = append(v.notes, "no named fault was tried, since a row cannot be executed or a message of the SS is wrong")
		return v.tryDerived(targets)
	}
	return errors.Join(v.tryDerived(targets), v.tryFaults())
}

// resolve lays a case out, and gives each message and pause a step ID of its own, by which runs are stopped and findings found.
func resolve(library *casefile.Library, file *casefile.File, reading casefile.Reading) (*casefile.Plan, error) {
	plan, err := library.Resolve(file, reading)
	if err != nil {
		return nil, withStaticFindings(err)
	}
	if len(plan.Steps) > MaxSteps {
		return nil, textfile.Errorf(file.Name, 0, "a case to be validated may have at most %d steps, and this has %d", MaxSteps, len(plan.Steps))
	}
	taken := map[string]bool{}
	first := slices.IndexFunc(plan.Steps, func(s *casefile.Step) bool { return !s.Preamble })
	for _, s := range slices.Backward(plan.Steps) {
		switch {
		case s.Kind == casefile.Watch && s.ID == "" && !taken[s.Place]:
			s.ID = s.Place
		case !s.IsMessage() && s.Kind != casefile.Pause:
			continue
		case s.ID != "" && !taken[s.ID]:
		case s.Preamble:
			s.ID = "preamble/#" + strconv.Itoa(s.Index+1)
		default:
			s.ID = "#" + strconv.Itoa(s.Index-first+1)
		}
		taken[s.ID], s.Place = true, s.ID
	}
	return plan, nil
}

func (v *validation) job(plan *casefile.Plan) runner.Job {
	return runner.Job{Plan: plan, Config: v.options.Config, Seed: runner.DefaultSeed}
}

// each does n pieces of work side by side, and returns their results in order.
func each[R any](v *validation, what string, n int, work func(i int) (R, error)) ([]R, error) {
	results, errs := make([]R, n), make([]error, n)
	var next atomic.Int64
	var workers sync.WaitGroup
	for range min(n, runtime.GOMAXPROCS(0)) {
		workers.Go(func() {
			for i := int(next.Add(1)) - 1; i < n && v.ctx.Err() == nil; i = int(next.Add(1)) - 1 {
				if v.options.Progress != nil {
					v.options.Progress(fmt.Sprintf("%s %d of %d", what, i+1, n))
				}
				results[i], errs[i] = work(i)
			}
		})
	}
	workers.Wait()
	return results, cmp.Or(v.ctx.Err(), cmp.Or(errs...))
}

// filesOf lists the case file, and then every file that a finding or a mutant points into.
func filesOf(plan *casefile.Plan, findings []finding.Finding, mutants []trace.Mutant) []trace.File {
	cited := map[string]bool{plan.File.Name: true}
	for _, f := range findings {
		cited[f.At.File] = true
	}
	for _, m := range mutants {
		cited[m.Target.At.File] = true
	}
	var files []trace.File
	for _, f := range plan.Files {
		files = append(files, trace.File{Name: f.Name, Text: f.Text})
	}
	for _, d := range plan.Defaults() {
		files = append(files, trace.File{Name: d.Name, Text: d.Text})
	}
	return slices.DeleteFunc(files, func(f trace.File) bool { return !cited[f.Name] })
}

// stepOf finds a step by its place; nil if there is none.
func stepOf(plan *casefile.Plan, id string) *casefile.Step {
	for _, s := range slices.Backward(plan.Steps) {
		if s.Place == id {
			return s
		}
	}
	return nil
}

// inCase is a position if it lies in a case file, and else that of the step: a default message is not the author's to change.
func inCase(plan *casefile.Plan, at finding.Position, step *casefile.Step) finding.Position {
	if step == nil || slices.ContainsFunc(plan.Files, func(f *casefile.File) bool { return f.Name == at.File }) {
		return at
	}
	return step.At
}
