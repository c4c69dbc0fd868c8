package mediacheck

import (
	"bytes"
	"slices"
	"time"

	"github.com/imsloop/imsloop/internal/proto/payload/h264"
	"github.com/imsloop/imsloop/internal/proto/sdp"
	"github.com/imsloop/imsloop/internal/record/trace"
)

// Video is the H.264 that one party received on one stream.
type Video struct {
	Receiver trace.Party
	Pictures []Picture
}

// Picture is an access unit in the byte stream format of H.264 Annex B.
type Picture struct {
	At   time.Duration // when the last of it arrived; never before the picture before it
	IDR  bool
	Data []byte
}

// Videos cuts the H.264 among a trace's packets into pictures.
func Videos(t *trace.Trace) (all []Video) {
	if !slices.ContainsFunc(t.Flows, func(f trace.Flow) bool { return f.Codec == sdp.H264 }) {
		return nil
	}
	for _, reel := range reelsOf(t, map[sdp.Codec]string{sdp.H264: extensions[sdp.H264]}) {
		if pictures := picturesOf(reel.inOrder()); len(pictures) > 0 {
			all = append(all, Video{reel.receiver, pictures})
		}
	}
	return all
}

// picturesOf ends a picture where the timestamp changes (RFC 6184 5.1). Parameter sets sent by themselves go with the next.
func picturesOf(packets []recorded) (pictures []Picture) {
	var next Picture
	var d h264.Depacketizer
	for i, p := range packets {
		if i > 0 && p.number != packets[i-1].number+1 {
			d.Lost()
		}
		next.At, next.Data = max(next.At, p.at), d.Append(next.Data, p.data)
		if i+1 < len(packets) && packets[i+1].stamp == p.stamp {
			continue
		}
		if next.IDR = hasUnit(next.Data, h264.IDR); next.IDR || hasUnit(next.Data, h264.NonIDR) {
			pictures, next = append(pictures, next), Picture{At: next.At}
		} else if len(next.Data) > h264.MaxPayload {
			next.Data = nil // too long for parameter sets
		}
	}
	return pictures
}

func hasUnit(stream []byte, wanted h264.UnitType) bool {
	const typeBits = 0x1f
	for unit := range bytes.SplitSeq(stream, []byte{0, 0, 1}) {
		if len(unit) > 0 && h264.UnitType(unit[0]&typeBits) == wanted {
			return true
		}
	}
	return false
}
