package mmi

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"net/netip"
	"os"
	"strings"
	"time"

	"github.com/imsloop/imsloop/internal/control/uecontrol"
	"github.com/imsloop/imsloop/internal/control/user"
)

const (
	// connectLimit is how long the UE has to open its port, since it may be started after the SS, and then to answer.
	connectLimit = 30 * time.Second
	connectPause = 50 * time.Millisecond
	maxQueued    = 1024
)

// control speaks the line protocol of package uecontrol, one action at a time.
type control struct {
	addr        netip.AddrPort
	answerLimit time.Duration
	queue       chan order
	cancel      func()
	ended       chan struct{}
}

type order struct {
	action user.Action
	done   func(error)
}

func newControl(text string) (Operator, error) {
	addr, err := uecontrol.ParseAddr(text)
	if err != nil {
		return nil, err
	}
	ctx, cancel := context.WithCancel(context.Background())
	c := &control{addr: addr, answerLimit: connectLimit, queue: make(chan order, maxQueued), cancel: cancel, ended: make(chan struct{})}
	go c.work(ctx)
	return c, nil
}

func (c *control) Do(action user.Action, _ netip.AddrPort, done func(error)) {
	select {
	case c.queue <- order{action, done}:
	default:
		done(fmt.Errorf("the limit of %d waiting actions is reached", maxQueued))
	}
}

func (c *control) Reset(ctx context.Context, layers []string) error {
	return c.send(ctx, uecontrol.Reset+" ["+strings.Join(layers, ",")+"]")
}

func (c *control) work(ctx context.Context) {
	defer close(c.ended)
	for {
		select {
		case <-ctx.Done():
			return
		case o := <-c.queue:
			o.done(c.send(ctx, o.action.String()))
		}
	}
}

// send uses a connection for each action, so that the UE may be restarted and no events pile up unread.
func (c *control) send(ctx context.Context, line string) error {
	conn, err := c.connect(ctx)
	if err != nil {
		return err
	}
	defer conn.Close()
	defer context.AfterFunc(ctx, func() { _ = conn.Close() })()
	_ = conn.SetDeadline(time.Now().Add(c.answerLimit))
	_, err = io.WriteString(conn, line+"\n")
	lines := bufio.NewScanner(conn)
	for err == nil && lines.Scan() {
		if cause, refused := strings.CutPrefix(lines.Text(), "error: "); refused {
			return errors.New(cause)
		}
		if lines.Text() == "ok" {
			return nil
		}
	}
	if err = cmp.Or(err, lines.Err(), io.EOF); errors.Is(err, os.ErrDeadlineExceeded) {
		return fmt.Errorf("%w %s: it took the connection, but gave no answer in %v", ErrUnreachable, c.addr, c.answerLimit)
	}
	return fmt.Errorf("the control port %s gave no answer: %w", c.addr, err)
}

func (c *control) connect(ctx context.Context) (net.Conn, error) {
	ctx, cancel := context.WithTimeout(ctx, connectLimit)
	defer cancel()
	for {
		conn, err := new(net.Dialer).DialContext(ctx, "tcp", c.addr.String())
		if err == nil {
			return conn, nil
		}
		pause, stop := context.WithTimeout(ctx, connectPause)
		<-pause.Done()
		if stop(); ctx.Err() != nil {
			return nil, fmt.Errorf("%w %s after %v", ErrUnreachable, c.addr, connectLimit)
		}
	}
}

func (*control) Patience() time.Duration { return 0 }

func (c *control) Close() {
	c.cancel()
	<-c.ended
}
