package config

import (
	"fmt"
	"slices"

	"github.com/imsloop/imsloop/internal/text/yamlfile"
)

func declaredKeys(root *yamlfile.Node) (keys []string) {
	if ue := root.Get("ue"); ue != nil {
		for _, key := range ue.Keys {
			keys = append(keys, "ue."+key.Name)
		}
	}
	return keys
}

// Declares reports whether the user's file gives a key under ue, such as "ue.video".
func (c *Config) Declares(key string) bool { return slices.Contains(c.Declared, key) }

// RulesOut says why the UE that c declares cannot be the one that a case needs; "" if it may be.
// What the user's file leaves out rules nothing out, and a feature that the UE has is taken to be one that it can switch off.
func (c *Config) RulesOut(needed *UE) string {
	switches := append(Capabilities(),
		Capability{Key: "ue.gruu", Of: func(u *UE) bool { return u.GRUU }},
		Capability{Key: "ue.video", Of: func(u *UE) bool { return u.Video }},
		Capability{Key: "ue.preconditions", Of: func(u *UE) bool { return u.Preconditions }},
		Capability{Key: "ue.session-timer", Of: func(u *UE) bool { return u.SessionTimer }},
		Capability{Key: "ue.location", Of: func(u *UE) bool { return u.Location }})
	const reason = "needs %s: %v, and the configuration declares %v"
	switch {
	case c.Declares("ue.auth") && c.UE.Auth != needed.Auth:
		return fmt.Sprintf(reason, "ue.auth", needed.Auth, c.UE.Auth)
	case c.Declares("ue.access") && c.UE.Access != needed.Access:
		return fmt.Sprintf(reason, "ue.access", needed.Access, c.UE.Access)
	case c.Declares("ue.codecs") && slices.ContainsFunc(needed.Codecs, func(codec Codec) bool { return !slices.Contains(c.UE.Codecs, codec) }):
		return fmt.Sprintf(reason, "ue.codecs", needed.Codecs, c.UE.Codecs)
	}
	for _, s := range switches {
		if c.Declares(s.Key) && s.Of(needed) && !s.Of(&c.UE) {
			return fmt.Sprintf(reason, s.Key, true, false)
		}
	}
	return ""
}
