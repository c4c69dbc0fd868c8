package scenarios

import (
	"context"
	"errors"

	"github.com/imsloop/imsloop/internal/command/validate"
	"github.com/imsloop/imsloop/internal/output/report"
	"github.com/imsloop/imsloop/internal/record/trace"
	"github.com/imsloop/imsloop/ss"
)

// Validation is the judgement of a case itself. Its Result is that of the plain run, with the verdict
// and the findings of the whole validation: Pass says that every correct UE passed and every wrong one failed.
type Validation struct {
	Result
	// Variations counts the correct UEs that were tried, and Mutants the wrong ones.
	Variations, Mutants int
	// Survivors names the wrong UEs that the case let pass.
	Survivors []string

	text string
}

// String is the report as "imsloop validate" prints it, with the file and line of each finding.
func (v Validation) String() string { return v.text }

// Validate judges a case, named as for Run, as "imsloop validate" does. It is safe for concurrent use.
// Of the options only Config and AsPrinted apply. An error is a mistake that leaves nothing to judge.
func Validate(ctx context.Context, name string, options Options) (Validation, error) {
	if options != (Options{Config: options.Config, AsPrinted: options.AsPrinted}) {
		return Validation{}, errors.New("a validation chooses its own network, seeds and faults: set only Config and AsPrinted")
	}
	job, err := options.job()
	if err != nil {
		return Validation{}, err
	}
	file, err := validate.Load(library(), name)
	if err != nil {
		return Validation{}, err
	}
	t, err := validate.Case(ctx, library(), file, validate.Options{Config: job.Config, AsPrinted: options.AsPrinted})
	if err != nil {
		return Validation{}, err
	}
	v := Validation{Result: ss.ResultOf(t), Variations: len(t.Validation.Variations), text: report.Text{}.Case(t)}
	for _, m := range t.Validation.Having(trace.Survived) {
		v.Survivors = append(v.Survivors, m.Name)
	}
	v.Mutants = len(v.Survivors) + len(t.Validation.Having(trace.Killed))
	return v, nil
}
