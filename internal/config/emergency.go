package config

import "slices"

// IsEmergencyNumber reports whether the UE knows a number as one for emergencies (TS 22.101 10.1.1).
// The list for a UE without a USIM is unverified.
func (u *UE) IsEmergencyNumber(number string) bool {
	return number == "112" || number == "911" || slices.Contains(u.EmergencyNumbers, number) ||
		u.NoUSIM && slices.Contains([]string{"000", "08", "110", "118", "119", "999"}, number)
}
