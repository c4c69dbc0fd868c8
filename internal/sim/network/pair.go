package network

import (
	"errors"
	"fmt"
	"net/netip"
	"slices"
)

// bindAttempts bounds the search for two ports that are free together.
const bindAttempts = 64

// misreadPorts are the dynamic ports on which Wireshark 4.0 takes SIP for another protocol.
var misreadPorts = []uint16{34962, 34980, 37008, 41170, 44321, 44322, 44818, 47000, 48049, 48898, 54328, 57000}

// ListenPair binds a free even port for RTP and the next one for RTCP (RFC 3550 11).
// The system picks one of the two, and both are held from the moment they are found, so runs never collide.
func ListenPair(h Host, onRTP, onRTCP func(from netip.AddrPort, payload []byte)) (rtp, rtcp Socket, err error) {
	for range bindAttempts {
		var onFirst func(netip.AddrPort, []byte)
		first, err := h.ListenUDP(0, func(from netip.AddrPort, payload []byte) { onFirst(from, payload) })
		if err != nil {
			return nil, nil, err
		}
		port := first.LocalAddr().Port()
		if port%2 == 0 {
			onFirst, rtp = onRTP, first
			rtcp, err = h.ListenUDP(port+1, onRTCP)
		} else {
			onFirst, rtcp = onRTCP, first
			rtp, err = h.ListenUDP(port-1, onRTP)
		}
		if err == nil {
			return rtp, rtcp, nil
		}
		first.Close()
		if !errors.Is(err, ErrPortInUse) {
			return nil, nil, err
		}
	}
	return nil, nil, fmt.Errorf("no free pair of ports for RTP and RTCP on %s in %d attempts", h.Addr(), bindAttempts)
}

// ListenBoth binds one port for UDP and TCP alike (RFC 3261 18.2.1), or a free one for 0.
func ListenBoth(h Host, port uint16, receive func(netip.AddrPort, []byte), accept func(Conn) Receiver) (Socket, Listener, error) {
	for attempt := 1; ; attempt++ {
		socket, err := h.ListenUDP(port, receive)
		if err != nil {
			return nil, nil, err
		}
		if port == 0 && slices.Contains(misreadPorts, socket.LocalAddr().Port()) {
			socket.Close()
			continue
		}
		listener, err := h.ListenTCP(socket.LocalAddr().Port(), accept)
		if err == nil {
			return socket, listener, nil
		}
		socket.Close()
		if port != 0 || attempt >= bindAttempts || !errors.Is(err, ErrPortInUse) {
			return nil, nil, err
		}
	}
}
