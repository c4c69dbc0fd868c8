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
	amrFraming = shall("amr.framing", finding.Read, "RFC 4867 8.3.1",
		"An answer keeps the offered channels, octet-align, crc, robust-sorting and interleaving.")
	amrModeSet = shall("amr.mode-set", finding.Read, "RFC 4867 8.3.1",
		"An answer keeps an offered mode-set unchanged.")
	evsRange = should("evs.range", finding.Unverified, "TS 26.445 A.3.3.1",
		"An answer's br and bw lie within those offered.")
	h264Mode = shall("h264.packetization-mode", finding.Read, "RFC 6184 8.2.2",
		"An answer keeps the offered packetization-mode.")
	h264Profile = shall("h264.profile", finding.Read, "RFC 6184 8.2.2",
		"An answer keeps the offered profile.")
	h264Level = shall("h264.level", finding.Read, "RFC 6184 8.2.2",
		"An answer raises the level only if both sides allow level asymmetry.")
)

// formatPair is a format of an answer with the offered one that it stands for.
type formatPair struct {
	media             *sdp.Media // of the answer
	line              int        // of its fmtp
	offered, answered sdp.Params
}

func (j *judge) answeredFormat(m *sdp.Media, offered, answered sdp.Format) {
	if clockRateOf(answered.Codec) == 0 {
		return
	}
	p := formatPair{m, formatLine(m, "fmtp", answered), offered.Params, answered.Params}
	switch answered.Codec {
	case sdp.H264:
		j.kept(h264Mode, p, "packetization-mode")
		j.profileAndLevel(p)
	case sdp.EVS:
		j.within(p, "br", bitRate)
		j.within(p, "bw", audioBandwidth)
	default:
		for _, name := range [...]string{"octet-align", "crc", "robust-sorting", "interleaving"} {
			j.kept(amrFraming, p, name)
		}
		j.modeSet(p)
		j.channels(m, offered, answered)
	}
}

func (j *judge) channels(m *sdp.Media, offered, answered sdp.Format) {
	wanted, got := max(offered.Channels, 1), max(answered.Channels, 1)
	if b := j.check(amrFraming, formatLine(m, "rtpmap", answered), got == wanted); b != nil {
		b.say(about(m, "the answer must keep the offered number of channels, or drop the payload type")).
			want(strconv.Itoa(wanted), strconv.Itoa(got))
	}
}

// kept checks a parameter whose absence means 0.
func (j *judge) kept(r *Rule, p formatPair, name string) {
	offered, answered := p.offered.Or(name, "0"), p.answered.Or(name, "0")
	if b := j.check(r, p.line, offered == answered); b != nil {
		b.say(about(p.media, "the answer must keep the offered "+name+", or drop the payload type")).
			want(name+"="+offered, p.answered.Or(name, absent))
	}
}

func (j *judge) modeSet(p formatPair) {
	offered, ok := p.offered.Get("mode-set")
	if !ok {
		return
	}
	answered := p.answered.Or("mode-set", absent)
	if b := j.check(amrModeSet, p.line, modes(offered) == modes(answered)); b != nil {
		b.say(about(p.media, "the answer must keep the offered mode-set, or drop the payload type")).want(offered, answered)
	}
}

func modes(list string) (set uint16) {
	for mode := range strings.SplitSeq(list, ",") {
		if n, ok := sdp.Number(strings.TrimSpace(mode)); ok {
			set |= 1 << n
		}
	}
	return set
}

func bitRate(s string) float64 {
	rate, _ := strconv.ParseFloat(s, 64)
	return rate
}

func audioBandwidth(s string) float64 {
	return float64(slices.Index([]string{"nb", "wb", "swb", "fb"}, s))
}

// within checks a parameter that is a value or a range, such as "5.9-13.2".
func (j *judge) within(p formatPair, name string, rank func(string) float64) {
	offered, ok := p.offered.Get(name)
	if !ok {
		return
	}
	bounds := func(s string) (low, high float64) {
		first, last, isRange := strings.Cut(s, "-")
		if !isRange {
			last = first
		}
		return rank(first), rank(last)
	}
	answered := p.answered.Or(name, absent)
	offeredLow, offeredHigh := bounds(offered)
	low, high := bounds(answered)
	if b := j.check(evsRange, p.line, low >= offeredLow && high <= offeredHigh); b != nil {
		b.say(about(p.media, "the answer's "+name+" should lie within the offered one")).want("within "+offered, answered)
	}
}

// profileLevel is a profile-level-id (RFC 6184 8.1).
type profileLevel struct{ idc, constraints, level byte }

const (
	baseline, mainProfile, extended = 0x42, 0x4d, 0x58
	level1b                         = 10.5
)

func parseProfileLevel(s string) (profileLevel, bool) {
	n, err := strconv.ParseUint(s, 16, 24)
	return profileLevel{byte(n >> 16), byte(n >> 8), byte(n)}, err == nil && len(s) == 6
}

// profile names the sub-profile. RFC 6184 table 5 gives several spellings of the first four.
func (p profileLevel) profile() string {
	const set0, set1 = 0x80, 0x40
	likeBaseline := p.idc == baseline || p.constraints&set0 != 0
	switch {
	case p.idc != baseline && p.idc != mainProfile && p.idc != extended:
		return fmt.Sprintf("profile %02x%02x", p.idc, p.constraints)
	case likeBaseline && (p.idc == mainProfile || p.constraints&set1 != 0):
		return "Constrained Baseline"
	case likeBaseline:
		return "Baseline"
	case p.idc == mainProfile:
		return "Main"
	}
	return "Extended"
}

// tenths orders the levels. Level 1b lies between 1 and 1.1, and has two spellings (RFC 6184 8.2.2).
func (p profileLevel) tenths() float64 {
	const set3 = 0x10
	flagged := p.idc == baseline || p.idc == mainProfile || p.idc == extended
	if flagged && p.level == 11 && p.constraints&set3 != 0 || !flagged && p.level == 9 {
		return level1b
	}
	return float64(p.level)
}

func (p profileLevel) levelName() string {
	if p.tenths() == level1b {
		return "1b"
	}
	return fmt.Sprintf("%.1f", p.tenths()/10)
}

func (j *judge) profileAndLevel(p formatPair) {
	const baselineLevel1 = "42000a"
	offered, offeredOK := parseProfileLevel(p.offered.Or("profile-level-id", baselineLevel1))
	answered, answeredOK := parseProfileLevel(p.answered.Or("profile-level-id", baselineLevel1))
	if !offeredOK || !answeredOK {
		return
	}
	if b := j.check(h264Profile, p.line, offered.profile() == answered.profile()); b != nil {
		b.say(about(p.media, "the answer must keep the offered H.264 profile, or drop the payload type")).
			want(offered.profile(), answered.profile())
	}
	asymmetric := p.offered.Or("level-asymmetry-allowed", "0") == "1" && p.answered.Or("level-asymmetry-allowed", "0") == "1"
	if b := j.check(h264Level, p.line, asymmetric || answered.tenths() <= offered.tenths()); b != nil {
		b.say(about(p.media, "the answer raises the H.264 level, and level asymmetry is not allowed by both sides")).
			want("at most "+offered.levelName(), answered.levelName())
	}
}
