package ue

import (
	"strings"
	"time"

	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/proto/transaction"
	"github.com/imsloop/imsloop/internal/sim/clock"
)

// The session intervals of RFC 4028 4: the one that the phone asks for, and the least.
const (
	usualInterval = 1800 * time.Second
	leastInterval = 90 * time.Second
)

// sessionTimer is RFC 4028, in either role.
type sessionTimer struct {
	call      *call
	interval  time.Duration
	least     time.Duration // the highest Min-SE seen in the call, or 0
	refreshes bool          // we are the refresher
	due       bool          // and a refresh is to be sent
	refresh   *clock.Timer
	expiry    *clock.Timer // runs while a session interval is agreed
}

func (t *sessionTimer) start(c *call) {
	t.call, t.interval = c, usualInterval
	t.refresh = c.phone.loop.NewTimer(func() {
		t.due = true
		c.advance()
	})
	t.expiry = c.phone.loop.NewTimer(func() {
		c.hangUp(expired)
		c.advance()
	})
}

func (t *sessionTimer) enabled() bool { return t.call.phone.ue.SessionTimer && t.call.emergency == nil }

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
func sessionExpires(m *sip.Message) (interval time.Duration, refresher string) {
	value, _ := sip.ParseValue(m.Get("Session-Expires"))
	interval, _ = seconds(value.Token)
	return interval, strings.ToLower(value.Params.Get("refresher"))
}

func role(isClient bool) string {
	if isClient {
		return ";refresher=uac"
	}
	return ";refresher=uas"
}

// declare lists the extension in a request that has no Supported yet (RFC 4028 7.1).
func (t *sessionTimer) declare(b *sip.Builder) {
	if t.enabled() && !b.Has("Supported") {
		b.Add("Supported", timerTag)
	}
}

// fillRequest makes an INVITE or UPDATE a refresh. The first leaves the choice of refresher to the peer (RFC 4028 7.1).
func (t *sessionTimer) fillRequest(b *sip.Builder) {
	if !t.enabled() {
		return
	}
	value := inSeconds(t.interval)
	if t.expiry.Pending() {
		value += role(t.refreshes)
	}
	b.Add("Session-Expires", value)
	if t.least > 0 {
		b.Add("Min-SE", inSeconds(t.least))
	}
}

// takeResponse follows a 2xx (RFC 4028 7.2). With a peer that lacks the extension, the phone refreshes alone.
func (t *sessionTimer) takeResponse(m *sip.Message) {
	switch interval, refresher := sessionExpires(m); {
	case !t.enabled():
	case interval > 0:
		t.run(interval, refresher != "uas")
	case lists(m, timerTag):
		t.stop()
	default:
		t.run(t.interval, true)
	}
}

// lengthen follows a 422, and reports whether the request is worth sending again (RFC 4028 7.3).
func (t *sessionTimer) lengthen(m *sip.Message) bool {
	least, _ := seconds(m.Get("Min-SE"))
	if m.Status != 422 || !t.enabled() || least <= t.least {
		return false
	}
	t.least, t.interval = least, max(least, t.interval)
	return true
}

// screenInterval returns the 422 for a request whose interval is too short, or nil (RFC 4028 9).
func (p *Phone) screenInterval(m *sip.Message) *sip.Builder {
	if interval, _ := sessionExpires(m); p.ue.SessionTimer && interval > 0 && interval < leastInterval && lists(m, timerTag) {
		return p.response(m, 422).Add("Min-SE", inSeconds(leastInterval))
	}
	return nil
}

// answer completes the 2xx to an INVITE or UPDATE (RFC 4028 9).
func (t *sessionTimer) answer(request *sip.Message, b *sip.Builder) {
	if !t.enabled() {
		return
	}
	interval, refresher := sessionExpires(request)
	least, _ := seconds(request.Get("Min-SE"))
	t.least = max(t.least, least)
	if interval == 0 {
		interval = max(t.interval, least)
	}
	supported := lists(request, timerTag)
	keepsRole := refresher == "" && t.expiry.Pending() && t.refreshes
	t.run(interval, !supported || refresher == "uas" || keepsRole)
	b.Add("Session-Expires", inSeconds(interval)+role(!t.refreshes))
	if supported {
		addToken(b, "Require", timerTag)
	}
}
