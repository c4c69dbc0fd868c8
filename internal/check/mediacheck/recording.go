package mediacheck

import (
	"cmp"
	"fmt"
	"net/netip"
	"slices"
	"strings"
	"time"

	"github.com/pion/rtp"

	"github.com/imsloop/imsloop/internal/proto/payload"
	"github.com/imsloop/imsloop/internal/proto/payload/amr"
	"github.com/imsloop/imsloop/internal/proto/payload/evs"
	"github.com/imsloop/imsloop/internal/proto/payload/h264"
	"github.com/imsloop/imsloop/internal/proto/sdp"
	"github.com/imsloop/imsloop/internal/record/trace"
	"github.com/imsloop/imsloop/internal/sim/network"
)

// longestFilledGap is the most frames of silence or loss that an audio file spells out. A longer gap, a hold, is cut.
const longestFilledGap = 25

var extensions = map[sdp.Codec]string{sdp.AMR: "amr", sdp.AMRWB: "awb", sdp.EVS: "awb", sdp.H264: "h264"}

// Recording is a playable file of what one party received on one stream.
type Recording struct {
	Name string // such as "ss-received-0.awb": the party, and the m= line from 0
	Data []byte
}

// reel gathers the packets of one file.
type reel struct {
	name     string
	receiver trace.Party
	packets  []recorded
	ssrc     uint32
	number   int64 // of the last packet
}

type recorded struct {
	number int64 // the sequence number, unwrapped
	at     time.Duration
	stamp  uint32
	format sdp.Format
	evs    evs.Format
	data   []byte
}

// port is where a party receives a stream.
type port struct {
	reel   *reel
	format sdp.Format
	evs    evs.Format
}

// Recordings turns a trace's packets into .amr, .awb and .h264 files, in the order of their streams.
// Of EVS they hold the AMR-WB IO mode: there is nothing to play the Primary mode with.
func Recordings(t *trace.Trace) []Recording {
	var all []Recording
	for _, reel := range reelsOf(t, extensions) {
		if data := reel.file(); data != nil {
			all = append(all, Recording{reel.name, data})
		}
	}
	return all
}

// reelsOf sorts the packets of some codecs, given with the extensions of their files, by who received them.
func reelsOf(t *trace.Trace, extensions map[sdp.Codec]string) []*reel {
	if len(t.Parties) < 2 {
		return nil
	}
	r := recorder{parties: t.Parties, extensions: extensions, ports: map[netip.AddrPort]port{}}
	entries := t.Entries
	for _, p := range t.Packets {
		for ; len(entries) > 0 && entries[0].At <= p.At; entries = entries[1:] {
			r.follow(entries[0].State)
		}
		r.packet(p)
	}
	return r.reels
}

type recorder struct {
	extensions map[sdp.Codec]string
	parties    []trace.Party
	state      *trace.State
	ports      map[netip.AddrPort]port
	reels      []*reel
}

func (r *recorder) follow(state *trace.State) {
	if state == nil || state == r.state {
		return
	}
	r.state = state
	for _, s := range state.Streams {
		for party, end := range [...]sdp.End{s.Local, s.Remote} {
			extension, playable := r.extensions[end.Format.Codec]
			if !playable || s.Encrypted {
				delete(r.ports, end.RTP)
				continue
			}
			name := fmt.Sprintf("%s-received-%d.%s", fileName(r.parties[party]), s.Index, extension)
			i := slices.IndexFunc(r.reels, func(reel *reel) bool { return reel.name == name })
			if i < 0 {
				i, r.reels = len(r.reels), append(r.reels, &reel{name: name, receiver: r.parties[party]})
			}
			r.ports[end.RTP] = port{r.reels[i], end.Format, payload.EVSFormat(s)}
		}
	}
}

// fileName keeps the letters and digits of a party's name, which in a capture is an address.
func fileName(party trace.Party) string {
	return strings.Map(func(r rune) rune {
		if r >= 'a' && r <= 'z' || r >= '0' && r <= '9' {
			return r
		}
		return '_'
	}, strings.ToLower(string(party)))
}

func (r *recorder) packet(p network.Packet) {
	var packet rtp.Packet
	port, known := r.ports[p.To]
	if !known || p.Lost || p.Transport != network.UDP || parseRTP(p.Payload, &packet) != nil || packet.PayloadType != port.format.PayloadType {
		return
	}
	reel := port.reel
	ahead := int64(int16(packet.SequenceNumber - uint16(reel.number)))
	if len(reel.packets) == 0 || packet.SSRC != reel.ssrc || ahead <= -memory {
		ahead += 2 << 16 // a new source goes behind everything before it
	}
	reel.ssrc, reel.number = packet.SSRC, reel.number+ahead
	reel.packets = append(reel.packets, recorded{reel.number, p.At, packet.Timestamp, port.format, port.evs, packet.Payload})
}

// inOrder has each packet once, in the order in which they were sent.
func (r *reel) inOrder() []recorded {
	slices.SortStableFunc(r.packets, func(a, b recorded) int { return cmp.Compare(a.number, b.number) })
	return slices.CompactFunc(r.packets, func(a, b recorded) bool { return a.number == b.number })
}

// file returns nil if nothing playable arrived.
func (r *reel) file() []byte {
	switch packets := r.inOrder(); {
	case len(packets) == 0:
		return nil
	case packets[0].format.Codec == sdp.H264:
		return videoFile(packets)
	default:
		return audioFile(packets)
	}
}

// frames is nil for a payload that is broken, or has nothing playable.
func (p recorded) frames() []amr.Frame {
	if p.format.Codec != sdp.EVS {
		content, _ := payload.AMRFormat(p.format).Parse(p.data)
		return content.Frames
	}
	var header evs.Payload
	if p.evs.Scan(p.data, &header) != nil || !slices.ContainsFunc(header.Frames, evs.FrameType.IsIO) {
		return nil
	}
	return evs.IOFrames(p.data, header)
}

func audioFile(packets []recorded) []byte {
	var file amr.File
	var nextStamp uint32
	for _, p := range packets {
		format, step := payload.AMRFormat(p.format), max(p.format.ClockRate/50, 1)
		content := p.frames()
		if content == nil {
			continue
		}
		frames, gap := content, int(int32(p.stamp-nextStamp))/step
		if len(file.Frames) > 0 && gap >= -amr.MaxFrames && gap <= longestFilledGap {
			frames = frames[min(max(-gap, 0), len(frames)):] // those before were sent twice
			for range gap {
				file.Frames = append(file.Frames, amr.Frame{Type: amr.NoData})
			}
		}
		file.Band, file.Frames = format.Band, append(file.Frames, frames...)
		nextStamp = p.stamp + uint32(len(content)*step)
	}
	if len(file.Frames) == 0 {
		return nil
	}
	return file.Bytes()
}

func videoFile(packets []recorded) []byte {
	var stream []byte
	var d h264.Depacketizer
	for i, p := range packets {
		if i > 0 && p.number != packets[i-1].number+1 {
			d.Lost()
		}
		stream = d.Append(stream, p.data)
	}
	return stream
}
