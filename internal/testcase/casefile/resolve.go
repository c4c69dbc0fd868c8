package casefile

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/imsloop/imsloop/internal/config"
	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/testcase/table"
	"github.com/imsloop/imsloop/internal/text/suggest"
	"github.com/imsloop/imsloop/internal/text/textfile"
	"github.com/imsloop/imsloop/internal/text/yamlfile"
)

// The limits of one case, includes and preamble counted.
const (
	maxIncludeDepth = 8
	maxVariations   = 64
	maxSteps        = 2000
)

// scope is one use of one file: its switches as they are set there, and its steps by their own numbers.
type scope struct {
	file     *File
	parent   *scope
	preamble bool
	switches map[string]bool
	steps    []numbered
}

type numbered struct {
	label string
	step  *Step
}

func (sc *scope) setting(name string) (on, declared bool) {
	if sc != nil {
		on, declared = sc.switches[name]
	}
	return on, declared
}

// Holds knows the switches and nothing else, which is enough to leave out the steps that they rule out.
func (sc *scope) Holds(t table.Term) table.Truth {
	if on, ok := sc.setting(t.Name); ok && t.Step == "" {
		return table.TruthOf(on)
	}
	return table.Unknown
}

type resolver struct {
	library *Library
	plan    *Plan
	entries int

	numbering numbering
	mistakes  Mistakes
	// lacksSteps says that a step could not be read or linked. What misses it is then no mistake of its own.
	lacksSteps bool
	// including is the include in a user's file that is being laid out.
	including finding.Position
}

// Resolve lays a case out. An error is a *Mistakes, with all that leaves nothing to play; lesser ones are in Plan.Defects.
func (l *Library) Resolve(f *File, reading Reading) (*Plan, error) {
	defaults, err := l.defaults()
	if err != nil {
		return nil, err
	}
	r := &resolver{library: l, plan: &Plan{File: f, Reading: reading, defaults: defaults}}
	top := finding.Position{File: f.Name, Line: f.Steps[0].Line}
	r.note(r.readPurposes(), top)
	if r.note(r.layOut(), top) {
		return nil, &r.mistakes
	}
	r.link()
	if !r.lacksSteps {
		r.note(r.nameCalls(), top)
	}
	if r.note(r.mergeTables(), top) {
		return nil, &r.mistakes
	}
	r.dropForeignErrata()
	r.findDefects()
	if _, err = r.plan.Configure(config.Default()); !r.note(err, top) {
		r.note(r.readVariations(), top)
	}
	if len(r.mistakes.all) == 0 {
		return r.plan, nil
	}
	r.plan.addDefects(&r.mistakes)
	r.mistakes.Draft, r.mistakes.Whole = r.plan, !r.lacksSteps
	return nil, &r.mistakes
}

func (r *resolver) readVariations() error {
	keys, err := keysOf(r.plan.File.Variations)
	if len(keys) > maxVariations {
		return r.plan.File.Variations.Errorf("a case may have at most %d variations", maxVariations)
	}
	for _, key := range keys {
		v := Variation{Name: key.Name, config: key.Value}
		if _, err := r.plan.With(v).Configure(config.Default()); err != nil {
			return err
		}
		r.plan.Variations = append(r.plan.Variations, v)
	}
	return err
}

func (r *resolver) readPurposes() error {
	keys, err := keysOf(r.plan.File.Purposes)
	for _, key := range keys {
		at := position(key.Value)
		at.Line = key.Line
		r.plan.Purposes = append(r.plan.Purposes, Purpose{ID: key.Name, Text: prose(key.Value.Text), At: at})
	}
	return err
}

func (r *resolver) layOut() error {
	f := r.plan.File
	body, err := r.open(f, nil, r.plan.Reading.Switches)
	if err != nil {
		return err
	}
	before := &scope{file: f, preamble: true, switches: body.switches}
	if err := r.expand(before, f.Preamble); err != nil {
		return err
	}
	if err := r.expand(body, f.Steps); err != nil {
		return err
	}
	if len(body.steps) == 0 && r.lacksSteps {
		return &r.mistakes
	}
	if len(body.steps) == 0 {
		return f.Steps[0].Errorf("none of the steps applies")
	}
	r.useConfig(f)
	for _, sc := range []*scope{before, body} {
		for _, e := range sc.steps {
			e.step.Index, e.step.ID, e.step.Preamble = len(r.plan.Steps), e.label, sc.preamble
			r.plan.Steps = append(r.plan.Steps, e.step)
		}
	}
	last := r.plan.Steps[len(r.plan.Steps)-1]
	r.plan.End = &Step{Index: len(r.plan.Steps), Kind: Watch, Rule: last.Rule, At: last.At}
	r.plan.placeSteps()
	return nil
}

// placeSteps says where each step stands, so that a finding at an unnumbered one has a step too.
func (p *Plan) placeSteps() {
	last := ""
	for _, s := range append(slices.Clip(p.Steps), p.End) {
		switch {
		case s.ID != "" && !strings.HasSuffix(s.ID, "/"):
			s.Place, last = s.ID, s.ID
		case last != "":
			s.Place = "after " + last
		default:
			s.Place = "#" + strconv.Itoa(s.Index+1)
		}
	}
}

func (r *resolver) useConfig(f *File) {
	if f.Config != nil {
		r.plan.configs = append(r.plan.configs, f.Config)
	}
}

// open starts a use of a file, with some of its switches on.
func (r *resolver) open(f *File, parent *scope, on []string) (*scope, error) {
	sc := &scope{file: f, parent: parent, preamble: parent != nil && parent.preamble, switches: map[string]bool{}}
	keys, err := keysOf(f.Switches)
	if err != nil {
		return nil, err
	}
	for _, key := range keys {
		inherited, _ := parent.setting(key.Name)
		sc.switches[key.Name] = inherited || slices.Contains(on, key.Name)
	}
	if !slices.ContainsFunc(r.plan.Files, func(known *File) bool { return known.Name == f.Name }) {
		r.plan.Files = append(r.plan.Files, f)
	}
	if r.note(f.mistakes, r.including); !sc.preamble {
		r.note(r.readErrata(f), r.including)
	}
	return sc, nil
}

// expand lays out entries, and notes their mistakes. An error is a case too large to go on with.
func (r *resolver) expand(sc *scope, entries []*yamlfile.Node) error {
	for _, n := range entries {
		if sc.file.own {
			r.including = position(n)
		}
		if r.entries++; r.entries > maxSteps {
			return textfile.Errorf(r.plan.File.Name, 0, "a case may have at most %d steps, includes counted", maxSteps)
		}
		add := r.addStep
		if isInclude(n) {
			add = r.addInclude
		} else if n.Get("void") != nil {
			add = r.addVoid
		}
		err := add(sc, n)
		if r.entries > maxSteps {
			return err
		}
		r.lacksSteps = r.note(err, r.including) || r.lacksSteps
	}
	return nil
}

func isInclude(n *yamlfile.Node) bool {
	return n.Kind == yamlfile.Scalar || slices.ContainsFunc(n.Keys, func(key yamlfile.Key) bool {
		return key.Name == "include" || strings.HasPrefix(key.Name, "in") && suggest.Nearest(key.Name, []string{"include"}) != ""
	})
}

func (sc *scope) add(label string, s *Step, n *yamlfile.Node) error {
	if label != "" && !sc.preamble && sc.find(label) >= 0 {
		return n.Errorf(`there is already a step %s; an include takes other numbers with "as"`, label)
	}
	sc.steps = append(sc.steps, numbered{label, s})
	return nil
}

func (sc *scope) find(label string) int {
	return slices.IndexFunc(sc.steps, func(e numbered) bool { return e.label == label })
}

func (r *resolver) addInclude(sc *scope, n *yamlfile.Node) error {
	var spec includeSpec
	if n.Kind == yamlfile.Scalar {
		spec.Include, spec.Steps, _ = strings.Cut(n.Text, " ")
	} else {
		n = r.decode(n, &spec)
	}
	tag := erratumTag{spec.Erratum, spec.Printed, position(n), true}
	if use, err := r.selects(sc, tag); !use {
		return err
	}
	inner, err := r.expandFile(sc, spec.Include, spec.With, n)
	if err != nil {
		return err
	}
	r.useConfig(inner.file)
	spans, err := inner.spans(spec.Steps)
	if err != nil {
		return n.Errorf("%v", err)
	}
	for _, exception := range spec.Except {
		r.note(r.addException(sc, inner, exception), position(n))
	}
	inCall(inner.steps, spec.Call)
	if sc.file.own && !inner.file.own {
		for _, e := range inner.steps {
			e.step.draft.includedAt = position(n)
		}
	}
	if sc.preamble && sc.parent == nil {
		r.plan.Preambles = append(r.plan.Preambles, inner.file.Clause())
		spec.As = inner.file.Clause()
	}
	steps := renumber(spans, spec.As)
	r.countIncluded(sc, n, steps)
	for _, e := range steps {
		if err := sc.add(e.label, e.step, n); err != nil {
			return err
		}
	}
	return nil
}

// expandFile lays out the steps of a file that another names. Its own preamble stays behind.
func (r *resolver) expandFile(sc *scope, name string, with []string, n *yamlfile.Node) (*scope, error) {
	f, err := r.library.included(name, sc.file)
	if err != nil {
		return nil, n.Errorf("%v", err)
	}
	depth := 0
	for outer := sc; outer != nil; outer = outer.parent {
		if outer.file.Name == f.Name && (outer.parent != nil || !outer.preamble) {
			return nil, n.Errorf("%s includes itself", f.Name)
		}
		if depth++; depth > maxIncludeDepth {
			return nil, n.Errorf("includes may be nested at most %d deep", maxIncludeDepth)
		}
	}
	inner, err := r.open(f, sc, with)
	if err != nil {
		return nil, err
	}
	for _, name := range with {
		if _, declared := inner.setting(name); !declared {
			return nil, n.Errorf("%s has no switch %q%s", f.Clause(), name, didYouMean(name, slices.Sorted(maps.Keys(inner.switches))))
		}
	}
	return inner, r.expand(inner, f.Steps)
}
