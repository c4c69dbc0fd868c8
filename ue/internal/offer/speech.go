package offer

import (
	"slices"
	"strconv"
	"strings"

	"github.com/imsloop/imsloop/internal/config"
	"github.com/imsloop/imsloop/internal/proto/sdp"
	"github.com/imsloop/imsloop/ue/internal/description"
)

const (
	narrowband = 8000
	wideband   = 16000
	// firstSpeechType is the first payload type of a speech offer.
	firstSpeechType = 104
)

var (
	maxRed               = sdp.Param{Name: "max-red", Value: "220"}
	modeChangeCapability = sdp.Param{Name: "mode-change-capability", Value: "2"}
	octetAlign           = sdp.Param{Name: "octet-align", Value: "1"}
	allEvents            = sdp.Params{{Name: "0-15"}}
)

func (s *Session) proposeSpeech(lines []line, desired DesiredMedia) []line {
	i := find(lines, sdp.Audio)
	if desired.NoSpeech {
		if i >= 0 {
			lines[i].remove()
		}
		return lines
	}
	var l *line
	if i >= 0 {
		l = &lines[i]
	} else {
		lines, l = lineFor(lines, sdp.Audio)
		s.startSpeech(l)
	}
	// Only plain two-way speech may do without RTCP (TS 26.114 7.3.1).
	switch plain := !desired.Hold && !s.held && !desired.Video; {
	case plain && s.quiet:
		l.rs, l.rr = 0, 0
	case l.rr == 0:
		l.rr = speechRR
	}
	return lines
}

// startSpeech offers every codec, unless the line carried speech before: that comes back as it was.
func (s *Session) startSpeech(l *line) {
	if playedBefore := l.direction != ""; !playedBefore {
		*l = line{Slot: l.Slot, proto: avp, formats: speechFormats(s.setup.UE), qos: qos{used: s.preconditions}}
	}
	l.port = s.setup.Resources.Port(l.Slot)
}

// speechFormats are those of a first offer (TS 26.114 6.2.2.2).
func speechFormats(ue *config.UE) []sdp.Format {
	formats := make([]sdp.Format, 0, 8)
	add := func(codec sdp.Codec, rate int, params ...sdp.Param) {
		f := sdp.Format{PayloadType: uint8(firstSpeechType + len(formats)), Codec: codec, ClockRate: rate, Params: params}
		if codec != sdp.TelephoneEvent {
			f.Channels = 1
		}
		formats = append(formats, f)
	}
	for _, name := range ue.Codecs {
		codec := sdp.Codec(name)
		if codec == sdp.EVS {
			for _, c := range offeredEVS(ue.EVS) {
				add(codec, wideband, c.params(maxRed)...)
			}
			continue
		}
		if ue.Choices.OctetAlign {
			add(codec, clockRate(codec), modeChangeCapability, maxRed, octetAlign)
		}
		add(codec, clockRate(codec), modeChangeCapability, maxRed)
	}
	for _, rate := range [...]int{wideband, narrowband} {
		if slices.ContainsFunc(formats, func(f sdp.Format) bool { return f.ClockRate == rate }) {
			add(sdp.TelephoneEvent, rate, allEvents...)
		}
	}
	return formats
}

// remember notes the payload types of an offer's speech.
func (s *Session) remember(offer *description.Description) {
	s.numbered = slices.Clip(s.numbered) // a copy of the session shares the array
	for i := range offer.Media {
		for _, f := range offer.Media[i].Formats {
			if offer.Media[i].Kind == sdp.Audio && !hasNumber(s.numbered, f.PayloadType) {
				s.numbered = append(s.numbered, f)
			}
		}
	}
}

func hasNumber(formats []sdp.Format, number uint8) bool {
	return slices.ContainsFunc(formats, func(f sdp.Format) bool { return f.PayloadType == number })
}

// widen adds the phone's other codecs to those in use, for a peer that asks for an offer (RFC 3261 14.2).
// No payload type changes its meaning (RFC 3264 8.3.2).
func (s *Session) widen(inUse []sdp.Format) []sdp.Format {
	const firstDynamic, lastDynamic = 96, 127
	formats := slices.Clone(inUse)
	for _, f := range speechFormats(s.setup.UE) {
		if slices.ContainsFunc(inUse, f.SameEncoding) {
			continue
		}
		same := slices.IndexFunc(s.numbered, func(old sdp.Format) bool { return old.SameEncoding(f) && slices.Equal(old.Params, f.Params) })
		if same >= 0 {
			f.PayloadType = s.numbered[same].PayloadType
		} else {
			for f.PayloadType = firstDynamic; hasNumber(s.numbered, f.PayloadType) || hasNumber(formats, f.PayloadType); {
				f.PayloadType++
			}
		}
		if f.PayloadType <= lastDynamic && !hasNumber(formats, f.PayloadType) {
			formats = append(formats, f)
		}
	}
	isEvents := func(f sdp.Format) bool { return f.Codec == sdp.TelephoneEvent }
	speech := slices.DeleteFunc(slices.Clone(formats), isEvents)
	return append(speech, slices.DeleteFunc(formats, func(f sdp.Format) bool { return !isEvents(f) })...)
}

func clockRate(codec sdp.Codec) int {
	if codec == sdp.AMR {
		return narrowband
	}
	return wideband
}

// chooseSpeech takes the first codec of the offer that the phone has, in exactly one payload type,
// and telephone-event at its clock rate (TS 26.114 6.2.2.3).
func (s *Session) chooseSpeech(l *line, m *description.Media) bool {
	usable := slices.DeleteFunc(slices.Clone(m.Formats), func(f sdp.Format) bool { return !s.plays(f) })
	if len(usable) == 0 {
		return false
	}
	codec := usable[0].Codec
	usable = slices.DeleteFunc(usable, func(f sdp.Format) bool { return f.Codec != codec })
	var speech sdp.Format
	if codec == sdp.EVS {
		speech = answerEVS(usable, s.setup.UE.EVS)
	} else {
		speech = answerAMR(usable)
	}
	l.formats = []sdp.Format{speech}
	for _, f := range m.Formats {
		if f.Codec == sdp.TelephoneEvent && f.ClockRate == speech.ClockRate {
			f.Params = allEvents
			l.formats = append(l.formats, f)
			break
		}
	}
	return true
}

func (s *Session) plays(f sdp.Format) bool {
	if !slices.Contains(s.setup.UE.Codecs, config.Codec(f.Codec)) || f.ClockRate != clockRate(f.Codec) || f.Channels > 1 {
		return false
	}
	_, interleaved := f.Params.Get("interleaving")
	return !interleaved && f.Params.Or("crc", "0") == "0" && f.Params.Or("robust-sorting", "0") == "0" && knowsModes(f)
}

// knowsModes reports whether the mode-set, which an answer cannot change, has only modes that exist.
func knowsModes(f sdp.Format) bool {
	highest := 8
	if f.Codec == sdp.AMR {
		highest = 7
	}
	for mode := range strings.SplitSeq(f.Params.Or("mode-set", "0"), ",") {
		if n, err := strconv.Atoi(strings.TrimSpace(mode)); err != nil || n < 0 || n > highest {
			return false
		}
	}
	return true
}

// answerAMR prefers the bandwidth-efficient form, and repeats what binds both sides (RFC 4867 8.3.1).
func answerAMR(offered []sdp.Format) sdp.Format {
	efficient := slices.IndexFunc(offered, func(f sdp.Format) bool { return f.Params.Or("octet-align", "0") != "1" })
	f := offered[max(efficient, 0)]
	f.Params = append(only(f.Params, "octet-align", "mode-set"), modeChangeCapability, maxRed)
	return f
}

// only returns a copy with just the parameters of these names.
func only(params sdp.Params, names ...string) sdp.Params {
	return slices.DeleteFunc(slices.Clone(params), func(p sdp.Param) bool { return !slices.Contains(names, p.Name) })
}
