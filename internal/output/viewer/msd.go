package viewer

import (
	"math"

	"github.com/imsloop/imsloop/internal/body/msd"
	"github.com/imsloop/imsloop/internal/text/terminal"
)

type field struct {
	Name  string `json:"name"`
	Value string `json:"value"`
	Bits  string `json:"bits,omitempty"`
}

// vehicle is what can be drawn of an MSD. What the MSD calls unknown is left out.
type vehicle struct {
	Position *[2]float64  `json:"position,omitempty"` // degrees east and north
	Heading  *int         `json:"heading,omitempty"`  // degrees clockwise from north
	Trail    [][2]float64 `json:"trail,omitempty"`    // the recent locations, in metres east and north of the position
}

func readMSD(body []byte) (fields []field, v *vehicle) {
	m, layout, err := msd.Layout(body)
	if err != nil {
		return []field{{Name: "Cannot be decoded", Value: terminal.Safe(err.Error())}}, nil
	}
	for _, f := range layout {
		fields = append(fields, field{f.Name, terminal.Safe(f.Value), f.Bits})
	}
	return fields, newVehicle(m)
}

func newVehicle(m msd.MSD) *vehicle {
	const (
		perDegree     = 3_600_000 // milliarcseconds
		metresPerStep = 3.087     // 100 milliarcseconds of a great circle
	)
	v := &vehicle{}
	if m.Direction != msd.UnknownDirection {
		v.Heading = new(2 * int(m.Direction))
	}
	if m.Latitude == msd.UnknownPosition || m.Longitude == msd.UnknownPosition {
		return v
	}
	latitude := float64(m.Latitude) / perDegree
	v.Position = &[2]float64{float64(m.Longitude) / perDegree, latitude}
	var east, north float64
	for _, d := range []*msd.Delta{m.N1, m.N2} {
		if d == nil {
			break
		}
		east += float64(d.Longitude) * metresPerStep * math.Cos(latitude*math.Pi/180)
		north += float64(d.Latitude) * metresPerStep
		v.Trail = append(v.Trail, [2]float64{east, north})
	}
	return v
}
