package mediacheck

import (
	"fmt"
	"time"

	"github.com/imsloop/imsloop/internal/proto/payload"
	"github.com/imsloop/imsloop/internal/proto/payload/h264"
	"github.com/imsloop/imsloop/internal/proto/sdp"
)

// A video sender may run ahead of b=AS by this much time and one large picture.
const (
	videoBurst   = 2 * time.Second
	largePicture = 16 << 10
)

// awaited says why the next picture should be an IDR.
type awaited uint8

const (
	awaitsNothing awaited = iota
	awaitsResume
	awaitsStart
)

type video struct {
	awaited   awaited
	blamed    uint16 // the sequence number of the slice that came in place of an IDR
	sent      bucket
	throttled bool // the receiver has sent a TMMBR, which may stop the pictures altogether
}

func (f *flow) checkH264(a *arrival) {
	negotiated := payload.H264Mode(f.agreed.Remote.Format)
	f.checkVideoRate(a)
	if negotiated == 2 {
		return // the interleaved mode is not read
	}
	content, err := h264.Scan(a.Payload)
	if err != nil {
		f.reportFraming(a, "H.264 NAL units", err.Error())
		return
	}
	if a.settled && negotiated == 0 && (content.Packet == h264.STAPA || content.Packet == h264.FUA) {
		actual := "an FU-A"
		if content.Packet == h264.STAPA {
			actual = "a STAP-A"
		}
		f.report(packetization, a.at, "packetization-mode 0 allows neither aggregation nor fragments", "one whole NAL unit in each packet", actual)
	}
	f.checkIDR(a, content)
}

// checkVideoRate goes by timestamps, which a stall of the network does not bunch up.
func (f *flow) checkVideoRate(a *arrival) {
	rate := 1000 * f.agreed.Remote.AS
	if rate <= 0 || !a.settled {
		return
	}
	size := payload.Overhead(f.agreed.Remote.RTP.Addr()) + payload.RTPHeader + len(a.Payload)
	ahead := f.video.sent.add(f.source.clock.elapsed, timeToSend(size, rate))
	if ahead > videoBurst+timeToSend(largePicture, rate) && f.wants(bandwidth) {
		f.report(bandwidth, a.at, "more is sent than the receiver's b=AS allows", fmt.Sprintf("at most %d kbit/s", rate/1000),
			fmt.Sprintf("%.0f kbit more than that allows, %s into the phase", ahead.Seconds()*float64(rate)/1000, seconds(a.at-f.phase().From)))
	}
}

// noteEarlyIDR takes an IDR that was not checked, because it overtook the answer that lets it be sent.
func (f *flow) noteEarlyIDR(a *arrival) {
	if f.agreed.Kind != sdp.Video || f.video.awaited == awaitsNothing {
		return
	}
	if content, err := h264.Scan(a.Payload); err == nil && content.Has(h264.IDR) {
		f.video.awaited = awaitsNothing
	}
}

func (f *flow) checkIDR(a *arrival, content h264.Content) {
	v := &f.video
	switch {
	case content.Has(h264.IDR):
		v.awaited = awaitsNothing
		if a.order == late && int16(a.SequenceNumber-v.blamed) < 0 {
			f.withdraw(idrAtStart)
			f.withdraw(idrAtResume)
		}
	case content.Has(h264.NonIDR) && v.awaited != awaitsNothing:
		r, problem := idrAtResume, "video should resume with an IDR picture"
		if v.awaited == awaitsStart {
			r, problem = idrAtStart, "video must start with an IDR picture, or nothing of it can be decoded"
		}
		v.awaited, v.blamed = awaitsNothing, a.SequenceNumber
		// The first packets go unseen when they come before the answer that names their port.
		if r == idrAtResume || f.judge.unplaced == 0 {
			f.report(r, a.at, problem, "an IDR slice", "a slice of another picture")
		}
	}
}
