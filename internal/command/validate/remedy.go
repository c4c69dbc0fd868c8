package validate

import (
	"bytes"
	"slices"
	"strings"
	"time"

	"github.com/imsloop/imsloop/internal/command/runner"
	"github.com/imsloop/imsloop/internal/control/user"
	"github.com/imsloop/imsloop/internal/proto/sdp"
	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/record/trace"
	"github.com/imsloop/imsloop/internal/testcase/casefile"
	"github.com/imsloop/imsloop/internal/testcase/table"
)

const addWatch = "add the step watch: rtcp, before the call changes again"

// remedy says what a case lacks to tell a faulty UE from a correct one, by the first message in which they differ.
func remedy(faulty, correct *trace.Trace) string {
	for i, e := range correct.Entries {
		switch {
		case e.Section == trace.Postamble:
			return addWatch
		case i < len(faulty.Entries) && bytes.Equal(e.Raw, faulty.Entries[i].Raw) || e.From != trace.UE:
		case e.Step == "":
			return "add a step for the " + e.Label + " that the UE sends here"
		case i >= len(faulty.Entries) || faulty.Entries[i].Label != e.Label:
			return "require the " + e.Label + " of step " + e.Step + ": it is optional, or another message may stand for it"
		default:
			return rowToTell(e.Raw, faulty.Entries[i].Raw)
		}
	}
	return addWatch
}

// rowToTell proposes a row that the right message keeps and the wrong one breaks.
func rowToTell(rightRaw, wrongRaw []byte) string {
	right, errRight := sip.Parse(rightRaw)
	wrong, errWrong := sip.Parse(wrongRaw)
	if errRight != nil || errWrong != nil {
		return ""
	}
	if row := sdpRowToTell(right, wrong); row != "" {
		return "add under sdp: " + row
	}
	if right.StartLine != wrong.StartLine && right.IsRequest() {
		return "add under headers: Request-URI: " + right.RequestURIText()
	}
	for _, h := range slices.Concat(right.Headers, wrong.Headers) {
		switch {
		case h.Name == "Content-Length" || right.Get(h.Name) == wrong.Get(h.Name):
		case !wrong.Has(h.Name):
			return "add under headers: " + h.Name + ": (present)"
		case !right.Has(h.Name):
			return "add under headers: " + h.Name + ": (absent)"
		default:
			return "add under headers a row for " + h.Name + ", in which a correct UE has " + right.Get(h.Name)
		}
	}
	return "add under headers a Body row that tests the body"
}

func sdpRowToTell(right, wrong *sip.Message) string {
	good, bad := descriptionOf(right), descriptionOf(wrong)
	if good == nil {
		return ""
	}
	if bad == nil {
		return "v=0"
	}
	if row := lineToTell(good.Session, bad.Session); row != "" && len(good.Media) == 0 {
		return row
	}
	for i, m := range good.Media {
		if i >= len(bad.Media) {
			return "m=" + string(m.Kind) + " (any)"
		}
		switch row := lineToTell(m.Lines, bad.Media[i].Lines); {
		case strings.HasPrefix(row, "m="):
			return row
		case row != "":
			return "m=" + string(m.Kind) + ", and below it " + row
		}
	}
	return lineToTell(good.Session, bad.Session)
}

func descriptionOf(m *sip.Message) *sdp.Description {
	part, _ := m.SDP()
	d, _ := sdp.Parse(part.Body) // nil if there is none
	return d
}

func lineToTell(good, bad sdp.Lines) string {
	lacks := func(lines sdp.Lines) func(sdp.Line) bool {
		return func(l sdp.Line) bool {
			return !slices.ContainsFunc(lines, func(other sdp.Line) bool { return other.String() == l.String() })
		}
	}
	i := slices.IndexFunc(good, lacks(bad))
	if i < 0 {
		if i = slices.IndexFunc(bad, lacks(good)); i < 0 {
			return ""
		}
		return bad[i].String() + " [absent]"
	}
	l := good[i]
	isReplaced := slices.ContainsFunc(bad, func(other sdp.Line) bool { return table.LineKey(other) == table.LineKey(l) })
	switch words := strings.Fields(l.Value); {
	case l.Type == 'b' && !isReplaced:
		return "b=" + l.Name() + ":(bandwidth)"
	case l.Type == 'b' && l.Arg() != "0":
		return "b=" + l.Name() + ":(1..)"
	case l.Type == 'o':
		return "o=(next-origin)"
	case l.Type == 'c':
		return "c=IN (addrtype) (ue-address)"
	case l.Type == 'm' && len(words) > 2 && words[1] == "0":
		return "m=" + words[0] + " 0 (any)"
	case l.Type == 'm' && len(words) > 2:
		return "m=" + words[0] + " (port) " + words[2] + " (fmt)"
	case l.Is('a', "rtpmap") || l.Is('a', "fmtp"):
		return "a=" + l.Name() + ":(pt) " + strings.Join(words[1:], " ")
	}
	return l.String()
}

// explainDerailment adds to the finding at which the plain run stopped what would have let it go on.
func (v *validation) explainDerailment() error {
	i := slices.IndexFunc(v.plain.Findings, derails)
	if i < 0 {
		return nil
	}
	stop := v.plain.Findings[i]
	step := stepOf(v.plan, stop.Step)
	if v.explainRestart(step) {
		return nil
	}
	f := v.reportOf(stop)
	if step == nil || f == nil {
		return nil
	}
	registers := func(s *casefile.Step) bool { return s.Has(sip.Register) }
	if !slices.ContainsFunc(v.plan.Steps[:step.Index+1], registers) {
		f.Message += "; the UE is not registered, so add preamble: [C.2]"
		return nil
	}
	if stop.Rule.ID == ruleTimeout {
		action, err := v.missingAction(step)
		if action != "" || err != nil {
			f.Message += "; the UE waits for its user, so add before this step: - user: " + action
			return err
		}
	}
	passes := func(tried trace.Variation) bool { return tried.Verdict == finding.Pass }
	if j := slices.IndexFunc(v.result.Variations, passes); j >= 0 && !strings.Contains(f.Message, "config:") {
		f.Message += "; the case passes with " + v.result.Variations[j].Name + ", so set that under config if the case is meant for such a UE"
	}
	return nil
}

// explainRestart blames a registration that goes wrong on the switch-on that was included with it.
func (v *validation) explainRestart(step *casefile.Step) bool {
	if step == nil || !step.Has(sip.Register) {
		return false
	}
	restart := restartBefore(v.plan, step)
	i := slices.IndexFunc(v.findings, func(f finding.Finding) bool { return f.Step == step.Place })
	if restart == nil || i < 0 {
		return false
	}
	v.findings[i].Message += "; the included step " + restart.Place + " (user: switch-on) restarts the UE: " +
		"if the UE registers again by itself, include only the steps after it, as in steps: 4-"
	return true
}

// restartBefore finds a switch-on that an included registration brings along, when the UE is on already.
func restartBefore(plan *casefile.Plan, step *casefile.Step) *casefile.Step {
	isOn := false
	for _, s := range plan.Steps[:step.Index] {
		if s.Kind != casefile.User {
			continue
		}
		switch s.Action.Verb {
		case user.SwitchOn:
			if isOn && s.OwnPosition() != s.At {
				return s
			}
			isOn = true
		case user.SwitchOff:
			isOn = false
		default:
		}
	}
	return nil
}

// missingAction tries each action of the user while the SS waits in vain for a step, and returns the one
// after which the UE's message fits the step best; "" if none brings it.
func (v *validation) missingAction(step *casefile.Step) (string, error) {
	var waitsFrom time.Duration
	for _, e := range v.plain.Entries {
		if s := stepOf(v.plan, e.Step); s != nil && s.Index < step.Index && e.Kind != trace.Note && !e.Retransmission {
			waitsFrom = max(waitsFrom, e.At+e.Lasts)
		}
	}
	var actions []user.Action
	for _, verb := range user.Verbs() {
		for _, argument := range []string{"", " manual", " automatic"} {
			if action, err := user.Parse(string(verb) + argument); err == nil {
				actions = append(actions, action)
				break
			}
		}
	}
	const never = 1 << 30
	misfits, err := each(v, "action", len(actions), func(i int) (int, error) {
		job := v.plain.replay
		job.Nudge, job.StopAfter = &runner.Nudge{At: waitsFrom + patience, Action: actions[i]}, step.ID
		t, err := runner.Run(v.ctx, job)
		if err != nil || (run{Trace: t}).entryOf(step) == nil {
			return never, err
		}
		return len(t.Findings), nil
	})
	if err != nil || slices.Min(misfits) == never {
		return "", err
	}
	return actions[slices.Index(misfits, slices.Min(misfits))].String(), nil
}

// patience is long enough for the SS to have given up the optional steps before the one that it waits for.
const patience = 3 * time.Second
