package sip

import (
	"hash/maphash"
	"strings"
)

// Reader parses messages as Parse does. It remembers the URIs, addresses, routes and Via values that it read last,
// because the messages of a call repeat them. The zero Reader is ready, and a nil one remembers nothing.
type Reader struct {
	uris      recent[URI]
	addresses recent[taggedAddress]
	vias      recent[Via]
	routes    recent[struct{}]
}

// maxRemembered is the largest message that a Reader remembers from: a value keeps its whole message in memory.
const maxRemembered = 4096

// reading is what a text was read as. Messages share it.
type reading[T any] struct {
	text  string
	value T
	key   string // the text of its URI, or the branch of a Via
	fault error
}

type taggedAddress struct {
	Address
	tag string
}

// recent has a place for each remainder of a hash, which the latest reading takes.
// It starts small, because most readers see one call.
type recent[T any] struct {
	places []place[T]
	misses int
}

const fewestPlaces, mostPlaces = 16, 256

type place[T any] struct {
	hash    uint64 // spares a look at an old reading, which the processor's cache has long dropped
	reading *reading[T]
}

var placeSeed = maphash.MakeSeed()

func (all *recent[T]) read(text string, parse func(string) (T, string, error)) *reading[T] {
	if all == nil {
		return newReading(text, parse)
	}
	if n := len(all.places); all.misses >= 2*n && n < mostPlaces {
		all.places = make([]place[T], max(4*n, fewestPlaces))
	}
	hash := maphash.String(placeSeed, text)
	p := &all.places[hash&uint64(len(all.places)-1)]
	if p.hash != hash || p.reading == nil || p.reading.text != text {
		*p = place[T]{hash, newReading(text, parse)}
		all.misses++
	}
	return p.reading
}

func newReading[T any](text string, parse func(string) (T, string, error)) *reading[T] {
	value, key, err := parse(text)
	return &reading[T]{text, value, key, err}
}

func readURI(text string) (u URI, written string, err error) {
	if u, err = ParseURI(text); err != nil {
		text = u.String()
	}
	return u, text, err
}

func readAddress(text string) (a taggedAddress, addrSpec string, err error) {
	if addrSpec, err = a.read(text); err != nil {
		addrSpec = a.URI.String()
	}
	a.tag = a.Params.Get("tag")
	return a, addrSpec, err
}

func readVia(text string) (v Via, branch string, err error) {
	v, err = ParseVia(text)
	return v, v.Branch(), err
}

// What a message has in place of a field that it lacks.
var (
	noURI     reading[URI]
	noAddress reading[taggedAddress]
	noVia     reading[Via]
)

func (r *Reader) readRequestURI(text string) *reading[URI] {
	if r == nil {
		return newReading(text, readURI)
	}
	return r.uris.read(text, readURI)
}

// readIdentity reads the fields that every layer asks for.
func (r *Reader) readIdentity(m *Message) {
	var addresses *recent[taggedAddress]
	var vias *recent[Via]
	if r != nil {
		addresses, vias = &r.addresses, &r.vias
		r.readRoutes(m)
	}
	m.callID, m.from, m.to, m.contact, m.topVia = m.Get("Call-ID"), &noAddress, &noAddress, &noAddress, &noVia
	if h, ok := m.Find("CSeq"); ok {
		var err error
		m.cseq, err = ParseCSeq(h.Value)
		m.noteSound(h, err == nil)
	}
	if h, ok := m.Find("From"); ok {
		m.from = addresses.read(h.Value, readAddress)
		m.noteSound(h, m.from.fault == nil)
	}
	if h, ok := m.Find("To"); ok {
		m.to = addresses.read(h.Value, readAddress)
		m.noteSound(h, m.to.fault == nil)
	}
	if h, ok := m.Find("Via"); ok {
		top, _, more := cutOutside(h.Value, ',')
		m.topVia = vias.read(top, readVia)
		m.noteSound(h, m.topVia.fault == nil && !more)
	}
	if h, ok := m.Find("Contact"); ok {
		first, _, more := cutOutside(h.Value, ',')
		m.contact = addresses.read(first, readAddress)
		m.noteSound(h, m.contact.fault == nil && !more)
	}
}

// readRoutes spares whoever judges the message the longest of its lists, which every call has alike.
func (r *Reader) readRoutes(m *Message) {
	for _, name := range [...]string{"Route", "Record-Route"} {
		if h, ok := m.Find(name); ok {
			m.noteSound(h, r.routes.read(h.Value, checkRoute).fault == nil)
		}
	}
}

func checkRoute(list string) (none struct{}, _ string, err error) {
	for hop := range Elements(list) {
		if err := CheckNameAddr(hop); err != nil {
			return none, "", err
		}
	}
	return none, "", nil
}

// CheckNameAddr says what keeps s from being an address in angle brackets, as a Route needs (RFC 3261 20.34).
func CheckNameAddr(s string) error {
	if !strings.Contains(s, "<") {
		return errNoBrackets
	}
	_, err := ParseAddress(s)
	return err
}

func (m *Message) noteSound(h Header, sound bool) {
	if sound {
		m.soundLines |= 1 << h.Line
	}
}

// FoundSound reports whether all of a field's value was read with the message, and had no fault.
// That is done for the first field of some names.
func (m *Message) FoundSound(h Header) bool { return m.soundLines&(1<<h.Line) != 0 }
