package service

import (
	"bytes"
	"errors"
	"fmt"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/emiago/sipgo/sip"

	"github.com/imsloop/imsloop/internal/sim/clock"
	"github.com/imsloop/imsloop/ue/internal/call"
	"github.com/imsloop/imsloop/ue/internal/dialog"
	"github.com/imsloop/imsloop/ue/internal/message"
	"github.com/imsloop/imsloop/ue/internal/subscription"
	"github.com/imsloop/imsloop/ue/internal/ua"
)

const (
	referEvent  = "refer"
	sipfragType = "message/sipfrag"
	// referTime is how long a reference may take: as long as a phone rings.
	referTime = 3 * time.Minute
	// maxReferences may be under way in each direction.
	maxReferences = 16
)

var errTooManyReferences = fmt.Errorf("the limit of %d references under way is reached", maxReferences)

// reference is a REFER to be sent.
type reference struct {
	link    ua.Link
	dialog  *dialog.Dialog
	referTo string // a URI, perhaps with headers
	// about names the call that a REFER outside its dialog concerns.
	about *dialog.Dialog
	// done hears once whether the call that was asked for has been answered.
	done func(error)
}

// referral is a REFER of ours, with the subscription that it implies (RFC 3515).
type referral struct {
	reference
	services     *Services
	request      *ua.Request
	subscription *subscription.Subscription
	guard        *clock.Timer
}

func (s *Services) refer(ref reference) error {
	if len(s.referrals) == maxReferences {
		return errTooManyReferences
	}
	r := &referral{reference: ref, services: s}
	r.guard = s.agent.Loop.After(referTime, func() { r.fail("the peer never told how the reference ended") })
	s.referrals = append(s.referrals, r)
	r.request = &ua.Request{Link: r.link, Dialog: r.dialog, Method: sip.REFER, Fill: r.fill, OnResponse: r.receive}
	r.request.Send()
	return nil
}

func (r *referral) fill(m *message.Message) {
	m.Add("Contact", r.link.Contact()).Add("Refer-To", "<"+r.referTo+">")
	if r.link.Anonymous {
		m.Add("Privacy", "id")
	} else {
		m.Add("Referred-By", "<"+r.link.Identity()+">")
	}
	if r.about != nil {
		m.Add("Target-Dialog", r.about.PeerID().TargetDialog()).AddToken("Require", "tdialog")
	}
	// The id is the CSeq number (RFC 3515 2.4.6), which a challenge changes.
	number, _, _ := strings.Cut(m.Get("CSeq"), " ")
	r.subscription.Stop()
	r.subscription = r.services.Subscriptions.Expect(subscription.Options{
		Link: r.link, Dialog: r.dialog, Event: referEvent, ID: number, Accept: sipfragType, Expiry: referTime, OnNotify: r.notified,
	})
}

// receive takes 200 and 202 alike (RFC 7647 5).
func (r *referral) receive(m *message.Message) {
	if m.Status >= 300 {
		r.fail("the REFER got " + m.Outcome())
		r.link.RequestFailed(m)
	}
}

func (r *referral) notified(m *message.Message) {
	part, _ := m.Part(sipfragType)
	line, _, _ := bytes.Cut(part.Body, []byte("\n"))
	_, outcome, _ := strings.Cut(strings.TrimSpace(string(line)), " ")
	code, _, _ := strings.Cut(outcome, " ")
	switch status, _ := strconv.Atoi(code); {
	case status >= 300:
		r.finish(errors.New("the call that was asked for got " + outcome))
	case status >= 200:
		r.finish(nil)
	}
	if isLast(m) {
		r.fail("the peer did not tell how the reference ended")
	}
}

// isLast reports whether a NOTIFY ends its subscription.
func isLast(notify *message.Message) bool { return notify.HasToken("Subscription-State", "terminated") }

func (r *referral) finish(err error) {
	if done := r.done; done != nil {
		r.done = nil
		done(err)
	}
}

// fail ends the referral, as a failure unless it has had its outcome.
func (r *referral) fail(why string) {
	r.close()
	r.finish(errors.New(why))
}

func (r *referral) close() {
	r.guard.Stop()
	r.subscription.Stop()
	r.services.referrals = slices.DeleteFunc(r.services.referrals, func(other *referral) bool { return other == r })
}

// startDialog prepares a first request, under the name that the link allows.
func startDialog(link ua.Link, target sip.Uri) *dialog.Dialog {
	return new(link.StartDialog(link.From(), target))
}

// peerOf is the address at which a third party reaches the peer of a call.
func (s *Services) peerOf(c *call.Call) string {
	d, link := c.Usage()
	uri := d.RemoteURI()
	if link.Registration == nil || strings.EqualFold(uri.Host, "anonymous.invalid") {
		uri = d.Target()
	}
	if uri.Headers = nil; uri.Scheme != "tel" {
		return uri.String()
	}
	// Only a SIP URI can carry Replaces (RFC 3261 19.1.6).
	return "sip:" + strings.TrimPrefix(uri.String(), "tel:") + "@" + s.agent.Subscriber.Domain + ";user=phone"
}

// replacing is a Refer-To for a call to the peer of c that takes the place of c.
func (s *Services) replacing(c *call.Call) string {
	d, _ := c.Usage()
	return s.peerOf(c) + "?Replaces=" + url.QueryEscape(d.PeerID().Replaces())
}
