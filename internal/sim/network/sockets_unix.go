//go:build unix

package network

import (
	"errors"
	"syscall"

	"golang.org/x/sys/unix"
)

const (
	errnoInUse        = unix.EADDRINUSE
	errnoNotAvailable = unix.EADDRNOTAVAIL
	errnoRefused      = unix.ECONNREFUSED
)

// sharePort lets connections leave from a port that is being listened on, or was used a moment ago.
func sharePort(raw syscall.RawConn) error {
	var failure error
	err := raw.Control(func(fd uintptr) {
		failure = errors.Join(
			unix.SetsockoptInt(int(fd), unix.SOL_SOCKET, unix.SO_REUSEADDR, 1),
			unix.SetsockoptInt(int(fd), unix.SOL_SOCKET, unix.SO_REUSEPORT, 1))
	})
	return errors.Join(err, failure)
}
