package call

import (
	"strings"
	"time"

	"github.com/imsloop/imsloop/internal/config"
	"github.com/imsloop/imsloop/internal/proto/transaction"
	"github.com/imsloop/imsloop/internal/sim/clock"
	"github.com/imsloop/imsloop/ue/internal/message"
	"github.com/imsloop/imsloop/ue/internal/ua"
)

// The session intervals of RFC 4028 4: the one that the phone asks for, and the least.
const (
	usualInterval = 1800 * time.Second
	leastInterval = 90 * time.Second
)

// sessionTimer is RFC 4028, in either role.
type sessionTimer struct {
	call      *Call
	interval  time.Duration
	least     time.Duration // the highest Min-SE seen in the call, or 0
	refreshes bool          // we are the refresher
	due       bool          // and a refresh is to be sent
	refresh   *clock.Timer
	expiry    *clock.Timer // runs while a session interval is agreed
}

func (t *sessionTimer) start(c *Call) {
	t.call, t.interval = c, usualInterval
	t.refresh = c.agent.Loop.NewTimer(func() {
		t.due = true
		c.advance()
	})
	t.expiry = c.agent.Loop.NewTimer(func() {
		c.hangUp(expired)
		c.advance()
	})
}

func (t *sessionTimer) enabled() bool { return t.call.agent.UE.SessionTimer && t.call.emergency == nil }

func (t *sessionTimer) stop() {
	t.due = false
	t.refresh.Stop()
	t.expiry.Stop()
}

// run starts a session interval (RFC 4028 10).
func (t *sessionTimer) run(interval time.Duration, refreshes bool) {
	t.stop()
	t.interval, t.refreshes = max(interval, leastInterval), refreshes
	t.expiry.Reset(t.interval - min(transaction.Timeout, t.interval/3))
	if refreshes {
		t.refresh.Reset(t.interval / 2)
	}
}

// sessionExpires reads the header. The interval is 0 if there is none.
func sessionExpires(m *message.Message) (interval time.Duration, refresher string) {
	value, params := message.ParseValue(m.Get("Session-Expires"))
	interval, _ = message.ParseSeconds(value)
	return interval, strings.ToLower(message.Param(params, "refresher"))
}

func role(isClient bool) string {
	if isClient {
		return ";refresher=uac"
	}
	return ";refresher=uas"
}

// declare lists the extension in a request that has no Supported yet (RFC 4028 7.1).
func (t *sessionTimer) declare(m *message.Message) {
	if t.enabled() && !m.Has("Supported") {
		m.Add("Supported", ua.TimerTag)
	}
}

// fillRequest makes an INVITE or UPDATE a refresh. The first leaves the choice of refresher to the peer (RFC 4028 7.1).
func (t *sessionTimer) fillRequest(m *message.Message) {
	if !t.enabled() {
		return
	}
	value := message.FormatSeconds(t.interval)
	if t.expiry.Pending() {
		value += role(t.refreshes)
	}
	m.Add("Session-Expires", value)
	if t.least > 0 {
		m.Add("Min-SE", message.FormatSeconds(t.least))
	}
}

// takeResponse follows a 2xx (RFC 4028 7.2). With a peer that lacks the extension, the phone refreshes alone.
func (t *sessionTimer) takeResponse(m *message.Message) {
	switch interval, refresher := sessionExpires(m); {
	case !t.enabled():
	case interval > 0:
		t.run(interval, refresher != "uas")
	case m.Supports(ua.TimerTag):
		t.stop()
	default:
		t.run(t.interval, true)
	}
}

// lengthen follows a 422, and reports whether the request is worth sending again (RFC 4028 7.3).
func (t *sessionTimer) lengthen(m *message.Message) bool {
	least, _ := m.Seconds("Min-SE")
	if m.Status != 422 || !t.enabled() || least <= t.least {
		return false
	}
	t.least, t.interval = least, max(least, t.interval)
	return true
}

// screenInterval returns the 422 for a request whose interval is too short, or nil (RFC 4028 9).
func screenInterval(ue *config.UE, tx *ua.Server) *message.Message {
	m := tx.Request
	if interval, _ := sessionExpires(m); ue.SessionTimer && interval > 0 && interval < leastInterval && m.Supports(ua.TimerTag) {
		return tx.Response(422).Add("Min-SE", message.FormatSeconds(leastInterval))
	}
	return nil
}

// answer completes the 2xx to an INVITE or UPDATE (RFC 4028 9).
func (t *sessionTimer) answer(request, m *message.Message) {
	if !t.enabled() {
		return
	}
	interval, refresher := sessionExpires(request)
	least, _ := request.Seconds("Min-SE")
	t.least = max(t.least, least)
	if interval == 0 {
		interval = max(t.interval, least)
	}
	supported := request.Supports(ua.TimerTag)
	keepsRole := refresher == "" && t.expiry.Pending() && t.refreshes
	t.run(interval, !supported || refresher == "uas" || keepsRole)
	m.Add("Session-Expires", message.FormatSeconds(interval)+role(!t.refreshes))
	if supported {
		m.AddToken("Require", ua.TimerTag)
	}
}
