package casefile

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/testcase/table"
	"github.com/imsloop/imsloop/internal/text/textfile"
)

type erratumSpec struct {
	Step    string `yaml:"step"`
	Printed string `yaml:"printed"`
	Run     string `yaml:"run"`
	Reason  string `yaml:"reason"`
	Remark  bool   `yaml:"remark"`
}

// readErrata adds the errata that a file declares to the plan, once.
func (r *resolver) readErrata(f *File) error {
	keys, err := keysOf(f.Errata)
	for _, key := range keys {
		if r.erratum(f, key.Name) != nil {
			continue
		}
		var spec erratumSpec
		if r.decode(key.Value, &spec); spec.Printed == "" || spec.Run == "" || spec.Reason == "" {
			err = errors.Join(err, textfile.Errorf(f.Name, key.Line, "the erratum %s needs printed, run and reason", key.Name))
		}
		r.plan.Errata = append(r.plan.Errata, &Erratum{
			File: f, ID: key.Name, Step: spec.Step, At: finding.Position{File: f.Name, Line: key.Line},
			Printed: prose(spec.Printed), Run: prose(spec.Run), Reason: prose(spec.Reason), Remark: spec.Remark,
		})
	}
	return err
}

func (r *resolver) erratum(f *File, id string) *Erratum {
	if i := slices.IndexFunc(r.plan.Errata, func(e *Erratum) bool { return e.File.Name == f.Name && e.ID == id }); i >= 0 {
		return r.plan.Errata[i]
	}
	return nil
}

// dropForeignErrata leaves out the errata of an included file that concern none of the steps taken from it.
func (r *resolver) dropForeignErrata() {
	r.plan.Errata = slices.DeleteFunc(r.plan.Errata, func(e *Erratum) bool {
		concerns := func(s *Step) bool {
			return !s.Preamble && s.scope.file.Name == e.File.Name &&
				slices.ContainsFunc(strings.Split(e.Step, ","), func(label string) bool {
					return label != "" && s.Refer(strings.TrimSpace(label)) == s
				})
		}
		return e.File != r.plan.File && !slices.ContainsFunc(r.plan.Steps, concerns)
	})
}

// erratumTag marks a row, a step or an include as one side of an erratum.
type erratumTag struct {
	run, printed string // the erratum's ID, in one of the two
	at           finding.Position
	sent         bool
}

// selects reports whether what carries the tag belongs to the plan's reading.
func (r *resolver) selects(sc *scope, tag erratumTag) (bool, error) {
	id := strings.TrimSpace(cmp.Or(tag.printed, tag.run))
	if id == "" {
		return true, nil
	}
	if sc.file.Errata.Get(id) == nil {
		return false, textfile.Errorf(tag.at.File, tag.at.Line, "there is no erratum %q under errata", id)
	}
	if sc.preamble && sc.parent != nil {
		return tag.printed == "", nil
	}
	e := r.erratum(sc.file, id)
	e.Sent, e.Checked = e.Sent || tag.sent, e.Checked || !tag.sent
	if tag.printed != "" {
		e.PrintedAt = append(e.PrintedAt, tag.at)
	}
	asPrinted := r.plan.Reading.Printed != nil && r.plan.Reading.Printed(sc.file, id)
	return asPrinted == (tag.printed != ""), nil
}

// appendSelected appends the rows that belong to the plan's reading.
func appendSelected[R any](r *resolver, sc *scope, s *Step, to, rows []R, common func(R) *table.Row) ([]R, error) {
	var errs []error
	for _, candidate := range rows {
		row := common(candidate)
		tag := erratumTag{run: row.Erratum, at: row.At, sent: s.Kind == Send}
		if row.Printed {
			tag.run, tag.printed = "", row.Erratum
		}
		use, err := r.selects(sc, tag)
		if err != nil {
			errs = append(errs, err)
		}
		if use && row.If.Decide(sc) != table.False {
			to = append(to, candidate)
		}
	}
	return to, errors.Join(errs...)
}
