package faulthook

import "github.com/imsloop/imsloop/internal/security/ipsec"

// IPsecSeam is a Seam that also makes a phone's ESP wrong.
type IPsecSeam interface{ IPsec() ipsec.Faults }

// IPsecFaults returns what a seam, which may be nil, does to ESP.
func IPsecFaults(s Seam) ipsec.Faults {
	if seam, ok := s.(IPsecSeam); ok {
		return seam.IPsec()
	}
	return ipsec.Faults{}
}
