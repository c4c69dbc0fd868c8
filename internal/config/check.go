package config

import (
	"slices"
	"strings"
	"time"

	"github.com/imsloop/imsloop/internal/body/msd"
)

const maxWait = time.Hour

func (u *UE) check(in section) {
	oneOf(in, "auth", &u.Auth, AKA, Digest, GIBA)
	oneOf(in, "access", &u.Access, EUTRAN, NR, WLAN, Fixed)
	u.checkSecurity(in)
	u.checkSMS(in)
	in.digits("imei", u.IMEI, 15, 15)
	in.uri("callee", u.Callee, "sip", "tel", "urn")
	for _, number := range u.EmergencyNumbers {
		in.digits("emergency-numbers", number, 1, 6)
	}
	u.checkServices(in)
	someOf(in, "codecs", u.Codecs, EVS, AMRWB, AMR)
	if len(u.Codecs) == 0 {
		in.fail("codecs", "the UE needs at least one speech codec")
	}
	oneOf(in, "evs", &u.EVS, "A1", "A2", "B0", "B1", "B2")
	within(in, "bearer-delay", u.BearerDelay, 0, maxWait)
	within(in, "inactivity", u.Inactivity, 0, maxWait)
	oneOf(in.in("choices"), "answer-in", &u.Choices.Answer, In183, In180, In200)
	checkVehicle(&u.Vehicle, in.in("vehicle"))
}

func checkVehicle(v *Vehicle, in section) {
	within(in, "msd-version", v.MSDVersion, 2, 3)
	if v.VIN = strings.ToUpper(v.VIN); len(v.VIN) != msd.VINLength || strings.Trim(v.VIN, msd.VINAlphabet) != "" {
		in.failOn("vin", v.VIN, "is not %d digits and letters other than I, O and Q", msd.VINLength)
	}
	oneOf(in, "category", &v.Category, msd.VehicleCategories[:]...)
	if v.MSDVersion == 2 && slices.Contains(msd.VehicleCategories[msd.Version2Categories:], v.Category) {
		in.failOn("category", v.Category, "needs msd-version 3")
	}
	someOf(in, "propulsion", v.Propulsion, msd.Propulsions[:]...)
	within(in, "latitude", v.Latitude, -90, 90)
	within(in, "longitude", v.Longitude, -180, 180)
	within(in, "heading", v.Heading, 0, 359)
	within(in, "occupants", v.Occupants, 0, 255)
}

func (s *SS) check(in section) {
	in.uri("caller", s.Caller, "sip", "tel")
	in.uri("callee-contact", s.CalleeContact, "sip")
	s.checkSecurity(in)
	s.checkSMS(in)
	within(in, "timeout", s.Timeout, time.Millisecond, maxWait)
}
