package rules

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/imsloop/imsloop/internal/proto/sdp"
	"github.com/imsloop/imsloop/internal/record/finding"
)

var (
	sdpConnection = shall("sdp.connection", finding.Read, "RFC 4566 5.7",
		"Every stream has a c= line, its own or the session's.")
	sdpRtpmap = shall("sdp.rtpmap-missing", finding.Derived, "RFC 4566 8.2.3, RFC 3264 6.1",
		"Every dynamic payload type of an m= line has an rtpmap.")
	sdpStray = shouldButBindsCase("sdp.format-unlisted", finding.Derived, "RFC 4566 6",
		"Every rtpmap, fmtp and rtcp-fb names a payload type of its m= line.")
	sdpRepeated = shall("sdp.repeated", finding.Derived, "RFC 4566 6",
		"A payload type does not have two different rtpmap or fmtp lines, nor a stream two directions.")
	sdpDuplicate = shouldButBindsCase("sdp.duplicate", finding.Derived, "RFC 4566 6",
		"An rtpmap or fmtp line is not there twice.")
	sdpPtimeZero = shall("sdp.ptime-zero", finding.Read, "RFC 3264 5.1",
		"ptime is above 0.")
	sdpPtime = shouldButBindsCase("sdp.ptime", finding.Derived, "RFC 4566 6",
		"ptime is not above maxptime.")
	sdpBandwidth = shouldButBindsCase("sdp.session-bandwidth", finding.Derived, "RFC 4566 5.8",
		"The session's b=AS is not below that of one of its streams.")
)

// description applies the rules that need no other description.
func (j *judge) description(d *sdp.Description) {
	j.sdpSyntax(d)
	j.sessionBandwidth(d)
	for i := range d.Media {
		// All but the m= line of a removed stream is ignored (RFC 3264 8.2).
		m := &d.Media[i]
		if m.Removed() {
			continue
		}
		if _, ok := m.Connection(); !ok {
			j.fail(sdpConnection, mLine(m)).say(about(m, "there is no c= line, here or for the session")).want("c=", absent)
		}
		j.oneDirection(m)
		j.preconditionTable(m)
		j.potentialConfigs(m)
		if m.IsRTP() {
			j.payloadTypes(m)
			j.codecs(m)
			j.packetTimes(m)
			j.rtcpLimits(m)
		}
	}
}

// about starts a message with the stream it concerns.
func about(m *sdp.Media, text string) string { return string(m.Kind) + ": " + text }

func mLine(m *sdp.Media) int { return m.Lines[0].Number }

// formatLine is the line of a payload type's rtpmap or fmtp, or else the m= line.
func formatLine(m *sdp.Media, attribute string, f sdp.Format) int {
	if l, ok := m.FormatLine(attribute, f.PayloadType); ok {
		return l.Number
	}
	return mLine(m)
}

func (j *judge) sessionBandwidth(d *sdp.Description) {
	session, ok := d.Session.Bandwidth("AS")
	if !ok {
		return
	}
	var widest *sdp.Media
	most := 0
	for i := range d.Media {
		if as, _ := d.Media[i].Bandwidth("AS"); as > most && !d.Media[i].Removed() {
			widest, most = &d.Media[i], as
		}
	}
	l, _ := d.Session.Find('b', "AS")
	if b := j.check(sdpBandwidth, l.Number, session >= most); b != nil {
		b.say(fmt.Sprintf("the session's bandwidth is below that of its %s stream", widest.Kind)).
			want("at least "+strconv.Itoa(most), strconv.Itoa(session))
	}
}

func (j *judge) oneDirection(m *sdp.Media) {
	first, _ := m.DirectionLine()
	for _, l := range m.Lines {
		if l.IsDirection() && l.Value != first.Value {
			j.fail(sdpRepeated, l.Number).say(about(m, "the stream is both "+first.Value+" and "+l.Value))
		}
	}
}

func (j *judge) payloadTypes(m *sdp.Media) {
	var mapped, parameterised [sdp.MaxPayloadType + 1]bool
	for _, l := range m.Lines {
		var seen *[sdp.MaxPayloadType + 1]bool
		switch {
		case l.Is('a', "rtpmap"):
			seen = &mapped
		case l.Is('a', "fmtp"):
			seen = &parameterised
		case !l.Is('a', "rtcp-fb"):
			continue
		}
		pt, _, ok := sdp.CutPayloadType(l.Arg())
		if !ok {
			continue
		}
		if _, listed := m.Format(pt); !listed {
			j.fail(sdpStray, l.Number).say(about(m, fmt.Sprintf("the %s is for payload type %d, which the m= line does not list", l.Name(), pt)))
		}
		if seen == nil {
			continue
		}
		if seen[pt] {
			r := sdpRepeated
			if first, _ := m.FormatLine(l.Name(), pt); first.Value == l.Value {
				r = sdpDuplicate
			}
			j.fail(r, l.Number).say(about(m, fmt.Sprintf("payload type %d has a second %s", pt, l.Name())))
		}
		seen[pt] = true
	}
	i := slices.IndexFunc(m.Formats(), func(f sdp.Format) bool { return f.PayloadType >= sdp.FirstDynamic && !mapped[f.PayloadType] })
	if b := j.check(sdpRtpmap, mLine(m), i < 0); b != nil {
		pt := m.Formats()[i].PayloadType
		b.say(about(m, fmt.Sprintf("payload type %d has no rtpmap", pt))).want(fmt.Sprintf("a=rtpmap:%d", pt), absent)
	}
}

func (j *judge) packetTimes(m *sdp.Media) {
	l, _ := m.Find('a', "ptime")
	if _, ok := sdp.Number(l.Arg()); !ok {
		return
	}
	ptime, limit := m.PTime(), m.MaxPTime()
	if ptime == 0 {
		j.fail(sdpPtimeZero, l.Number).say(about(m, "a packet cannot last 0 ms")).want("above 0", l.Arg())
	} else if b := j.check(sdpPtime, l.Number, limit == 0 || ptime <= limit); b != nil {
		b.say(about(m, "ptime is above maxptime")).want(fmt.Sprintf("at most %d", limit.Milliseconds()), l.Arg())
	}
}
