package validate

import (
	"cmp"
	"slices"
	"strings"

	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/testcase/casefile"
)

// An erratum is only a switch between two sets of rows here. Its text is never read.

// printedWhere is the reading in which some errata have their printed values, and the clause alone judges the UE.
func printedWhere(ours *casefile.Plan, printed func(*casefile.Erratum) bool) casefile.Reading {
	return casefile.Reading{OwnChecks: true, Printed: func(file *casefile.File, id string) bool {
		return slices.ContainsFunc(ours.Errata, func(e *casefile.Erratum) bool { return e.File.Name == file.Name && e.ID == id && printed(e) })
	}}
}

// printedChecks has the SS send our reading and check as printed, so that a wrong message hides no wrong check.
func printedChecks(ours *casefile.Plan) casefile.Reading {
	return printedWhere(ours, func(e *casefile.Erratum) bool { return !e.Sent })
}

// judgePrinted finds the printed rows that cannot be executed, and judges what the SS sends under each printed value:
// one at a time, so that none hides another, and then all together.
func (v *validation) judgePrinted() error {
	if !v.options.AsPrinted {
		return nil
	}
	ours := v.ours
	var everywhere []finding.Position
	for _, e := range ours.Errata {
		if !e.Sent {
			continue
		}
		everywhere = append(everywhere, e.PrintedAt...)
		found, err := v.defectsUnder(printedWhere(ours, func(other *casefile.Erratum) bool { return other == e }), e.At)
		if err != nil {
			return err
		}
		for _, f := range blame(e, found) {
			v.add(f)
			v.blamed[f.At] = cmp.Or(v.blamed[f.At], e)
		}
	}
	together, err := v.defectsUnder(casefile.AsPrinted(), ours.Steps[len(ours.Steps)-1].At)
	for _, f := range together {
		if f.Rule.ID != ruleOverStrict && slices.Contains(everywhere, f.At) && !v.hasFindingAt(f.At) {
			v.add(f)
		}
	}
	for _, d := range v.plan.Defects {
		v.add(d.Finding)
	}
	return err
}

func (v *validation) hasFindingAt(at finding.Position) bool {
	return slices.ContainsFunc(v.findings, func(f finding.Finding) bool { return f.At == at })
}

// defectsUnder returns the static defects of a reading and those that correct UEs bring out.
// A reading that cannot even be laid out is one defect, at otherwise.
func (v *validation) defectsUnder(reading casefile.Reading, otherwise finding.Position) ([]finding.Finding, error) {
	plan, mistake := resolve(v.library, v.file, reading)
	if mistake != nil {
		return []finding.Finding{defect(ruleIncomplete, otherwise, "", "as printed, the case cannot be executed: "+mistake.Error())}, nil
	}
	var found []finding.Finding
	for _, d := range plan.Defects {
		found = append(found, d.Finding)
	}
	plain, err := v.play(variation{name: plainName, job: v.job(plan)})
	if err == nil {
		err = v.findTwin(&plain)
	}
	if err != nil {
		return nil, err
	}
	runs, err := v.playVariations(plain, false)
	for _, r := range runs {
		found = append(found, v.defects(r)...)
	}
	return found, err
}

// blame keeps the findings at an erratum's printed lines. Where there are none, the harm shows further on: the first
// finding goes to the printed line that it is most likely about. The rest follow from it, unless they name another line.
func blame(e *casefile.Erratum, found []finding.Finding) []finding.Finding {
	blamed := slices.DeleteFunc(slices.Clone(found), func(f finding.Finding) bool { return !slices.Contains(e.PrintedAt, f.At) })
	switch {
	case len(blamed) > 0:
		return blamed
	case len(e.PrintedAt) == 0: // the clause leaves something out
		return found[:min(len(found), 1)]
	}
	const telling = 9 // letters in a word that two texts do not share by chance
	lines := strings.Split(strings.ToLower(e.File.Text), "\n")
	for _, f := range found {
		said := strings.ToLower(f.Message + " " + f.Actual)
		score := func(at finding.Position) int { return shared(lines[at.Line-1], said) }
		f.At = slices.MaxFunc(e.PrintedAt, func(a, b finding.Position) int { return score(a) - score(b) })
		isNew := !slices.ContainsFunc(blamed, func(g finding.Finding) bool { return g.At == f.At || g.Rule.ID == f.Rule.ID })
		if len(blamed) == 0 || isNew && f.Rule.ID != ruleOverStrict && score(f.At) >= telling {
			blamed = append(blamed, f)
		}
	}
	return blamed
}

// shared is the length of the longest word of a line that a finding has too.
func shared(line, said string) (longest int) {
	for word := range strings.FieldsSeq(line) {
		if word = strings.TrimSuffix(word, ":"); strings.Contains(said, word) {
			longest = max(longest, len(word))
		}
	}
	return longest
}
