package sip

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
)

// Framer cuts a byte stream into messages (RFC 3261 18.3), however the bytes arrive. The zero Framer is ready.
// A message without a Content-Length is taken to have no body.
type Framer struct {
	buffer  []byte
	scanned int // bytes of buffer known to hold no end of the headers
	size    int // of the first message, once its headers are whole
	blanks  int // line endings since the last message or ping
	pings   int
}

// Add takes the next bytes of the stream, and copies them.
func (f *Framer) Add(data []byte) { f.buffer = append(f.buffer, data...) }

// Take is Add for bytes that will never change, which spares the copy of a message that comes in one piece.
func (f *Framer) Take(data []byte) {
	if len(f.buffer) == 0 {
		f.buffer = slices.Clip(data)
	} else {
		f.Add(data)
	}
}

// Next returns the next whole message, which is the caller's to keep, or nil if more bytes are needed.
// After an error the stream cannot be followed any further.
func (f *Framer) Next() ([]byte, error) {
	if f.size == 0 {
		f.skipKeepAlives()
		if err := f.measure(); err != nil {
			return nil, err
		}
	}
	if f.size == 0 || len(f.buffer) < f.size {
		return nil, nil
	}
	message := f.buffer[:f.size:f.size]
	f.buffer, f.scanned, f.size, f.blanks = f.buffer[f.size:], 0, 0, 0
	if len(f.buffer) == 0 {
		f.buffer = nil
	}
	return message, nil
}

// Buffered is the number of bytes that belong to no whole message yet.
func (f *Framer) Buffered() int { return len(f.buffer) }

// TakePings returns how many double-CRLF keep-alives Next has passed since the last call (RFC 5626 3.5.1).
func (f *Framer) TakePings() int {
	pings := f.pings
	f.pings = 0
	return pings
}

func (f *Framer) skipKeepAlives() {
	for len(f.buffer) > 0 && (f.buffer[0] == '\r' || f.buffer[0] == '\n') {
		if f.buffer[0] == '\n' {
			f.blanks++
			f.pings, f.blanks = f.pings+f.blanks/2, f.blanks%2
		}
		f.buffer = f.buffer[1:]
	}
}

// measure sets size if the headers are whole.
func (f *Framer) measure() error {
	end := f.headersEnd()
	if end == 0 {
		if len(f.buffer) > MaxSize {
			return fmt.Errorf("the header fields of a SIP message are %w of %d bytes", ErrLimit, MaxSize)
		}
		return nil
	}
	length, err := contentLength(asText(f.buffer[:end]))
	if err != nil {
		return err
	}
	if length > MaxSize || end+int(length) > MaxSize {
		return errTooLarge(end + int(length))
	}
	f.size = end + int(length)
	return nil
}

func (f *Framer) headersEnd() int {
	for {
		i := bytes.IndexByte(f.buffer[f.scanned:], '\n')
		if i < 0 {
			f.scanned = len(f.buffer)
			return 0
		}
		f.scanned += i + 1
		if seen := f.buffer[:f.scanned]; bytes.HasSuffix(seen, []byte("\n\r\n")) || bytes.HasSuffix(seen, []byte("\n\n")) {
			return f.scanned
		}
	}
}

func contentLength(head string) (uint32, error) {
	for head != "" {
		var line string
		line, head = cutLine(head)
		if head != "" && isSpace(head[0]) {
			line, head, _ = unfold(line, head)
		}
		name, value, _ := strings.Cut(line, ":")
		if !sameName(expand(trim(name)), "Content-Length") {
			continue
		}
		n, ok := parseUint32(trim(value))
		if !ok {
			return 0, fmt.Errorf("Content-Length %.40q is not a length, so the end of the message cannot be found", trim(value))
		}
		return n, nil
	}
	return 0, nil
}
