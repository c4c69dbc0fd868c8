package call

import (
	"strings"

	"github.com/imsloop/imsloop/internal/proto/sdp"
	"github.com/imsloop/imsloop/ue/internal/event"
)

// display is what the user was last told about a call.
type display struct {
	call              *Call
	hold, held, video bool
	ambiguous         bool // the phone has had another call beside this one
}

// start tells of the answer, and names the codecs.
func (d *display) start() {
	session := &d.call.leg().session
	d.video = session.State().Video
	var codecs []string
	for _, kind := range [...]sdp.Kind{sdp.Audio, sdp.Video} {
		if agreed := session.Current(kind); !agreed.Removed {
			codecs = append(codecs, string(agreed.Local.Format.Codec))
		}
	}
	d.call.emit(event.Established, strings.Join(codecs, " "))
}

// refresh tells of whatever has changed since.
func (d *display) refresh() {
	session := &d.call.leg().session
	now := session.State()
	d.show(&d.hold, now.Hold, event.Held, event.Resumed, "by the user")
	if !now.NoSpeech || now.Video { // only a stream can tell
		d.show(&d.held, session.Held(), event.Held, event.Resumed, "by the peer")
	}
	d.show(&d.video, now.Video, event.VideoAdded, event.VideoRemoved, "")
}

func (d *display) show(shown *bool, is bool, on, off event.Name, detail string) {
	if is && !*shown {
		d.call.emit(on, detail)
	} else if *shown && !is {
		d.call.emit(off, detail)
	}
	*shown = is
}
