package rules

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/imsloop/imsloop/internal/proto/sdp"
	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/record/finding"
)

var (
	eventHeaders = shall("event.headers", finding.Derived, "RFC 3265 3.1.1, 3.1.2, 3.2.1, 3.2.2",
		"SUBSCRIBE and NOTIFY have Event, NOTIFY has Subscription-State, and the 2xx to a SUBSCRIBE has Expires.")
	eventExpiry = should("event.expires", finding.Read, "RFC 6665 4.2.1.1",
		"A notifier does not lengthen the time that was asked for. It only warns, as TS 34.229-1 A.1.5 grants a fixed time.")
	notifySubscription = shall("notify.subscription", finding.Derived, "RFC 6665 4.2.1, 4.4.1, RFC 3515 2.4.6",
		"A NOTIFY has the event and the id of a SUBSCRIBE or REFER of its dialog, and does not follow the NOTIFY that ended it.")
	notifyUnsolicited = should("notify.unsolicited", finding.Derived, "RFC 6665 4.2.1",
		"A NOTIFY is sent in a dialog. It only warns, as exchanges commonly announce voicemail without one.")
)

// maxSubscriptions is how many subscriptions of one Call-ID are remembered; ended ones make room first.
const maxSubscriptions = 64

const referEvent = "refer"

// subscription is a dialog usage that a SUBSCRIBE or a REFER asks for (RFC 5057).
type subscription struct {
	opening   *transaction
	event, id string
	// idOptional is set for the first REFER of a dialog (RFC 3515 2.4.6).
	idOptional bool
	ending     *transaction // the NOTIFY that said terminated
}

func (s *subscription) refused() bool { return s.opening.status >= 300 }

func (s *subscription) ended() bool {
	return s.refused() || s.ending != nil && s.ending.status/100 == 2
}

// of reports whether an end asked for the subscription under this tag.
func (s *subscription) of(subscriber End, tag string) bool {
	return s.opening.from == subscriber && s.opening.request.FromTag() == tag
}

func (s *subscription) isNamed(event, id string) bool {
	return s.event == event && (s.id == id || id == "" && s.idOptional)
}

// String is the subscription as Event names it.
func (s *subscription) String() string {
	if s.id == "" {
		return s.event
	}
	return s.event + ";id=" + s.id
}

func eventOf(m *sip.Message) (event, id string) {
	v, _ := sip.ParseValue(m.Get("Event"))
	return v.Token, v.Params.Get("id")
}

func subscriptionState(m *sip.Message) (terminated bool, reason string) {
	v, _ := sip.ParseValue(m.Get("Subscription-State"))
	return strings.EqualFold(v.Token, "terminated"), v.Params.Get("reason")
}

func (j *judge) eventHeaders(m *sip.Message) {
	need := func(name, where string) {
		if !m.Has(name) {
			j.fail(eventHeaders, 0).say(name+" is missing: "+where+" must have it").want(name, absent)
		}
	}
	switch {
	case m.Method == sip.Subscribe:
		need("Event", "a SUBSCRIBE")
	case m.Method == sip.Notify:
		need("Event", "a NOTIFY")
		need("Subscription-State", "a NOTIFY")
	case isSuccess(m) && m.CSeq().Method == sip.Subscribe:
		need("Expires", "the 2xx to a SUBSCRIBE")
	}
}

// subscribe notes a SUBSCRIBE or a REFER.
func (o *observer) subscribe(t *transaction) {
	c, tag := o.call, o.m.FromTag()
	s := &subscription{opening: t}
	if s.event, s.id = eventOf(o.m); o.m.Method == sip.Refer {
		s.event, s.id = referEvent, strconv.FormatUint(uint64(o.m.CSeq().Number), 10)
		s.idOptional = !slices.ContainsFunc(c.subscriptions, func(old *subscription) bool {
			return old.of(o.from, tag) && old.event == referEvent && !old.refused()
		})
	}
	refreshes := func(old *subscription) bool {
		return old.of(o.from, tag) && old.isNamed(s.event, s.id) && !old.refused() && old.ending == nil
	}
	if !slices.ContainsFunc(c.subscriptions, refreshes) {
		c.subscriptions = append(makeRoom(o.x, c.subscriptions, maxSubscriptions, (*subscription).ended), s)
	}
}

// notifyMakesDialog reports whether the message is a NOTIFY for a request outside any dialog (RFC 6665 4.4.1).
func (o *observer) notifyMakesDialog() bool {
	return o.m.Method == sip.Notify && slices.ContainsFunc(o.call.subscriptions, func(s *subscription) bool {
		return s.of(o.from.Other(), o.m.ToTag()) && s.opening.dialog == nil
	})
}

func (o *observer) notify(t *transaction) {
	m := o.m
	if m.ToTag() == "" {
		o.fail(notifyUnsolicited, lineOf(m, "To")).say("the NOTIFY belongs to no subscription: To has no tag")
		return
	}
	event, id := eventOf(m)
	var named *subscription
	var alive []string
	for _, s := range o.call.subscriptions {
		if !s.of(o.from.Other(), m.ToTag()) {
			continue
		}
		if s.isNamed(event, id) && (named == nil || !s.refused()) {
			named = s
		}
		if !s.ended() {
			alive = append(alive, s.String())
		}
	}
	if named != nil {
		o.routesFromNotify(t, named)
	}
	// Without the start of its dialog, the subscription may be older than what was seen.
	if t.dialog == nil || t.late || event == "" || !o.x.whole() || len(o.call.subscriptions) == 0 && !t.dialog.isCall {
		return
	}
	over := named != nil && named.ended() && (named.refused() || named.ending.dialog == t.dialog)
	if b := o.check(notifySubscription, lineOf(m, "Event"), named != nil && !over); b != nil {
		text := "no subscription of this dialog has this event and id"
		if over {
			text = "the subscription with this event and id was refused or has ended"
		}
		b.say(text).want(cmp.Or(strings.Join(alive, " or "), "no NOTIFY"), m.Get("Event"))
	} else if terminated, _ := subscriptionState(m); terminated {
		named.ending = t
	}
}

// routesFromNotify lets a subscriber take its route set from a NOTIFY (RFC 6665 4.4.1) as well as from the 2xx (RFC 3265 3.3.4).
func (o *observer) routesFromNotify(t *transaction, s *subscription) {
	recorded := o.m.List("Record-Route")
	if t.dialog == nil || s.opening.dialog != nil || len(recorded) == 0 {
		return
	}
	sets := &t.dialog.routes[o.from.Other()]
	if len(*sets) < maxAlternatives && !slices.ContainsFunc(*sets, func(set routeSet) bool { return sameRoutes(set, recorded) }) {
		*sets = append(*sets, slices.Concat(recorded))
	}
}

func (o *observer) grantedExpiry(request *sip.Message) {
	if request.Method != sip.Subscribe || !isSuccess(o.m) {
		return
	}
	asked, wasAsked := sdp.Number(request.Get("Expires"))
	granted, _ := sdp.Number(o.m.Get("Expires"))
	if b := o.check(eventExpiry, lineOf(o.m, "Expires"), !wasAsked || granted <= asked); b != nil {
		b.say("the response lengthens the subscription").want("at most "+strconv.Itoa(asked), strconv.Itoa(granted))
	}
}
