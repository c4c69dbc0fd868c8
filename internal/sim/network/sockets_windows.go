package network

import (
	"errors"
	"net"
	"net/netip"
	"syscall"

	"golang.org/x/sys/windows"
)

const (
	errnoInUse        = windows.WSAEADDRINUSE
	errnoNotAvailable = windows.WSAEADDRNOTAVAIL
	errnoRefused      = windows.WSAECONNREFUSED
)

// sharePort lets connections leave from a port that is being listened on, or was used a moment ago.
func sharePort(raw syscall.RawConn) error {
	var failure error
	err := raw.Control(func(fd uintptr) {
		failure = windows.SetsockoptInt(windows.Handle(fd), windows.SOL_SOCKET, windows.SO_REUSEADDR, 1)
	})
	return errors.Join(err, failure)
}

// newSender returns a function that sends a datagram. Windows completes the call once it has buffered it.
func newSender(conn *net.UDPConn, _ netip.Addr) func(netip.AddrPort, []byte) {
	_ = conn.SetWriteBuffer(socketBuffer)
	return func(to netip.AddrPort, payload []byte) { _, _ = conn.WriteToUDPAddrPort(payload, to) }
}
