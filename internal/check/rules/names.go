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

// lookUp judges a line, given as the two texts that its names depend on, unless it is known to be sound.
func (j *judge) lookUp(line int, a, b string, problems func(a, b string) []known.Problem) {
	if j.sound == nil {
		j.nearMisses(line, problems(a, b))
		return
	}
	hash := maphash.Comparable(soundSeed, [2]string{a, b})
	if slot := &j.sound.hashes[hash%uint64(len(j.sound.hashes))]; *slot != hash {
		found := problems(a, b)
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
		j.nearMisses(m.FirstLine, known.URI(m.RequestURI.String()))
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
			j.lookUp(h.Line, h.Name, h.Value, known.Header)
		}
	}
}

func (j *judge) sdpNames(d *sdp.Description) {
	budget := maxNamedLines
	judgeLines := func(lines sdp.Lines, m *sdp.Media) {
		for _, l := range lines[:min(len(lines), budget)] {
			var format sdp.Format
			if pt, _, ok := sdp.CutPayloadType(l.Arg()); ok && m != nil && l.Is('a', "fmtp") {
				format, _ = m.Format(pt)
			}
			j.lookUp(l.Number, l.String(), string(format.Codec), known.SDPLine)
			budget--
		}
	}
	judgeLines(d.Session, nil)
	for i := range d.Media {
		judgeLines(d.Media[i].Lines, &d.Media[i])
	}
}
