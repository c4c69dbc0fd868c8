// Package textfile reads text files as people really save them, and says where and why one is wrong.
package textfile

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/imsloop/imsloop/internal/text/terminal"
)

// MaxSize is the largest text file, in bytes.
const MaxSize = 1 << 20

// Error is a mistake in a file. Line counts from 1, and is 0 when the mistake concerns the whole file.
type Error struct {
	File  string
	Line  int
	Cause string
}

// Errorf returns an *Error with a formatted cause.
func Errorf(file string, line int, format string, args ...any) error {
	return &Error{File: file, Line: line, Cause: fmt.Sprintf(format, args...)}
}

func (e *Error) Error() string {
	place := e.File
	if e.Line > 0 {
		place += ":" + strconv.Itoa(e.Line)
	}
	return terminal.Safe(place + ": " + e.Cause)
}

// ReadBytes returns the bytes of a file of at most MaxSize.
func ReadBytes(path string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, unreadable(path, err)
	}
	defer file.Close()
	return ReadAll(path, file)
}

// ReadAll returns the bytes of a stream of at most MaxSize.
func ReadAll(name string, r io.Reader) ([]byte, error) {
	data, err := io.ReadAll(io.LimitReader(r, MaxSize+1))
	if err != nil {
		return nil, unreadable(name, err)
	}
	if len(data) > MaxSize {
		return nil, tooLarge(name)
	}
	return data, nil
}

func unreadable(name string, err error) error {
	if pathError, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathError.Err
	}
	return Errorf(name, 0, "%v", err)
}

func tooLarge(name string) error {
	return Errorf(name, 0, "larger than the limit of %d MiB", MaxSize>>20)
}

// Decode turns UTF-8 or UTF-16, with or without a byte-order mark, into UTF-8 with LF line ends.
// It does not guess at legacy code pages. The name appears in errors.
func Decode(name string, data []byte) (string, error) {
	if len(data) > MaxSize {
		return "", tooLarge(name)
	}
	return DecodeLong(name, data)
}

// DecodeLong is Decode for a caller that has its own limit on the size.
func DecodeLong(name string, data []byte) (string, error) {
	if bytes.HasPrefix(data, []byte("\xff\xfe\x00\x00")) || bytes.HasPrefix(data, []byte("\x00\x00\xfe\xff")) {
		return "", Errorf(name, 0, "saved as UTF-32; save it as UTF-8")
	}
	text := string(data)
	if order := utf16Order(data); order != nil {
		if len(data)%2 != 0 {
			return "", Errorf(name, 0, "not text, or UTF-16 that is cut short; save it as UTF-8")
		}
		text = fromUTF16(data, order)
	}
	text = strings.TrimLeft(text, "\ufeff")
	if strings.Contains(text, "\r") {
		text = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n").Replace(text)
	}
	if err := checkText(name, text); err != nil {
		return "", err
	}
	return text, nil
}

// utf16Order returns nil unless data is UTF-16. Without a mark, the sign is that of mostly ASCII text:
// over half the units have a zero in one octet, and next to none in the other.
func utf16Order(data []byte) binary.ByteOrder {
	var zeros [2]int
	if bytes.IndexByte(data, 0) >= 0 {
		for i, b := range data {
			if b == 0 {
				zeros[i%2]++
			}
		}
	}
	mostly := func(side int) bool { return zeros[side] > len(data)/4 && zeros[1-side] <= zeros[side]/16 }
	switch {
	case bytes.HasPrefix(data, []byte("\xff\xfe")):
		return binary.LittleEndian
	case bytes.HasPrefix(data, []byte("\xfe\xff")), mostly(0):
		return binary.BigEndian
	case mostly(1):
		return binary.LittleEndian
	}
	return nil
}

func fromUTF16(data []byte, order binary.ByteOrder) string {
	units := make([]uint16, len(data)/2)
	for i := range units {
		units[i] = order.Uint16(data[2*i:])
	}
	return string(utf16.Decode(units))
}

func checkText(name, text string) error {
	line := 1
	for i, r := range text {
		switch {
		case r == '\n':
			line++
		case r < ' ' && r != '\t', r == 0x7f:
			return Errorf(name, line, "not a text file: it holds the control character 0x%02x", r)
		case r == utf8.RuneError && !strings.HasPrefix(text[i:], "\ufffd"):
			return Errorf(name, line, "byte 0x%02x is not UTF-8; save the file as UTF-8 text", text[i])
		}
	}
	return nil
}
