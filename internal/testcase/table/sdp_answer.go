package table

import (
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/imsloop/imsloop/internal/proto/sdp"
)

// ErrUnacceptableOffer marks the error of a table that can give no legal answer to the UE's offer.
// That is no defect of the table: the offer is to be refused.
var ErrUnacceptableOffer = errors.New("the offer cannot be accepted")

// unacceptable is an ErrUnacceptableOffer, with its cause.
type unacceptable string

func (u unacceptable) Error() string { return string(u) }

func (unacceptable) Is(target error) bool { return target == ErrUnacceptableOffer }

// fitToOffer makes a legal answer of what the rows gave. A clause prints the answer to the offer that it expects, so what
// its table leaves unsaid follows the offer that came. What a row says stands, so that a wrong row can be found.
func (d *sdpDraft) fitToOffer() error {
	d.refuseTheRest()
	d.repeatTiming()
	for _, s := range d.streams {
		offered := d.theirs(s)
		if offered == nil {
			continue
		}
		s.fitProfile(offered)
		if s.removed() || offered.Removed() {
			continue
		}
		if err := checkTransport(offered); err != nil {
			return err
		}
		if err := d.fitPreconditions(s, offered); err != nil {
			return err
		}
		d.fitDirection(s, offered)
		s.fitFraming(offered)
	}
	return nil
}

// refuseTheRest answers with port 0 the offered streams that the table does not name (RFC 3264 6).
func (d *sdpDraft) refuseTheRest() {
	for i := range d.Theirs.Media {
		if !slices.ContainsFunc(d.streams, func(s *section) bool { return s.index == i }) {
			d.streams = append(d.streams, refusal(&d.Theirs.Media[i]))
		}
	}
	slices.SortFunc(d.streams, func(a, b *section) int { return a.index - b.index })
}

func refusal(m *sdp.Media) *section {
	s := &section{index: m.Index, kind: m.Kind}
	s.add(m.WithPort(0)[0])
	return s
}

// repeatTiming gives the answer the t= line of the offer (RFC 3264 6).
func (d *sdpDraft) repeatTiming() {
	offered, _ := d.Theirs.Session.First('t')
	start, stop, _ := strings.Cut(offered.Value, " ")
	if i := d.session.find(func(l sdp.Line) bool { return l.Type == 't' }); i >= 0 && sdp.Decimal(start).Valid() && sdp.Decimal(stop).Valid() {
		d.session.lines[i].Value = offered.Value
	}
}

// find returns the index of the first line of a kind, or -1.
func (s *section) find(is func(sdp.Line) bool) int {
	return slices.IndexFunc(s.lines, func(l draftLine) bool { return is(l.Line) })
}

func (s *section) drop(is func(sdp.Line) bool) {
	s.lines = slices.DeleteFunc(s.lines, func(l draftLine) bool { return is(l.Line) })
}

// isPlainRTP reports whether the SS can play a stream's profile. It has no keys for SRTP.
func isPlainRTP(m *sdp.Media) bool { return m.Proto == avp || m.Proto == avpf }

func checkTransport(offered *sdp.Media) error {
	if strings.Contains(offered.Proto, "SAVP") {
		return unacceptable("the UE offers " + string(offered.Kind) + " over " + offered.Proto + ", and the SS has no SRTP")
	}
	return nil
}

// fitProfile takes RTP/AVP, which the clauses print for speech whatever they let the UE offer, as the offered profile.
func (s *section) fitProfile(offered *sdp.Media) {
	if s.kind == sdp.Audio && offered.Proto == avpf {
		s.lines[0].Value = strings.Replace(s.lines[0].Value, " "+avp+" ", " "+avpf+" ", 1)
	}
}

// fitDirection keeps the answer within what the offer sends and receives (RFC 3264 6.1).
func (d *sdpDraft) fitDirection(s *section, offered *sdp.Media) {
	allowed, direction := offered.Flows().Reverse(), sdp.SendRecv
	at := s.find(sdp.Line.IsDirection)
	stated := draftLine{}
	if at >= 0 {
		stated = s.lines[at]
	} else if i := d.session.find(sdp.Line.IsDirection); i >= 0 {
		stated = d.session.lines[i]
	}
	if stated.Type != 0 {
		direction = sdp.Direction(strings.TrimSpace(stated.Value))
	}
	// Any UE may keep a stream inactive while it waits for its resources (TS 24.229 6.1.2), so no row can be blamed for that.
	waiting := allowed == sdp.Inactive && !offered.Preconditions().Met()
	fitted := direction.And(allowed)
	if stated.row == nil && d.lastWaited(s) {
		fitted = allowed
	}
	if fitted == direction || stated.row != nil && !waiting && !d.Unexpected {
		return
	}
	s.drop(sdp.Line.IsDirection)
	s.add(sdp.NewLine("a=" + string(fitted)))
	if !waiting {
		s.keepRTCP(offered)
	}
}

// lastWaited reports whether a stream of the SS's last description was inactive only because resources were pending.
func (d *sdpDraft) lastWaited(s *section) bool {
	if d.Last == nil || s.index >= len(d.Last.Media) {
		return false
	}
	last := &d.Last.Media[s.index]
	return last.Direction() == sdp.Inactive && !last.Preconditions().Met()
}

// keepRTCP takes back a b=RR:0 that the offer did not ask for: without RTP both ways, only RTCP shows that a stream
// is alive (TS 26.114 7.3.1).
func (s *section) keepRTCP(offered *sdp.Media) {
	at := s.find(func(l sdp.Line) bool { return l.Is('b', "RR") && l.Arg() == "0" })
	if at < 0 {
		return
	}
	if rr, stated := offered.EffectiveBandwidth("RR"); stated {
		s.lines[at].Value = "RR:" + strconv.Itoa(rr)
	} else {
		s.lines = slices.Delete(s.lines, at, at+1)
	}
}

// fitFraming gives an AMR payload type that has no fmtp row the parameters that an answer must repeat.
func (s *section) fitFraming(offered *sdp.Media) {
	for _, f := range offered.Formats() {
		bound := amrBinding(f)
		if len(bound) == 0 {
			continue
		}
		at := s.find(func(l sdp.Line) bool { return isFormatLine(l, "rtpmap", f) })
		if at >= 0 && s.find(func(l sdp.Line) bool { return isFormatLine(l, "fmtp", f) }) < 0 {
			s.lines = slices.Insert(s.lines, at+1, draftLine{Line: fmtpLine(f, bound)})
		}
	}
}

// fitPreconditions answers the kind of preconditions that the offer has, if any (RFC 3312 5.2).
func (d *sdpDraft) fitPreconditions(s *section, offered *sdp.Media) error {
	theirs := offered.Preconditions()
	if s.find(sdp.Line.IsPrecondition) < 0 {
		return d.meetRequired(s, offered)
	}
	segmented := theirs[sdp.Local] != sdp.Status{} || theirs[sdp.Remote] != sdp.Status{}
	s.drop(func(l sdp.Line) bool {
		p, ok := l.Precondition()
		// There is nothing to confirm of resources that the UE has already.
		known := p.Attribute == "conf" && p.Segment == sdp.Remote && theirs[sdp.Local].Current.Reverse().Covers(p.Flow)
		return ok && (known || p.Segment != sdp.EndToEnd && !segmented)
	})
	if s.find(sdp.Line.IsPrecondition) < 0 {
		s.add(mirrorPreconditions(preconditionLines(offered))...)
	}
	return nil
}

// meetRequired deals with mandatory preconditions under Require: precondition, which a table without any may not ignore
// (RFC 3312 11). The SS has nothing to reserve itself, but such a table has no steps in which to wait for the UE.
func (d *sdpDraft) meetRequired(s *section, offered *sdp.Media) error {
	theirs := offered.Preconditions()
	if theirs[sdp.Local].Required()|theirs[sdp.Remote].Required()|theirs[sdp.EndToEnd].Required() == sdp.FlowNone {
		return nil
	}
	if request := d.scope.Earlier(Reference{}); request == nil || !request.HasToken("Require", "precondition") {
		return nil
	}
	if !theirs[sdp.Local].Met() || !theirs[sdp.EndToEnd].Met() {
		return unacceptable("the UE requires preconditions that are not met, and this call is answered without waiting for any")
	}
	s.add(mirrorPreconditions(preconditionLines(offered)).Replace("a=curr:qos local", "a=curr:qos local sendrecv")...)
	return nil
}

// preconditionLines are the curr and des lines of a stream that are about its quality of service.
func preconditionLines(m *sdp.Media) sdp.Lines {
	return slices.DeleteFunc(slices.Clone(m.Lines), func(l sdp.Line) bool { return !l.IsPrecondition() || !isStatusOfQoS(l) })
}

func isStatusOfQoS(l sdp.Line) bool {
	p, ok := l.Precondition()
	return ok && p.Type == "qos" && p.Attribute != "conf"
}

// mirrorPreconditions swaps local with remote and send with recv (RFC 3312 5.2).
func mirrorPreconditions(lines sdp.Lines) sdp.Lines {
	for i, l := range lines {
		p, ok := l.Precondition()
		if !ok {
			continue
		}
		words := []string{p.Attribute + ":" + p.Type, p.Segment.Reverse().String(), p.Flow.Reverse().String()}
		if p.Attribute == "des" {
			words = slices.Insert(words, 1, p.Strength.String())
		}
		lines[i].Value = strings.Join(words, " ")
	}
	return lines
}
