package sip

import "iter"

// index speeds up the search for a field in a message, which is judged by a hundred such searches.
// For each bucket of names it has the place, from 1, before which there is no field of that bucket; 0 if there is none at all.
type index [64]uint8

const (
	lastPlace = 0x7f
	// orLater is added to a place if its field is not the bucket's only one.
	orLater = 0x80
)

// bucketOf is the same for a token in any case. Its factors keep the usual names apart. The name is not empty.
func bucketOf(name string) uint8 {
	first, last := name[0]&^0x20, name[len(name)-1]&^0x20
	return (3*uint8(len(name)) + 8*first + 3*last) % uint8(len(index{}))
}

func (x *index) fill(hs Headers) {
	for i := range hs {
		if hs[i].Name == "" {
			continue
		}
		switch place := &x[bucketOf(hs[i].Name)]; {
		case *place != 0:
			*place |= orLater
		case i < lastPlace:
			*place = uint8(i + 1)
		default:
			*place = lastPlace | orLater
		}
	}
}

// candidates returns a run of fields that holds all those of a name.
func (m *Message) candidates(name string) Headers {
	if len(name) <= 1 {
		return m.Headers // a compact form is in another bucket
	}
	switch place := m.index[bucketOf(name)]; {
	case place == 0:
		return nil
	case place < orLater:
		return m.Headers[place-1 : place]
	default:
		return m.Headers[place-orLater-1:]
	}
}

// first returns the first field of a name, or nil.
func (m *Message) first(name string) *Header {
	if len(name) > 1 {
		place := m.index[bucketOf(name)] &^ orLater
		if place == 0 {
			return nil
		}
		if h := &m.Headers[place-1]; h.Name == name {
			return h
		}
	}
	return m.candidates(name).first(name)
}

// Find is Headers.Find, made faster.
func (m *Message) Find(name string) (Header, bool) {
	if h := m.first(name); h != nil {
		return *h, true
	}
	return Header{}, false
}

// Get is Headers.Get, made faster.
func (m *Message) Get(name string) string {
	if h := m.first(name); h != nil {
		return h.Value
	}
	return ""
}

// Has is Headers.Has, made faster.
func (m *Message) Has(name string) bool { return m.first(name) != nil }

// Fields yields every field of a name, unsplit.
func (m *Message) Fields(name string) iter.Seq[*Header] {
	return func(yield func(*Header) bool) {
		name := expand(name)
		fields := m.candidates(name)
		for i := range fields {
			if sameName(fields[i].Name, name) && !yield(&fields[i]) {
				return
			}
		}
	}
}

// List is Headers.List, made faster.
func (m *Message) List(name string) []Header {
	return m.appendList(make([]Header, 0, usualElements), name)
}

func (m *Message) appendList(list []Header, name string) []Header {
	return m.candidates(name).appendList(list, name)
}

// HasToken is Headers.HasToken, made faster.
func (m *Message) HasToken(name, token string) bool { return m.candidates(name).HasToken(name, token) }
