package msd

import (
	"cmp"
	"errors"
	"fmt"
	"math/bits"
	"strings"
)

// Encode writes the canonical ECallMessage, in which propulsion flags that are false are left out.
// It fails on a value outside its ASN.1 range.
func Encode(m MSD) ([]byte, error) {
	if err := cmp.Or(checkVersion(m.Version), m.checkVehicleType(), checkVIN(m.VIN, VINLength),
		m.checkDirection(), m.checkDelta(m.N1), m.checkDelta(m.N2)); err != nil {
		return nil, err
	}
	w := &writer{data: make([]byte, 0, 40)}
	w.flags(false, m.Additional != nil)
	m.writeStructure(w)
	if m.Additional != nil {
		if len(m.Additional.OID) == 0 {
			return nil, errors.New("the additional data has no oid")
		}
		w.octets(oidOctets(m.Additional.OID))
		w.octets(m.Additional.Data)
	}
	if len(w.data) > maxLength {
		return nil, fmt.Errorf("the MSD is longer than the limit of %d octets", maxLength)
	}
	envelope := writer{data: make([]byte, 0, 3+len(w.data))}
	envelope.bits(8, uint32(m.Version))
	envelope.octets(w.data)
	return envelope.data, nil
}

func (m MSD) writeStructure(w *writer) {
	w.flags(false)
	if m.Version == 2 {
		w.flags(m.N1 != nil, m.N2 != nil)
	}
	w.flags(m.Occupants != nil)
	w.bits(8, uint32(m.Identifier))
	w.flags(m.Automatic, m.Test, m.Trusted, m.VehicleType >= ExtensionType)
	if m.VehicleType >= ExtensionType {
		w.bits(7, uint32(m.VehicleType-ExtensionType))
	} else {
		w.bits(m.typeBits(), uint32(m.VehicleType))
	}
	for _, c := range m.VIN {
		w.bits(6, uint32(strings.IndexRune(VINAlphabet, c)))
	}
	w.flags(false)
	w.flags(m.Propulsion[:]...)
	for _, present := range m.Propulsion {
		if present {
			w.flags(true)
		}
	}
	w.bits(32, m.Timestamp)
	w.bits(32, uint32(m.Latitude)+positionOffset)
	w.bits(32, uint32(m.Longitude)+positionOffset)
	w.bits(8, uint32(m.Direction))
	for _, d := range []*Delta{m.N1, m.N2} {
		if d != nil {
			w.bits(10, uint32(d.Latitude-minDelta))
			w.bits(10, uint32(d.Longitude-minDelta))
		}
	}
	if m.Occupants != nil {
		w.bits(8, uint32(*m.Occupants))
	}
}

func oidOctets(arcs []uint64) []byte {
	var out []byte
	for _, arc := range arcs {
		for shift := (bits.Len64(arc) - 1) / 7 * 7; shift > 0; shift -= 7 {
			out = append(out, byte(arc>>shift)|0x80)
		}
		out = append(out, byte(arc)&0x7f)
	}
	return out
}

func checkVersion(version uint8) error {
	if version != 2 && version != 3 {
		return fmt.Errorf("msdVersion is %d; only 2 and 3 are supported", version)
	}
	return nil
}

func (m MSD) checkVehicleType() error {
	added := m.VehicleType >= ExtensionType && m.VehicleType < ExtensionType+maxExtensions
	if count := len(m.typeNames()); !added && int(m.VehicleType) >= count {
		return fmt.Errorf("vehicleType has index %d; the last in version %d is %d", m.VehicleType, m.Version, count-1)
	}
	return nil
}

// checkVIN judges a vehicle identification number, or a part of one.
func checkVIN(vin string, length int) error {
	if len(vin) != length || strings.Trim(vin, VINAlphabet) != "" {
		return fmt.Errorf("%q is not a VIN field of length %d, in digits and capitals other than I, O and Q", vin, length)
	}
	return nil
}

func (m MSD) directionIsReal() bool {
	return m.Direction <= maxDirection || m.Direction == UnknownDirection
}

func (m MSD) checkDirection() error {
	if m.Version > 2 && !m.directionIsReal() {
		return fmt.Errorf("vehicleDirection is %d; it counts steps of 2 degrees up to 179, or is 255 for unknown", m.Direction)
	}
	return nil
}

func (m MSD) checkDelta(d *Delta) error {
	switch {
	case d == nil && m.Version > 2:
		return errors.New("version 3 needs both recent locations")
	case d != nil && (min(d.Latitude, d.Longitude) < minDelta || max(d.Latitude, d.Longitude) > maxDelta):
		return fmt.Errorf("a recent location is outside %d to %d", minDelta, maxDelta)
	}
	return nil
}
