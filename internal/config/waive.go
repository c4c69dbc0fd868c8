package config

import (
	"errors"
	"slices"
	"strings"
)

// unwaivable are the rules after whose breach a case cannot go on, so that a pass would rest on steps never played.
var unwaivable = []string{"sequence.timeout", "sequence.response", "registration.credentials", "registration.subscriber"}

// AddWaiver adds a rule, by its ID in either letter case, to those that are waived.
func (c *Config) AddWaiver(rule string) error {
	id := strings.ToLower(strings.TrimSpace(rule))
	switch {
	case !strings.Contains(id, "."):
		return errors.New(`is not the ID of a rule; a finding gives that after the word "rule", such as sdp.session.b-as`)
	case strings.HasPrefix(id, "case."):
		return errors.New("cannot be waived: it reports a defect of the case, not of the UE")
	case slices.Contains(unwaivable, id):
		return errors.New("cannot be waived: the case cannot go on after it")
	case !slices.Contains(c.Waive, id):
		c.Waive = append(slices.Clip(c.Waive), id)
	}
	return nil
}

func (c *Config) settleWaivers(top section) {
	written := c.Waive
	c.Waive = nil
	for _, rule := range written {
		if err := c.AddWaiver(rule); err != nil {
			top.failOn("waive", rule, "%v", err)
		}
	}
}
