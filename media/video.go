package media

import (
	"time"

	"github.com/imsloop/imsloop/internal/proto/payload"
	"github.com/imsloop/imsloop/internal/proto/payload/h264"
	"github.com/imsloop/imsloop/internal/proto/sdp"
)

// pictureInterval is a whole number of speech frames, so that video shares their wake-ups.
const pictureInterval = 5 * payload.FrameTime

// video sends the film. It keeps to the peer's bandwidth by letting pictures wait.
type video struct {
	tone        Tone
	film        *h264.Film
	payloadType uint8
	overhead    int // of a packet: IP, UDP and RTP headers

	refresh bool // the next picture is an IDR
	idrs    int
	next    int // in film.Following

	agreedRate int // bit/s; 0 when the peer gave no b=AS
	limit      *rateLimit
	paidUntil  time.Duration // when the pictures sent so far have left at the allowed rate
}

func (v *video) configure(agreed, before sdp.Stream) {
	scene := h264.Blue
	if v.tone == HighTone {
		scene = h264.Orange
	}
	peer := agreed.Remote
	film := scene.Film(payload.H264Mode(peer.Format))
	v.refresh = v.refresh || film != v.film || peer.RTP != before.Remote.RTP || peer.Format.PayloadType != v.payloadType
	v.film, v.payloadType = film, peer.Format.PayloadType
	v.overhead, v.agreedRate = payload.Overhead(peer.RTP.Addr())+payload.RTPHeader, 1000*peer.AS
	if peer.AS != before.Remote.AS {
		v.paidUntil = 0
	}
	if !agreed.Feedback.TMMBR {
		v.limit = nil
	}
}

// send sends the picture that is due, and returns the time until the next.
func (v *video) send(out *sender) time.Duration {
	rate := v.agreedRate
	if v.limit != nil && (rate == 0 || v.limit.bitsPerSecond < rate) {
		if rate = v.limit.bitsPerSecond; rate == 0 {
			return pictureInterval
		}
	}
	if out.due < v.paidUntil {
		return pictureInterval
	}
	picture, size := v.nextPicture(), 0
	for i, data := range picture {
		out.send(append(out.newPacket(len(data)), data...), v.payloadType, out.timestamp(out.due), i == len(picture)-1)
		size += len(data) + v.overhead
	}
	if rate > 0 {
		v.paidUntil = max(v.paidUntil, out.due-pictureInterval) + time.Duration(8*size)*time.Second/time.Duration(rate)
	}
	return pictureInterval
}

func (v *video) nextPicture() h264.Picture {
	if v.refresh || v.next == len(v.film.Following) {
		v.refresh, v.next = false, 0
		v.idrs++
		return v.film.IDR[v.idrs%2]
	}
	v.next++
	return v.film.Following[v.next-1]
}
