// Package fault is the catalogue of mistakes that real phones make. A fault knows no test case:
// it acts on whatever the reference UE reads and sends, and only where the result is wrong.
package fault

import (
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/imsloop/imsloop/internal/control/faulthook"
	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/text/suggest"
)

// Fault is one way in which a phone is wrong.
type Fault struct {
	Name        string
	Description string

	// shownBy has the patterns of the rule IDs whose findings are about this fault.
	shownBy []string
	// withholds names the message whose absence shows it, or several joined by "or".
	withholds string

	// A fault has one of these. Each reports whether it changed anything.
	message func(*outgoing) bool
	packet  func(*packet) bool
	offer   func(body []byte) ([]byte, bool)
	play    func(p *faulthook.Playout, before faulthook.Playout) bool
	res     func(res []byte) ([]byte, bool)
	esp     *espFault
	// impatient makes the phone ignore Retry-After.
	impatient bool
}

// All lists the faults by topic.
func All() []*Fault { return slices.Clone(all) }

// Names lists the names of All.
func Names() []string {
	names := make([]string, len(all))
	for i, f := range all {
		names[i] = f.Name
	}
	return names
}

// ByName finds a fault. The empty name is a correct phone, and gives nil.
func ByName(name string) (*Fault, error) {
	if name == "" {
		return nil, nil
	}
	if i := slices.IndexFunc(all, func(f *Fault) bool { return f.Name == name }); i >= 0 {
		return all[i], nil
	}
	if nearest := suggest.Nearest(name, Names()); nearest != "" {
		return nil, fmt.Errorf("there is no fault %q; did you mean %q?", name, nearest)
	}
	return nil, fmt.Errorf(`there is no fault %q; "imsloop faults" lists them`, name)
}

// Hook makes one phone faulty. It is nil for a nil Fault.
func (f *Fault) Hook() faulthook.Hook {
	if f == nil {
		return nil
	}
	return Gated([]*Fault{f}, func(*Fault) bool { return true })
}

// OfMedia reports whether the fault lies in RTP or RTCP alone.
func (f *Fault) OfMedia() bool { return f.play != nil || f.packet != nil }

// NeedsCMR reports whether the fault changes nothing unless the phone is sent a codec mode request.
func (f *Fault) NeedsCMR() bool { return slices.Equal(f.shownBy, []string{"media.cmr"}) }

// Withholds reports whether the fault is that a phone leaves out a request of this method, or the response to one.
func (f *Fault) Withholds(method string) bool {
	return slices.Contains(strings.Split(f.withholds, " or "), method)
}

// ShownBy reports whether a finding is about this fault, and not a mere consequence or a coincidence.
func (f *Fault) ShownBy(found finding.Finding) bool {
	if found.Side != finding.UE {
		return false
	}
	isExpected := func(message string) bool { return strings.Contains(found.Expected, message) }
	if f.withholds != "" && strings.HasPrefix(found.Rule.ID, "sequence.") && slices.ContainsFunc(strings.Split(f.withholds, " or "), isExpected) {
		return true
	}
	return slices.ContainsFunc(f.shownBy, func(pattern string) bool {
		matches, _ := path.Match(pattern, found.Rule.ID)
		return matches
	})
}
