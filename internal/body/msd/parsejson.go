package msd

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/imsloop/imsloop/internal/text/suggest"
	"github.com/imsloop/imsloop/internal/text/textfile"
	"github.com/imsloop/imsloop/internal/text/yamlfile"
)

var propulsionKeys = []string{
	"gasolineTankPresent", "dieselTankPresent", "compressedNaturalGas", "liquidPropaneGas",
	"electricEnergyStorage", "hydrogenStorage", "otherStorage",
}

// ParseJSON reads the form that MarshalJSON writes, strictly: only what ASN.1 lets be absent may be left out,
// the propulsion flags included. An error names the file, the line and the cause.
func ParseJSON(name string, data []byte) (MSD, error) {
	root, err := yamlfile.ParseJSON(name, data)
	if err != nil {
		return MSD{}, err
	}
	top := newObject(root, "the file", &err, "msdVersion", "msd")
	m := MSD{Version: uint8(top.number("msdVersion", 2, 3))}
	message := top.object("msd", "msdStructure", "optionalAdditionalData")
	m.parseStructure(message.object("msdStructure",
		"messageIdentifier", "control", "vehicleIdentificationNumber", "vehiclePropulsionStorageType", "timestamp",
		"vehicleLocation", "vehicleDirection", "recentVehicleLocationN1", "recentVehicleLocationN2", m.occupantsName()))
	if message.has("optionalAdditionalData") {
		m.Additional = parseAdditional(message.object("optionalAdditionalData", "oid", "data"))
	}
	if err != nil {
		return MSD{}, err
	}
	return m, nil
}

func (m *MSD) parseStructure(s object) {
	m.Identifier = uint8(s.number("messageIdentifier", 0, math.MaxUint8))
	control := s.object("control", "automaticActivation", "testCall", "positionCanBeTrusted", "vehicleType")
	m.Automatic, m.Test = control.flag("automaticActivation"), control.flag("testCall")
	m.Trusted = control.flag("positionCanBeTrusted")
	m.parseVehicleType(control)
	m.VIN = parseVIN(s)
	propulsion := s.object("vehiclePropulsionStorageType", propulsionKeys...)
	for i, key := range propulsionKeys {
		m.Propulsion[i] = propulsion.has(key) && propulsion.flag(key)
	}
	m.Timestamp = uint32(s.number("timestamp", 0, math.MaxUint32))
	location := s.object("vehicleLocation", "positionLatitude", "positionLongitude")
	m.Latitude = int32(location.number("positionLatitude", math.MinInt32, math.MaxInt32))
	m.Longitude = int32(location.number("positionLongitude", math.MinInt32, math.MaxInt32))
	m.Direction = uint8(s.number("vehicleDirection", 0, math.MaxUint8))
	if err := m.checkDirection(); err != nil {
		s.fail("vehicleDirection", "%v", err)
	}
	m.N1, m.N2 = m.parseDelta(s, "recentVehicleLocationN1"), m.parseDelta(s, "recentVehicleLocationN2")
	if s.has(m.occupantsName()) {
		m.Occupants = new(uint8(s.number(m.occupantsName(), 0, math.MaxUint8)))
	}
}

func (m *MSD) parseVehicleType(control object) {
	name := control.text("vehicleType")
	number, added := strings.CutPrefix(name, extensionPrefix)
	if index := slices.Index(m.typeNames(), name); index >= 0 {
		m.VehicleType = VehicleType(index)
	} else if index, err := strconv.ParseUint(number, 10, 6); added && err == nil {
		m.VehicleType = ExtensionType + VehicleType(index)
	} else {
		control.fail("vehicleType", "version %d has no vehicleType %q; %s", m.Version, name, suggest.Hint(name, m.typeNames()))
	}
}

func parseVIN(s object) string {
	keys, lengths := []string{"isowmi", "isovds", "isovisModelyear", "isovisSeqPlant"}, []int{3, 6, 1, 7}
	vin, parts := s.object("vehicleIdentificationNumber", keys...), make([]string, len(keys))
	for i, key := range keys {
		parts[i] = vin.text(key)
		if err := checkVIN(parts[i], lengths[i]); err != nil {
			vin.fail(key, "%s: %v", key, err)
		}
	}
	return strings.Join(parts, "")
}

func (m *MSD) parseDelta(s object, key string) *Delta {
	if m.Version == 2 && !s.has(key) {
		return nil
	}
	d := s.object(key, "latitudeDelta", "longitudeDelta")
	return &Delta{int16(d.number("latitudeDelta", minDelta, maxDelta)), int16(d.number("longitudeDelta", minDelta, maxDelta))}
}

func parseAdditional(o object) *Additional {
	data, err := textfile.ParseHex(o.text("data"))
	if err != nil {
		o.fail("data", "data: %v", err)
	}
	a := &Additional{Data: data}
	for text := range strings.SplitSeq(o.text("oid"), ".") {
		arc, err := strconv.ParseUint(text, 10, 64)
		if err != nil {
			o.fail("oid", "oid: expected numbers joined by dots, such as 8.1")
		}
		a.OID = append(a.OID, arc)
	}
	return a
}

// object is a JSON object being read. The first mistake in the file goes to err, and the reading goes on with zeros.
type object struct {
	node *yamlfile.Node
	name string
	err  *error
}

func newObject(n *yamlfile.Node, name string, err *error, keys ...string) object {
	if *err == nil && n.Kind != yamlfile.Map {
		*err = n.Errorf("%s must be an object with the keys %s", name, strings.Join(keys, ", "))
	} else if *err == nil {
		*err = n.CheckKeys(keys...)
	}
	return object{node: n, name: name, err: err}
}

func (o object) has(key string) bool { return o.node.Get(key) != nil }

// value returns the value of a mandatory key, or an empty stand-in.
func (o object) value(key string) *yamlfile.Node {
	if o.has(key) {
		return o.node.Get(key)
	}
	if *o.err == nil {
		*o.err = o.node.Errorf("%s lacks the key %q", o.name, key)
	}
	return &yamlfile.Node{}
}

func (o object) fail(key, format string, args ...any) {
	if at := o.value(key); *o.err == nil {
		*o.err = at.Errorf(format, args...)
	}
}

func (o object) object(key string, keys ...string) object {
	return newObject(o.value(key), key, o.err, keys...)
}

func (o object) text(key string) string {
	n := o.value(key)
	if n.Kind != yamlfile.Scalar {
		o.fail(key, "%s: expected %s, found %s", key, yamlfile.Scalar, n.Kind)
	}
	return n.Text
}

func (o object) flag(key string) bool {
	text := o.text(key)
	if text != "true" && text != "false" {
		o.fail(key, "%s: expected true or false, found %q", key, text)
	}
	return text == "true"
}

func (o object) number(key string, lowest, highest int64) int64 {
	text := o.text(key)
	n, err := strconv.ParseInt(text, 10, 64)
	if err != nil || n < lowest || n > highest {
		o.fail(key, "%s: expected a whole number from %d to %d, found %q", key, lowest, highest, text)
	}
	return n
}
