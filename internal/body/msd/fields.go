package msd

import (
	"cmp"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"
)

const unknown = "unknown"

// Field is one value of an MSD as a person reads it.
type Field struct{ Name, Value string }

// Fields lists what the MSD says, in wire order and everyday units.
func (m MSD) Fields() []Field {
	fields := []Field{
		{"Version", strconv.Itoa(int(m.Version))},
		{"Message", strconv.Itoa(int(m.Identifier))},
		{"Activation", choose(m.Automatic, "automatic", "manual")},
		{"Call", choose(m.Test, "test", "emergency")},
		{"Vehicle type", m.typeName()},
		{"VIN", m.VIN},
		{"Propulsion", m.propulsion()},
		{"Time", choose(m.Timestamp == 0, unknown, time.Unix(int64(m.Timestamp), 0).UTC().Format("2006-01-02 15:04:05 UTC"))},
		{"Latitude", degrees(m.Latitude, "N", "S")},
		{"Longitude", degrees(m.Longitude, "E", "W")},
		{"Position trusted", choose(m.Trusted, "yes", "no")},
		{"Direction", choose(m.Direction == UnknownDirection, unknown, strconv.Itoa(2*int(m.Direction))+"°")},
	}
	if m.N1 != nil {
		fields = append(fields, Field{"Recent location 1", m.N1.describe("the position")})
	}
	if m.N2 != nil {
		fields = append(fields, Field{"Recent location 2", m.N2.describe("recent location 1")})
	}
	occupants := unknown
	if m.Occupants != nil && *m.Occupants != UnknownOccupants {
		occupants = strconv.Itoa(int(*m.Occupants))
	}
	fields = append(fields, Field{"Occupants", occupants})
	if a := m.Additional; a != nil {
		data := choose(len(a.Data) == 0, "empty", fmt.Sprintf("%x", a.Data))
		fields = append(fields, Field{"Additional data", "OID " + a.dotted() + ": " + data})
	}
	return fields
}

func choose(condition bool, yes, no string) string {
	if condition {
		return yes
	}
	return no
}

func (m MSD) propulsion() string {
	var names []string
	for i, present := range m.Propulsion {
		if present {
			names = append(names, Propulsions[i])
		}
	}
	return cmp.Or(strings.Join(names, ", "), unknown)
}

func degrees(value int32, positive, negative string) string {
	if value == UnknownPosition {
		return unknown
	}
	return fmt.Sprintf("%.6f° %s", math.Abs(float64(value))/perDegree, choose(value < 0, negative, positive))
}

func (d Delta) describe(origin string) string {
	return fmt.Sprintf("%.1f″ %s, %.1f″ %s of %s",
		math.Abs(float64(d.Latitude))/10, choose(d.Latitude < 0, "S", "N"),
		math.Abs(float64(d.Longitude))/10, choose(d.Longitude < 0, "W", "E"), origin)
}

func (a Additional) dotted() string {
	arcs := make([]string, len(a.OID))
	for i, arc := range a.OID {
		arcs[i] = strconv.FormatUint(arc, 10)
	}
	return strings.Join(arcs, ".")
}
