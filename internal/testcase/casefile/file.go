// Package casefile reads case files and default messages, and resolves a case into the flat plan that the SS plays.
// docs/case-files.md describes the format.
package casefile

import (
	"cmp"
	"path"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/text/textfile"
	"github.com/imsloop/imsloop/internal/text/yamlfile"
)

// Format is the version of the file format that this release writes and the newest that it reads.
const Format = 1

// File is one case file as written.
type File struct {
	ID   string
	Name string // as findings and errors cite it
	Text string
	// own marks a file of the user's, beside which its includes are looked for first.
	own bool
	// draft marks a text that came from no file, and so may include none.
	draft bool
	// mistakes are those of its own keys, which are reported with those of its steps.
	mistakes error
	header
}

type header struct {
	Format     int              `yaml:"format"`
	Title      string           `yaml:"title"`
	Group      string           `yaml:"group"`
	Source     string           `yaml:"source"`
	Basis      Basis            `yaml:"basis"`
	Config     *yamlfile.Node   `yaml:"config"`
	Variations *yamlfile.Node   `yaml:"variations"`
	Switches   *yamlfile.Node   `yaml:"switches"`
	Purposes   *yamlfile.Node   `yaml:"purposes"`
	Preamble   []*yamlfile.Node `yaml:"preamble"`
	Steps      []*yamlfile.Node `yaml:"steps"`
	Errata     *yamlfile.Node   `yaml:"errata"`
}

// Basis says how far a case's steps and its message contents are its source's word.
type Basis struct {
	Steps    basis `yaml:"steps"`
	Contents basis `yaml:"contents"`
}

type basis finding.Basis

// UnmarshalNode refuses a word that is no basis.
func (b *basis) UnmarshalNode(n *yamlfile.Node) error {
	known := []finding.Basis{finding.Read, finding.Derived, finding.Unverified, finding.Added}
	if !slices.Contains(known, finding.Basis(n.Text)) {
		return n.Errorf("%q is no basis; write one of %v", n.Text, known)
	}
	*b = basis(n.Text)
	return nil
}

// stepSpec is one entry of steps, as written.
type stepSpec struct {
	Step  string         `yaml:"step"`
	SS    string         `yaml:"ss"`
	UE    string         `yaml:"ue"`
	User  string         `yaml:"user"`
	Watch *yamlfile.Node `yaml:"watch"`
	CMR   *yamlfile.Node `yaml:"cmr"`
	Pause time.Duration  `yaml:"pause"`
	To    string         `yaml:"to"`
	Fork  bool           `yaml:"fork"`

	Default string `yaml:"default"`
	Erratum string `yaml:"erratum"`
	Printed string `yaml:"printed"`

	// The keys from here on may also be given as an exception to an included step.
	Unanswered *bool          `yaml:"unanswered"`
	Optional   *bool          `yaml:"optional"`
	If         *yamlfile.Node `yaml:"if"`
	Parallel   *yamlfile.Node `yaml:"parallel"`
	Timeout    time.Duration  `yaml:"timeout"`
	Wait       time.Duration  `yaml:"wait"`
	NotBefore  time.Duration  `yaml:"not-before"`
	Conditions []string       `yaml:"conditions"`
	Headers    *yamlfile.Node `yaml:"headers"`
	BasedOn    string         `yaml:"based-on"`
	SDPAs      *yamlfile.Node `yaml:"sdp-as"`
	SDP        *yamlfile.Node `yaml:"sdp"`
	SDPIf      *yamlfile.Node `yaml:"sdp-if"`
	Body       *yamlfile.Node `yaml:"body"`
	Call       *yamlfile.Node `yaml:"call"`
	Tolerates  []string       `yaml:"tolerates"`
	Effect     string         `yaml:"effect"`
	Purpose    []string       `yaml:"purpose"`
	Basis      basis          `yaml:"basis"`
	Source     string         `yaml:"source"`
	Why        string         `yaml:"why"`
}

// includeSpec is an entry of steps or of the preamble that refers to another file.
type includeSpec struct {
	Include string           `yaml:"include"`
	Steps   string           `yaml:"steps"`
	As      string           `yaml:"as"`
	With    []string         `yaml:"with"`
	Call    *yamlfile.Node   `yaml:"call"`
	Except  []*yamlfile.Node `yaml:"except"`
	Erratum string           `yaml:"erratum"`
	Printed string           `yaml:"printed"`
}

func newFile(id, name, text string, root *yamlfile.Node) (*File, error) {
	if root.Kind != yamlfile.Map {
		return nil, textfile.Errorf(name, max(root.Line, 1), "this is no case file: one has keys such as title and steps")
	}
	f := &File{ID: id, Name: name, Text: text}
	// What a file does not claim for its source is its author's own.
	f.header = header{Format: Format, Title: id, Source: id, Basis: Basis{basis(finding.Added), basis(finding.Added)}}
	if version := root.Get("format"); version != nil && version.Text != "1" {
		return nil, version.Errorf("format %s is not known to this release, which reads format %d", version.Text, Format)
	}
	if _, f.mistakes = root.DecodeMending(&f.header); len(f.Steps) == 0 {
		return nil, cmp.Or(f.mistakes, root.Errorf("the case has no steps"))
	}
	return f, nil
}

// SwitchNames lists the switches that the file declares.
func (f *File) SwitchNames() []string {
	keys, _ := keysOf(f.Switches)
	names := make([]string, len(keys))
	for i, key := range keys {
		names[i] = key.Name
	}
	return names
}

// Cite writes a position as findings and errors do.
func Cite(at finding.Position) string { return at.File + ":" + strconv.Itoa(at.Line) }

// Clause is the last part of the ID, such as C.11a.
func (f *File) Clause() string { return path.Base(f.ID) }

// StepsBasis says how far the sequence of steps is the source's word.
func (f *File) StepsBasis() finding.Basis { return finding.Basis(f.Basis.Steps) }

// ContentsBasis says how far the message contents are the source's word.
func (f *File) ContentsBasis() finding.Basis { return finding.Basis(f.Basis.Contents) }

func position(n *yamlfile.Node) finding.Position { return finding.Position{File: n.File, Line: n.Line} }

// keysOf returns the entries of an optional map.
func keysOf(n *yamlfile.Node) ([]yamlfile.Key, error) {
	if n == nil || n.Kind == yamlfile.Empty {
		return nil, nil
	}
	if n.Kind != yamlfile.Map {
		return nil, n.Errorf(`expected "name: value" entries here, not %v`, n.Kind)
	}
	return n.Keys, nil
}

// prose joins the lines of a text that was wrapped in its file.
func prose(text string) string {
	isOtherSpace := func(r rune) bool { return r != ' ' && unicode.IsSpace(r) }
	if text = strings.TrimSpace(text); !strings.Contains(text, "  ") && !strings.ContainsFunc(text, isOtherSpace) {
		return text
	}
	return strings.Join(strings.Fields(text), " ")
}
