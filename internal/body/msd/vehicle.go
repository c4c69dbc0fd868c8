package msd

import (
	"math"
	"slices"
	"time"
)

// Vehicle is a vehicle as a person describes it.
type Vehicle struct {
	MSDVersion int      `yaml:"msd-version"`
	VIN        string   `yaml:"vin"`
	Category   string   `yaml:"category"`   // M1, N2, L3e and so on
	Propulsion []string `yaml:"propulsion"` // gasoline, diesel, cng, lpg, electric, hydrogen, other
	Latitude   float64  `yaml:"latitude"`   // degrees
	Longitude  float64  `yaml:"longitude"`
	Heading    int      `yaml:"heading"` // degrees clockwise from north
	Occupants  int      `yaml:"occupants"`
}

// VehicleCategories are the values of Vehicle.Category, in the order of the MSD's vehicleType.
// Version 2 of the MSD has only the first Version2Categories.
var VehicleCategories = [...]string{
	"M1", "M2", "M3", "N1", "N2", "N3", "L1e", "L2e", "L3e", "L4e", "L5e", "L6e", "L7e",
	"O", "R", "S", "T", "G", "SA", "SB", "SC", "SD", "other",
}

// Version2Categories is the number of vehicle categories in version 2 of the MSD.
const Version2Categories = 13

// Propulsions are the values of Vehicle.Propulsion, in the order of the MSD's flags.
var Propulsions = [...]string{"gasoline", "diesel", "cng", "lpg", "electric", "hydrogen", "other"}

// VINAlphabet is the characters of a vehicle identification number, in the order in which the MSD codes them.
const VINAlphabet = "0123456789ABCDEFGHJKLMNPRSTUVWXYZ"

// VINLength is the number of characters in a vehicle identification number.
const VINLength = 17

// FromVehicle returns the MSD of a vehicle that stands still at a trusted position. The time is that of the incident.
func FromVehicle(v Vehicle, automatic bool, identifier uint8, incident time.Time) MSD {
	m := MSD{
		Version: uint8(v.MSDVersion), Identifier: identifier, Automatic: automatic, Trusted: true,
		VehicleType: VehicleType(slices.Index(VehicleCategories[:], v.Category)),
		VIN:         v.VIN,
		Timestamp:   uint32(max(incident.Unix(), 0)),
		Latitude:    int32(math.Round(v.Latitude * perDegree)),
		Longitude:   int32(math.Round(v.Longitude * perDegree)),
		Direction:   uint8(v.Heading / 2),
		N1:          &Delta{}, N2: &Delta{},
		Occupants: new(uint8(v.Occupants)),
	}
	for i, name := range Propulsions {
		m.Propulsion[i] = slices.Contains(v.Propulsion, name)
	}
	return m
}
