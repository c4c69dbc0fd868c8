package stdnet_test

import (
	"context"
	"errors"
	"io"
	"net"
	"net/netip"
	"os"
	"testing"
	"testing/synctest"
	"time"

	"github.com/imsloop/imsloop/internal/sim/clock"
	"github.com/imsloop/imsloop/internal/sim/network"
	"github.com/imsloop/imsloop/internal/sim/stdnet"
)

// inBubble also proves that no goroutine outlives the loop: synctest fails a test that leaves one.
func inBubble(t *testing.T, test func(t *testing.T, a, b stdnet.Host)) {
	synctest.Test(t, func(t *testing.T) {
		loop, stopped := clock.NewWall(1), make(chan struct{})
		memory := network.NewMemory(loop)
		a := stdnet.Host{Loop: loop, Host: memory.Host(netip.MustParseAddr("127.0.0.1")), Stopped: stopped}
		b := stdnet.Host{Loop: loop, Host: memory.Host(netip.MustParseAddr("127.0.0.2")), Stopped: stopped}
		ctx, stop := context.WithCancel(t.Context())
		defer stop()
		go func() { _ = loop.Run(ctx); close(stopped) }()
		test(t, a, b)
	})
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func TestADatagramArrivesAndADeadlineEndsTheWait(t *testing.T) {
	inBubble(t, func(t *testing.T, a, b stdnet.Host) {
		from, to, buffer := must(a.ListenPacket(0)), must(b.ListenPacket(5060)), make([]byte, 16)
		must(from.WriteTo([]byte("ping"), to.LocalAddr()))
		if n, source, err := to.ReadFrom(buffer); err != nil || string(buffer[:n]) != "ping" || source.String() != from.LocalAddr().String() {
			t.Errorf("got %q from %v: %v", buffer[:n], source, err)
		}
		time.AfterFunc(time.Second, func() { _ = to.SetReadDeadline(time.Now().Add(time.Hour)) })
		if _, _, err := to.ReadFrom(buffer); !errors.Is(err, os.ErrDeadlineExceeded) {
			t.Errorf("a deadline set during the read gives %v", err)
		}
		if _, err := b.ListenPacket(5060); !errors.Is(err, network.ErrPortInUse) {
			t.Errorf("a port in use gives %v", err)
		}
		_ = from.Close()
		if _, _, err := from.ReadFrom(buffer); !errors.Is(err, net.ErrClosed) {
			t.Errorf("a closed socket gives %v", err)
		}
	})
}

func TestAConnectionCarriesBytesUntilItIsClosed(t *testing.T) {
	inBubble(t, func(t *testing.T, a, b stdnet.Host) {
		listener := must(b.Listen(5060))
		to := netip.MustParseAddrPort(listener.Addr().String())
		client := must(a.Dial(0, to))
		server := must(listener.Accept())
		must(client.Write([]byte("REGISTER")))
		_ = client.Close()
		if got := must(io.ReadAll(server)); string(got) != "REGISTER" || server.RemoteAddr().String() != client.LocalAddr().String() {
			t.Errorf("got %q from %v", got, server.RemoteAddr())
		}
		must(a.Dial(0, to)) // left open
		if _, err := a.Dial(0, netip.AddrPortFrom(to.Addr(), 9)); !errors.Is(err, network.ErrRefused) {
			t.Errorf("a closed port gives %v", err)
		}
	})
}
