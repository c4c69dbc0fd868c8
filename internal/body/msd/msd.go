// Package msd codes the Minimum Set of Data of an eCall: EN 15722 versions 2 and 3, in unaligned PER.
//
// The text of EN 15722 was not available. Version 3 follows a public copy of its ASN.1 module; version 2 is rebuilt
// from published examples, and that it shares the units of version 3 is unverified.
package msd

import (
	"math"
	"strconv"
)

// The values that mean "unknown".
const (
	UnknownPosition  = math.MaxInt32
	UnknownDirection = 255
	UnknownOccupants = 255
)

const (
	perDegree    = 3_600_000 // milliarcseconds
	maxDirection = 179
	minDelta     = -512
	maxDelta     = 511
)

// MSD is one message, in the units of the wire.
type MSD struct {
	Version    uint8 // 2 or 3
	Identifier uint8 // 1 for a new eCall, and one more with each update

	Automatic   bool
	Test        bool
	Trusted     bool // the position
	VehicleType VehicleType
	VIN         string
	Propulsion  [len(Propulsions)]bool

	Timestamp           uint32 // seconds since 1970; 0 is unknown
	Latitude, Longitude int32  // milliarcseconds
	Direction           uint8  // steps of 2 degrees clockwise from north
	N1, N2              *Delta // recent locations, optional in version 2 only
	Occupants           *uint8
	Additional          *Additional
}

// Delta is a recent location in steps of 100 milliarcseconds: N1 from the position, N2 from N1.
type Delta struct {
	Latitude  int16 `json:"latitudeDelta"`
	Longitude int16 `json:"longitudeDelta"`
}

// Additional is opaque data, in the format that a relative object identifier names.
type Additional struct {
	OID  []uint64
	Data []byte
}

// VehicleType is an index into VehicleCategories, or ExtensionType plus the index of a value added later.
type VehicleType uint8

// ExtensionType is the first vehicle type after the ASN.1 extension marker.
const ExtensionType VehicleType = 64

const (
	extensionPrefix = "extension:"
	maxExtensions   = 64 // what the short form of PER holds
)

var typeNamesV2 = []string{
	"passengerVehicleClassM1", "busesAndCoachesClassM2", "busesAndCoachesClassM3", "lightCommercialVehiclesClassN1",
	"heavyDutyVehiclesClassN2", "heavyDutyVehiclesClassN3", "motorcyclesClassL1e", "motorcyclesClassL2e",
	"motorcyclesClassL3e", "motorcyclesClassL4e", "motorcyclesClassL5e", "motorcyclesClassL6e", "motorcyclesClassL7e",
}

var typeNamesV3 = []string{
	"passengerVehicleCategoryM1", "busesAndCoachesCategoryM2", "busesAndCoachesCategoryM3", "lightCommercialVehiclesN1",
	"heavyDutyVehiclesCategoryN2", "heavyDutyVehiclesCategoryN3", "motorcyclesCategoryL1e", "motorcyclesCategoryL2e",
	"motorcyclesCategoryL3e", "motorcyclesCategoryL4e", "motorcyclesCategoryL5e", "motorcyclesCategoryL6e",
	"motorcyclesCategoryL7e", "trailersCategoryO", "agriVehiclesCategoryR", "agriVehiclesCategoryS",
	"agriVehiclesCategoryT", "offRoadVehiclesCategoryG", "specialPurposeMotorCaravanCategorySA",
	"specialPurposeArmouredVehicleCategorySB", "specialPurposeAmbulanceCategorySC", "specialPurposeHearseCategorySD",
	"otherVehicleCategory",
}

func (m MSD) typeNames() []string {
	if m.Version == 2 {
		return typeNamesV2
	}
	return typeNamesV3
}

// typeName is the ASN.1 name of the vehicle type.
func (m MSD) typeName() string {
	if names := m.typeNames(); int(m.VehicleType) < len(names) {
		return names[m.VehicleType]
	}
	return extensionPrefix + strconv.Itoa(int(m.VehicleType)-int(ExtensionType))
}

// occupantsName is the ASN.1 name of Occupants.
func (m MSD) occupantsName() string {
	if m.Version == 2 {
		return "numberOfPassengers"
	}
	return "numberOfOccupants"
}
