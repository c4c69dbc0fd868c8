package msd

import (
	"cmp"
	"fmt"
	"strings"
)

// CheckUpdate says why an MSD is no update of the one before it in the same eCall: the message number rises by one,
// and it is still the same kind of call from the same vehicle.
func CheckUpdate(before, update MSD) error {
	if update.Identifier != before.Identifier+1 {
		return fmt.Errorf("its messageIdentifier is %d, after %d in the MSD before", update.Identifier, before.Identifier)
	}
	for _, field := range []struct{ name, was, is string }{
		{"automaticActivation", fmt.Sprint(before.Automatic), fmt.Sprint(update.Automatic)},
		{"testCall", fmt.Sprint(before.Test), fmt.Sprint(update.Test)},
		{"vehicleType", before.typeName(), update.typeName()},
		{"vehicleIdentificationNumber", before.VIN, update.VIN},
		{"vehiclePropulsionStorageType", before.propulsionNames(), update.propulsionNames()},
	} {
		if field.is != field.was {
			return fmt.Errorf("its %s is %s, but was %s in the MSD before", field.name, field.is, field.was)
		}
	}
	return nil
}

func (m MSD) propulsionNames() string {
	var names []string
	for i, name := range Propulsions {
		if m.Propulsion[i] {
			names = append(names, name)
		}
	}
	return cmp.Or(strings.Join(names, " and "), "none")
}
