package casefile

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/text/suggest"
	"github.com/imsloop/imsloop/internal/text/textfile"
	"github.com/imsloop/imsloop/internal/text/yamlfile"
)

// maxMistakes bounds what one error lists.
const maxMistakes = 50

// Mistakes is all that keeps a case from being played, as one error with a line for each.
type Mistakes struct {
	all []*textfile.Error
	// Draft is the case as far as it could be laid out, or nil. It can be checked further, but not played.
	Draft *Plan
	// Whole says that the draft has every step, each linked to the one that it belongs to.
	Whole bool
}

// Add records a mistake, unless it is known already.
func (m *Mistakes) Add(at finding.Position, cause string) {
	e := textfile.Error{File: at.File, Line: at.Line, Cause: cause}
	if !slices.ContainsFunc(m.all, func(known *textfile.Error) bool { return *known == e }) {
		m.all = append(m.all, &e)
	}
}

func (m *Mistakes) Error() string {
	sorted := slices.SortedStableFunc(slices.Values(m.all), func(a, b *textfile.Error) int {
		return cmp.Or(cmp.Compare(a.File, b.File), cmp.Compare(a.Line, b.Line))
	})
	if len(sorted) == 1 {
		return sorted[0].Error()
	}
	lines := []string{fmt.Sprintf("the case has %d mistakes", len(sorted))}
	for _, e := range sorted[:min(len(sorted), maxMistakes)] {
		lines = append(lines, e.Error())
	}
	if len(sorted) > maxMistakes {
		lines = append(lines, fmt.Sprintf("and %d more", len(sorted)-maxMistakes))
	}
	return strings.Join(lines, "\n")
}

// Unwrap returns each mistake as a *textfile.Error.
func (m *Mistakes) Unwrap() []error {
	errs := make([]error, len(m.all))
	for i, e := range m.all {
		errs[i] = e
	}
	return errs
}

// note records a mistake so that the work can go on, and reports whether there was one.
// One in a built-in file is put at the line of the user's that led there.
func (r *resolver) note(err error, own finding.Position) bool {
	if err == nil {
		return false
	}
	if joined, ok := err.(interface{ Unwrap() []error }); ok {
		for _, one := range joined.Unwrap() {
			r.note(one, own)
		}
		return true
	}
	at, cause := finding.Position{File: r.plan.File.Name}, err.Error()
	if e, ok := errors.AsType[*textfile.Error](err); ok {
		at, cause = finding.Position{File: e.File, Line: e.Line}, e.Cause
	}
	r.mistakes.Add(r.plan.AtOwnLine(at, cause, own))
	return true
}

// AtOwnLine moves what is said about a built-in file in a user's case to own, a line of the user's.
func (p *Plan) AtOwnLine(at finding.Position, message string, own finding.Position) (finding.Position, string) {
	if !p.File.own || p.isOwnFile(at.File) || !p.isOwnFile(own.File) {
		return at, message
	}
	if at.File != "" {
		message += " (at " + Cite(at) + ")"
	}
	return own, message
}

func (p *Plan) isOwnFile(name string) bool {
	return slices.ContainsFunc(p.Files, func(f *File) bool { return f.own && f.Name == name })
}

// Err returns the defects that are the author's own, and not the printed clause's, as an error.
func (p *Plan) Err() error {
	var m Mistakes
	p.addDefects(&m)
	if len(m.all) == 0 {
		return nil
	}
	return &m
}

func (p *Plan) addDefects(m *Mistakes) {
	for _, d := range p.Defects {
		if !d.Printed {
			m.Add(p.AtOwnLine(d.At, d.Message, d.step.OwnPosition()))
		}
	}
}

// decode reads the keys of a node that it can, and notes the rest. It returns the node with each mistyped key put right.
func (r *resolver) decode(n *yamlfile.Node, target any) *yamlfile.Node {
	mended, err := n.DecodeMending(target)
	r.note(err, position(n))
	return mended
}

// didYouMean is the end of a message about an unknown name, if a known one is near.
func didYouMean(name string, known []string) string {
	if nearest := suggest.Nearest(name, known); nearest != "" {
		return `; did you mean "` + nearest + `"?`
	}
	return ""
}
