package inspect

import (
	"bytes"
	"slices"

	"github.com/imsloop/imsloop/internal/check/rules"
	"github.com/imsloop/imsloop/internal/proto/sdp"
	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/record/trace"
)

// maxLookBack is how many messages may lie between one that a proxy gets and the one that it sends on.
const maxLookBack = 256

// sourceOf finds the sighting that a message forwards, or none if its sender made it.
func (c *call) sourceOf(m *sip.Message, h *hop, from rules.End) int {
	if len(c.hops) == 1 || m.Status == 100 {
		return none
	}
	if source := c.sourceByVia(m, from); source != none {
		return source
	}
	// CANCEL and the ACK for a failure go hop by hop, and a proxy may hide the Via values before its own.
	return c.latestLike(m, from, func(i int) bool {
		return c.Entries[i].To == h.parties[from] && c.sightings[i].hop != h && (m.IsRequest() || m.CSeq().Method != sip.Cancel)
	})
}

// sourceByVia goes by the Via that each proxy adds to a request and takes off its responses (RFC 3261 16.6, 16.7).
func (c *call) sourceByVia(m *sip.Message, from rules.End) int {
	return c.latestLike(m, from, func(i int) bool {
		longer, shorter := m, c.sightings[i].m
		if !m.IsRequest() {
			longer, shorter = shorter, longer
		}
		vias := longer.List("Via")
		added := len(vias) - len(shorter.List("Via"))
		if added <= 0 || added == len(vias) {
			return false
		}
		via, _ := sip.ParseVia(vias[added].Value)
		return via.Branch() == shorter.TopVia().Branch()
	})
}

// latestLike returns the last sighting that may be the same message on another hop, and that passes a test.
func (c *call) latestLike(m *sip.Message, from rules.End, test func(int) bool) int {
	for i := len(c.sightings) - 1; i >= max(len(c.sightings)-maxLookBack, 0); i-- {
		s := &c.sightings[i]
		if s.m != nil && s.from == from && s.m.Status == m.Status && s.m.CSeq() == m.CSeq() &&
			s.m.To().Tag() == m.To().Tag() && s.m.Get("RSeq") == m.Get("RSeq") && test(i) {
			return i
		}
	}
	return none
}

// origin is the sighting in which a message was first seen, before any proxy passed it on.
func (c *call) origin(i int) int {
	for c.sightings[i].source != none {
		i = c.sightings[i].source
	}
	return i
}

func (c *call) isProxy(party trace.Party) bool {
	for i := range c.sightings {
		if c.sightings[i].source != none && c.Entries[i].From == party {
			return true
		}
	}
	return false
}

// maxChanges is how many different changes of one proxy are listed.
const maxChanges = 20

// describeProxies lists the parties that passed messages on, with what each changed.
func (c *call) describeProxies() {
	o := c.Overview
	for i, s := range c.sightings {
		if s.source == none {
			continue
		}
		e := c.Entries[i]
		n := slices.IndexFunc(o.Proxies, func(p trace.Proxy) bool { return p.Party == e.From })
		if n < 0 {
			n, o.Proxies = len(o.Proxies), append(o.Proxies, trace.Proxy{Party: e.From})
		}
		// A CANCEL, like the ACK for a failure, is made anew on each hop.
		if before := c.sightings[s.source].m; s.m.Method != sip.Cancel && (s.m.Method != sip.Ack || len(s.m.List("Via")) > 1) {
			o.Proxies[n].Changes = withChange(o.Proxies[n].Changes, difference(before, s.m), e.Label)
		}
	}
}

func withChange(changes []trace.Change, change trace.Change, label string) []trace.Change {
	i := slices.IndexFunc(changes, func(c trace.Change) bool {
		return slices.Equal(c.Added, change.Added) && slices.Equal(c.Removed, change.Removed) && slices.Equal(c.Changed, change.Changed)
	})
	switch {
	case i >= 0 && !slices.Contains(changes[i].Messages, label):
		changes[i].Messages = append(changes[i].Messages, label)
	case i < 0 && len(changes) < maxChanges && len(change.Added)+len(change.Removed)+len(change.Changed) > 0:
		change.Messages = []string{label}
		changes = append(changes, change)
	}
	return changes
}

// routingHeaders change on every hop.
var routingHeaders = []string{"Via", "Route", "Record-Route", "Max-Forwards", "Content-Length"}

// fields are the parts of a message that a proxy may change, each with all of its values.
type fields struct {
	names  []string
	values map[string]string
}

func (f *fields) add(name, value string) {
	if _, known := f.values[name]; !known {
		f.names = append(f.names, name)
	}
	f.values[name] += value + ","
}

func fieldsOf(m *sip.Message) fields {
	f := fields{values: map[string]string{}}
	f.add("Request-URI", m.RequestURI.String())
	for _, h := range m.Headers {
		if h.Name != "" && !slices.Contains(routingHeaders, h.Name) {
			for element := range sip.Elements(h.Value) {
				f.add(h.Name, element)
			}
		}
	}
	for _, part := range m.Parts() {
		d, err := sdp.Parse(part.Body)
		if part.Type != sip.SDPType || err != nil {
			f.add("the "+part.Type+" body", string(bytes.TrimSpace(part.Body)))
			continue
		}
		for _, line := range d.Lines {
			if name := "SDP " + string(line.Type) + "="; line.Type == 'a' || line.Type == 'b' {
				f.add(name+line.Name(), line.Value)
			} else if line.Type != 0 {
				f.add(name, line.Value)
			}
		}
	}
	return f
}

func difference(before, after *sip.Message) (change trace.Change) {
	old, changed := fieldsOf(before), fieldsOf(after)
	for _, name := range changed.names {
		if value, known := old.values[name]; !known {
			change.Added = append(change.Added, name)
		} else if value != changed.values[name] {
			change.Changed = append(change.Changed, name)
		}
	}
	for _, name := range old.names {
		if _, kept := changed.values[name]; !kept {
			change.Removed = append(change.Removed, name)
		}
	}
	return change
}
