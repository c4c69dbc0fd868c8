package msd

import "fmt"

// MaxSize is the longest MSD in octets, by TS 24.229 5.1.6.11.2 (unverified).
const MaxSize = 140

// Problem is something implausible in an MSD that decodes.
type Problem struct {
	Message    string
	Unverified bool // the requirement was not read in a specification, so it may only warn
}

// Check judges the values of an MSD whose encoding is size octets long.
func Check(m MSD, size int) []Problem {
	var problems []Problem
	add := func(unverified bool, format string, args ...any) {
		problems = append(problems, Problem{Message: fmt.Sprintf(format, args...), Unverified: unverified})
	}
	// The meanings of the fields were read for version 3 only.
	v2 := m.Version == 2
	coordinate := func(name string, value, limit int32) {
		if value != UnknownPosition && (value < -limit*perDegree || value > limit*perDegree) {
			add(v2, "%s is %d milliarcseconds, which is beyond %d degrees", name, value, limit)
		}
	}
	if size > MaxSize {
		add(true, "the MSD is %d octets long, more than %d", size, MaxSize)
	}
	if m.Identifier == 0 {
		add(v2, "messageIdentifier is 0; it counts from 1")
	}
	coordinate("positionLatitude", m.Latitude, 90)
	coordinate("positionLongitude", m.Longitude, 180)
	if m.Trusted && (m.Latitude == UnknownPosition || m.Longitude == UnknownPosition) {
		add(true, "positionCanBeTrusted is true, but the position is unknown")
	}
	if !m.directionIsReal() {
		add(v2, "vehicleDirection is %d steps of 2 degrees, which is a full turn or more", m.Direction)
	}
	return problems
}
