package mediacheck

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/imsloop/imsloop/internal/proto/payload"
	"github.com/imsloop/imsloop/internal/proto/payload/amr"
	"github.com/imsloop/imsloop/internal/proto/payload/evs"
	"github.com/imsloop/imsloop/internal/proto/sdp"
)

// wrongStepsInARow make a fault. One odd step may be a frame that the sender had to drop.
const wrongStepsInARow = 3

// speech holds what an audio flow's payloads are checked against.
type speech struct {
	amrFormat amr.Format
	amrModes  amr.Modes
	evsFormat evs.Format
	evsRates  evs.Rates
	overhead  int // IP, UDP and RTP headers

	amrHeader amr.Payload
	evsHeader evs.Payload
	// The kinds of EVS frame that have come: Primary filler, other Primary, and AMR-WB IO.
	sawFiller, sawPrimary, sawIO bool

	previous      spoken // zero unless the packet before was speech of this codec
	wrongSteps    int
	longestPacket time.Duration // less one frame
}

// spoken is what a speech packet holds, whatever its codec.
type spoken struct {
	stamp  uint32
	frames int
	silent bool // it has comfort noise or a missing frame, so a gap may lie before or after it
	rate   int  // its highest, in bit/s
	lowest bool // no allowed mode is lower
	io     bool // it is in the AMR-WB IO mode of EVS
}

func (s *speech) configure(agreed sdp.Stream) {
	s.amrFormat, s.amrModes = payload.AMRFormat(agreed.Remote.Format), payload.AMRModes(agreed)
	if agreed.Remote.Format.Codec == sdp.EVS {
		s.evsFormat, s.evsRates = payload.EVSFormat(agreed), payload.EVSRates(agreed)
	}
	s.overhead, s.previous = payload.Overhead(agreed.Remote.RTP.Addr())+payload.RTPHeader, spoken{}
}

// holdsNoData reports whether a packet has NO_DATA frames alone. It can carry a CMR, but is no sign that speech flows.
func (f *flow) holdsNoData(a *arrival) bool {
	const longest = 16 // a CMR, the entries of 240 ms, and padding
	s, format := &f.speech, &f.agreed.Remote.Format
	if len(a.Payload) > longest || a.PayloadType != format.PayloadType || f.agreed.Encrypted {
		return false
	}
	switch format.Codec {
	case sdp.AMR, sdp.AMRWB:
		return s.amrFormat.Scan(a.Payload, &s.amrHeader) == nil &&
			!slices.ContainsFunc(s.amrHeader.Frames, func(f amr.Frame) bool { return f.Type != amr.NoData })
	case sdp.EVS:
		return s.evsFormat.Scan(a.Payload, &s.evsHeader) == nil &&
			!slices.ContainsFunc(s.evsHeader.Frames, func(t evs.FrameType) bool { return t&^evs.IO != evs.NoData })
	default:
		return false
	}
}

func (f *flow) checkAMR(a *arrival) {
	s := &f.speech
	if fault := s.scanAMR(a.Payload); fault != "" {
		f.reportFraming(a, s.amrFormat.String(), fault)
		s.previous = spoken{}
		return
	}
	band, packet := s.amrFormat.Band, spoken{stamp: a.Timestamp, frames: len(s.amrHeader.Frames)}
	for _, frame := range s.amrHeader.Frames {
		if frame.Type >= band.SID() {
			packet.silent = true
			continue
		}
		if rate := band.Rate(frame.Type); rate > packet.rate {
			packet.rate, packet.lowest = rate, s.amrModes&(1<<frame.Type-1) == 0
		}
		if !s.amrModes.Has(frame.Type) && a.settled && f.wants(mode) {
			f.report(mode, a.at, "a speech frame is in a mode outside the mode-set", "one of the modes "+listModes(s.amrModes),
				fmt.Sprintf("mode %d (%s kbit/s)", frame.Type, kbps(band.Rate(frame.Type))))
		}
	}
	f.checkSpoken(a, packet)
}

// scanAMR says what is wrong with a payload. Both formats can give the same length; but read in the wrong one,
// a payload then has stray bits set or seems damaged.
func (s *speech) scanAMR(data []byte) (fault string) {
	err := s.amrFormat.Scan(data, &s.amrHeader)
	if err == nil && isSound(s.amrHeader) {
		return ""
	}
	other := amr.Format{Band: s.amrFormat.Band, OctetAligned: !s.amrFormat.OctetAligned}
	var header amr.Payload
	switch {
	case other.Scan(data, &header) == nil && isSound(header):
		return other.String()
	case err != nil:
		return err.Error()
	case s.amrHeader.StrayBits:
		return "reserved bits that are not zero"
	default:
		return ""
	}
}

func isSound(header amr.Payload) bool {
	return !header.StrayBits && !slices.ContainsFunc(header.Frames, func(f amr.Frame) bool { return f.Damaged && f.Type != amr.NoData })
}

func (f *flow) checkEVS(a *arrival) {
	s := &f.speech
	if err := s.evsFormat.Scan(a.Payload, &s.evsHeader); err != nil {
		expected := "compact or header-full EVS"
		if s.evsFormat.Only {
			expected = "header-full EVS (hf-only=1)"
		}
		f.reportFraming(a, expected, err.Error())
		s.previous = spoken{}
		return
	}
	packet := spoken{stamp: a.Timestamp, frames: len(s.evsHeader.Frames)}
	for _, t := range s.evsHeader.Frames {
		if !t.IsSpeech() {
			packet.silent = true
			continue
		}
		if t.Rate() > packet.rate {
			packet.rate, packet.lowest, packet.io = t.Rate(), !s.evsRates.HasBelow(t), t.IsIO()
		}
		if !s.evsRates.Has(t) && a.settled && f.wants(mode) {
			f.report(mode, a.at, "a speech frame has a rate that br, bw and mode-set do not allow",
				"one of "+listRates(s.evsRates, t&evs.IO)+" kbit/s", kbps(t.Rate())+" kbit/s")
		}
	}
	switch {
	case packet.rate == 0:
	case packet.io:
		s.sawIO = true
	case evs.IsFiller(a.Payload, s.evsHeader):
		s.sawFiller = true
	default:
		s.sawPrimary = true
	}
	f.reverse.modes.noteRequest(s.evsHeader.Request)
	f.checkEVSMode(a, packet)
	f.checkSpoken(a, packet)
}

func (f *flow) checkSpoken(a *arrival, packet spoken) {
	s, peer := &f.speech, &f.agreed.Remote
	length := time.Duration(packet.frames) * payload.FrameTime
	s.longestPacket = max(s.longestPacket, length-payload.FrameTime)
	if a.settled && peer.MaxPTime > 0 && length > max(peer.MaxPTime, payload.FrameTime) {
		f.report(maxPTime, a.at, "a packet holds more speech than the receiver's maxptime", "at most "+peer.MaxPTime.String(), length.String())
	}
	// A sender that cannot go lower is not to blame for a b=AS that no mode fits.
	used := payload.Kbps(len(a.Payload)+s.overhead, packet.frames)
	if a.settled && peer.AS > 0 && used > peer.AS && f.isSteady(packet) && packet.rate > 0 && !packet.lowest && f.wants(bandwidth) {
		f.report(bandwidth, a.at, "the speech mode needs more than the receiver's b=AS", fmt.Sprintf("at most %d kbit/s", peer.AS),
			fmt.Sprintf("%d kbit/s with headers, in the %s kbit/s mode", used, kbps(packet.rate)))
	}
	f.checkRequest(a, packet)
	if a.order == next && a.settled && s.previous.frames > 0 {
		f.checkStep(a, packet)
	}
	if a.order != late {
		s.previous = packet
	}
}

// isSteady reports whether a packet is as long as the one before, with no pause between them. One that is
// cut short by a silence (RFC 4867 4.3.2) says nothing of bandwidth.
func (f *flow) isSteady(packet spoken) bool {
	previous := f.speech.previous
	return packet.frames == previous.frames && int(int32(packet.stamp-previous.stamp)) <= packet.frames*f.agreed.Remote.Format.ClockRate/50
}

// checkStep allows a longer step over a silence, and a shorter one where frames are repeated (RFC 4867 3.7.1).
func (f *flow) checkStep(a *arrival, packet spoken) {
	s := &f.speech
	frame := max(f.agreed.Remote.Format.ClockRate/50, 1)
	step, want := int(int32(packet.stamp-s.previous.stamp)), s.previous.frames*frame
	bringsNewFrame := step+packet.frames*frame > want
	if step%frame == 0 && bringsNewFrame && (step <= want || a.Marker || packet.silent || s.previous.silent) {
		s.wrongSteps = 0
		return
	}
	if s.wrongSteps++; s.wrongSteps >= wrongStepsInARow {
		f.report(timestampStep, a.at, fmt.Sprintf("the timestamp must step by %d for each frame", frame),
			"a step of "+strconv.Itoa(want), "a step of "+strconv.Itoa(step))
	}
}

func kbps(bitsPerSecond int) string { return payload.Mode(bitsPerSecond).String() }

func listModes(modes amr.Modes) string {
	var words []string
	for m := range amr.NoData {
		if modes.Has(m) {
			words = append(words, strconv.Itoa(int(m)))
		}
	}
	return strings.Join(words, ",")
}

func listRates(rates evs.Rates, from evs.FrameType) string {
	var words []string
	for t := from; t.IsSpeech(); t++ {
		if rates.Has(t) {
			words = append(words, kbps(t.Rate()))
		}
	}
	return strings.Join(words, ", ")
}
