package media

import (
	"fmt"
	"io"
	"os"

	"github.com/imsloop/imsloop/internal/proto/payload/amr"
)

// maxClipBytes is over an hour of the highest AMR-WB mode.
const maxClipBytes = 16 << 20

// Clip is recorded AMR or AMR-WB audio, sent in a loop. Any number of streams may share one.
type Clip struct{ file amr.File }

// ReadClip reads an .amr or .awb file.
func ReadClip(path string) (*Clip, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, fmt.Errorf("audio file: %w", err)
	}
	defer func() { _ = f.Close() }()
	data, err := io.ReadAll(io.LimitReader(f, maxClipBytes+1))
	if err != nil {
		return nil, fmt.Errorf("audio file: %w", err)
	}
	if len(data) > maxClipBytes {
		return nil, fmt.Errorf("%s: larger than the limit of %d MiB for an audio file", path, maxClipBytes>>20)
	}
	file, err := amr.ParseFile(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	if len(file.Frames) == 0 {
		return nil, fmt.Errorf("%s: the file holds no audio frame", path)
	}
	return &Clip{file}, nil
}
