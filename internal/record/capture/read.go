// Package capture reads pcap and pcapng files as labs make them, and writes the packets of a run as pcapng.
package capture

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/gopacket/gopacket/pcapgo"

	"github.com/imsloop/imsloop/internal/sim/network"
)

// MagicSize is how many bytes Is needs.
const MagicSize = 4

const (
	pcapngMagic = "\x0a\x0d\x0d\x0a"
	gzipMagic   = "\x1f\x8b"
)

// Is reports whether a file that starts with these bytes is a capture, or is compressed and so may be one.
func Is(head []byte) bool {
	magics := []string{pcapngMagic, gzipMagic, "\xd4\xc3\xb2\xa1", "\xa1\xb2\xc3\xd4", "\x4d\x3c\xb2\xa1", "\xa1\xb2\x3c\x4d"}
	return slices.ContainsFunc(magics, func(magic string) bool { return bytes.HasPrefix(head, []byte(magic)) })
}

// Item is a UDP datagram, or a whole SIP message out of a TCP stream. Its payload is valid only during the call.
type Item struct {
	network.Packet           // At counts from Start, and never goes back
	Start          time.Time // of the first frame
	Frame          int       // that completed it, from 1
	// Epoch changes where the capture's time steps. The times of items in different epochs cannot be compared.
	Epoch int
	// Mirrored marks a message that a server reported by HEP, which calls any stream TCP.
	Mirrored bool
	// Unreachable marks a datagram that came back in an ICMP error. Its payload is as much as that quotes.
	Unreachable bool
}

// Reason says why something was not read.
type Reason string

// The reasons.
const (
	UnknownLink   Reason = "of a link type that is not read"
	NotIP         Reason = "not IP"
	OtherProtocol Reason = "neither UDP nor TCP"
	OtherTCP      Reason = "TCP that is not SIP, or is encrypted"
	OtherHEP      Reason = "HEP that is compressed or holds no SIP"
	Encrypted     Reason = "ESP that is encrypted"
	Snapped       Reason = "cut short by the capture's snap length"
	Malformed     Reason = "with a malformed or too deeply nested header"
	LoneFragment  Reason = "IP fragments whose datagram is not whole"
	BrokenStream  Reason = "SIP over TCP with a piece missing, or without a usable length"
)

// Skipped counts the frames that were not read for one reason.
type Skipped struct {
	Reason Reason
	Frames int
}

// Summary says how much of a capture could be read.
type Summary struct {
	Frames  int
	Skipped []Skipped // in order of first occurrence
	// Copies counts the packets that had been seen already, on another interface or in another tunnel.
	Copies int
	// Unverified counts the ESP packets that were read without keys, since they have the null cipher.
	Unverified int
	Steps      int
	FirstStep  Step
	// Damage is why the file could not be read to its end, if it could not.
	Damage error
}

func (s *Summary) skip(reason Reason, frames int) {
	if frames == 0 {
		return
	}
	i := slices.IndexFunc(s.Skipped, func(k Skipped) bool { return k.Reason == reason })
	if i < 0 {
		i, s.Skipped = len(s.Skipped), append(s.Skipped, Skipped{Reason: reason})
	}
	s.Skipped[i].Frames += frames
}

// Read gives each item of a capture to deliver, in one pass. It fails only if the file does not start as a capture.
func Read(r io.Reader, deliver func(Item)) (Summary, error) { return ReadWith(r, nil, deliver) }

// ReadWith is Read with keys for ESP, which may be learnt from the items as they come.
func ReadWith(r io.Reader, keys Keyring, deliver func(Item)) (Summary, error) {
	next, err := open(r)
	if err != nil {
		return Summary{}, fmt.Errorf("not a pcap or pcapng file that can be read: %w", plainly(err))
	}
	d := &decoder{deliver: deliver, keys: keys, fragments: map[fragmentKey]*datagram{}, streams: map[streamKey]*stream{}}
	for {
		data, info, link, err := next()
		if err != nil {
			if !errors.Is(err, io.EOF) {
				d.Damage = plainly(err)
			}
			break
		}
		if d.Frames++; d.Frames == 1 {
			d.start = info.Timestamp
		}
		if back := d.advance(info.Timestamp); back > 0 {
			if d.Steps++; d.Steps == 1 {
				d.FirstStep = Step{d.Frames, back}
			}
		}
		d.frame(link, data)
	}
	d.dropFragments()
	d.closeStreams(len(d.streams))
	return d.Summary, nil
}

var errCutShort = errors.New("it is cut short")

func plainly(err error) error {
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return errCutShort
	}
	return err
}

type frameSource func() ([]byte, gopacket.CaptureInfo, layers.LinkType, error)

func open(r io.Reader) (frameSource, error) {
	const bufferSize = 1 << 16
	buffered := bufio.NewReaderSize(r, bufferSize)
	if head, _ := buffered.Peek(len(gzipMagic)); string(head) == gzipMagic {
		unzipped, err := gzip.NewReader(buffered)
		if err != nil {
			return nil, err
		}
		buffered = bufio.NewReaderSize(unzipped, bufferSize)
	}
	if head, _ := buffered.Peek(len(pcapngMagic)); string(head) == pcapngMagic {
		return openPcapng(buffered)
	}
	file, err := pcapgo.NewReader(buffered)
	if err != nil {
		return nil, err
	}
	return func() ([]byte, gopacket.CaptureInfo, layers.LinkType, error) {
		data, info, err := file.ZeroCopyReadPacketData()
		if errors.Is(err, io.EOF) && info.CaptureLength > 0 {
			err = io.ErrUnexpectedEOF
		}
		return data, info, file.LinkType(), err
	}, nil
}

func openPcapng(r io.Reader) (frameSource, error) {
	file, err := pcapgo.NewNgReader(r, pcapgo.NgReaderOptions{WantMixedLinkType: true})
	if err != nil {
		return nil, err
	}
	return func() ([]byte, gopacket.CaptureInfo, layers.LinkType, error) {
		data, info, err := file.ZeroCopyReadPacketData()
		if err != nil {
			return nil, info, 0, err
		}
		link, _ := info.AncillaryData[0].(layers.LinkType)
		return data, info, link, nil
	}, nil
}
