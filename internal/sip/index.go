package sip

import "math"

// index speeds up the search for a field in a message, which is judged by a hundred such searches.
// For each bucket of names it has the place, from 1, before which there is no field of that bucket; 0 if there is none at all.
type index [64]uint8

// bucketOf is the same for names that sameName takes as one. The name is not empty.
func bucketOf(name string) int { return (len(name)*7 + int(name[0]|0x20)) % len(index{}) }

func (x *index) fill(hs Headers) {
	for i := len(hs) - 1; i >= 0; i-- {
		if name := hs[i].Name; name != "" {
			x[bucketOf(name)] = uint8(min(i+1, math.MaxUint8))
		}
	}
}

// candidates returns a run of fields that holds all those of a name.
func (m *Message) candidates(name string) Headers {
	if len(name) <= 1 {
		return m.Headers // a compact form is in another bucket
	}
	if place := m.index[bucketOf(name)]; place > 0 {
		return m.Headers[place-1:]
	}
	return nil
}

// Find is Headers.Find, made faster.
func (m *Message) Find(name string) (Header, bool) { return m.candidates(name).Find(name) }

// Get is Headers.Get, made faster.
func (m *Message) Get(name string) string { return m.candidates(name).Get(name) }

// Has is Headers.Has, made faster.
func (m *Message) Has(name string) bool { return m.candidates(name).Has(name) }

// List is Headers.List, made faster.
func (m *Message) List(name string) []Header { return m.appendList(make([]Header, 0, 4), name) }

func (m *Message) appendList(list []Header, name string) []Header {
	return m.candidates(name).appendList(list, name)
}

// HasToken is Headers.HasToken, made faster.
func (m *Message) HasToken(name, token string) bool { return m.candidates(name).HasToken(name, token) }
