package msd

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"
)

// CodedField is a Field with the bits that carry it, in groups as they are read.
type CodedField struct {
	Field
	Bits string
}

// fieldNames gives the Field of each ASN.1 name. What has none says how the message is built.
var fieldNames = map[string]string{
	"messageIdentifier": "Message", "vehicleType": "Vehicle type", "vehicleIdentificationNumber": "VIN",
	"vehiclePropulsionStorageType": "Propulsion", "timestamp": "Time", "positionLatitude": "Latitude", "positionLongitude": "Longitude",
	"vehicleDirection": "Direction", "recentVehicleLocationN1": "Recent location 1", "recentVehicleLocationN2": "Recent location 2",
	"numberOfPassengers": "Occupants", "numberOfOccupants": "Occupants", "the oid": "Additional data", "the additional data": "Additional data",
}

// Layout decodes an MSD, and lists its fields in wire order. Together their bits are the message without its padding.
func Layout(data []byte) (MSD, []CodedField, error) {
	const structure = "Structure"
	var fields []CodedField
	control := []string{"Activation", "Call", "Position trusted"}
	m, err := decode(data, func(field string, n int, v uint32) {
		name := cmp.Or(fieldNames[field], structure)
		if field == "control" {
			name, control = control[0], control[1:]
		}
		if len(fields) == 0 || fields[len(fields)-1].Name != name {
			fields = append(fields, CodedField{Field: Field{Name: name}})
		}
		last := &fields[len(fields)-1]
		if n > 1 && last.Bits != "" {
			last.Bits += " "
		}
		last.Bits += fmt.Sprintf("%0*b", n, v)
	})
	if err != nil {
		return m, nil, err
	}
	values := map[string]string{structure: "which optional parts and extensions there are"}
	for _, f := range m.Fields() {
		values[f.Name] = f.Value
	}
	for i := range fields {
		fields[i].Value = values[fields[i].Name]
	}
	if m.Occupants == nil {
		fields = append(fields, CodedField{Field: Field{"Occupants", unknown}})
	}
	envelope := reader{data: data[1:]}
	length := len(envelope.octets("the message"))
	lengthBits := strings.Trim(fmt.Sprintf("%08b", data[1:1+envelope.at/8-length]), "[]")
	return m, append([]CodedField{
		{Field{"Version", values["Version"]}, fmt.Sprintf("%08b", data[0])}, {Field{"Length", strconv.Itoa(length) + " octets"}, lengthBits},
	}, fields...), nil
}
