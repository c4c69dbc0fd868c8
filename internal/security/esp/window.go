package esp

import "errors"

// WindowSize is how far behind the newest packet a packet may arrive (RFC 4303 3.4.3).
const WindowSize = 64

// Why a sequence number is refused.
var (
	ErrReplay = errors.New("the sequence number has been used before")
	ErrTooOld = errors.New("the sequence number is behind the replay window")
	ErrZero   = errors.New("the sequence number is 0, but counting starts at 1")
)

// Window remembers the sequence numbers that one association has received. The zero value has received none.
type Window struct {
	newest uint32
	seen   uint64 // bit n stands for newest-n
}

// Accept records a sequence number, or says why it is refused. Call it only for a packet whose ICV is right.
func (w *Window) Accept(sequence uint32) error {
	switch behind := w.newest - sequence; {
	case sequence == 0:
		return ErrZero
	case sequence > w.newest:
		w.newest, w.seen = sequence, w.seen<<(sequence-w.newest)|1
	case behind >= WindowSize:
		return ErrTooOld
	case w.seen&(1<<behind) != 0:
		return ErrReplay
	default:
		w.seen |= 1 << behind
	}
	return nil
}
