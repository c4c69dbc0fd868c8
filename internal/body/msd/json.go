package msd

import (
	"encoding/hex"
	"encoding/json"
)

// The JSON form follows the ASN.1 names and nesting. An absent OPTIONAL has no key.
type (
	jsonMSD struct {
		Version uint8 `json:"msdVersion"`
		Message struct {
			Structure  jsonStructure   `json:"msdStructure"`
			Additional *jsonAdditional `json:"optionalAdditionalData,omitempty"`
		} `json:"msd"`
	}
	jsonStructure struct {
		Identifier uint8          `json:"messageIdentifier"`
		Control    jsonControl    `json:"control"`
		VIN        jsonVIN        `json:"vehicleIdentificationNumber"`
		Propulsion jsonPropulsion `json:"vehiclePropulsionStorageType"`
		Timestamp  uint32         `json:"timestamp"`
		Location   jsonLocation   `json:"vehicleLocation"`
		Direction  uint8          `json:"vehicleDirection"`
		N1         *Delta         `json:"recentVehicleLocationN1,omitempty"`
		N2         *Delta         `json:"recentVehicleLocationN2,omitempty"`
		Passengers *uint8         `json:"numberOfPassengers,omitempty"`
		Occupants  *uint8         `json:"numberOfOccupants,omitempty"`
	}
	jsonControl struct {
		Automatic bool   `json:"automaticActivation"`
		Test      bool   `json:"testCall"`
		Trusted   bool   `json:"positionCanBeTrusted"`
		Type      string `json:"vehicleType"`
	}
	jsonVIN struct {
		WMI   string `json:"isowmi"`
		VDS   string `json:"isovds"`
		Year  string `json:"isovisModelyear"`
		Plant string `json:"isovisSeqPlant"`
	}
	jsonPropulsion struct {
		Gasoline bool `json:"gasolineTankPresent"`
		Diesel   bool `json:"dieselTankPresent"`
		CNG      bool `json:"compressedNaturalGas"`
		LPG      bool `json:"liquidPropaneGas"`
		Electric bool `json:"electricEnergyStorage"`
		Hydrogen bool `json:"hydrogenStorage"`
		Other    bool `json:"otherStorage"`
	}
	jsonLocation struct {
		Latitude  int32 `json:"positionLatitude"`
		Longitude int32 `json:"positionLongitude"`
	}
	jsonAdditional struct {
		OID  string `json:"oid"`
		Data string `json:"data"`
	}
)

// MarshalJSON writes the form that ParseJSON reads.
func (m MSD) MarshalJSON() ([]byte, error) {
	if err := checkVIN(m.VIN, VINLength); err != nil {
		return nil, err
	}
	out, p := jsonMSD{Version: m.Version}, m.Propulsion
	out.Message.Structure = jsonStructure{
		Identifier: m.Identifier,
		Control:    jsonControl{m.Automatic, m.Test, m.Trusted, m.typeName()},
		VIN:        jsonVIN{m.VIN[:3], m.VIN[3:9], m.VIN[9:10], m.VIN[10:]},
		Propulsion: jsonPropulsion{p[0], p[1], p[2], p[3], p[4], p[5], p[6]},
		Timestamp:  m.Timestamp,
		Location:   jsonLocation{m.Latitude, m.Longitude},
		Direction:  m.Direction,
		N1:         m.N1,
		N2:         m.N2,
	}
	if m.Version == 2 {
		out.Message.Structure.Passengers = m.Occupants
	} else {
		out.Message.Structure.Occupants = m.Occupants
	}
	if a := m.Additional; a != nil {
		out.Message.Additional = &jsonAdditional{OID: a.dotted(), Data: hex.EncodeToString(a.Data)}
	}
	return json.Marshal(out)
}
