package amr

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
)

// File is a single-channel .amr or .awb file (RFC 4867 5).
type File struct {
	Band   Band
	Frames []Frame
}

func (b Band) magic() string { return "#!" + b.String() + "\n" }

// ParseFile reads a file. Its frames point into data.
func ParseFile(data []byte) (File, error) {
	var f File
	if bytes.HasPrefix(data, []byte(Wide.magic())) {
		f.Band = Wide
	} else if !bytes.HasPrefix(data, []byte(Narrow.magic())) {
		return File{}, errors.New(`not a single-channel AMR or AMR-WB file: it must start with "#!AMR" or "#!AMR-WB" and a line feed`)
	}
	usualFrame := 1 + f.Band.bytes(f.Band.SID()/2)
	f.Frames = slices.Grow(f.Frames, len(data)/usualFrame)
	for at := len(f.Band.magic()); at < len(data); {
		frame := frameOf(data[at])
		if !f.Band.defines(frame.Type) {
			return File{}, fmt.Errorf("byte %d: frame type %d does not exist in %s", at, frame.Type, f.Band)
		}
		end := at + 1 + f.Band.bytes(frame.Type)
		if end > len(data) {
			return File{}, fmt.Errorf("byte %d: the file ends inside frame %d", at, len(f.Frames)+1)
		}
		frame.Data = data[at+1 : end]
		f.Frames = append(f.Frames, frame)
		at = end
	}
	return f, nil
}

// Bytes returns the file as it is stored.
func (f File) Bytes() []byte {
	out := []byte(f.Band.magic())
	for _, frame := range f.Frames {
		out = append(append(out, frame.header()), frame.Data...)
	}
	return out
}
