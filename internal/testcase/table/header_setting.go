package table

import "strings"

// settingBehind gives the setting that decides a fact, a placeholder or a named test.
var settingBehind = map[string]string{
	"gruu": "ue.gruu", "video-capable": "ue.video", "preconditions": "ue.preconditions",
	"session-timer": "ue.session-timer", "location": "ue.location",
	"nr": "ue.access", "wlan": "ue.access",

	"callee": "ue.callee", "domain": "subscriber.domain", "impi": "subscriber.impi", "temporary-impu": "subscriber.imsi",
	"impu": "subscriber.impus", "any-impu": "subscriber.impus", "registered-impu": "subscriber.impus", "subscribing-impu": "subscriber.impus",
}

// Setting returns the first setting that the condition asks about, or "".
func (c *Condition) Setting() string {
	if c == nil {
		return ""
	}
	if c.op == opTerm && c.term.Step == "" {
		if strings.HasPrefix(c.term.Name, "ue.") { // a capability goes by its key
			return c.term.Name
		}
		return settingBehind[c.term.Name]
	}
	for _, operand := range c.operands {
		if setting := operand.Setting(); setting != "" {
			return setting
		}
	}
	return ""
}

// setting returns the first setting whose value the row wants, or "".
func (w Want) setting() string {
	for _, piece := range w.Pattern {
		if setting := settingBehind[piece.Text]; piece.Kind == Variable && setting != "" {
			return setting
		}
	}
	return ""
}
