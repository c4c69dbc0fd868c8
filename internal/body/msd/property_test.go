package msd

import (
	"math/rand/v2"
	"testing"
)

func randomMSD(r *rand.Rand) MSD {
	coin := func() bool { return r.IntN(2) == 0 }
	m := MSD{
		Version: uint8(2 + r.IntN(2)), Identifier: uint8(r.Uint32()), Automatic: coin(), Test: coin(), Trusted: coin(),
		Timestamp: r.Uint32(), Latitude: int32(r.Uint32()), Longitude: int32(r.Uint32()), Direction: uint8(r.IntN(maxDirection + 1)),
	}
	m.VehicleType = VehicleType(r.IntN(len(m.typeNames())))
	for range VINLength {
		m.VIN += string(VINAlphabet[r.IntN(len(VINAlphabet))])
	}
	for i := range m.Propulsion {
		m.Propulsion[i] = coin()
	}
	step := func() int16 { return int16(minDelta + r.IntN(maxDelta-minDelta+1)) }
	for _, recent := range []**Delta{&m.N1, &m.N2} {
		if m.Version == 3 || coin() {
			*recent = &Delta{step(), step()}
		}
	}
	if coin() {
		m.Occupants = new(uint8(r.Uint32()))
	}
	if coin() {
		m.Additional = &Additional{OID: []uint64{r.Uint64N(128), r.Uint64N(1 << 32)}, Data: make([]byte, 1+r.IntN(200))}
		for i := range m.Additional.Data {
			m.Additional.Data[i] = byte(r.Uint32())
		}
	}
	return m
}

func TestAnyMSDSurvivesTheWireAndJSON(t *testing.T) {
	for seed := range uint64(300) {
		checkRoundTrip(t, randomMSD(rand.New(rand.NewPCG(seed, 0))))
	}
}
