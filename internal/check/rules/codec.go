package rules

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/imsloop/imsloop/internal/proto/sdp"
	"github.com/imsloop/imsloop/internal/record/finding"
)

var (
	codecClockRate = shall("codec.clock-rate", finding.Derived, "RFC 4566 6, RFC 4867 8.2, RFC 6184 8.2.1, TS 26.114 A.14",
		"An rtpmap has a clock rate: 8000 for AMR, 16000 for AMR-WB and EVS, 90000 for H.264.")
	codecEventRate = should("codec.event-rate", finding.Derived, "RFC 4733 2.1",
		"telephone-event has the clock rate of a codec of its stream.")
	codecParameter = shall("codec.parameter", finding.Derived, "RFC 4867 8.1, RFC 6184 8.1",
		"The fmtp parameters of AMR, AMR-WB and H.264 have permitted values.")
	codecMaxRed = should("codec.max-red", finding.Read, "TS 26.114 6.2.2.2, 6.2.2.3",
		"AMR and AMR-WB have a max-red of at most 220.")
)

func clockRateOf(c sdp.Codec) int {
	switch c {
	case sdp.AMR:
		return 8000
	case sdp.AMRWB, sdp.EVS:
		return 16000
	case sdp.H264:
		return 90000
	default:
		return 0
	}
}

func isAMR(c sdp.Codec) bool { return c == sdp.AMR || c == sdp.AMRWB }

func (j *judge) codecs(m *sdp.Media) {
	for _, f := range m.Formats() {
		switch {
		case f.Codec == sdp.TelephoneEvent:
			j.eventRate(m, f)
		case f.Codec != "":
			j.clockRate(m, f)
		}
		for _, p := range f.Params {
			if allowed := permitted(f.Codec, p); allowed != "" {
				j.fail(codecParameter, formatLine(m, "fmtp", f)).
					say(about(m, fmt.Sprintf("%s has a value that %s does not permit", p.Name, f.Codec))).want(allowed, p.Value)
			}
		}
		if isAMR(f.Codec) {
			j.maxRed(m, f)
		}
	}
}

func (j *judge) clockRate(m *sdp.Media, f sdp.Format) {
	rate := clockRateOf(f.Codec)
	if f.ClockRate == 0 {
		j.fail(codecClockRate, formatLine(m, "rtpmap", f)).say(about(m, "the rtpmap of "+string(f.Codec)+" has no clock rate"))
	} else if rate != 0 && rate != f.ClockRate {
		j.fail(codecClockRate, formatLine(m, "rtpmap", f)).say(about(m, "the clock rate of "+string(f.Codec)+" is fixed")).
			want(strconv.Itoa(rate), strconv.Itoa(f.ClockRate))
	}
}

func (j *judge) eventRate(m *sdp.Media, events sdp.Format) {
	if !slices.ContainsFunc(m.Formats(), func(f sdp.Format) bool {
		return f.Codec == "" || f.ClockRate == events.ClockRate && !f.Codec.IsAuxiliary()
	}) {
		j.fail(codecEventRate, formatLine(m, "rtpmap", events)).
			say(about(m, "no codec of the stream has the clock rate of this telephone-event"))
	}
}

func (j *judge) maxRed(m *sdp.Media, f sdp.Format) {
	const limit = 220
	value, _ := f.Params.Get("max-red")
	if n, ok := sdp.Number(value); !ok || n > limit {
		j.fail(codecMaxRed, formatLine(m, "fmtp", f)).
			say(about(m, fmt.Sprintf("payload type %d should have a max-red of at most %d", f.PayloadType, limit))).
			want("0 to 220", orAbsent(value))
	}
}

// permitted returns the values that a parameter may have, or "" if it has one of them or is not known.
func permitted(c sdp.Codec, p sdp.Param) string {
	switch {
	case isAMR(c):
		return permittedForAMR(c, p)
	case c != sdp.H264:
		return ""
	case p.Name == "packetization-mode":
		return unlessWithin(p.Value, 0, 2)
	case p.Name == "level-asymmetry-allowed":
		return unlessWithin(p.Value, 0, 1)
	case p.Name == "profile-level-id":
		if _, ok := parseProfileLevel(p.Value); !ok {
			return "six hex digits"
		}
	}
	return ""
}

func permittedForAMR(c sdp.Codec, p sdp.Param) string {
	switch p.Name {
	case "octet-align", "crc", "robust-sorting", "mode-change-neighbor":
		return unlessWithin(p.Value, 0, 1)
	case "mode-change-capability", "mode-change-period":
		return unlessWithin(p.Value, 1, 2)
	case "max-red":
		return unlessWithin(p.Value, 0, 0xffff)
	case "mode-set":
		highest := 7
		if c == sdp.AMRWB {
			highest = 8
		}
		for mode := range strings.SplitSeq(p.Value, ",") {
			if allowed := unlessWithin(strings.TrimSpace(mode), 0, highest); allowed != "" {
				return "a list of modes from " + allowed
			}
		}
	}
	return ""
}

func unlessWithin(value string, lowest, highest int) string {
	if n, ok := sdp.Number(value); ok && n >= lowest && n <= highest {
		return ""
	}
	return fmt.Sprintf("%d to %d", lowest, highest)
}
