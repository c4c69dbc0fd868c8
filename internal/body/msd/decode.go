package msd

import (
	"encoding/base64"
	"encoding/hex"
	"errors"
	"math/bits"
	"strings"
)

// positionOffset is the bottom of a coordinate's range: PER sends the distance from it, not two's complement.
const positionOffset = 1 << 31

// Decode reads an ECallMessage. It skips extensions that it does not know, and ignores octets after the declared
// length. Whether the values make sense is for Check to say.
func Decode(data []byte) (MSD, error) { return decode(data, nil) }

func decode(data []byte, seen func(field string, n int, v uint32)) (MSD, error) {
	if len(data) == 0 {
		return MSD{}, errors.New("the MSD is empty")
	}
	m := MSD{Version: data[0]}
	if err := checkVersion(m.Version); err != nil {
		if encoding := textEncoding(data); encoding != "" {
			return MSD{}, errors.New("it is " + encoding + " text, and must be the binary octets themselves")
		}
		return MSD{}, err
	}
	envelope := reader{data: data[1:]}
	message := envelope.octets("the message")
	r := &reader{data: message, err: envelope.err, seen: seen}

	extended, additional := r.flag("MSDMessage"), r.flag("MSDMessage")
	m.readStructure(r)
	if additional {
		m.Additional = &Additional{OID: readOID(r), Data: r.octets("the additional data")}
	}
	if extended {
		r.skipAdditions("MSDMessage")
	}
	if r.err != nil {
		return MSD{}, r.err
	}
	return m, nil
}

// textEncoding names the way in which an MSD has been written as text, or is "" if the data is no such text.
func textEncoding(data []byte) string {
	text := strings.Join(strings.Fields(string(data)), "")
	isMSD := func(octets []byte, err error) bool {
		return err == nil && len(octets) > 0 && checkVersion(octets[0]) == nil
	}
	switch {
	case isMSD(hex.DecodeString(text)):
		return "hexadecimal"
	case isMSD(base64.RawStdEncoding.DecodeString(strings.TrimRight(text, "="))):
		return "base64"
	}
	return ""
}

func (m *MSD) readStructure(r *reader) {
	const name = "MSDStructure"
	extended := r.flag(name)
	hasN1 := m.Version > 2 || r.flag(name)
	hasN2 := m.Version > 2 || r.flag(name)
	hasOccupants := r.flag(name)

	m.Identifier = uint8(r.bits(8, "messageIdentifier"))
	m.Automatic, m.Test, m.Trusted = r.flag("control"), r.flag("control"), r.flag("control")
	m.readVehicleType(r)
	m.VIN = readVIN(r)
	m.readPropulsion(r)
	m.Timestamp = r.bits(32, "timestamp")
	m.Latitude = int32(r.bits(32, "positionLatitude") - positionOffset)
	m.Longitude = int32(r.bits(32, "positionLongitude") - positionOffset)
	m.Direction = uint8(r.bits(8, "vehicleDirection"))
	if err := m.checkDirection(); err != nil {
		r.fail("%w", err)
	}
	if hasN1 {
		m.N1 = readDelta(r, "recentVehicleLocationN1")
	}
	if hasN2 {
		m.N2 = readDelta(r, "recentVehicleLocationN2")
	}
	if hasOccupants {
		m.Occupants = new(uint8(r.bits(8, m.occupantsName())))
	}
	if extended {
		r.skipAdditions(name)
	}
}

// typeBits is the width of vehicleType: 4 in version 2, and 5 in version 3.
func (m MSD) typeBits() int { return bits.Len(uint(len(m.typeNames()) - 1)) }

func (m *MSD) readVehicleType(r *reader) {
	const name = "vehicleType"
	if r.flag(name) {
		m.VehicleType = ExtensionType + VehicleType(r.small(name))
		return
	}
	m.VehicleType = VehicleType(r.bits(m.typeBits(), name))
	if err := m.checkVehicleType(); err != nil {
		r.fail("%w", err)
	}
}

func readVIN(r *reader) string {
	var vin [VINLength]byte
	for i := range vin {
		code := int(r.bits(6, "vehicleIdentificationNumber"))
		if code >= len(VINAlphabet) {
			r.fail("character %d of vehicleIdentificationNumber has code %d; the last is %d", i+1, code, len(VINAlphabet)-1)
			return ""
		}
		vin[i] = VINAlphabet[code]
	}
	return string(vin[:])
}

func (m *MSD) readPropulsion(r *reader) {
	const name = "vehiclePropulsionStorageType"
	extended := r.flag(name)
	for i := range m.Propulsion {
		m.Propulsion[i] = r.flag(name)
	}
	for i, present := range m.Propulsion {
		m.Propulsion[i] = present && r.flag(name) // some encoders spell out the default, false
	}
	if extended {
		r.skipAdditions(name)
	}
}

func readDelta(r *reader, name string) *Delta {
	return &Delta{Latitude: int16(r.bits(10, name)) + minDelta, Longitude: int16(r.bits(10, name)) + minDelta}
}

// readOID reads a RELATIVE-OID, whose first two arcs are not merged.
func readOID(r *reader) []uint64 {
	var arcs []uint64
	var arc uint64
	finished := false
	for _, b := range r.octets("the oid") {
		if bits.LeadingZeros64(arc) < 7 {
			r.fail("an arc of the oid is larger than the limit of 64 bits")
		}
		arc = arc<<7 | uint64(b&0x7f)
		if finished = b < 0x80; finished {
			arcs, arc = append(arcs, arc), 0
		}
	}
	if !finished {
		r.fail("the oid is empty, or its last arc is unfinished")
	}
	return arcs
}
