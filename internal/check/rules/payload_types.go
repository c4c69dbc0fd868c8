package rules

import (
	"fmt"
	"slices"

	"github.com/imsloop/imsloop/internal/proto/sdp"
	"github.com/imsloop/imsloop/internal/record/finding"
)

var offerMapping = shall("offer-answer.payload-type", finding.Read, "RFC 3264 8.3.2",
	"A party's payload type keeps its codec while its stream lasts, also after an SDP that left it out.")

// mapping is what a payload type has stood for in one stream.
type mapping struct {
	stream int // the index of its m= line
	format sdp.Format
}

// mappings judges the message's SDP by the payload types of its sender's agreed descriptions.
func (o *observer) mappings(d *dialog) {
	if !o.continues(d.agreed.by[o.from], o.SDP) {
		return
	}
	for i := range o.SDP.Media {
		now := &o.SDP.Media[i]
		if !d.agreed.keeps(o.from, i, now) {
			continue
		}
		for _, f := range now.Formats() {
			if old := d.agreed.format(o.from, i, f.PayloadType); old.Codec != "" && f.Codec != "" && !sameCodec(old, f) {
				o.fail(offerMapping, formatLine(now, "rtpmap", f)).
					say(about(now, fmt.Sprintf("payload type %d stood for another codec in an earlier SDP of the sender", f.PayloadType))).
					want(old.Encoding(), f.Encoding())
			}
		}
	}
}

func sameCodec(a, b sdp.Format) bool {
	return a.SameEncoding(b) && max(a.Channels, 1) == max(b.Channels, 1)
}

// continues is false if an exchange between the two may have been missed. That may have removed a stream, which frees its numbers.
func (o *observer) continues(previous, next *sdp.Description) bool {
	return previous != nil && (o.x.whole() || follows(previous, next))
}

// keeps reports whether an end's new m= line is still the agreed stream at that index.
func (a *agreement) keeps(of End, stream int, now *sdp.Media) bool {
	was := a.by[of].Media
	return stream < len(a.streams) && stream < len(was) && !a.streams[stream].Removed && !now.Removed() && was[stream].Kind == now.Kind
}

// format is what an end last meant by a payload type; the zero Format if it never used it.
func (a *agreement) format(of End, stream int, payloadType uint8) sdp.Format {
	if f, listed := a.by[of].Media[stream].Format(payloadType); listed {
		return f
	}
	if i := slices.IndexFunc(a.dropped[of], func(m mapping) bool { return m.stream == stream && m.format.PayloadType == payloadType }); i >= 0 {
		return a.dropped[of][i].format
	}
	return sdp.Format{}
}

// droppedFormats carries an end's unlisted payload types from one agreement to the next.
func (o *observer) droppedFormats(before, after *agreement, of End) (dropped []mapping) {
	if !o.continues(before.by[of], after.by[of]) {
		return nil
	}
	for i := range after.by[of].Media {
		now := &after.by[of].Media[i]
		if !before.keeps(of, i, now) {
			continue
		}
		keep := func(f sdp.Format) {
			if _, listed := now.Format(f.PayloadType); !listed {
				dropped = append(dropped, mapping{i, f})
			}
		}
		for _, f := range before.by[of].Media[i].Formats() {
			keep(f)
		}
		for _, m := range before.dropped[of] {
			if m.stream == i {
				keep(m.format)
			}
		}
	}
	return dropped
}
