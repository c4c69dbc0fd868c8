package inspect

import (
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
	"github.com/imsloop/imsloop/internal/sim/network"
)

// call is all that shares a Call-ID, or as much of that as fits a row. It hands each message to its parts.
type call struct {
	row
	opening *sip.Message // the first of its Call-ID

	past     history
	way      hopTable
	auth     registration
	media    callMedia
	findings findingList

	state     *trace.State
	released  bool              // a BYE has ended it, though that may have bypassed some hops
	msds      []string          // already decoded
	inherited trace.CallOutcome // from the row before
}

// row is what is reported of a call. Its times count from its start.
type row struct {
	*trace.Trace
	keepsAll bool
	size     int // that its messages and media would take to keep
}

func (r *row) count(p network.Packet) {
	r.Duration, r.size = p.At, r.size+len(p.Payload)+packetOverhead
}

func (r *row) note(text string) {
	if !slices.Contains(r.Notes, text) {
		r.Notes = append(r.Notes, text)
	}
}

func (c *call) add(m *sip.Message, it capture.Item, unchecked []string) {
	it.At -= c.Overview.At
	c.count(it.Packet)
	if len(unchecked) > len(c.findings.unchecked) {
		c.findings.unchecked = unchecked
	}
	h, from := c.way.place(m, it.Packet, &c.past)
	e := trace.Entry{
		At: it.At, Kind: trace.Message, Section: trace.Body, Step: strconv.Itoa(len(c.past.entries) + 1), Label: m.Label(),
		From: h.parties[from], To: h.parties[from.Other()], Source: it.From, Dest: it.To, Transport: it.Transport, Raw: m.Raw,
	}
	s := sighting{hop: h, from: from, frame: it.Frame, epoch: it.Epoch, transport: it.Transport, source: none}
	if it.Mirrored && it.Transport != network.UDP {
		s.transport = ""
	}
	if e.Retransmission = c.past.isRepeat(m, h); !e.Retransmission {
		if s.m = m; len(c.way.hops) > 1 {
			s.source = c.past.sourceOf(m, h, from)
		}
		c.judge(&s, &e)
	}
	e.State = c.state
	c.past.add(e, s)
	if c.keepsAll && it.From.IsValid() {
		c.Packets = append(c.Packets, it.Packet)
	}
}

func (c *call) judge(s *sighting, e *trace.Entry) {
	h := s.hop
	if h.noteGap(h.exchange.Gap(s.m, s.from)); h.lacksMessage() && !h.lenient {
		h.judgeAgain(&c.past)
	}
	c.auth.follow(s, *e, &c.row)
	o := h.exchange.Observe(s.m, s.from, s.transport)
	s.record(e, o)
	c.follow(s, o, e)
	c.decodeMSDs(s.m, e.Step)
}

func (s *sighting) record(e *trace.Entry, o rules.Observation) {
	e.SDP, e.Checks, e.Findings = o.Role, o.Checks, slices.Concat(o.Findings, s.own)
	for i := range e.Findings {
		f := &e.Findings[i]
		f.Side, f.Step, f.Subject = finding.UE, e.Step, e.Label+" from "+string(e.From)+place(s.frame)
	}
}

// follow keeps the state of the call, which is that of its first hop, and tells the media of the signalling.
func (c *call) follow(s *sighting, o rules.Observation, e *trace.Entry) {
	h := s.hop
	if s.m.Method == sip.Invite || s.m.Method == sip.Bye {
		c.released = s.m.Method == sip.Bye
	}
	c.media.signal(s, o, e, c.way.hops)
	if o.Dialog == "" {
		return
	}
	h.dialog = o.Dialog
	if h != c.way.hops[0] || c.state != nil && c.state.Dialog == o.Dialog && o.Streams == nil {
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

// finish judges what had to wait for the call's end. The file had come as far as now.
func (c *call) finish(now time.Duration) {
	matters := c.hasMarks()
	for _, h := range c.way.hops {
		if !h.lenient && matters && !h.exchange.Settled() {
			h.judgeAgain(&c.past)
		}
	}
	c.conclude(now)
}

// hasMarks reports whether any message has a finding, or a passed check that is kept.
func (c *call) hasMarks() bool {
	return c.keepsAll || slices.ContainsFunc(c.past.entries, func(e trace.Entry) bool { return len(e.Findings) > 0 })
}

// conclude draws the findings, the verdict and the outcome from the judged messages.
func (c *call) conclude(now time.Duration) {
	if c.hasMarks() {
		c.findings.gather(&c.past)
	}
	ofMedia := c.media.finish()
	for _, relayed := range [...]bool{false, true} {
		for _, f := range ofMedia {
			if c.past.isProxy(f.by) == relayed {
				c.findings.addOfMedia(f.Finding, f.by, relayed)
			}
		}
	}
	c.Entries, c.Parties, c.Findings, c.Overview.Senders = c.past.entries, c.way.parties, c.findings.all, c.findings.senders
	c.Verdict = finding.Pass
	if slices.ContainsFunc(c.Findings, finding.Finding.Fails) {
		c.Verdict = finding.Fail
	}
	// Requests in a dialog may take a shorter way than the first, and so start a hop of their own.
	missed := func(h *hop) bool { return h.gaps > 0 && !h.startedLate }
	if len(c.past.entries) > 1 && (c.way.hops[0].startedLate || slices.ContainsFunc(c.way.hops, missed)) {
		c.Notes = append(c.Notes, "some messages of this call were not seen, or not in order; what depends on them was not judged")
	}
	x := explainer{
		history: &c.past, overview: c.Overview, opening: c.opening, hops: c.way.hops,
		duration: c.Duration, inherited: c.inherited, auth: &c.auth, oneWay: c.media.oneWay(),
	}
	x.findOutcome(now - c.Overview.At)
}
