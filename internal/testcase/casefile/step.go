package casefile

import (
	"cmp"
	"errors"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/imsloop/imsloop/internal/control/user"
	"github.com/imsloop/imsloop/internal/proto/payload"
	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/testcase/table"
	"github.com/imsloop/imsloop/internal/text/yamlfile"
)

// MaxDuration bounds every time that a step states.
const MaxDuration = 2 * time.Hour

// draft is what a step keeps until the whole plan is laid out.
type draft struct {
	node       *yamlfile.Node
	to         string
	defaultID  string
	bodyType   string // of its body key
	headers    []*table.HeaderRow
	lender     *Step // whose SDP table the rows in sdp change
	sdp        []*table.SDPRow
	base       table.Base
	hasSDP     bool
	parallel   *yamlfile.Node
	call       *yamlfile.Node
	exceptedIn *scope // the file that made exceptions to it
	printed    bool
	unread     bool             // what happens in it could not be read
	includedAt finding.Position // the include in a user's file that brought in a built-in step
}

func (r *resolver) addStep(sc *scope, n *yamlfile.Node) error {
	var spec stepSpec
	if n.Kind != yamlfile.Map {
		return n.Errorf("a step is keys with values, such as ss: INVITE")
	}
	written := n
	n = r.decode(n, &spec)
	s := &Step{
		Index: -1, At: position(n), Fork: spec.Fork, scope: sc,
		Rule:  finding.Rule{Level: finding.Shall, Basis: sc.file.StepsBasis(), Source: sc.file.Source}.AtMost(sc.file.StepsBasis()),
		draft: draft{node: n, to: spec.To, defaultID: spec.Default, printed: spec.Printed != ""},
	}
	_, actions := actionKey(n)
	if actions == 0 && len(n.Keys) < len(written.Keys) {
		r.lacksSteps = true // the key that says who acts is the one that could not be read
		return nil
	}
	if actions != 1 {
		return n.Errorf("a step needs exactly one of ss, ue, user, watch, pause and include")
	}
	if r.note(s.readAction(&spec, n), r.including) {
		s.draft.unread, r.lacksSteps = true, r.lacksSteps || s.IsMessage()
	}
	if sc.parent == nil {
		r.checkPhrases(s, cmp.Or(n.Get("ss"), n.Get("ue")))
	}
	r.count(sc, n, spec.Step, spec.Step, false)
	tag := erratumTag{spec.Erratum, spec.Printed, s.At, s.Kind == Send}
	if use, err := r.selects(sc, tag); !use {
		return err
	}
	r.note(r.amend(s, sc, &spec, n), r.including)
	if s.draft.unread && s.IsMessage() {
		s.Kind, s.Forms = Pause, nil // it keeps its number, and nothing can belong to it
	}
	if s.If.Decide(sc) == table.False {
		return nil
	}
	if strings.ContainsAny(spec.Step, " -/") {
		return n.Get("step").Errorf("a step number is one word without - or /, such as 4 or 2A")
	}
	return sc.add(spec.Step, s, n)
}

// actionKey returns a key that says who does what, and how many such keys there are.
func actionKey(n *yamlfile.Node) (key string, count int) {
	for _, candidate := range [...]string{"ss", "ue", "user", "watch", "pause"} {
		if n.Get(candidate) != nil {
			key, count = candidate, count+1
		}
	}
	return key, count
}

// readAction reads the one key that says who does what.
func (s *Step) readAction(spec *stepSpec, n *yamlfile.Node) (err error) {
	key, _ := actionKey(n)
	switch value := n.Get(key); key {
	case "ss", "ue":
		if s.Kind = Receive; key == "ss" {
			s.Kind = Send
		}
		return s.readMessage(value)
	case "user":
		s.Kind = User
		if s.Action, err = user.Parse(spec.User); err != nil {
			return value.Errorf("%v", err)
		}
	case "watch":
		if s.Kind = Watch; spec.CMR != nil {
			if s.CMR, err = payload.ParseMode(spec.CMR.Text); err != nil {
				return spec.CMR.Errorf("%v", err)
			}
		}
		if value.Text == "rtcp" {
			return nil
		}
		if s.Lasts, err = time.ParseDuration(value.Text); err != nil || s.Lasts <= 0 {
			return value.Errorf(`watch takes a time such as 2s, or "rtcp" for as long as it takes to judge RTCP`)
		}
	default:
		s.Kind, s.Lasts = Pause, spec.Pause
	}
	return nil
}

// readMessage reads "INVITE", "re-INVITE or UPDATE", "180 Ringing" or "200 or 481".
func (s *Step) readMessage(n *yamlfile.Node) error {
	for name := range strings.SplitSeq(table.WithoutTypography(n.Text), " or ") {
		word, phrase, _ := strings.Cut(strings.TrimPrefix(strings.TrimSpace(name), "SIP "), " ")
		if strings.EqualFold(word, "re-INVITE") {
			word, s.ReInvite = sip.Invite, true
		}
		status, err := strconv.Atoi(word)
		switch {
		case err == nil && status >= 100 && status <= 699:
			s.Forms = append(s.Forms, Form{Status: status})
		case err != nil && phrase == "" && isMethod(word):
			s.Forms = append(s.Forms, Form{Method: word})
		default:
			return n.Errorf("%q is neither a method, such as INVITE or re-INVITE, nor a status code%s", name, didYouMean(word, usualMethods))
		}
		if last := s.Forms[len(s.Forms)-1]; min(last.Status/100, 2) != min(s.Forms[0].Status/100, 2) {
			return n.Errorf("alternatives must all be requests, provisional responses or final responses")
		}
	}
	if s.Kind == Send && len(s.Forms) > 1 {
		return n.Errorf("the SS has no choice to make: name one message")
	}
	return nil
}

var usualMethods = []string{
	sip.Invite, "re-INVITE", sip.Ack, sip.Bye, sip.Cancel, sip.Prack, sip.Update, sip.Info, sip.Register, sip.Subscribe, sip.Notify,
}

func isMethod(word string) bool {
	return word != "" && strings.Trim(word, "ABCDEFGHIJKLMNOPQRSTUVWXYZ") == ""
}

// keysByKind lists the keys that only some kinds of step may have.
var keysByKind = []struct {
	kinds []Kind
	keys  []string
	whose string
}{
	{[]Kind{Receive}, []string{"optional", "timeout", "not-before"}, "a message from the UE"},
	{[]Kind{Send}, []string{"based-on", "fork"}, "a message from the SS"},
	{[]Kind{Send, Receive}, []string{"to", "default", "conditions", "headers", "sdp", "sdp-as", "sdp-if", "body", "effect", "unanswered"}, "a message"},
	{[]Kind{Send, Receive, User, Watch}, []string{"call"}, "a message, a user's action or a watch"},
	{[]Kind{Watch}, []string{"cmr"}, "a watch"},
	{[]Kind{Pause}, []string{"tolerates"}, "a pause"},
	{[]Kind{Send, User, Watch, Pause}, []string{"wait"}, "a step that the SS starts"},
}

var conditionList = strings.NewReplacer(",", " ", " and ", " ")

// amend applies the keys that a step and an exception to it have in common. sc is the file that wrote them.
func (r *resolver) amend(s *Step, sc *scope, spec *stepSpec, n *yamlfile.Node) error {
	var errs []error
	for _, rule := range keysByKind {
		for _, key := range rule.keys {
			if n.Get(key) != nil && !slices.Contains(rule.kinds, s.Kind) {
				errs = append(errs, n.Get(key).Errorf("%s belongs only to %s", key, rule.whose))
			}
		}
	}
	if len(errs) > 0 && !s.IsMessage() {
		return errors.Join(errs...)
	}
	for _, d := range []time.Duration{spec.Timeout, spec.Wait, spec.NotBefore, s.Lasts} {
		if d < 0 || d > MaxDuration {
			errs = append(errs, n.Errorf("a time must lie between 0 and %v", MaxDuration))
		}
	}
	if spec.Optional != nil {
		s.Optional = *spec.Optional
	}
	if spec.Unanswered != nil {
		s.Unanswered = *spec.Unanswered
	}
	s.Timeout, s.Wait, s.NotBefore = cmp.Or(spec.Timeout, s.Timeout), cmp.Or(spec.Wait, s.Wait), cmp.Or(spec.NotBefore, s.NotBefore)
	s.Why, s.draft.parallel = cmp.Or(prose(spec.Why), s.Why), cmp.Or(spec.Parallel, s.draft.parallel)
	for _, names := range spec.Conditions { // a clause prints "A1, A3 and A4"
		s.Conditions = append(s.Conditions, strings.Fields(conditionList.Replace(names))...)
	}
	s.draft.call, s.Tolerates = cmp.Or(spec.Call, s.draft.call), append(s.Tolerates, spec.Tolerates...)
	if i := slices.IndexFunc(spec.Tolerates, func(method string) bool { return !isMethod(method) }); i >= 0 {
		errs = append(errs, n.Get("tolerates").Errorf("%q is no method; write them in capitals, as in tolerates: [REGISTER, SUBSCRIBE]", spec.Tolerates[i]))
	}
	if sc.file == r.plan.File { // the purposes of an included test case are not this case's
		s.Purposes = append(s.Purposes, spec.Purpose...)
	}
	if spec.Effect != "" {
		s.Effect, s.EffectAt = Effect(spec.Effect), position(n.Get("effect"))
		if !slices.Contains(Effects(), s.Effect) {
			errs = append(errs, n.Get("effect").Errorf("unknown effect %q; the effects are %v", spec.Effect, Effects()))
		}
	}
	var errIf, errSDPIf error
	s.If, errIf = readCondition(spec.If, s.If)
	s.SDPIf, errSDPIf = readCondition(spec.SDPIf, s.SDPIf)
	return errors.Join(append(errs, errIf, errSDPIf, r.amendTables(s, sc, spec, n))...)
}

func readCondition(n *yamlfile.Node, otherwise *table.Condition) (*table.Condition, error) {
	if n == nil {
		return otherwise, nil
	}
	c, err := table.ParseCondition(n.Text)
	if err != nil {
		return nil, n.Errorf("%v", err)
	}
	return c, nil
}

func (r *resolver) amendTables(s *Step, sc *scope, spec *stepSpec, n *yamlfile.Node) error {
	origin := table.Origin{
		Words: r.library.words, Sent: s.Kind == Send, Source: cmp.Or(spec.Source, sc.file.Source),
		Basis: cmp.Or(finding.Basis(spec.Basis), sc.file.ContentsBasis()),
	}
	var errs []error
	if spec.SDPAs != nil {
		errs = append(errs, r.borrowSDP(s, sc, spec.SDPAs, origin.Basis))
	}
	if spec.BasedOn != "" {
		bases := []table.Base{table.LastSDP, table.Offer, table.Negotiated}
		if s.draft.base = table.Base(spec.BasedOn); !slices.Contains(bases, s.draft.base) {
			errs = append(errs, n.Get("based-on").Errorf("based-on takes one of %v", bases))
		}
	}
	own, errRead := readTables(sc.file, s, spec, origin)
	s.draft.hasSDP = s.draft.hasSDP || spec.SDP != nil || spec.BasedOn != "" || len(own.sdp) > 0
	var errHeaders, errSDP error
	s.draft.headers, errHeaders = appendSelected(r, sc, s, s.draft.headers, own.headers, func(h *table.HeaderRow) *table.Row { return &h.Row })
	s.draft.sdp, errSDP = appendSelected(r, sc, s, s.draft.sdp, own.sdp, func(l *table.SDPRow) *table.Row { return &l.Row })
	if spec.Body != nil {
		errs = append(errs, s.addBody(spec.Body, origin))
	}
	return errors.Join(append(errs, errRead, errHeaders, errSDP)...)
}

// borrowSDP gives a step the SDP table of an earlier step ("2A"), or of a step in another file ("C.21 2").
// What was read in another clause is no surer here than the step's own basis.
func (r *resolver) borrowSDP(s *Step, sc *scope, n *yamlfile.Node, own finding.Basis) error {
	from, label := sc, n.Text
	if name, number, other := strings.Cut(n.Text, " "); other {
		configs := r.plan.configs
		var err error
		// As for a preamble, our reading applies and no erratum comes along.
		if from, err = r.expandFile(&scope{file: sc.file, parent: sc, preamble: true}, name, nil, n); err != nil {
			return err
		}
		r.plan.configs, label = configs, number
	}
	i := from.find(label)
	if i < 0 {
		r.defect(s, undefinedStep, position(n), false, "sdp-as names step "+label+", which does not come before")
		return nil
	}
	lender := from.steps[i].step
	if lender.draft.unread {
		return nil
	}
	if lender.Kind != s.Kind || !lender.draft.hasSDP {
		return n.Errorf("step %s has no SDP from the same sender", label)
	}
	if from != sc { // the other file was laid out for this step alone, so its rows are free to change
		_, rows := lender.draft.sdpTable()
		for _, row := range rows {
			row.Rule = row.Rule.AtMost(own)
		}
	}
	if s.draft.lender == nil { // an exception replaces the borrowed part of a table, or else all of it
		s.draft.sdp, s.draft.base = nil, table.Blank
	}
	s.draft.lender, s.draft.hasSDP = lender, true
	return nil
}

// sdpTable is the step's own rows over the borrowed ones, with any exceptions that the lender has had since.
func (d *draft) sdpTable() (table.Base, []*table.SDPRow) {
	if d.lender == nil {
		return d.base, d.sdp
	}
	base, rows := d.lender.draft.sdpTable()
	return cmp.Or(d.base, base), slices.Concat(rows, d.sdp)
}

// addException amends an included step, which it finds by its number in the included file.
func (r *resolver) addException(sc, inner *scope, n *yamlfile.Node) error {
	var spec stepSpec
	n = r.decode(n, &spec)
	for _, key := range []string{"ss", "ue", "user", "watch", "cmr", "pause", "to", "fork", "default", "erratum", "printed"} {
		if n.Get(key) != nil {
			return n.Get(key).Errorf("an exception cannot change %s: include the steps around it, and write this one out", key)
		}
	}
	i := inner.find(spec.Step)
	if i < 0 || spec.Step == "" {
		return n.Errorf("%s has no step %q to make an exception to", inner.file.Clause(), spec.Step)
	}
	s := inner.steps[i].step
	s.draft.exceptedIn = sc
	return r.amend(s, sc, &spec, n)
}
