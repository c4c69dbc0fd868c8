package transaction

import (
	"strings"
	"time"

	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/sim/network"
)

// idleLimit is how long a peer's connection may be silent while it holds no registration or call.
// It outlasts any transaction (RFC 3261 18) and the keep-alives of RFC 5626 4.4.1.
const idleLimit = 3 * time.Minute

// isHeld reports whether a registration or a call was made over the connection and still stands.
func (c *connection) isHeld() bool { return c.registered || len(c.calls) > 0 }

// touch notes traffic.
func (c *connection) touch() {
	if c.closed {
		return
	}
	c.port.layer.byIdleness.MoveToBack(c.rank)
	if c.idle != nil {
		c.idle.Reset(idleLimit)
	}
}

// closeWhenIdle is for a connection that the peer opened, and can open again.
func (c *connection) closeWhenIdle() {
	c.idle = c.port.layer.loop.NewTimer(func() {
		if !c.isHeld() {
			c.close()
		}
	})
	c.touch()
}

// makeRoom closes the idlest connection that holds nothing, if there is no room for one more.
func (l *Layer) makeRoom() {
	if l.byIdleness.Len() < network.MaxConnections {
		return
	}
	for e := l.byIdleness.Front(); e != nil; e = e.Next() {
		if c, ok := e.Value.(*connection); ok && c.open && !c.isHeld() {
			c.close()
			return
		}
	}
}

// track follows what the connections hold, by a message in either direction. c is nil for one over UDP,
// which may well end a call that began over TCP.
func (l *Layer) track(m *sip.Message, c *connection) {
	if m == nil || c == nil && len(l.callsOver) == 0 {
		return
	}
	holder, method := l.callsOver[m.CallID()], m.CSeq().Method
	switch {
	case c != nil && m.Method == sip.Invite && holder == nil && m.ToTag() == "":
		if c.calls == nil {
			c.calls = map[string]bool{}
		}
		callID := strings.Clone(m.CallID()) // a copy, or the whole message would be kept
		l.callsOver[callID], c.calls[callID] = c, false
	case c != nil && method == sip.Register && m.Status/100 == 2:
		c.registered = m.Has("Contact") && m.Contact().Params.Get("expires") != "0"
	case holder == nil:
	case method == sip.Invite && m.Status/100 == 2:
		holder.calls[strings.Clone(m.CallID())] = true
	case method == sip.Bye, method == sip.Invite && m.Status >= 300 && !holder.calls[m.CallID()]:
		delete(l.callsOver, m.CallID())
		delete(holder.calls, m.CallID())
		holder.touch()
	}
}
