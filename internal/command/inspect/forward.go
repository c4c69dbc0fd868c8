package inspect

import (
	"bytes"
	"slices"

	"github.com/imsloop/imsloop/internal/proto/sdp"
	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/record/trace"
)

// maxChanges is how many different changes of one proxy are listed.
const maxChanges = 20

// proxies lists the parties that passed messages on, with what each changed.
func (y *history) proxies() (all []trace.Proxy) {
	for i, s := range y.sightings {
		if s.source == none {
			continue
		}
		e := y.entries[i]
		n := slices.IndexFunc(all, func(p trace.Proxy) bool { return p.Party == e.From })
		if n < 0 {
			n, all = len(all), append(all, trace.Proxy{Party: e.From})
		}
		// A CANCEL, like the ACK for a failure, is made anew on each hop.
		if before := y.sightings[s.source].m; s.m.Method != sip.Cancel && (s.m.Method != sip.Ack || len(s.m.List("Via")) > 1) {
			all[n].Changes = withChange(all[n].Changes, difference(before, s.m), e.Label)
		}
	}
	return all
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
	f.add("Request-URI", m.RequestURIText())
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
