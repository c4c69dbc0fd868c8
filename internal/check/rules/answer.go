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
	answerStreams = shall("offer-answer.streams", finding.Read, "RFC 3264 6, 6.1",
		"An answer has the m= lines of the offer: as many, in the same order.")
	answerPortZero = shall("offer-answer.port-zero", finding.Read, "RFC 3264 8.2",
		"A stream offered with port 0 is answered with port 0.")
	answerDirection = shall("offer-answer.direction", finding.Read, "RFC 3264 6.1",
		"An answer sends only what the offer receives, and receives only what it sends.")
	answerCodec = shall("offer-answer.common-codec", finding.Read, "RFC 3264 6.1",
		"An accepted stream has at least one of the offered codecs.")
	answerSubset = should("offer-answer.formats", finding.Derived, "RFC 3264 6.1",
		"An answer keeps the offer's payload types, and lists only offered formats. The RFC allows others, but they cannot be sent.")
	answerOneCodec = should("offer-answer.one-speech-codec", finding.Read, "TS 26.114 6.2.2.3",
		"An answer with AMR, AMR-WB or EVS has one speech payload type.")
)

// answer judges an answer against its offer.
func (j *judge) answer(offer, answer *sdp.Description) {
	if len(answer.Media) != len(offer.Media) {
		j.fail(answerStreams, 0).say("the answer must have one m= line for each of the offer; a stream is refused with port 0").
			want(kinds(offer), kinds(answer))
	}
	for i := range min(len(offer.Media), len(answer.Media)) {
		o, a := &offer.Media[i], &answer.Media[i]
		if b := j.check(answerStreams, mLine(a), o.Kind == a.Kind); b != nil {
			b.say(fmt.Sprintf("m= line %d of the answer must have the media type of the offer's", i+1)).want(string(o.Kind), string(a.Kind))
			continue
		}
		if o.Removed() {
			if b := j.check(answerPortZero, mLine(a), a.Removed()); b != nil {
				b.say(about(a, "the offer removes the stream, so the answer must have port 0")).want("0", strconv.Itoa(a.Port))
			}
		} else if !a.Removed() {
			j.acceptedStream(o, a)
		}
	}
	j.rtcpOn(answer, offer)
}

func kinds(d *sdp.Description) string {
	names := make([]string, len(d.Media))
	for i := range d.Media {
		names[i] = string(d.Media[i].Kind)
	}
	return orAbsent(strings.Join(names, ", "))
}

func (j *judge) acceptedStream(o, a *sdp.Media) {
	j.direction(o, a)
	j.profile(o, a)
	j.answeredStrengths(o, a)
	if o.IsRTP() && a.IsRTP() {
		j.formats(o, a)
		j.oneSpeechCodec(a)
		j.feedback(o, a)
		j.rtcpZeroKept(o, a)
	}
}

func (j *judge) direction(o, a *sdp.Media) {
	offered, answered := o.Direction(), a.Direction()
	line, actual := mLine(a), "no direction, which means sendrecv"
	if l, ok := a.EffectiveDirectionLine(); ok {
		line, actual = l.Number, string(answered)
	}
	legal := (!answered.Sends() || offered.Receives()) && (!answered.Receives() || offered.Sends())
	if b := j.check(answerDirection, line, legal); b != nil {
		article, allowed := "a", string(offered.Reverse())+" or inactive"
		if offered == sdp.Inactive {
			article, allowed = "an", string(sdp.Inactive)
		}
		b.say(about(a, fmt.Sprintf("the answer to %s %s offer must be %s", article, offered, allowed))).want(allowed, actual)
	}
}

func (j *judge) formats(o, a *sdp.Media) {
	shared := false
	var strangers []sdp.Format
	for _, f := range a.Formats() {
		offered, matched := o.Match(f)
		sameNumber, listed := o.Format(f.PayloadType)
		switch {
		case matched:
			shared = shared || !f.Codec.IsAuxiliary()
			j.answeredFormat(a, offered, f)
			if offered.PayloadType != f.PayloadType {
				strangers = append(strangers, f)
			}
		// An rtpmap is missing, and has a finding of its own.
		case listed && (f.Codec == "" || sameNumber.Codec == ""):
			shared = true
		default:
			strangers = append(strangers, f)
		}
	}
	if b := j.check(answerCodec, mLine(a), shared); b != nil {
		b.say(about(a, "the answer accepts the stream with none of the offered codecs")).
			want("one of "+describe(o.Formats()), describe(a.Formats()))
	} else if b := j.check(answerSubset, mLine(a), len(strangers) == 0); b != nil {
		b.say(about(a, "the answer lists a format that was not offered under that payload type")).
			want("only "+describe(o.Formats()), describe(strangers))
	}
}

func describe(formats []sdp.Format) string {
	texts := make([]string, len(formats))
	for i, f := range formats {
		if texts[i] = strconv.Itoa(int(f.PayloadType)); f.Codec != "" {
			texts[i] += " " + f.Encoding()
		}
	}
	return orAbsent(strings.Join(texts, ", "))
}

func (j *judge) oneSpeechCodec(a *sdp.Media) {
	count, mtsi := 0, false
	for _, f := range a.Formats() {
		if f.Codec != "" && !f.Codec.IsAuxiliary() {
			count++
		}
		mtsi = mtsi || isAMR(f.Codec) || f.Codec == sdp.EVS
	}
	if !mtsi {
		return
	}
	if b := j.check(answerOneCodec, mLine(a), count == 1); b != nil {
		speech := slices.DeleteFunc(slices.Clone(a.Formats()), func(f sdp.Format) bool { return f.Codec.IsAuxiliary() })
		b.say(about(a, "the answer should choose one speech payload type")).want("one", describe(speech))
	}
}
