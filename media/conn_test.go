package media_test

import (
	"errors"
	"fmt"
	"net"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/pion/sdp/v3"

	"github.com/imsloop/imsloop/media"
)

// pipes is a network in memory, such as a program would bring to testing/synctest.
type pipes map[string]*pipe

type pipe struct {
	net.PacketConn // for the deadlines, which are not used
	all            pipes
	addr           *net.UDPAddr
	inbox          chan []byte
	closed         chan struct{}
	once           sync.Once
}

func (all pipes) listen(host byte, port int) *pipe {
	p := &pipe{all: all, addr: &net.UDPAddr{IP: net.IPv4(192, 0, 2, host), Port: port}, inbox: make(chan []byte, 1000), closed: make(chan struct{})}
	all[p.addr.String()] = p
	return p
}

func (p *pipe) LocalAddr() net.Addr { return p.addr }

func (p *pipe) Close() error { p.once.Do(func() { close(p.closed) }); return nil }

func (p *pipe) WriteTo(data []byte, to net.Addr) (int, error) {
	p.all[to.String()].inbox <- data
	return len(data), nil
}

func (p *pipe) ReadFrom(buffer []byte) (int, net.Addr, error) {
	select {
	case data := <-p.inbox:
		return copy(buffer, data), p.addr, nil
	case <-p.closed:
		return 0, nil, net.ErrClosed
	}
}

func describe(t *testing.T, host byte, media string) *sdp.SessionDescription {
	t.Helper()
	var d sdp.SessionDescription
	if err := d.UnmarshalString(fmt.Sprintf("v=0\no=- 1 1 IN IP4 192.0.2.%d\ns=-\nc=IN IP4 192.0.2.%[1]d\nt=0 0\n%s\n", host, media)); err != nil {
		t.Fatal(err)
	}
	return &d
}

const speech = "m=audio 4000 RTP/AVP 97\na=rtpmap:97 AMR/8000"

func TestConnFollowsEachOfferAndAnswer(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		network := pipes{}
		sockets := [2][2]*pipe{{network.listen(1, 4000), network.listen(1, 4001)}, {network.listen(2, 4000), network.listen(2, 4001)}}
		var ends [2]*media.Conn
		for i, s := range sockets {
			var err error
			if ends[i], err = media.Connect(s[0], s[1], describe(t, 1, speech), describe(t, 2, speech), media.Options{}); err != nil {
				t.Fatal(err)
			}
		}
		time.Sleep(10 * time.Millisecond) // to count between two packets
		for _, tc := range []struct {
			offer, answer  string // from the second party, and the first
			sent, received int    // by the first in 10 s
			reports        bool
		}{
			{speech, speech, 500, 500, true},
			{speech + "\na=sendonly", speech + "\na=recvonly", 0, 500, true},
			{speech + "\na=ptime:40", speech, 250, 500, true},
			{"m=audio 0 RTP/AVP 97", "m=audio 0 RTP/AVP 97", 0, 0, false},
		} {
			before := ends[0].Stats()
			for _, end := range ends {
				if err := end.Update(describe(t, 2, tc.offer), describe(t, 1, tc.answer)); err != nil {
					t.Fatal(err)
				}
			}
			time.Sleep(10 * time.Second)
			s := ends[0].Stats()
			if s.SentRTP-before.SentRTP != tc.sent || s.ReceivedRTP-before.ReceivedRTP != tc.received || s.LostRTP != 0 || s.ReceivedRTCP > before.ReceivedRTCP != tc.reports {
				t.Errorf("%q: from %+v to %+v", tc.offer, before, s)
			}
		}
		if err := errors.Join(ends[0].Close(), ends[1].Close()); err != nil || !errors.Is(ends[0].Close(), net.ErrClosed) || ends[0].Stats().SentRTP != 750 {
			t.Errorf("closing: %v, %+v", err, ends[0].Stats())
		}
	})
}

func TestConnectSaysWhatItCannotPlay(t *testing.T) {
	for offer, want := range map[string]string{
		"m=audio 4000 RTP/AVP 0":                        `the agreed codec is "PCMU"`,
		"m=audio 4002 RTP/AVP 97\na=rtpmap:97 AMR/8000": "no stream that the answer accepts is at 192.0.2.1:4000",
		strings.Replace(speech, "AVP", "SAVP", 1):       "SRTP",
		speech + "\n" + speech:                          "more than one m= line",
	} {
		network := pipes{}
		_, err := media.Connect(network.listen(1, 4000), network.listen(1, 4001), describe(t, 1, offer), describe(t, 2, offer), media.Options{})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: %v", offer, err)
		}
	}
}
