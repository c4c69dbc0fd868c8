package transaction

import (
	"bytes"
	"hash/maphash"
	"sync"

	"github.com/imsloop/imsloop/internal/proto/sip"
)

// reader remembers the first messages that a layer read, and a closed layer leaves it to the next.
// Validation plays a case hundreds of times, and each run has the bytes of the one before up to its first change.
type reader struct {
	sip.Reader
	count  int // of the messages that this layer has read
	recent [256]struct {
		hash    uint64
		message *sip.Message
	}
}

// maxRemembered is the size of the largest message that a reader keeps.
const maxRemembered = 8 << 10

var readers = sync.Pool{New: func() any { return new(reader) }}

func takeReader() *reader {
	r, _ := readers.Get().(*reader)
	r.count = 0
	return r
}

// parse remembers nothing on nil.
func (r *reader) parse(raw []byte) (*sip.Message, error) {
	if r == nil || len(raw) > maxRemembered {
		return sip.Parse(raw)
	}
	if r.count++; r.count > len(r.recent) {
		return r.Parse(raw)
	}
	hash := maphash.Bytes(idSeed, raw)
	place := &r.recent[hash%uint64(len(r.recent))]
	if place.hash == hash && place.message != nil && bytes.Equal(place.message.Raw, raw) {
		return place.message, nil
	}
	m, err := r.Parse(raw)
	place.hash, place.message = hash, m
	return m, err
}
