package rules

import (
	"hash/maphash"

	"github.com/imsloop/imsloop/internal/check/known"
	"github.com/imsloop/imsloop/internal/proto/sdp"
	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/record/finding"
)

var nameNearMiss = should("name.near-miss", finding.Added, "docs/rules.md",
	"No name is a likely misspelling of a known one, since a receiver ignores what it does not know. Only inspect applies it.")

// maxNamedLines is how many header fields, and how many SDP lines, of one message are looked up.
const maxNamedLines = 500

// SoundLines remembers lines in which no name was misprinted. A capture repeats its lines, and to look each up
// again takes a quarter of the time of inspect. The zero value is ready, and nil remembers nothing.
type SoundLines struct{ hashes [1 << 13]uint64 }

var soundSeed = maphash.MakeSeed()

// lookUp judges a line, unless it is known to be sound. Its names depend on its type, which is 0 in SIP, and on two texts.
func (j *judge) lookUp(line int, lineType byte, a, b string, problems func() []known.Problem) {
	if j.sound == nil {
		j.nearMisses(line, problems())
		return
	}
	hash := maphash.String(soundSeed, a)*(2*uint64(lineType)+3) + maphash.String(soundSeed, b)
	if slot := &j.sound.hashes[hash%uint64(len(j.sound.hashes))]; *slot != hash {
		found := problems()
		if j.nearMisses(line, found); len(found) == 0 {
			*slot = hash
		}
	}
}

func (j *judge) nearMisses(line int, problems []known.Problem) {
	for _, p := range problems {
		if p.Kind == known.Misprint {
			j.fail(nameNearMiss, line).say(p.String()).want(p.Wanted, p.Word)
		}
	}
}

func (j *judge) headerNames(m *sip.Message) {
	if m.IsRequest() {
		j.nearMisses(m.FirstLine, known.Method(m.Method))
		j.nearMisses(m.FirstLine, known.URI(m.RequestURIText()))
	}
	j.fieldNames(m.Headers)
	if isMultipart(m) {
		for _, p := range m.Parts() {
			j.fieldNames(p.Headers)
		}
	}
}

func (j *judge) fieldNames(headers sip.Headers) {
	for _, h := range headers[:min(len(headers), maxNamedLines)] {
		if h.Name != "CSeq" { // its method is judged in the request line
			j.lookUp(h.Line, 0, h.Name, h.Value, func() []known.Problem { return known.Header(h.Name, h.Value) })
		}
	}
}

func (j *judge) sdpNames(d *sdp.Description) {
	budget := maxNamedLines
	judgeLines := func(lines sdp.Lines, m *sdp.Media) {
		for _, l := range lines[:min(len(lines), budget)] {
			codec := codecOf(l, m)
			j.lookUp(l.Number, l.Type, l.Value, codec, func() []known.Problem { return known.SDPLine(l.String(), codec) })
			budget--
		}
	}
	judgeLines(d.Session, nil)
	for i := range d.Media {
		judgeLines(d.Media[i].Lines, &d.Media[i])
	}
}

// codecOf is the codec that an fmtp line is for; "" for any other line. m is nil in the session section.
func codecOf(l sdp.Line, m *sdp.Media) string {
	if m == nil || !l.Is('a', "fmtp") {
		return ""
	}
	var format sdp.Format
	if pt, _, ok := sdp.CutPayloadType(l.Arg()); ok {
		format, _ = m.Format(pt)
	}
	return string(format.Codec)
}
