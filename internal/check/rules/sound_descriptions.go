package rules

import (
	"github.com/imsloop/imsloop/internal/proto/sdp"
	"github.com/imsloop/imsloop/internal/proto/sip"
)

// SoundDescriptions remembers the latest session descriptions that broke no rule by themselves, since the calls
// of a load test repeat them. docs/performance.md has what that saves. The zero value is ready.
type SoundDescriptions struct {
	latest [8]soundDescription
	next   int
}

type soundDescription struct {
	text        string
	line        int // of its message, which its own lines count from
	description *sdp.Description
}

// sessionDescription is sdpPart, unless the same bytes were found sound before.
func (j *judge) sessionDescription(p sip.Part, inMultipart bool) *sdp.Description {
	sound := j.descriptions
	if sound == nil || j.keepChecks || inMultipart || len(j.findings) > 0 {
		return j.sdpPart(p, inMultipart)
	}
	for i := range sound.latest {
		if known := &sound.latest[i]; known.line == p.Line && known.text == p.Text() {
			return new(*known.description) // the rules tell the descriptions of two messages apart by their address
		}
	}
	d := j.sdpPart(p, inMultipart)
	if d != nil && len(j.findings) == 0 {
		sound.latest[sound.next], sound.next = soundDescription{p.Text(), p.Line, d}, (sound.next+1)%len(sound.latest)
	}
	return d
}
