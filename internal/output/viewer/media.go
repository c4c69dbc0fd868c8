package viewer

import (
	"context"
	"fmt"
	"net/http"
	"path"
	"slices"

	"github.com/imsloop/imsloop/internal/check/mediacheck"
	"github.com/imsloop/imsloop/internal/record/trace"
)

// maxPictureBytes bounds the different pictures of a run, or of all the runs of a saved page.
const maxPictureBytes = 16 << 20

// video is the H.264 that one party received.
type video struct {
	Receiver int     `json:"receiver"` // index of a party
	Frames   []frame `json:"frames"`
	Cut      bool    `json:"cut,omitempty"` // at maxPictureBytes
}

// frame has short keys because a video has thousands.
type frame struct {
	At      float64 `json:"t"`
	Picture int     `json:"p"`
	IDR     bool    `json:"k,omitempty"`
}

// pictureTable holds each picture once. The reference UE and the SS send loops, so that a long call takes no more room than a short one.
type pictureTable struct {
	pictures [][]byte
	indices  map[string]int
	size     int
}

func (p *pictureTable) index(picture []byte) (i int, fits bool) {
	if i, known := p.indices[string(picture)]; known {
		return i, true
	}
	if p.size+len(picture) > maxPictureBytes {
		return none, false
	}
	if p.indices == nil {
		p.indices = map[string]int{}
	}
	p.indices[string(picture)], p.size = len(p.pictures), p.size+len(picture)
	p.pictures = append(p.pictures, picture)
	return len(p.pictures) - 1, true
}

func (p *pictureTable) videosOf(t *trace.Trace) (all []video) {
	for _, received := range mediacheck.Videos(t) {
		v := video{Receiver: slices.Index(t.Parties, received.Receiver), Frames: []frame{}}
		for _, picture := range received.Pictures {
			i, fits := p.index(picture.Data)
			if v.Cut = !fits; v.Cut {
				break
			}
			v.Frames = append(v.Frames, frame{seconds(picture.At), i, picture.IDR})
		}
		all = append(all, v)
	}
	return all
}

func isAudioFile(name string) bool { return path.Ext(name) == ".amr" || path.Ext(name) == ".awb" }

// newRunWithMedia is a run that holds its own pictures.
func newRunWithMedia(t *trace.Trace) run {
	var table pictureTable
	r := newRun(t)
	r.Videos = table.videosOf(t)
	r.Pictures = table.pictures
	for _, recording := range mediacheck.Recordings(t) {
		if isAudioFile(recording.Name) {
			r.Audio = append(r.Audio, recording.Name)
		}
	}
	return r
}

// playWithPackets makes a run from which media and a capture can be drawn. The seed makes it the same run each time.
func (s *server) playWithPackets(ctx context.Context, c Choice) (*trace.Trace, error) {
	c.Packets = true
	return s.player.Run(ctx, c)
}

// recording gives one of the files that --out would write for what a party received.
func (s *server) recording(w http.ResponseWriter, r *http.Request) error {
	t, err := s.chosenTrace(r)
	if err != nil {
		return err
	}
	for _, recording := range mediacheck.Recordings(t) {
		if recording.Name == r.PathValue("name") {
			w.Header().Set("Content-Type", "application/octet-stream")
			_, err := w.Write(recording.Data)
			return err
		}
	}
	return badChoice{fmt.Errorf("the run has no recording %q", r.PathValue("name"))}
}
