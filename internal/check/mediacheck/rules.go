package mediacheck

import "github.com/imsloop/imsloop/internal/record/finding"

// rule is an index into ruleTable.
type rule uint8

const (
	rtpMissing rule = iota
	rtpOnHold
	beforePreconditions
	onRemovedStream
	rtpSyntax
	payloadType
	framing
	mode
	evsMode
	modeRequest
	maxPTime
	bandwidth
	timestampStep
	timestampPause
	sequence
	pacing
	packetization
	idrAtStart
	idrAtResume
	digits
	rtcpMissing
	rtcpWhenOff
	rtcpSyntax
	rtcpCompound
	rtcpLone
	rtcpCNAME
	rtcpEmptyCNAME
	rtcpBandwidth
	rtcpInterval
	rtcpSenderReport
	rtcpCounts
	rtcpFeedback
	ruleCount
)

// doubt says what, on a lossy network, could make a correct sender seem to break a rule.
type doubt uint8

const (
	certain    doubt = iota // nothing
	lostMedia               // the loss of the packets that were looked for
	lostAnswer              // the sender has yet to get the answer, and keeps to the agreement before it
)

var ruleTable = [ruleCount]struct {
	id     string
	level  finding.Level
	doubt  doubt
	source string
}{
	rtpMissing:          {"media.rtp-missing", finding.Shall, lostMedia, "RFC 3264 5.1"},
	rtpOnHold:           {"media.rtp-on-hold", finding.Shall, lostAnswer, "RFC 3264 6.1, 8.4"},
	beforePreconditions: {"media.before-preconditions", finding.Shall, lostAnswer, "RFC 3312 6"},
	onRemovedStream:     {"media.on-removed-stream", finding.Shall, lostAnswer, "RFC 3264 8.2"},
	rtpSyntax:           {"media.rtp-syntax", finding.Shall, certain, "RFC 3550 5.1"},
	payloadType:         {"media.payload-type", finding.Shall, lostAnswer, "RFC 3264 6.1, 7"},
	framing:             {"media.framing", finding.Shall, lostAnswer, "RFC 4867 4; TS 26.445 A.2; RFC 6184 5; RFC 4733 2.3"},
	mode:                {"media.mode", finding.Shall, lostAnswer, "RFC 4867 8.1; TS 26.445 A.3"},
	evsMode:             {"media.evs-mode", finding.Shall, lostAnswer, "TS 26.445 A.3.1"},
	modeRequest:         {"media.cmr", finding.Shall, lostMedia, "RFC 4867 4.3.1; TS 26.445 A.2.2.1.1"},
	maxPTime:            {"media.maxptime", finding.Shall, lostAnswer, "RFC 4566 6"},
	bandwidth:           {"media.bandwidth", finding.Shall, lostAnswer, "TS 26.114 6.2.5"},
	timestampStep:       {"media.timestamp-step", finding.Shall, lostAnswer, "RFC 4867 4.1; RFC 3550 5.1"},
	timestampPause:      {"media.timestamp-over-hold", finding.Shall, certain, "RFC 3550 5.1"},
	sequence:            {"media.sequence", finding.Shall, certain, "RFC 3550 5.1"},
	pacing:              {"media.pacing", finding.Shall, lostAnswer, "RFC 3550 5.1"},
	packetization:       {"media.packetization-mode", finding.Shall, lostAnswer, "RFC 6184 6.2"},
	idrAtStart:          {"media.idr-at-start", finding.Shall, lostMedia, "H.264 7.4.1.2.2"},
	idrAtResume:         {"media.idr-at-resume", finding.Should, lostMedia, "common practice"},
	digits:              {"media.dtmf", finding.Shall, lostMedia, "RFC 4733 2.5.1"},
	rtcpMissing:         {"media.rtcp-missing", finding.Shall, lostMedia, "TS 26.114 7.3.1; RFC 3264 5.1"},
	rtcpWhenOff:         {"media.rtcp-when-off", finding.Shall, lostAnswer, "RFC 3556 2; IR.92 3.2.4"},
	rtcpSyntax:          {"media.rtcp-syntax", finding.Shall, certain, "RFC 3550 6.4, A.2"},
	rtcpCompound:        {"media.rtcp-compound", finding.Shall, certain, "RFC 3550 6.1"},
	rtcpLone:            {"media.rtcp-lone", finding.Should, certain, "RFC 3550 6.1"},
	rtcpCNAME:           {"media.rtcp-cname", finding.Shall, certain, "RFC 3550 6.1"},
	rtcpEmptyCNAME:      {"media.rtcp-cname-empty", finding.Should, certain, "RFC 3550 6.5.1"},
	rtcpBandwidth:       {"media.rtcp-bandwidth", finding.Shall, lostAnswer, "RFC 3556 2"},
	rtcpInterval:        {"media.rtcp-interval", finding.Should, lostAnswer, "RFC 3550 6.2; RFC 4585 3.5.3"},
	rtcpSenderReport:    {"media.rtcp-sender-report", finding.Should, lostMedia, "RFC 3550 6.4"},
	rtcpCounts:          {"media.rtcp-counts", finding.Shall, lostMedia, "RFC 3550 6.4.1"},
	rtcpFeedback:        {"media.rtcp-feedback", finding.Shall, lostAnswer, "RFC 4585 4.2"},
}

func (r rule) describe() finding.Rule {
	return finding.Rule{ID: ruleTable[r].id, Level: ruleTable[r].level, Basis: finding.Added, Source: ruleTable[r].source}
}
