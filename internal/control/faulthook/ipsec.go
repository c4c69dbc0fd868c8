package faulthook

import "github.com/imsloop/imsloop/internal/security/ipsec"

// IPsecHook is a Hook that also makes a phone's ESP wrong.
type IPsecHook interface{ IPsec() ipsec.Faults }

// IPsecFaults returns what a hook, which may be nil, does to ESP.
func IPsecFaults(s Hook) ipsec.Faults {
	if hook, ok := s.(IPsecHook); ok {
		return hook.IPsec()
	}
	return ipsec.Faults{}
}
