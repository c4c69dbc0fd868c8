package validate

import (
	"context"

	"github.com/imsloop/imsloop/internal/config"
	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/testcase/casefile"
)

// CheapFindings is what needs no run, and what one run without media shows of the sequence.
func CheapFindings(ctx context.Context, library *casefile.Library, file *casefile.File) ([]finding.Finding, error) {
	plan, err := resolve(library, file, casefile.Reading{})
	if err != nil {
		return nil, err
	}
	v := &validation{ctx: ctx, library: library, file: file, plan: plan, options: Options{Config: config.Default()}}
	r, err := v.play(variation{name: plainName, job: v.job(plan), silent: true})
	if err != nil {
		return nil, err
	}
	v.add(staticFindings(plan)...)
	if loose, isLoose := r.looseEnd(); isLoose {
		v.add(loose)
	}
	if !r.derailed() {
		v.add(r.unansweredOffers()...)
	}
	err = v.judgeSwitches()
	return v.findings, err
}
