// Package compound splits an RTCP datagram into its packets (RFC 3550 6.1).
//
// pion/rtcp decodes each one. On its own it takes padding for content, and refuses all application feedback but REMB.
package compound

import (
	"encoding/binary"
	"errors"
	"fmt"
	"slices"

	"github.com/pion/rtcp"
)

const (
	headerSize   = 4
	feedbackSize = 12 // the header and two SSRCs (RFC 4585 6.1)
	paddingBit   = 0x20
)

// Parse returns at least one packet. Reports, SDES, BYE, APP, NACK, PLI and FIR have their types.
// Any other is a *rtcp.RawPacket, as a receiver ignores what it does not know.
func Parse(datagram []byte) ([]rtcp.Packet, error) {
	if len(datagram) == 0 {
		return nil, errors.New("an empty datagram")
	}
	var packets []rtcp.Packet
	for rest := datagram; len(rest) > 0; {
		var header rtcp.Header
		if header.Unmarshal(rest) != nil {
			return nil, fmt.Errorf("no header of version 2 at byte %d of %d", len(datagram)-len(rest), len(datagram))
		}
		size := headerSize * (int(header.Length) + 1)
		if size > len(rest) {
			return nil, fmt.Errorf("a packet of type %d that claims %d bytes where %d are left", header.Type, size, len(rest))
		}
		packet, data := packetFor(header), withoutPadding(rest[:size])
		if isFeedback(header) && len(data) < feedbackSize || packet.Unmarshal(data) != nil {
			return nil, fmt.Errorf("a packet of type %d whose %d bytes do not hold what its header calls for", header.Type, size)
		}
		packets, rest = append(packets, packet), rest[size:]
	}
	return packets, nil
}

func isFeedback(h rtcp.Header) bool {
	return h.Type == rtcp.TypeTransportSpecificFeedback || h.Type == rtcp.TypePayloadSpecificFeedback
}

func packetFor(h rtcp.Header) rtcp.Packet {
	switch {
	case h.Type == rtcp.TypeSenderReport:
		return new(rtcp.SenderReport)
	case h.Type == rtcp.TypeReceiverReport:
		return new(rtcp.ReceiverReport)
	case h.Type == rtcp.TypeSourceDescription:
		return new(rtcp.SourceDescription)
	case h.Type == rtcp.TypeGoodbye:
		return new(rtcp.Goodbye)
	case h.Type == rtcp.TypeApplicationDefined:
		return new(rtcp.ApplicationDefined)
	case h.Type == rtcp.TypeTransportSpecificFeedback && h.Count == rtcp.FormatTLN:
		return new(rtcp.TransportLayerNack)
	case h.Type == rtcp.TypePayloadSpecificFeedback && h.Count == rtcp.FormatPLI:
		return new(rtcp.PictureLossIndication)
	case h.Type == rtcp.TypePayloadSpecificFeedback && h.Count == rtcp.FormatFIR:
		return new(rtcp.FullIntraRequest)
	}
	return new(rtcp.RawPacket)
}

// withoutPadding drops the whole words that the last byte counts (RFC 3550 6.4.1).
// Padding of under a word is the filling of the packet's last field, as in transport-wide feedback.
func withoutPadding(packet []byte) []byte {
	count := int(packet[len(packet)-1]) &^ 3
	if packet[0]&paddingBit == 0 || count == 0 || count > len(packet)-headerSize {
		return packet
	}
	packet = slices.Clone(packet[:len(packet)-count])
	packet[0] &^= paddingBit
	binary.BigEndian.PutUint16(packet[2:], uint16(len(packet)/headerSize-1))
	return packet
}
