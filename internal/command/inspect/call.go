package inspect

import (
	"hash/maphash"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/imsloop/imsloop/internal/body/ecall"
	"github.com/imsloop/imsloop/internal/body/msd"
	"github.com/imsloop/imsloop/internal/check/rules"
	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/record/capture"
	"github.com/imsloop/imsloop/internal/record/finding"
	"github.com/imsloop/imsloop/internal/record/trace"
)

// call is all that shares a Call-ID. Its times count from its first message.
type call struct {
	*trace.Trace
	callID      string
	began, last time.Duration // in the file's time
	keepsAll    bool
	drawn       bool

	firstTags []string // of the party that sent the first request, who is end A on every hop
	hops      []*hop
	sightings []sighting // one for each of Entries
	seen      map[copyKey]bool
	state     *trace.State

	ports portMap
	legs  []*leg
	msds  []string // already decoded
}

// sighting is what it takes to judge an entry again.
type sighting struct {
	hop       *hop
	from      rules.End
	frame     int
	unchecked []string
}

// copyKey is the same for a message and its retransmissions.
type copyKey struct {
	hop  *hop
	hash uint64
}

var copySeed = maphash.MakeSeed()

func (c *call) add(m *sip.Message, it capture.Item, unchecked []string) {
	c.last, c.Duration = it.At, it.At-c.began
	it.At = c.Duration
	h, from := c.place(m, it.Packet)
	e := trace.Entry{
		At: it.At, Kind: trace.Message, Section: trace.Body, Step: strconv.Itoa(len(c.Entries) + 1), Label: m.Label(),
		From: h.parties[from], To: h.parties[from.Other()], Source: it.From, Dest: it.To, Transport: it.Transport, Raw: m.Raw,
	}
	s := sighting{h, from, it.Frame, unchecked}
	key := copyKey{h, maphash.Bytes(copySeed, m.Raw)}
	if e.Retransmission = c.seen[key]; !e.Retransmission {
		if c.seen == nil {
			c.seen = map[copyKey]bool{}
		}
		c.seen[key] = true
		if h.note(m, from, it.Packet); h.lacksMessage() && !h.lenient {
			c.judgeAgain(h)
		}
		o := h.exchange.Observe(m, from, it.Transport)
		s.record(&e, o)
		c.follow(h, from, m, o, e)
		c.decodeMSDs(m, e.Step)
	}
	e.State = c.state
	c.Entries, c.sightings = append(c.Entries, e), append(c.sightings, s)
	if c.keepsAll && it.From.IsValid() {
		c.Packets = append(c.Packets, it.Packet)
	}
}

func (s sighting) record(e *trace.Entry, o rules.Observation) {
	e.SDP, e.Checks = o.Role, o.Checks
	e.Findings = slices.DeleteFunc(o.Findings, func(f finding.Finding) bool { return slices.Contains(s.unchecked, f.Rule.ID) })
	for i := range e.Findings {
		f := &e.Findings[i]
		f.Side, f.Step, f.Subject = finding.UE, e.Step, e.Label+" from "+string(e.From)+place(s.frame)
	}
}

// follow keeps the state of the call, which is that of its first hop, and tells the media of the signalling.
func (c *call) follow(h *hop, from rules.End, m *sip.Message, o rules.Observation, e trace.Entry) {
	if o.Dialog == "" {
		return
	}
	h.dialog = o.Dialog
	c.signal(h, from, m, o, e)
	if h != c.hops[0] || c.state != nil && c.state.Dialog == o.Dialog && o.Streams == nil {
		return
	}
	state := trace.State{Dialog: o.Dialog, Streams: o.Streams}
	if o.Streams == nil && c.state != nil {
		state.Streams = c.state.Streams
	}
	c.state = &state
}

// maxMSDs is how many different MSDs of one call are shown.
const maxMSDs = 100

func (c *call) decodeMSDs(m *sip.Message, step string) {
	for _, p := range m.Parts() {
		if !strings.EqualFold(p.Type, ecall.MSDType) || slices.Contains(c.msds, string(p.Body)) || len(c.msds) == maxMSDs {
			continue
		}
		data, err := msd.Decode(p.Body)
		if err != nil {
			continue // which is a finding
		}
		var fields []string
		for _, f := range data.Fields() {
			fields = append(fields, f.Name+": "+f.Value)
		}
		c.msds = append(c.msds, string(p.Body))
		c.Notes = append(c.Notes, "the MSD of step "+step+" holds "+strings.Join(fields, "; "))
	}
}

func (c *call) isOver(now time.Duration) bool {
	linger := settledLinger
	for _, h := range c.hops {
		if h.dialog == rules.Early || h.dialog == rules.Confirmed {
			return false
		}
		if h.unanswered > 0 {
			linger = unsettledLinger
		}
	}
	return now-c.last >= linger
}

func (c *call) finish() {
	hasFindings := slices.ContainsFunc(c.Entries, func(e trace.Entry) bool { return len(e.Findings) > 0 })
	for _, h := range c.hops {
		if !h.lenient && !h.isWhole() && (hasFindings || c.keepsAll) {
			c.judgeAgain(h)
		}
	}
	for _, e := range c.Entries {
		c.Findings = append(c.Findings, e.Findings...)
	}
	c.finishMedia()
	c.Verdict = finding.Pass
	if slices.ContainsFunc(c.Findings, finding.Finding.Fails) {
		c.Verdict = finding.Fail
	}
	if len(c.Entries) > 1 && slices.ContainsFunc(c.hops, (*hop).lacksMessage) {
		c.Notes = append(c.Notes, "some messages of this call were not seen, or not in order; what depends on them was not judged")
	}
	if !c.drawn {
		c.Entries = nil
	}
}

// judgeAgain goes over a hop's messages once more, without the rules that need every message.
// Most hops lack none, so they start out judged by all.
func (c *call) judgeAgain(h *hop) {
	h.exchange, h.lenient = rules.NewExchange(rules.Options{KeepChecks: c.keepsAll, Capture: true}), true
	for i, s := range c.sightings {
		if e := &c.Entries[i]; s.hop == h && !e.Retransmission {
			m, _ := sip.Parse(e.Raw) // as it was before
			s.record(e, h.exchange.Observe(m, s.from, e.Transport))
		}
	}
}
