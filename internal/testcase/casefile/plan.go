package casefile

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/imsloop/imsloop/internal/config"
	"github.com/imsloop/imsloop/internal/control/user"
	"github.com/imsloop/imsloop/internal/proto/payload"
	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/testcase/table"
	"github.com/imsloop/imsloop/internal/text/yamlfile"
)

// Plan is a case with its preamble and includes laid out flat and its tables merged. Runs share it and never change it.
type Plan struct {
	File       *File
	Reading    Reading
	Steps      []*Step
	End        *Step    // stands after the last of them: the SS watches the media once more
	Preambles  []string // the clauses before the case's own steps
	Calls      []string // the names of its calls, in the order they begin
	Purposes   []Purpose
	Errata     []*Erratum // of the case's own steps
	Variations []Variation
	Files      []*File // the case and all that it refers to

	// Defects are the mistakes that leave the rest of the case playable, such as an undefined placeholder.
	Defects []Defect
	// Doubts are what looks like a slip and does no harm to a run, such as a gap in the step numbers.
	Doubts []finding.Finding

	configs  []*yamlfile.Node
	defaults []*Default
}

// Reading chooses between a clause's printed values and the ones we run. The zero Reading is ours throughout.
// A preamble is always played in our reading.
type Reading struct {
	// Printed reports whether an erratum's printed value is to be used.
	Printed func(file *File, erratum string) bool
	// OwnChecks has the UE judged by the clause's rows alone: no general rules, effects or media checks.
	OwnChecks bool
	// Switches are those of the case's own that are on, as if a file had included it so.
	Switches []string
}

// AsPrinted is the clause as it stands.
func AsPrinted() Reading {
	return Reading{Printed: func(*File, string) bool { return true }, OwnChecks: true}
}

// Purpose is a test purpose.
type Purpose struct {
	ID, Text string
	At       finding.Position
}

// Erratum is a place where we run something other than what is printed.
type Erratum struct {
	File         *File
	ID           string
	Step         string
	Printed, Run string
	Reason       string
	At           finding.Position
	// Sent and Checked say whether it touches what the SS sends or does, and what it checks.
	Sent, Checked bool
	// PrintedAt is the rows, steps and includes that hold its printed values.
	PrintedAt []finding.Position
	// Remark says that it only records a reading, and no row is tagged with it.
	Remark bool
}

// Defect is a mistake in a case that was found without playing it.
type Defect struct {
	finding.Finding
	Printed bool // it lies in a printed value
	step    *Step
}

// Configure lays the case's pre-test conditions over a user's configuration.
func (p *Plan) Configure(c config.Config) (config.Config, error) {
	for _, n := range p.configs {
		if err := config.Apply(&c, n); err != nil {
			return c, err
		}
	}
	return c, nil
}

// PreTestConditions returns the config blocks that Configure lays over each other, each as a line of JSON.
func (p *Plan) PreTestConditions() (layers []string) {
	for _, n := range p.configs {
		if n != nil {
			layers = append(layers, n.JSON())
		}
	}
	return layers
}

// Variation is a further correct UE that a case wants to be validated with.
type Variation struct {
	Name   string
	config *yamlfile.Node
}

// With returns the plan with a variation laid over its pre-test conditions.
func (p *Plan) With(v Variation) *Plan {
	with := *p
	with.configs = append(slices.Clip(p.configs), v.config)
	return &with
}

// Defaults lists the default messages.
func (p *Plan) Defaults() []*Default { return p.defaults }

// Setting is one pre-test condition, such as ue.access: wlan.
type Setting struct {
	Key, Value string
	IsList     bool // Value has its items, with commas between them
}

// Settings lists the pre-test conditions that hold once those of all files are laid over each other.
func (p *Plan) Settings() []Setting {
	var all []Setting
	for _, n := range p.configs {
		all = addSettings(all, "", n)
	}
	return all
}

func addSettings(all []Setting, key string, n *yamlfile.Node) []Setting {
	if n.Kind == yamlfile.Map {
		for _, inner := range n.Keys {
			all = addSettings(all, strings.TrimPrefix(key+"."+inner.Name, "."), inner.Value)
		}
		return all
	}
	values := []string{n.Text}
	if n.Kind == yamlfile.List {
		values = nil
		for _, item := range n.Items {
			values = append(values, cmp.Or(item.Text, "..."))
		}
	}
	all = slices.DeleteFunc(all, func(s Setting) bool { return s.Key == key })
	return append(all, Setting{key, config.Shown(key, strings.Join(values, ", ")), n.Kind == yamlfile.List})
}

// DefaultStep returns a step outside the sequence, in which the SS sends a default message:
// a request, or with a status the response to method.
func (p *Plan) DefaultStep(status int, method string) *Step {
	d := defaultFor(p.defaults, true, status, method)
	headers, _ := d.sent() // the file is built in, and a test reads them all
	return &Step{Index: -1, Kind: Send, Forms: []Form{{Method: method, Status: status, Default: d, Headers: headers}}, scope: &scope{}}
}

// Kind says who acts in a step.
type Kind uint8

// The kinds of step.
const (
	Send    Kind = iota // the SS sends a message
	Receive             // the UE does
	User                // the user acts on the UE
	Watch               // the SS watches the media; passed over when there is none
	Pause               // the SS waits, and the UE must start nothing
)

// Step is one row of the expected sequence.
type Step struct {
	Index    int    // in Plan.Steps; -1 if it is not among them
	ID       string // "3"; in a preamble "C.2/4"; empty for an unnumbered step
	Place    string // the ID, or for an unnumbered step "after 3", or "#2" if no number comes before it
	Preamble bool
	At       finding.Position
	Kind     Kind
	Why      string
	Purposes []string
	Rule     finding.Rule // the source and basis of its place in the sequence

	Optional bool
	If       *table.Condition
	// Unanswered says that the case leaves the message without its response, ACK or PRACK on purpose.
	Unanswered bool
	// Trigger is the step that this one answers or acknowledges, and without which it does not happen.
	Trigger  *Step
	Parallel []*Step // earlier steps that it need not wait for

	Timeout   time.Duration // for a message from the UE; 0 for the configured one
	NotBefore time.Duration // the least time since the SS's last message
	Wait      time.Duration // for the optional steps before it
	Lasts     time.Duration // of a Pause or Watch; 0 for as long as it takes to judge RTCP

	Action    user.Action
	CMR       payload.Mode // that the SS requests from the start of a Watch; 0 for none
	Tolerates []string     // the methods that the UE may start in a Pause

	// Call names the call that the step belongs to or opens; empty for the live call.
	Call string
	// Standalone marks a request outside any dialog, other than INVITE, REGISTER and the UE's SUBSCRIBE.
	Standalone bool
	// Event is the event package of a SUBSCRIBE or NOTIFY, as its table has it.
	Event string

	Forms      []Form // the messages that may stand here; the SS has one
	ReInvite   bool
	Fork       bool     // the response comes from a second callee
	Conditions []string // of the default message, as the step names them
	SDP        *table.SDP
	SDPIf      *table.Condition
	Effect     Effect
	EffectAt   finding.Position

	scope *scope
	draft draft
}

// Form is one message that may stand in a step.
type Form struct {
	Method  string // of a request, or of the request that a response answers
	Status  int
	Default *Default
	Headers *table.Headers
}

// Effect is what a step says that its offer or answer does to the call.
type Effect string

// The effects.
const (
	Held          Effect = "held"
	Resumed       Effect = "resumed"
	VideoAdded    Effect = "video-added"
	VideoRemoved  Effect = "video-removed"
	AudioRemoved  Effect = "audio-removed"
	AudioRestored Effect = "audio-restored"
)

// Effects lists the effects.
func Effects() []Effect {
	return []Effect{Held, Resumed, VideoAdded, VideoRemoved, AudioRemoved, AudioRestored}
}

// OwnPosition is where the step is written, or for a built-in step in a user's case where it is included.
func (s *Step) OwnPosition() finding.Position { return cmp.Or(s.draft.includedAt, s.At) }

// IsMessage reports whether a message is sent in the step.
func (s *Step) IsMessage() bool { return s.Kind == Send || s.Kind == Receive }

// IsRequest reports whether the step's message is a request.
func (s *Step) IsRequest() bool { return s.IsMessage() && s.Forms[0].Status == 0 }

// Has reports whether the step may be this request.
func (s *Step) Has(method string) bool {
	for i := range s.Forms {
		if f := &s.Forms[i]; f.Status == 0 && f.Method == method {
			return true
		}
	}
	return false
}

// IsProvisional reports whether the step's message is a 1xx response.
func (s *Step) IsProvisional() bool { return s.IsMessage() && s.Forms[0].Status/100 == 1 }

// Label names what happens in the step: "INVITE or UPDATE", "200 (PRACK)", "hold".
func (s *Step) Label() string {
	switch s.Kind {
	case User:
		return s.Action.String()
	case Watch:
		if s.CMR != 0 {
			return "request " + s.CMR.String() + " kbit/s by CMR"
		}
		return "watch the media"
	case Pause:
		return "pause"
	default:
	}
	names := make([]string, len(s.Forms))
	for i, f := range s.Forms {
		if names[i] = f.Method; f.Status != 0 {
			names[i] = strconv.Itoa(f.Status)
		}
	}
	label := strings.Join(names, " or ")
	if !s.IsRequest() {
		return label + " (" + s.Forms[0].Method + ")"
	}
	if s.ReInvite {
		return strings.Replace(label, "INVITE", "re-INVITE", 1)
	}
	return label
}

// Refer returns the step that a number means within the step's own file, or for a method the last such request
// before it there. It is nil if there is none.
func (s *Step) Refer(label string) *Step {
	var found *Step
	for _, e := range s.scope.steps {
		if e.label == label {
			return e.step
		}
		if e.step.Index >= 0 && e.step.Index < s.Index && e.step.Has(label) {
			found = e.step
		}
	}
	return found
}

// Named decides a name in a row's condition as far as the files do: a switch, or a condition of the default message.
// It reports false for any other name, which is then a fact of the run.
func (s *Step) Named(name string, d *Default, facts table.Judge) (table.Truth, bool) {
	if d != nil {
		if c, ok := d.Condition(name); ok {
			if slices.Contains(s.Conditions, name) {
				return table.True, true
			}
			if c.If == nil {
				return table.False, true
			}
			return c.If.Decide(facts), true
		}
	}
	for _, in := range [...]*scope{s.scope, s.draft.exceptedIn} {
		if on, ok := in.setting(name); ok {
			return table.TruthOf(on), true
		}
	}
	return table.False, false
}
