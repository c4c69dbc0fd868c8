// Package subscription is the subscriber's side of SIP events (RFC 6665), for any event package.
package subscription

import (
	"slices"
	"strings"

	"github.com/imsloop/imsloop/ue/internal/message"
	"github.com/imsloop/imsloop/ue/internal/ua"
)

// Table has the phone's subscriptions. The zero Table is empty.
type Table struct{ all []*Subscription }

// Subscribe sends SUBSCRIBE, and keeps the subscription alive until it is ended or stopped.
func (t *Table) Subscribe(options Options) *Subscription {
	s := t.Expect(options)
	s.start()
	return s
}

// Expect adds a subscription that another request implies, as REFER does (RFC 3515 2.4.4). It needs Options.Dialog.
func (t *Table) Expect(options Options) *Subscription {
	s := &Subscription{table: t, options: options, dialog: options.Dialog}
	s.timer = options.Link.Agent.Loop.NewTimer(s.timeUp)
	t.all = append(t.all, s)
	return s
}

// StopAll forgets every subscription, with no signalling.
func (t *Table) StopAll() {
	for _, s := range slices.Clone(t.all) {
		s.Stop()
	}
}

// Notify hands a NOTIFY to the subscription that its dialog and its Event name (RFC 6665 4.1.3), or refuses it.
func (t *Table) Notify(tx *ua.Server) {
	status := 481
	name, params := message.ParseValue(tx.Request.Get("Event"))
	for _, s := range t.all {
		switch id := message.Param(params, "id"); {
		case !s.inDialog(tx.Request):
		case !strings.EqualFold(name, s.options.Event):
			status = 489
		case id == "" || s.options.ID == "" || id == s.options.ID:
			s.notified(tx)
			return
		}
	}
	tx.Reply(status)
}
