package main

import (
	"context"
	"errors"
	"fmt"
	"path"
	"slices"
	"strings"
	"sync"

	"github.com/imsloop/imsloop/internal/command/validate"
	"github.com/imsloop/imsloop/internal/config"
	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/record/trace"
	"github.com/imsloop/imsloop/internal/testcase/casefile"
	"github.com/imsloop/imsloop/internal/text/textfile"
)

// original is a built-in case as a user's copy of it would be.
type original struct {
	library *casefile.Library
	id      string
	lines   []string
	plan    *casefile.Plan
	// clean is the validation of the copy with no misprint.
	clean func() (*trace.Trace, error)
}

func newOriginal(ctx context.Context, library *casefile.Library, name string) (*original, error) {
	file, err := library.ByName(name)
	if err != nil {
		return nil, err
	}
	o := &original{library: library, id: file.ID, lines: strings.Split(file.Text, "\n")}
	o.clean = sync.OnceValues(func() (*trace.Trace, error) { return o.validate(ctx, o.lines, false) })
	o.plan, err = library.Resolve(file, casefile.Reading{})
	return o, err
}

func (o *original) validate(ctx context.Context, lines []string, firstFailure bool) (*trace.Trace, error) {
	file, err := casefile.Parse(o.id, path.Base(o.id)+".yaml", []byte(strings.Join(lines, "\n")))
	if err != nil {
		return nil, err
	}
	return validate.Case(ctx, o.library, file, validate.Options{Config: config.Default(), FirstFailure: firstFailure})
}

type outcome int

const (
	unnoticed outcome = iota
	warned
	failed // or refused
)

type trial struct {
	misprint
	outcome outcome
}

// try counts a misprint as found only if the copy fares worse than the clean one.
func try(ctx context.Context, m misprint) (trial, error) {
	result, err := m.in.validate(ctx, m.planted(), true)
	if _, refused := errors.AsType[*textfile.Error](err); refused {
		return trial{m, failed}, nil // the clean one was laid out when it was opened
	}
	if err != nil {
		return trial{}, fmt.Errorf("%v: %w", m, err)
	}
	if len(result.Findings) == 0 {
		return trial{m, unnoticed}, nil
	}
	clean, err := m.in.clean()
	if err != nil {
		return trial{}, fmt.Errorf("%s with no misprint: %w", m.in.id, err)
	}
	if clean.Verdict != finding.Pass { // then it would take the credit for every misprint
		if result, err = m.in.validate(ctx, m.planted(), false); err != nil {
			return trial{}, err
		}
	}
	worst := unnoticed
	for _, f := range result.Findings {
		switch {
		case slices.ContainsFunc(clean.Findings, func(g finding.Finding) bool { return g.Rule.ID == f.Rule.ID }):
		case f.Fails():
			worst = failed
		default:
			worst = max(worst, warned)
		}
	}
	return trial{m, worst}, nil
}
