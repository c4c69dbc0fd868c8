package ue

import (
	"slices"
	"testing"
	"time"

	"github.com/imsloop/imsloop/internal/proto/sip"
)

var pendingBearer = []string{
	"a=curr:qos local none", "a=curr:qos remote none", "a=des:qos mandatory local sendrecv", "a=des:qos optional remote sendrecv",
}

func TestEarlyUpdateMovesTheTargetForGood(t *testing.T) {
	n, phone := newPeer(t)
	d := n.newDialog()
	n.request(d, sip.Invite, "Supported: 100rel", "Recv-Info: other", speech(1, inactive))
	n.prack(d, n.await("183", "Recv-Info: \r"))
	n.await("180")
	moved := d.NewRequest(sip.Update, d.Next()).Prepend("Via", n.via()).Add("Contact", "<sip:moved@192.0.2.2>")
	n.layer.Request(moved, n.toPhone, nil, nil)
	n.wantSilence(time.Second)
	phone.do("accept", "hang-up")
	n.await("200", "Recv-Info: \r")
	n.await("BYE", "BYE sip:moved@192.0.2.2 ")
}

func TestEveryReliableResponseGetsItsPRACK(t *testing.T) {
	n, phone := newPeer(t, sessionTimers)
	phone.do("dial")
	invite := n.await("INVITE")
	invite.reply(183, reliably("1", speech(1))...)
	first := n.await("PRACK", "Supported: timer")
	invite.reply(181, reliably("2")...)
	invite.reply(180, reliably("3")...)
	n.wantSilence(100 * time.Millisecond)
	first.reply(200)
	n.await("PRACK", "RAck: 2 ").reply(200)
	n.await("PRACK", "RAck: 3 ").reply(200)
	invite.reply(200)
	n.await("ACK")
	phone.do("hang-up")
	n.await("BYE", "Supported: timer")
}

func TestPRACKThatCrossesARefusal(t *testing.T) {
	n, phone := newPeer(t)
	d := n.newDialog()
	n.request(d, sip.Invite, "Supported: 100rel", speech(1))
	progress := n.await("183")
	phone.do("reject")
	n.await("486")
	n.prack(d, progress)
	n.request(d, sip.Prack, "RAck: "+progress.Get("RSeq")+" "+progress.Get("CSeq"))
	n.await("481")
}

func TestUpdateWhileAnotherIsOpen(t *testing.T) {
	n, _ := newPeer(t)
	d := n.newDialog()
	n.request(d, sip.Invite, "Supported: 100rel, precondition", speech(1, pendingBearer...))
	n.prack(d, n.await("183"))
	n.request(d, sip.Update, speech(1, pendingBearer...))
	n.request(d, sip.Update)
	n.await("500", "CSeq: 4 ", "Retry-After: ")
	n.await("200", "CSeq: 3 ", "a=curr:qos local sendrecv")
}

func TestInviteExpires(t *testing.T) {
	n, _ := newPeer(t)
	n.request(n.newDialog(), sip.Invite, "Expires: 20", speech(1))
	ringing := n.await("180")
	wantWithin(t, "the 487", n.await("487").at-ringing.at, 20*time.Second, 21*time.Second)
}

// withVideo is an offer or answer of speech and video. The lines go under each stream.
func withVideo(version int, videoPort string, more ...string) string {
	picture := []string{
		"m=video " + videoPort + " RTP/AVPF 121", "b=AS:315", "b=RS:0", "b=RR:5000",
		"a=rtpmap:121 H264/90000", "a=fmtp:121 profile-level-id=42e00c",
	}
	return speech(version, slices.Concat(more, picture, more)...)
}

// An UPDATE that crosses the refusal of a re-INVITE is an exchange of its own. If its answer keeps
// the video that the refusal undid, the phone must remove it again (RFC 6141 3.4).
func TestUpdateThatCrossesARefusal(t *testing.T) {
	qos := func(local, remote string, more ...string) []string {
		return append(more, "a=curr:qos local "+local, "a=curr:qos remote "+remote,
			"a=des:qos mandatory local sendrecv", "a=des:qos mandatory remote sendrecv")
	}
	const confirm = "a=conf:qos remote sendrecv"
	for name, cross := range map[string]func(*peer, *handset, *peerDialog) arrival{
		"by the peer": func(n *peer, phone *handset, _ *peerDialog) arrival {
			phone.do("add-video")
			invite := n.await("INVITE")
			invite.reply(183, reliably("1", withVideo(2, "40002", qos("sendrecv", "none", confirm)...))...)
			n.await("PRACK").reply(200)
			update := n.await("UPDATE")
			invite.reply(486)
			n.await("ACK")
			return update
		},
		"by the phone": func(n *peer, _ *handset, d *peerDialog) arrival {
			invite := n.request(d, sip.Invite, "Supported: 100rel, precondition", withVideo(2, "40002", qos("none", "none", confirm)...))
			n.prack(d, n.await("183"))
			update := n.await("UPDATE")
			invite.Cancel(invite.NewCancel(), nil, nil)
			n.await("487")
			return update
		},
	} {
		t.Run(name, func(t *testing.T) {
			n, phone := newPeer(t, autoAnswer)
			d := n.newDialog()
			n.request(d, sip.Invite, "Supported: 100rel, precondition", speech(1, qos("sendrecv", "none")...))
			n.prack(d, n.await("183"))
			n.await("180")
			n.await("200")
			n.wantSilence(time.Second)

			cross(n, phone, d).reply(200, withVideo(3, "40002", qos("sendrecv", "sendrecv")...))
			n.await("INVITE", "m=video 0 ").reply(200, withVideo(4, "0", qos("sendrecv", "sendrecv")...))
			n.await("ACK")
			n.wantSilence(10 * time.Second)
		})
	}
}
