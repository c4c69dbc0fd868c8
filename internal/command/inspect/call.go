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
	"github.com/imsloop/imsloop/internal/sim/network"
)

// call is a row of the table: all that shares a Call-ID, unless that is too long. Its times count from its start.
type call struct {
	*trace.Trace
	opening   *sip.Message // the first of its Call-ID
	keepsAll  bool
	sound     *rules.SoundLines
	unchecked []string // the starts of the IDs of rules that the file cannot support

	firstTags []string // of the party that sent the first request, who is end A on every hop
	hops      []*hop
	sightings []sighting      // one for each of Entries
	seen      map[copyKey]int // the first of a message's sightings
	state     *trace.State
	released  bool // a BYE has ended it, though that may have bypassed some hops

	size       int               // that its messages and media would take to keep
	seenBefore map[copyKey]int   // in the row before
	inherited  trace.CallOutcome // from the row before

	ports portMap
	legs  []*leg
	msds  []string // already decoded

	keys *keyring
	registration
}

// sighting is a message on one hop.
type sighting struct {
	m         *sip.Message // nil for a retransmission
	hop       *hop
	from      rules.End
	frame     int
	epoch     int
	transport network.Transport // empty if it is not known
	source    int               // the sighting that this one forwards, or none
	repeats   int               // how often it was retransmitted
	// unreachable says that it came back in an ICMP error.
	unreachable bool
	// own are the findings that do not come from the general rules.
	own []finding.Finding
}

// none stands for no sighting.
const none = -1

// copyKey is the same for a message and its retransmissions.
type copyKey struct {
	hop  *hop
	hash uint64
}

var copySeed = maphash.MakeSeed()

func (c *call) add(m *sip.Message, it capture.Item, unchecked []string) {
	it.At -= c.Overview.At
	c.Duration, c.size = it.At, c.size+len(m.Raw)+packetOverhead
	if len(unchecked) > len(c.unchecked) {
		c.unchecked = unchecked
	}
	h, from := c.place(m, it.Packet)
	e := trace.Entry{
		At: it.At, Kind: trace.Message, Section: trace.Body, Step: strconv.Itoa(len(c.Entries) + 1), Label: m.Label(),
		From: h.parties[from], To: h.parties[from.Other()], Source: it.From, Dest: it.To, Transport: it.Transport, Raw: m.Raw,
	}
	s := sighting{hop: h, from: from, frame: it.Frame, epoch: it.Epoch, transport: it.Transport, source: none}
	if it.Mirrored && it.Transport != network.UDP {
		s.transport = ""
	}
	key := copyKey{h, maphash.Bytes(copySeed, m.Raw)}
	if first, repeated := c.seen[key]; repeated {
		c.sightings[first].repeats++
		e.Retransmission = true
	} else if _, e.Retransmission = c.seenBefore[key]; e.Retransmission {
		c.seen[key] = len(c.sightings)
	} else {
		c.seen[key], s.m, s.source = len(c.sightings), m, c.sourceOf(m, h, from)
		c.judge(&s, &e)
	}
	e.State = c.state
	c.Entries, c.sightings = append(c.Entries, e), append(c.sightings, s)
	if c.keepsAll && it.From.IsValid() {
		c.Packets = append(c.Packets, it.Packet)
	}
}

func (c *call) judge(s *sighting, e *trace.Entry) {
	h := s.hop
	if h.noteGap(h.exchange.Gap(s.m, s.from)); h.lacksMessage() && !h.lenient {
		c.judgeAgain(h)
	}
	c.followRegistration(s, *e)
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
	c.signal(s, o, e)
	if o.Dialog == "" {
		return
	}
	h.dialog = o.Dialog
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

// finish judges what had to wait for the call's end. The file had come as far as now.
func (c *call) finish(now time.Duration) {
	matters := c.hasMarks()
	for _, h := range c.hops {
		if !h.lenient && matters && !h.exchange.Settled() {
			c.judgeAgain(h)
		}
	}
	c.conclude(now)
}

// hasMarks reports whether any message has a finding, or a passed check that is kept.
func (c *call) hasMarks() bool {
	return c.keepsAll || slices.ContainsFunc(c.Entries, func(e trace.Entry) bool { return len(e.Findings) > 0 })
}

// conclude draws the findings, the verdict and the outcome from the judged messages.
func (c *call) conclude(now time.Duration) {
	if c.hasMarks() {
		c.gatherFindings()
	}
	c.finishMedia()
	c.Verdict = finding.Pass
	if slices.ContainsFunc(c.Findings, finding.Finding.Fails) {
		c.Verdict = finding.Fail
	}
	// Requests in a dialog may take a shorter way than the first, and so start a hop of their own.
	missed := func(h *hop) bool { return h.gaps > 0 && !h.startedLate }
	if len(c.Entries) > 1 && (c.hops[0].startedLate || slices.ContainsFunc(c.hops, missed)) {
		c.Notes = append(c.Notes, "some messages of this call were not seen, or not in order; what depends on them was not judged")
	}
	c.findOutcome(now - c.Overview.At)
}

// judgeAgain goes over a hop's messages once more, without the rules that need every message.
// Most hops lack none, so they start out judged by all.
func (c *call) judgeAgain(h *hop) {
	h.exchange, h.lenient = c.replay(h, true), true
	h.behind = nil
}

// replay shows a hop's messages to its lenient exchange, whose judgement may replace what they have drawn.
func (c *call) replay(h *hop, replaces bool) *rules.Exchange {
	x := h.behind
	if x == nil {
		x = rules.NewExchange(rules.Options{KeepChecks: c.keepsAll, Capture: true, Sound: c.sound})
	}
	for i := range c.sightings {
		if s := &c.sightings[i]; s.hop == h && s.m != nil {
			if o := x.Observe(s.m, s.from, s.transport); replaces {
				s.record(&c.Entries[i], o)
			}
		}
	}
	return x
}
