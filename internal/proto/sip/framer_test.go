package sip_test

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/imsloop/imsloop/internal/proto/sip"
)

func frame(stream []byte, size int) (messages [][]byte, pings int, err error) {
	var f sip.Framer
	for piece := range slices.Chunk(stream, size) {
		f.Add(piece)
		for {
			m, err := f.Next()
			if err != nil {
				return messages, pings, err
			}
			if m == nil {
				break
			}
			messages = append(messages, m)
		}
	}
	return messages, f.TakePings(), nil
}

func TestAStreamIsFramedHoweverItIsCut(t *testing.T) {
	want := [][]byte{[]byte("ACK sip:b SIP/2.0\r\n\r\n"), []byte("INFO sip:b SIP/2.0\r\nL :\r\n 4\r\n\r\n\r\n\r\n")}
	for _, m := range samples(t) {
		want = append(want, m.Raw)
	}
	var stream []byte
	for i, raw := range want {
		stream = append(append(stream, strings.Repeat("\r\n", i%3)...), raw...)
	}
	for _, size := range []int{1, 2, 3, 7, 1460, len(stream)} {
		got, pings, err := frame(stream, size)
		equal(t, "messages", got, want)
		if pings != 3 || err != nil {
			t.Errorf("pieces of %d: %d pings, %v", size, pings, err)
		}
	}
}

func TestAStreamThatCannotBeFollowed(t *testing.T) {
	for _, text := range []string{"INFO sip:b SIP/2.0\r\nl: 999999\r\n\r\n", strings.Repeat("x", sip.MaxSize+1)} {
		if _, _, err := frame([]byte(text), 1000); !errors.Is(err, sip.ErrLimit) {
			t.Errorf("%.30q: %v", text, err)
		}
	}
	if _, _, err := frame([]byte("INFO sip:b SIP/2.0\r\nl: -1\r\n\r\n"), 1000); err == nil || !strings.Contains(err.Error(), `"-1"`) {
		t.Errorf("a negative length: %v", err)
	}
}

func FuzzFramer(f *testing.F) {
	f.Add([]byte("\r\n\r\nINFO sip:b SIP/2.0\r\nl: 2\r\n\r\nhiACK sip:b SIP/2.0\n\n"), uint8(3))
	f.Fuzz(func(t *testing.T, stream []byte, size uint8) {
		whole, _, _ := frame(stream, len(stream)+1)
		pieces, _, _ := frame(stream, int(size)+1)
		equal(t, "messages", pieces, whole)
	})
}
