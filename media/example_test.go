package media_test

import (
	"fmt"
	"log"
	"net"

	"github.com/pion/sdp/v3"

	"github.com/imsloop/imsloop/media"
)

// party is two sockets on loopback, and a description that names them.
type party struct {
	rtp, rtcp   net.PacketConn
	description *sdp.SessionDescription
}

func newParty() party {
	listen := func() (net.PacketConn, int) {
		conn, err := net.ListenPacket("udp", "127.0.0.1:0")
		if err != nil {
			log.Fatal(err)
		}
		return conn, conn.LocalAddr().(*net.UDPAddr).Port
	}
	rtp, rtpPort := listen()
	rtcp, rtcpPort := listen()
	var description sdp.SessionDescription
	err := description.UnmarshalString(fmt.Sprintf(`v=0
o=- 1 1 IN IP4 127.0.0.1
s=-
c=IN IP4 127.0.0.1
t=0 0
m=audio %d RTP/AVP 97 101
a=rtcp:%d
a=rtpmap:97 AMR-WB/16000
a=rtpmap:101 telephone-event/16000
`, rtpPort, rtcpPort))
	if err != nil {
		log.Fatal(err)
	}
	return party{rtp, rtcp, &description}
}

// Two parties exchange AMR-WB, and the caller presses a key.
func ExampleConnect() {
	caller, callee := newParty(), newParty()
	offer, answer := caller.description, callee.description

	keys := make(chan rune, 1)
	answering, err := media.Connect(callee.rtp, callee.rtcp, offer, answer,
		media.Options{Tone: media.HighTone, OnDigit: func(key rune) { keys <- key }})
	if err != nil {
		log.Fatal(err)
	}
	calling, err := media.Connect(caller.rtp, caller.rtcp, offer, answer, media.Options{})
	if err != nil {
		log.Fatal(err)
	}

	if err := calling.SendDigits("5"); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("the callee heard %c\n", <-keys)
	fmt.Println("RTP has arrived:", answering.Stats().ReceivedRTP > 0)
	fmt.Println(calling.Close(), answering.Close())
	// Output:
	// the callee heard 5
	// RTP has arrived: true
	// <nil> <nil>
}
